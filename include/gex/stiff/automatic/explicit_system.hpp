// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_AUTOMATIC_EXPLICIT_SYSTEM_HPP
#define GEX_STIFF_AUTOMATIC_EXPLICIT_SYSTEM_HPP

#include <gex/ensemble/member_runner.hpp>
#include <gex/stiff/system/forms.hpp>

#include <functional>

namespace gex::detail {

/// Keeps packs from a generic `f`. Stiff steps call it with numbers, so it need not take more.
template <class F, class State, class Time>
struct for_numbers {
  BOOST_FORCEINLINE void operator()(const State& x, State& dxdt, Time t) const {
    (*f)(x, dxdt, std::move(t));
  }

  F* f;
};

template <class F, class State, class Time>
inline constexpr bool can_inline<for_numbers<F, State, Time>> = can_inline<bare<F>>;

/// The `f` of a system without a mass matrix, for the explicit steps of `Stepper`. Workers copy or
/// share it as they would the whole system.
template <class Stepper, class System>
BOOST_FORCEINLINE decltype(auto) explicit_system(System& system) {
  using whole = bare<unwrapped<System>>;
  if constexpr (ensemble_roles<typename Stepper::executor_type>::has_lanes) {
    auto& f = detail::right_hand_side(system);
    return for_numbers<std::remove_reference_t<decltype(f)>, typename Stepper::state_type,
                       typename Stepper::time_type>{std::addressof(f)};
  } else if constexpr (!is_pair<whole>) {
    return system;
  } else if constexpr (is_wrapper<bare<System>> ||
                       std::is_reference_v<typename whole::first_type>) {
    return std::ref(detail::right_hand_side(system));
  } else {
    return (system.first);
  }
}

} // namespace gex::detail

#endif
