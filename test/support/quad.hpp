// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_SUPPORT_QUAD_HPP
#define GEX_TEST_SUPPORT_QUAD_HPP

#include <boost/config.hpp>

// Clang does not see GCC's quadmath.h.
#if defined(BOOST_HAS_FLOAT128) && __has_include(<quadmath.h>)
#include <boost/multiprecision/float128.hpp>
using quad = boost::multiprecision::float128;
#else
#include <boost/multiprecision/cpp_bin_float.hpp>
using quad = boost::multiprecision::cpp_bin_float_quad;
#endif

#endif
