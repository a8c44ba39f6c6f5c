// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_CHECK_STEP_CHECK_HPP
#define GEX_STIFF_CHECK_STEP_CHECK_HPP

#include <gex/control/size/error_bounds.hpp>
#include <gex/detail/finite.hpp>
#include <gex/stiff/step/euler_step.hpp>
#include <gex/stiff/check/wall_check.hpp>

#include <optional>

// What all compositions of a stiff step agree on, no estimate shows. They see no jump within the
// shortest substep of either end, and they all hold back a component if J says so. One question
// finds most of that: do the slopes that the compositions took meet the system at both ends?

namespace gex::detail {
inline namespace GEX_DETAIL_WIDTH {

/// Measures the error of an `euler_step` that has guidance.
template <class Value>
class step_check {
  using ops = packs<Value>;
  using pack = typename ops::type;
  static constexpr double tolerated = measured_error::tolerated;

public:
  /// Where the caller puts the result of the step.
  Value* end(std::size_t size) {
    rows_.provide(rows, size);
    return rows_[last];
  }

  /// f there, after `end_bound`.
  Value* end_slope() { return rows_[last_slope]; }

  /// From the compositions alone. It sets the norm, and the guidance of the next step.
  measured_error estimate(euler_step<Value>& step) {
    const rounded_table<Value>& table = *step.table;
    step_guidance<Value>& guidance = *step.guidance;
    const Value *const x = step.linear.x(), *const y = rows_[last], &epsilon = step.linear.epsilon;
    Value* const e = rows_[first_spare];
    error_sizes sizes{};
    sizes[of_rounding] =
        detail::to_double(epsilon) *
        guidance.norm.set(x, y,
                          static_cast<Value>(0.1 * table.estimate_amplification + 2) * epsilon);
    step.sum_estimates(e);
    for (std::size_t i = 0; i < 3; ++i)
      sizes[of_estimate + i] = guidance.norm(rows_[first_spare + i]);
    pack most{}, top{};
    for (std::size_t i = 0; i < rows_.stride(); i += ops::width) {
      const pack change = ops::load(y + i) - ops::load(x + i);
      ops::store(e + i, change);
      most = ops::larger(most, ops::absolute(change));
      top = ops::larger(top, ops::absolute(ops::load(y + i)));
    }
    sizes[of_solution] = guidance.norm(e);
    largest_change = ops::largest(most), largest = ops::largest(top);
    guidance.motion = guidance.fine_motion = 4 * sizes[of_solution];

    const auto levels = error_levels(sizes, table);
    measured_error error = estimated_error(sizes, table);
    if (table.orders[of_rough_estimate] > 0) {
      const auto [likely, worst] = error_bounds<traits>(levels, table);
      error.bound = (std::max)(likely, worst / 4);
    } else {
      error.bound = lone_bound(levels);
    }
    error.bound = (std::max)(error.bound, step.rounding * sizes[of_solution]);
    return error;
  }

  /// The invariants of reactions take the rounding of f, undamped, and keep it while the components
  /// decay. Stages that stray from a stiff equilibrium make f large. This is that rounding over the
  /// absolute tolerance, for the components whose own rounding is below it.
  double drift_bound(euler_step<Value>& step) {
    const pencil<Value>& p = step.linear.matrices;
    const Value *const least = step.guidance->norm.absolutes(), &epsilon = step.linear.epsilon;
    Value *const change = rows_[first_spare], *const f = rows_[second_spare];
    step.last_change(change);
    std::fill_n(f, p.size, Value(0));
    p.add_jacobian_times(change, f);
    Value most(0);
    for (std::size_t i = 0; i < p.size; ++i) f[i] *= static_cast<Value>(122 - i * 37 % 61) / 122;
    step.solve(f, change);
    for (std::size_t i = 0; i < p.size; ++i)
      if (8 * epsilon * size(rows_[last][i]) < least[i])
        most = (std::max)(most, Value(size(change[i]) / least[i]));
    return detail::to_double(Value(most * epsilon * size(step.h))) * step.table->amplification * 8 *
           tolerated;
  }

  /// The error that a jump or a kink near the start may have made. It costs no evaluation: the
  /// second stages show how far f has left its linearization, which vanishes with the substep.
  double start_bound(euler_step<Value>& step) {
    const pencil<Value>& p = step.linear.matrices;
    const auto remainder = [&](weight_set set, Value* out) {
      Value* const sum = rows_[first_spare];
      step.sum_of_starts(step.table->weights[set], sum);
      Value* const slope = rows_[set == of_solution ? first_pace : second_spare];
      step.sum_of_slopes(step.table->weights[set], false, slope);
      less_mass_times(p, set == of_solution ? step.linear.slope() : rows_[zero], Value(1), slope,
                      out);
      p.add_jacobian_times(sum, out);
    };
    remainder(of_solution, rows_[defect]);
    // Where even the undamped change is small, no division is needed.
    if (!p.has_mass &&
        detail::to_double(size(step.least_substep())) * step.guidance->norm(rows_[defect]) <=
            tolerated / 2)
      return 0;
    std::copy_n(rows_[defect], p.size, rows_[newton]);
    p.damp(rows_[newton], step.least_substep(), rows_[first_spare]);
    if (const double size = step.guidance->norm(rows_[newton]); size <= tolerated / 2) return 0;
    double bound = excess(step, remainder);
    // The later substeps damp what is stiff of it.
    const std::size_t substeps = step.table->lengths.back();
    for (std::size_t i = 0; i < substeps / 2 && bound > tolerated / 2; ++i) {
      less_mass_times(p, rows_[zero], Value(-1), rows_[newton], rows_[defect]);
      step.solve(rows_[defect], rows_[newton]);
      bound = (std::min)(bound, detail::to_double(size(step.least_substep())) *
                                    step.guidance->norm(rows_[newton]));
    }
    return bound;
  }

  /// The same near the end. Throws `step_error` if f is not finite there.
  double end_bound(euler_step<Value>& step, flat_system<Value>& system) {
    const pencil<Value>& p = step.linear.matrices;
    std::copy_n(rows_[last], p.size, system.point);
    std::copy_n(system.slope(step.window(step.t + step.h)), p.size, rows_[last_slope]);
    if (!detail::all_finite(rows_[last_slope], p.size))
      throw step_error("gex: the system is non-finite at the end of the step");
    const auto remainder = [&](weight_set set, Value* out) {
      Value* const slope = rows_[set == of_solution ? last_pace : first_spare];
      step.sum_of_slopes(step.table->weights[set], true, slope);
      less_mass_times(p, rows_[set == of_solution ? last_slope : zero], Value(1), slope, out);
    };
    remainder(of_solution, rows_[defect]);
    return excess(step, remainder);
  }

  /// After `end_bound`: an equation whose defect J takes for a small error of the state, though the
  /// system does not. That happens if J is wrong, and where stiffness ends, as when bodies part.
  std::optional<std::size_t> frozen_row(euler_step<Value>& step, flat_system<Value>& system) {
    const pencil<Value>& p = step.linear.matrices;
    const Value *const y = rows_[last], *const f = rows_[last_slope], *const r = rows_[defect];
    const Value t = step.window(step.t + step.h), &h = step.least_substep();
    if (!p.has_mass && size(h) * p.bound_on_rates() < 1) return std::nullopt;
    // The defect of one more implicit substep. Unlike the extrapolated one, it has the right sign
    // even if the compositions have not converged.
    Value* const left = rows_[first_spare];
    step.last_change(left);
    less_mass_times(p, f, 1 / h, left, rows_[defect]);
    step.solve(r, rows_[newton]);
    // What is left of it after Newton's step, stretched. It should change its sign.
    const double length = detail::to_double(size(h)) * step.guidance->norm(rows_[newton]);
    const auto stretch =
        static_cast<Value>(16 * length <= tolerated ? 16 : (std::max)(tolerated / length, 3.0));
    less_mass_times(p, r, stretch, rows_[newton], left);
    const auto is_suspect = [&](std::size_t i) {
      return (left[i] < 0) == (r[i] < 0) && r[i] != 0 && matters(step, i, left[i]);
    };
    std::size_t i = 0;
    while (i < p.size && !is_suspect(i)) ++i;
    if (i == p.size) return std::nullopt;

    for (std::size_t j = 0; j < p.size; ++j)
      system.point[j] = y[j] + stretch * h * rows_[newton][j];
    const Value* const moved = system.slope(t);
    suspects_.clear();
    for (; i < p.size; ++i) {
      if (!is_suspect(i)) continue;
      left[i] += moved[i] - f[i];
      if (is_suspect(i)) suspects_.push_back(to_index(i));
    }
    if (suspects_.empty()) return std::nullopt;

    Value *const terms = rows_[second_spare], *const pushes = rows_[third_spare];
    p.terms(y, terms), p.terms(rows_[newton], pushes);
    drop_suspects([&](std::size_t j) {
      // A row whose terms cancel responds at random if J has changed a little.
      return size(r[j]) <= 100 * step.linear.epsilon * terms[j] ||
             (size(left[j]) > 2 * size(r[j]) && size(h) * pushes[j] > 4 * size(r[j]));
    });
    for (int tries = 0; tries < 4 && !suspects_.empty(); ++tries) {
      const auto worst = std::max_element(suspects_.begin(), suspects_.end(), [&](auto a, auto b) {
        return step.guidance->norm(a, r[a]) < step.guidance->norm(b, r[b]);
      });
      if (is_frozen(step, system, *worst, y, f[*worst], r[*worst], t)) return *worst;
      suspects_.erase(worst);
    }
    return std::nullopt;
  }

  /// After both bounds. See `wall_check`.
  bool turns_at_a_wall(euler_step<Value>& step, flat_system<Value>& system) {
    return wall_check<Value>{step,
                             system,
                             rows_[last],
                             rows_[first_pace],
                             rows_[last_pace],
                             rows_[first_spare],
                             rows_[second_spare]}
        .finds_one();
  }

  /// Whether J is at fault where it was formed.
  bool is_frozen_at_start(euler_step<Value>& step, flat_system<Value>& system, std::size_t i) {
    const Value& f = step.linear.slope()[i];
    return matters(step, i, f) &&
           is_frozen(step, system, i, step.linear.x(), f, f, step.window(step.t));
  }

  /// An equation in which J holds back the motion at the start, though the system hardly responds
  /// to it either way. Steps can then be so short that each errs by less than the tolerance.
  std::optional<std::size_t> overrated_row(euler_step<Value>& step, flat_system<Value>& system) {
    using std::sqrt;
    const pencil<Value>& p = step.linear.matrices;
    const Value *const x = step.linear.x(), *const f = step.linear.slope(),
                       &epsilon = step.linear.epsilon;
    Value *const d = rows_[newton], *const foreseen = rows_[first_spare],
                 *const inertia = rows_[second_spare], *const terms = rows_[third_spare];
    step.solve(f, d);
    Value share(0);
    for (std::size_t i = 0; i < p.size; ++i)
      if (x[i] != 0) share = (std::max)(share, size(d[i] / x[i]));
    if (!(share > 0)) return std::nullopt;
    const Value digits = sqrt(sqrt(epsilon)), nudge = digits * sqrt(digits) / share;
    std::fill_n(foreseen, p.size, Value(0)), std::fill_n(inertia, p.size, Value(0));
    p.add_jacobian_times(d, foreseen), p.add_mass_times(1 / step.least_substep(), d, inertia),
        p.terms(x, terms);
    suspects_.clear();
    for (std::size_t i = 0; i < p.size; ++i)
      if (size(foreseen[i]) > size(inertia[i]) &&
          size(foreseen[i]) > size(f[i]) / 4 / size(step.least_substep()) &&
          size(nudge * foreseen[i]) > 1000 * epsilon * (terms[i] + size(f[i])))
        suspects_.push_back(to_index(i));
    for (const int sign : {1, -1}) {
      if (suspects_.empty()) break;
      for (std::size_t i = 0; i < p.size; ++i) system.point[i] = x[i] + Value(sign) * nudge * d[i];
      const Value* const moved = system.slope(step.window(step.t));
      drop_suspects(
          [&](std::size_t i) { return !(20 * size(moved[i] - f[i]) < size(nudge * foreseen[i])); });
    }
    if (suspects_.empty()) return std::nullopt;
    return suspects_[0];
  }

  Value largest{0}, largest_change{0}; ///< Of the numbers in the step of the last `estimate`.

private:
  enum : std::size_t {
    zero,
    last,
    last_slope,
    first_pace,
    last_pace,
    defect,
    newton,
    first_spare,
    second_spare,
    third_spare,
    rows
  };

  struct traits {
    static constexpr unsigned base_order = 1;
    static constexpr bool is_first_order = true;
  };

  static Value size(const Value& x) { return magnitude<Value>(x); }

  /// out = f - factor M v
  BOOST_FORCEINLINE void less_mass_times(const pencil<Value>& p, const Value* f,
                                         const Value& factor, const Value* v, Value* out) const {
    const Value own = p.has_mass ? Value(0) : factor;
    for (std::size_t i = 0; i < rows_.stride(); i += ops::width)
      ops::store(out + i, pack(ops::load(f + i) - own * ops::load(v + i)));
    if (p.has_mass) p.add_mass_times(Value(-factor), v, out);
  }

  template <class F>
  void drop_suspects(const F& is_cleared) {
    suspects_.erase(std::remove_if(suspects_.begin(), suspects_.end(), is_cleared),
                    suspects_.end());
  }

  /// The change that the `defect` makes in the shortest substep, beyond what the error of its own
  /// extrapolation explains. `remainder(set, out)` forms it with a set of weights.
  template <class Remainder>
  double excess(euler_step<Value>& step, const Remainder& remainder) {
    const row_norm<Value>& norm = step.guidance->norm;
    const auto h = detail::to_double(size(step.least_substep()));
    step.solve(rows_[defect], rows_[newton]);
    if (h * norm(rows_[newton]) <= tolerated / 2) return 0;
    Value *const doubt = rows_[second_spare], *const rest = rows_[third_spare];
    remainder(of_estimate, rest);
    step.solve(rest, doubt);
    for (std::size_t i = 0; i < step.size(); ++i)
      rest[i] = (std::max)(Value(size(rows_[newton][i]) - 4 * size(doubt[i])), Value(0));
    // That error is a few times the step's own. One far beyond that explains nothing.
    return h * (std::max)(norm(rest), norm(rows_[newton]) / 16);
  }

  /// Whether that `defect` of an equation would be an error, if it acted freely for the whole step.
  static bool matters(const euler_step<Value>& step, std::size_t i, const Value& r) {
    const Value& mass = step.linear.matrices.mass_rows[i];
    return step.guidance->norm(i, r * step.h) > tolerated / 4 * detail::to_double(mass);
  }

  /// Whether the defect `r` of an equation outlasts a move of the component that holds it most, by
  /// a part of its tolerance and of its size. The equation is `f` at `y`.
  static bool is_frozen(euler_step<Value>& step, flat_system<Value>& system, std::size_t row,
                        const Value* y, const Value& f, const Value& r, const Value& t) {
    const pencil<Value>& p = step.linear.matrices;
    std::size_t column = 0, place = 0;
    double least = HUGE_VAL; // The size of a move that would remove the defect.
    p.pattern.for_each([&](std::size_t i, std::size_t j, std::size_t at) {
      if (i != row || p.jacobian[at] == 0) return;
      if (const double move = step.guidance->norm(j, r / p.jacobian[at]); move > 0 && move < least)
        least = move, column = j, place = at;
    });
    if (least == HUGE_VAL) return false;
    const double reach = (std::min)(tolerated / 4, step.guidance->norm(column, y[column]) / 2);
    const Value move = -r / p.jacobian[place] * static_cast<Value>((std::max)(3.0, reach / least));
    std::copy_n(y, p.size, system.point);
    system.point[column] += move;
    const Value left = r + (system.slope(t)[row] - f);
    return left / r > 0 && matters(step, row, left) &&
           size(left * step.h) > size(p.mass[place] * move);
  }

  row_block<Value> rows_;
  index_list suspects_;
};

} // namespace GEX_DETAIL_WIDTH
} // namespace gex::detail

#endif
