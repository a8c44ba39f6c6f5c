// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_CLOCK_WITHIN_TICKS_HPP
#define GEX_CONTROL_CLOCK_WITHIN_TICKS_HPP

#include <gex/algebra/state_space.hpp>
#include <gex/control/clock/underflow_guard.hpp>
#include <gex/detail/off_stack.hpp>

#include <optional>

namespace gex::detail {

/// A state can race to a threshold faster than the clock resolves, as a neuron's does at a spike.
/// Where the steps have underflowed, this goes on in steps that need not move the clock.
///
/// It advances `x` from `now` to just past the point where `has_arrived(x, t)`, and returns that
/// time, if it is only some ticks away. `step(x, t, h)` returns the next state, or null.
template <class Space, class Real, class Step, class Arrived>
std::optional<Real> advance_within_ticks(typename Space::state_type& x, const Real& now,
                                         const Real& direction, const Step& step,
                                         const Arrived& has_arrived) {
  constexpr int most_tries = 4000; // Enough for a state to double until it overflows.
  const Real limit = underflow_guard<Real>::safe_step(now);
  off_stack<typename Space::state_type> before(std::in_place, x);
  std::optional<Real> arrival;
  Real elapsed(0), h = direction * tick_at(now);
  // Once a step has arrived, this is a bisection.
  for (int tries = 0, bits = 0; tries < most_tries && bits < precision_bits<Real>(); ++tries) {
    const auto* const next = step(*before, Real(now + elapsed), h);
    if (next == nullptr) {
      h /= 4;
      continue;
    }
    if (const Real t = now + (elapsed + h); has_arrived(*next, t)) {
      vector_ops<Space>::copy(x, *next);
      arrival = t;
    } else {
      vector_ops<Space>::copy(*before, *next);
      if (magnitude<Real>(elapsed += h) > limit) break;
    }
    h = arrival ? Real(h / 2) : Real(2 * h);
    bits += arrival ? 1 : 0;
  }
  return arrival;
}

} // namespace gex::detail

#endif
