// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_CHECK_INVERSE_ITERATION_HPP
#define GEX_STIFF_CHECK_INVERSE_ITERATION_HPP

#include <gex/stiff/step/euler_step.hpp>

namespace gex::detail {
inline namespace GEX_DETAIL_WIDTH {

/// out = (M - hJ)^-1 M in, with the h of the `solver`'s last lane, on rows in units of the
/// tolerance. It multiplies the mode of an eigenvalue λ by μ = 1 / (1 - hλ).
template <class Step, class Value>
void inverse_iteration(Step& step, const typename Step::solver_type& solver, const Value* in,
                       Value* out, Value* spare) {
  const std::size_t n = step.size();
  const Value* const scales = step.guidance->norm.scales();
  for (std::size_t i = 0; i < n; ++i) out[i] = in[i] / scales[i], spare[i] = 0;
  step.linear.matrices.add_mass_times(Value(1), out, spare);
  solver.solve_row(spare, out, step.own_work, solver.last_lane);
  for (std::size_t i = 0; i < n; ++i) out[i] *= scales[i];
}

} // namespace GEX_DETAIL_WIDTH
} // namespace gex::detail

#endif
