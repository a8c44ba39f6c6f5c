// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_LINEAR_FIXED_LU_HPP
#define GEX_STIFF_LINEAR_FIXED_LU_HPP

#include <gex/stiff/linear/pivot_quality.hpp>

#include <boost/mp11/integral.hpp>

#include <array>

namespace gex::detail {
inline namespace GEX_DETAIL_WIDTH {

/// Above this many numbers, following the pattern costs less than multiplying by its zeros.
inline constexpr std::size_t most_fixed_size = 8;

/// The largest size that a `fixed_lu` takes. Where the state's type has no `Size`, each is
/// compiled.
template <class Value, std::size_t Size>
inline constexpr std::size_t fixed_capacity = Size > 0 ? Size : (is_ieee<Value> ? 4 : 0);

/// A `pack_lu` of I - hJ for a size that the compiler knows, with the pivots on the diagonal. It
/// has no indices to follow, and a solve stays in registers.
template <class Value, std::size_t Size>
class fixed_lu {
  using ops = packs<Value>;
  using pack = typename ops::type;
  using summary = typename pivot_quality<Value>::summary;
  static constexpr std::size_t width = ops::width, capacity = fixed_capacity<Value, Size>;

public:
  /// `jacobian` is stored by columns.
  GEX_DETAIL_OPAQUE summary factor(std::size_t size, const Value* jacobian, const Value* substeps) {
    size_ = size;
    return with_size(
        [&](auto n) GEX_DETAIL_INLINE_LAMBDA { return this->factor_of<n>(jacobian, substeps); });
  }

  /// (I - hJ) d = b, for two rows of packs.
  BOOST_FORCEINLINE void solve(const Value* b, Value* d) const {
    with_size([&](auto n) GEX_DETAIL_INLINE_LAMBDA { this->solve_of<n>(b, d); });
  }

  /// The same for two rows of numbers, in one lane. `d` is padded to whole packs.
  BOOST_FORCEINLINE void solve_row(const Value* b, Value* d, std::size_t lane) const {
    with_size([&](auto n) GEX_DETAIL_INLINE_LAMBDA {
      std::array<Value, n * width> all;
      for (std::size_t i = 0; i < n; ++i) ops::store(&all[i * width], ops::all(b[i]));
      this->solve_of<n>(all.data(), all.data());
      ops::template take_lane<n>(&all[lane], d);
    });
  }

private:
  template <class F>
  BOOST_FORCEINLINE auto with_size(const F& f) const {
    using boost::mp11::mp_size_t;
    if constexpr (Size > 0)
      return f(mp_size_t<Size>());
    else
      return size_ > 2 ? (size_ == 4 ? f(mp_size_t<4>()) : f(mp_size_t<3>()))
                       : (size_ == 2 ? f(mp_size_t<2>()) : f(mp_size_t<1>()));
  }

  template <std::size_t N>
  BOOST_FORCEINLINE summary factor_of(const Value* jacobian, const Value* substeps) {
    const pack h = ops::load(substeps), one = ops::all(Value(1));
    pivot_quality<Value> quality;
    GEX_DETAIL_UNROLL
    for (std::size_t i = 0; i < N; ++i) {
      std::array<Value, N * width> row;
      const auto entry = [&](std::size_t j) { return row.data() + j * width; };
      GEX_DETAIL_UNROLL
      for (std::size_t j = 0; j < N; ++j)
        ops::store(entry(j), pack(Value(i == j ? 1 : 0) - h * jacobian[j * N + i]));
      const pack original = ops::load(entry(i));
      GEX_DETAIL_UNROLL
      for (std::size_t k = 0; k < i; ++k) {
        GEX_DETAIL_UNROLL
        for (std::size_t j = k + 1; j < N; ++j)
          ops::store(entry(j), pack(ops::load(entry(j)) - ops::load(entry(k)) * at(k, j)));
      }
      const pack pivot = ops::load(entry(i)), inverse = one / pivot;
      quality.note_pivot(original, pivot, inverse);
      GEX_DETAIL_UNROLL
      for (std::size_t j = 0; j < N; ++j) {
        const pack scaled = j == i ? inverse : pack(ops::load(entry(j)) * inverse);
        ops::store(numbers_.data() + (i * capacity + j) * width, scaled);
        if (j > i) quality.note_multiplier(scaled);
      }
    }
    return quality.result();
  }

  template <std::size_t N>
  BOOST_FORCEINLINE void solve_of(const Value* b, Value* d) const {
    std::array<Value, N * width> y;
    GEX_DETAIL_UNROLL
    for (std::size_t i = 0; i < N; ++i) {
      pack sum = ops::load(b + i * width) * at(i, i);
      GEX_DETAIL_UNROLL
      for (std::size_t j = 0; j < i; ++j) sum -= at(i, j) * ops::load(y.data() + j * width);
      ops::store(y.data() + i * width, sum);
    }
    GEX_DETAIL_UNROLL
    for (std::size_t left = N; left > 0; --left) {
      const std::size_t i = left - 1;
      pack sum = ops::load(y.data() + i * width);
      GEX_DETAIL_UNROLL
      for (std::size_t j = N - 1; j > i; --j) sum -= at(i, j) * ops::load(y.data() + j * width);
      ops::store(y.data() + i * width, sum), ops::store(d + i * width, sum);
    }
  }

  BOOST_FORCEINLINE pack at(std::size_t i, std::size_t j) const {
    return ops::load(numbers_.data() + (i * capacity + j) * width);
  }

  // By rows: the inverse pivots, and both triangles divided by the pivots.
  alignas(pack) std::array<Value, capacity * capacity * width> numbers_;
  std::size_t size_ = 0;
};

} // namespace GEX_DETAIL_WIDTH
} // namespace gex::detail

#endif
