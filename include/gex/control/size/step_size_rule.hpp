// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_SIZE_STEP_SIZE_RULE_HPP
#define GEX_CONTROL_SIZE_STEP_SIZE_RULE_HPP

#include <gex/control/size/quick_math.hpp>
#include <gex/detail/number.hpp>

#include <boost/config.hpp>

#include <algorithm>

namespace gex::detail {

/// Beyond this factor from one step to the next, an estimate tells little.
inline constexpr double usual_growth = 4;

/// By how much the logarithm of the step would have had to differ for an error of 1, if the error
/// goes as the step to the power `exponent`.
BOOST_FORCEINLINE double step_correction(double error, double exponent) {
  return rough_log(error) * (-1 / exponent);
}

/// The same for a step that gave no result: a quarter of it is tried.
inline constexpr double correction_after_failure = -1.386;

/// Chooses the next step size from the errors so far. It works on logarithms.
///
/// Where the right step size shrinks from step to step, as towards a close encounter, that trend is
/// carried on: Gustafsson's predictive controller, as RADAU5 uses it. A rise is carried on only if
/// it `FollowsRises`. That saves 6% of the evaluations on orbits and 18% on stiff problems, and
/// costs 5% on the rest.
template <bool FollowsRises>
class step_size_rule {
public:
  /// The step to follow an accepted one of `h`, which may have been cut short of what was `meant`.
  template <class Real>
  BOOST_FORCEINLINE Real after_acceptance(const Real& h, const Real& meant, double correction,
                                          double most_growth = usual_growth) {
    rejections_ = 0;
    const auto size = magnitude<Real>(h);
    // The small error of a step that was cut short says little about the next.
    if (2 * size < magnitude<Real>(meant) && correction > clear_slack) return meant;

    // Beyond this the error is mere rounding, and the growth is capped anyway.
    correction = (std::min)(correction, most_growth / 2);
    const double log_size = quick_log(detail::to_double(size));
    const double trend = has_history_ ? correction + (log_size - last_best_) : 0;
    const double most = (std::min)(growth_, most_growth);
    last_best_ = log_size + correction;
    has_history_ = true;
    growth_ = usual_growth * most;
    const double change =
        (std::max)(correction + (FollowsRises ? trend : std::clamp(trend, steepest_trend, 0.0)),
                   sharpest_fall);
    return h * static_cast<Real>((std::min)(quick_exp(change), most));
  }

  /// The step to try after a rejected one of `h`.
  template <class Real>
  Real after_rejection(const Real& h, double correction) {
    ++rejections_;
    growth_ = 1;
    return h * static_cast<Real>(quick_exp(std::clamp(correction, deepest_cut, mildest_cut)));
  }

  /// Keeps the history of use when the order changes, and with it the logarithm of the right step.
  void rescale(double change) { last_best_ += change; }

  /// Since the last accepted step.
  unsigned rejections() const { return rejections_; }

private:
  /// The logarithms of the customary limits: 0.2 after an acceptance, 0.1 and 0.9 after a
  /// rejection.
  static constexpr double sharpest_fall = -1.6, deepest_cut = -2.3, mildest_cut = -0.105;
  /// A steeper one mostly comes from a kink, which the step has left behind.
  static constexpr double steepest_trend = -0.3;
  /// A correction that would let a step be a third longer.
  static constexpr double clear_slack = 0.3;

  double last_best_ = 0; // The logarithm of the step that would have met the aim.
  double growth_ = 1e30; // Its limit, which recovers after a rejection.
  unsigned rejections_ = 0;
  bool has_history_ = false;
};

/// Orbits mostly come with a second-order base, and stiff problems with an implicit one.
template <class Composition>
using step_size_rule_for = step_size_rule<!Composition::is_first_order || Composition::is_implicit>;

} // namespace gex::detail

#endif
