// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_EXECUTOR_NUMBERS_ONLY_HPP
#define GEX_EXECUTOR_NUMBERS_ONLY_HPP

#include <gex/algebra/elements.hpp>
#include <gex/algebra/scalars.hpp>
#include <gex/detail/number.hpp>
#include <gex/detail/traits.hpp>

#include <type_traits>
#include <utility>

namespace gex::detail {

/// Keeps packs away from a generic function.
template <class F>
struct numbers_only {
  template <class T>
  static constexpr bool has_packs = is_pack<typename real_type_of<bare<T>>::type>;

  template <class... T, class = std::enable_if_t<!(has_packs<T> || ...)>>
  BOOST_FORCEINLINE auto operator()(T&&... arguments) -> std::invoke_result_t<unwrapped<F>&, T...> {
    return detail::unwrap(f)(std::forward<T>(arguments)...);
  }

  F f;
};

template <class F>
inline constexpr bool can_inline<numbers_only<F>> = can_inline<bare<unwrapped<F>>>;

} // namespace gex::detail

#endif
