// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_DETAIL_TRAITS_HPP
#define GEX_DETAIL_TRAITS_HPP

#include <boost/config.hpp>
#include <boost/mp11/utility.hpp>
#include <boost/ref.hpp>

#include <functional>
#include <type_traits>
#include <utility>

namespace gex::detail {

template <class...>
inline constexpr bool always_false = false;

/// Whether `Expression<T...>` is well formed.
template <template <class...> class Expression, class... T>
inline constexpr bool has = boost::mp11::mp_valid<Expression, T...>::value;

/// `Expression<T...>` if it is well formed, else `Default`.
template <class Default, template <class...> class Expression, class... T>
using detected_or = boost::mp11::mp_eval_or<Default, Expression, T...>;

template <class T>
using bare = std::remove_cv_t<std::remove_reference_t<T>>;

template <class T>
inline constexpr bool is_pair = false;
template <class A, class B>
inline constexpr bool is_pair<std::pair<A, B>> = true;

template <class T>
inline constexpr bool is_wrapper = false;
template <class T>
inline constexpr bool is_wrapper<std::reference_wrapper<T>> = true;
template <class T>
inline constexpr bool is_wrapper<boost::reference_wrapper<T>> = true;

/// What a `std::ref` or `boost::ref` refers to; anything else is passed through.
template <class T>
constexpr auto& unwrap(T& x) {
  if constexpr (is_wrapper<bare<T>>)
    return x.get();
  else
    return x;
}

template <class T>
using unwrapped = std::remove_reference_t<decltype(detail::unwrap(std::declval<T&>()))>;

template <class Pair>
constexpr auto& first(Pair& x) {
  return detail::unwrap(detail::unwrap(x).first);
}

template <class Pair>
constexpr auto& second(Pair& x) {
  return detail::unwrap(detail::unwrap(x).second);
}

template <class Pair>
using first_t = std::remove_reference_t<decltype(detail::first(std::declval<Pair&>()))>;
template <class Pair>
using second_t = std::remove_reference_t<decltype(detail::second(std::declval<Pair&>()))>;

/// Whether the compiler sees which function a call runs.
template <class F>
inline constexpr bool can_inline = std::is_class_v<F> && !std::is_abstract_v<F>;
template <class Signature>
inline constexpr bool can_inline<std::function<Signature>> = false;

/// Stands for an optional argument that was not given.
struct none {};

template <class T>
inline constexpr bool is_given = !std::is_same_v<bare<T>, none>;

/// Calls `f` with each index as an `integral_constant`. Unlike `mp_for_each`, it is always inlined.
template <class F, std::size_t... I>
BOOST_FORCEINLINE void for_indices(const F& f, std::index_sequence<I...> /*indices*/) {
  (f(std::integral_constant<std::size_t, I>()), ...);
}

} // namespace gex::detail

#endif
