// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_SUPPORT_PRECOMPILED_HPP
#define GEX_TEST_SUPPORT_PRECOMPILED_HPP

// What the tests and examples of the default flags start with.

#include "support/compiled.hpp"

#include <gex/external/eigen.hpp>
#include <gex/external/simd.hpp>
#include <gex/external/tbb.hpp>
#include <gex/gex.hpp>

#include <boost/test/unit_test.hpp>

#endif
