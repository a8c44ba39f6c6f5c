// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_SIZE_STEP_CONTROL_HPP
#define GEX_CONTROL_SIZE_STEP_CONTROL_HPP

#include <gex/control/size/error_estimator.hpp>
#include <gex/control/size/step_planner.hpp>
#include <gex/control/size/stiffness.hpp>
#include <gex/detail/off_stack.hpp>
#include <gex/detail/on_exit.hpp>
#include <gex/generalized_extrapolation.hpp>

namespace gex::detail {

/// The `interior` of a step without dense output.
struct no_interior {
  static constexpr bool takes_samples = false;
};

template <class Interior>
inline constexpr bool is_dense = !std::is_same_v<bare<Interior>, no_interior>;

template <class Stepper>
using core_of = extrapolator<typename Stepper::base_type, typename Stepper::executor_type,
                             typename Stepper::summation_type>;

template <class Stepper, bool Sampled>
using family_of = order_family<typename Stepper::method_type, Stepper::order_value, Sampled>;

template <class Stepper, bool Sampled>
struct planner_for {
  static_assert(is_extrapolation<Stepper>,
                "gex: step control needs a generalized_extrapolation as its stepper");
  using core = core_of<Stepper>;
  using value = typename core::value_type;
  static constexpr bool is_variable =
      fixed_method<typename Stepper::method_type, value>::is_variable;
  using orders = std::conditional_t<
      is_variable, variable_order<typename core::plan_type, value, family_of<Stepper, Sampled>>,
      fixed_order<typename core::plan_type, value>>;
  using type = step_planner<typename core::time_type, orders,
                            step_size_rule_for<typename core::composition_type>>;
};

/// Takes controlled steps, for `controlled` and `dense_output`. Start reading at `attempt`. The
/// steps of a variable order are laid out for dense output if that is to be `Sampled` from them.
template <class Stepper, bool Sampled = false>
class step_control : public planner_for<Stepper, Sampled>::type {
  using planner = typename planner_for<Stepper, Sampled>::type;

  static_assert(is_real<typename Stepper::value_type>,
                "gex: step control must know the rounding of the number type; specialize "
                "std::numeric_limits for it, as by deriving from std::numeric_limits<double>");

public:
  using core_type = core_of<Stepper>;
  using plan_type = typename core_type::plan_type;
  using space = typename core_type::space;
  using value = typename core_type::value_type;
  using time = typename core_type::time_type;
  using real_time = unitless<time>;
  using family = family_of<Stepper, Sampled>;
  using planner::last_plan, planner::window, planner::limits, planner::statistics;

  static constexpr bool shifts = false; ///< See `dual_time_control`.

  /// The error of an output is not carried on, and near a kink no shorter step is surely better.
  static constexpr double tolerated_aside = 8 * measured_error::tolerated;

  step_control(const error_norm<space>& tolerances, const step_limits<time>& users_limits,
               const Stepper& prototype)
      : planner(users_limits, new_orders(prototype, tolerances),
                static_cast<real_time>(tolerances.tightest())),
        stepper(prototype), norm(tolerances) {
    stepper_access::plan(stepper).table->require_estimate();
  }

  /// Returns whether the step stands. If so `out` and `t` are at its end. `dt` is what to try next.
  /// An `interior` that `takes_samples` gets the evaluations, and its error counts too.
  /// `review(proposed_step, error)` sees the try while the state is still unchanged, and may raise
  /// its error.
  template <class System, class In, class Deriv, class Out, class Interior, class Review = none>
  bool attempt(System& system, const In& in, const Deriv& dxdt, time& t, Out& out, time& dt,
               Interior& interior, [[maybe_unused]] const Review& review = {}) try {
    if constexpr (can_run<System, In>()) {
      const auto& x = open<System>(in, t, out, dt);
      span step =
          this->lay_out(without_unit(t), allowed(system, x, without_unit(t), without_unit(dt)));
      if (step.end == step.now) return skip(x, t, out, step.wanted, dt);

      const auto& start = start_of_step(x);
      if constexpr (is_variable)
        if (BOOST_UNLIKELY(this->keeps_order())) this->skip_low_orders();
      do {
        step.plan = &orders_.select(limits(), step.now, step.end);
        try_step(system, start, dxdt, step, step.h(), interior);
      } while (this->needs_higher_order(step));
      if constexpr (is_opaque<composition>)
        if (BOOST_UNLIKELY(this->is_sliver(step) || clock_.slivers.has_fallen(step.size())))
          check_digits(system, start, step);
      if constexpr (has_inner_flows<composition, System>)
        estimator_.kinks.note_try(step.error, detail::to_double(step.size()));
      if constexpr (composition::has_chains)
        if (BOOST_UNLIKELY((statistics().accepted - earlier_steps_ + 1) % steps_between_looks == 0))
          look_at_stability(system, start, step);
      if constexpr (is_given<Review>) show(review, start, step);
      if (BOOST_UNLIKELY(!!projection()) && step.error.is_tolerated())
        try_projection(start, step, is_dense<Interior>);
      const bool stands = step.error.is_tolerated()
                              ? accept<System>(start, step)
                              : !this->plan_retry(step, composition::has_chains ||
                                                            has_inner_flows<composition, System>) &&
                                    cross_tick(system, start, step, interior);
      if (stands) {
        // With dense output, `out` is a state of our own.
        core().template commit<is_dense<Interior>>(out);
        t = with_unit<time>(step.end);
        this->last_error() = step.error.largest();
      }
      has_result_ = !step.error.has_failed();
      ++(stands ? statistics().accepted : statistics().rejected);
      last_time_ = without_unit(t);
      dt = with_unit<time>(next_);
      return stands;
    } else {
      return false;
    }
  } catch (...) {
    core().spoil();
    throw;
  }

