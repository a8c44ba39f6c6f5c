// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_SIZE_ERROR_BOUNDS_HPP
#define GEX_CONTROL_SIZE_ERROR_BOUNDS_HPP

#include <gex/control/size/error_sizes.hpp>
#include <gex/method/rounded_table.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

// An estimate is the difference of two methods, and holds only while the methods converge. Beyond
// the limit of stability it has zeros, and between them it is far below the error. Gragg's scheme
// has the gap between its chains to show that. For other bases the estimates of three orders are
// compared, and the rate at which they fall gives the likely error and the worst. On x' = λx the
// worst is at least a tenth of the error wherever Re λ <= 0.

namespace gex::detail {

/// What is known of the error of a step, in units of the aim.
struct measured_error {
  static constexpr double tolerated = 1 / aimed_fraction;
  /// Steps aim at a bound of 80% of the tolerance, and at a gap of twice and an error inside of
  /// four times the usual error. The latter two are tuned.
  static constexpr double bound_weight = 1.25 / tolerated, gap_weight = 0.5, inside_weight = 0.25;

  double estimate = 0; ///< Of the highest order that the step has.
  double rough = 0;    ///< The estimate of the next lower order, or else the increment.
  double bound = 0;    ///< What the error may be if the estimate fails.
  double inside = 0;   ///< Of the interpolant, if the step has one.
  double noise = 0; ///< Rounding that was taken off the others, as no shorter step would lessen it.
  double moved = 0; ///< The increment.
  double gap = 0;   ///< Between Gragg's chains, or two orders of a splitting's flows.
  /// If not zero, the step has passed over a transient, and the run must start with this share of
  /// it.
  double transient = 0;
  /// If not zero, stiffness and not the solution sets the error, and the solution would allow a
  /// step that is so many times as long.
  double headroom = 0;

  /// Of a step that gave no result.
  static measured_error of_failure() { return {2 * largest_size}; }
  bool has_failed() const { return estimate > largest_size; }
  double largest() const { return (std::max)({estimate, bound, inside, gap}); }
  bool is_tolerated() const { return largest() <= tolerated; }

  /// Whether the last composition has gained next to nothing, as across a kink.
  bool has_stalled() const { return !has_failed() && rough < 2 * (std::max)(estimate, gap); }

