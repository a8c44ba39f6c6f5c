// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_ALGEBRA_SCALARS_HPP
#define GEX_ALGEBRA_SCALARS_HPP

#include <gex/algebra/elements.hpp>
#include <gex/detail/number.hpp>
#include <gex/detail/traits.hpp>

#include <boost/numeric/odeint/algebra/vector_space_algebra.hpp>
#include <boost/numeric/odeint/util/copy.hpp>

#include <array>
#include <cstring>
#include <vector>

// Finding the numbers inside a state, for finiteness checks and norms. Odeint's norm_inf cannot
// serve: it hides NaN, and fails on complex Eigen vectors and on float128.

namespace gex::detail {

template <class T>
using real_abs = std::enable_if_t<is_real<bare<decltype(abs(std::declval<const T&>()))>>>;
template <class T>
using odeint_norm = decltype(sizeof(boost::numeric::odeint::vector_space_norm_inf<T>));

/// Whether `visit_scalars` can walk a `T` by its structure.
template <class T>
inline constexpr bool has_structure = is_number<T> || is_quantity<T> || is_container<T>;

template <class T>
using proxy_elements = std::enable_if_t<!std::is_reference_v<reference_of<T>> && !is_matrix<T> &&
                                        !is_multi_array<T> && has<value_member, T>>;

/// The real type at the bottom of nested containers, or `void` if they do not say.
template <class T, class = void>
struct real_type_of {
  using type = std::conditional_t<is_real<T>, T, void>;
};
template <class T>
struct real_type_of<T, std::enable_if_t<!is_real<T> && has<value_member, T>>>
    : real_type_of<typename T::value_type> {};
template <class A, class B>
struct real_type_of<std::pair<A, B>> : real_type_of<A> {};

/// The real type at the bottom of a state, or `double` if the state does not say.
template <class State, class Real = typename real_type_of<State>::type>
using number_type_of = std::conditional_t<std::is_void_v<Real>, double, Real>;

/// Whether the numbers at the bottom of nested containers are complex.
template <class T>
constexpr bool holds_complex() {
  if constexpr (!is_number<T> && has<value_member, T>)
    return holds_complex<typename T::value_type>();
  else
    return is_complex<T>;
}

/// Whether `T` looks like a point type: a plain struct of `Scalar`s.
template <class T, class Scalar>
inline constexpr bool is_struct_of = (std::is_floating_point_v<Scalar> ||
                                      is_pack<Scalar>)&&(std::is_trivially_copyable_v<T> &&
                                                         sizeof(T) % sizeof(Scalar) == 0 &&
                                                         alignof(T) == alignof(Scalar));

/// A copy of the numbers in a point type.
template <class Scalar, class T>
auto members_of(const T& x) {
  constexpr std::size_t bytes = sizeof(Scalar);
  std::array<Scalar, sizeof(T) / bytes> members{};
  std::memcpy(members.data(), &x, sizeof(T));
  return members;
}

template <class Value, class F, class X, class... Y>
void visit_scalars(F& f, X& x, const Y&... y);

template <class Value, class F, class Iterator, class... Others>
void visit_range(F& f, Iterator it, Iterator end, Others... others) {
  for (; it != end; ++it, (++others, ...)) detail::visit_scalars<Value>(f, *it, *others...);
}

/// Multiplies each number that it visits by the next `factor()`. With `none` for that, it sets
/// them to zero, a NaN too.
template <class Value, class Factor>
struct multiplier {
  template <class X>
  using product = decltype(std::declval<X&>() = std::declval<Value>() * std::declval<X&>());

  template <class X>
  void operator()(X& x) {
    if constexpr (std::is_same_v<Factor, none> && is_number<X>)
      x = X(0);
    else if constexpr (is_number<X>)
      x *= static_cast<typename real_type_of<X>::type>(next());
    else if constexpr (has<product, X>)
      x = next() * x;
    else
      has_missed = true;
  }

  Value next() {
    if constexpr (std::is_same_v<Factor, none>)
      return Value(0);
    else
      return factor();
  }

  Factor factor;
  bool has_missed = false; ///< Whether it has met a type without that product.
};

template <class F>
inline constexpr bool is_multiplier = false;
template <class Value, class Factor>
inline constexpr bool is_multiplier<multiplier<Value, Factor>> = true;

/// For types without structure. Of those that are no plain struct, `f` sees only a norm.
template <class Value, class F, class X, class... Y>
void visit_opaque(F& f, X& x, const Y&... y) {
  using type = bare<X>;
  using scalar = detected_or<Value, value_member, type>;
  if constexpr (is_struct_of<type, scalar>) {
    auto members = detail::members_of<scalar>(x);
    detail::visit_scalars<Value>(f, members, detail::members_of<scalar>(y)...);
    if constexpr (!std::is_const_v<X>) std::memcpy(static_cast<void*>(&x), &members, sizeof x);
  } else if constexpr (is_multiplier<F>) {
    f(x);
  } else if constexpr (std::is_const_v<X> && has<real_abs, type>) {
    f(abs(x), abs(y)...);
  } else if constexpr (std::is_const_v<X> && has<odeint_norm, type>) {
    boost::numeric::odeint::vector_space_norm_inf<type> norm;
    f(norm(x), norm(y)...);
  } else {
    static_assert(always_false<X>, "gex: cannot find the numbers in this state type; give it "
                                   "begin() and end(), or specialize gex::state_algebra, or for a "
                                   "number type std::numeric_limits");
  }
}

/// The elements of a range that hands out proxies, such as a Thrust device vector. Odeint's `copy`
/// fetches them all in one transfer.
template <class X>
auto host_copy(const X& x) {
  std::vector<typename X::value_type> values(size_of(x));
  boost::numeric::odeint::copy(x, values);
  return values;
}

/// Calls `f` with the corresponding real or complex numbers of `x, y...`, without their units.
/// If `x` is not const, `f` may change its numbers.
template <class Value, class F, class X, class... Y>
void visit_scalars(F& f, X& x, const Y&... y) {
  using type = bare<X>;
  if constexpr (is_number<type>) {
    f(x, y...);
  } else if constexpr (is_quantity<type>) {
    auto value = x.value();
    detail::visit_scalars<Value>(f, value, y.value()...);
    if constexpr (!std::is_const_v<X>) x = type::from_value(value);
  } else if constexpr (are_aligned<X, Y...>) {
    detail::visit_range<Value>(f, data_of(x), data_of(x) + size_of(x), data_of(y)...);
  } else if constexpr (has<proxy_elements, type>) {
    auto values = detail::host_copy(x);
    detail::visit_scalars<Value>(f, values, detail::host_copy(y)...);
    if constexpr (!std::is_const_v<X>) boost::numeric::odeint::copy(values, x);
  } else if constexpr (is_container<type>) {
    detail::for_each_element([&f](auto&&... e) { detail::visit_scalars<Value>(f, e...); }, x, y...);
  } else {
    detail::visit_opaque<Value>(f, x, y...);
  }
}

} // namespace gex::detail

#endif
