// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_DENSE_DENSE_RUN_HPP
#define GEX_CONTROL_DENSE_DENSE_RUN_HPP

#include <gex/control/dense/last_step.hpp>
#include <gex/control/dense/output_shift.hpp>
#include <gex/control/dense/sampled_interior.hpp>
#include <gex/control/dense/span.hpp>
#include <gex/control/dense/stepped_interior.hpp>
#include <gex/detail/finite.hpp>
#include <gex/detail/message.hpp>
#include <gex/detail/scratch.hpp>

#include <optional>

namespace gex::detail {

template <class Stepper, class Method = typename Stepper::method_type>
struct interior_for {
  using type = std::conditional_t<fixed_method<Method, typename Stepper::value_type>::is_variable &&
                                      composition_for<typename Stepper::base_type>::type::can_note,
                                  sampled_interior<Stepper>, stepped_interior<Stepper>>;
};

/// A controlled run that can look inside its last step.
template <class Stepper>
class dense_run : public last_step<typename Stepper::state_type, typename Stepper::time_type> {
  using ends = last_step<typename Stepper::state_type, typename Stepper::time_type>;
  using interior_type = typename interior_for<Stepper>::type;

public:
  using control_type = typename interior_type::control_type;
  using space = typename control_type::space;
  using state = typename space::state_type;
  using time = typename control_type::time;
  using real_time = typename control_type::real_time;
  /// If so `before` and `now` are constants, and only `current` has an offset.
  static constexpr bool shifts = control_type::shifts;

  dense_run(const error_norm<space>& norm, const time& max_dt, const Stepper& stepper)
      : control(norm, step_limits(max_dt), stepper) {}

  /// A run `goes_on` after an event.
  template <class State>
  void start(const State& x, const time& t, const time& dt, bool goes_on = false) {
    require_finite_time(t, dt);
    // Odeint's drivers come here with our own state, only to shorten the last step.
    if constexpr (std::is_same_v<State, state>)
      if (started && &x == &current && is_now(t)) return void(next_dt = dt);
    scratch<state> buffer;
    const auto& given = view_of<space>(x, buffer);
    started = false;
    space::resize(current, given);
    detail::copy_state(previous, current);
    before = now = split(t);
    this->is_adjusted = false;
    next_dt = dt;
    started = true;
    forget(goes_on);
  }

  /// The next step is that of a new stepper. Until then the last one can still be looked into.
  void reset() {
    control.stepper.reset();
    must_forget_ = true;
  }

  /// Goes on from `x` and `t`. Unlike `start`, it keeps what it has learned if `t` is the time.
  template <class State>
  void resume(const State& x, const time& t, const time& dt) {
    if (!started || !is_now(t)) return start(x, t, dt);
    detail::assign<space>(current, x);
    before = now;
    next_dt = dt;
  }

  /// Takes one accepted step. It goes no further than `end`, if there is one.
  template <class System>
  void step(System given, const std::optional<time>& end) {
    if (!started) throw std::logic_error("gex: call initialize before do_step");
    if (end)
      require_towards(now, *end, next_dt);
    else
      require_direction(next_dt);
    if (BOOST_UNLIKELY(must_forget_)) forget(false);
    if constexpr (shifts) shift_.keep(given);
    System& system = interior_.hold(given, current);
    time t = current_time(), dt = next_dt;
    for (bool stands = false; !stands;) try {
        const real_time left = end ? without_unit(*end) - without_unit(now) : real_time(0);
        if (end) dt = with_unit<time>(control.step_towards(left, without_unit(dt)));
        const bool last = end && without_unit(dt) == left;
        const bool is_zero = without_unit(dt) == 0;
        if constexpr (shifts) {
          if (end)
            dt = detail::constant_of(dt) + detail::offset_of(last ? time(*end - t) : time(-t));
          else
            control.avoid_tie(t, dt);
        }
        const time target = now + dt;
        stands = control.attempt(system, current, none(), t, previous, dt, interior_);
        if (stands && last && t == target) t = *end;
        if (stands && is_zero) dt = next_dt;
      } catch (...) {
        if constexpr (interior_type::takes_samples) interior_.recover(system);
        throw;
      }

    using std::swap;
    swap(previous, current);
    before = std::exchange(now, split(t));
    next_dt = dt;
    this->is_adjusted = control.projection() && now != before;
    if (BOOST_UNLIKELY(this->is_adjusted)) swap(this->unadjusted, control.projection().unprojected);
    if constexpr (shifts) {
      swap(previous, control.start());
      if (!this->is_adjusted && detail::has_derivatives(t)) {
        swap(this->unadjusted.get_or_emplace(), control.end());
        this->is_adjusted = true;
      }
    }
    interior_.accept(control, *this);
  }

  /// Where the next step should stop at the latest, if the next output is at `t`.
  BOOST_FORCEINLINE time stop_for([[maybe_unused]] const time& t, const time& end) {
    if constexpr (interior_type::steers) {
      const time stop = interior_.stop_for(control, *this, next_dt, t).value_or(end);
      if (precedes(stop, end, next_dt)) return stop;
    }
    return end;
  }

