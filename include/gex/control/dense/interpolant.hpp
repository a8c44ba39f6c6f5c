// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_DENSE_INTERPOLANT_HPP
#define GEX_CONTROL_DENSE_INTERPOLANT_HPP

#include <gex/algebra/state_space.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

namespace gex::detail {

/// Points of [0, 1], each as far as can be from those before it: 0, 1, 1/2, ... Any first few are
/// good nodes, so an interpolant can grow until it is accurate (Leja points).
inline double leja_point(std::size_t index) {
  static const auto points = [] {
    constexpr int grid = 4096;
    std::array<double, 128> found{0, 1};
    std::vector<double> product(grid, 1.0);
    for (std::size_t n = 0; n + 1 < found.size(); ++n) {
      for (int i = 0; i < grid; ++i) product[i] *= 4 * std::abs(double(i) / grid - found[n]);
      const auto best = std::max_element(product.begin(), product.end()) - product.begin();
      if (n > 0) found[n + 1] = static_cast<double>(best) / grid;
    }
    return found;
  }();
  return points.at(index);
}

/// A polynomial of states on [0, 1] in Newton's form, which grows by a value or a slope at a time.
template <class Space>
class interpolant {
  using state = typename Space::state_type;
  using value = typename Space::value_type;
  using ops = vector_ops<Space>;

public:
  std::size_t terms() const { return nodes_.size(); }
  bool has_node(const value& theta) const {
    return std::find(nodes_.begin(), nodes_.end(), theta) != nodes_.end();
  }
  void clear() { nodes_.clear(); }

  /// Where to write the next value or slope; it is sized like `x`.
  state& next(const state& x) {
    if (coefficients_.size() == terms()) coefficients_.push_back(x);
    state& slot = coefficients_[terms()];
    if (!Space::same_size(Space::view(slot), Space::view(x))) detail::copy_state(slot, x);
    return slot;
  }

  /// Takes `next()` as the value at `theta`, or as the slope there if the last term was that value.
  /// The new term is about as large as `last()` at most.
  template <class Part = block>
  void add(const value& theta, Part part = {}) {
    const bool is_slope = terms() > 0 && nodes_.back() == theta;
    state& residual = coefficients_[terms()];
    value product(1), slope(0);
    for (std::size_t j = 0; j < terms(); ++j) {
      ops::add_scaled(residual, value(is_slope ? -slope : -product), coefficients_[j], part);
      slope = slope * factor(theta, j) + 4 * product;
      product *= factor(theta, j);
    }
    ops::rescale(residual, value(1 / (is_slope ? slope : product)), part);
    nodes_.push_back(theta);
  }

  /// The last coefficient, and a bound on what it is multiplied by.
  const state& last() const { return coefficients_[terms() - 1]; }
  value last_weight() const {
    value largest(0);
    const std::size_t node =
        terms() > 1 && nodes_[0] == nodes_[1] ? (terms() - 1) / 2 : terms() - 1;
    for (const std::size_t i : {node, node + 1}) {
      value product(1);
      for (std::size_t j = 0; j + 1 < terms(); ++j)
        product *= factor(static_cast<value>(leja_point(i)), j);
      largest = (std::max)(largest, magnitude<value>(product));
    }
    return largest;
  }

  /// The sum of the first `count` terms.
  template <class Part>
  void evaluate(const value& theta, std::size_t count, state& out, Part part) const {
    ops::copy(out, coefficients_[count - 1], part);
    for (std::size_t j = count - 1; j-- > 0;)
      Space::sweep(
          part,
          [f = factor(theta, j)](auto op, auto& sum, const auto& c) {
            op.scale(sum, f, sum);
            op.add(sum, sum, c);
          },
          out, coefficients_[j]);
  }

private:
  /// With the 4, products of these neither grow nor vanish.
  value factor(const value& theta, std::size_t j) const { return 4 * (theta - nodes_[j]); }

  std::vector<value> nodes_;
  std::vector<state> coefficients_;
};

} // namespace gex::detail

#endif
