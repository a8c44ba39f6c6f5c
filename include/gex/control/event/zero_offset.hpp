// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_EVENT_ZERO_OFFSET_HPP
#define GEX_CONTROL_EVENT_ZERO_OFFSET_HPP

#include <gex/control/event/event_functions.hpp>
#include <gex/detail/dual_time.hpp>
#include <gex/detail/off_stack.hpp>

namespace gex::detail {

/// Finds the derivatives of the time of a zero: the offset at which the function has none. The
/// system may jump at the zero, so it is asked at a probe just before that.
template <class Stepper>
class zero_offset {
  using functions = event_functions<Stepper>;
  using state = typename functions::state;
  using time = typename functions::time;
  using real = typename functions::real;

public:
  /// For a zero in the last step.
  zero_offset(dense_run<Stepper>& run, functions& events, const typename functions::zero& z)
      : run_(run), events_(events), index_(z.index), distance_(events.resolution()) {
    const real first = without_unit(run.before);
    for (;; distance_ *= 8) {
      time_ = z.time - sign_of(run.length()) * distance_;
      if (!precedes(first, time_, run.length())) time_ = first;
      if (time_ == first || z.side() * events.value(index_, time_) < 0) break;
    }
    detail::copy_state(*probe_, events.state_at(time_));
    side_ = run.control.side_within(first, time_);
    const time* const at = run.control.limits().dual_switches.between(time_, z.time);
    if (at != nullptr && events.jumps(index_, time_, z.time)) switch_ = at;
  }

  /// For one that `x` has passed, within the tick at `t`.
  zero_offset(dense_run<Stepper>& run, functions& events, std::size_t index, const state& x,
              const real& t)
      : run_(run), events_(events), index_(index), distance_(0), time_(t), side_{t, real(0)},
        probe_(std::in_place, x) {}

  /// By the chord method. With the exact slope, which a first shift shows, each round gains an
  /// order.
  template <class System>
  time find(System& system) {
    constexpr int most_rounds = 16;
    if (switch_ != nullptr) return detail::offset_of(*switch_);
    time offset = zero_time<time>(), rest = residual(system, offset);
    if (!detail::has_derivatives(rest)) return offset;
    const bool is_exact = detail::is_readable(rest);
    const time trial = is_exact ? time(rest / leading(rest, rest)) : rest;
    const real slope = is_exact ? leading(trial, time(residual(system, trial) - rest)) : secant();
    if (slope == 0 || !detail::is_finite(slope))
      fail_with<non_finite_result>(
          {"gex: the time of event ", index_, " at t = ", time_, " has no finite derivatives"});
    time power = trial;
    for (int round = 1;; ++round, power = power * trial) {
      offset = offset - rest / slope;
      if (round == most_rounds || !detail::has_derivatives(power)) return offset;
      rest = residual(system, offset);
    }
  }

  /// Takes the state at the zero to that offset.
  template <class System>
  void shift(System& system, state& x, const time& offset) {
    run_.control.shift(system, x, *probe_, side_, zero_time<time>(), offset);
    run_.control.project(x, with_unit<time>(time_) + offset);
  }

  /// About how long after the zero the system has surely jumped.
  real clearance() const { return 4 * distance_; }

private:
  template <class System>
  time residual(System& system, const time& offset) {
    detail::copy_state(*moved_, *probe_);
    shift(system, *moved_, offset);
    return detail::offset_of(events_.dual_g(index_, *moved_, with_unit<time>(time_) + offset));
  }

  real secant() {
    const real now = without_unit(run_.now), reach = run_.length() / 1024;
    const bool is_ahead = !precedes(without_unit(run_.before), real(time_ - reach), reach);
    const real from = precedes(time_, now, reach) ? time_ : now,
               to = is_ahead ? from + reach : from - reach;
    return (events_.value(index_, to) - events_.value(index_, from)) / (to - from);
  }

  /// The part of `other` in the first place where `offset` has one.
  static real leading(const time& offset, const time& other) {
    std::optional<real> found;
    detail::for_offset_parts(
        [&](const auto& e, const auto& f) {
          if (!found && e != 0) found = static_cast<real>(f);
        },
        offset, other);
    return found.value_or(real(0));
  }

  dense_run<Stepper>& run_;
  functions& events_;
  std::size_t index_;
  real distance_, time_{0};
  time_side<real> side_{};
  const time* switch_ = nullptr; // At which the function jumps through zero.
  off_stack<state> probe_, moved_;
};

} // namespace gex::detail

#endif
