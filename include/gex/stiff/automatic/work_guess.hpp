// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_AUTOMATIC_WORK_GUESS_HPP
#define GEX_STIFF_AUTOMATIC_WORK_GUESS_HPP

#include <gex/control/size/error_estimator.hpp>
#include <gex/stiff/step/step_work.hpp>
#include <gex/stiff/step/system_adapter.hpp>
#include <gex/stiff/system/memory.hpp>

#include <cmath>
#include <vector>

// What a stiff step would take, as far as that can be told without a Jacobian.

namespace gex::detail {
inline namespace GEX_DETAIL_WIDTH {

/// How many entries a column of the Jacobian has, from two that `f` is asked for.
template <class Core, class F>
double column_length(const proposed_step<Core>& step, F& f) {
  using value = typename Core::value_type;
  const std::size_t n = detail::flat_size<value>(step.x);
  std::vector<value> x(n), before(n), after(n);
  auto &y = step.core.spare(of_estimate), &slope = step.core.spare(of_coarse_estimate);
  const auto evaluate = [&](std::vector<value>& out) {
    detail::unflatten(x.data(), y);
    step.core.slope(f, y, step.window(step.t), step.h, slope);
    detail::flatten(out.data(), slope);
  };
  detail::flatten(x.data(), step.x);
  evaluate(before);
  std::size_t fewest = n; // One of them may be a hub, which all components feel.
  for (const std::size_t j : {n / 3, 2 * n / 3 + 1}) {
    const auto& within = step.norm.of_component(j / system_adapter<typename Core::space>::parts);
    const value kept = x[j],
                change = within.absolute + static_cast<value>(1e-4) * magnitude<value>(kept);
    x[j] += kept < 0 ? value(-change) : change;
    evaluate(after);
    x[j] = kept;
    std::size_t changed = 0;
    for (std::size_t i = 0; i < n; ++i) changed += before[i] != after[i] ? 1 : 0;
    fewest = (std::min)(fewest, changed);
  }
  return (std::max)(static_cast<double>(fewest), 3.0);
}

/// It takes the Jacobian for a band. `f` is the function of the `system`.
template <class Core, class System, class F>
step_work guess_work(const proposed_step<Core>& step, [[maybe_unused]] System& system,
                     [[maybe_unused]] F& f) {
  using value = typename Core::value_type;
  using adapter = system_adapter<typename Core::space>;
  const std::size_t size = detail::flat_size<value>(step.x);
  const auto n = static_cast<double>(size);
  double row = (std::min)(n, 4.0), jacobian = adapter::template has_jacobian<System> ? 2 : n;
  if constexpr (adapter::template has_pattern<System>)
    jacobian = row =
        adapter::parts *
        jacobian_pattern::of(detail::jacobian_of(system)).row_length(size / adapter::parts);
  else if (size > 40) // From here on a full matrix costs far more than a sparse one.
    row = detail::column_length(step, f);
  // A dense Jacobian that the user fills is still cleared and read in full.
  if (!adapter::template is_sparse<System>()) jacobian = (std::max)(jacobian, n / 8);
  return {n, n * row, n * row, n * row * row / 2, jacobian, packs<value>::width};
}

/// Whether the matrices leave room for the rest of the program, on all processes.
template <class System, class Core>
bool jacobian_fits(const proposed_step<Core>& step) {
  using value = typename Core::value_type;
  const double needed = 2 * dense_bytes<value>(detail::flat_size<value>(step.x));
  if (system_adapter<typename Core::space>::template is_sparse<System>() || needed <= few_bytes)
    return true;
  if constexpr (Core::is_collective) {
    try {
      step.core.together(step.t, [needed](auto& /*executor*/) {
        if (!fits_in_memory(needed)) throw step_error("gex: out of memory");
      });
    } catch (const step_error&) {
      return false;
    }
  }
  return fits_in_memory(needed);
}

} // namespace GEX_DETAIL_WIDTH
} // namespace gex::detail

#endif
