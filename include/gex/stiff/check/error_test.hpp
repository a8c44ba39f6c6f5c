// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_CHECK_ERROR_TEST_HPP
#define GEX_STIFF_CHECK_ERROR_TEST_HPP

#include <gex/control/clock/underflow_guard.hpp>
#include <gex/control/size/error_estimator.hpp>
#include <gex/stiff/check/defect_check.hpp>
#include <gex/stiff/check/estimates.hpp>
#include <gex/stiff/check/extremum_check.hpp>
#include <gex/stiff/check/growth_check.hpp>
#include <gex/stiff/check/jacobian_check.hpp>
#include <gex/stiff/check/oscillation_check.hpp>
#include <gex/stiff/check/run_start.hpp>
#include <gex/stiff/check/zero_check.hpp>

namespace gex::detail {
inline namespace GEX_DETAIL_WIDTH {

/// Prepares the tries of a stiff run and tests their errors, on rows of numbers.
///
/// All compositions share one Jacobian and one start, so they can all make the same error. Each
/// check in `revise` finds one kind of those, and has a test that fails without it.
template <class Step>
class stiff_error_test {
  using value = typename Step::value_type;

public:
  /// A component is so many `parts` of the `size` numbers. `tolerance` is the tightest.
  stiff_error_test(std::size_t size, std::size_t parts, double tolerance)
      : parts_(parts), tolerance_(tolerance) {
    rows.provide(size);
  }

  /// Whether a try must look at its start, or can keep the Jacobian of the last.
  bool needs_start(const Step& step, const try_situation& now) const {
    const bool is_retry = now.rejections > 0 || (is_cut_to_layer_ && now.goes_on);
    // What the last step left of the algebraic equations' residual, no shorter step will lessen.
    return !is_retry || !step.linear.is_valid() || start.is_moved ||
           (now.rejections > 1 && step.linear.matrices.has_mass);
  }

  /// Forms the Jacobian at the system's `point`. Returns whether the run starts afresh there.
  bool prepare(Step& step, flat_system<value>& system, const value& t, const value& h,
               const try_situation& now) {
    linearization<value>& linear = step.linear;
    const bool may_go_on =
        std::exchange(knows_end_, false) && linear.is_valid() && now.goes_on && !now.is_at_switch;
    start.is_moved = false;
    linear.move(system, t);
    const bool is_fresh =
        now.rejections == 0 && !now.takes_over && !(may_go_on && is_as_left(step, h));
    if (is_fresh) step.forget();
    is_first_ = is_fresh || (is_first_ && now.rejections > 0);
    if (is_fresh || now.takes_over) {
      step.guidance->norm.set(linear.x(), linear.x(), linear.epsilon);
      oscillations_ = {};
    }
    linear.form(system, h, step.guidance->norm.absolutes());
    if (is_fresh || (now.rejections > 0 && linear.matrices.has_mass))
      start = detail::start_run(step, system, t, h, now.is_at_switch || now.goes_on, parts_);
    return is_fresh;
  }

  /// Without calling the system. The result of the step is in `rows.end()`.
  measured_error estimate(Step& step) {
    measured_error error = estimates.measure(step, rows);
    error.transient = is_first_ ? share_for_layer(step) : 0;
    is_cut_to_layer_ = error.transient > 0;
    if (is_cut_to_layer_)
      fail(error, step);
    else if (step.linear.matrices.has_mass && error.for_next_step() > 1)
      discount_noise(error, step);
    return error;
  }

  /// Adds what the estimates cannot tell.
  void revise(measured_error& error, Step& step, flat_system<value>& system) {
    const auto allows = [&](double bound) {
      error.bound = (std::max)(error.bound, bound - error.noise);
      return error.is_tolerated();
    };
    defect_check<Step> defects(step, rows);
    if (oscillations_.finds_one_damped(step, rows)) return fail(error, step);
    growth_.raise(error, step, system, tolerance_);
    if (!error.is_tolerated() || !allows(defects.at_end(system))) return;
    if (!jacobian_.fits_end(step, system, rows, parts_)) return fail(error, step);
    if (!allows(defects.at_start())) return;
    if (extremum_check<Step>(step, system, rows).finds_contact() ||
        (parts_ == 1 && zeros_.bound(step, system, rows.end()) > error.tolerated))
      return fail(error, step);
    jacobian_.pass(step, system, rows, parts_);
    if (error.for_next_step() > limiting_error &&
        magnitude<value>(step.h) * step.linear.bound_on_rates() > 1)
      error.headroom = estimates.headroom(step, rows);
    knows_end_ = true;
    projected_by_ = 0;
    oscillations_.pass(step);
  }

  /// A projection has moved the end to `y`, which this overwrites. That is no fresh start.
  void move_end(Step& step, value* y) {
    for (std::size_t i = 0; i < step.size(); ++i) y[i] -= rows.end()[i];
    step.add_jacobian_times(y, rows.end_slope());
    projected_by_ = step.guidance->norm(y);
  }

  step_rows<Step> rows;
  step_estimates<Step> estimates;
  run_start<value> start;

private:
  /// In units of the aim. A step with a smaller error is still growing.
  static constexpr double limiting_error = 0.1;
  /// Within so many roundings of the tolerance, each try looks for noise. Elsewhere few do.
  static constexpr double noisy_roundings = 1e6;
  static constexpr unsigned tries_between_looks = 8;

  /// So that the next try is about a third as long.
  static void fail(measured_error& error, const Step& step) {
    constexpr double cut = 3;
    error.bound = cut * error.tolerated * std::pow(cut, static_cast<double>(step.table->size()));
  }

  /// The share of a first step that resolves its initial layer, or 0 if the step may stand. It does
  /// not depend on earlier steps, so a stepper that has forgotten them is no slower for that.
  BOOST_NOINLINE double share_for_layer(Step& step) {
    const auto half = magnitude<value>(step.substep(0));
    const value shortest = underflow_guard<value>::safe_step(step.t);
    if (!(start.rate * half > 1) || half <= shortest) return 0;
    const value rate = estimates.rate_of_layer(step, rows, start.rate);
    if (!(rate * half > 1)) return 0;
    return magnitude<double>(value((std::max)(value(1 / rate), shortest) / step.h));
  }

  /// Algebraic equations can magnify the rounding of the state many times, whatever the step.
  BOOST_NOINLINE void discount_noise(measured_error& error, Step& step) {
    const double amplification = step.table->amplification;
    if (tolerance_ > noisy_roundings * amplification * detail::to_double(step.linear.epsilon) &&
        ++quiet_tries_ % tries_between_looks != 0)
      return;
    error.noise = mass_probe<Step>(step).magnified_rounding() / 2 * amplification;
    if (error.noise > limiting_error) quiet_tries_ = tries_between_looks - 1;
    // Errors within the noise count as half the aim, so that steps neither shrink nor leap.
    for (double* e : {&error.estimate, &error.bound})
      *e = (std::max)(*e - error.noise, (std::min)(*e, 0.5));
  }

  /// Whether the slope is still that at the end of the last step, to what matters in a step of `h`.
  /// It is not if the user has changed the state or a parameter.
  bool is_as_left(Step& step, const value& h) {
    const value* const now = step.linear.slope();
    value* const change = rows.end_slope();
    if (std::equal(now, now + step.size(), change)) return true;
    for (std::size_t i = 0; i < step.size(); ++i) change[i] -= now[i];
    if (!detail::all_finite(change, step.size())) return false;
    step.linear.matrices.damp(change, h, rows.spare(0));
    return step.guidance->norm(change) <= 1 + 4 * projected_by_; // J has changed in the step.
  }

  jacobian_check<Step> jacobian_;
  growth_check<Step> growth_;
  oscillation_check<Step> oscillations_;
  zero_check<Step> zeros_;
  std::size_t parts_;
  double tolerance_;
  double projected_by_ = 0; // In units of the aim.
  unsigned quiet_tries_ = 0;
  bool knows_end_ = false;       // Its slope.
  bool is_first_ = false;        // Whether no step has stood since a fresh start.
  bool is_cut_to_layer_ = false; // Whether the last try was.
};

} // namespace GEX_DETAIL_WIDTH
} // namespace gex::detail

#endif