  /// The bound sets the step only when it nears the tolerance. The error inside is not carried on.
  BOOST_FORCEINLINE double for_next_step() const {
    const double error = (std::max)(estimate, (std::max)(gap * gap_weight, inside * inside_weight));
    // With a branch in place of a maximum, the processor starts the next step before it has the
    // bound.
    return BOOST_UNLIKELY(bound * bound_weight > error) ? by_bound() : error;
  }

private:
  BOOST_NOINLINE double by_bound() const { return bound * bound_weight; }
};

/// By what factor the estimates fall in two orders, and at most 1.
inline double fall(double from, double to, unsigned orders = 2) {
  if (!(to < from)) return to > 0 ? 1 : 0;
  return orders == 2 ? to / from : std::pow(to / from, 2.0 / orders);
}

/// The likely error and the worst. The increment stands in for a missing third estimate. The
/// factors come from the sweeps of test/unit/wild_steps.cpp.
template <class Composition, class Value>
std::pair<double, double> error_bounds(const std::array<double, weight_sets>& levels,
                                       const rounded_table<Value>& table) {
  const auto [moved, fine, rough, third] = levels;
  const auto& orders = table.orders;
  const double coarse = orders[of_coarse_estimate] > 0 ? third : moved;
  constexpr unsigned unit = Composition::base_order == 1 ? 2 : 1; // Orders to a composition.
  const unsigned gap = unit * (orders[of_estimate] - orders[of_rough_estimate]);
  const double first =
      fall(coarse, rough, unit * (orders[of_rough_estimate] - orders[of_coarse_estimate]));
  const double slowest = (std::max)(first, fall(rough, fine, gap));
  // What the last estimate would be if it were not small by chance.
  const double expected = rough * (gap == 2 ? first : std::pow(first, gap / 2.0));
  const double cautious = (std::max)(fine, expected) * (std::min)(1.0, 6 * slowest);
  // A blend squares the last estimate, and with it the luck.
  const double likely = table.blends() ? cautious / 2 : fine * (std::min)(1.0, 0.6 * slowest);
  if (!Composition::is_first_order) return {likely, cautious};

  // Nothing has converged where an estimate is as large as the increment.
  const double largest = (std::max)(rough, third), share = fall(moved, largest);
  // Near a peak the last estimate passes through zero, so the expected one counts too.
  return {(std::max)(likely, 2 * expected * (std::min)(1.0, 0.6 * slowest)),
          (std::max)(cautious, 0.3 * largest * share * share * share)};
}

/// Each level is an estimate, scaled as if its weights were as large as the method's, and less the
/// rounding that those amplify.
template <class Value>
BOOST_FORCEINLINE std::array<double, weight_sets> error_levels(const error_sizes& sizes,
                                                               const rounded_table<Value>& table) {
  const auto level = [&](weight_set set) {
    return (std::max)(sizes[set] * table.scales[set] - sizes[of_rounding] * table.amplification,
                      0.0);
  };
  return {level(of_solution), level(of_estimate), level(of_rough_estimate),
          level(of_coarse_estimate)};
}

template <class Value>
BOOST_FORCEINLINE measured_error estimated_error(const error_sizes& sizes,
                                                 const rounded_table<Value>& table) {
  measured_error error{
      table.blends() ? table.blend(sizes[of_estimate], sizes[of_rough_estimate])
                     : sizes[of_estimate],
      sizes[table.orders[of_rough_estimate] > 0 ? of_rough_estimate : of_solution]};
  error.moved = sizes[of_solution];
  return error;
}

/// The error of a step by a method of two compositions, which has no second estimate.
inline double lone_bound(const std::array<double, weight_sets>& levels) {
  const double fine = levels[of_estimate];
  return fine * (std::min)(1.0, 4 * fall(levels[of_solution], fine));
}

/// Whether neither of the `error_bounds` can matter beside the `estimate`, as in most steps. These
/// are their formulas for estimates two orders apart, multiplied out so that nothing is divided.
BOOST_FORCEINLINE bool converges_clearly(const std::array<double, weight_sets>& levels,
                                         bool has_third, double estimate) {
  const auto [moved, fine, rough, third] = levels;
  const double coarse = has_third ? third : moved, largest = (std::max)(rough, third);
  const double most = (std::min)(measured_error::tolerated / 6,
                                 estimate * (1 / (1.2 * measured_error::bound_weight)));
  return fine * fine <= most * rough && fine * rough <= most * coarse &&
         rough * rough * rough <= most * coarse * coarse &&
         0.3 * (largest * largest) * (largest * largest) <=
             measured_error::tolerated * moved * (moved * moved);
}

/// The error of a step of these `sizes`.
template <class Composition, class Value>
BOOST_FORCEINLINE measured_error error_of(const error_sizes& sizes,
                                          const rounded_table<Value>& table) {
  measured_error error = estimated_error(sizes, table);
  if constexpr (Composition::has_chains) {
    error.gap = sizes[of_gap] - sizes[of_rounding] * table.amplification;
  } else {
    const auto levels = error_levels(sizes, table);
    if (BOOST_LIKELY(
            table.is_regular &&
            converges_clearly(levels, table.orders[of_coarse_estimate] > 0, error.estimate)))
      return error;
    if (table.orders[of_rough_estimate] == 0) return error.bound = lone_bound(levels), error;
    const auto [likely, worst] = error_bounds<Composition>(levels, table);
    // The worst counts, less the margin that the sweeps allow.
    const double margin = table.forward || Composition::has_slope ? 6 : 1;
    error.bound = worst > margin * error.tolerated ? worst : likely;
  }
  return error;
}

} // namespace gex::detail

#endif
