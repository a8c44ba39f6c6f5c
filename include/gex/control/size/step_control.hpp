// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_SIZE_STEP_CONTROL_HPP
#define GEX_CONTROL_SIZE_STEP_CONTROL_HPP

#include <gex/control/clock/clock_guard.hpp>
#include <gex/control/size/error_estimator.hpp>
#include <gex/control/size/fixed_order.hpp>
#include <gex/control/size/step_limits.hpp>
#include <gex/control/size/step_size_rule.hpp>
#include <gex/control/size/stiffness.hpp>
#include <gex/control/size/variable_order.hpp>
#include <gex/control/step_control.hpp>
#include <gex/detail/off_stack.hpp>
#include <gex/detail/on_exit.hpp>
#include <gex/generalized_extrapolation.hpp>

namespace gex::detail {

/// The `interior` of a step without dense output.
struct no_interior {
  static constexpr bool takes_samples = false;
};

/// Takes controlled steps, for `controlled` and `dense_output`. Start reading at `attempt`. The
/// steps of a variable order are laid out for dense output if that is to be `Sampled` from them.
template <class Stepper, bool Sampled = false>
class step_control {
  static_assert(is_extrapolation<Stepper>,
                "gex: step control needs a generalized_extrapolation as its stepper");
  static_assert(is_real<typename Stepper::value_type>,
                "gex: step control must know the rounding of the number type; specialize "
                "std::numeric_limits for it, as by deriving from std::numeric_limits<double>");

public:
  using core_type = extrapolator<typename Stepper::base_type, typename Stepper::executor_type,
                                 typename Stepper::summation_type>;
  using plan_type = typename core_type::plan_type;
  using space = typename core_type::space;
  using value = typename core_type::value_type;
  using time = typename core_type::time_type;
  using real_time = unitless<time>;
  using family = order_family<typename Stepper::method_type, Stepper::order_value, Sampled>;

  /// The error of an output is not carried on, and near a kink no shorter step is surely better.
  static constexpr double tolerated_aside = 8 * measured_error::tolerated;

  step_control(const error_norm<space>& tolerances, const step_limits<time>& users_limits,
               const Stepper& prototype)
      : stepper(prototype), norm(tolerances), limits(users_limits), orders_(new_orders()) {
    stepper_access::plan(stepper).table->require_estimate();
  }

  /// Returns whether the step stands. If so `out` and `t` are at its end. `dt` is what to try next.
  /// An `interior` that `takes_samples` gets the evaluations, and its error counts too.
  /// `watch(proposed_step, error)` sees the try while the state is still unchanged, and may raise
  /// its error.
  template <class System, class In, class Deriv, class Out, class Interior, class Watch = none>
  bool attempt(System& system, const In& in, const Deriv& dxdt, time& t, Out& out, time& dt,
               Interior& interior, [[maybe_unused]] const Watch& watch = {}) {
    if constexpr (can_run<System, In>()) {
      const auto& x = open<System>(in, t, out, dt);
      span step = limit(system, x, without_unit(t), without_unit(dt));
      if (step.end == step.now) return skip(x, t, out, step.wanted, dt);

      const auto& start = start_of_step(x);
      try_orders(system, start, dxdt, step, interior);
      if constexpr (is_opaque<composition>)
        if (BOOST_UNLIKELY(is_sliver(step) || clock_.slivers.has_fallen(step.size())))
          check_digits(system, start, step);
      if constexpr (has_inner_flows<composition, System>)
        estimator_.kinks.note_try(step.error, detail::to_double(step.size()));
      if constexpr (composition::has_chains)
        if (BOOST_UNLIKELY((statistics.accepted + 1) % steps_between_looks == 0))
          look_at_stability(system, start, step);
      if constexpr (is_given<Watch>) show(watch, start, step);
      const bool stands = step.error.is_tolerated() ? accept<System>(start, step)
                                                    : reject(system, start, step, interior);
      if (stands) {
        core().commit(out);
        t = with_unit<time>(step.end);
        last_error = step.error.largest();
      }
      has_result_ = !step.error.has_failed();
      ++(stands ? statistics.accepted : statistics.rejected);
      last_time_ = without_unit(t);
      dt = with_unit<time>(next_);
      return stands;
    } else {
      return false;
    }
  }

