// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_CHECK_ESTIMATOR_HPP
#define GEX_STIFF_CHECK_ESTIMATOR_HPP

#include <gex/stiff/check/error_test.hpp>
#include <gex/stiff/step/euler_expansion.hpp>
#include <gex/stiff/step/stiff_set.hpp>

#include <string>

namespace gex::detail {
inline namespace GEX_DETAIL_WIDTH {

/// A `stiff_error_test` in the place of an `error_estimator`.
template <class Core>
class stiff_estimator {
  using space = typename Core::space;
  using state = typename Core::state_type;
  using value = typename Core::value_type;
  using step_type = typename stiff_set<state, value>::step_type;
  using proposal = proposed_step<Core>;
  static constexpr std::size_t parts = system_adapter<space>::parts;

public:
  static constexpr bool prepares = true;

  /// If the system fails, so will the try.
  template <class System>
  start_advice prepare(Core& core, System& system, const error_norm<space>& norm, const state& x,
                       const value& t, const value& h, const try_situation& now) {
    auto& set = *core.compositions();
    step_type& step = set.step;
    if (!step.guidance || !test_) {
      step.guidance.emplace().norm.assign(norm, detail::flat_size<value>(x), parts);
      step.guidance->fine_motion = step.guidance->motion =
          1 / (aimed_fraction * detail::to_double(norm.tightest()) +
               (std::numeric_limits<double>::min)());
      step.guidance->keeps_all = now.is_sampled;
      if (now.takes_over) step.forget(); // Any other start does that.
      test_.emplace(detail::flat_size<value>(x), parts, detail::to_double(norm.tightest()));
    }
    start_advice advice;
    const bool needs_start = test_->needs_start(step, now);
    try {
      if (needs_start || !step.linear.is_reviewed())
        with_rows(core, system, x, t, [&](flat_system<value>& rows) {
          if (!needs_start) return step.linear.review(rows);
          advice.is_fresh = test_->prepare(step, rows, t, h, now);
        });
    } catch (const step_error&) {
      step.forget();
      test_->start = {};
    }
    if (test_->start.is_moved) {
      space::resize(moved_.emplace(), x);
      detail::unflatten(step.linear.x(), *moved_);
    }
    if (!advice.is_fresh && nears_rounding(norm, test_->estimates.largest)) {
      const value& change = test_->estimates.largest_change;
      advice.is_quiet = nears_rounding(norm, change);
      step.guidance->fine_scale =
          most_growth / (norm.least_absolute() + (std::numeric_limits<value>::min)() * most_growth);
      step.guidance->fine_motion =
          (std::max)(step.guidance->motion, as_size(value(change * step.guidance->fine_scale)));
    }
    // Algebraic equations magnify rounding.
    advice.is_quiet = advice.is_quiet || step.linear.matrices.has_mass;
    return advice;
  }

  const state& start(const state& x) const { return test_ && test_->start.is_moved ? *moved_ : x; }

  template <bool MayRepeat, class System>
  measured_error measure(const proposal& tried, System& system) {
    step_type& step = tried.core.compositions()->step;
    detail::flatten(test_->rows.end(), tried.core.proposal());
    measured_error error = test_->estimate(step);
    if (error.transient == 0 && nears_rounding(tried.norm, test_->estimates.largest))
      error.bound = (std::max)(error.bound, test_->estimates.drift_bound(step, test_->rows));
    if (error.is_tolerated())
      with_rows(tried.core, system, tried.x, tried.t,
                [&](flat_system<value>& rows) { test_->revise(error, step, rows); });
    return error;
  }

  /// The proposal that has passed `measure` has been projected.
  void follow_projection(Core& core) {
    detail::flatten(test_->rows.spare(0), core.proposal());
    test_->move_end(core.compositions()->step, test_->rows.spare(0));
  }

  template <class System>
  static double cost(Core& core, const table_shape& table) {
    return core.compositions()->step.work().cost(table, core.template width<System>());
  }

  /// With a mass matrix it comes from a substep that is so short that the jump of the algebraic
  /// variables onto their equations shows in it.
  template <class System>
  static void slope(Core& core, System& system, const state& x, const value& t, const value& h,
                    state& out) {
    auto& step = core.compositions()->step;
    constexpr int resolved = 16; // In least steps, for a difference of times.
    const value tiny =
        (std::max)(value(h * h / magnitude<value>(step.h)), value(resolved * least_step(t)));
    const value later = step.window(h < 0 ? value(t - tiny) : value(t + tiny));
    std::vector<value> change(step.stride());
    with_rows(core, system, x, t, [&](flat_system<value>& rows) {
      const bool has_mass = step.linear.matrices.has_mass;
      const value* const f = rows.slope(has_mass ? later : t);
      typename step_type::solver_type solver;
      if (!has_mass)
        std::copy_n(f, step.size(), change.data());
      else if (later != t && step.factor_aside(solver, later - t))
        solver.solve_row(f, change.data(), step.own_work);
    });
    for (value& e : change) e *= h;
    detail::unflatten(change.data(), out);
  }

  static void count(Core& core, step_statistics& statistics) {
    statistics.evaluations += core.take_evaluations();
    if (auto* const set = core.compositions()) {
      statistics.jacobians += std::exchange(set->step.linear.updates, 0);
      statistics.factorizations += std::exchange(set->step.factorizations, 0);
    }
  }

  void reset() { test_.clear(); }

  std::string diagnosis() const {
    return test_ && test_->start.index > 1 ? "; " + index_advice(test_->start.index) : "";
  }

private:
  /// The most that the change of the state grows from one step to the next.
  static constexpr int most_growth =
      static_cast<int>(order_family<euler_expansion<0>, 2, false>::most_growth);

  /// Whether components are followed down to about the rounding of one of that `size`. The
  /// invariants of reactions must then hold to that.
  static bool nears_rounding(const error_norm<space>& norm, const value& size) {
    constexpr int roundings = 1000;
    return roundings * state_epsilon<space>() * size > norm.least_absolute();
  }

  template <class System, class Work>
  static void with_rows(Core& core, System& system, const state& x, const value& t,
                        const Work& work) {
    core.together(t, [&](auto& executor) {
      auto rows = core.compositions()->flat(system, executor, x);
      work(rows);
    });
  }

  scratch<stiff_error_test<step_type>> test_;
  scratch<state> moved_;
};

} // namespace GEX_DETAIL_WIDTH

template <class Core, class State, class Value>
struct estimator_for<Core, linearly_implicit_composition<State, Value>> {
  using type = stiff_estimator<Core>;
};

} // namespace gex::detail

#endif
