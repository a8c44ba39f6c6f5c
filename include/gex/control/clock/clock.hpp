// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_CLOCK_CLOCK_HPP
#define GEX_CONTROL_CLOCK_CLOCK_HPP

#include <gex/detail/finite.hpp>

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
  using limits = std::numeric_limits<Real>;
  Real least = (limits::min)() / limits::epsilon();
  if (!(magnitude<Real>(t) > least)) return least;
  // The power of two below it. frexp would hold up a cheap step, and not all number types have one.
  double power = detail::to_double(t);
  const std::uint64_t bits = ieee_bits<double>::at(&power) & ieee_bits<double>::infinity;
  std::memcpy(&power, &bits, sizeof bits);
  if constexpr (!is_ieee<Real>) {
    const auto size = magnitude<Real>(t);
    if (power == 0 || !detail::is_finite(power)) // Beyond double's range, this is near enough.
      return (std::max)(least, Real(size * limits::epsilon()));
    if (Real(power) > size) power /= 2; // It was rounded up.
  }
  return (std::max)(least, Real(static_cast<Real>(power) * limits::epsilon()));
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

template <class T>
using floor_call = decltype(floor(std::declval<const T&>()));

template <class Real>
Real whole_part(const Real& x) {
  using std::floor;
  if constexpr (std::is_floating_point_v<Real> || has<floor_call, Real>)
    return Real(floor(x));
  else if (const Real whole(floor(detail::to_double(x))); whole > x) // The double was rounded up.
    return Real(whole - 1);
  else
    return whole;
}

/// The longest step up to `h` in which each of `divisions` equal parts is a whole number of ticks,
/// or `h` if there is none. The system then sees all times exactly. Rounded times would be noise in
/// a driving force, which the weights amplify.
template <class Real>
Real on_grid(const Real& t, const Real& h, double divisions) {
  if (divisions == 0) return h;
  const Real quantum = static_cast<Real>(divisions) *
                       tick_at((std::max)(magnitude<Real>(t), magnitude<Real>(t + h)));
  const Real whole = detail::whole_part(Real(magnitude<Real>(h) / quantum)) * quantum;
  if (!(whole > 0)) return h;
  return h < 0 ? Real(-whole) : whole;
}

} // namespace gex::detail

#endif
