// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_SYSTEM_SYSTEM_PORT_HPP
#define GEX_STIFF_SYSTEM_SYSTEM_PORT_HPP

#include <gex/algebra/flat.hpp>
#include <gex/algebra/state_space.hpp>
#include <gex/detail/width.hpp>
#include <gex/stiff/system/forms.hpp>

#include <cstdint>
#include <stdexcept>
#include <vector>

namespace gex::detail {
inline namespace GEX_DETAIL_WIDTH {

/// Where one worker calls a system on rows of numbers.
template <class Space>
class system_port {
  using state = typename Space::state_type;
  using value = typename Space::value_type;

  static constexpr bool is_row() {
    if constexpr (is_real_array<state>())
      return std::is_same_v<decltype(data_of(std::declval<state&>())), value*>;
    else
      return false;
  }

public:
  explicit system_port(const state& x) : size_(detail::flat_size<value>(x)) {
    Space::resize(y_, x);
    detail::resize_derivative<Space>(slope_, x);
    if constexpr (!is_row()) numbers_.resize(2 * size_);
  }

  value* point() {
    if constexpr (is_row())
      return data_of(y_);
    else
      return numbers_.data();
  }

  /// `point()` as a state.
  const state& argument() {
    if constexpr (!is_row()) detail::unflatten(numbers_.data(), y_);
    return y_;
  }

  /// f at `point()`.
  template <class System>
  BOOST_FORCEINLINE const value* slope(System& system, value t) {
    ++evaluations;
    detail::right_hand_side(system)(argument(), slope_, std::move(t));
    if (detail::flat_size<value>(slope_) != size_) refuse_size();
    if constexpr (is_row()) {
      return data_of(slope_);
    } else {
      detail::flatten(numbers_.data() + size_, slope_);
      return numbers_.data() + size_;
    }
  }

  std::uint64_t evaluations = 0;

private:
  [[noreturn]] BOOST_NOINLINE void refuse_size() {
    detail::resize_derivative<Space>(slope_, y_);
    throw std::invalid_argument("gex: the system has changed the size of dxdt");
  }

  state y_{}, slope_{};
  std::vector<value> numbers_;
  std::size_t size_;
};

} // namespace GEX_DETAIL_WIDTH
} // namespace gex::detail

#endif
