// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_DENSE_NODE_POLYNOMIAL_HPP
#define GEX_STIFF_DENSE_NODE_POLYNOMIAL_HPP

#include <gex/stiff/linear/row_block.hpp>

#include <cmath>
#include <vector>

namespace gex::detail {
inline namespace GEX_DETAIL_WIDTH {

/// The polynomial through rows of numbers at Chebyshev's extreme points of a step, in barycentric
/// form. See Berrut and Trefethen, SIAM Review 46 (2004), 501-517.
template <class Value>
class node_polynomial {
public:
  /// For a step from `start` to `end`. The caller fills the row of each node.
  void lay_out(std::size_t degree, std::size_t size, const Value& start, const Value& end) {
    using std::acos, std::cos;
    rows_.provide(degree + 2, size);
    times_.resize(degree + 1), weights_.resize(degree + 1);
    const Value angle = acos(Value(-1)) / from_count<Value>(degree);
    for (std::size_t j = 0; j < degree; ++j)
      times_[j] = start + (end - start) * (1 - cos(from_count<Value>(j) * angle)) / 2;
    times_[degree] = end;
  }

  std::size_t degree() const { return times_.size() - 1; }
  const Value& time(std::size_t node) const { return times_[node]; }
  Value* row(std::size_t node) { return rows_[node]; }

  /// The larger `norm` of its last two coefficients in Chebyshev's basis.
  template <class Norm>
  double error(const Norm& norm) {
    const Value half = (times_.back() - times_[0]) / 2, unit = 1 / from_count<Value>(degree());
    for (std::size_t j = 0; j <= degree(); ++j) weights_[j] = sign_of_node(j) * unit;
    const double last = norm(sum());
    for (std::size_t j = 0; j <= degree(); ++j)
      weights_[j] *= 2 * ((times_[j] - times_[0]) / half - 1);
    return (std::max)(last, norm(sum()));
  }

  /// It lasts until the next call.
  const Value* at(const Value& t) {
    Value total(0);
    for (std::size_t j = 0; j <= degree(); ++j) {
      if (t == times_[j]) return rows_[j];
      total += weights_[j] = sign_of_node(j) / (t - times_[j]);
    }
    for (Value& weight : weights_) weight /= total;
    return sum();
  }

private:
  /// Halved at the ends.
  Value sign_of_node(std::size_t j) const {
    return Value(j % 2 == 0 ? 1 : -1) / Value(j == 0 || j == degree() ? 2 : 1);
  }

  const Value* sum() {
    Value* const out = rows_[degree() + 1];
    packs<Value>::sum_rows(rows_.stride(), degree() + 1, out, [this](std::size_t j) {
      return typename packs<Value>::scaled_row{weights_[j], rows_[j]};
    });
    return out;
  }

  row_block<Value> rows_;
  std::vector<Value> times_, weights_;
};

} // namespace GEX_DETAIL_WIDTH
} // namespace gex::detail

#endif