  /// Proposes a step of `h` from `x`, aside from the run. Returns its result if that is good for
  /// an output, and else null.
  template <class System>
  const typename space::state_type* try_aside(System& system, const typename space::state_type& x,
                                              const real_time& now, const real_time& h) try {
    const auto& start = core().template open<System>(last_plan(), x, with_unit<time>(now),
                                                     with_unit<time>(h), [](const auto&) {});
    if constexpr (estimator_type::prepares) prepare(system, start, now, h);
    span step{now, now + h, h, &last_plan()};
    if constexpr (is_variable) step.plan = &orders_.plan_inside(magnitude<double>(h));
    try_step(system, start, none(), step, h, no_samples);
    if constexpr (is_opaque<composition>)
      if (this->is_sliver(step)) check_digits(system, start, step);
    return step.error.largest() <= tolerated_aside ? &core().proposal() : nullptr;
  } catch (...) {
    core().spoil();
    throw;
  }

  /// Takes the last step again for its `interior`, from `x` at `now` to `y` at `end`. Returns
  /// whether it gets there.
  template <class System, class Interior>
  bool repeat(System& system, const typename space::state_type& x, const real_time& now,
              const typename space::state_type& y, const real_time& end, Interior& interior) try {
    span step{now, end, end - now, &last_plan()};
    const auto& start = core().template open<System>(last_plan(), x, with_unit<time>(now),
                                                     with_unit<time>(step.h()), [](const auto&) {});
    try_step(system, start, none(), step, step.h(), interior);
    if (step.error.has_failed()) return false;
    auto& miss = core().spare(of_estimate);
    vector_ops<space>::difference(miss, core().proposal(), y);
    return proposal_of(start, step, step.h()).size(miss) <= measured_error::tolerated;
  } catch (...) {
    core().spoil();
    throw;
  }

  /// As `try_aside`, with any plan, and no look at its error. Returns whether the proposal is
  /// finite.
  template <class System>
  bool propose_aside(const plan_type& used, System& system, const typename space::state_type& x,
                     const real_time& now, const real_time& h) try {
    const auto counted = tally();
    const auto t = with_unit<time>(now), dt = with_unit<time>(h);
    const auto& start = core().template open<System>(used, x, t, dt, [](const auto&) {});
    return core().propose(used, system, start, none(), t, dt,
                          window(used, now, real_time(now + h)));
  } catch (const step_error&) {
    return false;
  } catch (...) {
    core().spoil();
    throw;
  }

  /// See `dense_run::follow_slope`.
  template <class System>
  bool follow_slope([[maybe_unused]] System& system,
                    [[maybe_unused]] const typename space::state_type& x,
                    [[maybe_unused]] const time& t, [[maybe_unused]] const time& h,
                    [[maybe_unused]] typename space::state_type& out) try {
    if constexpr (composition::is_first_order) {
      const auto counted = tally();
      space::resize(out, space::view(x));
      estimator_type::slope(core(), system, x, t, h, out);
      vector_ops<space>::add(out, x);
    }
    return composition::is_first_order;
  } catch (const step_error&) { // The system has refused that state, which then tells nothing.
    return false;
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
    restart();
    earlier_steps_ = statistics().accepted;
  }

  /// As `reset`, where an event has changed the state and the run goes on.
  void restart() {
    this->forget();
    estimator_.reset();
  }

  template <class Range>
  void set_switches(const Range& times) {
    limits().set_switches(times);
  }

  core_type& core() { return stepper_access::core(stepper); }

  auto& projection() { return lent_ != nullptr ? *lent_ : stepper_access::projection(stepper); }

  /// Uses the record and the projection of `owner`, as `control_record::share` says.
  template <class Owner>
  void share(Owner& owner) {
    planner::share(owner);
    lent_ = &owner.projection();
  }

