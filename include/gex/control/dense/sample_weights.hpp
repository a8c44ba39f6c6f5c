// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_DENSE_SAMPLE_WEIGHTS_HPP
#define GEX_CONTROL_DENSE_SAMPLE_WEIGHTS_HPP

#include <gex/detail/config.hpp>
#include <gex/detail/number.hpp>
#include <gex/detail/stock.hpp>

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdlib>
#include <type_traits>
#include <vector>

// Dense output from a step's own evaluations, after E. Hairer and A. Ostermann, Numer. Math. 58
// (1990), 419-439. With 1, 3, 5, ... stages, central differences at the middle of the step expand
// in h^2 in every composition. Each derivative is extrapolated over the compositions that have it.
//
// The step is u in [-1, 1]. Composition j has m = 2j + 1 stages, and samples f(p) of the slope at
// u = p / m. They enter only in pairs, for q up to j:
//
//   S(q) = f(p) + f(-p) with p = 2q, or 2q + 1 if the part has only odd samples
//   D(q) = f(p) - f(-p) with p = 2q + 1, or 2q + 2 if it has only even ones, and then q < j
//
// Derivative 2r of the slope takes the S(q) with q <= r, and derivative 2r + 1 the D(q).

namespace gex::detail {

/// The p at which a part of the state has samples.
enum class sampling { all, odd, even };

constexpr int place_of_sum(sampling where, std::size_t q) {
  return 2 * static_cast<int>(q) + (where == sampling::odd ? 1 : 0);
}
constexpr int place_of_difference(sampling where, std::size_t q) {
  return 2 * static_cast<int>(q) + (where == sampling::even ? 2 : 1);
}

/// For k compositions, the Taylor coefficients in u of a step of h = 2, as sums over the pairs.
template <class Value>
struct sample_weights {
  GEX_DETAIL_COLD sample_weights(std::size_t k, sampling where) : compositions(k) {
    const bool has_slopes = where != sampling::even;
    list.reserve(first_of(k));
    for (std::size_t j = 0; j < k; ++j) add_composition(j, where);

    const int degree = 2 * static_cast<int>(k) - (has_slopes ? 2 : 1);
    for (std::size_t i = 0; i < 2; ++i) {
      const int flatness = has_slopes ? 4 : 2;
      const double power = degree - static_cast<int>(i), sum = power + flatness;
      reach[i] = static_cast<Value>(std::pow(power / sum, power / 2) *
                                    std::pow(flatness / sum, flatness / 2));
    }
    amplification *= detail::to_double(reach[0]);
  }

  /// The Taylor coefficients that the samples give, beyond the value at the middle.
  std::size_t derivatives(sampling where) const {
    return 2 * compositions - (where == sampling::even ? 1 : 2);
  }

  /// The weight of sample p of composition j in the coefficient `order` + 1.
  Value in_derivative(sampling where, std::size_t j, int p, std::size_t order) const {
    const std::size_t r = order / 2, is_difference = order % 2;
    for (std::size_t q = 0, at = first_of(j); q <= r && r <= j; at += 2 * (j + 1 - q++))
      if (std::abs(p) ==
          (is_difference != 0 ? place_of_difference(where, q) : place_of_sum(where, q))) {
        const int times = p == 0 ? 2 : is_difference != 0 && p < 0 ? -1 : 1;
        return static_cast<Value>(times) * list[at + 2 * (r - q) + is_difference];
      }
    return Value(0);
  }

  /// The same in the value at the middle, which may be the rough one.
  Value in_middle(sampling where, std::size_t j, int p, bool is_rough) const {
    if (p == 0 || (p - place_of_difference(where, 0)) % 2 != 0) return Value(0);
    const double times = (std::abs(p) == static_cast<int>(2 * j + 1) ? 0.5 : 1) * (p < 0 ? -1 : 1);
    return static_cast<Value>(times) * list[first_of(j + 1) - (is_rough ? 2 : 3)];
  }

