// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_LINEAR_RESIDUAL_HPP
#define GEX_STIFF_LINEAR_RESIDUAL_HPP

#include <gex/detail/finite.hpp>
#include <gex/stiff/linear/packs.hpp>
#include <gex/stiff/linear/pencil.hpp>

#include <cmath>

namespace gex::detail {
inline namespace GEX_DETAIL_WIDTH {

/// Sums of products in twice the precision, after Ogita, Rump and Oishi, SIAM J. Sci. Comput. 26
/// (2005), 1955-1988. Each is a pack of `high` parts, and one of their rounding errors.
template <class Value>
class double_sum {
  using ops = packs<Value>;
  using pack = typename ops::type;

public:
  BOOST_FORCEINLINE static void add_product(Value e, const pack& d, pack& high, pack& low) {
    const pack product = rounded(e * d), sum = rounded(high + product), taken = rounded(sum - high);
    low += rounding_of_product(e, d, product) +
           rounded(rounded(high - rounded(sum - taken)) + rounded(product - taken));
    high = sum;
  }

  BOOST_FORCEINLINE static void add_product(Value e, const Value* d, Value* high, Value* low) {
    pack own_high = ops::load(high), own_low = ops::load(low);
    add_product(e, ops::load(d), own_high, own_low);
    ops::store(high, own_high), ops::store(low, own_low);
  }

private:
#if defined(__GNUC__) && (defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__))
  // These flags would cancel the terms that stand for the rounding, and split a fused operation.
  BOOST_FORCEINLINE static pack rounded(pack x) {
    __asm__("" : "+m"(x));
    return x;
  }
  BOOST_FORCEINLINE static Value fused(Value a, Value b, Value c) {
    return detail::hidden<Value (*)(Value, Value, Value)>(std::fma)(a, b, c);
  }
#else
  BOOST_FORCEINLINE static pack rounded(pack x) {
    return x;
  }
  BOOST_FORCEINLINE static Value fused(Value a, Value b, Value c) {
    return std::fma(a, b, c);
  }
#endif

  BOOST_FORCEINLINE static pack rounding_of_product(Value e, const pack& d, const pack& product) {
    const auto factors = ops::split(d);
    auto rest = ops::split(product);
    GEX_DETAIL_GCC_PRAGMA("GCC unroll 1") // So that it becomes one instruction.
    for (std::size_t i = 0; i < ops::width; ++i) rest[i] = fused(e, factors[i], -rest[i]);
    return ops::load(rest.data());
  }
};

/// out = b - (M - hJ) d on rows of packs, with J d and M d in twice the precision.
template <class Value>
void residual(const pencil<Value>& p, const Value* substeps, const Value* b, const Value* d,
              Value* out, Value* spare) {
  using ops = packs<Value>;
  constexpr std::size_t width = ops::width;
  const std::size_t count = p.size * width;
  const auto add = [&](std::size_t i, std::size_t j, Value e) {
    double_sum<Value>::add_product(e, d + j * width, out + i * width, spare + i * width);
  };
  std::fill_n(out, count, Value(0)), std::fill_n(spare, count, Value(0));
  p.for_each(add);
  const auto h = ops::load(substeps);
  for (std::size_t i = 0; i < count; i += width) {
    const auto sum = ops::load(b + i) + h * (ops::load(out + i) + ops::load(spare + i));
    ops::store(out + i, p.has_mass ? sum : sum - ops::load(d + i));
  }
  if (!p.has_mass) return;
  std::fill_n(spare, count, Value(0));
  for (const matrix_entry<Value>& e : p.mass_entries) add(e.row, e.column, -e.value);
  for (std::size_t i = 0; i < count; ++i) out[i] += spare[i];
}

/// The same without a mass matrix, for a `jacobian` of fixed size that is stored by columns.
template <std::size_t Size, class Value>
BOOST_FORCEINLINE void residual_in_full(const Value* jacobian, const Value* substeps,
                                        const Value* b, const Value* d, Value* out) {
  using ops = packs<Value>;
  constexpr std::size_t width = ops::width;
  GEX_DETAIL_UNROLL
  for (std::size_t i = 0; i < Size; ++i) {
    typename ops::type high{}, low{};
    for (std::size_t j = 0; j < Size; ++j)
      if (const Value e = jacobian[j * Size + i]; e != 0)
        double_sum<Value>::add_product(e, ops::load(d + j * width), high, low);
    ops::store(out + i * width, ops::load(b + i * width) + ops::load(substeps) * (high + low) -
                                    ops::load(d + i * width));
  }
}

} // namespace GEX_DETAIL_WIDTH
} // namespace gex::detail

#endif
