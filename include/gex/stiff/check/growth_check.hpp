// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_CHECK_GROWTH_CHECK_HPP
#define GEX_STIFF_CHECK_GROWTH_CHECK_HPP

#include <gex/control/size/error_bounds.hpp>
#include <gex/stiff/check/inverse_iteration.hpp>
#include <gex/stiff/linear/ritz_value.hpp>
#include <gex/stiff/step/euler_step.hpp>

#include <cmath>
#include <complex>

namespace gex::detail {
inline namespace GEX_DETAIL_WIDTH {

/// Finds a growing mode that moves the state by less than the tolerance. No estimate shows what a
/// step does to it, and a long step overshoots or damps it. That error grows with the mode, so it
/// must be small against the mode's own size.
///
/// The mode comes from inverse iteration with the factors of the longest substep h, from the
/// components that hardly move.
template <class Step>
class growth_check {
  using value = typename Step::value_type;
  using solver_type = typename Step::solver_type;
  using complex = std::complex<double>;

public:
  /// Raises the estimates of a step to the error of such a mode, over the relative `tolerance`.
  void raise(measured_error& error, Step& step, flat_system<value>& system, double tolerance) {
    const double z = margin * size_of_exponent(step, system, tolerance);
    if (z == 0) return;
    // The leading terms of both estimates on x' = λx.
    const auto& counts = step.table->lengths;
    double rough = z / (aimed_fraction * tolerance);
    for (std::size_t j = 2; j < counts.size(); ++j) rough *= z / static_cast<double>(counts[j]);
    const auto k = static_cast<double>(counts.size());
    const double fine = rough * z / static_cast<double>(counts[1]) / k;
    error.estimate = (std::max)(error.estimate, as_size(fine));
    error.rough = (std::max)(error.rough, as_size(rough / (k - 1)));
  }

private:
  enum : std::size_t { seed, older, old, latest, pushed, rows };

  /// The tail of a front grows twice as fast as the eigenvalue that drives it.
  static constexpr double margin = 2;
  /// In tolerances. A component that moves by more is under step control.
  static constexpr double hidden_motion = 10;
  /// Of the size at which the relative tolerance takes over. Up to there, a mode that has been
  /// found is followed.
  static constexpr double followed_motion = 0.01;
  /// In units of rounding. A component that moves by less shows no mode.
  static constexpr int least_motion = 1000;
  /// Of |hλ|. Any order follows a slower mode well enough.
  static constexpr double least_exponent = 0.03;
  /// Eigenvalues move slowly, so steps of about one size are not all looked at.
  static constexpr unsigned steps_between_looks = 8;
  static constexpr int most_iterations = 8;
  /// Shares of hλ: its change in an iteration, and the residual of a real mode, which is large for
  /// a front.
  static constexpr double settled = 0.05, most_residual = 0.33;

  /// |λ| times the step, or 0 if there is no such mode.
  double size_of_exponent(Step& step, flat_system<value>& system, double tolerance) {
    const solver_type& solver = step.coarsest_solver();
    const auto h = magnitude<value>(step.substep(0));
    const bool has_passed_pole = solver.negative_pivots != negative_pivots_;
    if (!has_passed_pole && !is_growing_ && h < 2 * last_substep_ && ++steps_ < steps_between_looks)
      return 0;
    steps_ = 0, last_substep_ = h;
    const double most = std::exchange(is_growing_, false)
                            ? (std::max)(hidden_motion, followed_motion / tolerance)
                            : hidden_motion;
    const pencil<value>& p = step.linear.matrices;
    if ((!p.has_mass && h * step.linear.bound_on_rates() < least_exponent) ||
        !find_seed(step, most))
      return 0;
    const double rate = has_passed_pole ? rate_before_pole(step) : rate_by(step, solver);
    is_growing_ = rate > 0 && is_true_to_system(step, system, rate);
    if (!is_growing_) negative_pivots_ = solver.negative_pivots;
    return is_growing_ ? rate * magnitude<double>(step.h) : 0;
  }

  /// 1 or -1 for each component that moves by less than so many `tolerances`. Returns whether there
  /// is one.
  bool find_seed(const Step& step, double tolerances) {
    const value *const change = step.finest_change(), *const x = step.linear.x(),
                       *const scales = step.guidance->norm.scales();
    const auto most = static_cast<value>(tolerances * measured_error::tolerated);
    const value noise = least_motion * step.linear.epsilon;
    rows_.provide(rows, step.size());
    bool has_any = false;
    for (std::size_t i = 0; i < step.size(); ++i) {
      const auto size = magnitude<value>(change[i]);
      const bool is_hidden = size * scales[i] < most && size > noise * magnitude<value>(x[i]);
      rows_[seed][i] = value(!is_hidden ? 0 : change[i] > 0 ? 1 : -1);
      has_any = has_any || is_hidden;
    }
    return has_any;
  }

  /// Far beyond its pole a mode is damped as a stiff one is. So the substep is shortened until the
  /// pivots have their old signs.
  BOOST_NOINLINE double rate_before_pole(Step& step) {
    constexpr int most_cuts = 24;
    solver_type solver;
    value h = step.substep(0);
    for (int cuts = 0; cuts < most_cuts && step.factor_aside(solver, h /= 4); ++cuts)
      if (solver.negative_pivots == negative_pivots_) return rate_by(step, solver);
    return rate_by(step, step.coarsest_solver());
  }

  /// |λ|, if the iteration settles on a mode that grows and is hidden.
  BOOST_NOINLINE double rate_by(Step& step, const solver_type& solver) {
    const std::size_t n = step.size();
    value *a = rows_[older], *b = rows_[old], *c = rows_[latest];
    // The difference has lost the modes that stand still.
    iterate(step, solver, rows_[seed], b);
    for (std::size_t i = 0; i < n; ++i) b[i] -= rows_[seed][i];
    iterate(step, solver, b, c);
    complex last_exponent;
    for (int round = 0; round < most_iterations; ++round) {
      std::swap(a, b), std::swap(b, c);
      const value unit = 1 / (largest(b, n) + (std::numeric_limits<value>::min)());
      for (std::size_t i = 0; i < n; ++i) a[i] *= unit, b[i] *= unit;
      iterate(step, solver, b, c);
      const auto [factor, residual] = detail::dominant_ritz_value(a, b, c, n);
      const complex exponent = 1.0 - 1.0 / factor;
      const double size = std::abs(exponent), growth = exponent.real() / size;
      if (!(size > least_exponent && growth > 0)) return 0;
      // An oscillation that only seems to grow would be resolved for good.
      const double allowed =
          factor.imag() != 0 ? growth * settled : (std::min)(size, 1.0) * most_residual;
      const bool has_settled =
          std::abs(exponent - std::exchange(last_exponent, exponent)) < size * settled;
      if (has_settled && residual < allowed)
        return is_hidden(mode_ = c, n) ? size / magnitude<double>(solver.substeps[solver.last_lane])
                                       : 0;
    }
    return 0;
  }

  /// Whether f responds to the mode as J says. A wrong J must not hold the steps down.
  bool is_true_to_system(Step& step, flat_system<value>& system, double rate) {
    const std::size_t n = step.size();
    const value *const x = step.linear.x(), *const scales = step.guidance->norm.scales();
    value *const move = rows_[seed], *const defect = rows_[pushed];
    // As small as the motion, but clear of the rounding of each component.
    const value most = largest(mode_, n);
    value length(0);
    for (std::size_t i = 0; i < n; ++i) {
      const value own =
          move[i] != 0 ? step.finest_change()[i] : value(least_motion * step.linear.epsilon * x[i]);
      length = (std::max)(length, magnitude<value>(value(own * scales[i] * mode_[i] / most)));
    }
    for (std::size_t i = 0; i < n; ++i) {
      system.point[i] = x[i] + length * (mode_[i] / most) / scales[i];
      move[i] = system.point[i] - x[i];
    }
    const value* const moved = system.slope(step.window(step.t));
    for (std::size_t i = 0; i < n; ++i) defect[i] = step.linear.slope()[i] - moved[i];
    step.add_jacobian_times(move, defect);
    step.solve(defect, move);
    const double exponent = rate * magnitude<double>(step.least_substep());
    return step.guidance->norm(move) * std::abs(exponent - 1) <
           rate * detail::to_double(length) / 2;
  }

  void iterate(Step& step, const solver_type& solver, const value* in, value* out) {
    detail::inverse_iteration(step, solver, in, out, rows_[pushed]);
  }

  /// Whether the `mode` lies to a good part in a component of the seed.
  bool is_hidden(const value* mode, std::size_t n) const {
    const value least = largest(mode, n) / 4;
    for (std::size_t i = 0; i < n; ++i)
      if (rows_[seed][i] != 0 && magnitude<value>(mode[i]) > least) return true;
    return false;
  }

  static value largest(const value* row, std::size_t n) {
    value most(0);
    for (std::size_t i = 0; i < n; ++i) most = (std::max)(most, magnitude<value>(row[i]));
    return most;
  }

  typename Step::rows_type rows_;
  const value* mode_ = nullptr;                // The row that the last iteration ended in.
  value negative_pivots_{0}, last_substep_{0}; // At the last look that found no mode.
  unsigned steps_ = 0;                         // Since then.
  bool is_growing_ = false;
};

} // namespace GEX_DETAIL_WIDTH
} // namespace gex::detail

#endif
