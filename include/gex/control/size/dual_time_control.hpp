// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_SIZE_DUAL_TIME_CONTROL_HPP
#define GEX_CONTROL_SIZE_DUAL_TIME_CONTROL_HPP

#include <gex/control/size/step_control.hpp>
#include <gex/control/size/time_shifter.hpp>
#include <gex/detail/dual_time.hpp>

#include <optional>

namespace gex::detail {

/// Step control for a time with derivatives.
///
/// The steps run between constant times, with a `time_shifter` before and after. A switch is
/// crossed by a shift to its offset with the system before it, and a shift back with the system
/// after it. So the derivatives of a switch never get into t, where a driver would drop them.
template <class Stepper, bool Sampled>
class dual_time_control : public step_control<Stepper, Sampled> {
  using base = step_control<Stepper, Sampled>;
  using state = typename Stepper::state_type;

public:
  using base::base;
  using typename base::real_time;
  using typename base::space;
  using typename base::time;
  using side_type = time_side<real_time>;
  static constexpr bool shifts = true;

  /// As in `step_control`. The step ends with the offset of `t + dt`, and the next is aimed at
  /// none.
  template <class System, class In, class Deriv, class Out, class Interior>
  bool attempt(System& system, const In& in, const Deriv& /*dxdt*/, time& t, Out& out, time& dt,
               Interior& interior) {
    detail::require_finite_time(t, dt);
    detail::require_same_front<space>(detail::unwrap(in), detail::unwrap(out));
    const time offset = detail::offset_of(time(t + dt)), no_offset = zero_time<time>();
    time now = detail::constant_of(t), step = detail::constant_of(dt);
    const real_time from = detail::time_value(t),
                    h = this->limits().limited(detail::time_value(dt));
    // A step of no length is one shift.
    const time inside = from + h == from ? offset : no_offset;
    if (!work_) work_.emplace();
    state &start = work_->start, &end = work_->end, &moved = work_->moved;
    detail::assign<space>(start, in);
    follow_run(from, h);
    const time* const crossed = leave(system, start, from, h, detail::offset_of(t), inside);
    if (!base::attempt(system, start, none(), now, end, step, interior))
      return dt = step - detail::offset_of(t), false;

    const run_state after{detail::time_value(now), crossed != nullptr
                                                       ? std::optional(detail::time_value(*crossed))
                                                       : run_->crossed};
    detail::copy_state(moved, end);
    shift(system, moved, end, side_within(after, from, after.reached), inside, offset);
    project(moved, now + offset);
    detail::assign<space>(out, moved);
    t = now + offset, dt = step - offset;
    run_ = after, clearance_ = 0;
    return true;
  }

  /// A driver aims a step at its end only if it would pass it. One that gets there by itself would
  /// have the wrong offset. So a step that is not known to be aimed is made a little shorter.
  void avoid_tie(const time& t, time& dt) const {
    constexpr double share = 0.992687;
    const real_time h = this->limits().limited(detail::time_value(dt)), now = detail::time_value(t);
    if (size(h) < size(this->next_) && goes_on(now, h)) return;
    if (size(h) > underflow_guard<real_time>::safe_step(now))
      dt = detail::offset_of(dt) + with_unit<time>(real_time(h * static_cast<real_time>(share)));
  }

  template <class System>
  void shift(System& system, state& x, const state& probe, const side_type& side, const time& from,
             const time& to) {
    shifter_(*this, system, x, probe, side, from, to);
  }

  /// After a shift from a constant time to `t`.
  void project(state& x, const time& t) {
    if (!this->projection() || !detail::has_derivatives(t)) return;
    const auto& like = space::view(this->core().proposal());
    this->core().guarded([&] { this->projection()(x, like, t); });
  }

  /// For a shift at `when`, in the last step, which began at `first`.
  side_type side_within(const real_time& first, const real_time& when) const {
    return run_ ? side_within(*run_, first, when) : beside(when, true);
  }

