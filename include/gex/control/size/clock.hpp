// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_SIZE_CLOCK_HPP
#define GEX_CONTROL_SIZE_CLOCK_HPP

#include <gex/detail/number.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>

// The clock is a floating-point number: it moves in ticks that grow with |t|.

namespace gex::detail {

/// The distance between neighbouring times near `t`, and at least one that is safe to divide by.
template <class Real>
Real tick_at(const Real& t) {
  using std::frexp, std::ldexp;
  using limits = std::numeric_limits<Real>;
  Real least = (limits::min)() / limits::epsilon();
  if (!(magnitude<Real>(t) > least)) return least;
  if constexpr (std::is_same_v<Real, double>) { // The library calls would hold up a cheap step.
    std::uint64_t bits = 0;
    std::memcpy(&bits, &t, sizeof bits);
    bits &= 0x7FF0000000000000U;
    double power = 0;
    std::memcpy(&power, &bits, sizeof bits);
    return (std::max)(least, power * limits::epsilon());
  } else {
    int exponent = 0;
    [[maybe_unused]] const Real fraction = frexp(t, &exponent);
    return (std::max)(least, Real(ldexp(Real(limits::epsilon()), exponent - 1)));
  }
}

/// The shortest step that the clock resolves well at `t`: a few ticks.
template <class Real>
Real least_step(const Real& t) {
  using limits = std::numeric_limits<Real>;
  return (std::max)(Real(4 * limits::epsilon() * magnitude<Real>(t)),
                    Real((limits::min)() / limits::epsilon()));
}

template <class Real>
Real at_least_a_tick(const Real& t, const Real& h) {
  const Real tick = tick_at(t);
  return magnitude<Real>(h) > tick ? h : h < 0 ? Real(-tick) : tick;
}

/// The longest step up to `h` in which each of `divisions` equal parts is a whole number of ticks,
/// or `h` if there is none. The system then sees all times exactly. Rounded times would be noise in
/// a driving force, which the weights amplify.
template <class Real>
Real on_grid(const Real& t, const Real& h, double divisions) {
  using std::floor;
  if (divisions == 0) return h;
  const Real quantum = static_cast<Real>(divisions) *
                       tick_at((std::max)(magnitude<Real>(t), magnitude<Real>(t + h)));
  const Real whole = floor(magnitude<Real>(h) / quantum) * quantum;
  if (!(whole > 0)) return h;
  return h < 0 ? Real(-whole) : whole;
}

} // namespace gex::detail

#endif