  /// The plan of the next step, unless that is short.
  const plan_type& plan() const {
    return is_variable ? orders_.plan() : stepper_access::plan(stepper);
  }
  unsigned order() const { return plan().table->order; }

  /// The plan of a run that keeps to one order.
  const plan_type& usual_plan() const {
    if constexpr (is_variable)
      return orders_.usual_plan();
    else
      return plan();
  }

  /// Where the last try from `x` has started.
  const typename space::view_type& start_of_step(const typename space::view_type& x) {
    if constexpr (estimator_type::prepares)
      return estimator_.start(x);
    else
      return x;
  }

  /// The time of a step, in that of a stage.
  template <class System>
  double cost(const table_shape& table) {
    return estimator_type::template cost<System>(core(), table);
  }

  /// Adds the evaluations since the last call to the statistics when it goes out of scope.
  auto tally() {
    return on_exit([this] { estimator_type::count(core(), statistics()); });
  }

  Stepper stepper;
  error_norm<space> norm;

protected:
  using planner::next_;

private:
  using view = typename space::view_type;
  using composition = typename core_type::composition_type;
  using estimator_type = typename estimator_for<core_type>::type;
  static constexpr no_interior no_samples{};
  static constexpr bool is_variable = planner_for<Stepper, Sampled>::is_variable;
  using orders_type = typename planner_for<Stepper, Sampled>::orders;
  using span = typename planner::span;
  using planner::clock_, planner::last_time_, planner::orders_;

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
    follow_stepper();
    clock_.times.is_driven = core_type::engine_type::template sees_time<System>();
    return core().template open<System>(plan(), in, t, dt, [&](const auto& x) {
      detail::require_same_front<space>(detail::unwrap(in), detail::unwrap(out));
      norm.check(x, t, core_type::is_collective);
      if (this->is_stuck(without_unit(t), without_unit(dt))) give_up(without_unit(t));
    });
  }

  /// Users may set a delay, or assign another stepper, between any two steps.
  BOOST_FORCEINLINE void follow_stepper() {
    if constexpr (!is_variable)
      orders_.follow(stepper_access::plan(stepper));
    else if (BOOST_UNLIKELY(plan().delay != delay_of(stepper)))
      orders_ = new_orders(stepper, norm);
  }

  template <class System>
  BOOST_FORCEINLINE real_time allowed([[maybe_unused]] System& system,
                                      [[maybe_unused]] const view& x,
                                      [[maybe_unused]] const real_time& now, const real_time& dt) {
    const real_time wanted = limits().limited(dt);
    if constexpr (estimator_type::prepares)
      if (now + wanted != now) prepare(system, x, now, wanted);
    return wanted;
  }

  /// A step that does not move the clock.
  template <class Out>
  GEX_DETAIL_COLD bool skip(const view& x, const time& t, Out& out, const real_time& wanted,
                            time& dt) {
    core().idle(t);
    detail::assign<space>(out, x);
    dt = with_unit<time>(limits().limited(this->grown(wanted)));
    return true;
  }

  /// Proposes a step of `h`, and measures its error.
  template <class System, class Deriv, class Interior>
  BOOST_NOINLINE void try_step(System& system, const view& x, const Deriv& dxdt, span& step,
                               const real_time h, Interior& interior) {
    const auto counted = tally();
    const plan_type& used = *step.plan;
    const proposed_step<core_type> proposal = proposal_of(x, step, h);
    try {
      if (!core().template propose<step_use::controlled>(used, system, x, dxdt, proposal.t,
                                                         proposal.h, proposal.window,
                                                         sheet_of<System>(interior, used, x)))
        return fail(x, step, non_finite_cause);
      double inside = 0;
      if constexpr (Interior::takes_samples)
        inside =
            interior.template fit<core_type::composition_type::template is_second_order<System>>(
                used.table->size(), proposal);
      step.error = estimator_.template measure<!Interior::takes_samples>(proposal, system);
      step.error.inside = inside;
    } catch (const step_error& e) {
      fail(x, step, e.what());
    }
  }

  /// A projection that fails rejects the step, as a system does.
  BOOST_NOINLINE void try_projection(const view& x, span& step, bool is_for_interior) try {
    project(x, step, is_for_interior);
  } catch (const step_error& e) {
    fail(x, step, e.what());
  }

  void project(const view& x, const span& step, bool is_for_interior) {
    if (is_for_interior || estimator_type::prepares)
      detail::copy_state(projection().unprojected.get_or_emplace(), core().proposal());
    core().project(projection(), x, with_unit<time>(step.end));
    if constexpr (estimator_type::prepares) estimator_.follow_projection(core());
  }

