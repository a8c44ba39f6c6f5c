// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Defines the function that PART names. With ALL_KINDS it runs all that uses vector registers.

#include "mixed_flags/runs.hpp"

#ifndef PART
#define PART first_part
#endif

#ifdef ALL_KINDS
#include <gex/external/simd.hpp>

namespace mixed_flags {

static bool others_work() {
  using array = std::array<double, 4>;
  using on_lanes = gex::automatic_extrapolation<array, gex::basic_simd_lanes<xsimd::sse2>>;
  using fixed = gex::generalized_extrapolation<gex::gragg_midpoint<vec>, gex::methods::mpe<8>>;
  return decays(gex::dense_output<gex::automatic_extrapolation<vec>>(1e-8, 1e-8), heat{5, 99},
                vec(25)) &&
         decays(gex::dense_output<on_lanes>(1e-8, 1e-8), heat{2, 99}, array{}) &&
         decays(fixed(), heat{7}, vec(49));
}

} // namespace mixed_flags
#endif

bool PART() {
#ifdef ALL_KINDS
  if (!mixed_flags::others_work()) return false;
#endif
  return mixed_flags::stiff_steps_work();
}
