// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_DENSE_STEP_FIT_HPP
#define GEX_STIFF_DENSE_STEP_FIT_HPP

#include <gex/stiff/step/euler_step.hpp>
#include <gex/stiff/dense/fitted_weights.hpp>

#include <cstdint>

namespace gex::detail {
inline namespace GEX_DETAIL_WIDTH {

/// The polynomial of `fitted_weights` through an `euler_step` that `keeps_all`, corrected to meet
/// both ends.
template <class Value>
class step_fit {
  using ops = packs<Value>;
  using pack = typename ops::type;

public:
  /// For a step that has led to `y`. Returns the size of the error inside.
  double fit(euler_step<Value>& step, const Value* y) {
    const fitted_weights<Value>& w = weights_.of(step.table->lengths);
    degree_ = w.degree;
    rows_.provide(coefficients + (std::max)(degree_, std::size_t{9}) + 3, step.size());
    const Value *const x = step.linear.x(), *const samples = step.after(0, 1);
    const std::size_t stride = rows_.stride();
    for (std::size_t i = 0; i < stride; i += ops::width) {
      Value* const first = rows_[coefficients] + i;
      // Four sums at once, so that none waits for its last addition.
      for (std::size_t a = 0; a < degree_ + 3; a += 4) {
        std::array<pack, 4> sums{};
        const Value* weight = w.weights.data() + a * w.samples;
        for (std::size_t row = 0; row < w.samples; ++row) {
          const pack sample = ops::load(samples + row * stride + i);
          GEX_DETAIL_UNROLL
          for (std::size_t n = 0; n < 4; ++n) sums[n] += weight[n * w.samples + row] * sample;
        }
        for (std::size_t n = 0; n < 4 && a + n < degree_ + 3; ++n)
          ops::store(first + (a + n) * stride, sums[n]);
      }
      pack at_start{}, at_end = ops::load(x + i) - ops::load(y + i);
      for (std::size_t a = 0; a <= degree_; ++a) {
        at_start += Value(a % 2 == 0 ? 1 : -1) * ops::load(first + a * stride);
        at_end += ops::load(first + a * stride);
      }
      for (std::size_t a = 0; a <= degree_; ++a)
        ops::store(first + a * stride, pack(ops::load(first + a * stride) - w.fading[a] * at_start -
                                            Value(a < 2 ? 0.5 : 0) * at_end));
      pack most = ops::larger(ops::absolute(at_end), ops::absolute(pack(Value(0.5) * at_start)));
      for (const std::size_t a : {degree_ + 1, degree_ + 2})
        most = ops::larger(most, ops::absolute(ops::load(first + a * stride)));
      ops::store(rows_[error] + i, most);
      ops::store(rows_[start] + i, ops::load(x + i));
    }
    // Rounding errors partly cancel, so their worst sum is tolerated, but not aimed at.
    row_norm<Value>& norm = step.guidance->inner_norm;
    if (norm.absolutes() == nullptr) norm = step.guidance->norm;
    norm.set(x, y, static_cast<Value>(aimed_fraction * w.amplification / 4) * step.linear.epsilon,
             true);
    return norm(rows_[error]);
  }

  /// At a share `theta` of the step, and perhaps off by its error. It lasts until the next call.
  BOOST_FORCEINLINE const Value* at(const Value& theta, bool is_off = false) {
    const Value u = 2 * theta - 1, square = u * u;
    for (std::size_t i = 0, stride = rows_.stride(); i < stride; i += ops::width) {
      // Two chains of half the length.
      const Value* c = rows_[coefficients + degree_ / 2 * 2] + i;
      pack sum = ops::load(c), odd = degree_ % 2 == 1 ? pack(ops::load(c + stride)) : pack{};
      for (std::size_t left = degree_ / 2; left > 0; --left) {
        c -= 2 * stride;
        sum = sum * square + ops::load(c), odd = odd * square + ops::load(c + stride);
      }
      sum += u * odd;
      if (is_off) sum += 4 * (1 - square) * ops::load(rows_[error] + i);
      ops::store(rows_[result] + i, pack(ops::load(rows_[start] + i) + sum));
    }
    return rows_[result];
  }

private:
  /// The coefficients go from the constant on, and two estimates follow them.
  enum : std::size_t { start, error, result, coefficients };

  weight_store<Value> weights_;
  row_block<Value> rows_;
  std::size_t degree_ = 0;
};

} // namespace GEX_DETAIL_WIDTH
} // namespace gex::detail

#endif
