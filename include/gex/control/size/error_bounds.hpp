// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_SIZE_ERROR_BOUNDS_HPP
#define GEX_CONTROL_SIZE_ERROR_BOUNDS_HPP

#include <gex/control/size/error_norm.hpp>
#include <gex/method/rounded_table.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

// An estimate is the difference of two methods, and holds only while the methods converge. Beyond
// the limit of stability it has zeros, and between them it is far below the error. So the estimates
// of three orders are compared, and the rate at which they fall gives the likely error and the
// worst. On x' = λx the worst is at least a tenth of the error wherever Re λ <= 0. On a smooth
// problem it is far too gloomy, so it counts only if an evaluation shows that the step is near that
// limit.

namespace gex::detail {

/// What is known of the error of a step, in units of the aim.
struct measured_error {
  static constexpr double tolerated = 1 / aimed_fraction;

  double estimate = 0; ///< Of the highest order that the step has.
  double rough = 0;    ///< The estimate of the next lower order, if there is one.
  double bound = 0;    ///< What the error may be if the estimate fails.
  double inside = 0;   ///< Of the interpolant, if the step has one.
  double noise = 0; ///< Rounding that was taken off the others, as no shorter step would lessen it.

  bool is_tolerated() const { return (std::max)({estimate, bound, inside}) <= tolerated; }

  /// The bound sets the step only when it nears the tolerance. The error inside is not carried on.
  BOOST_FORCEINLINE double for_next_step() const {
    // With a branch in place of a maximum, the processor starts the next step before it has the
    // bound.
    if (BOOST_UNLIKELY(bound * (1.25 / tolerated) > estimate)) return by_bound();
    return (std::max)(estimate, inside / 4);
  }

private:
  BOOST_NOINLINE double by_bound() const {
    return (std::max)(bound * (1.25 / tolerated), inside / 4);
  }
};

/// By what factor the estimates fall in two orders, and at most 1.
inline double fall(double from, double to, unsigned orders) {
  if (!(to < from)) return to > 0 ? 1 : 0;
  return orders == 2 ? to / from : std::pow(to / from, 2.0 / orders);
}

/// The likely error and the worst. The increment stands in for a missing third estimate.
template <class Composition, class Value>
std::pair<double, double> error_bounds(const std::array<double, weight_sets>& levels,
                                       const rounded_table<Value>& table) {
  const auto [moved, fine, rough, third] = levels;
  const auto& orders = table.orders;
  const double coarse = orders[of_coarse_estimate] > 0 ? third : moved;
  constexpr unsigned unit =
      Composition::base_order == 1 ? 2 : 1; // A composition counts as two orders.
  const unsigned gap = unit * (orders[of_estimate] - orders[of_rough_estimate]);
  const double first =
      fall(coarse, rough, unit * (orders[of_rough_estimate] - orders[of_coarse_estimate]));
  const double slowest = (std::max)(first, fall(rough, fine, gap));
  // What the last estimate would be if it were not small by chance.
  const double expected = rough * (gap == 2 ? first : std::pow(first, gap / 2.0));
  const double gloomy = (std::max)(fine, expected) * (std::min)(1.0, 6 * slowest);
  // A blend squares the last estimate, and with it the luck.
  const double likely = table.blends() ? gloomy / 2 : fine * (std::min)(1.0, 0.6 * slowest);
  if (!Composition::is_first_order) return {likely, gloomy};

  // Nothing has converged where an estimate is as large as the increment.
  const double largest = (std::max)(rough, third), share = fall(moved, largest, 2);
  // Near a peak the last estimate passes through zero, so the expected one counts too.
  return {(std::max)(likely, 2 * expected * (std::min)(1.0, 0.6 * slowest)),
          (std::max)(gloomy, 0.3 * largest * share * share * share)};
}

/// The sizes of the three estimates, of the increment, and of a unit of rounding.
using error_sizes = std::array<double, 5>;

/// Each level is an estimate, scaled as if its weights were as large as the method's, and less the
/// rounding that those amplify.
template <class Value>
BOOST_FORCEINLINE std::array<double, weight_sets> error_levels(const error_sizes& sizes,
                                                               const rounded_table<Value>& table) {
  const auto level = [&](weight_set set, double size) {
    return (std::max)(size * table.scales[set] - sizes[4] * table.amplification, 0.0);
  };
  return {level(of_solution, sizes[3]), level(of_estimate, sizes[0]),
          level(of_rough_estimate, sizes[1]), level(of_coarse_estimate, sizes[2])};
}

template <class Value>
BOOST_FORCEINLINE measured_error estimated_error(const error_sizes& sizes,
                                                 const rounded_table<Value>& table) {
  return {table.blends() ? table.blend(sizes[0], sizes[1]) : sizes[0], sizes[1]};
}

/// About the |h λ| up to which Gragg's scheme is stable. More compositions take it further, and
/// longer ones do so less.
template <class Value>
double stability_limit(const step_plan<Value>& plan) {
  const auto& table = *plan.table;
  const auto longest = static_cast<double>(table.lengths[table.longest_first[0]]);
  const double substeps =
      (std::min)(longest, (2 * static_cast<double>(table.size()) + longest) / 3);
  return (table.forward ? 0.62 * substeps : 0.45 * longest) * static_cast<double>(plan.delay);
}

/// Without a first-order system to ask, a step is held unstable if its `worst` error is over this.
template <class Composition, class Value>
double doubt_limit(const rounded_table<Value>& table) {
  return (table.forward || Composition::has_slope ? 6 : 1) * measured_error::tolerated;
}

} // namespace gex::detail

#endif
