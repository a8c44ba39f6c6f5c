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
template <class Value>
class mass_probe {
public:
  explicit mass_probe(euler_step<Value>& step) : step_(step), p_(step.linear.matrices) {
    rows_.provide(rows, p_.size);
  }

  /// About the fastest rate of M x' = J x.
  ///
  /// Without a mass matrix the rows of J bound it. With one, a rate may hide in an algebraic
  /// variable, as k does in x' = z, 0 = z + kx, or in rows of M that nearly cancel. So all
  /// components are moved by about 1, and two short substeps show how far the others follow, and
  /// how fast they then change.
  Value fastest_rate() {
    using std::sqrt;
    const Value by_rows = rate_by_rows();
    Value *const b = rows_[push], *const d = rows_[answer], *const gains = rows_[first],
                 *const speeds = rows_[second];
    Value rate = by_rows;
    for (int tries = 0; p_.has_mass && rate > 0 && tries < 6; ++tries) {
      Value assumed = rate;
      // In a longer substep a fast rate passes for algebraic, and a shorter one drowns in rounding.
      if (!factor(sqrt(sqrt(epsilon())) / assumed)) break;
      std::fill_n(gains, p_.size, Value(1)), std::fill_n(speeds, p_.size, Value(0));
      for (const std::size_t period : {1U, 2U}) {
        uneven(period, d);
        std::fill_n(b, p_.size, Value(0));
        p_.add_mass_times(Value(1), d, b);
        if (!solve_and_grow(gains)) return assumed;
        std::fill_n(b, p_.size, Value(0));
        p_.add_jacobian_times(d, b);
        if (!solve_and_grow(speeds)) return assumed;
      }
      rate = by_rows;
      for (std::size_t i = 0; i < p_.size; ++i)
        rate = (std::max)(rate, Value(speeds[i] / gains[i]));
      if (rate < 2 * assumed) break; // Else the substep may have been too long to show all of it.
    }
    return rate;
  }

  /// Newton's step from `x` towards the algebraic equations: what is left of an increment as its
  /// substep goes to zero. Returns false if rounding hides that.
  bool algebraic_change(const Value* x, const Value* f, const Value& h, const Value& fastest,
                        Value* change) {
    using std::sqrt;
    // The substep is short against the rates, but not so short that M - hJ rounds to M.
    Value pace = 1 / size(h), largest(0), speed(0);
    for (std::size_t i = 0; i < p_.size; ++i) {
      largest = (std::max)(largest, size(x[i]));
      if (p_.mass_rows[i] > 0) speed = (std::max)(speed, Value(size(f[i]) / p_.mass_rows[i]));
    }
    if (fastest > 0)
      pace = (std::min)(pace, speed < 1000 * fastest * largest ? Value(speed / largest)
                                                               : Value(1000 * fastest));
    const Value tiny = 10 * sqrt(epsilon()) / (fastest + pace);
    std::copy_n(f, p_.size, rows_[push]);
    std::fill_n(change, p_.size, Value(0));
    for (const int times : {1, 2}) {
      if (!factor(Value(times) * tiny) || !solve()) return false;
      for (std::size_t i = 0; i < p_.size; ++i)
        change[i] += Value(times == 1 ? 2 : -2) * tiny * rows_[answer][i];
    }
    return true;
  }

  /// The index of the equations. As the substep h shrinks, what it makes of a defect grows as
  /// h to the power 1 - index.
  int index(const Value& h) {
    using std::sqrt;
    const Value tiny = sqrt(sqrt(epsilon())) / (rate_by_rows() + 1 / size(h));
    std::array<Value, 2> largest{};
    for (const std::size_t i : {0U, 1U}) {
      const Value substep = i == 0 ? tiny : Value(tiny / 16);
      uneven(1, rows_[push]);
      if (!factor(substep) || !solve()) return 1;
      for (std::size_t j = 0; j < p_.size; ++j)
        largest[i] = (std::max)(largest[i], size(substep * rows_[answer][j]));
    }
    return largest[1] > 64 * largest[0] ? 3 : largest[1] > 4 * largest[0] ? 2 : 1;
  }

  /// The size of what the shortest substep of the last step makes of rounding errors in the state.
  double echo_of_rounding() {
    double largest = 0;
    for (const std::size_t period : {1U, 2U}) {
      std::fill_n(rows_[push], p_.size, Value(0));
      p_.for_each([&](std::size_t i, std::size_t j, const Value& e) {
        rows_[push][i] += (j / period % 2 == 0 ? e : Value(-e)) * size(step_.linear.x()[j]);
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

  static Value size(const Value& x) { return magnitude<Value>(x); }
  const Value& epsilon() const { return step_.linear.epsilon; }

  Value rate_by_rows() {
    p_.terms(nullptr, rows_[push]);
    Value rate(0);
    for (std::size_t i = 0; i < p_.size; ++i)
      if (p_.mass_rows[i] > 0) rate = (std::max)(rate, Value(rows_[push][i] / p_.mass_rows[i]));
    return rate;
  }

  /// Numbers of about 1, whose sign turns after each `period`. Those of one period may cancel.
  void uneven(std::size_t period, Value* out) const {
    for (std::size_t j = 0; j < p_.size; ++j)
      out[j] = Value(j / period % 2 == 0 ? 1 : -1) * static_cast<Value>(122 - j * 37 % 61) / 122;
  }

  bool factor(const Value& h) try {
    ++step_.factorizations;
    typename packs<Value>::lanes substeps;
    substeps.fill(h);
    step_.pivots.update(p_, h);
    solver_.factor(p_, step_.pivots, substeps, 1);
    return true;
  } catch (const step_error&) {
    return false;
  }

  bool solve() {
    solver_.solve_row(rows_[push], rows_[answer], step_.own_work);
    return detail::all_finite(rows_[answer], p_.size);
  }

  bool solve_and_grow(Value* largest) {
    if (!solve()) return false;
    for (std::size_t i = 0; i < p_.size; ++i)
      largest[i] = (std::max)(largest[i], size(rows_[answer][i]));
    return true;
  }

  euler_step<Value>& step_;
  const pencil<Value>& p_;
  pack_solver<Value> solver_;
  row_block<Value> rows_;
};

} // namespace GEX_DETAIL_WIDTH
} // namespace gex::detail

#endif
