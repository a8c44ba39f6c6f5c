// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_CHECK_ESTIMATES_HPP
#define GEX_STIFF_CHECK_ESTIMATES_HPP

#include <gex/stiff/check/step_rows.hpp>

#include <algorithm>

namespace gex::detail {
inline namespace GEX_DETAIL_WIDTH {

/// Measures the error of a step from its compositions alone.
template <class Step>
class step_estimates {
  using value = typename Step::value_type;
  using ops = packs<value>;
  using pack = typename ops::type;

public:
  /// It sets the norm, and the guidance of the next step.
  measured_error measure(Step& step, step_rows<Step>& rows) {
    constexpr double likely_rounding = 0.1; // Of the worst sum, beside the two of the ends.
    constexpr double worst_margin = 4;      // That the sweeps allow.
    const rounded_table<value>& table = *step.table;
    auto& guidance = *step.guidance;
    const value *const x = step.linear.x(), *const y = rows.end(), &epsilon = step.linear.epsilon;
    const auto noise = static_cast<value>(likely_rounding * table.estimate_amplification + 2);
    error_sizes sizes{};
    sizes[of_rounding] = detail::to_double(epsilon) * guidance.norm.set(x, y, noise * epsilon);
    step.sum_estimates(rows.spare(0));
    for (std::size_t i = 0; i < 3; ++i) sizes[of_estimate + i] = guidance.norm(rows.spare(i));
    pack most{}, top{};
    for (std::size_t i = 0; i < step.stride(); i += ops::width) {
      const pack change = ops::load(y + i) - ops::load(x + i);
      ops::store(rows.spare(0) + i, change);
      most = ops::larger(most, ops::absolute(change));
      top = ops::larger(top, ops::absolute(ops::load(y + i)));
    }
    sizes[of_solution] = guidance.norm(rows.spare(0));
    largest_change = ops::largest(most), largest = ops::largest(top);
    guidance.motion = guidance.fine_motion = usual_growth * sizes[of_solution];
    guidance.fine_scale = 0;

    const auto levels = error_levels(sizes, table);
    measured_error error = estimated_error(sizes, table);
    if (table.orders[of_rough_estimate] > 0) {
      const auto [likely, worst] = error_bounds<traits>(levels, table);
      error.bound = (std::max)(likely, worst / worst_margin);
    } else {
      error.bound = lone_bound(levels);
    }
    return error;
  }

  /// The invariants of reactions take the rounding of f, undamped, and keep it while the components
  /// decay. Stages that stray from a stiff equilibrium make f large. This is that rounding over the
  /// absolute tolerance, for the components whose own rounding is below it.
  static double drift_bound(Step& step, step_rows<Step>& rows) {
    constexpr int roundings = 8; // Of a component, and of a sum of terms.
    const value *const least = step.guidance->norm.absolutes(), &epsilon = step.linear.epsilon;
    value *const change = rows.spare(0), *const f = rows.spare(1);
    step.last_change(change);
    std::fill_n(f, step.size(), value(0));
    step.add_jacobian_times(change, f);
    for (std::size_t i = 0; i < step.size(); ++i) f[i] *= uneven<value>(i);
    step.solve(f, change);
    value most(0);
    for (std::size_t i = 0; i < step.size(); ++i)
      if (roundings * epsilon * size(rows.end()[i]) < least[i])
        most = (std::max)(most, value(size(change[i]) / least[i]));
    return detail::to_double(value(most * epsilon * size(step.h))) * step.table->amplification *
           roundings * measured_error::tolerated;
  }

  /// The rate of the modes that all compositions damp in their first substeps, or 0 if those are
  /// within the tolerance. It is at most the `fastest`.
  static value rate_of_layer(Step& step, step_rows<Step>& rows, const value& fastest) {
    value *const layer = rows.spare(0), *const other = rows.spare(1);
    // On a smooth solution the first changes vanish with the substep, to within their estimate.
    step.sum_of_starts(step.table->weights[of_solution], layer);
    step.sum_of_starts(step.table->weights[of_estimate], other);
    for (std::size_t i = 0; i < step.size(); ++i)
      if (size(layer[i]) < 2 * size(other[i])) layer[i] = 0;
    const double height = step.guidance->norm(layer);
    if (height <= measured_error::tolerated) return value(0);
    if (step.linear.matrices.has_mass) return fastest;
    std::fill_n(other, step.size(), value(0));
    step.add_jacobian_times(layer, other);
    return (std::min)(fastest, static_cast<value>(step.guidance->norm(other) / height));
  }

  /// See `measured_error::headroom`. It needs both velocities.
  static double headroom(Step& step, step_rows<Step>& rows) {
    // Of the velocity in a step: where the solution sets the error, and where it clearly does not.
    constexpr double usual_change = 0.2, slight_change = 0.02, least_change = 2e-5;
    // Both ends can agree by chance, as about the middle of a swing. The mean then does not.
    value* const change = rows.spare(0);
    const value *const first = rows.start_velocity(), *const last = rows.end_velocity();
    const value rate = 1 / step.h;
    for (std::size_t i = 0; i < step.size(); ++i) {
      const value mean = (rows.end()[i] - step.linear.x()[i]) * rate;
      change[i] = (std::max)(size(last[i] - first[i]), size(last[i] + first[i] - 2 * mean));
    }
    const double changed = step.guidance->norm(change),
                 speed = step.guidance->norm(rows.end_velocity());
    return changed < slight_change * speed ? usual_change / (changed / speed + least_change) : 0;
  }

  value largest{0}, largest_change{0}; ///< Of the numbers in the step that was measured last.

private:
  struct traits {
    static constexpr unsigned base_order = 1;
    static constexpr bool is_first_order = true;
  };

  static value size(const value& x) { return magnitude<value>(x); }
};

} // namespace GEX_DETAIL_WIDTH
} // namespace gex::detail

#endif
