// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_BASE_CONVERGENCE_HPP
#define GEX_BASE_CONVERGENCE_HPP

#include <gex/detail/number.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace gex::detail {

/// The size of one correction in an iteration.
template <class Value>
struct correction_size {
  Value noise;        ///< The relative change below which a component has settled.
  Value absolute{0};  ///< Its largest entry.
  Value relative{0};  ///< Its largest entry, each measured against its own component.
  Value unsettled{0}; ///< Its largest entry in a component that has not settled.
  Value scale{0};     ///< The largest component.

  /// Takes in the entries of the correction, the state and the unknown.
  template <class C, class Y, class Z>
  void operator()(const C& correction, const Y& y, const Z& z) {
    if constexpr (is_dual<C>)
      detail::for_parts([this](const auto&... parts) { this->take(parts...); }, correction, y, z);
    else
      take(correction, y, z);
  }

  template <class C, class Y, class Z>
  void take(const C& correction, const Y& y, const Z& z) {
    const auto change = magnitude<Value>(correction);
    const Value size = magnitude<Value>(y) + magnitude<Value>(z) + change;
    absolute = (std::max)(absolute, change);
    scale = (std::max)(scale, size);
    if (change > noise * size) unsettled = (std::max)(unsettled, change);
    if (change > relative * size) relative = change / size;
  }
};

/// Decides when an iteration has converged to rounding. A looser stop would spoil the symmetry
/// of the base, and with it the order of the extrapolation.
template <class Value>
class convergence_monitor {
public:
  enum verdict { go_on, converged, failed };

  explicit convergence_monitor(const Value& epsilon) : epsilon_(epsilon) {
    using std::sqrt;
    noise_ = epsilon / sqrt(sqrt(epsilon));
  }

  /// How much rounding a well-conditioned system may add, relative to the state.
  const Value& noise() const { return noise_; }

  /// `conditioning` is the factor by which rounding in the equation exceeds that of the state.
  verdict judge(const correction_size<Value>& c, const Value& conditioning) {
    if (c.relative <= epsilon_ / 4) return converged;

    // On an oscillator the corrections fall only every second time, so one stall means nothing.
    slow_ = count_ > 0 && c.absolute > previous_ / 4;
    stalls_ = count_ == 0 || c.absolute < least_absolute_ || c.relative < least_relative_
                  ? 0
                  : stalls_ + 1;
    least_absolute_ = count_ == 0 ? c.absolute : (std::min)(least_absolute_, c.absolute);
    least_relative_ = count_ == 0 ? c.relative : (std::min)(least_relative_, c.relative);
    previous_ = c.absolute;

    // A small component may hold only the noise of large ones, or it may diverge.
    const bool levels = levels_off(c.unsettled);
    bounded_ = stalls_ > 0 && (bounded_ || levels);

    const bool in_noise =
        c.absolute <= (std::max)(noise_, Value(epsilon_ * conditioning)) * c.scale;
    slow_ = slow_ && !in_noise;
    if (stalls_ >= 2 && in_noise && bounded_) return converged;
    if (stalls_ < 10 && has_tries_left(++count_)) return go_on;

    // Near x = 0, a system such as 1 - exp(x) is rounded to the digits of 1, not to those of x,
    // and the iteration ends in a cycle between neighbouring values of it.
    return c.absolute <= 16 * epsilon_ && c.absolute <= 2 * least_absolute_ && stalls_ >= 10 &&
                   bounded_
               ? converged
               : failed;
  }

  /// Whether the last correction was not much smaller than the one before.
  bool is_slow() const { return slow_; }

private:
  /// The first test spares most iterations the search for a precision that is set at run time.
  static bool has_tries_left(int count) {
    return count < 64 || count < 8 * precision_bits<Value>();
  }

  /// Whether the corrections have stopped growing, or grow less and less.
  bool levels_off(const Value& size) {
    const Value growth = size - std::exchange(sizes_[count_ % 2], size);
    const Value before = std::exchange(growths_[count_ % 2], growth);
    return (count_ >= 2 && growth <= 0) || (count_ >= 4 && 100 * growth < 99 * before);
  }

  Value epsilon_, noise_;
  std::array<Value, 2> sizes_{}, growths_{}; // Of even and of odd iterations.
  Value previous_{0}, least_absolute_{0}, least_relative_{0};
  int count_ = 0, stalls_ = 0;
  bool slow_ = false, bounded_ = false;
};

} // namespace gex::detail

#endif
