// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_SIZE_DUAL_TIME_CONTROL_HPP
#define GEX_CONTROL_SIZE_DUAL_TIME_CONTROL_HPP

#include <gex/control/size/step_control.hpp>
#include <gex/detail/dual_time.hpp>

namespace gex::detail {

/// Step control for a time with derivatives.
///
/// The steps run between constant times. A *shift* takes a state from one offset of a time to
/// another: it is a step whose length has the value zero, and so it is exact. A switch is crossed
/// by a shift to its offset with the system before it, and a shift back with the system after it.
/// So the derivatives of a switch never get into t, where a driver would drop them.
template <class Stepper, bool Sampled>
class dual_time_control : public step_control<Stepper, Sampled> {
  using base = step_control<Stepper, Sampled>;
  using state = typename Stepper::state_type;

public:
  using base::base;
  using typename base::plan_type;
  using typename base::real_time;
  using typename base::space;
  using typename base::time;
  static constexpr bool shifts = true;

  /// As in `step_control`. The step ends with the offset of `t + dt`, and the next is aimed at
  /// none.
  template <class System, class In, class Deriv, class Out, class Interior>
  bool attempt(System& system, const In& in, const Deriv& /*dxdt*/, time& t, Out& out, time& dt,
               Interior& interior) {
    detail::require_finite_time(t, dt);
    detail::require_same_front<space>(detail::unwrap(in), detail::unwrap(out));
    const time offset = detail::offset_of(time(t + dt));
    time now = detail::constant_of(t), step = detail::constant_of(dt);
    const real_time h = this->limits().limited(without_unit(step));
    if (!work_) work_.emplace();
    state &start = work_->start, &end = work_->end, &moved = work_->moved;
    detail::assign<space>(start, in);
    leave(system, start, without_unit(now), h, detail::offset_of(t));
    if (!base::attempt(system, start, none(), now, end, step, interior))
      return dt = step - detail::offset_of(t), false;

    clearance_ = 0;
    detail::copy_state(moved, end);
    shift(system, moved, end, side_before(without_unit(now), h), zero_time<time>(), offset);
    project(moved, now + offset);
    detail::assign<space>(out, moved);
    t = now + offset, dt = step - offset;
    return true;
  }

  /// A driver aims a step at its end only if it would pass it. One that gets there by itself would
  /// have the wrong offset. So a step that is not known to be aimed is made a little shorter.
  void avoid_tie(const time& t, time& dt) const {
    constexpr double share = 0.992687;
    const real_time h = this->limits().limited(without_unit(detail::constant_of(dt))),
                    now = without_unit(detail::constant_of(t));
    if (base::size(h) < base::size(this->next_) &&
        base::size(real_time(now - this->last_time_)) <= least_step(now))
      return;
    if (base::size(h) > underflow_guard<real_time>::safe_step(now))
      dt = detail::offset_of(dt) + with_unit<time>(real_time(h * static_cast<real_time>(share)));
  }

  /// Adds to `x` what `probe` gains at the time `when`, from one offset to another.
  template <class System>
  void shift(System& system, state& x, const state& probe, const real_time& when, const time& from,
             const time& to) try {
    const time h = to - from, square = h * h;
    if (!detail::has_derivatives(h)) return;
    // Where it cannot matter, the system is not shown the offset, and may take a plain time.
    const bool is_linear =
        !detail::has_derivatives(square) && !detail::has_derivatives(time(from * h));
    const plan_type& used =
        detail::has_derivatives(time(square * h)) ? stepper_access::plan(this->stepper) : alone();
    const auto counted = this->tally();
    const time t = with_unit<time>(when) + from;
    auto& core = this->core();
    const auto& y = core.template open<System>(used, probe, t, h, [](const auto&) {});
    if (!core.propose(used, system, y, none(), t, h,
                      is_linear ? time_window<time>::between(when, when)
                                : time_window<time>::unbounded()))
      fail_with<non_finite_result>({"gex: the derivatives by the time t = ", t, " are non-finite"});
    state& gain = core.spare(of_estimate);
    vector_ops<space>::difference(gain, core.proposal(), probe);
    vector_ops<space>::add(x, gain);
  } catch (...) {
    this->core().spoil();
    throw;
  }

