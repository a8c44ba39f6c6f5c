// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_DETAIL_CHUNK_HPP
#define GEX_DETAIL_CHUNK_HPP

#include <gex/detail/config.hpp>
#include <gex/detail/number.hpp>
#include <gex/detail/width.hpp>

#include <algorithm>
#include <cstddef>
#include <cstring>

namespace gex::detail {

/// A chunk of one number.
template <class Real>
struct single {
  using type = Real;
  static constexpr std::size_t size = 1;

  BOOST_FORCEINLINE static const type& load(const Real* from) { return *from; }
  BOOST_FORCEINLINE static void store(Real* to, const type& x) { *to = x; }
};

inline namespace GEX_DETAIL_WIDTH {

/// As many neighbouring numbers as the compiler can work on at once, up to `Bytes`. It is for loops
/// that no compiler vectorizes by itself: searches for a maximum, and sums over lists of rows.
template <class Real, std::size_t Bytes = 32, class = void>
struct chunk : single<Real> {};

#if GEX_DETAIL_REGISTER_BYTES > 0
template <class Real, std::size_t Bytes>
struct chunk<Real, Bytes, std::enable_if_t<is_ieee<Real>>> {
  static constexpr std::size_t size =
      (std::min)(Bytes, std::size_t{GEX_DETAIL_REGISTER_BYTES}) / sizeof(Real);
  using type [[gnu::vector_size(size * sizeof(Real))]] = Real;

  BOOST_FORCEINLINE static type load(const Real* from) {
    type x;
    std::memcpy(&x, from, sizeof x);
    return x;
  }
  BOOST_FORCEINLINE static void store(Real* to, const type& x) { std::memcpy(to, &x, sizeof x); }
};
#endif

} // namespace GEX_DETAIL_WIDTH

/// `count`, rounded up to whole chunks. It does not depend on the compiler's flags.
template <class Real, std::size_t Bytes>
constexpr std::size_t padded(std::size_t count) {
  constexpr std::size_t most = is_ieee<Real> ? Bytes / sizeof(Real) : 1;
  return (count + most - 1) / most * most;
}

} // namespace gex::detail

#endif
