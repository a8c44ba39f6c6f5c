// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_DENSE_INTERIOR_HPP
#define GEX_STIFF_DENSE_INTERIOR_HPP

#include <gex/control/dense/dense_run.hpp>
#include <gex/stiff/check/estimator.hpp>
#include <gex/stiff/step/euler_expansion.hpp>
#include <gex/stiff/dense/step_fit.hpp>

#include <optional>

namespace gex::detail {

/// States inside a stiff step, from a polynomial through the states that its compositions passed.
///
/// A stiff step can be right at its end and far too long for any polynomial. It then stands, and a
/// controlled run through it reaches the outputs: with a step to each where they are few, and else
/// in pieces that are short enough for a polynomial. That run needs all the checks of a step, since
/// it can meet what the long step has passed over. A driver that knows its outputs takes such steps
/// in the first place, if the last polynomial suggests it.
template <class Stepper>
class stiff_interior {
public:
  using control_type = step_control<Stepper, true>;
  static constexpr bool takes_samples = false, steers = true;

private:
  using space = typename control_type::space;
  using state = typename space::state_type;
  using value = typename space::value_type;
  using ends = last_step<state, value>;
  /// One process may ask for a state without the others.
  using executor = std::conditional_t<control_type::core_type::is_collective, sequential,
                                      typename Stepper::executor_type>;
  using inner_stepper = generalized_extrapolation<typename Stepper::base_type,
                                                  typename Stepper::method_type, executor>;
  using inner_control = step_control<inner_stepper, true>;
  static constexpr double tolerated_inside = 0.6 * measured_error::tolerated;

public:
  template <class System>
  System& hold(System& system, [[maybe_unused]] const state& x) {
    if constexpr (is_mass_system<bare<unwrapped<System>>>) // `accept` must not fail.
      if (!space::same_size(states_.previous, x)) space::resize(states_.previous, x);
    return system_.keep(std::move(system));
  }

  static bool is_costly() { return true; }

  void reset() {
    if (inner_) inner_->control.reset();
    last_output_ = aimed_at_ = 0;
  }

  /// Where to cut a step of `dt` short, if an output at `when` needs that.
  std::optional<value> stop_for(control_type& control, const ends& step, const value& dt,
                                const value& when) {
    const value gap = size(when - step.now),
                spacing = size(when - (step.now == aimed_at_ ? step.now : last_output_));
    if (gap >= size(dt) || step.length() == 0 || fit(control, step) == lost) return std::nullopt;
    const value length = piece_length(step.length(), error_, 10);
    if (length >= size(dt)) return std::nullopt;
    if (gap + spacing >= length) return aimed_at_ = when;
    return value(dt < 0 ? step.now - length : step.now + length);
  }

  void accept(control_type& control, const ends& step) {
    const state& start = control.start_of_step(step.previous);
    is_moved_ = &start != &step.previous;
    if (is_moved_) detail::copy_state(states_.previous, start);
    control.core().compositions()->step.is_kept = true;
    status_ = unfitted;
    if (inner_) inner_->is_started = false;
  }

  template <class State>
  BOOST_FORCEINLINE void write(control_type& control, const ends& step, const value& when,
                               State& x) {
    const value spacing = when - std::exchange(last_output_, when);
    if (fit(control, step) != good) {
      detail::assign<space>(x, by_steps(control, step, when, size(spacing)));
    } else if constexpr (std::is_same_v<State, state> &&
                         (is_real_array<state>() || is_number<state>)) {
      detail::fit<space>(x, step.current);
      detail::unflatten(whole_.at(step.fraction(when)), x);
    } else {
      detail::assign<space>(x, as_state(step, whole_.at(step.fraction(when))));
    }
  }

  /// Events look at many times.
  const state& accurate(control_type& control, const ends& step, const value& when) {
    if (fit(control, step) == good) return as_state(step, whole_.at(step.fraction(when)));
    return by_steps(control, step, when, size(step.length()) / 32);
  }

  const state& sketch(control_type& control, const ends& step, const value& when,
                      std::size_t level) {
    if (fit(control, step) == lost) return accurate(control, step, when);
    return as_state(step, whole_.at(step.fraction(when), level == 0 && status_ == poor));
  }

  const state& outside(control_type& control, const ends& step, const value& when) {
    if (fit(control, step) != lost) return as_state(step, whole_.at(step.fraction(when)));
    return size(when - step.now) < size(when - step.before) ? step.current : step.previous;
  }

private:
  /// The rows of a step are `lost` to a copy of the stepper, and to a later try that has thrown.
  enum status { unfitted, good, poor, lost };

  /// A run through the step.
  struct inner_run {
    inner_run(const control_type& outer, executor workers)
        : control(outer.norm, outer.limits, inner_stepper(std::move(workers))) {}

