// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_ALGEBRA_OWNERSHIP_HPP
#define GEX_ALGEBRA_OWNERSHIP_HPP

#include <gex/algebra/layout.hpp>

#include <boost/config.hpp>

#include <memory>
#include <stdexcept>

// A stepper makes its scratch by copying the state, and reads the numbers on the host. These checks
// turn away the types for which that would go wrong.

namespace gex::detail {

template <class T>
using smart_pointer_members =
    std::void_t<typename T::element_type, decltype(std::declval<T&>().use_count())>;
template <class T>
using view_members = std::enable_if_t<std::is_trivially_destructible_v<T> &&
                                      std::is_same_v<reference_of<const T>, element_of<const T>&>>;
template <class T>
using compute_buffer_call = decltype(std::declval<const T&>().get_buffer().get_context());
template <class T>
using viennacl_handle_call = decltype(std::declval<const T&>().handle().get_active_handle_id());

/// Whether a copy of a `T` refers to the same numbers.
template <class T>
constexpr bool is_view() {
  if constexpr (is_eigen<T>)
    return !is_eigen_plain<T>;
  else if constexpr (is_multi_array<T>)
    return !std::is_default_constructible_v<T>;
  else
    return std::is_pointer_v<T> || has<smart_pointer_members, T> || has<view_members, T>;
}

/// A container of Boost.Compute or ViennaCL.
template <class T>
inline constexpr bool is_opencl = has<compute_buffer_call, T> || has<viennacl_handle_call, T>;

[[noreturn]] BOOST_NOINLINE inline void throw_shared_numbers() {
  throw std::invalid_argument("gex: a copy of the state shares its numbers; give the base a state "
                              "type that copies them, such as std::vector<double>");
}

/// For handles that their type does not give away.
template <class T>
void require_own_numbers([[maybe_unused]] const T& copy, [[maybe_unused]] const T& original) {
  if constexpr (!has<known_array, T> && !is_matrix<T> && !is_multi_array<T>) {
    if (std::addressof(copy) == std::addressof(original)) return;
    if constexpr (has<pointer_data, const T>) {
      if (copy.size() > 0 && copy.data() == original.data()) throw_shared_numbers();
    } else if constexpr (std::is_reference_v<detected_or<void, reference_of, const T>>) {
      auto front = std::begin(copy);
      if (front != std::end(copy) &&
          std::addressof(*front) == std::addressof(*std::begin(original)))
        throw_shared_numbers();
    }
  }
}

} // namespace gex::detail

#endif
