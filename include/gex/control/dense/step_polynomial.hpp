// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_DENSE_STEP_POLYNOMIAL_HPP
#define GEX_CONTROL_DENSE_STEP_POLYNOMIAL_HPP

#include <gex/control/dense/rows.hpp>
#include <gex/control/dense/sample_weights.hpp>

#include <array>
#include <cstddef>

namespace gex::detail {
inline namespace GEX_DETAIL_WIDTH {

/// Rows of numbers as polynomials in θ = (1 + u) / 2 over a step:
///
///     y = y0 + θ (y1 - y0) + (1 - u^2) R(u)
///
/// R is such that y has the Taylor coefficients of `sample_weights` at the middle, and its slopes
/// at the ends. It has two coefficients for each composition, of which there are `Most` at most,
/// and one more if the part has samples at the ends.
template <class Value, sampling Where, std::size_t Most, std::size_t Bytes>
class step_polynomial {
  using lanes = chunk<Value, Bytes>;
  using number = typename lanes::type;
  static constexpr bool has_slopes = Where != sampling::even;

public:
  /// Makes room for `count` numbers: at the lowest order, or else at all. Then `start()` and
  /// `end()` are to be filled, and `fit` called.
  void prepare(const sample_weights<Value>& weights, std::size_t count) {
    count_ = count;
    pairs_ = weights.compositions + (has_slopes ? 1 : 0);
    const std::size_t size =
        (2 * (weights.compositions > 2 ? Most : 2) + 4) * padded<Value, Bytes>(count);
    if (rows_.size() < size) rows_.resize(size);
  }

  Value* start() { return rows_.data(); }
  Value* end() { return rows_.data() + stride(); }

  /// Writes to `error` an estimate of the error of each number. `Count` is that of the numbers, or
  /// 0 if it is not fixed.
  template <std::size_t Count>
  GEX_DETAIL_OPAQUE void fit(const sample_weights<Value>& weights, const Value* samples,
                             const Value& h, Value* error) {
    const std::size_t count = Count > 0 ? Count : count_, stride = padded<Value, Bytes>(count);
    for (std::size_t i = 0; i < count; i += lanes::size) {
      sums found{};
      gather(found, weights, samples + i, stride);
      lanes::store(error + i, divide(found, weights, Value(h / 2), rows_.data() + i, stride));
    }
  }

  /// Takes the place of `fit`, for a part without slopes at the ends. `slope` is the `end()` of the
  /// fitted polynomial of its slope, whose `error` it turns into its own.
  template <std::size_t Count>
  GEX_DETAIL_OPAQUE void integrate(const Value* slope, const Value& h, Value* error) {
    const Value factor = h * Value(sample_weights<Value>::share_of_integral);
    const std::size_t count = Count > 0 ? Count : count_, stride = padded<Value, Bytes>(count);
    std::array<Value, 2 * Most + 2> scales; // The integral of u^(n + 1) is this times u^(n + 2).
    ++pairs_;
    for (std::size_t n = 0; n < 2 * pairs_; ++n) scales[n] = h / from_count<Value>(2 * n + 4);
    for (std::size_t i = 0; i < count; i += lanes::size) {
      Value* const own = rows_.data() + i;
      const auto of_slope = [&](std::size_t row) {
        return number(lanes::load(slope + row * stride + i));
      };
      lanes::store(own + stride, lanes::load(own + stride) - lanes::load(own));
      // Dividing by 1 - u^2 makes each coefficient of R minus the sum of the later ones of y.
      number even{}, odd{}, later_odd{}, later_even{};
      for (std::size_t n = 2 * pairs_; n > 0;) {
        n -= 2;
        const number next_even = of_slope(n + 1);
        const number next_odd = n > 0 ? of_slope(n) : number(Value(-0.5) * of_slope(0));
        odd += scales[n + 1] * (next_even - later_even);
        even += scales[n] * (next_odd - later_odd);
        later_even = next_even, later_odd = next_odd;
        lanes::store(own + (n + 2) * stride, even);
        lanes::store(own + (n + 3) * stride, odd);
      }
      lanes::store(error + i, factor * lanes::load(error + i));
    }
  }

  /// Writes the numbers, without padding. It is Horner's rule, in two chains that do not wait for
  /// each other.
  template <std::size_t Count>
  BOOST_FORCEINLINE void evaluate(const Value& theta, Value* BOOST_RESTRICT out) const {
    const Value u = 2 * theta - 1, square = u * u, rest = 4 * (1 - theta);
    const std::size_t count = Count > 0 ? Count : count_, stride = padded<Value, Bytes>(count);
    for (std::size_t i = 0; i < count; i += lanes::size) {
      const Value* const first = rows_.data() + i;
      const Value* row = first + 2 * pairs_ * stride;
      number even = lanes::load(row), odd = lanes::load(row + stride);
      while ((row -= 2 * stride) != first) {
        even = even * square + lanes::load(row);
        odd = odd * square + lanes::load(row + stride);
      }
      const number y =
          lanes::load(first) + theta * (lanes::load(first + stride) + rest * (even + u * odd));
      if (i + lanes::size <= count) {
        lanes::store(out + i, y);
      } else if constexpr (lanes::size > 1) {
        GEX_DETAIL_UNROLL
        for (std::size_t n = 0; n + 1 < lanes::size; ++n)
          if (i + n < count) out[i + n] = y[n];
      }
    }
  }

private:
  /// The weighted sums of the samples.
  struct sums {
    std::array<number, Most> odd, even; ///< The Taylor coefficients 2r + 1 and 2r + 2.
    number middle, rough_middle;        ///< Coefficient 0, and the same of a lower order.
    number mean_slope, slope_change;    ///< The halved sum and difference of those at the ends.
  };

  std::size_t stride() const { return padded<Value, Bytes>(count_); }

  /// Calls `f` with each index from `first` to before `last`, which is at most `Most`. Unrolled,
  /// the loops keep all sums in registers.
  template <class F>
  BOOST_FORCEINLINE static void for_range(std::size_t first, std::size_t last, const F& f) {
    if constexpr (is_ieee<Value> && Most <= 8) {
      GEX_DETAIL_UNROLL_ALL
      for (std::size_t i = 0; i < Most; ++i)
        if (first <= i && i < last) f(i);
    } else {
      for (std::size_t i = first; i < last; ++i) f(i);
    }
  }

  BOOST_FORCEINLINE static void gather(sums& to, const sample_weights<Value>& weights,
                                       const Value* samples, std::size_t stride) {
    for_range(0, weights.compositions, [&](std::size_t j) GEX_DETAIL_INLINE_LAMBDA {
      const int m = 2 * static_cast<int>(j) + 1;
      const auto sample = [&](int p) GEX_DETAIL_INLINE_LAMBDA {
        const std::size_t row = p == -m ? 0 : 2 * j * j + static_cast<std::size_t>(p + m);
        return number(lanes::load(samples + row * stride));
      };
      const Value* weight = &weights.list[weights.first_of(j)];
      number total{};
      for_range(0, j + 1, [&](std::size_t q) GEX_DETAIL_INLINE_LAMBDA {
        const int s = place_of_sum(Where, q), d = place_of_difference(Where, q);
        const number sum = sample(s) + sample(-s);
        const number difference = d <= m ? number(sample(d) - sample(-d)) : number{};
        total += d == m ? number(Value(0.5) * difference) : difference;
        for_range(q, j + 1, [&](std::size_t r) GEX_DETAIL_INLINE_LAMBDA {
          to.odd[r] += *weight++ * sum;
          to.even[r] += *weight++ * difference;
        });
      });
      to.middle += weight[0] * total;
      to.rough_middle += weight[1] * total;
      if constexpr (has_slopes) {
        to.mean_slope += weight[2] * (sample(m) + sample(-m));
        to.slope_change += weight[2] * (sample(m) - sample(-m));
      }
    });
  }

  /// Stores R and returns its error. Dividing by 1 - u^2 makes each coefficient of R the sum of the
  /// Taylor coefficients so far.
  BOOST_FORCEINLINE static number divide(const sums& from, const sample_weights<Value>& weights,
                                         const Value half, Value* rows, std::size_t stride) {
    const number rise = lanes::load(rows + stride) - lanes::load(rows);
    lanes::store(rows + stride, rise);
    std::array<number, 4> last{}; // The coefficients, from the last one back.
    Value* row = rows + stride;
    const auto push = [&](const number& coefficient) GEX_DETAIL_INLINE_LAMBDA {
      lanes::store(row += stride, coefficient);
      last = {coefficient, last[0], last[1], last[2]};
    };

    number even = half * from.middle, odd = Value(-0.5) * rise, all_even = even, all_odd{};
    lanes::store(row += stride, even);
    for_range(0, weights.compositions, [&](std::size_t r) GEX_DETAIL_INLINE_LAMBDA {
      const bool is_last = r + 1 == weights.compositions;
      if (is_last && has_slopes) return;
      push(odd += half * from.odd[r]);
      all_odd += odd;
      if (is_last) return;
      push(even += half * from.even[r]);
      all_even += even;
    });
    if constexpr (has_slopes) { // y'(1) and y'(-1) fix R(1) and R(-1).
      push(Value(-0.5) * (half * from.mean_slope - Value(0.5) * rise) - all_odd);
      push(Value(-0.5) * half * from.slope_change - all_even);
      lanes::store(row + stride, number{}); // For `evaluate`, which takes pairs.
    }

    const auto larger = [](const number& a, const number& b)
                            GEX_DETAIL_INLINE_LAMBDA { return a * a < b * b ? b : a; };
    const number tail = larger(last[1], Value(weights.share_of_earlier) * larger(last[2], last[3]));
    // They would hide an error of the value at the middle, as an unstable mode makes it.
    return larger(larger(weights.reach[0] * last[0], weights.reach[1] * tail),
                  half * (from.rough_middle - from.middle));
  }

  row_storage<Value> rows_; // y0, y1 - y0, and the coefficients of R.
  std::size_t count_ = 0, pairs_ = 0;
};

} // namespace GEX_DETAIL_WIDTH
} // namespace gex::detail

#endif
