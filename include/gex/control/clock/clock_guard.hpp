// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_CLOCK_CLOCK_GUARD_HPP
#define GEX_CONTROL_CLOCK_CLOCK_GUARD_HPP

#include <gex/control/clock/exact_times.hpp>
#include <gex/control/clock/sliver_guard.hpp>
#include <gex/control/clock/underflow_guard.hpp>

#include <algorithm>

// What step control needs where steps are only a few ticks of the clock long.

namespace gex::detail {

template <class Real>
struct clock_guard {
  /// The one test that an ordinary step makes: whether it is to be shown to `after_step`.
  template <class Plan>
  BOOST_FORCEINLINE bool concerns(const Plan& plan, const Real& now, const Real& size) const {
    return underflow.concerns(now, size) || times.concern(plan, now, size);
  }

  /// Notes an accepted step that moved the state by `distance` tolerances. Returns the next step,
  /// or zero to leave that to the errors.
  template <class Plan>
  Real after_step(const Plan& plan, const Real& now, const Real& h, const Real& distance) {
    underflow.after_step(now, magnitude<Real>(h), distance);
    const Real longer = times.after_step(plan, now, h);
    return underflow.speeds_up() ? Real(0) : longer;
  }

  exact_times<Real> times;
  underflow_guard<Real> underflow;
  sliver_guard<Real> slivers;
  bool is_shrinking = false; ///< Whether the errors have called for a shorter step than the last.
};

/// The system jumps within the tick from `now` to `end`, and the clock allows no shorter step. So
/// the tick is crossed in parts, during each of which the system's time stands still.
/// `take_part(t, h)` returns whether that part stands. Returns false if they do not get across.
template <class Real, class TakePart>
bool cross_in_parts(const Real& now, const Real& end, const TakePart& take_part) {
  constexpr unsigned most_tries = 500; // Enough to halve a part to the last digit and back.
  double done = 0, part = 0.5;
  for (unsigned tries = 0; done < 1; ++tries) {
    if (tries == most_tries || done + part == done) return false;
    part = (std::min)(part, 1 - done);
    if (take_part(done < 0.5 ? now : end, Real(static_cast<Real>(part) * (end - now)))) {
      done += part;
      part *= 2;
    } else {
      part /= 4;
    }
  }
  return true;
}

} // namespace gex::detail

#endif
