// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_DETAIL_NUMBER_HPP
#define GEX_DETAIL_NUMBER_HPP

#include <gex/detail/dual.hpp>
#include <gex/detail/traits.hpp>

#include <array>
#include <complex>
#include <cstdint>
#include <cstring>
#include <limits>
#include <sstream>
#include <string>

namespace gex::detail {

template <class T>
inline constexpr bool is_complex = false;
template <class T>
inline constexpr bool is_complex<std::complex<T>> = true;

template <class T>
using unit_member = typename T::unit_type;

/// A Boost.Units quantity.
template <class T>
inline constexpr bool is_quantity = has<unit_member, T>;

/// Several numbers in the lanes of a register. external/simd.hpp names the type.
template <class T>
inline constexpr bool is_pack = false;

/// The numbers in a pack, or a number as the only one.
template <class T>
BOOST_FORCEINLINE auto lanes_of(const T& x) {
  if constexpr (is_pack<T>) {
    std::array<typename T::value_type, T::size> lanes;
    x.store_unaligned(lanes.data());
    return lanes;
  } else {
    return std::array<T, 1>{x};
  }
}

template <class T>
using lanes_type = decltype(detail::lanes_of(std::declval<const T&>()));

/// The rounding of each of them.
template <class T>
BOOST_FORCEINLINE auto lane_epsilon() {
  return std::numeric_limits<typename lanes_type<T>::value_type>::epsilon();
}

// Boost.Multiprecision clears `is_specialized` if the precision is chosen at run time.
template <class T>
using stated_radix = std::enable_if_t<(std::numeric_limits<T>::radix > 0)>;

/// A real number, built in or not, or a pack of them.
template <class T>
inline constexpr bool is_real = is_pack<T> || ((std::numeric_limits<T>::is_specialized ||
                                                has<stated_radix, T>)&&!is_quantity<T>);

template <class T>
inline constexpr bool is_number = is_real<T> || is_complex<T>;

/// Whether it is a struct of several `double`s with the digits of one, as a number with derivatives
/// is that has no `dual_traits`.
template <class T>
constexpr bool looks_dual() {
  if constexpr (std::is_class_v<T> && is_real<T> && !is_pack<T> && !is_dual<T>)
    return std::numeric_limits<T>::digits == std::numeric_limits<double>::digits &&
           std::is_trivially_copyable_v<T> && alignof(T) == alignof(double) &&
           sizeof(T) > sizeof(double);
  else
    return false;
}

/// The number that step control works with. A dual loses its derivatives too.
template <class T>
decltype(auto) without_unit(const T& x) {
  if constexpr (is_quantity<T>)
    return x.value();
  else if constexpr (is_dual<T>)
    return detail::plain_value(x);
  else
    return x;
}

/// The inverse of `without_unit`.
template <class T, class Number>
T with_unit(const Number& x) {
  if constexpr (is_quantity<T>)
    return T::from_value(x);
  else
    return T(x);
}

template <class Time>
Time zero_time() {
  if constexpr (is_dual<Time>) // Its default constructor may set nothing.
    return Time(plain_type<Time>(0));
  else
    return Time();
}

/// The type of `without_unit(T)`.
template <class T>
using unitless = bare<decltype(without_unit(std::declval<T>()))>;

template <class T>
inline constexpr bool is_ieee = std::is_same_v<T, float> || std::is_same_v<T, double>;

template <class T>
using double_cast = decltype(static_cast<double>(std::declval<const T&>()));

/// `x` as a `double`. A number with derivatives and without `dual_traits` may have no conversion,
/// lest they get lost. Its value is then found by bisection, since doubles rise with their bits.
template <class T>
double to_double(const T& x) {
  if constexpr (is_dual<T>) {
    return detail::to_double(detail::plain_value(x));
  } else if constexpr (has<double_cast, T>) {
    return static_cast<double>(x);
  } else {
    if (x == 0) return 0;
    if (!(x < 0 || x > 0)) return std::numeric_limits<double>::quiet_NaN();
    const T size = x < 0 ? T(-x) : x;
    std::uint64_t found = 0;
    double value = 0;
    for (std::uint64_t bit = std::uint64_t{1} << 62U; bit != 0; bit >>= 1U) {
      const std::uint64_t tried = found | bit;
      std::memcpy(&value, &tried, sizeof value);
      if (T(value) <= size) found = tried;
    }
    std::memcpy(&value, &found, sizeof value);
    return x < 0 ? -value : value;
  }
}

/// A count as a number. Not every type is constructed from an integer.
template <class Value>
Value from_count(std::size_t count) {
  return static_cast<Value>(static_cast<double>(count));
}

/// |x|; for a complex number the larger part, which is as good for a norm and cannot overflow.
template <class Value, class T>
Value magnitude(const T& x) {
  using std::abs;
  if constexpr (is_complex<T>) {
    const auto real = magnitude<Value>(x.real());
    const auto imag = magnitude<Value>(x.imag());
    return real < imag ? imag : real;
  } else if constexpr (is_dual<T>) {
    return magnitude<Value>(detail::plain_value(x));
  } else if constexpr (std::is_same_v<Value, double> && !has<double_cast, T>) {
    return abs(detail::to_double(x));
  } else {
    return static_cast<Value>(abs(x));
  }
}

template <class T>
using difference_call = decltype(T(std::declval<const T&>() - std::declval<const T&>()));

/// The `magnitude` of x - y, or a lower bound if the type has no subtraction.
template <class Value, class T, class U>
Value apart(const T& x, const U& y) {
  if constexpr (std::is_same_v<T, U> && has<difference_call, T>)
    return magnitude<Value>(T(x - y));
  else
    return magnitude<Value>(Value(magnitude<Value>(x) - magnitude<Value>(y)));
}

/// Whether the precision of `Value` is known at compile time. That of MPFR types may not be.
template <class Value>
inline constexpr bool has_fixed_precision = std::numeric_limits<Value>::digits > 0 &&
                                            std::numeric_limits<Value>::digits < (1 << 24);

/// Binary digits of `Value`.
template <class Value>
int precision_bits() {
  if constexpr (has_fixed_precision<Value> && std::numeric_limits<Value>::radix == 2) {
    return std::numeric_limits<Value>::digits;
  } else {
    int bits = 0;
    for (Value unit(1); Value(1 + unit) != 1; unit /= 2) ++bits;
    return bits;
  }
}

/// A number for a message.
template <class T>
std::string to_text(const T& x, int digits = 15) {
  std::ostringstream out;
  out.precision(digits);
  out << detail::to_double(without_unit(x));
  return out.str();
}

} // namespace gex::detail

#endif
