// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#define GEX_TEST_TEMPLATE template
#include "support/compiled.hpp"

/// Makes the linker take this file before it has met a use.
extern "C" void gex_test_steppers() {}
