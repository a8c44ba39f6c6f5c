// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_BASE_MASSES_HPP
#define GEX_BASE_MASSES_HPP

#include <gex/algebra/state_space.hpp>
#include <gex/detail/number.hpp>

#include <boost/config.hpp>

#include <cstddef>
#include <stdexcept>
#include <utility>

namespace gex {
namespace detail {

template <class T>
using index_call = decltype(std::declval<T&>()[0]);
template <class Velocity, class Momentum, class Mass>
using quotient = decltype(std::declval<Velocity&>() =
                              std::declval<const Momentum&>() / std::declval<const Mass&>());

template <class T>
inline constexpr bool is_sequence = is_matrix<T> || is_range<T> ||
                                    (has<size_call, T> && has<index_call, T>);

[[noreturn]] BOOST_NOINLINE inline void throw_mass_count() {
  throw std::invalid_argument("gex: with_masses needs one mass for each element of p, or for each "
                              "body if p is a matrix");
}

/// Element `i`, counted in the order of storage.
template <class Sequence>
decltype(auto) nth(Sequence& x, std::size_t i) {
  using type = bare<Sequence>;
  if constexpr (is_contiguous<type>) {
    return data_of(x)[i];
  } else if constexpr (is_matrix<type>) {
    const auto rows = detail::rows_of(x), columns = detail::columns_of(x);
    const auto n = static_cast<decltype(rows)>(i);
    return order_of<type>() == storage_order::by_rows ? x(n / columns, n % columns)
                                                      : x(n % rows, n / rows);
  } else if constexpr (has<index_call, type> && !is_multi_array<type>) {
    return x[i];
  } else {
    return *std::next(std::begin(x), static_cast<std::ptrdiff_t>(i));
  }
}

/// Bodies are the columns of a matrix, unless its type fixes only their number, as MatrixX3d does.
template <class Matrix>
constexpr bool has_bodies_in_rows() {
  if constexpr (is_eigen<Matrix>)
    return int{Matrix::RowsAtCompileTime} < 0 && int{Matrix::ColsAtCompileTime} > 0;
  else
    return false;
}

template <class Velocity, class Momentum, class Masses>
BOOST_FORCEINLINE void divide(Velocity&& v, const Momentum& p, const Masses& m);

template <class Velocity, class Momentum, class Masses>
void divide_matrix(Velocity& v, const Momentum& p, const Masses& m) {
  const auto each = [&](const auto& mass) {
    detail::for_each_index(p,
                           [&](auto i, auto j) { detail::divide(v(i, j), p(i, j), mass(i, j)); });
  };
  if constexpr (!is_sequence<Masses>) {
    each([&m](auto, auto) -> const Masses& { return m; });
  } else {
    const auto rows = std::size_t(rows_of(p)), columns = std::size_t(columns_of(p));
    if constexpr (order_of<Masses>() != storage_order::linear) {
      if (std::size_t(rows_of(m)) == rows && std::size_t(columns_of(m)) == columns) return each(m);
      if (rows_of(m) != 1 && columns_of(m) != 1) throw_mass_count();
    }
    constexpr bool in_rows = has_bodies_in_rows<Momentum>();
    std::size_t next = 0;
    if (size_of(m) == rows * columns)
      each([&](auto, auto) { return detail::nth(m, next++); });
    else if (size_of(m) == (in_rows ? rows : columns))
      each([&](auto i, auto j) { return detail::nth(m, std::size_t(in_rows ? i : j)); });
    else
      throw_mass_count();
  }
}

/// v = p / m. Each mass applies to all that lies within its element of p.
template <class Velocity, class Momentum, class Masses>
BOOST_FORCEINLINE void divide(Velocity&& v, const Momentum& p, const Masses& m) {
  if constexpr (order_of<Momentum>() != storage_order::linear) {
    detail::divide_matrix(v, p, m);
  } else if constexpr (is_sequence<Momentum>) {
    const std::size_t size = size_of(p);
    if constexpr (is_sequence<Masses>)
      if (size_of(m) != size) throw_mass_count();
    const auto at = [&m](auto&& velocity, const auto& momentum, [[maybe_unused]] std::size_t i) {
      if constexpr (is_sequence<Masses>)
        detail::divide(velocity, momentum, detail::nth(m, i));
      else if constexpr (has<quotient, decltype(velocity), decltype(momentum), Masses>)
        velocity = momentum / m;
      else
        detail::divide(velocity, momentum, m);
    };
    if constexpr (has<index_call, Momentum>) {
      for (std::size_t i = 0; i < size; ++i) at(detail::nth(v, i), detail::nth(p, i), i);
    } else {
      std::size_t i = 0;
      detail::for_each_element([&](auto& a, const auto& b) { at(a, b, i++); }, v, p);
    }
  } else if constexpr (has<quotient, Velocity, Momentum, Masses>) {
    v = p / m;
  } else if constexpr (is_sequence<Masses>) {
    static_assert(always_false<Masses>, "gex: with_masses has a container of masses where p has a "
                                        "single number or point; give one mass there");
  } else { // Odeint asks no division of a point type.
    using real = std::conditional_t<std::is_integral_v<Masses>, double, Masses>;
    v = real(real(1) / m) * p;
  }
}

template <class Hook, class State, class Masses>
using divide_call = decltype(Hook::divide(std::declval<State&>(), std::declval<const State&>(),
                                          std::declval<const Masses&>()));

/// The same on a back end, whose hook may divide by a state of masses.
template <class State, class Masses>
void divide_on_back_end(State& v, const State& p, const Masses& m) {
  using hook = state_algebra<State>;
  if constexpr (is_real<Masses>) {
    using value = number_type_of<State>;
    vector_ops<state_space<State, value>>::scale(v, value(1 / static_cast<value>(m)), p);
  } else if constexpr (std::is_same_v<State, Masses> && has<divide_call, hook, State, Masses>) {
    if (!hook::same_size(p, m)) throw_mass_count();
    hook::divide(v, p, m);
  } else {
    static_assert(always_false<State>,
                  "gex: on a back end such as Thrust, with_masses needs one number, or masses of "
                  "the type of p and a state_algebra with divide");
  }
}

template <class Masses>
struct divide_by_masses {
  Masses masses;

  template <class Momentum, class Velocity>
  void operator()(const Momentum& p, Velocity& dqdt) const {
    if constexpr (has<transform_call, state_algebra<Momentum>, Momentum, number_type_of<Momentum>>)
      detail::divide_on_back_end(dqdt, p, detail::unwrap(masses));
    else
      detail::divide(dqdt, p, detail::unwrap(masses));
  }
};

} // namespace detail

/// A system for `position_verlet` with dq/dt = p / m: Odeint's pair of functions, ready made.
/// `masses` is one number, or a container with a mass for each element of p, or a `std::ref` to
/// either. If p is a matrix, there may instead be a mass for each body: for each column, or for
/// each row if the type fixes only the number of columns, as `Eigen::MatrixX3d` does.
template <class Masses, class Force>
auto with_masses(Masses masses, Force force) {
  return std::make_pair(detail::divide_by_masses<Masses>{std::move(masses)}, std::move(force));
}

} // namespace gex

#endif
