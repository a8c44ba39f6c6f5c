// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_METHOD_EXPANSION_HPP
#define GEX_METHOD_EXPANSION_HPP

#include <gex/detail/config.hpp>
#include <gex/method/method_table.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

namespace gex::detail {

/// Classical extrapolation of a base of order q: composition i takes m_i equal substeps. The
/// weights cancel the terms h^q, h^(q+2), ... of a symmetric base, and all powers if q is 1:
///
///     b_i is proportional to x_i^r prod x_i / (x_i - x_j)
///
/// with the nodes x = m^2 and r = q / 2 - 1, or else x = m and r = 0. An estimate is the method on
/// the first k counts, less the one that leaves out the first of them.
struct expansion {
  std::vector<std::size_t> counts;
  unsigned base_order = 2;

  /// The distance between the powers of h in the base's error.
  unsigned stride() const { return base_order == 1 ? 1 : 2; }
  unsigned order() const {
    return base_order + stride() * static_cast<unsigned>(counts.size() - 1);
  }
  unsigned node_power() const { return base_order / stride() - 1; }
  std::int64_t node(std::size_t i) const {
    const auto m = static_cast<std::int64_t>(counts[i]);
    return base_order == 1 ? m : m * m;
  }
};

/// The weights on the counts from `first` to before `last`. The others get zero.
GEX_DETAIL_ON_DEMAND
GEX_DETAIL_COLD std::vector<rational> exact_weights(const expansion& e, std::size_t first,
                                                    std::size_t last) {
  std::vector<rational> weights(e.counts.size());
  rational total;
  for (std::size_t i = first; i < last; ++i) {
    integer numerator = power(e.node(i), e.node_power());
    integer denominator = 1;
    // Factors are gathered in machine words for as long as they fit.
    std::int64_t above = 1, below = 1;
    for (std::size_t j = first; j < last; ++j) {
      if (e.node(j) == e.node(i)) continue;
      const std::int64_t room = INT64_MAX / (std::max)(e.node(i), e.node(j));
      if (above > room || below > room || below < -room) {
        numerator *= std::exchange(above, 1);
        denominator *= std::exchange(below, 1);
      }
      above *= e.node(i);
      below *= e.node(i) - e.node(j);
    }
    numerator *= above;
    denominator *= below;
    weights[i] = make_rational(numerator, denominator);
    if (e.node_power() > 0) add_to(total, weights[i].numerator, weights[i].denominator);
  }
  if (e.node_power() > 0)
    for (std::size_t i = first; i < last; ++i)
      weights[i] = make_rational(weights[i].numerator * total.denominator,
                                 weights[i].denominator * total.numerator);
  return weights;
}

GEX_DETAIL_ON_DEMAND
GEX_DETAIL_COLD method_table exact_table(const expansion& e) {
  const std::size_t k = e.counts.size();
  const auto weights = exact_weights(e, 0, k);
  std::vector<exact_row> rows(k);
  for (std::size_t i = 0; i < k; ++i) {
    rows[i].weight = weights[i];
    rows[i].stages = std::vector<rational>(e.counts[i]);
    for (rational& a : rows[i].stages) a = {1, e.counts[i]};
  }
  exact_estimates estimates;
  for (std::size_t n = 0; n < estimates.size() && n + 1 < k; ++n) {
    estimates[n] = exact_weights(e, 0, k - n);
    const auto lower = exact_weights(e, 1, k - n);
    for (std::size_t i = 1; i < k - n; ++i)
      add_to(estimates[n][i], -lower[i].numerator, lower[i].denominator);
  }
  return table_access::unchecked(e.order(), std::move(rows), exact_digits, e.base_order,
                                 std::move(estimates));
}

/// Whether `long double` can stand in for exact fractions, which take far longer to compile and to
/// compute. It must have the range for the products, and some digits more than `Value`.
template <class Value>
inline constexpr bool has_quick_weights =
    is_ieee<Value>&& std::numeric_limits<long double>::digits >= 64 &&
    std::numeric_limits<long double>::max_exponent > 1024;

/// Weight `i` of the method on the first `k` counts, or of its estimate. No formula here subtracts
/// numbers of about one size, so a `double` gets the nearest value or its neighbour.
GEX_DETAIL_COLD inline long double quick_weight(const expansion& e, std::size_t k, std::size_t i,
                                                bool is_estimate) {
  const auto x = [&e](std::size_t j) { return static_cast<long double>(e.node(j)); };
  long double weight = 1;
  for (std::size_t j = 0; j < k; ++j)
    if (j != i) weight *= x(i) / (x(i) - x(j));
  // Before they are scaled, the weights add up to the sum of all products of r nodes.
  const unsigned r = e.node_power();
  std::vector<long double> sums(r + 1);
  sums[0] = 1;
  long double without_first = 1;
  for (std::size_t j = k; j-- > 0;) {
    without_first = sums[r];
    for (unsigned degree = 1; degree <= r; ++degree) sums[degree] += x(j) * sums[degree - 1];
  }
  for (unsigned degree = 0; degree < r; ++degree) weight *= x(i);
  if (!is_estimate) return weight / sums[r];
  return weight / without_first * x(0) * (1 / x(i) - (r > 0 ? sums[r - 1] / sums[r] : 0));
}

} // namespace gex::detail

#endif
