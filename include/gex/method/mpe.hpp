// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_METHOD_MPE_HPP
#define GEX_METHOD_MPE_HPP

#include <gex/detail/config.hpp>
#include <gex/method/method_table.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <utility>
#include <vector>

namespace gex {
namespace methods {

/// Substep counts 1, 2, 3, 4, 5, ...: the least work for an order.
struct harmonic {
  /// The count that follows `m`.
  static constexpr std::size_t next(std::size_t m) { return m + 1; }
};

/// Substep counts 1, 2, 3, 4, 6, 8, 12, ...: more work, smaller weights.
struct bulirsch {
  /// The count that follows `m`.
  static constexpr std::size_t next(std::size_t m) {
    if (m == 1) return 2;
    return m % 3 == 0 ? m / 3 * 4 : m / 2 * 3;
  }
};

/// Substep counts 1, 2, 4, 8, ...: the most work, the smallest weights.
struct romberg {
  /// The count that follows `m`.
  static constexpr std::size_t next(std::size_t m) { return 2 * m; }
};

/// Substep counts of your own, in rising order: `mpe<8, counts<2, 3, 4, 6>>`. A method takes as
/// many as its order needs.
template <std::size_t... Counts>
struct counts {
  /// The counts.
  static constexpr std::array<std::size_t, sizeof...(Counts)> list{Counts...};
};

} // namespace methods

namespace detail {

template <class Sequence>
using list_member = decltype(Sequence::list);

template <class Counts>
constexpr bool are_rising(const Counts& counts) {
  for (std::size_t i = 0; i < counts.size(); ++i)
    if (counts[i] <= (i == 0 ? 0 : counts[i - 1])) return false;
  return true;
}

template <class Sequence>
constexpr bool provides([[maybe_unused]] std::size_t k) {
  if constexpr (has<list_member, Sequence>)
    return Sequence::list.size() >= k && are_rising(Sequence::list);
  else
    return true;
}

/// The first `k` counts of the sequence that `next` continues.
inline std::vector<std::size_t> substep_counts(std::size_t (*next)(std::size_t), std::size_t k) {
  constexpr std::size_t most = std::size_t{1} << 22U;
  std::vector<std::size_t> counts(k);
  for (std::size_t i = 0; i < k; ++i) {
    counts[i] = i == 0 ? 1 : next(counts[i - 1]);
    if (counts[i] > most)
      throw std::invalid_argument("gex: this order needs more than 2^22 substeps in one "
                                  "composition; use the harmonic sequence");
  }
  return counts;
}

/// Weights that cancel the terms h^q, h^(q+2), ... of compositions with the substep counts from
/// `first` to before `last`, where q is the base's order: b_i is proportional to
/// m_i^(q-2) prod m_i^2 / (m_i^2 - m_j^2). The other counts get zero.
GEX_DETAIL_COLD inline std::vector<rational>
extrapolation_weights(const std::vector<std::size_t>& counts, std::size_t first, std::size_t last,
                      unsigned base_order) {
  const auto square = [&](std::size_t i) {
    return static_cast<std::int64_t>(counts[i]) * static_cast<std::int64_t>(counts[i]);
  };
  std::vector<rational> weights(counts.size());
  rational total;
  for (std::size_t i = first; i < last; ++i) {
    integer numerator = power(counts[i], base_order - 2);
    integer denominator = 1;
    // Factors are gathered in machine words for as long as they fit.
    std::int64_t above = 1, below = 1;
    for (std::size_t j = first; j < last; ++j) {
      if (counts[j] == counts[i]) continue;
      const std::int64_t room = INT64_MAX / (std::max)(square(i), square(j));
      if (above > room || below > room || below < -room) {
        numerator *= std::exchange(above, 1);
        denominator *= std::exchange(below, 1);
      }
      above *= square(i);
      below *= square(i) - square(j);
    }
    numerator *= above;
    denominator *= below;
    weights[i] = make_rational(numerator, denominator);
    if (base_order > 2) add_to(total, weights[i].numerator, weights[i].denominator);
  }
  if (base_order > 2)
    for (std::size_t i = first; i < last; ++i)
      weights[i] = make_rational(weights[i].numerator * total.denominator,
                                 weights[i].denominator * total.numerator);
  return weights;
}

/// The method on the first `k` counts, less the one that leaves out the first of them.
GEX_DETAIL_COLD inline std::vector<rational>
extrapolation_estimate(const std::vector<std::size_t>& counts, std::size_t k, unsigned base_order) {
  auto weights = extrapolation_weights(counts, 0, k, base_order);
  const auto lower = extrapolation_weights(counts, 1, k, base_order);
  for (std::size_t i = 1; i < k; ++i) add_to(weights[i], -lower[i].numerator, lower[i].denominator);
  return weights;
}

GEX_DETAIL_COLD inline closed_table expansion_table(const std::vector<std::size_t>& counts,
                                                    unsigned base_order) {
  const std::size_t k = counts.size();
  const auto order = base_order + 2 * static_cast<unsigned>(k - 1);
  const auto weights = extrapolation_weights(counts, 0, k, base_order);
  std::vector<exact_row> rows(k);
  for (std::size_t i = 0; i < k; ++i) {
    rows[i].weight = weights[i];
    rows[i].stages = std::vector<rational>(counts[i]);
    for (rational& a : rows[i].stages) a = {1, counts[i]};
  }
  exact_estimates estimates;
  for (std::size_t i = 0; i < estimates.size() && i + 1 < k; ++i)
    estimates[i] = extrapolation_estimate(counts, k - i, base_order);
  return {table_access::unchecked(order, std::move(rows), exact_digits, base_order,
                                  std::move(estimates))};
}

template <class Sequence>
closed_table mpe_table(unsigned order, unsigned base_order) {
  const std::size_t k = (order - base_order) / 2 + 1;
  if constexpr (has<list_member, Sequence>)
    return expansion_table(
        {Sequence::list.begin(), Sequence::list.begin() + (std::min)(k, Sequence::list.size())},
        base_order);
  else
    return expansion_table(
        substep_counts([](std::size_t m) -> std::size_t { return Sequence::next(m); }, k),
        base_order);
}

/// The expansion of about a method's order that has no more compositions than it.
inline closed_table forward_counterpart(const method_table& method) {
  const unsigned base = method.base_order();
  const auto most = base + 2 * static_cast<unsigned>(method.size() - 1);
  return mpe_table<methods::harmonic>(std::clamp(method.order() / 2 * 2, base + 2, most), base);
}

} // namespace detail

namespace methods {

/// Multi-product expansion: classical extrapolation of any even order, with exact weights.
/// For a symmetric base of order 4 or 6, give `BaseOrder`: only the error terms that such a base
/// has are removed, with fewer compositions.
template <unsigned Order, class Sequence = harmonic, unsigned BaseOrder = 2>
struct mpe {
  static_assert(Order % 2 == 0 && Order >= 2,
                "gex: mpe<Order> needs an even order of at least 2, such as mpe<8>");
  static_assert(BaseOrder % 2 == 0 && BaseOrder >= 2 && (BaseOrder <= Order || Order < 2),
                "gex: the BaseOrder of mpe must be even, at least 2 and at most Order");