    inner_control control;
    step_fit<value> piece;
    state x{}, next{};
    value from{0}, t{0}; // The piece lies between them.
    value length{0};     // That a piece may have.
    value dt{0};         // That the control suggests.
    bool is_started = false;
  };

  /// One try of that run, from `x` to `next`.
  struct task {
    template <class System>
    bool operator()(System& system) const {
      return run.control.attempt(system, run.x, none(), t, run.next, run.dt, interior);
    }

    inner_run& run;
    value& t;
    stiff_interior& interior; // As in the outer run, so that both share their code.
  };

  static value size(const value& x) { return magnitude<value>(x); }

  BOOST_FORCEINLINE status fit(control_type& control, const ends& step) {
    if (status_ == unfitted) fit_anew(control, step);
    return status_;
  }

  BOOST_NOINLINE void fit_anew(control_type& control, const ends& step) {
    auto* const set = control.core().compositions();
    status_ = lost;
    error_ = 1e30;
    if (set == nullptr || !set->step.is_kept) return;
    end_.provide(1, set->step.size());
    detail::flatten(end_[0], step.current);
    error_ = whole_.fit(set->step, end_[0]);
    status_ = error_ <= tolerated_inside ? good : poor;
  }

  const state& as_state(const ends& step, const value* row) {
    if (!result_ || !space::same_size(*result_, step.current)) result_.emplace(step.current);
    detail::unflatten(row, *result_);
    return *result_;
  }

  /// The length at which a polynomial with that error would have a small one. On a stiff problem
  /// the error falls as about the fourth power, whatever the degree.
  static value piece_length(const value& h, double error, double most_growth = 2) {
    const double ratio = tolerated_inside / (3 * error + 1e-30);
    return size(h) * static_cast<value>((std::min)(std::sqrt(std::sqrt(ratio)), most_growth));
  }

  void start_inner(control_type& control, const ends& step) {
    if constexpr (std::is_same_v<executor, sequential>) {
      if (!inner_) inner_.emplace(control, executor());
    } else {
      if (!inner_) inner_.emplace(control, control.stepper.executor());
    }
    inner_run& run = *inner_;
    detail::copy_state(run.x, is_moved_ ? states_.previous : step.previous);
    run.from = run.t = step.before;
    run.length = piece_length(step.length(), error_);
    run.dt = step.length();
    run.control.take_over(control);
    run.is_started = true;
  }

  /// The state at `when`, for outputs that are about `spacing` apart.
  BOOST_NOINLINE const state& by_steps(control_type& control, const ends& step, const value& when,
                                       const value& spacing) {
    const value way(step.length() < 0 ? -1 : 1);
    if (!inner_ || !inner_->is_started || way * (when - inner_->from) < 0)
      start_inner(control, step);
    inner_run& run = *inner_;
    const on_exit counted([&] {
      step_statistics &own = run.control.statistics, &all = control.statistics;
      all.evaluations += std::exchange(own.evaluations, 0);
      all.jacobians += std::exchange(own.jacobians, 0);
      all.factorizations += std::exchange(own.factorizations, 0);
    });
    while (way * (when - run.t) > 0) {
      const value gap = size(when - run.t), most = size(run.dt);
      const value room = (std::min)({run.length, size(step.now - run.t), most});
      const bool is_piece = gap + spacing < room;
      if (is_piece || gap <= most) run.dt = way * (is_piece ? room : gap);
      const value aim = run.t + run.dt;
      value t = run.t;
      if (!system_.run({run, t, *this})) continue;
      if (!is_piece && gap <= most && t == aim) t = when;
      const bool passes = way * (t - when) > 0;
      if (passes && !fit_piece(t)) {
        run.control.take_over(control);
        continue;
      }
      using std::swap;
      swap(run.x, run.next);
      run.from = passes ? run.t : t;
      run.t = t;
    }
    return when == run.t ? run.x
                         : as_state(step, run.piece.at((when - run.from) / (run.t - run.from)));
  }

  bool fit_piece(const value& end) {
    inner_run& run = *inner_;
    euler_step<value>& own = run.control.core().compositions()->step;
    run.from = run.t;
    end_.provide(1, own.size());
    detail::flatten(end_[0], run.next);
    const double error = run.piece.fit(own, end_[0]);
    run.length = piece_length(end - run.t, error);
    return error <= tolerated_inside;
  }

  kept_system<task> system_;
  step_fit<value> whole_;
  double error_ = 0; // Of that.
  status status_ = lost;
  ends states_; // Its `previous` is the start, if algebraic variables were moved there.
  bool is_moved_ = false;
  value last_output_{0}, aimed_at_{0};

  row_block<value> end_;
  scratch<inner_run> inner_;
  scratch<state> result_;
};

template <class Stepper, unsigned Order>
struct interior_for<Stepper, euler_expansion<Order>> {
  using type = stiff_interior<Stepper>;
};

} // namespace gex::detail

#endif