  /// Proposes a step of `h` from `x`, aside from the run. Returns whether it is good for an output.
  template <class System>
  bool try_aside(System& system, const typename space::state_type& x, const real_time& now,
                 const real_time& h) {
    const auto& start = core().template open<System>(last_plan(), x, with_unit<time>(now),
                                                     with_unit<time>(h), [](const auto&) {});
    span step{now, now + h, h, &last_plan()};
    if constexpr (is_variable) step.plan = &orders_.plan_inside(magnitude<double>(h));
    try_step(system, start, none(), step, h, no_samples);
    if constexpr (is_opaque<composition>)
      if (is_sliver(step)) check_digits(system, start, step);
    return step.error.largest() <= tolerated_aside;
  }

  /// Writes the result of a try from `in` that did not stand, or NaN if it had none. If that
  /// changes `in`, `out` is the same state or a view of it, and gets the old numbers back.
  template <class In, class Out>
  BOOST_NOINLINE void write_rejected(const In& in, Out& out) {
    using ops = vector_ops<space>;
    auto &before = core().spare(of_estimate), &work = core().spare(of_solution);
    ops::copy(before, core().bind(in));
    ops::scale(work, has_result_ ? value(1) : value(std::numeric_limits<value>::quiet_NaN()),
               core().proposal());
    detail::assign<space>(out, work);
    ops::difference(work, core().bind(in), before);
    if (!space::is_finite({}, space::view(work)) || ops::max_norm(work) > 0)
      detail::assign<space>(out, before);
  }

  /// Forgets the steps so far, but not their counts.
  void reset() {
    forget_sizes();
    estimator_.reset();
    clock_.underflow.reset();
    clock_.times = {};
    clock_.slivers = {};
    is_taking_over_ = false;
    if constexpr (is_variable) orders_.restart();
  }

  /// Goes on with a run of another stepper, whose steps show that the next is about right. It needs
  /// none of the caution of a first step.
  void take_over() {
    leave_off();
    orders_.restart();
    orders_.skip_low_orders();
  }

  /// The same, with the limits of `other` and what it has learned of the orders.
  template <class Other>
  void take_over(const Other& other) {
    leave_off();
    limits = other.limits;
    orders_ = other.orders_;
  }

  /// See `underflow_guard::speeds_up`.
  bool speeds_up() const { return clock_.underflow.speeds_up(); }

  /// As `reset`, where an event has changed the state and the run goes on.
  void restart() { reset(); }

  core_type& core() { return stepper_access::core(stepper); }

  /// The plan of the next step, unless that is short.
  const plan_type& plan() const {
    if constexpr (is_variable)
      return orders_.plan();
    else
      return stepper_access::plan(stepper);
  }

  unsigned order() const { return plan().table->exact.order(); }

  /// The plan of a run that keeps to one order.
  const plan_type& usual_plan() const {
    if constexpr (is_variable)
      return orders_.usual_plan();
    else
      return plan();
  }

  /// The plan of the last accepted step.
  const plan_type& last_plan() const {
    if constexpr (is_variable)
      return orders_.last_plan();
    else
      return orders_.last_plan(plan());
  }

  /// Where the last try from `x` has started.
  const typename space::view_type& start_of_step(const typename space::view_type& x) {
    if constexpr (estimator_type::prepares)
      return estimator_.start(x);
    else
      return x;
  }

  /// When the step of the plan from `now` to `end` may call the system.
  BOOST_FORCEINLINE time_window<time> window(const plan_type& used, const real_time& now,
                                             const real_time& end) const {
    return limits.window(now, end, used.table->forward || now == end);
  }

