// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_SUPPORT_UBLAS_HPP
#define GEX_TEST_SUPPORT_UBLAS_HPP

#include <boost/version.hpp>

// The uBLAS of Boost 1.74 and 1.75 calls allocator members that C++20 removed.
#if BOOST_VERSION >= 107600 || __cplusplus <= 201703L
#define GEX_TEST_UBLAS
#endif

#endif
