// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_SIZE_STEP_CONTROL_HPP
#define GEX_CONTROL_SIZE_STEP_CONTROL_HPP

#include <gex/control/size/error_norm.hpp>
#include <gex/control/size/exact_times.hpp>
#include <gex/control/size/order_ladder.hpp>
#include <gex/control/size/step_filter.hpp>
#include <gex/control/size/switch_list.hpp>
#include <gex/control/size/trial_runner.hpp>
#include <gex/control/size/underflow_watch.hpp>
#include <gex/control/step_control.hpp>
#include <gex/detail/on_exit.hpp>
#include <gex/generalized_extrapolation.hpp>

#include <cmath>
#include <limits>
#include <optional>
#include <string>

namespace gex::detail {

/// Chooses steps and judges them, for `controlled` and `dense_output`. The steps of a variable
/// order are laid out for dense output if that is to be `Sampled` from them.
template <class Stepper, bool Sampled = false>
class step_control {
  static_assert(is_extrapolation<Stepper>,
                "gex: step control needs a generalized_extrapolation as its stepper");

public:
  using core_type = extrapolator<typename Stepper::base_type, typename Stepper::executor_type,
                                 typename Stepper::summation_type>;
  using plan_type = typename core_type::plan_type;
  using space = typename core_type::space;
  using value = typename core_type::value_type;
  using time = typename core_type::time_type;
  using real_time = unitless<time>;
  using gauge_type = typename trial_runner<core_type>::gauge_type;
  using family = order_family<typename Stepper::method_type, Stepper::order_value, Sampled>;

  step_control(const tolerance<value>& absolute, const tolerance<value>& relative,
               const time& max_dt, const Stepper& prototype)
      : stepper(prototype), norm(absolute, relative),
        max_dt_(magnitude<real_time>(without_unit(max_dt))) {
    if (!(max_dt_ >= 0)) throw std::invalid_argument("gex: the maximum step is NaN");
    stepper_access::plan(stepper).table->require_estimate();
    if constexpr (is_variable) build_ladder();
  }

  /// With the settings of `other`, on another executor.
  template <class Other>
  step_control(const step_control<Other>& other, const Stepper& prototype)
      : stepper(prototype), norm(other.norm), max_dt_(other.max_dt_), switches_(other.switches_) {
    if constexpr (is_variable) build_ladder();
  }

  /// The plan of a run that keeps to one order.
  const plan_type& usual_plan() const {
    if constexpr (is_variable)
      return ladder_->usual_plan();
    else
      return plan();
  }

  bool has_switches() const { return !switches_.empty(); }

  /// Steps that find no error grow without end, and must stay finite.
  real_time limited(const real_time& h) const {
    const real_time most =
        max_dt_ == 0 ? real_time((std::numeric_limits<real_time>::max)() / 1024) : max_dt_;
    if (size(h) <= most) return h;
    return h < 0 ? real_time(-most) : most;
  }

  core_type& core() { return stepper_access::core(stepper); }

  /// The plan of the next step.
  const plan_type& plan() const {
    if constexpr (is_variable)
      return ladder_->plan();
    else
      return stepper_access::plan(stepper);
  }

  /// The plan of the last accepted step.
  const plan_type& last_plan() const {
    if constexpr (is_variable)
      return ladder_->last_plan();
    else
      return last_was_forward_ ? *forward_plan_ : plan();
  }

  /// The same with `fewer` compositions, for a variable order.
  const plan_type& below_last_plan(std::size_t fewer) const { return ladder_->below_last(fewer); }

  /// Where the last try from `x` has started.
  const typename space::view_type& start_of_step(const typename space::view_type& x) {
    if constexpr (gauge_type::launches)
      return trials_.gauge().start(x);
    else
      return x;
  }

  template <class Range>
  void set_switches(const Range& times) {
    switches_.assign(times);
  }

  /// When the step of the plan from `now` to `end` may call the system.
  BOOST_FORCEINLINE time_window<time> window(const plan_type& used, const real_time& now,
                                             const real_time& end) const {
    if (!used.table->forward) return time_window<time>::unbounded();
    // A driver that passes dt = t_end - t may have rounded it up.
    const real_time short_of_end = (end - now) * (1 - std::numeric_limits<real_time>::epsilon());
    auto result = time_window<time>::between(now, real_time(now + short_of_end));
    if (!switches_.empty()) switches_.narrow(result, now, end);
    return result;
  }

  BOOST_FORCEINLINE real_time exactly_timed(const plan_type& used, const real_time& now,
                                            const real_time& h, double share = 0.01) const {
    return times_.shortened(used, now, h, static_cast<real_time>(norm.tightest()), share);
  }

