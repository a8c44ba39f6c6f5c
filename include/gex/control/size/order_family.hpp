// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_SIZE_ORDER_FAMILY_HPP
#define GEX_CONTROL_SIZE_ORDER_FAMILY_HPP

#include <gex/method/mpe.hpp>

#include <cmath>

// The methods between which a variable order chooses, by their number k of compositions. They
// differ if dense output is to be `Sampled` from the steps.
//
//   least, most      the range of k
//   stride           the orders that a composition adds
//   table(k, quiet)  `quiet` asks for small weights, as the tolerance is near the rounding
//   quiet_below      the tolerance from which that is so, in units of the rounding
//   usual(digits)    the k to start with
//   highest(digits)  the most that can pay
//   noise(k, a)      how much rounding to expect, in the step and inside it, with weights of sum a
//   bias             against higher orders, whose estimates are the more hopeful and fail more
//   leeway           by what factor to lessen the errors from which steps are chosen
//   most_growth      of the step, from one to the next
//   probe_growth     the logarithm of that, for the first steps
//   has_plateaus     whether errors can fall far slower than the order says. Rejections then
//                    cut the step more, and raise the order.
//
// The numbers were tuned on orbits and four of the benchmark's ordinary problems.

namespace gex::detail {

/// Samples need the counts 1, 3, 5, ..., which all have an evaluation at the middle of the step.
template <class Method, unsigned MaxOrder, bool Sampled>
struct order_family {
  static constexpr std::size_t least = 2, most = MaxOrder / 2, stride = 2;
  static constexpr double bias = Sampled ? 0.2 : 0.12, quiet_below = 200;
  static constexpr double leeway = 1, most_growth = 4, probe_growth = 3;
  static constexpr bool has_plateaus = false;

  static closed_table table(std::size_t k, bool quiet) {
    std::vector<std::size_t> counts(k);
    for (std::size_t i = 0; i < k; ++i) counts[i] = Sampled ? 2 * i + 1 : i + 1;
    if (quiet && !Sampled && k > 4) { // As in mpe14_quiet and mpe16_quiet.
      counts[k - 2] = 3 * (k - 2) / 2;
      counts[k - 1] = 2 * (k - 2);
    }
    return expansion_table(counts, 2);
  }
  static double usual(double digits) { return 3.3 + digits / 3; }
  static double highest(double /*digits*/) { return most; }

  /// The weights act on increments, whose errors are a fraction of those of a state and partly
  /// cancel.
  static double noise(std::size_t k, double amplification) {
    return Sampled ? std::pow(8, static_cast<double>(k) - 4) / 4 : amplification / 256;
  }
};

} // namespace gex::detail

#endif
