// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_STEP_EULER_EXPANSION_HPP
#define GEX_STIFF_STEP_EULER_EXPANSION_HPP

#include <gex/control/size/order_family.hpp>
#include <gex/method/variable_mpe.hpp>

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

// Extrapolation of a base of order 1, whose error has all powers of h. It gains one order with
// each composition. The counts 2, 3, 4, ..., 9 take the fewest evaluations, but their weights reach
// 10,000. The quietest counts 2, 3, 4, 6, 8, 11, 15, ... keep theirs under 250 at order 12, at up
// to twice the cost. Those between them halve that jump. A single substep would not damp a stiff
// error enough.
namespace gex::detail {

inline constexpr std::size_t quietest_euler = 2;

inline expansion euler_counts(std::size_t k, std::size_t quiet) {
  // Each count is so many tenths more than the last. The first set adds 1 up to `most_in_a_row`.
  constexpr std::array<std::size_t, quietest_euler + 1> tenths{3, 3, 4};
  constexpr std::size_t most_in_a_row = 9, most_added = 24;
  std::vector<std::size_t> counts(k, 2);
  for (std::size_t i = 1; i < k; ++i) {
    const std::size_t m = counts[i - 1], added = (tenths[quiet] * m + 5) / 10;
    counts[i] =
        m + (quiet == 0 && m < most_in_a_row ? 1 : std::clamp<std::size_t>(added, 1, most_added));
  }
  return {std::move(counts), 1};
}

/// The method of this order. As a stepper's `Method`, 0 stands for a variable order.
template <unsigned Order>
struct euler_expansion {
  static constexpr unsigned order = Order;
  static constexpr unsigned base_order = 1;

  /// For steps without a tolerance.
  static method_table table() { return exact_table(euler_counts(Order, quietest_euler)); }
};

template <unsigned Order>
struct table_of<euler_expansion<Order>> {
  static expansion get() { return euler_counts(Order, quietest_euler); }
};

template <unsigned Order, class Value>
struct fixed_method<euler_expansion<Order>, Value> {
  static_assert(Order != 1,
                "gex: stiff_extrapolation needs an order of at least 2, or 0 for a variable one");
  using type = euler_expansion<(Order > 1 ? Order : 3 + unsigned{usable_digits<Value>} * 3 / 5)>;
  static constexpr bool is_variable = true; // A fixed order is a family of one.
};

/// The numbers were tuned on half of the stiff corpus.
template <unsigned Order, unsigned MaxOrder, bool Sampled>
struct order_family<euler_expansion<Order>, MaxOrder, Sampled> {
  static constexpr std::size_t least = Order > 0 ? MaxOrder : 2, most = MaxOrder, stride = 1;
  static constexpr std::size_t first = 3;
  /// A higher order gets past a plateau that the errors of this one show.
  static constexpr double bias = -0.06;
  static constexpr std::array<double, quietest_euler> quiet_below{1e7, 2e5};
  /// Errors of stiff steps are soon damped.
  static constexpr double error_weight = 0.25, most_growth = 10, start_growth = 54;
  static constexpr bool has_plateaus = true;

  static expansion table(std::size_t k, std::size_t quiet) { return euler_counts(k, quiet); }
  static double usual(double digits) { return 4.5 + digits / 2; }
  /// Each order lowers a plateau by about a digit and a half.
  static double highest(double digits) { return (std::max)(8.0, 4.4 + 0.75 * digits); }

  /// A stiff component takes the rounding of the state into each increment.
  static double noise(std::size_t /*k*/, double amplification) { return amplification / 4; }
};

} // namespace gex::detail

#endif