  /// Forgets the steps so far, but not their counts.
  void reset() {
    forget_sizes();
    trials_.reset();
    times_.reset();
    if constexpr (is_variable) ladder_->rewind();
  }

  /// Returns whether the step stands. If so `out` and `t` are at its end. `dt` is what to try next.
  /// An `interior` that `takes_samples` gets the evaluations, and its error counts too.
  template <class System, class In, class Deriv, class Out, class Interior>
  bool attempt(System& system, const In& in, const Deriv& dxdt, time& t, Out& out, time& dt,
               Interior& interior) {
    if constexpr (!suits_state<typename space::state_type, In>()) {
      return false;
    } else if constexpr (stepper_access::accepts<Stepper, System>()) {
      follow_delay();
      times_.is_driven = core_type::engine_type::template sees_time<System>();
      const real_time now = without_unit(t);
      const auto& x = core().template open<System>(plan(), in, t, dt, [&](const auto& start) {
        detail::require_same_front<space>(detail::unwrap(in), detail::unwrap(out));
        norm.check(start, t, core_type::is_collective);
        check_progress(now, without_unit(dt));
      });
      real_time wanted = limited(without_unit(dt));
      if constexpr (gauge_type::launches)
        if (now + wanted != now) launch(system, x, now, wanted);
      real_time end = now + wanted;
      if (!switches_.empty()) end = switches_.landing(now, end);
      if (times_.are_needed)
        if (const real_time h = exactly_timed(plan(), now, end - now); h != end - now)
          end = now + h;
      if (end == now) {
        core().idle(t);
        detail::assign<space>(out, x);
        dt = with_unit<time>(limited(real_time(4 * wanted)));
        return true;
      }
      const bool stands = judge(system, start_of_step(x), dxdt, now, end, wanted, interior);
      if (stands) {
        core().commit(out);
        t = with_unit<time>(end);
      }
      ++(stands ? statistics.accepted : statistics.rejected);
      last_.time = without_unit(t);
      dt = with_unit<time>(last_.suggestion);
      return stands;
    } else {
      return false;
    }
  }

  /// Adds the evaluations since the last call to the statistics when it goes out of scope.
  auto tally() {
    return on_exit([this] { gauge_type::count(core(), statistics); });
  }

  Stepper stepper;
  error_norm<space> norm;
  step_statistics statistics;
  bool keeps_order = false; ///< Though steps are cut short.

private:
  template <class, bool>
  friend class step_control;
  using view = typename space::view_type;
  using method = fixed_method<typename Stepper::method_type, value>;
  static constexpr bool is_variable = method::is_variable;
  static constexpr unsigned most_rejections = 100, most_substeps_in_a_tick = 500;

  /// What the last try left behind.
  struct outcome {
    real_time time{0}, suggestion{0};
    bool shrinks = false;
    unsigned rejections = 0;   ///< In a row.
    bool doubts_clock = false; ///< Whether the suggestion is the same step with exact times.
  };

  void forget_sizes() {
    filter_ = {};
    last_ = {};
    watch_ = {};
  }

  /// Samples are laid out for steps without one.
  std::size_t delay() const { return Sampled ? 1 : stepper.delay(); }

  void build_ladder() { ladder_.emplace(delay(), norm.tightest(), state_epsilon<space>()); }

  void follow_delay() {
    if constexpr (is_variable)
      if (plan().delay != delay()) build_ladder();
  }

  static real_time size(const real_time& h) { return magnitude<real_time>(h); }

  bool continues(const real_time& now) const { return last_.suggestion != 0 && last_.time == now; }

  /// A sliver that a driver asks for is fine. One that the errors call for is the end.
  BOOST_FORCEINLINE void check_progress(const real_time& now, const real_time& dt) {
    const real_time least = watch_.least_step(now);
    if (max_dt_ != 0 && max_dt_ <= least)
      throw_control_error(now, "step underflow, as the maximum step is lost in the rounding of t");
    if (!last_.shrinks || !continues(now) || size(dt) > size(last_.suggestion)) return;
    if (last_.rejections >= most_rejections ||
        (size(last_.suggestion) <= least &&
         (trials_.failed_lately() || !watch_.allows_cramped_try())))
      give_up(now);
  }

  [[noreturn]] BOOST_NOINLINE void give_up(const real_time& now) {
    const std::string cause = "step underflow (dt = " + to_text(last_.suggestion, 3) + ")" +
                              trials_.diagnosis(watch_.speeds_up());
    reset();
    throw_control_error(now, cause);
  }

