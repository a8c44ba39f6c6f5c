// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_LINEAR_FIXED_LU_HPP
#define GEX_STIFF_LINEAR_FIXED_LU_HPP

#include <gex/stiff/linear/pivot_quality.hpp>

#include <array>

namespace gex::detail {
inline namespace GEX_DETAIL_WIDTH {

/// A `pack_lu` of I - hJ for a `Size` that the compiler knows, with the pivots on the diagonal. It
/// has no indices to follow, and a solve stays in registers.
template <class Value, std::size_t Size>
class fixed_lu {
  using ops = packs<Value>;
  using pack = typename ops::type;
  static constexpr std::size_t width = ops::width;

public:
  /// `jacobian` is stored by columns.
  GEX_DETAIL_OPAQUE typename pivot_quality<Value>::summary factor(const Value* jacobian,
                                                                  const Value* substeps) {
    const pack h = ops::load(substeps), one = ops::all(Value(1));
    pivot_quality<Value> quality;
    GEX_DETAIL_UNROLL
    for (std::size_t i = 0; i < Size; ++i) {
      std::array<Value, Size * width> row;
      const auto entry = [&](std::size_t j) { return row.data() + j * width; };
      GEX_DETAIL_UNROLL
      for (std::size_t j = 0; j < Size; ++j)
        ops::store(entry(j), pack(Value(i == j ? 1 : 0) - h * jacobian[j * Size + i]));
      const pack original = ops::load(entry(i));
      GEX_DETAIL_UNROLL
      for (std::size_t k = 0; k < i; ++k) {
        GEX_DETAIL_UNROLL
        for (std::size_t j = k + 1; j < Size; ++j)
          ops::store(entry(j), pack(ops::load(entry(j)) - ops::load(entry(k)) * at(k, j)));
      }
      const pack pivot = ops::load(entry(i)), inverse = one / pivot;
      quality.note_pivot(original, pivot, inverse);
      GEX_DETAIL_UNROLL
      for (std::size_t j = 0; j < Size; ++j) {
        const pack scaled = j == i ? inverse : pack(ops::load(entry(j)) * inverse);
        ops::store(numbers_.data() + (i * Size + j) * width, scaled);
        if (j > i) quality.note_multiplier(scaled);
      }
    }
    return quality.result();
  }

  /// (I - hJ) d = b, for two rows of packs.
  BOOST_FORCEINLINE void solve(const Value* b, Value* d) const {
    std::array<Value, Size * width> y;
    GEX_DETAIL_UNROLL
    for (std::size_t i = 0; i < Size; ++i) {
      pack sum = ops::load(b + i * width) * at(i, i);
      GEX_DETAIL_UNROLL
      for (std::size_t j = 0; j < i; ++j) sum -= at(i, j) * ops::load(y.data() + j * width);
      ops::store(y.data() + i * width, sum);
    }
    GEX_DETAIL_UNROLL
    for (std::size_t left = Size; left > 0; --left) {
      const std::size_t i = left - 1;
      pack sum = ops::load(y.data() + i * width);
      GEX_DETAIL_UNROLL
      for (std::size_t j = Size - 1; j > i; --j) sum -= at(i, j) * ops::load(y.data() + j * width);
      ops::store(y.data() + i * width, sum), ops::store(d + i * width, sum);
    }
  }

private:
  BOOST_FORCEINLINE pack at(std::size_t i, std::size_t j) const {
    return ops::load(numbers_.data() + (i * Size + j) * width);
  }

  // By rows: the inverse pivots, and both triangles divided by the pivots.
  alignas(pack) std::array<Value, Size * Size * width> numbers_;
};

/// Above this many numbers, following the pattern costs less than multiplying by its zeros.
inline constexpr std::size_t most_fixed_size = 8;

} // namespace GEX_DETAIL_WIDTH
} // namespace gex::detail

#endif
