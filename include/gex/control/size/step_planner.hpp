// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_SIZE_STEP_PLANNER_HPP
#define GEX_CONTROL_SIZE_STEP_PLANNER_HPP

#include <gex/control/clock/clock_guard.hpp>
#include <gex/control/clock/control_failure.hpp>
#include <gex/control/size/control_record.hpp>
#include <gex/control/size/fixed_order.hpp>
#include <gex/control/size/step_size_rule.hpp>
#include <gex/control/size/variable_order.hpp>

#include <algorithm>
#include <cstdint>

namespace gex::detail {

/// A step to try.
template <class Real, class Plan>
struct step_span {
  Real now, end;
  Real wanted; ///< The step before a switch or the clock shortened it.
  const Plan* plan = nullptr;
  measured_error error{};

  Real h() const { return end - now; } ///< Exactly what the clock advances by.
  Real size() const { return magnitude<Real>(h()); }
};

/// Chooses the size and the order of each try from the errors of those before. This is the part of
/// `step_control` that sees no state and no system, so all steppers of a kind share its code.
/// `Orders` is a `variable_order` or a `fixed_order`.
template <class Time, class Orders, class Rule>
class step_planner : public control_record<Time> {
public:
  using control_record<Time>::limits, control_record<Time>::statistics;
  using plan_type = typename Orders::plan_type;
  using time = Time;
  using real_time = unitless<Time>;

  /// The plan of the last accepted step.
  const plan_type& last_plan() const { return orders_.last_plan(); }

  /// Goes on with a run of another stepper, whose steps show that the next is about right. It needs
  /// none of the caution of a first step.
  void take_over() {
    leave_off();
    orders_.restart();
    orders_.skip_low_orders();
  }

  /// The same, with the limits of `other` and what it has learned of the orders.
  void take_over(const step_planner& other) {
    leave_off();
    limits() = other.limits();
    orders_ = other.orders_;
  }

  /// The next step has the target order, however short it is.
  void skip_low_orders() { orders_.skip_low_orders(); }

  /// See `underflow_guard::speeds_up`.
  bool speeds_up() const { return clock_.underflow.speeds_up(); }

  /// When the step of the plan from `now` to `end` may call the system.
  BOOST_FORCEINLINE time_window<time> window(const plan_type& used, const real_time& now,
                                             const real_time& end) const {
    return limits().window(now, end, used.table->forward || now == end);
  }

  /// See `exact_times::shortened`.
  template <class Plan>
  BOOST_FORCEINLINE real_time exactly_timed(const Plan& used, const real_time& now,
                                            const real_time& h, double share = 0.01) const {
    return clock_.times.shortened(used, now, h, tolerance_, share);
  }

  /// The step to try for `dt` where an end is `left` away. Only exact times leave a sliver.
  BOOST_FORCEINLINE real_time step_towards(const real_time& left, const real_time& dt) const {
    return towards(left, limits().limited(dt), clock_.times.is_retry());
  }

protected:
  using span = step_span<real_time, plan_type>;

  /// `tolerance` is the tightest.
  step_planner(const step_limits<time>& users_limits, Orders orders, const real_time& tolerance)
      : control_record<Time>(users_limits), orders_(std::move(orders)), tolerance_(tolerance) {}

  /// Forgets the steps so far, but not their counts.
  void forget() {
    forget_sizes();
    clock_.underflow.reset();
    clock_.times = {};
    clock_.slivers = {};
    is_taking_over_ = false;
    orders_.reset();
  }

  void forget_sizes() {
    start_anew(real_time(0));
    clock_.underflow.forget_speeds();
  }

  bool continues(const real_time& now) const { return next_ != 0 && last_time_ == now; }

  /// Whether the run cannot go on with a try of `dt`.
  BOOST_FORCEINLINE bool is_stuck(const real_time& now, const real_time& dt) {
    return BOOST_UNLIKELY((std::min)(size(dt), limits().longest()) <= least_step(now) ||
                          rule_.rejections() >= most_rejections) &&
           has_underflowed(now, dt);
  }

  /// The try for a step that is within the maximum.
  BOOST_FORCEINLINE span lay_out(const real_time& now, const real_time& wanted) {
    real_time end = limits().landing(now, real_time(now + wanted), clock_.times.is_retry());
    if (BOOST_UNLIKELY(clock_.times.are_needed))
      if (const real_time h = exactly_timed(orders_.plan(), now, end - now); h != end - now)
        end = now + h;
    if (end != now && !continues(now)) forget_sizes();
    return {now, end, wanted};
  }

  /// If a step fails at an order that was reduced for it, it is tried again at a higher one.
  BOOST_FORCEINLINE bool needs_higher_order(const span& step) {
    return BOOST_UNLIKELY(!step.error.is_tolerated()) && step.error.transient == 0 &&
           orders_.retries(step.size(), step.error, correction_for(step));
  }