  /// Lets the gauge prepare a try, and limits the step if it is the first.
  template <class System>
  void launch(System& system, const view& x, const real_time& now, real_time& wanted) {
    // Odeint's drivers go on from a time that differs in the last digit.
    const try_situation situation{continues(now) ? last_.rejections : 0,
                                  last_.suggestion != 0 &&
                                      size(now - last_.time) <= watch_.least_step(now),
                                  !switches_.empty() && switches_.is_within(0, now, now), Sampled};
    const auto counted = tally();
    const auto advice = trials_.gauge().launch(
        core(), system, norm, x, window(plan(), now, now + wanted)(now), wanted, situation);
    ladder_->set_quiet(advice.is_quiet);
    if (!advice.is_fresh) return;
    forget_sizes();
    ladder_->rewind();
    if (advice.rate * size(wanted) <= 1) return;
    const real_time most =
        (std::max)(real_time(1 / advice.rate), real_time(8192 * watch_.least_step(now)));
    wanted = std::clamp(wanted, real_time(-most), most);
  }

  /// Substeps that leave the step would cross a switch beside it, so `mpe` takes over there.
  const plan_type& plan_for(const real_time& now, const real_time& end) {
    if constexpr (!is_variable) {
      const auto& table = *plan().table;
      if (!switches_.empty() && !table.forward &&
          switches_.is_within(static_cast<real_time>(table.overreach + 0.01) * size(end - now), now,
                              end)) {
        if (!forward_plan_ || forward_plan_->delay != plan().delay)
          forward_plan_.emplace(
              std::make_shared<const rounded_table<value>>(forward_counterpart(table.exact)),
              plan().delay);
        return *forward_plan_;
      }
    }
    return plan();
  }

  template <class System, class Deriv, class Interior>
  BOOST_FORCEINLINE bool judge(System& system, const view& x, const Deriv& dxdt,
                               const real_time& now, const real_time& end, const real_time& wanted,
                               Interior& interior) {
    const real_time h = end - now; // Exactly what the clock advances by.
    if (!continues(now)) forget_sizes();
    if constexpr (is_variable)
      if (ladder_->is_probing() && probe(system, x, dxdt, now, end, wanted, interior)) return true;
    const plan_type& used = plan_for(now, end);
    const auto error = trial(used, system, x, dxdt, now, h, window(used, now, end), interior);
    if (!error) return reject(now, h, wanted, std::log(0.25));

    const double correction = correction_for(*error, used);
    if (!error->is_tolerated()) {
      if (size(h) <= tick_at((std::max)(size(now), size(end))))
        return cross_tick(used, system, x, now, h, interior);
      if (const real_time exact = exactly_timed(used, now, h); exact != h && !last_.doubts_clock) {
        last_ = {{}, exact, true, last_.rejections + 1, true};
        return false;
      }
      return reject(now, h, wanted, correction);
    }

    times_.are_needed = times_.are_needed || last_.doubts_clock;
    note_acceptance(used);
    watch_.after_step(now, size(h), [&] {
      return aimed_fraction *
             static_cast<double>(norm(core().combine(used, of_solution), x, core().proposal(), 1));
    });
    // A step that was cut short to land on a given time says little about the next.
    const bool same_way = (h < 0) == (last_.suggestion < 0);
    const real_time& meant =
        same_way && size(last_.suggestion) > size(wanted) ? last_.suggestion : wanted;
    const bool is_cut = size(h) < static_cast<real_time>(0.99) * size(meant);
    if (const real_time longer = times_.way_out(used, now, h, meant);
        longer != 0 && !watch_.speeds_up()) {
      if (!is_cut) filter_ = {};
      last_ = {{}, limited(longer)};
      return true;
    }
    if constexpr (is_variable)
      if (ladder_->descends(is_cut && !keeps_order, *error)) {
        filter_ = {};
        last_ = {{}, suggestion(end, real_time(h * static_cast<real_time>(1.1)))};
        return true;
      }
    if (size(h) < size(meant) / 2 && correction > 0.3) {
      last_ = {{}, meant};
      return true;
    }
    double factor =
        filter_.after_acceptance(static_cast<double>(size(h)), correction, family::most_growth);
    if constexpr (is_variable)
      if (!is_cut) factor *= change_order<System>(*error, correction);
    factor = (std::min)(factor, family::most_growth);
    trials_.note_success();
    last_ = {{}, suggestion(end, real_time(h * static_cast<real_time>(factor))), factor < 1};
    return true;
  }