  static_assert(Order < BaseOrder || detail::provides<Sequence>((Order - BaseOrder) / 2 + 1),
                "gex: counts must rise from 1 or more, and there must be one for each two orders");

  static constexpr unsigned order = Order;          ///< The order of the method.
  static constexpr unsigned base_order = BaseOrder; ///< The order that the base must have.
  static constexpr int digits = exact_digits;       ///< The weights are exact.
  static constexpr bool forward = true;             ///< No substep goes backwards.

  /// The weights and stages.
  static method_table table() { return detail::mpe_table<Sequence>(Order, BaseOrder); }
};

/// Order 14 with a sixth of the rounding of `mpe<14>`. `tools/sequences` finds it.
using mpe14_quiet = mpe<14, counts<1, 2, 3, 4, 5, 7, 10>>;
/// Order 16 with a ninth of the rounding of `mpe<16>`. `tools/sequences` finds it.
using mpe16_quiet = mpe<16, counts<1, 2, 3, 4, 5, 6, 9, 12>>;

/// The table of `mpe` on substep counts that are chosen at run time. Throws `std::invalid_argument`
/// unless they rise from 1 or more to at most 2^22, and `base_order` is even.
GEX_DETAIL_ON_DEMAND
method_table mpe_on(const std::vector<std::size_t>& substeps, unsigned base_order = 2) {
  detail::check_base_order(base_order);
  if (substeps.empty() || !detail::are_rising(substeps) || substeps.back() > std::size_t{1} << 22U)
    throw std::invalid_argument("gex: substep counts must rise from 1 or more to at most 2^22");
  return detail::expansion_table(substeps, base_order);
}

} // namespace methods

template <unsigned Order, class Sequence, unsigned BaseOrder>
struct detail::table_of<methods::mpe<Order, Sequence, BaseOrder>> {
  static closed_table get() { return mpe_table<Sequence>(Order, BaseOrder); }
};

} // namespace gex

#endif
