// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_DENSE_COARSE_PATH_HPP
#define GEX_CONTROL_DENSE_COARSE_PATH_HPP

#include <gex/control/dense/interpolant.hpp>
#include <gex/control/dense/last_step.hpp>
#include <gex/method/rounded_table.hpp>

#include <algorithm>
#include <numeric>

namespace gex::detail {

/// A cheap guess at the states inside a step: a polynomial through a few substeps of the base
/// alone.
template <class Space>
class coarse_path {
  using state = typename Space::state_type;
  using value = typename Space::value_type;
  using ops = vector_ops<Space>;

public:
  /// `substep(x, from, to)` returns the state at one share of the step from that at another, or
  /// null if it fails. Then so does this. The step's own `table` sets how many it may take.
  template <class Time, class Substep>
  bool trace(const last_step<state, Time>& step, const table_shape& table, const Substep& substep) {
    const std::size_t stages =
        std::accumulate(table.lengths.begin(), table.lengths.end(), std::size_t{0});
    const std::size_t taken = std::clamp<std::size_t>(stages / stages_for_a_substep, 1, most_parts);
    // With few, all go to the inside, and none to showing the error at the end.
    const std::size_t parts = taken < least_checked ? taken + 1 : taken;
    const auto share = [parts](std::size_t i) {
      return value(from_count<value>(i) / from_count<value>(parts));
    };
    polynomial_.clear();
    add(value(0), step.previous), add(value(1), step.reached());
    detail::copy_state(miss_, step.previous);
    for (std::size_t i = 1; i <= taken; ++i) {
      const state* const next = substep(miss_, share(i - 1), share(i));
      if (next == nullptr) return false;
      ops::copy(miss_, *next);
      if (i < parts) add(share(i), miss_);
    }
    has_miss_ = taken == parts;
    ops::add_scaled(miss_, value(-1), step.reached());
    return true;
  }

  /// At a share `theta` of the step, and perhaps off by its error.
  template <class Part>
  void evaluate(const value& theta, bool is_off, state& out, Part part) const {
    const std::size_t terms = polynomial_.terms();
    // One term can vanish by symmetry.
    polynomial_.evaluate(theta, !is_off ? terms : terms > 4 ? terms - 2 : terms - 1, out, part);
    if (is_off && has_miss_) ops::add_scaled(out, value(4 * theta * (1 - theta)), miss_, part);
  }

private:
  /// A substep alone costs up to two stages, so this adds at most 40% to a step.
  static constexpr std::size_t stages_for_a_substep = 5;
  /// Equally spaced nodes serve no higher degree.
  static constexpr std::size_t most_parts = 8;
  static constexpr std::size_t least_checked = 4;

  void add(const value& theta, const state& x) {
    ops::copy(polynomial_.next(x), x);
    polynomial_.add(theta);
  }

  interpolant<Space> polynomial_;
  state miss_{}; // Of the end, by the last substep.
  bool has_miss_ = false;
};

} // namespace gex::detail

#endif
