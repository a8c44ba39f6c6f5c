// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_DETAIL_DUAL_HPP
#define GEX_DETAIL_DUAL_HPP

#include <gex/detail/traits.hpp>
#include <gex/dual_traits.hpp>

#include <algorithm>
#include <cstddef>

// A dual is a number with derivatives, for which `dual_traits` is specialized. Its parts are the
// plain numbers in it: the value, and then the derivatives.

namespace gex::detail {

template <class T>
using dual_value = bare<decltype(dual_traits<T>::value(std::declval<const T&>()))>;

template <class T>
inline constexpr bool is_dual = has<dual_value, T>;

template <class T, bool = is_dual<T>>
struct plain_type_of {
  using type = T;
};
template <class T>
struct plain_type_of<T, true> : plain_type_of<dual_value<T>> {};

/// The type of the parts of a dual, and else `T`.
template <class T>
using plain_type = typename plain_type_of<T>::type;

template <class T>
using fixed_size_member = std::enable_if_t<dual_traits<T>::has_fixed_size>;

/// Whether all numbers of the type have the same parts, and those can be written.
template <class T>
constexpr bool has_fixed_parts() {
  if constexpr (!is_dual<T>)
    return true;
  else
    return has<fixed_size_member, T> && has_fixed_parts<dual_value<T>>();
}

/// The type of the times of a base that names `T` for them. Constants of a dual of varying size
/// have no derivatives at all, which not all of its expressions can take.
template <class T>
using usable_time = std::conditional_t<has_fixed_parts<T>(), T, plain_type<T>>;

template <class T>
plain_type<T> plain_value(const T& x) {
  if constexpr (is_dual<T>)
    return detail::plain_value(dual_traits<T>::value(x));
  else
    return x;
}

/// Calls `f` with the corresponding parts of duals of one type. One that has fewer gives zeros.
template <class F, class X, class... Y>
BOOST_FORCEINLINE void for_parts(const F& f, const X& x, const Y&... y) {
  if constexpr (is_dual<X>) {
    using traits = dual_traits<X>;
    using part = dual_value<X>;
    const auto size = [](const X& e) { return static_cast<std::size_t>(traits::size(e)); };
    const auto derivative = [&size](const X& e, std::size_t i) {
      return i < size(e) ? part(traits::derivative(e, i)) : part(0);
    };
    detail::for_parts(f, part(traits::value(x)), part(traits::value(y))...);
    for (std::size_t i = 0, count = (std::max)({size(x), size(y)...}); i < count; ++i)
      detail::for_parts(f, derivative(x, i), derivative(y, i)...);
  } else {
    f(x, y...);
  }
}

/// Calls `f` with a reference to each part of a number that `has_fixed_parts`.
template <class F, class X>
BOOST_FORCEINLINE void for_own_parts(F& f, X& x) {
  if constexpr (is_dual<bare<X>>) {
    using traits = dual_traits<bare<X>>;
    detail::for_own_parts(f, traits::value(x));
    for (std::size_t i = 0; i < static_cast<std::size_t>(traits::size(x)); ++i)
      detail::for_own_parts(f, traits::derivative(x, i));
  } else {
    f(x);
  }
}

} // namespace gex::detail

#endif
