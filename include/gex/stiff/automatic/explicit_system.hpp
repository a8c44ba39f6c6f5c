// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_AUTOMATIC_EXPLICIT_SYSTEM_HPP
#define GEX_STIFF_AUTOMATIC_EXPLICIT_SYSTEM_HPP

#include <gex/ensemble/member_runner.hpp>
#include <gex/executor/numbers_only.hpp>
#include <gex/stiff/system/forms.hpp>

#include <functional>

namespace gex::detail {

/// The `f` of a system without a mass matrix, for the explicit steps of `Stepper`. Workers copy or
/// share it as they would the whole system.
template <class Stepper, class System>
BOOST_FORCEINLINE decltype(auto) explicit_system(System& system) {
  using whole = bare<unwrapped<System>>;
  if constexpr (ensemble_roles<typename Stepper::executor_type>::has_lanes) {
    // Stiff steps call a generic f with numbers, so it need not take packs.
    const auto f = std::ref(detail::right_hand_side(system));
    return numbers_only<bare<decltype(f)>>{f};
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