  /// Tries the step at a low order. If that fails, the ladder goes to the order that was meant.
  template <class System, class Deriv, class Interior>
  BOOST_NOINLINE bool probe(System& system, const view& x, const Deriv& dxdt, const real_time& now,
                            const real_time& end, const real_time& wanted, Interior& interior) {
    const real_time h = end - now;
    if (size(h) < size(last_.suggestion) / 2) { // Outputs keep the steps short.
      ladder_->stop_probing();
      return false;
    }
    const auto error = trial(plan(), system, x, dxdt, now, h, window(plan(), now, end), interior);
    if (!error || !error->is_tolerated()) {
      ladder_->end_probing();
      return false;
    }
    ladder_->accept();
    const double correction = correction_for(*error, plan());
    const auto factor = static_cast<real_time>(quick_exp(ladder_->after_probe(*error, correction)));
    const real_time next = h * factor;
    last_ = {
        {},
        suggestion(end, size(next) < size(wanted) && size(h) < size(wanted) / 2 ? wanted : next)};
    return true;
  }

  BOOST_FORCEINLINE static double correction_for(const measured_error& error,
                                                 const plan_type& used) {
    return step_filter::correction(error.for_next_step() * family::leeway,
                                   used.table->error_order() + 1);
  }

  void note_acceptance(const plan_type& used) {
    if constexpr (is_variable)
      ladder_->accept();
    else
      last_was_forward_ = &used != &plan();
  }

  /// Empty if the step failed.
  template <class System, class Deriv, class Interior>
  BOOST_NOINLINE std::optional<measured_error>
  trial(const plan_type& used, System& system, const view& x, const Deriv& dxdt,
        const real_time& now, const real_time& step, const time_window<time>& times,
        Interior& interior) {
    const auto counted = tally();
    const auto t = with_unit<time>(now), h = with_unit<time>(step);
    return trials_.run({core(), used, norm, x, t, h, times}, system, dxdt, interior, statistics);
  }

  /// The system jumps within one tick, and the clock allows no shorter step. So the tick is crossed
  /// in substeps on a clock of its own, during each of which the system's time stands still.
  template <class System, class Interior>
  BOOST_NOINLINE bool cross_tick(const plan_type& used, System& system, const view& x,
                                 const real_time& now, const real_time& tick, Interior& interior) {
    typename space::state_type y{};
    space::resize(y, x);
    double done = 0, part = 0.5;
    for (unsigned tries = 0; done < 1; ++tries) {
      if (tries == most_substeps_in_a_tick || done + part == done) give_up(now);
      part = (std::min)(part, 1 - done);
      const real_time frozen = done < 0.5 ? now : real_time(now + tick);
      const auto error =
          trial(used, system, space::view(y), none(), frozen,
                real_time(static_cast<real_time>(part) * tick), {frozen, frozen}, interior);
      if (error && error->is_tolerated()) {
        vector_ops<space>::copy(y, core().proposal());
        done += part;
        part *= 2;
      } else {
        part /= 4;
      }
    }
    note_acceptance(used);
    filter_ = {};
    last_ = {{}, real_time(4 * tick)};
    return true;
  }

  bool reject(const real_time& now, const real_time& h, const real_time& wanted,
              double correction) {
    const real_time& shorter = size(h) < size(wanted) ? h : wanted;
    if constexpr (family::has_plateaus) {
      correction = (std::min)(2 * correction, last_.rejections > 0 ? -0.7 : -0.3);
      if (last_.rejections > 0) ladder_->climb();
    }
    const auto factor = static_cast<real_time>(filter_.after_rejection(correction));
    last_ = {{}, suggestion(now, real_time(shorter * factor)), true, last_.rejections + 1};
    return false;
  }

  /// The step near `h` to try from `now`.
  BOOST_FORCEINLINE real_time suggestion(const real_time& now, const real_time& h) const {
    if (size(h) > watch_.least_step(now)) return limited(exactly_timed(plan(), now, h));
    const real_time tick = tick_at(now);
    return size(h) > tick ? h : h < 0 ? real_time(-tick) : tick;
  }

  template <class System>
  double change_order(const measured_error& error, double correction) {
    if (!ladder_->knows_costs())
      ladder_->set_costs([this](const table_shape& table) {
        return gauge_type::template cost<System>(core(), table);
      });
    const plan_type* before = &plan();
    const double change = ladder_->choose(error, correction);
    if (&plan() == before) return 1;
    filter_.rescale(change);
    return quick_exp(change);
  }

  real_time max_dt_; // Zero for none, as in Odeint.
  switch_list<time> switches_;
  std::optional<plan_type> forward_plan_;
  bool last_was_forward_ = false;
  exact_times<real_time> times_;
  trial_runner<core_type> trials_;
  underflow_watch<real_time> watch_;
  step_filter filter_;
  outcome last_;
  std::conditional_t<is_variable, std::optional<order_ladder<plan_type, value, family>>, none>
      ladder_;
};

} // namespace gex::detail

#endif
