// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_CLOCK_SLIVER_GUARD_HPP
#define GEX_CONTROL_CLOCK_SLIVER_GUARD_HPP

#include <gex/detail/number.hpp>

#include <boost/config.hpp>

// A sliver is a step far shorter than its neighbours. A base of the user's can lose its digits in
// one, as by taking the velocity from the change of position. Its error then grows as the step
// shrinks, until all compositions agree on nonsense.

namespace gex::detail {

/// The step to take where one of `h` is wanted and an end is `left` away. It leaves no sliver,
/// unless the clock `is_coarse`.
template <class Real>
BOOST_FORCEINLINE Real towards(const Real& left, const Real& h, bool is_coarse = false) {
  const auto room = magnitude<Real>(left), size = magnitude<Real>(h);
  if (BOOST_LIKELY(room - size > size / 256)) return h;
  return room <= size ? left : is_coarse ? h : Real(left / 2);
}

/// Finds such steps, and puts them right where it can. An `Error` is a `measured_error`.
template <class Real>
class sliver_guard {
public:
  /// The step that a sliver at `now` is held against, where `suggested` is zero or the next one.
  static Real usual(const Real& now, const Real& suggested) {
    return magnitude<Real>(suggested != 0 ? suggested : Real(now / ratio));
  }

  static bool is_sliver(const Real& size, const Real& usual) { return size * ratio < usual; }

  /// Whether a try has moved the state much further than the first from the same start, which was
  /// longer.
  template <class Error>
  BOOST_FORCEINLINE bool overshoots(const Error& error, bool is_first) {
    if (is_first) reach_ = error.moved + error.rough + error.estimate;
    return error.moved > 16 * reach_;
  }

  /// Whether a step of `h` with this `error` is nonsense: a part of it moves the state no less.
  /// `retake(h)` proposes a step and returns its error.
  template <class Error, class Retake>
  static bool is_nonsense(const Real& h, const Error& error, const Retake& retake) {
    if (error.is_tolerated() && error.moved <= error.tolerated) return false;
    if (2 * retake(Real(h / 16)).moved >= error.moved) return true;
    return retake(h), false;
  }

  /// Such a sliver is taken as this share of a step that is long enough.
  static Real share(const Real& size, const Real& usual) { return 4096 * size / usual; }

private:
  static constexpr int ratio = 1 << 20; // Of a usual step to the longest sliver.
  double reach_ = 0;
};

} // namespace gex::detail

#endif
