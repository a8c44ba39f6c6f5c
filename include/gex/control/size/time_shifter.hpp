// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_SIZE_TIME_SHIFTER_HPP
#define GEX_CONTROL_SIZE_TIME_SHIFTER_HPP

#include <gex/detail/dual_time.hpp>
#include <gex/detail/scratch.hpp>
#include <gex/generalized_extrapolation.hpp>

namespace gex::detail {

/// The side of a time on which to call a system that may jump there.
template <class Real>
struct time_side {
  Real time, lead;      ///< The system is called `lead` away from `time`.
  bool is_far = false;  ///< If so it is also called twice as far away, to extrapolate back.
  bool follows = false; ///< Whether the state goes along, to get clear of a threshold too.
};

/// A *shift* takes a state from one offset of a time to another. It is a step whose length has the
/// value zero, and so it is exact.
template <class Control>
class time_shifter {
  using space = typename Control::space;
  using state = typename space::state_type;
  using value = typename space::value_type;
  using time = typename Control::time;
  using real = typename Control::real_time;
  using ops = vector_ops<space>;

public:
  /// Adds to `x` what `probe` gains in the shift.
  template <class System>
  void operator()(Control& control, System& system, state& x, const state& probe,
                  const time_side<real>& side, const time& from, const time& to) try {
    if (!detail::has_derivatives(time(to - from))) return;
    if (!work_) work_.emplace();
    const auto counted = control.tally();
    const real first = side.time + side.lead, second = first + side.lead;
    find_gain(control, system, probe, side, first, from, to, work_->gain);
    if (side.is_far && second != first) {
      find_gain(control, system, probe, side, second, from, to, work_->other);
      ops::add_scaled(work_->other, value(-1), work_->gain);
      ops::add_scaled(work_->gain, static_cast<value>((side.time - first) / (second - first)),
                      work_->other);
    }
    ops::add(x, work_->gain);
  } catch (...) {
    control.core().spoil();
    throw;
  }

private:
  struct workspace {
    // The base as a method. Its shifts are exact up to second derivatives.
    typename Control::plan_type alone{detail::rounded<value>(expansion{{1}}), 1};
    state gain{}, other{};
  };

  template <class System>
  void find_gain(Control& control, System& system, const state& probe, const time_side<real>& side,
                 const real& when, const time& from, const time& to, state& gain) {
    const time h = to - from, square = h * h;
    const auto step = [&](const auto& plan, const time& t, const time& dt, bool is_frozen) {
      auto& core = control.core();
      const auto& y = core.template open<System>(plan, gain, t, dt, [](const auto&) {});
      if (!core.propose(plan, system, y, none(), t, dt,
                        is_frozen ? time_window<time>::between(when, when)
                                  : time_window<time>::unbounded()))
        fail_with<non_finite_result>(
            {"gex: the derivatives with respect to the time t = ", t, " are non-finite"});
      return &core.proposal();
    };
    detail::copy_state(gain, probe);
    const time t = with_unit<time>(when);
    if (side.follows)
      ops::copy(gain, *step(work_->alone, t, with_unit<time>(real(when - side.time)), true));
    const auto& plan = detail::has_derivatives(time(square * h))
                           ? stepper_access::plan(control.stepper)
                           : work_->alone;
    // For first derivatives the system need not see the offset, and may take a plain time.
    const bool is_linear =
        !detail::has_derivatives(square) && !detail::has_derivatives(time(from * h));
    const state& shifted = *step(plan, t + from, h, is_linear);
    space::sweep(
        {}, [](auto op, auto& e, const auto& y) { op.subtract(e, y, e); }, gain, shifted);
  }

  scratch<workspace> work_;
};

} // namespace gex::detail

#endif
