// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_SIZE_KINK_DETECTOR_HPP
#define GEX_CONTROL_SIZE_KINK_DETECTOR_HPP

#include <gex/control/size/error_bounds.hpp>

namespace gex::detail {

/// Only the outermost flow of a splitting sees the ends of a step, so all compositions miss a kink
/// of another flow that lies near one. The step with that flow outermost is a second chain, whose
/// gap shows it. That more than doubles the cost, so this says when a kink is likely: after one,
/// and in and after a step that nothing holds back.
class kink_detector {
public:
  bool suspects(const error_sizes& sizes, double step) {
    // The last estimate alone is at the level of rounding in any short step.
    const bool is_exact =
        (std::max)(sizes[of_estimate], sizes[of_rough_estimate]) <= 16 * sizes[of_rounding];
    is_unhindered_ = is_exact || (sizes[of_estimate] < negligible && step > 1.5 * last_step_);
    return steps_to_check_ > 0 || is_unhindered_;
  }

  void note_try(const measured_error& error, double step) {
    if (error.is_tolerated()) {
      last_step_ = step;
      steps_to_check_ = (std::max)(steps_to_check_ - 1, is_unhindered_ ? 1 : 0);
    } else if (error.has_stalled() && last_step_ > 0) { // A first step may just be far too long.
      steps_to_check_ = steps_after_a_kink;
    }
  }

private:
  /// Both come from the families of test/random/forces.cpp.
  static constexpr double negligible = 1e-4;
  static constexpr int steps_after_a_kink = 256;

  double last_step_ = 0;
  bool is_unhindered_ = false;
  int steps_to_check_ = 0;
};

} // namespace gex::detail

#endif
