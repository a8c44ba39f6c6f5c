// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_DENSE_STEP_FIT_HPP
#define GEX_STIFF_DENSE_STEP_FIT_HPP

#include <gex/stiff/dense/fitted_weights.hpp>
#include <gex/stiff/step/euler_step.hpp>

#include <cstdint>

namespace gex::detail {
inline namespace GEX_DETAIL_WIDTH {

/// A state as a polynomial in the share of a step, on rows of numbers.
template <class Value>
struct row_polynomial {
  using ops = packs<Value>;
  using pack = typename ops::type;
  /// The coefficients go from the constant on, and two estimates follow them.
  enum : std::size_t { start, error, result, coefficients };

  /// At a share `theta` of the step, and perhaps off by its error. It lasts until the next call.
  BOOST_FORCEINLINE const Value* at(const Value& theta, bool is_off = false) {
    const Value u = 2 * theta - 1, square = u * u;
    for (std::size_t i = 0, stride = rows.stride(); i < stride; i += ops::width) {
      // Two chains of half the length.
      const Value* c = rows[coefficients + degree / 2 * 2] + i;
      pack sum = ops::load(c), odd = degree % 2 == 1 ? pack(ops::load(c + stride)) : pack{};
      for (std::size_t left = degree / 2; left > 0; --left) {
        c -= 2 * stride;
        sum = sum * square + ops::load(c), odd = odd * square + ops::load(c + stride);
      }
      sum += u * odd;
      if (is_off) sum += 4 * (1 - square) * ops::load(rows[error] + i);
      ops::store(rows[result] + i, pack(ops::load(rows[start] + i) + sum));
    }
    return rows[result];
  }

  row_block<Value> rows;
  std::size_t degree = 0;
};

/// Finds the polynomial of `fitted_weights` through an `euler_step` that `keeps_all`, corrected to
/// meet both ends.
template <class Value>
class step_fit {
  using ops = packs<Value>;
  using pack = typename ops::type;
  using out_type = row_polynomial<Value>;

public:
  /// For a step that has led to `y`. Returns the size of the error inside.
  ///
  /// A stiff component starts each composition with a transient, which fades by a factor hλ in each
  /// substep. So a fit without the first states is often better, though its degree is lower.
  template <class Step>
  double fit(Step& step, const Value* y, row_polynomial<Value>& out) {
    const std::size_t k = step.table->size(),
                      most = (std::min)(weight_store<Value>::most_skipped,
                                        k < least_degree ? 0 : k - least_degree);
    const std::size_t usual = skipped_ = (std::min)(skipped_, most);
    double least = fit(step, y, usual, out);
    for (std::size_t skipped = 0; skipped <= most && least > good_enough; ++skipped) {
      if (skipped == usual) continue;
      if (const double error = fit(step, y, skipped, other_); error < least) {
        std::swap(out, other_);
        least = error, skipped_ = skipped;
      }
    }
    return least;
  }

  void forget() { skipped_ = 0; }

private:
  static constexpr std::size_t least_degree = 3;
  /// In units of the aim. Such an error does not shorten the next step.
  static constexpr double good_enough = 10;

  template <class Step>
  double fit(Step& step, const Value* y, std::size_t skipped, row_polynomial<Value>& out) {
    constexpr auto start = out_type::start, error = out_type::error,
                   coefficients = out_type::coefficients;
    row_block<Value>& rows = out.rows;
    const fitted_weights<Value>& w = weights_.of(step.table->lengths, skipped);
    const std::size_t degree = out.degree = w.degree;
    rows.provide(coefficients + (std::max)(degree, std::size_t{9}) + 3, step.size());
    const Value *const x = step.linear.x(), *const samples = step.after(0, 1);
    const std::size_t stride = rows.stride();
    std::size_t done = 0;
    for (; done + 2 * ops::width <= stride; done += 2 * ops::width)
      sum_samples<2>(w, samples + done, stride, rows[coefficients] + done);
    if (done < stride) sum_samples<1>(w, samples + done, stride, rows[coefficients] + done);
    for (std::size_t i = 0; i < stride; i += ops::width) {
      Value* const first = rows[coefficients] + i;
      pack at_start{}, at_end = ops::load(x + i) - ops::load(y + i);
      for (std::size_t a = 0; a <= degree; ++a) {
        at_start += Value(a % 2 == 0 ? 1 : -1) * ops::load(first + a * stride);
        at_end += ops::load(first + a * stride);
      }
      for (std::size_t a = 0; a <= degree; ++a)
        ops::store(first + a * stride, pack(ops::load(first + a * stride) - w.fading[a] * at_start -
                                            Value(a < 2 ? 0.5 : 0) * at_end));
      pack most = ops::larger(ops::absolute(at_end), ops::absolute(pack(Value(0.5) * at_start)));
      for (const std::size_t a : {degree + 1, degree + 2})
        most = ops::larger(most, ops::absolute(ops::load(first + a * stride)));
      ops::store(rows[error] + i, most);
      ops::store(rows[start] + i, ops::load(x + i));
    }
    // Rounding errors partly cancel, so their worst sum is tolerated, but not aimed at.
    auto& norm = step.guidance->inner_norm;
    if (norm.absolutes() == nullptr) norm = step.guidance->norm;
    norm.set(x, y, static_cast<Value>(aimed_fraction * w.amplification / 4) * step.linear.epsilon,
             true);
    return norm(rows[error]);
  }

  /// Four sums at once for each of so many `Packs`, so that none waits for its last addition.
  template <std::size_t Packs>
  BOOST_FORCEINLINE static void sum_samples(const fitted_weights<Value>& w, const Value* samples,
                                            std::size_t stride, Value* out) {
    for (std::size_t a = 0, count = w.degree + 3; a < count; a += 4) {
      std::array<pack, 4 * Packs> sums{};
      const Value* const weights = w.weights.data() + a * w.samples;
      for (std::size_t row = 0; row < w.samples; ++row) {
        GEX_DETAIL_UNROLL
        for (std::size_t n = 0; n < 4 * Packs; ++n)
          sums[n] += weights[n / Packs * w.samples + row] *
                     ops::load(samples + row * stride + n % Packs * ops::width);
      }
      GEX_DETAIL_UNROLL
      for (std::size_t n = 0; n < 4 * Packs; ++n)
        if (a + n / Packs < count)
          ops::store(out + (a + n / Packs) * stride + n % Packs * ops::width, sums[n]);
    }
  }

  weight_store<Value> weights_;
  row_polynomial<Value> other_;
  std::size_t skipped_ = 0; // In the last fit.
};

} // namespace GEX_DETAIL_WIDTH
} // namespace gex::detail

#endif
