// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_DENSE_OUTPUT_SHIFT_HPP
#define GEX_CONTROL_DENSE_OUTPUT_SHIFT_HPP

#include <gex/algebra/state_algebra.hpp>
#include <gex/control/dense/kept_system.hpp>
#include <gex/detail/dual_time.hpp>

namespace gex::detail {

/// Gives the states of a run under a `dual_time_control` the offsets of their times.
template <class Control>
class output_shift {
  using state = typename Control::space::state_type;
  using time = typename Control::time;
  using side_type = typename Control::side_type;

public:
  template <class System>
  void keep([[maybe_unused]] const System& system) {
    if constexpr (std::is_copy_constructible_v<System>) system_.keep(system);
  }

  /// Takes `x` from one offset to that of `t`.
  void operator()(Control& control, state& x, const time& from, const time& t,
                  const side_type& side) {
    system_.run({control, x, side, from, detail::offset_of(t)});
    control.project(x, t);
  }

  /// Scratch with a copy of `x`.
  state& state_like(const state& x) {
    detail::copy_state(copy_.get_or_emplace(), x);
    return *copy_;
  }

  time offset = zero_time<time>(); ///< Of the current state.

private:
  struct task {
    template <class System>
    bool operator()(System& system) const {
      return control.shift(system, x, x, side, from, to), true;
    }

    Control& control;
    state& x;
    side_type side;
    time from, to;
  };

  kept_system<task> system_;
  scratch<state> copy_;
};

} // namespace gex::detail

#endif
