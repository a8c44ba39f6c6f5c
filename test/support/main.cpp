// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Every test program is linked with this second use of the headers, so a definition that lacks
// `inline` fails to link.

#include "support/precompiled.hpp"

#include <gex/analysis.hpp>

int main(int argc, char** argv) {
  return boost::unit_test::unit_test_main([] { return true; }, argc, argv);
}
