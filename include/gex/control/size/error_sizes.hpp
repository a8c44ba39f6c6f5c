// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_SIZE_ERROR_SIZES_HPP
#define GEX_CONTROL_SIZE_ERROR_SIZES_HPP

#include <gex/algebra/norm_of_sums.hpp>
#include <gex/control/size/error_norm.hpp>
#include <gex/detail/turnstile.hpp>
#include <gex/interface/step_forms.hpp>
#include <gex/method/rounded_table.hpp>

#include <array>
#include <limits>

namespace gex::detail {

/// By `weight_set`: the sizes of the increment and of the three estimates. Then that of a unit of
/// rounding. All are in units of the aim.
using error_sizes = std::array<double, weight_sets + 1>;
inline constexpr std::size_t of_rounding = weight_sets;
/// With chains, the size of their gap takes the place of the third estimate.
inline constexpr weight_set of_gap = of_coarse_estimate;

/// Sizes are cut off here, so that their products stay finite.
inline constexpr double largest_size = 1e30;

template <class Value>
double as_size(const Value& size) {
  return size < static_cast<Value>(largest_size) ? detail::to_double(size) : largest_size;
}

/// Of the step from `x` that a core has proposed. For a core that is `tested_by_norm`, it throws
/// `step_error` if the proposal is not finite.
template <class Core, class Space>
BOOST_NOINLINE error_sizes sizes_of_sums(Core& core, const typename Core::plan_type& plan,
                                         const error_norm<Space>& norm,
                                         const typename Space::view_type& x) {
  using value = typename Space::value_type;
  constexpr bool has_chains = Core::composition_type::has_chains;
  std::array<const typename Space::state_type*, weight_sets> sums{};
  for (const weight_set set : {of_solution, of_estimate, of_rough_estimate, of_coarse_estimate})
    if (!has_chains || set != of_gap)
      sums[set] = plan.table->weights[set].empty() ? sums[0] : &core.combine(plan, set);
  if constexpr (has_chains) sums[of_gap] = &core.gap(plan, *sums[of_solution]);
  const auto& y = core.proposal();
  const auto found = core.norms(norm.weights(plan.table->estimate_amplification), x, y, *sums[0],
                                *sums[1], *sums[2], *sums[3], x, y);
  if constexpr (Core::tested_by_norm)
    if (found[5] == (std::numeric_limits<value>::max)()) throw step_error(non_finite_cause);
  return {as_size(found[0]), as_size(found[1]), as_size(found[2]), as_size(found[3]),
          as_size(value((std::max)(found[4], found[5]) * state_epsilon<Space>()))};
}

inline namespace GEX_DETAIL_WIDTH {

template <class Space, class Increments, class Chains, class Value>
GEX_DETAIL_OPAQUE void scan_increments(error_sizes& sizes, const Increments& increments,
                                       const Chains& chains, const rounded_table<Value>& table,
                                       const error_norm<Space>& norm,
                                       const typename Space::view_type& x, block part) {
  const auto weights = norm.weights(table.estimate_amplification);
  norm_of_sums<Space, weight_sets, Increments, Chains, bare<decltype(weights)>> scan(
      increments, chains, table.weights_by_row, table.longest_first[0], weights);
  const Value of_state = scan.run(part, x,
                                  [&](std::size_t n, const Value& size)
                                      GEX_DETAIL_INLINE_LAMBDA { sizes[n] = as_size(size); });
  sizes[of_rounding] = as_size(Value(of_state * state_epsilon<Space>()));
}

} // namespace GEX_DETAIL_WIDTH

/// The same for a core that `shows_increments`. No sum is stored.
template <class Core, class Space>
BOOST_FORCEINLINE error_sizes sizes_of_increments(Core& core, const typename Core::plan_type& plan,
                                                  const error_norm<Space>& norm,
                                                  const typename Space::view_type& x) {
  error_sizes sizes{};
  [[maybe_unused]] turnstile alone;
  core.for_increments(plan, x,
                      [&](const auto& increments, [[maybe_unused]] const auto& chains, block part)
                          GEX_DETAIL_INLINE_LAMBDA {
                            error_sizes found;
                            const bool is_all = part.end == block().end;
                            const auto scan = [&](const auto& second) GEX_DETAIL_INLINE_LAMBDA {
                              scan_increments(is_all ? sizes : found, increments, second,
                                              *plan.table, norm, x, part);
                            };
                            if constexpr (Core::composition_type::has_chains)
                              scan(chains);
                            else
                              scan(none());
                            if (!is_all) alone([&] { detail::keep_larger(sizes, found); });
                          });
  return sizes;
}

} // namespace gex::detail

#endif
