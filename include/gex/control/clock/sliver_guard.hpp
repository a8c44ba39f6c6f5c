// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_CLOCK_SLIVER_GUARD_HPP
#define GEX_CONTROL_CLOCK_SLIVER_GUARD_HPP

#include <gex/detail/number.hpp>

#include <boost/config.hpp>

#include <algorithm>
#include <cmath>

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

/// Finds steps that have lost their digits, and puts them right where it can. An `Error` is a
/// `measured_error`.
template <class Real>
class sliver_guard {
public:
  /// The step that a sliver at `now` is held against, where `suggested` is zero or the next one.
  static Real usual(const Real& now, const Real& suggested) {
    return magnitude<Real>(suggested != 0 ? suggested : Real(now / ratio));
  }

  static bool is_sliver(const Real& size, const Real& usual) { return size * ratio < usual; }

  /// Whether the steps have become far shorter since it last said so.
  BOOST_FORCEINLINE bool has_fallen(const Real& size) {
    const bool is_far = 256 * size < longest_;
    if (is_far || size > longest_) longest_ = size;
    return is_far;
  }

  /// Looks into a step of `h` with this `error`. `retake(h)` proposes a step of any size that ends
  /// at the same time. If a small part of the step moves the state hardly less, the step is
  /// nonsense. A sliver is then a share of a longer step, which is left proposed. Returns that
  /// share, which is 1 if the step is sound, and 0 if there is no help.
  template <class Error, class Retake>
  static Real mend(const Real& h, const Real& usual, const Error& error, const Retake& retake) {
    const double moved = error.moved, part = retake(Real(h / 1024)).moved;
    if (!is_sliver(magnitude<Real>(h), usual)) {
      // The step's own noise is about a thousandth of the part's, and must matter.
      const double least = (std::max)(4 * moved, 1024 * Error::tolerated);
      return Real(part > least && retake(Real(h / ratio)).moved > least ? 0 : 1);
    }
    if (64 * part < moved) return Real(1);
    const Real share = 4096 * magnitude<Real>(h) / usual;
    const Error longer = retake(Real(h / share));
    // If all three move the state alike, the base has a time scale far shorter than the sliver.
    if (longer.has_failed() ||
        std::abs(part - moved) + std::abs(longer.moved - moved) < moved / 256)
      return Real(1);
    if (longer.largest() * detail::to_double(share) <= Error::tolerated) return share;
    return Real(2 * part < moved ? 1 : 0);
  }

private:
  static constexpr int ratio = 1 << 20; // Of a usual step to the longest sliver.
  Real longest_{0};
};

} // namespace gex::detail

#endif
