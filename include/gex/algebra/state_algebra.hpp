// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_ALGEBRA_STATE_ALGEBRA_HPP
#define GEX_ALGEBRA_STATE_ALGEBRA_HPP

#include <gex/algebra/back_end.hpp>
#include <gex/algebra/scalars.hpp>
#include <gex/detail/traits.hpp>

#include <boost/numeric/odeint/algebra/algebra_dispatcher.hpp>
#include <boost/numeric/odeint/algebra/default_operations.hpp>
#include <boost/numeric/odeint/algebra/operations_dispatcher.hpp>
#include <boost/numeric/odeint/util/is_resizeable.hpp>
#include <boost/numeric/odeint/util/resize.hpp>
#include <boost/numeric/odeint/util/same_size.hpp>
#include <boost/numeric/odeint/util/ublas_wrapper.hpp>

#include <algorithm>
#include <array>
#include <vector>

/// \cond
namespace boost::mpi {
template <class T>
struct maximum;
} // namespace boost::mpi

namespace boost::numeric::odeint {
struct fusion_algebra;
struct multi_array_algebra;
template <class InnerState>
struct mpi_state;
} // namespace boost::numeric::odeint
/// \endcond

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
using clear_call = decltype(std::declval<T&>().clear());

template <class T>
inline constexpr bool is_std_vector = false;
template <class T, class Allocator>
inline constexpr bool is_std_vector<std::vector<T, Allocator>> = true;

/// Whether the elements of `T` may have sizes of their own.
template <class T, class Elements = element_types<T>>
inline constexpr bool has_inner_sizes = false;
template <class T, class... E>
inline constexpr bool has_inner_sizes<T, boost::mp11::mp_list<E...>> =
    ((!std::is_trivially_copyable_v<E> && (is_container<E> || odeint::is_resizeable<E>::value)) ||
     ...);

template <class X, class Y>
bool same_outer_size(const X& x, const Y& y) {
  if constexpr (is_multi_array<X> && is_multi_array<Y>)
    return std::equal(x.shape(), x.shape() + X::dimensionality, y.shape(),
                      y.shape() + Y::dimensionality) &&
           (!std::is_same_v<X, Y> ||
            std::equal(x.index_bases(), x.index_bases() + X::dimensionality, y.index_bases()));
  else if constexpr (is_eigen<X> && is_eigen<Y> && order_of<X>() == storage_order::linear &&
                     order_of<Y>() == storage_order::linear)
    return x.size() == y.size(); // Eigen assigns a row to a column.
  else if constexpr (has<rows_call, X> && has<rows_call, Y>)
    return x.rows() == y.rows() && x.cols() == y.cols();
  else if constexpr (is_matrix<X> && is_matrix<Y>)
    return std::size_t(rows_of(x)) == std::size_t(rows_of(y)) &&
           std::size_t(columns_of(x)) == std::size_t(columns_of(y));
  else if constexpr (is_fusion<X> && !is_range<X> && !std::is_same_v<X, Y>)
    return true;
  else if constexpr (odeint::is_resizeable<X>::value)
    return odeint::same_size(x, y);
  else if constexpr ((has<size_call, X> && has<size_call, Y>) || (is_range<X> && is_range<Y>))
    return size_of(x) == size_of(y);
  else
    return true;
}

/// Odeint's `same_size`, extended to pairs, to nested containers and to those that were never
/// declared resizeable.
template <class X, class Y>
bool same_size(const X& x, const Y& y) {
  if constexpr (std::is_same_v<X, Y> && has<same_size_call, state_algebra<X>, X>) {
    return state_algebra<X>::same_size(x, y);
  } else if constexpr (is_pair<X> && is_pair<Y>) {
    return detail::same_size(detail::first(x), detail::first(y)) &&
           detail::same_size(detail::second(x), detail::second(y));
  } else if constexpr (has_inner_sizes<X> && has_inner_sizes<Y>) {
    bool same = detail::same_outer_size(x, y);
    if (same)
      detail::for_each_element(
          [&same](const auto& a, const auto& b) { same = same && detail::same_size(a, b); }, x, y);
    return same;
  } else {
    return detail::same_outer_size(x, y);
  }
}

