// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_ALGEBRA_TRANSFER_HPP
#define GEX_ALGEBRA_TRANSFER_HPP

#include <gex/algebra/state_space.hpp>

#include <boost/range/begin.hpp>
#include <boost/range/end.hpp>
#include <boost/range/has_range_iterator.hpp>

#include <algorithm>
#include <iterator>
#include <stdexcept>

// Moving between a stepper's own state type and what the user passes in its place: references,
// ranges, Eigen blocks and maps, or other containers.

namespace gex::detail {

template <class X>
inline constexpr bool is_plain_range =
    boost::has_range_iterator<X>::value && !has<rows_call, X> && !is_multi_array<X>;

template <class X>
std::size_t length_of(const X& x) {
  if constexpr (std::is_pointer_v<X>) {
    // Odeint's iterators for gsl_vector* claim random access, but cannot be subtracted.
    std::size_t length = 0;
    for (auto it = boost::begin(x); it != boost::end(x); ++it) ++length;
    return length;
  } else {
    return static_cast<std::size_t>(std::distance(boost::begin(x), boost::end(x)));
  }
}

/// Copies as many elements as both ranges have, and returns the end of those in `to`.
template <class To, class From>
auto copy_front(To& to, const From& from) {
  std::size_t count = (std::min)(length_of(from), length_of(to));
  auto target = boost::begin(to);
  if constexpr (std::is_pointer_v<From>) {
    for (auto source = boost::begin(from); count > 0; --count, ++source, ++target)
      *target = *source;
    return target;
  } else {
    return std::copy_n(boost::begin(from), count, target);
  }
}

/// Whether `X` may stand for the front of a state of fixed size, as a range may in Odeint. The
/// system then sees the whole state, with zeros after the range.
template <class Space, class X, class State = typename Space::state_type>
inline constexpr bool may_be_front =
    !is_pair<State> && is_plain_range<State> && !has<resize_call, State> &&
    is_plain_range<bare<X>> && !has<resize_call, bare<X>> && !std::is_same_v<bare<X>, State>;

[[noreturn]] BOOST_NOINLINE inline void throw_misfit() {
  throw std::invalid_argument("gex: the sizes of the input and the output differ");
}

/// `fit` lets a front pass, but the user's own input and output must still agree.
template <class Space, class In, class Out>
void require_same_front(const In& in, const Out& out) {
  if constexpr (may_be_front<Space, Out> && is_plain_range<In>)
    if (length_of(in) != length_of(out)) throw_misfit();
}

/// Whether an Eigen type, with the sizes that it fixes, can be assigned `from`.
template <class To, class From>
bool can_hold(const From& from) {
  const auto allows = [](int fixed, int most, auto size) {
    return (fixed < 0 || size == fixed) && (most < 0 || size <= most);
  };
  if constexpr (To::IsVectorAtCompileTime && From::IsVectorAtCompileTime)
    return allows(To::SizeAtCompileTime, To::MaxSizeAtCompileTime, from.size());
  else
    return allows(To::RowsAtCompileTime, To::MaxRowsAtCompileTime, from.rows()) &&
           allows(To::ColsAtCompileTime, To::MaxColsAtCompileTime, from.cols());
}

/// Gives `to` the size of `from`, or throws if it is a view of another size.
template <class Space, class To, class From>
void fit(To& to, const From& from) {
  static_assert(!std::is_same_v<To, const typename Space::state_type>,
                "gex: the state is const; pass one that can be changed, or std::ref of each half "
                "of a pair");
  if constexpr (is_pair<typename Space::state_type>) {
    detail::fit<typename Space::first_space>(detail::first(to), detail::first(from));
    detail::fit<typename Space::second_space>(detail::second(to), detail::second(from));
  } else if constexpr (std::is_same_v<To, From> && std::is_same_v<To, typename Space::state_type>) {
    if (!Space::same_size(to, from)) Space::resize(to, from);
  } else {
    bool fits = true;
    if constexpr (is_plain_range<bare<To>> && is_plain_range<From>) {
      if constexpr (has<resize_call, To> && std::is_same_v<To, typename Space::state_type>)
        to.resize(length_of(from));
      fits = length_of(to) == length_of(from) ||
             (length_of(to) < length_of(from)
                  ? may_be_front<Space, To>
                  : may_be_front<Space, From> && std::is_same_v<To, typename Space::state_type>);
    } else if constexpr (!std::is_same_v<To, typename Space::state_type>) {
      fits = detail::same_size(to, from);
    } else if constexpr (is_eigen<To> && is_eigen<From>) {
      fits = detail::can_hold<To>(from);
    } else if constexpr (is_multi_array<To>) {
      detail::resize_outer(to, from);
    }
    if (!fits) throw_misfit();
  }
}

/// Copies the values of `from` into `to`, after `fit`.
template <class Space, class To, class From>
void copy_values(To& to, const From& from) {
  if constexpr (is_pair<typename Space::state_type>) {
    detail::copy_values<typename Space::first_space>(detail::first(to), detail::first(from));
    detail::copy_values<typename Space::second_space>(detail::second(to), detail::second(from));
  } else if constexpr (std::is_same_v<To, From> && std::is_same_v<To, typename Space::state_type>) {
    if (&to != &from) vector_ops<Space>::copy(to, from);
  } else if constexpr (is_plain_range<bare<To>> && is_plain_range<From>) {
    [[maybe_unused]] const auto rest = detail::copy_front(to, from);
    if constexpr (may_be_front<Space, From>)
      std::fill(rest, boost::end(to), bare<decltype(*rest)>());
  } else if constexpr (Space::template is_native<To>) {
    to = from;
  } else {
    // Odeint's drivers pass a temporary view, such as x.head(3), as const.
    const_cast<bare<To>&>(to) = from; // NOLINT(cppcoreguidelines-pro-type-const-cast)
  }
}

template <class Space, class To, class From>
void assign(To& to, const From& from) {
  detail::fit<Space>(detail::unwrap(to), detail::unwrap(from));
  detail::copy_values<Space>(detail::unwrap(to), detail::unwrap(from));
}

/// A view of `x` as the space's own type. Other types are copied into `buffer` first.
template <class Space, class X, class Buffer>
typename Space::view_type view_of(const X& x, Buffer& buffer) {
  if constexpr (Space::template is_native<X>) {
    return Space::view(x);
  } else {
    if (!buffer) buffer.emplace();
    detail::assign<Space>(*buffer, x);
    return Space::view(*buffer);
  }
}

} // namespace gex::detail

#endif
