// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_ALGEBRA_INCREMENT_LIST_HPP
#define GEX_ALGEBRA_INCREMENT_LIST_HPP

#include <gex/algebra/state_space.hpp>
#include <gex/detail/config.hpp>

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

  std::vector<const state_type*> increments;

private:
  BOOST_FORCEINLINE void accumulate(block part, const weights_type& b, state_type& out) const {
    ops::scale(out, b[0], *increments[0], part);
    for (std::size_t i = 1; i < b.size(); ++i) ops::add_scaled(out, b[i], *increments[i], part);
  }

  std::optional<state_type> whole_;
};

} // namespace gex::detail

#endif
