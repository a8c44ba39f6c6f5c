// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_ALGEBRA_FLAT_HPP
#define GEX_ALGEBRA_FLAT_HPP

#include <gex/algebra/scalars.hpp>
#include <gex/detail/config.hpp>

#include <boost/array.hpp>

#include <array>
#include <cstddef>

// A state as a row of real numbers: without units, and with each part of a complex or a dual
// number.

namespace gex::detail {

template <class Value, class T>
constexpr bool shows_numbers();

template <class Value, class... E>
constexpr bool all_show_numbers(boost::mp11::mp_list<E...> /*elements*/) {
  return (shows_numbers<Value, E>() && ...);
}

/// Whether `visit_scalars` reads and writes each number in a `T` directly.
template <class Value, class T>
constexpr bool shows_numbers() {
  if constexpr (is_number<T> || is_quantity<T>)
    return has_fixed_parts<T>() && (!looks_dual<T>() || std::is_same_v<T, Value>);
  else if constexpr (is_pair<T>)
    return shows_numbers<Value, typename T::first_type>() &&
           shows_numbers<Value, typename T::second_type>();
  else if constexpr (is_container<T>)
    return !has<proxy_elements, T> && detail::all_show_numbers<Value>(element_types<T>());
  else
    return is_struct_of<T, detected_or<Value, value_member, T>>;
}

/// Whether the numbers of a derivative are sure to match those of its state, one by one.
template <class Value, class State, class Deriv>
inline constexpr bool flattens_alike = std::is_same_v<State, Deriv> ||
                                       (!is_range<State> && !is_matrix<State> && !is_range<Deriv> &&
                                        !is_matrix<Deriv> && shows_numbers<Value, Deriv>());

/// The count of numbers in a state of fixed size, else 0.
template <class State>
inline constexpr std::size_t fixed_size = is_ieee<State> ? 1 : 0;
template <class T, std::size_t N>
inline constexpr std::size_t fixed_size<std::array<T, N>> = is_ieee<T> ? N : 0;
template <class T, std::size_t N>
inline constexpr std::size_t fixed_size<boost::array<T, N>> = is_ieee<T> ? N : 0;

/// Whether a `T` is one array of real numbers.
template <class T>
constexpr bool is_real_array() {
  if constexpr (is_contiguous<T>)
    return is_real<bare<decltype(*data_of(std::declval<T&>()))>> &&
           !is_dual<bare<decltype(*data_of(std::declval<T&>()))>>;
  else
    return false;
}

/// Whether a `T` is one `Value` or one array of them, or a pair of such.
template <class T, class Value>
constexpr bool holds_numbers() {
  if constexpr (is_pair<T>)
    return !is_pair<typename T::first_type> && !is_pair<typename T::second_type> &&
           holds_numbers<typename T::first_type, Value>() &&
           holds_numbers<typename T::second_type, Value>();
  else if constexpr (is_contiguous<T>)
    return std::is_same_v<bare<decltype(*data_of(std::declval<T&>()))>, Value> && is_real<Value>;
  else
    return std::is_same_v<T, Value> && is_real<Value>;
}

/// Of such a state: the array that is its first or second `Half`, or all of it.
template <std::size_t Half, class X>
BOOST_FORCEINLINE auto* array_of(X& x) {
  if constexpr (is_pair<bare<X>>)
    return detail::array_of<0>(std::get<Half>(x));
  else if constexpr (is_contiguous<X>)
    return data_of(x);
  else
    return &x;
}

template <class Value, class F, class X, class... Y>
void visit_all(F& f, X& x, const Y&... y) {
  if constexpr (is_pair<bare<X>>) {
    detail::visit_all<Value>(f, x.first, y.first...);
    detail::visit_all<Value>(f, x.second, y.second...);
  } else {
    detail::visit_scalars<Value>(f, x, y...);
  }
}

template <class Value, class X>
std::size_t flat_size(const X& x) {
  if constexpr (is_real_array<X>()) {
    return size_of(x);
  } else {
    std::size_t count = 0;
    auto add = [&count](const auto& e) {
      detail::for_parts([&count](const auto&) { count += is_complex<bare<decltype(e)>> ? 2 : 1; },
                        e);
    };
    detail::visit_all<Value>(add, x);
    return count;
  }
}

template <class Value, class X>
BOOST_FORCEINLINE void flatten(Value* BOOST_RESTRICT row, const X& x) {
  if constexpr (is_real_array<X>()) {
    // Adding zero keeps the compiler from calling memmove for a few numbers.
    for (std::size_t i = 0, size = size_of(x); i < size; ++i)
      row[i] = static_cast<Value>(data_of(x)[i] + 0);
  } else {
    auto write = [at = row](const auto& e) mutable {
      if constexpr (is_complex<bare<decltype(e)>>) {
        *at++ = static_cast<Value>(e.real());
        *at++ = static_cast<Value>(e.imag());
      } else if constexpr (is_dual<bare<decltype(e)>>) {
        detail::for_parts([&at](const auto& part) { *at++ = static_cast<Value>(part); }, e);
      } else {
        *at++ = static_cast<Value>(e);
      }
    };
    detail::visit_all<Value>(write, x);
  }
}

template <class Value, class X>
BOOST_FORCEINLINE void unflatten(const Value* BOOST_RESTRICT row, X& x) {
  if constexpr (is_real_array<X>()) {
    for (std::size_t i = 0, size = size_of(x); i < size; ++i)
      data_of(x)[i] = static_cast<bare<decltype(*data_of(x))>>(row[i]);
  } else {
    auto read = [at = row](auto& e) mutable {
      using number = bare<decltype(e)>;
      if constexpr (is_complex<number>) {
        using real = typename number::value_type;
        e = number(static_cast<real>(at[0]), static_cast<real>(at[1]));
        at += 2;
      } else if constexpr (is_dual<number>) {
        auto take = [&at](auto& part) { part = static_cast<plain_type<number>>(*at++); };
        detail::for_own_parts(take, e);
      } else {
        e = static_cast<number>(*at++);
      }
    };
    detail::visit_all<Value>(read, x);
  }
}

} // namespace gex::detail

#endif