  /// See `exact_times::shortened`.
  BOOST_FORCEINLINE real_time exactly_timed(const step_plan<value>& used, const real_time& now,
                                            const real_time& h, double share = 0.01) const {
    return clock_.times.shortened(used, now, h, static_cast<real_time>(norm.tightest()), share);
  }

  /// The step to try for `dt` where an end is `left` away. Only exact times leave a sliver.
  BOOST_FORCEINLINE real_time step_towards(const real_time& left, const real_time& dt) const {
    return towards(left, limits.limited(dt), clock_.times.is_retry());
  }

  /// The time of a step, in that of a stage.
  template <class System>
  double cost(const table_shape& table) {
    return estimator_type::template cost<System>(core(), table);
  }

  /// Adds the evaluations since the last call to the statistics when it goes out of scope.
  auto tally() {
    return on_exit([this] { estimator_type::count(core(), statistics); });
  }

  Stepper stepper;
  error_norm<space> norm;
  step_limits<time> limits;
  step_statistics statistics;
  double last_error = 0; ///< Of the last step that stood, in units of the aim.

private:
  template <class, bool>
  friend class step_control;

  using view = typename space::view_type;
  using composition = typename core_type::composition_type;
  using estimator_type = typename estimator_for<core_type>::type;
  static constexpr no_interior no_samples{};
  static constexpr bool is_variable =
      fixed_method<typename Stepper::method_type, value>::is_variable;
  using orders_type = std::conditional_t<is_variable, variable_order<plan_type, value, family>,
                                         fixed_order<plan_type, value>>;

  /// A step to try.
  struct span {
    real_time now, end;
    real_time wanted; ///< The step before a switch or the clock shortened it.
    const plan_type* plan = nullptr;
    measured_error error{};

    real_time h() const { return end - now; } ///< Exactly what the clock advances by.
    real_time size() const { return magnitude<real_time>(h()); }
  };

  // The parts of `attempt`, in its order.

  template <class System, class In>
  static constexpr bool can_run() {
    if constexpr (suits_state<typename space::state_type, In>())
      return stepper_access::accepts<Stepper, System>();
    else
      return false;
  }

  /// Checks the arguments, and gives the state as our own type.
  template <class System, class In, class Out>
  BOOST_FORCEINLINE view open(const In& in, const time& t, Out& out, const time& dt) {
    if constexpr (is_variable)
      if (BOOST_UNLIKELY(plan().delay != delay())) orders_ = new_orders();
    clock_.times.is_driven = core_type::engine_type::template sees_time<System>();
    return core().template open<System>(plan(), in, t, dt, [&](const auto& x) {
      detail::require_same_front<space>(detail::unwrap(in), detail::unwrap(out));
      norm.check(x, t, core_type::is_collective);
      const real_time& now = without_unit(t);
      if (BOOST_UNLIKELY((std::min)(size(without_unit(dt)), limits.longest()) <= least_step(now) ||
                         rule_.rejections() >= most_rejections))
        check_progress(now, without_unit(dt));
    });
  }

  template <class System>
  BOOST_FORCEINLINE span limit([[maybe_unused]] System& system, [[maybe_unused]] const view& x,
                               const real_time& now, const real_time& dt) {
    real_time wanted = limits.limited(dt);
    if constexpr (estimator_type::prepares)
      if (now + wanted != now) wanted = prepare(system, x, now, wanted);
    real_time end = limits.landing(now, real_time(now + wanted), clock_.times.is_retry());
    if (BOOST_UNLIKELY(clock_.times.are_needed))
      if (const real_time h = exactly_timed(plan(), now, end - now); h != end - now) end = now + h;
    if (end != now && !continues(now)) forget_sizes();
    return {now, end, wanted};
  }

  /// A step that does not move the clock.
  template <class Out>
  BOOST_NOINLINE bool skip(const view& x, const time& t, Out& out, const real_time& wanted,
                           time& dt) {
    core().idle(t);
    detail::assign<space>(out, x);
    dt = with_unit<time>(limits.limited(grown(wanted)));
    return true;
  }