  /// After a shift from a constant time to `t`.
  void project(state& x, const time& t) {
    if (!this->projection() || !detail::has_derivatives(t)) return;
    const auto& like = space::view(this->core().proposal());
    this->core().guarded([&] { this->projection()(x, like, t); });
  }

  /// When to call the system for a shift at `now`, which a step of about `h` has reached.
  real_time side_before(const real_time& now, const real_time& h) const {
    const time* const at = this->limits().dual_switches.at(now);
    return beside(at != nullptr ? without_unit(detail::constant_of(*at)) : now, real_time(-h));
  }

  /// Clear of `t` and of the switches that count as one with it, in the direction of `h`.
  static real_time beside(const real_time& t, const real_time& h) {
    const real_time margin =
        64 * std::numeric_limits<real_time>::epsilon() * (base::size(t) + base::size(h));
    return h < 0 ? real_time(t - margin) : real_time(t + margin);
  }

  /// The run starts at a zero of an event, where the system may jump. So much later it has.
  void start_at_zero(const real_time& clearance) { clearance_ = clearance; }

  template <class Range>
  void set_switches(const Range& times) {
    this->limits().template set_switches<true>(times);
  }

  void reset() { base::reset(), clearance_ = 0; }
  void restart() { base::restart(), clearance_ = 0; }

  /// Of the last try, at constant times.
  state& start() { return work_->start; }
  state& end() { return work_->end; }

private:
  struct workspace {
    state start{}, end{}, moved{};
  };

  /// Shifts `x` to no offset, for a step of `h`. That may cross a switch.
  template <class System>
  void leave(System& system, state& x, const real_time& now, const real_time& h, time offset) {
    const time none_left = zero_time<time>();
    const time* const at = this->limits().dual_switches.at(now);
    real_time when = beside(now, h);
    if (at != nullptr) {
      if (this->limits().dual_switches.at(this->limits().landing(now, real_time(now + h))) == at)
        return shift(system, x, x, side_before(now, h), offset, none_left);
      shift(system, x, x, side_before(now, h), offset, detail::offset_of(*at));
      offset = detail::offset_of(*at);
      when = beside(without_unit(detail::constant_of(*at)), h);
    }
    if (clearance_ == 0 || !detail::has_derivatives(offset))
      return shift(system, x, x, when, offset, none_left);
    const real_time lead = h < 0 ? real_time(-clearance_) : clearance_;
    if (!this->propose_aside(alone(), system, x, when, lead)) detail::throw_non_finite(when, lead);
    detail::copy_state(work_->moved, this->core().proposal());
    shift(system, x, work_->moved, real_time(when + lead), offset, none_left);
  }

  const plan_type& alone() {
    return alone_ ? *alone_
                  : alone_.emplace(detail::rounded<typename base::value>(expansion{{1}}), 1);
  }

  scratch<workspace> work_;
  scratch<plan_type> alone_; // The base as a method.
  real_time clearance_{0};
};

template <class Stepper>
constexpr bool needs_shifts() {
  if constexpr (has_offset<typename Stepper::time_type>)
    return !estimator_for<core_of<Stepper>>::type::prepares;
  else
    return false;
}

/// The control that suits the stepper's time. Stiff steps have no shifts.
template <class Stepper, bool Sampled = false>
using timed_control =
    std::conditional_t<needs_shifts<Stepper>(), dual_time_control<Stepper, Sampled>,
                       step_control<Stepper, Sampled>>;

/// `automatic_extrapolation` has a layer of its own.
template <class Stepper>
struct control_for {
  using type = timed_control<Stepper>;
};

} // namespace gex::detail

#endif
