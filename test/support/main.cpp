// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#define BOOST_TEST_MODULE gex
#include <boost/test/unit_test.hpp>

// Every test program is linked with this second use of the headers, so a definition that lacks
// `inline` fails to link.
#include <gex/analysis.hpp>
#include <gex/external/eigen.hpp>
#include <gex/external/simd.hpp>
#include <gex/external/tbb.hpp>
#include <gex/gex.hpp>