  /// If the step fails at an order that was reduced for it, it is tried again at a higher one.
  template <class System, class Deriv, class Interior>
  BOOST_FORCEINLINE void try_orders(System& system, const view& x, const Deriv& dxdt, span& step,
                                    Interior& interior) {
    for (;;) {
      if constexpr (is_variable)
        step.plan = &orders_.select(step.size());
      else
        step.plan = &orders_.select(plan(), limits, step.now, step.end);
      try_step(system, x, dxdt, step, step.h(), interior);
      if (BOOST_LIKELY(step.error.is_tolerated()) ||
          !orders_.retries(step.size(), step.error, correction_for(step)))
        return;
    }
  }

  /// Proposes a step of `h`, and measures its error.
  template <class System, class Deriv, class Interior>
  BOOST_NOINLINE void try_step(System& system, const view& x, const Deriv& dxdt, span& step,
                               const real_time h, Interior& interior) {
    const auto counted = tally();
    const plan_type& used = *step.plan;
    const auto t = with_unit<time>(step.now), dt = with_unit<time>(h);
    const auto times = window(used, step.now, step.end);
    const proposed_step<core_type> proposal{core(), used, norm, x, t, dt, times};
    try {
      if (!core().propose(used, system, x, dxdt, t, dt, times, sheet_of(interior, used, x)))
        return fail(x, step, "the result is non-finite");
      double inside = 0;
      if constexpr (Interior::takes_samples) inside = interior.fit(used.table->size(), proposal);
      step.error = estimator_.template measure<!Interior::takes_samples>(proposal, system);
      step.error.inside = inside;
    } catch (const step_error& e) {
      fail(x, step, e.what());
    }
  }

  template <class System>
  BOOST_NOINLINE void look_at_stability(System& system, const view& x, span& step) try {
    if (!step.error.is_tolerated() || step.plan->table->orders[of_rough_estimate] == 0) return;
    const auto counted = tally();
    const auto look = [&](const auto& proposal, const measured_error& /*error*/) {
      if (!(detail::share_of_limit(proposal, system) > 1)) return;
      statistics.held_by_stability += steps_between_looks;
      clock_.underflow.note_stability_limit(statistics.accepted);
    };
    show(look, x, step);
  } catch (const step_error&) { // The system has refused the probe, which then tells nothing.
  }

  template <class Watch>
  BOOST_FORCEINLINE void show(const Watch& watch, const view& x, span& step) {
    const auto t = with_unit<time>(step.now), dt = with_unit<time>(step.h());
    const auto times = window(*step.plan, step.now, step.end);
    watch(proposed_step<core_type>{core(), *step.plan, norm, x, t, dt, times}, step.error);
  }

  /// Chooses the next step and its order. Returns true.
  template <class System>
  BOOST_FORCEINLINE bool accept(const view& x, const span& step) {
    orders_.accept();
    const real_time h = step.h();
    // A driver cuts the step that was suggested short, to land on a given time.
    const real_time meant =
        (h < 0) == (next_ < 0) && size(next_) > size(step.wanted) ? next_ : step.wanted;
    if (BOOST_UNLIKELY(clock_.concerns(*step.plan, step.now, step.size())) &&
        accept_near_ticks(x, step))
      return true;

    const auto cost_of = [this](const table_shape& table) { return cost<System>(table); };
    suggest(step, step.end,
            orders_.next_step(rule_, h, meant, step.error, correction_for(step), cost_of));
    return true;
  }