  /// Chooses the step after an accepted one, and its order.
  BOOST_FORCEINLINE void plan_next(const span& step, const step_cost& cost) {
    const real_time h = step.h();
    // A driver cuts the step that was suggested short, to land on a given time.
    const real_time meant =
        (h < 0) == (next_ < 0) && size(next_) > size(step.wanted) ? next_ : step.wanted;
    suggest(step, step.end,
            orders_.next_step(rule_, h, meant, step.error, correction_for(step), cost));
  }

  /// Before that, where the clock `concerns` a step that moved the state by so many aims. Returns
  /// whether it has chosen the next step.
  GEX_DETAIL_COLD bool plan_near_ticks(const span& step, double moved) {
    clock_.times.note_error(step.error.largest());
    const real_time longer = clock_.after_step(*step.plan, step.now, step.h(),
                                               static_cast<real_time>(aimed_fraction * moved));
    if (longer == 0) return false;
    start_anew(limits().limited(longer));
    return true;
  }

  /// Chooses the try after a rejected one. Returns false if the clock allows no shorter one. Few
  /// compositions agree by chance across a kink, unless the base `has_gap` to show their error.
  BOOST_NOINLINE bool plan_retry(const span& step, bool has_gap) {
    if (step.error.transient > 0) {
      orders_.restart();
      start_anew(step.h() * static_cast<real_time>(step.error.transient));
      return true;
    }
    const double correction = orders_.after_rejection(
        step.error.has_failed() ? correction_after_failure : correction_for(step),
        rule_.rejections(), has_gap && step.error.has_stalled());
    const real_time h = step.h();
    suggest(step, step.now,
            rule_.after_rejection(step.size() < size(step.wanted) ? h : step.wanted, correction));
    if (step.error.has_failed()) return true;
    const real_time tick = tick_at((std::max)(size(step.now), size(step.end)));
    if (step.size() <= tick) return false;
    // Rounded times are a suspect if they can make a hundredth of the error.
    const auto timed = [&](const real_time& length) {
      return exactly_timed(*step.plan, step.now, length,
                           aimed_fraction * step.error.largest() / 100);
    };
    // Beyond a power of 2, the end of an exact step is rounded again. A stepper that is copied for
    // each try would retry such a step without end.
    const real_time exact = timed(h), meant = size(h - step.wanted) <= tick ? step.wanted : h;
    if (clock_.times.retry(exact != h && timed(meant) != meant, step.error.largest()))
      next_ = exact;
    return true;
  }

  /// The `tick` was crossed in parts.
  void plan_past(const span& tick) {
    orders_.accept();
    start_anew(grown(tick.h()));
  }

  bool is_sliver(const span& step) const {
    return clock_.slivers.is_sliver(step.size(), clock_.slivers.usual(step.now, next_));
  }

  /// The cause of a run's end by too short steps.
  GEX_DETAIL_COLD std::string underflow(const phrase& diagnosis) const {
    return message({"step underflow (dt = ",
                    {next_, 3},
                    ")",
                    clock_.underflow.diagnosis(statistics().accepted),
                    diagnosis});
  }

  static real_time size(const real_time& h) { return magnitude<real_time>(h); }
  static real_time grown(const real_time& h) { return h * static_cast<real_time>(usual_growth); }

  Rule rule_;
  Orders orders_;
  clock_guard<real_time> clock_;
  real_time last_time_{0}, next_{0}; // Where the last try left off, and the step it suggested.
  bool is_taking_over_ = false;

private:
  /// Odeint's drivers give up after 500 rejections, with no cause.
  static constexpr unsigned most_rejections = 100;

  /// Makes the next try about `h`, as far as the clock and the maximum step allow.
  BOOST_FORCEINLINE void suggest(const span& step, const real_time& from, const real_time& h) {
    clock_.is_shrinking = size(h) < step.size();
    next_ = BOOST_LIKELY(size(h) > least_step(from))
                ? limits().limited(exactly_timed(orders_.plan(), from, h))
                : at_least_a_tick(from, h);
  }

  /// A sliver that a driver asks for is fine. One that the errors call for is the end.
  GEX_DETAIL_COLD bool has_underflowed(const real_time now, const real_time dt) {
    if (limits().longest() <= least_step(now))
      throw_control_error(now,
                          {"step underflow, as the maximum step is lost in the rounding of t"});
    if (!clock_.is_shrinking || !continues(now) || size(dt) > size(next_)) return false;
    return rule_.rejections() >= most_rejections ||
           (size(next_) <= least_step(now) &&
            !clock_.underflow.allows_try_at_ticks(statistics().accepted));
  }

  BOOST_FORCEINLINE static double correction_for(const span& step) {
    return step_correction(step.error.for_next_step() * Orders::error_weight,
                           step.plan->table->error_power);
  }

  void start_anew(const real_time& next) {
    rule_ = {};
    next_ = next;
    clock_.is_shrinking = false;
  }

  void leave_off() {
    forget_sizes();
    clock_.underflow.reset();
    is_taking_over_ = true;
  }

  real_time tolerance_;
};

} // namespace gex::detail

#endif
