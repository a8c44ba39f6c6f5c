// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_AUTOMATIC_STEP_COSTS_HPP
#define GEX_STIFF_AUTOMATIC_STEP_COSTS_HPP

#include <gex/control/clock/clock.hpp>
#include <gex/control/size/stiffness.hpp>
#include <gex/stiff/automatic/spectral_radius.hpp>
#include <gex/stiff/automatic/turn_rule.hpp>
#include <gex/stiff/automatic/work_guess.hpp>

namespace gex::detail {
inline namespace GEX_DETAIL_WIDTH {

/// Tells a `turn_rule` what each try of an `automatic_control` has cost, and what the other kind
/// would have, in about the time of an evaluation. Nothing is counted before the first sign of
/// stiffness.
template <class Value>
class step_costs {
public:
  /// Whether there has been such a sign.
  bool are_known() const { return size_ > 0; }
  bool can_turn() const { return are_known() && !is_blocked_; }

  /// The dearer a stiff step, the more a wrong guess costs.
  BOOST_FORCEINLINE bool is_turn_due() const {
    if (BOOST_LIKELY(rule.lead() == 0)) return false;
    const double steps = rule.is_stiff() ? lead_to_leave
                                         : std::clamp(stiff_ / (usual_cost_ratio * explicit_),
                                                      least_lead_to_enter, most_lead_to_enter);
    return rule.is_due(steps * stiff_);
  }

  void turn() { rule.turn(stiff_); }

  /// The run is explicit from now on.
  void block(step_statistics& statistics) {
    rule = {};
    is_blocked_ = true;
    statistics.obstacle = "the Jacobian does not fit in memory; if it is sparse, pass "
                          "std::make_pair(f, pattern) with gex::banded or a gex::sparsity";
  }

  /// `f` is the function of the `system`. It may raise the `error`.
  template <class Control, class System, class F, class Step>
  BOOST_FORCEINLINE void note_explicit(Control& control, System& system, F& f, const Step& step,
                                       measured_error& error) {
    if (BOOST_UNLIKELY(error.has_failed() || chatters(error))) {
      note_trouble(control, system, f, step, error);
    } else if (const std::size_t k = step.plan.table->size(); k >= 3) {
      if (const stiffness_signs signs(error, k); signs.is_suspect())
        note_suspect(control, system, f, step, signs, error);
      else if (are_known())
        note_smooth(explicit_);
    }
  }

  /// A stiff step of size `h` to `t` that has cost `own`, where a `usual` one costs as given.
  /// Explicit steps are taken to have the |h λ| that they last had.
  void note_stiff(const pencil<Value>& matrices, double own, double usual, const Value& t,
                  const Value& h, double stability_limit) {
    stiff_ = usual;
    const auto limit = static_cast<Value>(held_share_ * stability_limit);
    const auto by_explicit = [&](const Value& rate) {
      return explicit_ * (std::max)(1.0, 0.5 + as_size(Value(h * rate / limit)));
    };
    Value rate = radius_.at_least(matrices);
    if (by_explicit(rate) < clear_loss * own) rate = (std::max)(rate, radius_(matrices));
    stable = h * rate > limit ? Value(limit / rate) : h;
    // Near the rounding of the time, explicit steps would have to turn back at once.
    rule.note(own, (std::max)(by_explicit(rate),
                              stable > shortest_explicit * least_step(t) ? 0 : clear_loss * own));
  }

  /// At first, stiff steps may need many tries to find their way into a thin layer.
  void note_stiff_rejection(double own) {
    if (rule.has_paid()) rule.note(own, 0);
  }

  turn_rule rule;
  /// An explicit step at the limit of stability, after a stiff step or a try far beyond that limit.
  Value stable{0};

private:
  // These were tuned as the numbers of `stiffness_signs`.
  /// The lead that the other kind needs for a turn, in stiff steps.
  static constexpr double lead_to_leave = 1.5, least_lead_to_enter = 0.3, most_lead_to_enter = 2;
  static constexpr double usual_cost_ratio = 16; ///< Of a stiff step to an explicit one.
  static constexpr double clear_loss = 2; ///< A kind that costs so many times as much has lost.
  /// Shares of the limit of stability: where a try is rejected, and where the next is cut to it.
  static constexpr double unstable_share = 3.5, far_share = 20;
  static constexpr double unstable_error = 4;  ///< Of such a try, in tolerances.
  static constexpr int shortest_explicit = 64; ///< In units of `least_step`.

  template <class Control, class System, class F, class Step>
  BOOST_NOINLINE void note_suspect(Control& control, System& system, F& f, const Step& step,
                                   const stiffness_signs& signs, measured_error& error) try {
    const bool is_first = size_ != detail::flat_size<Value>(step.x);
    if (!is_first && is_blocked_) return;
    const auto counted = control.tally();
    const double share = detail::share_of_limit(step, f), waste = signs.waste(share);
    if (is_first && (waste == 0 || !guess(control, system, f, step))) return;
    // An unstable step can be within the tolerance, and yet turn a small concentration negative.
    if (!is_first && share > unstable_share)
      error.bound = (std::max)(error.bound, unstable_error * error.tolerated);

    const double own = explicit_cost<F>(control, *step.plan.table);
    if (!error.is_tolerated()) {
      rule.note(waste * own, 0);
      if (share > far_share) stable = magnitude<Value>(step.h) / static_cast<Value>(share);
    } else if (waste > 0 && !control.is_cut(step.h)) {
      rule.note(own, (1 - waste) * own);
      held_share_ = (std::min)(share, 1.0);
    } else {
      note_smooth(own);
    }
  } catch (const step_error&) { // The system has refused a probe, which then tells nothing.
  }

  /// A try that has overflowed, or `chatters`.
  template <class Control, class System, class F, class Step>
  BOOST_NOINLINE void note_trouble(Control& control, System& system, F& f, const Step& step,
                                   const measured_error& error) try {
    if (size_ != detail::flat_size<Value>(step.x)) guess(control, system, f, step);
    if (!is_blocked_ && !error.has_failed()) rule.note(explicit_, 0);
  } catch (const step_error&) { // As above.
  }

  /// A step that a stiff one would not have outrun.
  void note_smooth(double own) { rule.note(own, (std::max)(stiff_, clear_loss * own)); }

  /// The costs of usual steps. Returns whether stiff ones are possible.
  template <class Control, class System, class F, class Step>
  bool guess(Control& control, System& system, F& f, const Step& step) {
    const auto counted = control.tally();
    is_blocked_ = false;
    explicit_ = explicit_cost<F>(control, *control.plan().table);
    if (detail::jacobian_fits<System>(step)) {
      auto& other = control.stiff();
      stiff_ = detail::guess_work(step, system, f)
                   .cost(*other.plan().table, other.core().template width<System>());
    } else {
      block(control.statistics());
    }
    size_ = detail::flat_size<Value>(step.x);
    return !is_blocked_;
  }

  template <class F, class Control>
  static double explicit_cost(Control& control, const table_shape& table) {
    return 2 * control.template cost<F>(table); // A stage has two evaluations.
  }

  spectral_radius<Value> radius_;
  std::size_t size_ = 0;            // Of the state that the costs are for.
  double explicit_ = 0, stiff_ = 0; // Of a usual step.
  double held_share_ = 1; // Of the limit of stability, in the last step that stiffness held back.
  bool is_blocked_ = false;
};

} // namespace GEX_DETAIL_WIDTH
} // namespace gex::detail

#endif
