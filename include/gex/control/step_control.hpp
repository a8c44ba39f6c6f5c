// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_STEP_CONTROL_HPP
#define GEX_CONTROL_STEP_CONTROL_HPP

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <tuple>

namespace gex {

/// What a controlled stepper has done so far. Copies of a stepper count on their own, so pass it
/// to Odeint's drivers by `std::ref` to read these afterwards.
struct step_statistics {
  std::uint64_t accepted = 0; ///< Steps that stood.
  std::uint64_t rejected = 0; ///< Steps that were too inaccurate, or failed.
  /// Calls of the force, the right-hand side, a flow, or a base of your own, on all workers and
  /// for dense output too. A call with packs counts once.
  std::uint64_t evaluations = 0;
  std::uint64_t jacobians = 0; ///< Formed by `stiff_extrapolation`, by a call or by differences.
  std::uint64_t factorizations = 0; ///< By `stiff_extrapolation`: one for each composition.
  /// About how many steps of `gragg_midpoint` were as long as its stability allows. If that is most
  /// of them, the problem is stiff.
  std::uint64_t held_by_stability = 0;

  // The rest is for `automatic_extrapolation`.

  std::uint64_t turns = 0;          ///< From explicit steps to stiff ones, or back.
  std::uint64_t explicit_steps = 0; ///< The accepted steps of that kind.
  std::uint64_t stiff_steps = 0;    ///< The other accepted steps.
  /// Why the steps have stayed explicit though the problem is stiff. Empty if that has not
  /// happened.
  std::string_view obstacle{}; // NOLINT(readability-redundant-member-init)

  /// A structured binding takes the first three counts.
  template <std::size_t I>
  std::uint64_t& get() {
    return std::get<I>(std::tie(accepted, rejected, evaluations));
  }
  /// A structured binding takes the first three counts.
  template <std::size_t I>
  const std::uint64_t& get() const {
    return std::get<I>(std::tie(accepted, rejected, evaluations));
  }
};

} // namespace gex

/// \cond
template <>
struct std::tuple_size<gex::step_statistics> : std::integral_constant<std::size_t, 3> {};
template <std::size_t I>
struct std::tuple_element<I, gex::step_statistics> {
  using type = std::uint64_t;
};
/// \endcond

#endif