/// Gives `x` the outer size of a container of any type, if it can change its size.
template <class X, class Y>
void resize_outer(X& x, const Y& like) {
  if constexpr (is_multi_array<X> && is_multi_array<Y>) {
    // Odeint's resize takes no views.
    std::array<std::size_t, X::dimensionality> shape{};
    std::array<typename X::index, X::dimensionality> bases{};
    std::copy_n(like.shape(), shape.size(), shape.begin());
    std::copy_n(like.index_bases(), bases.size(), bases.begin());
    if (!std::equal(shape.begin(), shape.end(), x.shape())) {
      x.reindex(0);
      x.resize(shape);
    }
    x.reindex(bases);
  } else if constexpr (order_of<X>() != storage_order::linear && is_matrix<Y> &&
                       !std::is_same_v<X, Y>) {
    x.resize(rows_of(like), columns_of(like));
  } else if constexpr (odeint::is_resizeable<X>::value) {
    odeint::resize(x, like);
  } else if constexpr (!std::is_same_v<X, Y> && has<resize_call, X> && has<size_call, Y>) {
    x.resize(like.size());
  }
}

/// Lets `x = like` be valid. Not every assignment resizes: that of a multi_array does not.
template <class X>
void prepare_assignment(X& x, const X& like) {
  constexpr bool by_odeint = odeint::is_resizeable<X>::value && !is_std_vector<X> && !is_fusion<X>;
  if constexpr (is_multi_array<X> || by_odeint) {
    if (!detail::same_size(x, like)) detail::resize_outer(x, like);
  } else if constexpr (has_inner_sizes<X> && has<clear_call, X>) {
    if (!detail::same_size(x, like)) x.clear();
  } else if constexpr (has_inner_sizes<X>) {
    if (detail::same_outer_size(x, like) || !is_range<X>)
      detail::for_each_element([](auto& a, const auto& b) { detail::prepare_assignment(a, b); }, x,
                               like);
  }
}

/// Use this for `to = from` wherever the two states may differ in size.
template <class State>
void copy_state(State& to, const State& from) {
  if constexpr (is_pair<State>) {
    detail::copy_state(to.first, from.first);
    detail::copy_state(to.second, from.second);
  } else if constexpr (std::is_copy_assignable_v<State>) {
    detail::prepare_assignment(to, from);
    to = from; // Unlike Odeint's copy, this brings members that are no numbers.
  } else {
    detail::resize_outer(to, from);
    odeint::copy(from, to);
  }
}

/// Gives `x` the shape of `like`, and its values too if they are of one type.
template <class X, class Y>
void resize(X& x, const Y& like) {
  if constexpr (std::is_same_v<X, Y> && std::is_copy_assignable_v<X>) {
    detail::copy_state(x, like);
  } else if constexpr (is_pair<X> && is_pair<Y>) {
    detail::resize(x.first, like.first);
    detail::resize(x.second, like.second);
  } else {
    detail::resize_outer(x, like);
    if constexpr (has_inner_sizes<X> && has_inner_sizes<Y>)
      detail::for_each_element([](auto& a, const auto& b) { detail::resize(a, b); }, x, like);
  }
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
///
/// A back end that has its own loops, such as a GPU, takes `same_size` and these two in place of
/// `for_each`:
///
///     static void transform(const gex::linear_map<my_state, double>&);
///     static std::array<double, 6> reduce(const gex::weighted_max<my_state, double>&);
template <class State, class Algebra>
struct state_algebra {
  /// The Odeint algebra in use. Specializations leave it out.
  using odeint_algebra = Algebra;

  /// Calls `op` with the corresponding elements of the states; `op` may change the first.
  template <class Op, class... S>
  static void for_each(Op op, S&... s) {
    if constexpr (std::is_same_v<Algebra, detail::odeint::multi_array_algebra> &&
                  (detail::is_multi_array<detail::bare<S>> && ...)) {
      // That algebra ignores the storage order.
      detail::for_each_element([&op](auto&... e) { op(e...); }, s...);
    } else {
      Algebra algebra;
      if constexpr (sizeof...(S) == 1)
        algebra.for_each1(s..., op);
      else if constexpr (sizeof...(S) == 2)
        algebra.for_each2(s..., op);
      else
        algebra.for_each3(s..., op);
    }
  }
};

/// \cond
/// Odeint's distributed state. Its own `same_size` and `norm_inf` communicate where gex must not.
/// This needs no header of MPI, so that no program can miss it and let its ranks drift apart.
template <class Inner, class Algebra>
struct state_algebra<detail::odeint::mpi_state<Inner>, Algebra> {
  using state = detail::odeint::mpi_state<Inner>;
  using gex_inner_state = Inner;

  template <class Op, class... S>
  static void for_each(Op op, S&... s) {
    state_algebra<Inner>::for_each(op, s()...);
  }

  static bool same_size(const state& x, const state& y) {
    return x.world == y.world && detail::same_size(x(), y());
  }

  template <class T>
  static T global_max(const state& x, const T& local) {
    return all_reduce(x.world, local, boost::mpi::maximum<T>());
  }
};
/// \endcond

} // namespace gex

#endif
