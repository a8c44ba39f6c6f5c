// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_CHECK_MASS_PROBE_HPP
#define GEX_STIFF_CHECK_MASS_PROBE_HPP

#include <gex/detail/finite.hpp>
#include <gex/stiff/step/euler_step.hpp>

#include <cmath>

namespace gex::detail {
inline namespace GEX_DETAIL_WIDTH {

/// What very short substeps show of a system, above all of one with a mass matrix.
template <class Step>
class mass_probe {
  using value = typename Step::value_type;

public:
  explicit mass_probe(Step& step) : step_(step), p_(step.linear.matrices) {
    rows_.provide(rows, p_.size);
  }

  /// About the fastest rate of M x' = J x.
  ///
  /// Without a mass matrix the rows of J bound it. With one, a rate may hide in an algebraic
  /// variable, as k does in x' = z, 0 = z + kx, or in rows of M that nearly cancel. So all
  /// components are moved by about 1, and two short substeps show how far the others follow, and
  /// how fast they then change.
  value fastest_rate() {
    using std::sqrt;
    const value by_rows = rate_by_rows();
    value *const b = rows_[push], *const d = rows_[answer], *const gains = rows_[first],
                 *const speeds = rows_[second];
    constexpr int most_tries = 6;
    value rate = by_rows;
    for (int tries = 0; p_.has_mass && rate > 0 && tries < most_tries; ++tries) {
      value assumed = rate;
      // In a longer substep a fast rate passes for algebraic, and a shorter one drowns in rounding.
      if (!factor(sqrt(sqrt(epsilon())) / assumed)) break;
      std::fill_n(gains, p_.size, value(1)), std::fill_n(speeds, p_.size, value(0));
      for (const std::size_t period : {1U, 2U}) {
        fill_unevenly(period, d);
        std::fill_n(b, p_.size, value(0));
        p_.add_mass_times(value(1), d, b);
        if (!solve_and_grow(gains)) return assumed;
        std::fill_n(b, p_.size, value(0));
        p_.add_jacobian_times(d, b);
        if (!solve_and_grow(speeds)) return assumed;
      }
      rate = by_rows;
      for (std::size_t i = 0; i < p_.size; ++i)
        rate = (std::max)(rate, value(speeds[i] / gains[i]));
      if (rate < 2 * assumed) break; // Else the substep may have been too long to show all of it.
    }
    return rate;
  }

  /// Newton's step from `x` towards the algebraic equations: what is left of an increment as its
  /// substep goes to zero. Returns false if rounding hides that.
  bool algebraic_change(const value* x, const value* f, const value& h, const value& fastest,
                        value* change) {
    using std::sqrt;
    // The substep is short against the rates, but not so short that M - hJ rounds to M.
    constexpr int most_pace = 1000, clearance = 10;
    value pace = 1 / size(h), largest(0), speed(0);
    for (std::size_t i = 0; i < p_.size; ++i) {
      largest = (std::max)(largest, size(x[i]));
      if (p_.mass_rows[i] > 0) speed = (std::max)(speed, value(size(f[i]) / p_.mass_rows[i]));
    }
    if (fastest > 0)
      pace = (std::min)(pace, speed < most_pace * fastest * largest ? value(speed / largest)
                                                                    : value(most_pace * fastest));
    const value tiny = clearance * sqrt(epsilon()) / (fastest + pace);
    std::copy_n(f, p_.size, rows_[push]);
    if (!factor(tiny) || !solve()) return false;
    // -h (M - hJ)^-1 J keeps that part, and takes a factor hλ from the motion beside it.
    for (int pass = 0; pass < 3; ++pass) {
      for (std::size_t i = 0; i < p_.size; ++i) change[i] = -tiny * rows_[answer][i];
      std::fill_n(rows_[push], p_.size, value(0));
      p_.add_jacobian_times(change, rows_[push]);
      if (!solve()) return false;
    }
    for (std::size_t i = 0; i < p_.size; ++i) change[i] = tiny * rows_[answer][i];
    return true;
  }

  /// The index of the equations. As the substep h shrinks, what it makes of a defect grows as
  /// h to the power 1 - index.
  int index(const value& h) {
    using std::sqrt;
    const value tiny = sqrt(sqrt(epsilon())) / (rate_by_rows() + 1 / size(h));
    constexpr int shrink = 16;
    std::array<value, 2> largest{};
    for (const std::size_t i : {0U, 1U}) {
      const value substep = i == 0 ? tiny : value(tiny / shrink);
      fill_unevenly(1, rows_[push]);
      if (!factor(substep) || !solve()) return 1;
      for (std::size_t j = 0; j < p_.size; ++j)
        largest[i] = (std::max)(largest[i], size(substep * rows_[answer][j]));
    }
    return 4 * largest[1] > shrink * shrink * largest[0] ? 3
           : 4 * largest[1] > shrink * largest[0]        ? 2
                                                         : 1;
  }

  /// The size of what the shortest substep of the last step makes of rounding errors in the state.
  double magnified_rounding() {
    double largest = 0;
    for (const std::size_t period : {1U, 2U}) {
      std::fill_n(rows_[push], p_.size, value(0));
      p_.for_each([&](std::size_t i, std::size_t j, const value& e) {
        rows_[push][i] += (j / period % 2 == 0 ? e : value(-e)) * size(step_.linear.x()[j]);
      });
      step_.solve(rows_[push], rows_[answer]);
      for (std::size_t i = 0; i < p_.size; ++i)
        rows_[answer][i] *= step_.least_substep() * epsilon() / 2;
      largest = (std::max)(largest, step_.guidance->norm(rows_[answer]));
    }
    return largest;
  }

private:
  enum : std::size_t { push, answer, first, second, rows };

  static value size(const value& x) { return magnitude<value>(x); }
  const value& epsilon() const { return step_.linear.epsilon; }

  value rate_by_rows() {
    p_.terms(nullptr, rows_[push]);
    value rate(0);
    for (std::size_t i = 0; i < p_.size; ++i)
      if (p_.mass_rows[i] > 0) rate = (std::max)(rate, value(rows_[push][i] / p_.mass_rows[i]));
    return rate;
  }

  /// The signs of one `period` may cancel.
  void fill_unevenly(std::size_t period, value* out) const {
    for (std::size_t j = 0; j < p_.size; ++j) out[j] = uneven<value>(j, period);
  }

  bool factor(const value& h) { return step_.factor_aside(solver_, h); }

  bool solve() {
    solver_.solve_row(rows_[push], rows_[answer], step_.own_work);
    return detail::all_finite(rows_[answer], p_.size);
  }

  bool solve_and_grow(value* largest) {
    if (!solve()) return false;
    for (std::size_t i = 0; i < p_.size; ++i)
      largest[i] = (std::max)(largest[i], size(rows_[answer][i]));
    return true;
  }

  Step& step_;
  const pencil<value>& p_;
  typename Step::solver_type solver_;
  row_block<value> rows_;
};

} // namespace GEX_DETAIL_WIDTH
} // namespace gex::detail

#endif
