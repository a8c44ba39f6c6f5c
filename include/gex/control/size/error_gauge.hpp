// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_SIZE_ERROR_GAUGE_HPP
#define GEX_CONTROL_SIZE_ERROR_GAUGE_HPP

#include <gex/control/size/error_bounds.hpp>
#include <gex/control/step_control.hpp>
#include <gex/detail/scratch.hpp>
#include <gex/detail/time_window.hpp>
#include <gex/method/rounded_table.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <utility>

namespace gex::detail {

/// Measures the error of the step that a core has proposed.
template <class Core>
class error_gauge {
  using space = typename Core::space;
  using state = typename Core::state_type;
  using value = typename Core::value_type;
  using time = typename Core::time_type;
  using ops = vector_ops<space>;
  using composition = typename Core::composition_type;

public:
  /// A step of `h` from `x` at `t`.
  struct proposal {
    Core& core;
    const typename Core::plan_type& plan;
    const error_norm<space>& norm;
    const typename Core::view_type& x;
    const time &t, &h;
    const time_window<time>& window;

    /// Of a sum whose weights amplify rounding as those of the method do, or as given.
    double size(const state& e) const { return size(e, plan.table->amplification); }
    double size(const state& e, double amplification) const {
      return as_double(norm(e, x, core.proposal(), amplification));
    }
    static double as_double(const value& size) {
      return static_cast<double>((std::min)(size, static_cast<value>(1e30)));
    }
  };

  /// Whether it has `launch`, to prepare each try, and `start`, the state that the try starts from.
  static constexpr bool launches = false;

  /// The time of a step, in any unit.
  template <class System>
  static double cost(Core& core, const table_shape& table) {
    return core.template cost<System>(table);
  }

  /// Adds the work since the last call.
  static void count(Core& core, step_statistics& statistics) {
    statistics.evaluations += core.take_evaluations();
  }

  static void reset() {}

  /// What else may have ended a run, as the end of a sentence.
  static const char* diagnosis() { return ""; }

  /// It may call the system. It takes the step again only if it `MayRepeat`.
  template <bool MayRepeat, class System>
  BOOST_FORCEINLINE measured_error measure(const proposal& step, System& system) {
    const auto& table = *step.plan.table;
    const bool has_rough = table.orders[of_rough_estimate] > 0;
    const error_sizes sizes = measure_sizes(step);
    const auto levels = error_levels(sizes, table);
    measured_error error = estimated_error(sizes, table);

    if (has_rough) {
      const auto [likely, worst] = error_bounds<composition>(levels, table);
      error.bound = likely;
      if (worst > error.tolerated && error.is_tolerated() && may_be_unstable(step, system, worst))
        error.bound = worst;
    } else {
      const double fine = levels[of_estimate];
      error.bound = fine * (std::min)(1.0, 4 * fall(levels[of_solution], fine, 2));
    }
    if (!error.is_tolerated() || (has_rough && !composition::is_implicit)) return error;
    if constexpr (composition::is_first_order)
      error.bound = (std::max)(error.bound, bound_by_slopes(step, system));
    else if constexpr (MayRepeat)
      error.bound = (std::max)(
          error.bound, levels[of_solution] > error.tolerated ? bound_by_halves(step, system) : 0);
    return error;
  }

  /// Whether an explicit step is about as long as stability allows. It calls the system.
  template <class System>
  bool is_at_limit([[maybe_unused]] const proposal& step, [[maybe_unused]] System& system) {
    if constexpr (composition::is_first_order && !composition::is_implicit)
      return step.plan.table->orders[of_rough_estimate] > 0 &&
             share_of_limit(step, system).value_or(0) > 1;
    else
      return false;
  }

private:
  BOOST_FORCEINLINE static error_sizes measure_sizes(const proposal& step) {
    const auto& table = *step.plan.table;
    std::array<const state*, weight_sets> sums{};
    for (const weight_set set : {of_estimate, of_rough_estimate, of_coarse_estimate})
      sums[set] = table.orders[set] > 0 ? &step.core.combine(step.plan, set) : sums[of_estimate];
    const state &fine = *sums[of_estimate], &rough = *sums[of_rough_estimate],
                &coarse = *sums[of_coarse_estimate];
    std::array<double, 5> sizes{};
    if constexpr (space::is_plain) {
      const auto found = step.norm.sizes(fine, rough, coarse, step.x, step.core.proposal(),
                                         table.estimate_amplification);
      for (std::size_t i = 0; i < sizes.size(); ++i) sizes[i] = proposal::as_double(found[i]);
    } else {
      const auto size = [&](const state& e) { return step.size(e, table.estimate_amplification); };
      sizes = {size(fine), size(rough), size(coarse),
               size(step.core.combine(step.plan, of_solution)),
               static_cast<double>(state_epsilon<space>()) * size(step.core.proposal())};
    }
    return sizes;
  }