  /// The same in half the slope at the end.
  Value in_end_slope(std::size_t j, int p) const {
    return p == static_cast<int>(2 * j + 1) ? list[first_of(j + 1) - 1] : Value(0);
  }

  /// Where the `list` of composition j begins.
  static constexpr std::size_t first_of(std::size_t j) { return j * (j + 1) * (j + 2) / 3 + 3 * j; }

  /// The last two coefficients can be small by chance, so this share of the two before them counts
  /// as an error too.
  static constexpr double share_of_earlier = 0.003;
  /// The error of a part that is the integral of another counts as this times h and the error of
  /// the other. A strict bound, for an error that may jump, would be 1/2.
  static constexpr double share_of_integral = 0.25;

  std::size_t compositions;
  /// For each composition j: for each q <= j and each r from q to j, the weights of S(q) and D(q)
  /// in the coefficients 2r + 1 and 2r + 2. Then three weights: of the sum of all D(q) in the value
  /// at the middle, the same at a lower order, and of the pair at the ends in the slopes there.
  stock<Value> list;
  /// How far the interpolant moves with its last coefficient, and with the one before.
  std::array<Value, 2> reach{};
  double amplification = 0; ///< Of rounding, in the interpolant.

private:
  using real = std::conditional_t<std::is_floating_point_v<Value>, long double, Value>;

  GEX_DETAIL_COLD void add_composition(std::size_t j, sampling where) {
    const bool has_slopes = where != sampling::even;
    const auto m = static_cast<int>(2 * j + 1);
    // What all weights of a derivative have in common.
    std::vector<real> scales(2 * j + 2);
    real power(1);
    for (std::size_t order = 0; order < scales.size(); ++order) {
      const std::size_t first = (order + (has_slopes ? 0 : 1)) / 2;
      power /= from_count<real>(order + 1);
      if (order + (has_slopes ? 2 : 1) < 2 * compositions) scales[order] = power * share(j, first);
      power *= real(m) / 2;
    }
    for (std::size_t q = 0; q <= j; ++q)
      for (std::size_t r = q; r <= j; ++r) {
        const int order = 2 * static_cast<int>(r);
        add(scales[2 * r] * stencil(order, place_of_sum(where, q)), 1);
        add(scales[2 * r + 1] * stencil(order + 1, place_of_difference(where, q)), 1);
      }
    // The value at the middle is measured from the mean of the ends, by the trapezoidal rule.
    const double pairs = static_cast<double>(j) + (has_slopes ? 0.5 : 0);
    add(-share(j, 0) / real(m), pairs);
    // One composition alone is off by h^2 there, which tells nothing of the error of two.
    add(-share(j, compositions > 2 ? 1 : 0) / real(m), pairs);
    add(share(j, 0) / 2, has_slopes ? 2 : 0);
  }

  void add(const real& weight, double uses) {
    list.emplace_back(static_cast<Value>(weight));
    amplification += uses * magnitude<double>(weight);
  }

  /// The weight of composition j in an extrapolation over those from `first` on.
  real share(std::size_t j, std::size_t first) const {
    if (j < first) return real(0);
    const auto square = [](std::size_t i) { return from_count<real>((2 * i + 1) * (2 * i + 1)); };
    real above(1), below(1);
    for (std::size_t other = first; other < compositions; ++other) {
      if (other == j) continue;
      above *= square(j);
      below *= square(j) - square(other);
    }
    return above / below;
  }

  /// The weight of the pair at p in a central difference over every other sample. Where the samples
  /// lie between those that it needs, it is the mean of two such differences.
  static real stencil(int order, int p) {
    if ((order - p) % 2 != 0) return (difference(order, p - 1) + difference(order, p + 1)) / 2;
    return difference(order, p) / (p == 0 ? 2 : 1);
  }

  static real difference(int order, int p) {
    if (std::abs(p) > order) return real(0);
    real weight(1);
    for (int i = 0; i < (order - p) / 2; ++i) weight = -weight * real(order - i) / real(i + 1);
    return weight;
  }
};

} // namespace gex::detail

#endif
