// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_SIZE_ERROR_ESTIMATOR_HPP
#define GEX_CONTROL_SIZE_ERROR_ESTIMATOR_HPP

#include <gex/base/composition.hpp>
#include <gex/control/size/error_bounds.hpp>
#include <gex/control/size/error_sizes.hpp>
#include <gex/control/size/kink_detector.hpp>
#include <gex/control/step_control.hpp>
#include <gex/detail/scratch.hpp>
#include <gex/detail/time_window.hpp>
#include <gex/method/rounded_table.hpp>

#include <algorithm>
#include <array>

namespace gex::detail {

/// A step of `h` from `x` at `t`, which the core has proposed.
template <class Core>
struct proposed_step {
  Core& core;
  const typename Core::plan_type& plan;
  const error_norm<typename Core::space>& norm;
  const typename Core::view_type& x;
  typename Core::time_type t, h;
  time_window<typename Core::time_type> window;

  /// Of a sum whose weights amplify rounding as those of the method do, or as given.
  double size(const typename Core::state_type& e) const {
    return size(e, plan.table->amplification);
  }
  double size(const typename Core::state_type& e, double amplification) const {
    return as_size(core.norms(norm.weights(amplification), x, core.proposal(), e)[0]);
  }
};

/// Measures the error of such a step.
template <class Core>
class error_estimator {
  using space = typename Core::space;
  using state = typename Core::state_type;
  using value = typename Core::value_type;
  using ops = vector_ops<space>;
  using composition = typename Core::composition_type;
  using proposal = proposed_step<Core>;

public:
  /// Whether it has `prepare`, to look at the start of each try, `start`, the state that the try
  /// starts from, and `follow_projection`.
  static constexpr bool prepares = false;

  /// The time of a step, in stages.
  template <class System>
  static double cost(Core& core, const table_shape& table) {
    return core.template cost<System>(table);
  }

  /// out = h dx/dt, for a first-order system.
  template <class System, class Time>
  static void slope(Core& core, System& system, const state& x, const Time& t, const Time& h,
                    state& out) {
    core.slope(system, x, t, h, out);
  }

  /// Adds the work since the last call.
  static void count(Core& core, step_statistics& statistics) {
    statistics.evaluations += core.take_evaluations();
  }

  void reset() { kinks = {}; }

  /// What else may have ended a run, as the end of a sentence.
  static const char* diagnosis() { return ""; }

  /// It may call the system. It takes the step again only if it `MayRepeat`.
  template <bool MayRepeat, class System>
  BOOST_FORCEINLINE measured_error measure(const proposal& step, [[maybe_unused]] System& system) {
    const error_sizes sizes = measure_sizes(step);
    measured_error error = error_of<composition>(sizes, *step.plan.table);
    if constexpr (!composition::has_chains) {
      if (!error.is_tolerated()) return error;
      if constexpr (composition::is_implicit)
        error.bound = (std::max)(error.bound, bound_by_slopes(step, system, error.moved));
      else if constexpr (MayRepeat)
        if (step.plan.table->orders[of_rough_estimate] == 0 && error.moved > error.tolerated)
          error.bound = (std::max)(error.bound, bound_by_halves(step, system));
      if constexpr (has_inner_flows<composition, System>)
        if (kinks.suspects(sizes, magnitude<double>(without_unit(step.h))))
          error.gap = gap_of_flows(step, system);
    }
    return error;
  }

  kink_detector kinks; ///< Only a splitting needs it.

private:
  BOOST_FORCEINLINE static error_sizes measure_sizes(const proposal& step) {
    if constexpr (Core::shows_increments)
      if (BOOST_LIKELY(!step.core.has_sums()))
        return detail::sizes_of_increments(step.core, step.plan, step.norm, step.x);
    if constexpr (!Core::shows_increments || Core::can_be_large)
      return detail::sizes_of_sums(step.core, step.plan, step.norm, step.x);
    else
      return {};
  }

  /// The compositions of an implicit base agree on a wrong result where the system is stiff, and
  /// two can by chance. The slopes at the ends of the step give both away.
  template <class System>
  BOOST_NOINLINE static double bound_by_slopes(const proposal& step, System& system, double moved) {
    state &bend = step.core.combine(step.plan, of_solution), &start = step.core.spare(of_estimate);
    step.core.start_slope(step.h, start);
    ops::add_scaled(bend, value(-1), start);
    const double bent = step.size(bend);
    if (bent > 8 * moved) return bent;
    if (step.plan.table->orders[of_rough_estimate] > 0 || bent <= (std::max)(0.1 * moved, 1.0))
      return 0;

    // The trapezoidal rule is of the estimate's order, and has other zeros.
    state& defect = step.core.spare(of_coarse_estimate);
    step.core.slope(system, step.core.proposal(), step.window(step.t + step.h), step.h, defect);
    if (!space::is_finite({}, space::view(defect))) return largest_size;
    ops::add_scaled(defect, value(-1), start);
    ops::add_scaled(defect, value(-2), bend);
    return step.size(defect) / 4;
  }

  /// Without slopes, a step of two compositions that changes the state beyond recognition is taken
  /// again with substeps of half the size.
  template <class System>
  BOOST_NOINLINE double bound_by_halves(const proposal& step, System& system) {
    if (2 * ops::max_norm(step.core.combine(step.plan, of_solution)) <= ops::max_norm(step.x))
      return 0;
    if (!halved_ || halved_->table != step.plan.table || halved_->delay != 2 * step.plan.delay)
      halved_.emplace(step.plan.table, 2 * step.plan.delay);
    return retake(step, system, *halved_, step.window);
  }

  /// See kink_detector.hpp.
  template <class System>
  static double gap_of_flows(const proposal& step, System& system) {
    double gap = 0;
    for (auto window = step.window; ++window.outer < composition::template flows<System>;)
      gap = (std::max)(gap, retake(step, system, step.plan, window));
    return gap;
  }

  /// Proposes the step anew, and returns the size of the change.
  template <class System, class Window>
  BOOST_NOINLINE static double retake(const proposal& step, System& system,
                                      const typename Core::plan_type& plan, const Window& window) {
    state& change = step.core.lasting_spare();
    ops::copy(change, step.core.proposal());
    if (!step.core.propose(plan, system, step.x, none(), step.t, step.h, window))
      return largest_size;
    ops::add_scaled(change, value(-1), step.core.proposal());
    return step.size(change);
  }

  scratch<typename Core::plan_type> halved_;
};

/// What an estimator that `prepares` is told of a try.
struct try_situation {
  unsigned rejections; ///< Of tries from the same start.
  bool goes_on;        ///< Whether it starts where the last try left off.
  bool is_at_switch;
  bool is_sampled; ///< For dense output.
  bool takes_over; ///< Whether the steps of another stepper have led here.
};

/// What it answers.
struct start_advice {
  bool is_fresh = false; ///< Whether the steps so far tell nothing of this one.
  bool is_quiet = false; ///< Whether to use small weights, whatever the tolerance.
};

/// A base whose estimates can miss more brings an estimator of its own.
template <class Core, class Composition = typename Core::composition_type>
struct estimator_for {
  using type = error_estimator<Core>;
};

} // namespace gex::detail

#endif
