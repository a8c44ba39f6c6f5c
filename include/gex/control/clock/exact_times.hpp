// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_CLOCK_EXACT_TIMES_HPP
#define GEX_CONTROL_CLOCK_EXACT_TIMES_HPP

#include <gex/control/clock/clock.hpp>

#include <boost/config.hpp>

#include <limits>
#include <utility>

namespace gex::detail {

/// Chooses steps whose substeps fall on ticks of the clock, where rounded times would be noise.
template <class Real>
class exact_times {
public:
  /// `h`, or a little less if that keeps the rounding of the times from adding more than `share` of
  /// the `tolerance` to the error.
  template <class Plan>
  BOOST_FORCEINLINE Real shortened(const Plan& plan, const Real& now, const Real& h,
                                   const Real& tolerance, double share) const {
    if (!is_driven) return h;
    const Real noise = static_cast<Real>(plan.table->amplification / share) *
                       std::numeric_limits<Real>::epsilon() * magnitude<Real>(now);
    if (noise <= tolerance * magnitude<Real>(h)) return h;
    return on_grid(now, h, divisions(plan));
  }

  /// After a rejection: whether to try the step once more with exact times, if it `was_inexact`.
  bool retry(bool was_inexact, double error) {
    inexact_error_ = error;
    return is_retry_ = was_inexact && !is_retry_;
  }

  /// Of an accepted step. The times were to blame if exact ones have removed most of the error.
  void note_error(double error) {
    are_needed = (std::exchange(is_retry_, false) && 8 * error < inexact_error_) || are_needed;
  }

  bool is_retry() const { return is_retry_; }

  /// Whether an accepted step is to be shown to `after_step`.
  template <class Plan>
  BOOST_FORCEINLINE bool concern(const Plan& plan, const Real& now, const Real& size) const {
    return is_driven && (is_retry_ || short_steps_ > 0 ||
                         size < static_cast<Real>(divisions(plan)) *
                                    std::numeric_limits<Real>::epsilon() * magnitude<Real>(now));
  }

  /// If the step is too short for exact times, its error may be all from their rounding, and would
  /// keep the steps that short. So after 4, 8, 16, ... such steps this returns an exact one to try,
  /// and otherwise zero.
  template <class Plan>
  Real after_step(const Plan& plan, const Real& now, const Real& h) {
    const Real least = static_cast<Real>(divisions(plan)) * tick_at(now);
    short_steps_ = is_driven && magnitude<Real>(h) < least ? short_steps_ + 1 : 0;
    if (short_steps_ < 4 || (short_steps_ & (short_steps_ - 1)) != 0) return Real(0);
    return Real((h < 0 ? -2 : 2) * least);
  }

  bool is_driven = true; ///< Whether the system is given the time.
  /// Whether a step has failed for the rounding of its times. From then on, steps to a given time
  /// are shortened too, at the price of one more step.
  bool are_needed = false;

private:
  template <class Plan>
  static double divisions(const Plan& plan) {
    return plan.table->divisions * static_cast<double>(plan.delay);
  }

  double inexact_error_ = 0;
  bool is_retry_ = false;
  unsigned short_steps_ = 0; // In a row.
};

} // namespace gex::detail

#endif