  template <class System>
  GEX_DETAIL_COLD void look_at_stability(System& system, const view& x, span& step) try {
    if (!step.error.is_tolerated() || step.plan->table->orders[of_rough_estimate] == 0) return;
    const auto counted = tally();
    const auto look = [&](const auto& proposal, const measured_error& /*error*/) {
      if (!(detail::share_of_limit(proposal, system) > 1)) return;
      statistics().held_by_stability += steps_between_looks;
      clock_.underflow.note_stability_limit(statistics().accepted);
    };
    show(look, x, step);
  } catch (const step_error&) { // The system has refused the probe, which then tells nothing.
  }

  BOOST_FORCEINLINE proposed_step<core_type> proposal_of(const view& x, const span& step,
                                                         const real_time& h) {
    return {core(),
            *step.plan,
            norm,
            x,
            with_unit<time>(step.now),
            with_unit<time>(h),
            window(*step.plan, step.now, step.end)};
  }

  template <class Review>
  BOOST_FORCEINLINE void show(const Review& review, const view& x, span& step) {
    review(proposal_of(x, step, step.h()), step.error);
  }

  /// Chooses the next step and its order. Returns true.
  template <class System>
  BOOST_FORCEINLINE bool accept(const view& x, const span& step) {
    orders_.accept();
    if (BOOST_UNLIKELY(clock_.concerns(*step.plan, step.now, step.size())) &&
        this->plan_near_ticks(step, movement(x, step)))
      return true;
    this->plan_next(step, {this, cost_for<System>});
    return true;
  }

  template <class System>
  static double cost_for(void* self, const table_shape& table) {
    return static_cast<step_control*>(self)->template cost<System>(table);
  }

  // What is rare: steps of a few ticks, and the end of a run.

  GEX_DETAIL_COLD double movement(const view& x, const span& step) {
    return detail::to_double(core().norms(norm.weights(1), x, core().proposal(),
                                          core().combine(*step.plan, of_solution))[0]);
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
    if (share == 0)
      give_up(step.now, "the base loses its digits in a step as short as this one; take longer "
                        "steps, or raise the tolerance");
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
    if (projection()) project(x, tick, is_dense<Interior>);
    this->plan_past(tick);
    return true;
  }

  GEX_DETAIL_COLD void fail(const view& x, span& step, const char* cause) {
    if (!space::is_finite({}, x))
      fail_with<non_finite_result>({"gex: the state at t = ", step.now, " is non-finite"});
    clock_.underflow.note_failure(statistics().accepted, cause);
    step.error = measured_error::of_failure();
  }

  /// Without a `cause`, the steps have become too short.
  [[noreturn]] GEX_DETAIL_COLD void give_up(const real_time now, const char* cause = nullptr) {
    const std::string underflow = this->underflow(estimator_.diagnosis());
    reset();
    throw_control_error(now, {cause != nullptr ? cause : underflow.c_str()});
  }

  /// Lets an estimator that `prepares` look at the start of a try.
  template <class System>
  void prepare(System& system, const view& x, const real_time& now, const real_time& wanted) {
    // Odeint's drivers go on from a time that differs in the last digit.
    const try_situation situation{this->continues(now) ? this->rule_.rejections() : 0,
                                  next_ != 0 && this->size(now - last_time_) <= least_step(now),
                                  limits().has_switch_within(0, now, now), Sampled,
                                  std::exchange(this->is_taking_over_, false)};
    const auto counted = tally();
    const auto advice = estimator_.prepare(
        core(), system, norm, x, window(plan(), now, now + wanted)(now), wanted, situation);
    orders_.set_quiet(advice.is_quiet);
    if (advice.is_fresh) {
      this->forget_sizes();
      orders_.restart();
    }
  }

  // Small helpers.

  /// A look at stability costs an evaluation.
  static constexpr std::uint64_t steps_between_looks = 32;

  template <class System, class Interior>
  BOOST_FORCEINLINE auto sheet_of([[maybe_unused]] Interior& interior,
                                  [[maybe_unused]] const plan_type& used,
                                  [[maybe_unused]] const view& x) {
    if constexpr (Interior::takes_samples)
      return interior.sheet(*used.table, x, core().template large_shares<System>(x));
    else
      return none();
  }

  /// Samples are laid out for steps without one.
  static std::size_t delay_of(const Stepper& s) { return Sampled ? 1 : s.delay(); }

  static orders_type new_orders(const Stepper& s,
                                [[maybe_unused]] const error_norm<space>& tolerances) {
    if constexpr (is_variable)
      return {delay_of(s), tolerances.tightest(), state_epsilon<space>()};
    else
      return orders_type(stepper_access::plan(s));
  }

  estimator_type estimator_;
  typename core_type::projection_type* lent_ = nullptr;
  std::uint64_t earlier_steps_ = 0; // Before the last reset.
  bool has_result_ = false;         // Whether the last try had one.
};

} // namespace gex::detail

#endif
