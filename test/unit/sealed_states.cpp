// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// A state that gex can reach through the two operations of a back end, and in no other way.

#include "support/back_end_cases.hpp"

BOOST_AUTO_TEST_CASE(has_steps_control_dense_output_events_and_checks) {
  back_end_cases<sealed>::all();
}
