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
inline constexpr bool is_plain_range = boost::has_range_iterator<X>::value && !has<rows_call, X>;

template <class X>
using resize_call = decltype(std::declval<X&>().resize(std::size_t{}));

template <class X>
std::size_t length_of(const X& x) {
  return static_cast<std::size_t>(std::distance(boost::begin(x), boost::end(x)));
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
      fits = length_of(to) == length_of(from);
    } else if constexpr (!std::is_same_v<To, typename Space::state_type>) {
      fits = detail::same_size(to, from);
    }
    if (!fits) throw std::invalid_argument("gex: the sizes of the input and the output differ");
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
    std::copy(boost::begin(from), boost::end(from), boost::begin(to));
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