  /// Chooses the next try. Returns false, unless the step stands after all.
  template <class System, class Interior>
  BOOST_NOINLINE bool reject(System& system, const view& x, const span& step, Interior& interior) {
    // Few compositions agree by chance across a kink, unless a gap shows their error.
    constexpr bool has_gap = composition::has_chains || has_inner_flows<composition, System>;
    const double correction = orders_.after_rejection(
        step.error.has_failed() ? correction_after_failure : correction_for(step),
        rule_.rejections(), has_gap && step.error.has_stalled());
    const real_time h = step.h();
    suggest(step, step.now,
            rule_.after_rejection(step.size() < size(step.wanted) ? h : step.wanted, correction));
    if (step.error.has_failed()) return false;
    if (step.size() <= tick_at((std::max)(size(step.now), size(step.end))))
      return cross_tick(system, x, step, interior);
    if (const real_time exact = exactly_timed(*step.plan, step.now, h);
        clock_.times.retry(exact != h, step.error.largest()))
      next_ = exact;
    return false;
  }

  /// Makes the next try about `h`, as far as the clock and the maximum step allow.
  BOOST_FORCEINLINE void suggest(const span& step, const real_time& from, const real_time& h) {
    clock_.is_shrinking = size(h) < step.size();
    next_ = BOOST_LIKELY(size(h) > least_step(from))
                ? limits.limited(exactly_timed(plan(), from, h))
                : at_least_a_tick(from, h);
  }

  // What is rare: steps of a few ticks, and the end of a run.

  /// Returns whether it has chosen the next step.
  GEX_DETAIL_COLD bool accept_near_ticks(const view& x, const span& step) {
    const value moved = norm(core().combine(*step.plan, of_solution), x, core().proposal(), 1);
    clock_.times.note_error(step.error.largest());
    const real_time longer =
        clock_.after_step(*step.plan, step.now, step.h(),
                          static_cast<real_time>(aimed_fraction * detail::to_double(moved)));
    if (longer == 0) return false;
    start_anew(limits.limited(longer));
    return true;
  }

  bool is_sliver(const span& step) const {
    return clock_.slivers.is_sliver(step.size(), clock_.slivers.usual(step.now, next_));
  }

  /// See `sliver_guard::mend`.
  template <class System>
  GEX_DETAIL_COLD void check_digits(System& system, const view& x, span& step) {
    const measured_error& error = step.error;
    if (error.has_failed() || (std::max)(error.largest(), error.moved) <= error.tolerated) return;
    span other = step;
    const auto retake = [&](const real_time& h) {
      other.now = step.end - h;
      return try_step(system, x, none(), other, h, no_samples), other.error;
    };
    const real_time usual = clock_.slivers.usual(step.now, next_);
    const real_time share = clock_.slivers.mend(step.h(), usual, error, retake);
    if (share == 1) return try_step(system, x, none(), step, step.h(), no_samples);
    if (share == 0) give_up(step.now, true);
    core().shorten(x, static_cast<value>(share));
    step.error = {};
  }

  /// See `cross_in_parts`.
  template <class System, class Interior>
  GEX_DETAIL_COLD bool cross_tick(System& system, const view& x, const span& tick,
                                  Interior& interior) {
    off_stack<typename space::state_type> reached;
    auto& y = *reached;
    space::resize(y, x);
    const bool is_across =
        cross_in_parts(tick.now, tick.end, [&](const real_time& t, const real_time& h) {
          span part{t, t, h, tick.plan};
          try_step(system, space::view(y), none(), part, h, interior);
          if (part.error.is_tolerated()) vector_ops<space>::copy(y, core().proposal());
          return part.error.is_tolerated();
        });
    if (!is_across) give_up(tick.now);
    orders_.accept();
    start_anew(grown(tick.h()));
    return true;
  }

  /// A sliver that a driver asks for is fine. One that the errors call for is the end.
  GEX_DETAIL_COLD void check_progress(const real_time now, const real_time dt) {
    if (limits.longest() <= least_step(now))
      throw_control_error(now, "step underflow, as the maximum step is lost in the rounding of t");
    if (!clock_.is_shrinking || !continues(now) || size(dt) > size(next_)) return;
    if (rule_.rejections() >= most_rejections ||
        (size(next_) <= least_step(now) &&
         !clock_.underflow.allows_try_at_ticks(statistics.accepted)))
      give_up(now);
  }

