// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_DENSE_DENSE_STEPPER_HPP
#define GEX_CONTROL_DENSE_DENSE_STEPPER_HPP

#include <gex/control/dense/dense_run.hpp>
#include <gex/detail/off_stack.hpp>

#include <boost/numeric/odeint/stepper/controlled_step_result.hpp>
#include <boost/numeric/odeint/stepper/stepper_categories.hpp>
#include <boost/numeric/odeint/util/unwrap_reference.hpp>

#include <boost/numeric/odeint/integrate/check_adapter.hpp>

#include <initializer_list>
#include <utility>

// A template that is defined before gex is included cannot see the overloads of dense_drivers.hpp,
// and gets Odeint's own loops. Those for dense output cannot be made to work from within a stepper:
// one asks for a state before it has shown the system. So Odeint is shown a category that picks its
// loops for controlled steppers, which are right, and slower only where outputs are close.

namespace gex::detail {

/// Controlled for Odeint's integrate functions, and dense for its iterators.
struct stepwise_dense_tag : odeint::controlled_stepper_tag {
  operator odeint::dense_output_stepper_tag() const { return {}; }
};

/// `dense_output` as Odeint's `unwrap_reference` yields it.
template <class Stepper>
class dense_stepper {
  using space = typename dense_run<Stepper>::space;
  using time_argument = detail::time_argument<typename Stepper::time_type>;

public:
  using stepper_type = Stepper;                    ///< The stepper under control.
  using state_type = typename Stepper::state_type; ///< Its state.
  using deriv_type = typename Stepper::deriv_type; ///< Its derivative.
  using value_type = typename Stepper::value_type; ///< The type of the tolerances.
  using time_type = typename Stepper::time_type;   ///< The type of `t` and `dt`.

  /// \cond
  using stepper_category = stepwise_dense_tag;

  dense_stepper(const error_norm<space>& norm, const time_type& max_dt, const Stepper& stepper)
      : run_(std::in_place, norm, max_dt, stepper) {}

  template <class System, class State>
  odeint::controlled_step_result try_step(System system, State&& x, time_type& t, time_type& dt) {
    run_->resume(x, t, dt);
    run_->step(std::move(system), std::nullopt);
    detail::assign<space>(x, run_->current);
    t = current_time();
    dt = run_->next_dt;
    return odeint::success;
  }
  /// \endcond

  /// Starts at `x` and `t`. The first step tries `dt`, whose sign is the direction.
  template <class State>
  void initialize(const State& x, const time_argument& t, const time_argument& dt) {
    run_->start(x, t, dt);
  }

  /// Takes one accepted step, and returns the times at its start and its end.
  template <class System>
  std::pair<time_type, time_type> do_step(System system) {
    run_->step(std::move(system), std::nullopt);
    return {run_->before, current_time()};
  }

  /// The same, but the step stops at `t_end` if it gets that far. `t_end` must not lie behind.
  template <class System>
  std::pair<time_type, time_type> do_step(System system, const time_argument& t_end) {
    run_->step(std::move(system), detail::as_time<time_type>(t_end));
    return {run_->before, current_time()};
  }

  /// The state at a time within the last step. Throws `std::invalid_argument` for other times.
  template <class State>
  void calc_state(const time_argument& t, State&& x) const {
    run_->write(t, x);
  }

  /// The state at the end of the last step.
  const state_type& current_state() const { return run_->current; }
  /// The time at the end of the last step.
  time_type current_time() const { return run_->current_time(); }
  /// The state at the start of the last step.
  const state_type& previous_state() const { return run_->previous; }
  /// The time at the start of the last step.
  time_type previous_time() const { return run_->before; }
  /// The step that will be tried next.
  time_type current_time_step() const { return run_->next_dt; }

  /// As for `controlled`.
  template <class Range = std::initializer_list<time_argument>>
  void set_switch_times(const Range& times) {
    run_->control.set_switches(times);
  }

  /// As for the stepper.
  template <class Project>
  void set_projection(Project project) {
    run_->control.stepper.set_projection(std::move(project));
  }

  /// The counts so far.
  const step_statistics& statistics() const { return run_->control.statistics(); }

  /// Forgets the earlier steps. It then goes on with the same bits as a new stepper that is given
  /// `current_state()`, `current_time()` and `current_time_step()`.
  void reset() { run_->reset(); }

  /// Sizes the scratch ahead of the first step.
  template <class State>
  void adjust_size(const State& x) {
    run_->control.stepper.adjust_size(x);
  }

  /// The stepper under control.
  const Stepper& stepper() const { return run_->control.stepper; }

private:
  friend struct dense_access;
  mutable off_stack<dense_run<Stepper>> run_; // Odeint wants calc_state to be const.
};

struct dense_access {
  template <class Stepper>
  static dense_run<Stepper>& interior(dense_stepper<Stepper>& dense) {
    return *dense.run_;
  }
};

} // namespace gex::detail

/// \cond
template <>
struct boost::numeric::odeint::base_tag<gex::detail::stepwise_dense_tag> {
  using type = dense_output_stepper_tag;
};

template <class Stepper, class Checker>
class boost::numeric::odeint::checked_stepper<gex::detail::dense_stepper<Stepper>, Checker,
                                              boost::numeric::odeint::dense_output_stepper_tag>
    : public checked_stepper<gex::detail::dense_stepper<Stepper>, Checker, controlled_stepper_tag> {
  using base =
      checked_stepper<gex::detail::dense_stepper<Stepper>, Checker, controlled_stepper_tag>;

public:
  using base::base;
};
/// \endcond

#endif
