// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_ALGEBRA_SINGLE_SPACE_HPP
#define GEX_ALGEBRA_SINGLE_SPACE_HPP

#include <gex/algebra/state_algebra.hpp>
#include <gex/detail/traits.hpp>

namespace gex::detail {

template <class Hook, class State>
using global_max_call = decltype(Hook::global_max(std::declval<const State&>(), 0));

/// What the spaces of all states but pairs have in common, and their defaults. state_space.hpp says
/// what the members mean.
template <class State, class Value, class Hook>
struct single_space {
  using state_type = State;
  using value_type = Value;
  using view_type = const State&;
  using queue_type = void;

  static constexpr bool is_small = false, is_plain = false, has_blocks = false, is_mapped = false;
  static constexpr bool is_distributed = has<global_max_call, Hook, State>;

  template <class X>
  static constexpr bool is_native = std::is_same_v<bare<unwrapped<X>>, State>;

  template <class X>
  static view_type view(const X& x) {
    return detail::unwrap(x);
  }

  static bool same_size(const State& x, const State& y) {
    if constexpr (has<same_size_call, Hook, State>)
      return Hook::same_size(x, y);
    else
      return detail::same_size(x, y);
  }

  static void resize(State& x, const State& like) { detail::resize(x, like); }

  template <class T>
  static T global_max([[maybe_unused]] const State& x, const T& local) {
    if constexpr (is_distributed)
      return Hook::global_max(x, local);
    else
      return local;
  }
};

/// Whether states of a space can be large.
template <class Space>
inline constexpr bool has_queue = !std::is_void_v<typename Space::queue_type>;

/// Runs what waits in a queue, if `part` is one.
template <class Part>
BOOST_FORCEINLINE void settle([[maybe_unused]] Part part) {
  if constexpr (std::is_pointer_v<Part>)
    if (BOOST_UNLIKELY(part != nullptr)) part->run();
}

} // namespace gex::detail

#endif
