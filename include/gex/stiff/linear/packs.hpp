// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_LINEAR_PACKS_HPP
#define GEX_STIFF_LINEAR_PACKS_HPP

#include <gex/control/dense/rows.hpp>

#include <array>
#include <cstddef>
#include <utility>

namespace gex::detail {
inline namespace GEX_DETAIL_WIDTH {

/// As many numbers as fill the widest register, or one of a type that fills none. A row of packs is
/// stored as numbers, `width` to a pack.
template <class Value>
struct packs : chunk<Value, 64> {
  using type = typename chunk<Value, 64>::type;
  static constexpr std::size_t width = chunk<Value, 64>::size;
  using lanes = std::array<Value, width>;

  BOOST_FORCEINLINE static type all(const Value& x) {
    if constexpr (width == 1)
      return x;
    else
      return x - type{};
  }

  BOOST_FORCEINLINE static type larger(const type& a, const type& b) { return a < b ? b : a; }
  BOOST_FORCEINLINE static type smaller(const type& a, const type& b) { return b < a ? b : a; }
  BOOST_FORCEINLINE static type absolute(const type& a) { return larger(a, type(-a)); }

  BOOST_FORCEINLINE static lanes split(const type& x) {
    lanes each;
    packs::store(each.data(), x);
    return each;
  }

  /// Of the first `Count` lanes.
  template <std::size_t Count = width>
  BOOST_FORCEINLINE static Value largest(const type& x) {
    if constexpr (width == 1)
      return x;
    else if constexpr (Count == 1)
      return x[0];
    else
      return largest<Count / 2>(
          larger(x, swapped<Count / 2>(x, std::make_index_sequence<width>())));
  }

  static Value sum_of_sizes(const Value* numbers, std::size_t count) {
    type sums{};
    std::size_t i = 0;
    for (; i + width <= count; i += width) sums += absolute(packs::load(numbers + i));
    Value sum(0);
    for (; i < count; ++i) sum += magnitude<Value>(numbers[i]);
    for (const Value& part : split(sums)) sum += part;
    return sum;
  }

  /// The length of a row of `count` numbers that can be read in packs.
  static constexpr std::size_t stride(std::size_t count) {
    return (count + width - 1) / width * width;
  }

  struct scaled_row {
    BOOST_FORCEINLINE type operator()(std::size_t i) const { return weight * packs::load(row + i); }

    const Value& weight;
    const Value* row;
  };

  /// Adds up `count` rows of that `length`. `row(j)(i)` is the pack at `i` in row `j`.
  template <class Row>
  BOOST_FORCEINLINE static void sum_rows(std::size_t length, std::size_t count, Value* out,
                                         const Row& row) {
    std::size_t i = 0;
    for (; i + 4 * width <= length; i += 4 * width) sum_at<4>(i, count, row, out);
    if (i + 2 * width <= length) sum_at<2>(i, count, row, out), i += 2 * width;
    if (i < length) sum_at<1>(i, count, row, out);
  }

  /// Zero from lane `count` on.
  BOOST_FORCEINLINE static type keep_first(const type& x, std::size_t count) {
    if constexpr (width == 1)
      return count > 0 ? x : Value(0);
    else
      return places(std::make_index_sequence<width>()) < static_cast<Value>(count) ? x : type{};
  }

  /// Copies each lane of `length` packs to a row of numbers, unless that is null. `from(i)` is the
  /// pack that starts at number `i`.
  template <class From>
  BOOST_FORCEINLINE static void unzip(std::size_t length, const From& from,
                                      const std::array<Value*, width>& rows) {
    for (std::size_t i = 0; i < length; i += width) {
      square block;
      GEX_DETAIL_UNROLL
      for (std::size_t j = 0; j < width; ++j) block[j] = from((i + j) * width);
      transpose(block);
      GEX_DETAIL_UNROLL
      for (std::size_t lane = 0; lane < width; ++lane)
        if (rows[lane] != nullptr) packs::store(rows[lane] + i, block[lane]);
    }
  }

  /// The same for the one lane of `Count` packs that `from` points into. It pads the row with
  /// zeros.
  template <std::size_t Count>
  BOOST_FORCEINLINE static void take_lane(const Value* from, Value* row) {
    packs::store(row, gather<Count>(from, std::make_index_sequence<width>()));
    if constexpr (Count > width) take_lane<Count - width>(from + width * width, row + width);
  }

  /// Makes a row of `length` packs from rows of numbers that are `length` apart.
  BOOST_FORCEINLINE static void zip(std::size_t length, const Value* rows, Value* to) {
    for (std::size_t i = 0; i < length; i += width) {
      square block;
      GEX_DETAIL_UNROLL
      for (std::size_t lane = 0; lane < width; ++lane)
        block[lane] = packs::load(rows + lane * length + i);
      transpose(block);
      GEX_DETAIL_UNROLL
      for (std::size_t j = 0; j < width; ++j) packs::store(to + (i + j) * width, block[j]);
    }
  }

private:
  struct square {
    type& operator[](std::size_t i) { return rows[i]; }
    type rows[width]; // NOLINT(modernize-avoid-c-arrays): a template would drop the attributes.
  };

  template <std::size_t... I>
  BOOST_FORCEINLINE static type places(std::index_sequence<I...> /*lanes*/) {
    return type{static_cast<Value>(I)...};
  }

  /// Neighbouring groups of so many `Lanes` change places.
  template <std::size_t Lanes, std::size_t... I>
  BOOST_FORCEINLINE static type swapped(const type& x, std::index_sequence<I...> /*lanes*/) {
    return type{x[I ^ Lanes]...};
  }

  /// The lanes of `a` and `b` in turn, from lane `First` on.
  template <std::size_t First, std::size_t... I>
  BOOST_FORCEINLINE static type interleave(const type& a, const type& b,
                                           std::index_sequence<I...> /*lanes*/) {
    return type{(I % 2 == 0 ? a : b)[First + I / 2]...};
  }

  BOOST_FORCEINLINE static void transpose([[maybe_unused]] square& block) {
    if constexpr (width > 1) {
      constexpr std::size_t half = width / 2;
      GEX_DETAIL_UNROLL
      for (std::size_t done = 1; done < width; done *= 2) {
        square last = block;
        GEX_DETAIL_UNROLL
        for (std::size_t i = 0; i < half; ++i) {
          block[2 * i] = interleave<0>(last[i], last[i + half], std::make_index_sequence<width>());
          block[2 * i + 1] =
              interleave<half>(last[i], last[i + half], std::make_index_sequence<width>());
        }
      }
    }
  }

  template <std::size_t Count, std::size_t... I>
  BOOST_FORCEINLINE static type gather(const Value* first, std::index_sequence<I...> /*lanes*/) {
    return type{(I < Count ? first[I * width] : Value(0))...};
  }

  template <std::size_t Count, class Row>
  BOOST_FORCEINLINE static void sum_at(std::size_t at, std::size_t count, const Row& row,
                                       Value* out) {
    std::array<type, Count> totals{};
    for (std::size_t j = 0; j < count; ++j) {
      const auto term = row(j);
      GEX_DETAIL_UNROLL
      for (std::size_t n = 0; n < Count; ++n) totals[n] += term(at + n * width);
    }
    GEX_DETAIL_UNROLL
    for (std::size_t n = 0; n < Count; ++n) packs::store(out + at + n * width, totals[n]);
  }
};

} // namespace GEX_DETAIL_WIDTH
} // namespace gex::detail

#endif
