// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_CHECK_OSCILLATION_CHECK_HPP
#define GEX_STIFF_CHECK_OSCILLATION_CHECK_HPP

#include <gex/control/size/error_bounds.hpp>
#include <gex/stiff/check/inverse_iteration.hpp>
#include <gex/stiff/check/step_rows.hpp>
#include <gex/stiff/linear/ritz_value.hpp>

#include <algorithm>
#include <complex>

namespace gex::detail {
inline namespace GEX_DETAIL_WIDTH {

/// Finds a fast oscillation that the last step has followed, and a far longer one has damped. All
/// compositions do that alike, so no estimate shows it. But they do it in their first substeps,
/// whose changes then do not vanish with the substep.
template <class Step>
class oscillation_check {
  using value = typename Step::value_type;

public:
  bool finds_one_damped(Step& step, step_rows<Step>& rows) const {
    if (last_length_ == 0 || magnitude<value>(step.h) <= far_longer * last_length_) return false;
    const auto jump = [&](weight_set set, value* row) {
      step.sum_of_starts(step.table->weights[set], row);
      return step.guidance->norm(row);
    };
    const double height = jump(of_solution, rows.spare(0));
    return height > least_height && height > 2 * jump(of_estimate, rows.spare(1)) &&
           oscillates(step, rows);
  }

  /// The step has passed all checks.
  void pass(const Step& step) { last_length_ = magnitude<value>(step.h); }

private:
  static constexpr int far_longer = 2;
  /// In units of the aim. The extrapolation of a smooth start errs by nearly that much.
  static constexpr double least_height = 5 * measured_error::tolerated;

  /// Of the jump in the first spare row. Most jumps lie in modes that decay, where they do no harm.
  BOOST_NOINLINE bool oscillates(Step& step, step_rows<Step>& rows) const {
    typename Step::solver_type solver;
    const value substep = last_length_ / 2;
    if (!step.factor_aside(solver, step.h < 0 ? value(-substep) : substep)) return false;
    const std::size_t n = step.size();
    value *const a = rows.spare(0), *const b = rows.spare(1), *const c = rows.spare(2);
    const auto iterate = [&](const value* in, value* out) {
      detail::inverse_iteration(step, solver, in, out, rows.defect());
    };
    for (std::size_t i = 0; i < n; ++i) a[i] *= step.guidance->norm.scales()[i];
    // The first iterate has lost the far faster modes, and the difference the far slower ones.
    iterate(a, b), iterate(b, a);
    value height(0);
    for (std::size_t i = 0; i < n; ++i) height = (std::max)(height, magnitude<value>(a[i] -= b[i]));
    iterate(a, b), iterate(b, c);
    const std::complex<double> factor = detail::dominant_ritz_value(a, b, c, n).first,
                               exponent = 1.0 - 1.0 / factor;
    // The mode oscillates, is too fast for this step, and is high enough.
    return std::abs(exponent.imag()) > std::abs(exponent.real()) &&
           std::abs(exponent) * magnitude<double>(value(step.substep(0) / substep)) > 1 &&
           detail::to_double(height) > least_height * std::abs(factor * (factor - 1.0));
  }

  value last_length_{0}; // Zero before the first step.
};

} // namespace GEX_DETAIL_WIDTH
} // namespace gex::detail

#endif