  /// Writes the state at `t` to `x`.
  template <class State>
  BOOST_FORCEINLINE void write(const time& t, State& x) {
    if constexpr (shifts)
      if (detail::has_derivatives(t) || detail::has_derivatives(shift_.offset))
        return detail::assign<space>(x, shifted(t));
    write_unshifted(t, x);
  }

  /// The time of `current`.
  time current_time() const {
    if constexpr (shifts)
      return now + shift_.offset;
    else
      return now;
  }

  /// The state at one of many times within the step. It lasts until the next call.
  const state& accurate(const real_time& when) {
    if constexpr (shifts)
      if (when == without_unit(now) && detail::has_derivatives(shift_.offset))
        return projected(this->reached(), when);
    if (when == without_unit(now)) return current;
    if (when == without_unit(before)) return previous;
    return projected(interior_.accurate(control, *this, when), when);
  }

  /// Whether such a state can cost evaluations.
  bool is_costly() const { return interior_.is_costly(); }

  /// A guess at it, if that `is_costly`. `level` 1 is better than level 0.
  const state& sketch(const real_time& when, std::size_t level) {
    if (when == without_unit(now) || when == without_unit(before)) return accurate(when);
    const state& guess = interior_.sketch(control, *this, when, level);
    try {
      return projected(guess, when);
    } catch (const step_error&) { // The guess is too far off.
      return accurate(when);
    }
  }

  /// `x`, or its projection if there is one. That lasts until the next call.
  const state& projected(const state& x, const real_time& when) {
    if (BOOST_LIKELY(!control.projection())) return x;
    detail::copy_state(output(), x);
    return project_output(when);
  }

  /// Writes x + h dx/dt at a time within the step, if the base knows that slope and can be stiff.
  template <class System>
  bool follow_slope(System& system, const state& x, const real_time& when, const real_time& h,
                    state& out) {
    const auto window =
        control.window(control.last_plan(), without_unit(before), without_unit(now));
    return control.follow_slope(system, x, window(with_unit<time>(when)), with_unit<time>(h), out);
  }

  control_type control;
  using ends::before, ends::now, ends::previous, ends::current, ends::length;
  time next_dt = zero_time<time>();
  bool started = false;

private:
  static real_time size(const real_time& h) { return magnitude<real_time>(h); }

  template <class State>
  BOOST_FORCEINLINE void write_unshifted(const time& t, State& x) {
    const real_time& when = without_unit(t);
    if (!detail::is_finite(when)) throw_outside(t);
    if (!(before < t ? t < now : t < before && now < t))
      detail::assign<space>(x, at_an_end(t));
    else if (BOOST_UNLIKELY(!!control.projection()))
      detail::assign<space>(x, projected_output(when));
    else
      interior_.write(control, *this, when, x);
  }

  BOOST_NOINLINE const state& shifted(const time& t) {
    const time constant = detail::constant_of(t);
    const bool is_current =
        started && (constant != before || before == now) && within_rounding(constant, now);
    const time from = is_current ? shift_.offset : zero_time<time>();
    state& x = shift_.state_like(current);
    if (!is_current) write_unshifted(constant, x);
    if (detail::has_derivatives(time(t - from)))
      shift_(control, x, from, t,
             control.side_within(without_unit(before), without_unit(constant)));
    return x;
  }

  /// Returns the constant of the time of `current`.
  time split(const time& t) {
    if constexpr (shifts) return shift_.offset = detail::offset_of(t), detail::constant_of(t);
    return t;
  }

  bool is_now(const time& t) const {
    if constexpr (shifts)
      if (detail::has_derivatives(time(t - shift_.offset))) return false;
    return t == now;
  }

  BOOST_NOINLINE void forget(bool goes_on) {
    goes_on ? control.restart() : control.reset();
    interior_.reset();
    must_forget_ = false;
  }

  state& output() { return output_.get_or_emplace(current); }

  BOOST_NOINLINE const state& projected_output(const real_time& when) {
    interior_.write(control, *this, when, output());
    return project_output(when);
  }

  BOOST_NOINLINE const state& project_output(const real_time& when) {
    control.core().guarded(
        [&] { control.projection()(*output_, space::view(current), with_unit<time>(when)); });
    return *output_;
  }

  GEX_DETAIL_COLD const state& at_an_end(const time& t) {
    if (!started) throw std::logic_error("gex: call initialize before calc_state");
    if (t != before && within_rounding(t, now)) return current;
    if (within_rounding(t, before)) return previous;
    // Odeint's iterators compare times to within an absolute epsilon.
    const real_time& when = without_unit(t);
    const real_time beyond = (std::min)(size(real_time(when - without_unit(now))),
                                        size(real_time(when - without_unit(before))));
    if (length() != 0 && beyond <= 4 * std::numeric_limits<real_time>::epsilon() &&
        8 * beyond <= (std::max)(size(length()), size(without_unit(next_dt))))
      return projected(interior_.outside(control, *this, when), when);
    throw_outside(t);
  }

  [[noreturn]] GEX_DETAIL_COLD void throw_outside(const time& t) const {
    fail_with<std::invalid_argument>(
        {"gex: t = ", t, " is outside the last step, from ", before, " to ", now});
  }

  interior_type interior_;
  scratch<state> output_;
  std::conditional_t<shifts, output_shift<control_type>, none> shift_;
  bool must_forget_ = false;
};

} // namespace gex::detail

#endif
