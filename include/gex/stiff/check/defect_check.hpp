// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_CHECK_DEFECT_CHECK_HPP
#define GEX_STIFF_CHECK_DEFECT_CHECK_HPP

#include <gex/detail/finite.hpp>
#include <gex/stiff/check/step_rows.hpp>

#include <algorithm>

namespace gex::detail {
inline namespace GEX_DETAIL_WIDTH {

/// Bounds the error that a jump or a kink near an end of a step may have made. No composition sees
/// one within its shortest substep of the end, so no estimate shows it. But the velocity that they
/// took then fails to meet the system there.
template <class Step>
class defect_check {
  using value = typename Step::value_type;

public:
  defect_check(Step& step, step_rows<Step>& rows) : step_(step), rows_(rows) {}

  /// It costs no evaluation: the second stages show how far f has left its linearization, which
  /// vanishes with the substep.
  double at_start() {
    const pencil<value>& p = step_.linear.matrices;
    const auto remainder = [&](weight_set set, value* out) {
      value* const sum = rows_.spare(0);
      step_.sum_of_starts(step_.table->weights[set], sum);
      value* const velocity = set == of_solution ? rows_.start_velocity() : rows_.spare(1);
      step_.sum_of_slopes(step_.table->weights[set], false, velocity);
      rows_.less_mass_times(step_, set == of_solution ? step_.linear.slope() : rows_.zero(),
                            value(1), velocity, out);
      step_.add_jacobian_times(sum, out);
    };
    remainder(of_solution, rows_.defect());
    // Where even the undamped change is small, no division is needed.
    if (!p.has_mass && in_substep(rows_.defect()) <= negligible) return 0;
    std::copy_n(rows_.defect(), step_.size(), rows_.correction());
    p.damp(rows_.correction(), step_.least_substep(), rows_.spare(0));
    if (step_.guidance->norm(rows_.correction()) <= negligible) return 0;
    double bound = excess(remainder);
    // The later substeps damp what is stiff of it.
    for (std::size_t i = 0; i < step_.table->lengths.back() / 2 && bound > negligible; ++i) {
      rows_.less_mass_times(step_, rows_.zero(), value(-1), rows_.correction(), rows_.defect());
      step_.solve(rows_.defect(), rows_.correction());
      bound = (std::min)(bound, in_substep(rows_.correction()));
    }
    return bound;
  }

  /// Throws `step_error` if f is not finite there.
  double at_end(flat_system<value>& system) {
    std::copy_n(rows_.end(), step_.size(), system.point);
    std::copy_n(system.slope(step_.window(step_.t + step_.h)), step_.size(), rows_.end_slope());
    if (!detail::all_finite(rows_.end_slope(), step_.size()))
      throw step_error("gex: the system is non-finite at the end of the step");
    const auto remainder = [&](weight_set set, value* out) {
      value* const velocity = set == of_solution ? rows_.end_velocity() : rows_.spare(0);
      step_.sum_of_slopes(step_.table->weights[set], true, velocity);
      rows_.less_mass_times(step_, set == of_solution ? rows_.end_slope() : rows_.zero(), value(1),
                            velocity, out);
    };
    remainder(of_solution, rows_.defect());
    return excess(remainder);
  }

private:
  static constexpr double negligible = measured_error::tolerated / 2;
  /// The error of an extrapolated defect is up to so many times its estimate.
  static constexpr int estimate_margin = 4;
  /// It is a few times the step's own. So it explains no more than all but one part in so many.
  static constexpr double most_explained = 16;

  /// The size of what a velocity does in the shortest substep.
  double in_substep(const value* velocity) const {
    return magnitude<double>(step_.least_substep()) * step_.guidance->norm(velocity);
  }

  /// The change that the defect makes in the shortest substep, beyond what the error of its own
  /// extrapolation explains. `remainder(set, out)` forms it with a set of weights.
  template <class Remainder>
  double excess(const Remainder& remainder) {
    value *const change = rows_.correction(), *const estimate = rows_.spare(1),
                 *const rest = rows_.spare(2);
    step_.solve(rows_.defect(), change);
    const double whole = in_substep(change);
    if (whole <= negligible) return 0;
    remainder(of_estimate, rest);
    step_.solve(rest, estimate);
    for (std::size_t i = 0; i < step_.size(); ++i)
      rest[i] = (std::max)(
          value(magnitude<value>(change[i]) - estimate_margin * magnitude<value>(estimate[i])),
          value(0));
    return (std::max)(in_substep(rest), whole / most_explained);
  }

  Step& step_;
  step_rows<Step>& rows_;
};

} // namespace GEX_DETAIL_WIDTH
} // namespace gex::detail

#endif
