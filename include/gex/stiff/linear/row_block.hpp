// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_LINEAR_ROW_BLOCK_HPP
#define GEX_STIFF_LINEAR_ROW_BLOCK_HPP

#include <gex/stiff/linear/packs.hpp>

namespace gex::detail {
inline namespace GEX_DETAIL_WIDTH {

/// Rows of one length in one block of memory. What pads them stays zero. `Size` is their count of
/// numbers, or 0 if that is not fixed.
template <class Value, std::size_t Size = 0>
class row_block {
public:
  /// Makes room for `rows` of `count` numbers. The rows there are keep their numbers if `count` is
  /// the same.
  BOOST_FORCEINLINE void provide(std::size_t rows, std::size_t count) {
    if (BOOST_UNLIKELY(count != count_ || rows > rows_)) grow(rows, count);
  }

  std::size_t count() const { return Size > 0 ? Size : count_; }
  std::size_t stride() const { return Size > 0 ? packs<Value>::stride(Size) : stride_; }
  Value* operator[](std::size_t row) { return numbers_.data() + row * stride(); }
  const Value* operator[](std::size_t row) const { return numbers_.data() + row * stride(); }

private:
  BOOST_NOINLINE void grow(std::size_t rows, std::size_t count) {
    if (count != count_) numbers_.clear();
    rows_ = 0;
    count_ = count;
    stride_ = packs<Value>::stride(count);
    numbers_.resize(rows * stride_, Value(0));
    rows_ = rows;
  }

  row_storage<Value> numbers_;
  std::size_t rows_ = 0, count_ = 0, stride_ = 0;
};

/// From 0.5 to 1, in no pattern that a system is likely to cancel.
template <class Value>
Value uneven(std::size_t i) {
  constexpr std::size_t prime = 61, leap = 37;
  return static_cast<Value>(2 * prime - i * leap % prime) / static_cast<Value>(2 * prime);
}

/// The same with a sign that turns after each `period`.
template <class Value>
Value uneven(std::size_t i, std::size_t period) {
  return Value(i / period % 2 == 0 ? 1 : -1) * uneven<Value>(i);
}

} // namespace GEX_DETAIL_WIDTH
} // namespace gex::detail

#endif
