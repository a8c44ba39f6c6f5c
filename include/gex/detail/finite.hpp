// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_DETAIL_FINITE_HPP
#define GEX_DETAIL_FINITE_HPP

#include <gex/detail/number.hpp>

#include <boost/config.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <limits>

// The library's one test for numbers that are not finite. With -ffast-math and its kin, a compiler
// removes std::isfinite, Eigen's allFinite and comparisons that only a NaN would fail. Clang also
// sees through a test of the bits. So the bits are tested here where it cannot tell their origin.

namespace gex::detail {

/// `x`, an integer or a pointer, of which the optimizer then knows nothing.
template <class T>
BOOST_FORCEINLINE T hidden(T x) {
#if defined(__GNUC__)
  __asm__("" : "+r"(x));
  return x;
#else
  volatile T copy = x;
  return copy;
#endif
}

/// The bits of a `float` or a `double`.
template <class T>
struct ieee_bits {
  using word = std::conditional_t<sizeof(T) == 4, std::uint32_t, std::uint64_t>;
  static constexpr word sign = ~(~word{0} >> 1U);
  static constexpr word exponent_unit = word{1} << (std::numeric_limits<T>::digits - 1);
  static constexpr word infinity = ~sign & ~(exponent_unit - 1);

  BOOST_FORCEINLINE static word at(const void* number) {
    word bits = 0;
    std::memcpy(&bits, number, sizeof bits);
    return bits;
  }

  /// Has the `sign` bit if the number is not finite. An "or" of many such words vectorizes.
  BOOST_FORCEINLINE static word flag(word bits) { return (bits & infinity) + exponent_unit; }
};

template <class T>
BOOST_FORCEINLINE bool is_finite(const T& x) {
  if constexpr (is_complex<T>) {
    return detail::is_finite(x.real()) && detail::is_finite(x.imag());
  } else if constexpr (is_dual<T>) {
    bool finite = true;
    detail::for_parts([&finite](const auto& e) { finite &= detail::is_finite(e); }, x);
    return finite;
  } else if constexpr (is_ieee<T>) {
    using bits = ieee_bits<T>;
    return (detail::hidden(bits::at(&x)) & bits::infinity) != bits::infinity;
  } else {
    if (!(T(x * 0) == 0)) return false;
    // A type in software answers for itself: its conversion names a NaN, which the flags may drop.
    // One in hardware answers by its conversion, scaled down if it is beyond double's range.
    if constexpr (has<double_cast, T>)
      return detail::is_finite(static_cast<double>(x)) ||
             detail::is_finite(static_cast<double>(T(x / (std::numeric_limits<T>::max)())));
    else
      return true;
  }
}

template <class T>
bool is_nan(const T& x) {
  using bits = ieee_bits<double>;
  const double number = detail::to_double(x);
  return (detail::hidden(bits::at(&number)) & ~bits::sign) > bits::infinity;
}

template <class T>
BOOST_FORCEINLINE bool all_finite(const T* numbers, std::size_t count) {
  if constexpr (is_complex<T>) {
    return detail::all_finite(reinterpret_cast<const typename T::value_type*>(numbers), 2 * count);
  } else if constexpr (is_ieee<T>) {
    using bits = ieee_bits<T>;
    numbers = detail::hidden(numbers);
    typename bits::word flags = 0;
    for (std::size_t i = 0; i < count; ++i) flags |= bits::flag(bits::at(numbers + i));
    return (flags & bits::sign) == 0;
  } else {
    for (std::size_t i = 0; i < count; ++i)
      if (!detail::is_finite(numbers[i])) return false;
    return true;
  }
}

/// The same for each lane of the packs that it is shown.
template <class Real, std::size_t Lanes>
class finite_lanes {
  using bits = ieee_bits<Real>;

public:
  /// A real pack, or a complex one, which is two of them.
  template <class Pack>
  BOOST_FORCEINLINE void operator()(const Pack& pack) {
    const auto* const bytes = reinterpret_cast<const char*>(detail::hidden(&pack));
    for (std::size_t at = 0; at < sizeof pack; at += Lanes * sizeof(Real))
      for (std::size_t lane = 0; lane < Lanes; ++lane)
        flags_[lane] |= bits::flag(bits::at(bytes + at + lane * sizeof(Real)));
  }

  bool operator[](std::size_t lane) const { return (flags_[lane] & bits::sign) == 0; }

private:
  std::array<typename bits::word, Lanes> flags_{};
};

} // namespace gex::detail

#endif