  /// The run starts at a zero of an event, where the system may jump. So much later it has.
  void start_at_zero(const real_time& clearance) { clearance_ = clearance; }

  template <class Range>
  void set_switches(const Range& times) {
    this->limits().template set_switches<true>(times);
  }

  void reset() {
    base::reset();
    run_.reset(), clearance_ = scale_ = 0;
  }

  void restart() {
    base::restart();
    if (run_) run_->is_restarted = true;
    clearance_ = 0;
  }

  /// Of the last try, at constant times.
  state& start() { return work_->start; }
  state& end() { return work_->end; }

private:
  using base::size;

  struct workspace {
    state start{}, end{}, moved{};
  };

  struct run_state {
    real_time reached;
    std::optional<real_time> crossed; // The last switch.
    bool is_new = false, is_restarted = false;
  };

  static real_time epsilon() { return std::numeric_limits<real_time>::epsilon(); }

  /// Odeint's drivers go on from a time that differs in the last digits, and may then have passed a
  /// switch or have gone back before it.
  bool goes_on(const real_time& now, const real_time& h) const {
    if (!run_ || h * scale_ < 0) return false;
    const real_time gap = size(real_time(now - run_->reached)),
                    usual = (std::max)(size(h), size(this->next_));
    return gap <= least_step(now) || gap * gap <= epsilon() * usual * usual;
  }

  void follow_run(const real_time& now, const real_time& h) {
    if (run_ && run_->is_restarted)
      run_ = run_state{now, run_->crossed, true};
    else if (!goes_on(now, h))
      run_ = run_state{now, std::nullopt, true};
    if (h != 0) scale_ = h;
  }

  /// The switch between two times that the run has yet to cross, or null.
  const time* pending(const run_state& run, const real_time& a, const real_time& b) const {
    const time* const found = this->limits().dual_switches.between(a, b);
    return found != nullptr && run.crossed != detail::time_value(*found) ? found : nullptr;
  }

  /// Clear of `t` and of the switches that count as one with it.
  side_type beside(const real_time& t, bool is_after) const {
    const real_time margin = 16 * epsilon() * (size(t) + size(scale_));
    return {t, is_after == (scale_ < 0) ? real_time(-margin) : margin,
            size(t) > 1024 * size(scale_)};
  }

  side_type side_within(const run_state& run, const real_time& first, const real_time& when) const {
    if (const time* const at = pending(run, when, when))
      return beside(detail::time_value(*at), false);
    const side_type side = beside(when, false);
    return (when + 2 * side.lead - first) * scale_ < 0 ? beside(when, true) : side;
  }

  /// Shifts `x` for a step of `h`. Returns the switch that this has crossed, or null.
  template <class System>
  const time* leave(System& system, state& x, const real_time& now, const real_time& h, time from,
                    const time& to) {
    const real_time end = this->limits().landing(now, real_time(now + h));
    const time* const at = pending(*run_, run_->reached, now);
    side_type side = beside(now, true);
    if (at != nullptr) {
      const real_time when = detail::time_value(*at);
      if (end == now || pending(*run_, end, end) == at)
        return shift(system, x, x, beside(when, false), from, to), nullptr;
      shift(system, x, x, beside(when, false), from, detail::offset_of(*at));
      from = detail::offset_of(*at), side = beside(when, true);
    }
    if (run_->is_new) { // The last run may have stopped right on a threshold.
      const real_time room = end != now ? size(real_time(end - now)) : size(scale_);
      const auto share = static_cast<real_time>(std::pow(detail::to_double(epsilon()), 0.45));
      const real_time lead = (std::max)({size(side.lead), clearance_, real_time(share * room)});
      side = {side.time, side.lead < 0 ? real_time(-lead) : lead, true, true};
    }
    shift(system, x, x, side, from, to);
    return at;
  }

  time_shifter<base> shifter_;
  scratch<workspace> work_;
  std::optional<run_state> run_;
  real_time scale_{0}; // The last step that was tried. Its sign is the direction.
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
