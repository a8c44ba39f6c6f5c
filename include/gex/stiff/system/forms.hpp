// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_SYSTEM_FORMS_HPP
#define GEX_STIFF_SYSTEM_FORMS_HPP

#include <gex/detail/number.hpp>
#include <gex/detail/traits.hpp>

#include <cstddef>
#include <memory>
#include <vector>

// The forms of a stiff system: f, a pair of f and a Jacobian or a pattern, or either with a mass
// matrix.

namespace gex::detail {

template <class Scalar>
struct matrix_entry {
  std::size_t row, column;
  Scalar value;

  bool operator==(const matrix_entry& other) const {
    return row == other.row && column == other.column && value == other.value;
  }
};

template <class Scalar>
struct mass_matrix {
  std::size_t rows, columns;
  std::vector<matrix_entry<Scalar>> entries;
};

template <class Scalar, class System>
struct mass_system {
  std::shared_ptr<const mass_matrix<Scalar>> mass;
  System system;
};

template <class T>
inline constexpr bool is_mass_system = false;
template <class Scalar, class System>
inline constexpr bool is_mass_system<mass_system<Scalar, System>> = true;

/// `f` or `std::make_pair(f, jacobian)`.
template <class System>
auto& without_mass(System& given) {
  if constexpr (is_mass_system<bare<unwrapped<System>>>)
    return detail::unwrap(detail::unwrap(given).system);
  else
    return detail::unwrap(given);
}

template <class System>
using equations_of =
    std::remove_reference_t<decltype(detail::without_mass(std::declval<System&>()))>;

template <class System>
auto& right_hand_side(System& system) {
  if constexpr (is_pair<bare<equations_of<System>>>)
    return detail::first(detail::without_mass(system));
  else
    return detail::without_mass(system);
}

/// The second half of the pair, or `none`.
template <class System>
decltype(auto) jacobian_of([[maybe_unused]] System& system) {
  if constexpr (is_pair<bare<equations_of<System>>>)
    return detail::second(detail::without_mass(system));
  else
    return none();
}

template <class System>
using jacobian_type =
    std::remove_reference_t<decltype(detail::jacobian_of(std::declval<System&>()))>;

} // namespace gex::detail

#endif
