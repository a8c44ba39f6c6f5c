// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_CHECK_ESTIMATOR_HPP
#define GEX_STIFF_CHECK_ESTIMATOR_HPP

#include <gex/control/clock/underflow_guard.hpp>
#include <gex/control/size/error_estimator.hpp>
#include <gex/detail/finite.hpp>
#include <gex/stiff/check/run_start.hpp>
#include <gex/stiff/check/step_check.hpp>
#include <gex/stiff/step/stiff_set.hpp>
#include <gex/stiff/check/zero_check.hpp>

#include <string>

namespace gex::detail {
inline namespace GEX_DETAIL_WIDTH {

/// Prepares the tries of a stiff run and tests their errors, on rows of numbers.
template <class Value>
class stiff_error_test {
public:
  /// Whether a try must look at its start, or can keep the Jacobian of the last.
  bool needs_start(const euler_step<Value>& step, const try_situation& now) const {
    // What the last step left of the algebraic equations' residual, no shorter step will lessen.
    return now.rejections == 0 || !step.linear.is_valid() || start.is_moved ||
           (now.rejections > 1 && step.linear.matrices.has_mass);
  }

  /// Forms the Jacobian at the system's `point`. Returns whether the run starts afresh there.
  bool prepare(euler_step<Value>& step, flat_system<Value>& system, const Value& t, const Value& h,
               const try_situation& now, std::size_t parts) {
    linearization<Value>& linear = step.linear;
    const bool may_go_on =
        std::exchange(knows_end_, false) && linear.is_valid() && now.goes_on && !now.is_at_switch;
    start.is_moved = false;
    linear.move(system, t);
    const bool is_fresh =
        now.rejections == 0 && !now.takes_over && !(may_go_on && is_as_left(step, h));
    if (is_fresh) step.forget();
    linear.form(system, h, step.guidance->norm.absolutes());
    if (is_fresh || (now.rejections > 0 && linear.matrices.has_mass))
      start = detail::start_run(step, system, t, h, now.is_at_switch || now.goes_on, parts);
    return is_fresh;
  }

  /// Adds what the estimates cannot tell.
  void revise(measured_error& error, euler_step<Value>& step, flat_system<Value>& system,
              std::size_t parts) {
    const auto raise = [&](double bound) {
      error.bound = (std::max)(error.bound, bound - error.noise);
      return error.is_tolerated();
    };
    if (!raise(check.end_bound(step, system))) return;
    if (const auto row = check.frozen_row(step, system)) {
      if (check.is_frozen_at_start(step, system, *row)) reject_jacobian(step, *row, parts);
      fail(error, step);
    } else if (raise(check.start_bound(step)) &&
               (check.turns_at_a_wall(step, system) ||
                (parts == 1 &&
                 zeros_.bound(step, system, check.end(step.size())) > error.tolerated))) {
      fail(error, step);
    }
    if (error.is_tolerated() && step.linear.is_given() && (failures_ > 0 || ++steps_ % 8 == 0))
      if (const auto row = check.overrated_row(step, system)) reject_jacobian(step, *row, parts);
    knows_end_ = error.is_tolerated();
    if (knows_end_ && failures_ > 0) --failures_;
  }

  /// Algebraic equations can magnify the rounding of the state many times, whatever the step. Near
  /// the limits of the number type that is always measured, and elsewhere now and then.
  void discount_noise(measured_error& error, euler_step<Value>& step, const Value& tolerance) {
    if (!step.linear.matrices.has_mass || error.for_next_step() <= 1) return;
    const double amplification = step.table->amplification;
    if (tolerance > static_cast<Value>(1e6 * amplification) * step.linear.epsilon &&
        ++quiet_tries_ % 8 != 0)
      return;
    error.noise = mass_probe<Value>(step).echo_of_rounding() / 2 * amplification;
    if (error.noise > 0.1) quiet_tries_ = 7;
    // Errors within the noise count as half the aim, so that steps neither shrink nor leap.
    for (double* e : {&error.estimate, &error.bound})
      *e = (std::max)(*e - error.noise, (std::min)(*e, 0.5));
  }

  step_check<Value> check;
  run_start<Value> start;

private:
  /// So that the next try is about a third as long.
  static void fail(measured_error& error, const euler_step<Value>& step) {
    error.bound = 3 * error.tolerated * std::pow(3.0, static_cast<double>(step.table->size()));
  }

  /// Whether the slope is still that at the end of the last step, to what matters in a step of `h`.
  /// It is not if the user has changed the state or a parameter.
  bool is_as_left(euler_step<Value>& step, const Value& h) {
    const Value* const now = step.linear.slope();
    Value* const change = check.end_slope();
    if (std::equal(now, now + step.size(), change)) return true;
    for (std::size_t i = 0; i < step.size(); ++i) change[i] -= now[i];
    if (!detail::all_finite(change, step.size())) return false;
    step.linear.matrices.damp(change, h, check.end(step.size()));
    return step.guidance->norm(change) <= 1;
  }

  /// Differences may have crossed a jump or a kink, which the next ones will avoid.
  [[noreturn]] BOOST_NOINLINE void reject_jacobian(euler_step<Value>& step, std::size_t row,
                                                   std::size_t parts) {
    const std::string number = std::to_string(row / parts), time = " at t = " + to_text(step.t);
    const std::string message =
        step.linear.is_given()
            ? "gex: row " + number + " of the Jacobian" + time +
                  " is far larger than the response of the system; see gex::check_jacobian"
            : "gex: equation " + number + " is too rough" + time +
                  " for differences to find its Jacobian";
    step.linear.discard(row);
    failures_ += 8;
    if (failures_ < 2000) throw step_error(message);
    failures_ = 0;
    throw control_error(message, detail::to_double(step.t));
  }

  zero_check<Value> zeros_;
  unsigned failures_ = 0; // A rejected Jacobian adds 8, and a good step takes off 1.
  unsigned steps_ = 0;
  unsigned quiet_tries_ = 0; // Every eighth looks for noise.
  bool knows_end_ = false;   // Its slope.
};

/// A `stiff_error_test` in the place of an `error_estimator`.
template <class Core>
class stiff_estimator {
  using space = typename Core::space;
  using state = typename Core::state_type;
  using value = typename Core::value_type;
  using proposal = proposed_step<Core>;
  static constexpr std::size_t parts = system_adapter<space>::parts;

public:
  static constexpr bool prepares = true;

  /// If the system fails, so will the try.
  template <class System>
  start_advice<value> prepare(Core& core, System& system, const error_norm<space>& norm,
                              const state& x, const value& t, const value& h,
                              const try_situation& now) {
    auto& set = *core.compositions();
    euler_step<value>& step = set.step;
    if (!step.guidance || !test_) {
      step.guidance.emplace().norm.assign(norm, detail::flat_size<value>(x), parts);
      step.guidance->fine_motion = step.guidance->motion =
          1 / (aimed_fraction * (std::max)(detail::to_double(norm.tightest()), 1e-300));
      step.guidance->keeps_all = now.is_sampled;
      step.forget();
      test_.emplace();
    }
    start_advice<value> advice;
    const bool needs_start = test_->needs_start(step, now);
    try {
      if (needs_start || !step.linear.is_reviewed())
        with_rows(core, system, x, t, [&](flat_system<value>& rows) {
          if (!needs_start) return step.linear.review(rows);
          advice.is_fresh = test_->prepare(step, rows, t, h, now, parts);
        });
    } catch (const step_error&) {
      step.forget();
      test_->start = {};
    }
    if (test_->start.is_moved) {
      space::resize(moved_.emplace(), x);
      detail::unflatten(step.linear.x(), *moved_);
    }
    if (!advice.is_fresh && is_delicate(norm, test_->check.largest)) {
      const value& change = test_->check.largest_change;
      advice.is_quiet = is_delicate(norm, change);
      step.guidance->fine_motion =
          (std::max)(step.guidance->motion, as_size(value(10 * change / norm.least_absolute())));
    }
    // Algebraic equations magnify rounding.
    advice.is_quiet = advice.is_quiet || step.linear.matrices.has_mass;
    advice.step = h;
    if (const value& rate = test_->start.rate; advice.is_fresh && rate * magnitude<value>(h) > 1) {
      const value most = (std::max)(value(1 / rate), underflow_guard<value>::safe_step(t));
      advice.step = std::clamp(h, value(-most), most);
    }
    return advice;
  }

  const state& start(const state& x) const { return test_ && test_->start.is_moved ? *moved_ : x; }

  template <bool MayRepeat, class System>
  measured_error measure(const proposal& tried, System& system) {
    euler_step<value>& step = tried.core.compositions()->step;
    detail::flatten(test_->check.end(step.size()), tried.core.proposal());
    measured_error error = test_->check.estimate(step);
    test_->discount_noise(error, step, tried.norm.tightest());
    if (is_delicate(tried.norm, test_->check.largest))
      error.bound = (std::max)(error.bound, test_->check.drift_bound(step));
    if (error.is_tolerated())
      with_rows(tried.core, system, tried.x, tried.t,
                [&](flat_system<value>& rows) { test_->revise(error, step, rows, parts); });
    return error;
  }

  template <class System>
  static double cost(Core& core, const table_shape& table) {
    return core.compositions()->step.work().cost(table, core.template width<System>());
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
  /// Whether components are followed down to about the rounding of one of that `size`. The
  /// invariants of reactions must then hold to that.
  static bool is_delicate(const error_norm<space>& norm, const value& size) {
    return 1000 * state_epsilon<space>() * size > norm.least_absolute();
  }

  template <class System, class Work>
  static void with_rows(Core& core, System& system, const state& x, const value& t,
                        const Work& work) {
    core.together(t, [&](auto& executor) {
      auto rows = core.compositions()->flat(system, executor, x);
      work(rows);
    });
  }

  scratch<stiff_error_test<value>> test_;
  scratch<state> moved_;
};

} // namespace GEX_DETAIL_WIDTH

template <class Core, class State, class Value>
struct estimator_for<Core, linearly_implicit_composition<State, Value>> {
  using type = stiff_estimator<Core>;
};

} // namespace gex::detail

#endif
