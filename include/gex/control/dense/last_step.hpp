// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_DENSE_LAST_STEP_HPP
#define GEX_CONTROL_DENSE_LAST_STEP_HPP

#include <gex/algebra/state_algebra.hpp>
#include <gex/detail/number.hpp>
#include <gex/detail/scratch.hpp>

namespace gex::detail {

/// The ends of the last step. Plain assignment does not resize every kind of state.
template <class State, class Time>
struct last_step {
  last_step() = default;
  last_step(const last_step& other)
      : previous(other.previous), current(other.current), before(other.before), now(other.now) {
    copy_end(other);
  }
  last_step& operator=(const last_step& other) {
    if (this == &other) return *this;
    detail::copy_state(previous, other.previous);
    detail::copy_state(current, other.current);
    before = other.before;
    now = other.now;
    copy_end(other);
    return *this;
  }
  ~last_step() = default;

  unitless<Time> length() const { return without_unit(now) - without_unit(before); }

  /// 0 at the start and 1 at the end.
  unitless<Time> fraction(const unitless<Time>& t) const {
    return (t - without_unit(before)) / length();
  }

  /// The end as the step gave it, which the states inside lead up to.
  const State& reached() const { return is_adjusted ? *unadjusted : current; }

  State previous{}, current{};
  Time before = zero_time<Time>(), now = before;
  scratch<State> unadjusted;
  bool is_adjusted = false; ///< Whether `current` has since been moved, as by a projection.

private:
  void copy_end(const last_step& other) {
    is_adjusted = false;
    if (other.is_adjusted) unadjusted.emplace(*other.unadjusted);
    is_adjusted = other.is_adjusted;
  }
};

} // namespace gex::detail

#endif
