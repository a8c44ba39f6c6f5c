// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_ALGEBRA_STATE_ALGEBRA_HPP
#define GEX_ALGEBRA_STATE_ALGEBRA_HPP

#include <gex/algebra/scalars.hpp>
#include <gex/detail/traits.hpp>

#include <boost/numeric/odeint/algebra/algebra_dispatcher.hpp>
#include <boost/numeric/odeint/algebra/default_operations.hpp>
#include <boost/numeric/odeint/algebra/operations_dispatcher.hpp>
#include <boost/numeric/odeint/util/is_resizeable.hpp>
#include <boost/numeric/odeint/util/resize.hpp>
#include <boost/numeric/odeint/util/same_size.hpp>
#include <boost/numeric/odeint/util/ublas_wrapper.hpp>

namespace gex {
namespace detail {

namespace odeint = boost::numeric::odeint;

template <class State>
using default_algebra =
    std::conditional_t<is_number<State> || is_quantity<State>, odeint::vector_space_algebra,
                       typename odeint::algebra_dispatcher<State>::algebra_type>;

template <class State>
using default_operations = typename odeint::operations_dispatcher<State>::operations_type;

} // namespace detail

template <class State, class Algebra = detail::default_algebra<State>>
struct state_algebra;

namespace detail {

template <class Hook, class State>
using same_size_call =
    decltype(Hook::same_size(std::declval<const State&>(), std::declval<const State&>()));
template <class T>
using size_call = decltype(std::declval<const T&>().size());
template <class T>
using rows_call = decltype(std::declval<const T&>().rows());

/// Odeint's `same_size`, extended to containers that were never declared resizeable.
template <class X, class Y>
bool same_size(const X& x, const Y& y) {
  if constexpr (std::is_same_v<X, Y> && has<same_size_call, state_algebra<X>, X>)
    return state_algebra<X>::same_size(x, y);
  else if constexpr (has<rows_call, X> && has<rows_call, Y>)
    return x.rows() == y.rows() && x.cols() == y.cols();
  else if constexpr (is_fusion<X> && !std::is_same_v<X, Y>)
    return true;
  else if constexpr (odeint::is_resizeable<X>::value)
    return odeint::same_size(x, y);
  else if constexpr (has<size_call, X> && has<size_call, Y>)
    return size_of(x) == size_of(y);
  else
    return true;
}

template <class X, class Y>
void resize(X& x, const Y& like) {
  if constexpr (std::is_same_v<X, Y> && std::is_copy_assignable_v<X>)
    x = like;
  else if constexpr (odeint::is_resizeable<X>::value)
    odeint::resize(x, like);
}

} // namespace detail

/// The one hook through which gex reaches the elements of a state. By default it uses Odeint's
/// algebra for `State`, or `Algebra` if a base names another. For a type of your own, write
///
///     template <> struct gex::state_algebra<my_state> {
///       template <class Op, class... S>
///       static void for_each(Op op, S&... s) { op(s.x...); op(s.y...); }
///     };
///
/// If its size can change, add `static bool same_size(const my_state&, const my_state&)`. If it
/// is spread over processes, add `template <class T> static T global_max(const my_state&, T
/// local)`.
template <class State, class Algebra>
struct state_algebra {
  /// The Odeint algebra in use. Specializations leave it out.
  using odeint_algebra = Algebra;

  /// Calls `op` with the corresponding elements of the states; `op` may change the first.
  template <class Op, class... S>
  static void for_each(Op op, S&... s) {
    Algebra algebra;
    if constexpr (sizeof...(S) == 1)
      algebra.for_each1(s..., op);
    else if constexpr (sizeof...(S) == 2)
      algebra.for_each2(s..., op);
    else
      algebra.for_each3(s..., op);
  }
};

} // namespace gex

#endif