  GEX_DETAIL_COLD void fail(const view& x, span& step, const char* cause) {
    if (!space::is_finite({}, x))
      throw non_finite_result("gex: the state at t = " + to_text(step.now) + " is non-finite");
    clock_.underflow.note_failure(statistics.accepted, cause);
    step.error = measured_error::of_failure();
  }

  [[noreturn]] GEX_DETAIL_COLD void give_up(const real_time now, bool lacks_digits = false) {
    const std::string cause = lacks_digits ? "the base loses its digits in a step as short as this "
                                             "one; take longer steps, or raise the tolerance"
                                           : "step underflow (dt = " + to_text(next_, 3) + ")" +
                                                 clock_.underflow.diagnosis(statistics.accepted) +
                                                 estimator_.diagnosis();
    reset();
    throw_control_error(now, cause);
  }

  /// Lets an estimator that `prepares` look at the start of a try. Returns the step that it allows.
  template <class System>
  real_time prepare(System& system, const view& x, const real_time& now, const real_time& wanted) {
    // Odeint's drivers go on from a time that differs in the last digit.
    const try_situation situation{continues(now) ? rule_.rejections() : 0,
                                  next_ != 0 && size(now - last_time_) <= least_step(now),
                                  limits.has_switch_within(0, now, now), Sampled,
                                  std::exchange(is_taking_over_, false)};
    const auto counted = tally();
    const auto advice = estimator_.prepare(
        core(), system, norm, x, window(plan(), now, now + wanted)(now), wanted, situation);
    orders_.set_quiet(advice.is_quiet);
    if (advice.is_fresh) {
      forget_sizes();
      orders_.restart();
    }
    return advice.step;
  }

  // Small helpers.

  /// Odeint's drivers give up after 500 rejections, with no cause.
  static constexpr unsigned most_rejections = 100;
  /// A look at stability costs an evaluation.
  static constexpr std::uint64_t steps_between_looks = 32;

  static real_time size(const real_time& h) { return magnitude<real_time>(h); }
  static real_time grown(const real_time& h) { return h * static_cast<real_time>(usual_growth); }

  BOOST_FORCEINLINE static double correction_for(const span& step) {
    return step_correction(step.error.for_next_step() * family::error_weight,
                           step.plan->table->error_power);
  }

  template <class Interior>
  BOOST_FORCEINLINE static auto sheet_of([[maybe_unused]] Interior& interior,
                                         [[maybe_unused]] const plan_type& used,
                                         [[maybe_unused]] const view& x) {
    if constexpr (Interior::takes_samples)
      return interior.sheet(*used.table, x);
    else
      return none();
  }

  bool continues(const real_time& now) const { return next_ != 0 && last_time_ == now; }

  void start_anew(const real_time& next) {
    rule_ = {};
    next_ = next;
    clock_.is_shrinking = false;
  }

  void forget_sizes() {
    start_anew(real_time(0));
    clock_.underflow.forget_speeds();
  }

  void leave_off() {
    forget_sizes();
    clock_.underflow.reset();
    is_taking_over_ = true;
  }

  /// Samples are laid out for steps without one.
  std::size_t delay() const { return Sampled ? 1 : stepper.delay(); }

  orders_type new_orders() const {
    if constexpr (is_variable)
      return {delay(), norm.tightest(), state_epsilon<space>()};
    else
      return {};
  }

  estimator_type estimator_;
  step_size_rule_for<composition> rule_;
  orders_type orders_;
  clock_guard<real_time> clock_;
  real_time last_time_{0}, next_{0}; // Where the last try left off, and the step it suggested.
  bool has_result_ = false;          // Whether that try had one.
  bool is_taking_over_ = false;
};

/// `automatic_extrapolation` puts a layer over it.
template <class Stepper, bool Sampled = false>
struct control_for {
  using type = step_control<Stepper, Sampled>;
};

} // namespace gex::detail

#endif
