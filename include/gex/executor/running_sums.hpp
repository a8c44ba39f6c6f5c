// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_EXECUTOR_RUNNING_SUMS_HPP
#define GEX_EXECUTOR_RUNNING_SUMS_HPP

#include <gex/algebra/state_space.hpp>
#include <gex/method/rounded_table.hpp>

#include <array>

namespace gex::detail {

/// The weighted sums of the increments of a large state. The compositions must be added in their
/// order. The bits are then the same whether each comes as it ends, or all come at once.
template <class Space>
struct running_sums {
  using state = typename Space::state_type;

  bool are_wanted() const { return targets[of_solution] != nullptr; }

  /// With a `chain`, the last sum is that of the chains less that of the increments.
  template <class Value>
  BOOST_NOINLINE void add(typename Space::queue_type* queue, const rounded_table<Value>& table,
                          std::size_t i, const state& increment, const state* chain) const {
    for (std::size_t set = 0; set < weight_sets; ++set) {
      if (targets[set] == nullptr) continue;
      const bool is_gap = chain != nullptr && set == of_coarse_estimate;
      const Value& weight = table.weights_by_row[i][is_gap ? of_solution : set];
      if (i > 0 && weight == 0 && !is_gap) continue;
      term_sum<Space> sum(queue, *targets[set]);
      if (i > 0) sum.add(Value(1), *targets[set]);
      sum.add(weight, is_gap ? *chain : increment);
      if (is_gap && i + 1 == table.size()) sum.add(Value(-1), *targets[of_solution]);
      sum.finish();
    }
  }

  std::array<state*, weight_sets> targets{}; ///< By `weight_set`; null where none is wanted.
};

/// Stands for the increments in a `summation`, once their sum is known.
template <class Space>
struct known_sum {
  void sum(block part, none /*weights*/, typename Space::state_type& out) const {
    if (&out != &total) vector_ops<Space>::copy(out, total, part);
  }

  const typename Space::state_type& total;
};

} // namespace gex::detail

#endif