  template <class System>
  bool may_be_unstable([[maybe_unused]] const proposal& step, [[maybe_unused]] System& system,
                       [[maybe_unused]] double worst) {
    if constexpr (composition::is_first_order)
      return share_of_limit(step, system).value_or(2) > 1;
    else
      return worst > doubt_limit<composition>(*step.plan.table);
  }

  /// Estimates |h λ| along the error, which an unstable mode dominates, from one evaluation. It is
  /// in units of the limit of stability.
  template <class System>
  BOOST_NOINLINE std::optional<double> share_of_limit(const proposal& step, System& system) {
    const state& direction = step.core.combine(step.plan, of_rough_estimate);
    const double length = step.size(direction);
    const double nudge = (std::min)(length, measured_error::tolerated);
    if (!(length > 0)) return std::nullopt;
    auto& [y, change] = work(step.x);
    ops::copy(y, step.x);
    ops::add_scaled(y, static_cast<value>(nudge / length), direction);
    step.core.slope(system, y, step.window(step.t), step.h, change);
    step.core.start_slope(step.h, y);
    ops::add_scaled(change, value(-1), y);
    if (!space::is_finite({}, space::view(change))) return std::nullopt;
    return step.size(change) / (stability_limit(step.plan) * nudge);
  }

  /// Two compositions can agree by chance, and those of an implicit base agree on a wrong result
  /// where the system is stiff. The slopes at the ends of the step give both away.
  template <class System>
  BOOST_NOINLINE double bound_by_slopes(const proposal& step, System& system) {
    const state& increment = step.core.combine(step.plan, of_solution);
    auto& [start, defect] = work(step.x);
    step.core.start_slope(step.h, start);
    ops::difference(defect, increment, start);
    const double moved = step.size(increment), bent = step.size(defect);
    if (composition::is_implicit && bent > 8 * moved) return bent;
    if (step.plan.table->orders[of_rough_estimate] > 0 || bent <= (std::max)(0.1 * moved, 1.0))
      return 0;

    // The trapezoidal rule is of the estimate's order, and has other zeros.
    step.core.slope(system, step.core.proposal(), step.window(step.t + step.h), step.h, defect);
    if (!space::is_finite({}, space::view(defect))) return 1e30;
    ops::add(defect, start);
    ops::add_scaled(defect, value(-2), increment);
    return step.size(defect) / 4;
  }

  /// Without slopes, a step that changes the state beyond recognition is taken again with substeps
  /// of half the size. That result then stands.
  template <class System>
  BOOST_NOINLINE double bound_by_halves(const proposal& step, System& system) {
    if (2 * ops::max_norm(step.core.combine(step.plan, of_solution)) <= ops::max_norm(step.x))
      return 0;
    state& change = work(step.x)[0];
    ops::copy(change, step.core.proposal());
    if (!halved_ || halved_->table != step.plan.table || halved_->delay != 2 * step.plan.delay)
      halved_.emplace(step.plan.table, 2 * step.plan.delay);
    if (!step.core.propose(*halved_, system, step.x, none(), step.t, step.h, step.window))
      return 1e30;
    ops::add_scaled(change, value(-1), step.core.proposal());
    return step.size(change);
  }

  std::array<state, 2>& work(const typename Core::view_type& x) {
    if (!work_ || !space::same_size(space::view((*work_)[0]), x))
      for (state& s : work_.emplace()) space::resize(s, x);
    return *work_;
  }

  scratch<std::array<state, 2>> work_;
  scratch<typename Core::plan_type> halved_;
};

/// What a gauge that `launches` is told of a try.
struct try_situation {
  unsigned rejections; ///< Of tries from the same start.
  bool goes_on;        ///< Whether it starts where the last try left off.
  bool is_at_switch;
  bool is_sampled; ///< For dense output.
};

/// What it answers.
template <class Value>
struct launch_advice {
  bool is_fresh = false; ///< Whether the steps so far tell nothing of this one.
  Value rate{0};         ///< One that the step must resolve.
  bool is_quiet = false; ///< Whether to use small weights, whatever the tolerance.
};

/// A base whose estimates can miss more brings a gauge of its own.
template <class Core, class Composition = typename Core::composition_type>
struct gauge_for {
  using type = error_gauge<Core>;
};

} // namespace gex::detail

#endif
