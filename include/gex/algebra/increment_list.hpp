// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_ALGEBRA_INCREMENT_LIST_HPP
#define GEX_ALGEBRA_INCREMENT_LIST_HPP

#include <gex/algebra/state_space.hpp>
#include <gex/detail/chunk.hpp>
#include <gex/detail/config.hpp>
#include <gex/detail/stock.hpp>

#include <array>
#include <optional>
#include <vector>

namespace gex::detail {

/// Weighted sums of k increments, always in the same order and by the same machine code.
template <class Space>
class increment_list {
  using state_type = typename Space::state_type;
  using view_type = typename Space::view_type;
  using weights_type = std::vector<typename Space::value_type>;
  using ops = vector_ops<Space>;

public:
  /// out = sum of b_i d_i
  GEX_DETAIL_OPAQUE void sum(block part, const weights_type& b, state_type& out) const {
    if constexpr (Space::is_small) {
      state_type total = out;
      accumulate(part, b, total);
      out = total;
    } else if constexpr (has_chunks<state_type>()) {
      sum_chunks(part, b, out);
    } else {
      accumulate(part, b, out);
    }
  }

  /// out = sum of b_i (x + d_i)
  GEX_DETAIL_OPAQUE void sum_states(block part, const weights_type& b, const view_type& x,
                                    state_type& out) {
    ops::scale(out, typename Space::value_type(0), x, part);
    for (std::size_t i = 0; i < b.size(); ++i) {
      ops::sum(*whole_, x, *increments[i], part);
      ops::add_scaled(out, b[i], *whole_, part);
    }
  }

  /// Must precede `sum_states`.
  void prepare_states(const view_type& x) {
    if (!whole_) Space::resize(whole_.emplace(), x);
  }

  /// From place `at` of increment `i`, if a state `holds_numbers`.
  template <std::size_t Half, class Lanes>
  BOOST_FORCEINLINE decltype(auto) load(std::size_t i, std::size_t at) const {
    return Lanes::load(detail::array_of<Half>(*increments[i]) + at);
  }

  stock<const state_type*> increments;

private:
  using value_type = typename Space::value_type;
  using lanes = chunk<value_type>;

  template <class State>
  static constexpr bool has_chunks() {
    if constexpr (Space::has_blocks && lanes::size > 1 && is_real_array<State>())
      return std::is_same_v<decltype(data_of(std::declval<State&>())), value_type*>;
    else
      return false;
  }

  /// In one pass, with the sums in registers.
  template <class Wide = lanes>
  BOOST_FORCEINLINE void sum_chunks(block part, const weights_type& b, state_type& out) const {
    const std::size_t end = (std::min)(part.end, size_of(out));
    std::size_t i = part.begin;
    for (; i + 4 * Wide::size <= end; i += 4 * Wide::size) sum_at<Wide, 4>(i, b, out);
    for (; i + Wide::size <= end; i += Wide::size) sum_at<Wide, 1>(i, b, out);
    for (; i < end; ++i) sum_at<single<value_type>, 1>(i, b, out);
  }

  template <class Lanes, std::size_t Count>
  BOOST_FORCEINLINE void sum_at(std::size_t at, const weights_type& b, state_type& out) const {
    std::array<typename Lanes::type, Count> totals{};
    for (std::size_t i = 0; i < b.size(); ++i) {
      const value_type* const numbers = data_of(*increments[i]) + at;
      GEX_DETAIL_UNROLL
      for (std::size_t n = 0; n < Count; ++n)
        totals[n] += b[i] * Lanes::load(numbers + n * Lanes::size);
    }
    GEX_DETAIL_UNROLL
    for (std::size_t n = 0; n < Count; ++n)
      Lanes::store(data_of(out) + at + n * Lanes::size, totals[n]);
  }

  BOOST_FORCEINLINE void accumulate(block part, const weights_type& b, state_type& out) const {
    ops::scale(out, b[0], *increments[0], part);
    for (std::size_t i = 1; i < b.size(); ++i) ops::add_scaled(out, b[i], *increments[i], part);
  }

  std::optional<state_type> whole_;
};

} // namespace gex::detail

#endif
