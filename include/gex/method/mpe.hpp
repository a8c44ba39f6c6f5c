// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_METHOD_MPE_HPP
#define GEX_METHOD_MPE_HPP

#include <gex/detail/config.hpp>
#include <gex/method/expansion.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <stdexcept>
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
GEX_DETAIL_COLD inline std::vector<std::size_t> substep_counts(std::size_t (*next)(std::size_t),
                                                               std::size_t k) {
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

template <class Sequence>
expansion mpe_expansion(unsigned order, unsigned base_order) {
  const std::size_t k = (order - base_order) / 2 + 1;
  if constexpr (has<list_member, Sequence>)
    return {{Sequence::list.begin(), Sequence::list.begin() + (std::min)(k, Sequence::list.size())},
            base_order};
  else
    return {substep_counts([](std::size_t m) -> std::size_t { return Sequence::next(m); }, k),
            base_order};
}

template <class Sequence>
method_table mpe_table(unsigned order, unsigned base_order) {
  return detail::exact_table(mpe_expansion<Sequence>(order, base_order));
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
  return detail::exact_table({substeps, base_order});
}

} // namespace methods

template <unsigned Order, class Sequence, unsigned BaseOrder>
struct detail::table_of<methods::mpe<Order, Sequence, BaseOrder>> {
  static expansion get() { return mpe_expansion<Sequence>(Order, BaseOrder); }
};

} // namespace gex

#endif
