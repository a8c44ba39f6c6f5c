// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_ALGEBRA_LOOPS_HPP
#define GEX_ALGEBRA_LOOPS_HPP

#include <gex/algebra/arithmetic.hpp>
#include <gex/detail/chunk.hpp>
#include <gex/detail/config.hpp>

#include <array>
#include <cstddef>
#include <cstdint>

// The loops of linear maps over arrays.

namespace gex::detail {

/// A range of element indices; by default all.
struct block {
  std::size_t begin = 0;
  std::size_t end = ~std::size_t{0};
};

template <class Kernel, class Op, class... T>
BOOST_FORCEINLINE void element_loop(const Kernel kernel, Op op, std::size_t begin, std::size_t end,
                                    T* BOOST_RESTRICT... data) {
  GEX_DETAIL_GCC_PRAGMA("GCC ivdep")
  for (std::size_t i = begin; i < end; ++i) kernel(op, data[i]...);
}

/// An `element_loop` for a few elements. Unrolled, they can stay in registers, at -O2 too.
template <class Kernel, class Op, class... T>
BOOST_FORCEINLINE void short_loop(const Kernel kernel, Op op, std::size_t size, T*... data) {
  GEX_DETAIL_GCC_PRAGMA("GCC unroll 8")
  for (std::size_t i = 0; i < size; ++i) kernel(op, data[i]...);
}

/// Asks for what lies so many bytes on, even if that is beyond the array.
BOOST_FORCEINLINE void prefetch([[maybe_unused]] const void* place,
                                [[maybe_unused]] std::size_t bytes) {
#if defined(__GNUC__)
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  __builtin_prefetch(reinterpret_cast<void*>(reinterpret_cast<std::uintptr_t>(place) + bytes), 0,
                     2);
#endif
}

/// A few terms of a weighted sum of states, or of arrays.
template <class T, class Value>
struct term_list {
  static constexpr std::size_t capacity = 12;

  std::size_t count = 0;
  std::array<Value, capacity> factors;
  std::array<const T*, capacity> operands;
};

inline namespace GEX_DETAIL_WIDTH {

/// out = the sum of the terms, which are added in their order. `out` may be the first.
template <class T, class Value>
struct sum_loop {
  /// For `Count` elements.
  template <std::size_t Count>
  BOOST_FORCEINLINE void operator()(std::size_t at,
                                    std::integral_constant<std::size_t, Count> /*count*/) const {
    using wide = chunk<Value, 64>;
    constexpr std::size_t parts = is_complex<T> ? 2 : 1;
    if constexpr (Count > 1 && wide::size > 1 &&
                  (std::is_same_v<T, Value> || std::is_same_v<T, std::complex<Value>>)) {
      for (std::size_t i = 0; i < parts * Count; i += 4 * wide::size)
        four_chunks<wide>(parts * at + i);
    } else {
      const element_arithmetic<Value> op;
      for (std::size_t i = at; i < at + Count; ++i) {
        op.scale(out[i], terms.factors[0], terms.operands[0][i]);
        for (std::size_t n = 1; n < terms.count; ++n)
          op.add_scaled(out[i], terms.factors[n], terms.operands[n][i]);
      }
    }
  }

  template <class Wide>
  BOOST_FORCEINLINE void four_chunks(std::size_t at) const {
    std::array<typename Wide::type, 4> totals;
    const Value* numbers = reinterpret_cast<const Value*>(terms.operands[0]) + at;
    GEX_DETAIL_UNROLL
    for (std::size_t i = 0; i < 4; ++i)
      totals[i] = terms.factors[0] * Wide::load(numbers + i * Wide::size);
    // Long sums come in dozens, over more arrays than a processor follows by itself.
    for (std::size_t i = 0; terms.count > 2 && i < 4 * Wide::size; i += 64 / sizeof(Value))
      detail::prefetch(numbers + i, 1024);
    for (std::size_t n = 1; n < terms.count; ++n) {
      numbers = reinterpret_cast<const Value*>(terms.operands[n]) + at;
      GEX_DETAIL_UNROLL
      for (std::size_t i = 0; i < 4; ++i)
        totals[i] += terms.factors[n] * Wide::load(numbers + i * Wide::size);
    }
    GEX_DETAIL_UNROLL
    for (std::size_t i = 0; i < 4; ++i)
      Wide::store(reinterpret_cast<Value*>(out) + at + i * Wide::size, totals[i]);
  }

  T* out;
  term_list<T, Value> terms;
};

} // namespace GEX_DETAIL_WIDTH
} // namespace gex::detail

#endif
