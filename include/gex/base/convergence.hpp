// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_BASE_CONVERGENCE_HPP
#define GEX_BASE_CONVERGENCE_HPP

#include <gex/detail/number.hpp>

#include <algorithm>
#include <cmath>

namespace gex::detail {

/// The size of one correction in an iteration.
template <class Value>
struct correction_size {
  Value absolute{0}; ///< Its largest entry.
  Value relative{0}; ///< Its largest entry, each measured against its own component.
  Value scale{0};    ///< The largest component.

  /// Takes in the entries of the correction, the state and the unknown.
  template <class C, class Y, class Z>
  void operator()(const C& correction, const Y& y, const Z& z) {
    const auto change = magnitude<Value>(correction);
    const Value size = magnitude<Value>(y) + magnitude<Value>(z) + change;
    absolute = (std::max)(absolute, change);
    scale = (std::max)(scale, size);
    if (change > relative * size) relative = change / size;
  }
};

/// Decides when an iteration has converged to rounding. A looser stop would spoil the symmetry
/// of the base, and with it the order of the extrapolation.
template <class Value>
class convergence_monitor {
public:
  enum verdict { go_on, converged, failed };

  /// `conditioning` is the factor by which rounding in the equation exceeds that of the state.
  verdict judge(const correction_size<Value>& c, const Value& conditioning) {
    using std::sqrt;
    const Value epsilon = std::numeric_limits<Value>::epsilon();
    if (c.relative <= epsilon / 4) return converged;

    // On an oscillator the corrections fall only every second time, so one stall means nothing.
    slow_ = count_ > 0 && c.absolute > previous_ / 4;
    stalls_ = count_ == 0 || c.absolute < least_absolute_ || c.relative < least_relative_
                  ? 0
                  : stalls_ + 1;
    least_absolute_ = count_ == 0 ? c.absolute : (std::min)(least_absolute_, c.absolute);
    least_relative_ = count_ == 0 ? c.relative : (std::min)(least_relative_, c.relative);
    previous_ = c.absolute;

    const Value noise =
        (std::max)(Value(epsilon / sqrt(sqrt(epsilon))), Value(epsilon * conditioning));
    const bool in_noise = c.absolute <= noise * c.scale;
    slow_ = slow_ && !in_noise;
    if (stalls_ >= 2 && in_noise) return converged;
    if (stalls_ < 10 && ++count_ < 8 * std::numeric_limits<Value>::digits) return go_on;

    // Near x = 0, a system such as 1 - exp(x) is rounded to the digits of 1, not to those of x,
    // and the iteration ends in a cycle between neighbouring values of it.
    return c.absolute <= 16 * epsilon && c.absolute <= 2 * least_absolute_ && stalls_ >= 10
               ? converged
               : failed;
  }

  /// Whether the last correction was not much smaller than the one before.
  bool is_slow() const { return slow_; }

private:
  Value previous_{0}, least_absolute_{0}, least_relative_{0};
  int count_ = 0, stalls_ = 0;
  bool slow_ = false;
};

} // namespace gex::detail

#endif
