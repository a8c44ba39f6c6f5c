// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_DENSE_OUTPUT_HPP
#define GEX_CONTROL_DENSE_OUTPUT_HPP

#include <gex/control/step_interior.hpp>

#include <boost/numeric/odeint/stepper/controlled_runge_kutta.hpp>
#include <boost/numeric/odeint/stepper/dense_output_runge_kutta.hpp>
#include <boost/numeric/odeint/stepper/generation/make_dense_output.hpp>

#include <utility>

namespace gex {
namespace detail {
struct dense_access;
}

/// Odeint's Dense Output Stepper for a `generalized_extrapolation`; `odeint::make_dense_output`
/// returns it. It takes the steps of `controlled`, and works out states inside one only when asked.
///
/// For that it keeps a copy of the system and calls it from `calc_state`. What the system refers to
/// must still exist then and be unchanged, and two threads may not call `calc_state` at once.
template <class Stepper>
class dense_output {
  using interior_type = detail::step_interior<Stepper>;
  using space = typename detail::step_control<Stepper>::space;

public:
  using stepper_type = Stepper;                    ///< The stepper under control.
  using state_type = typename Stepper::state_type; ///< Its state.
  using deriv_type = typename Stepper::deriv_type; ///< Its derivative.
  using value_type = typename Stepper::value_type; ///< The type of the tolerances.
  using time_type = typename Stepper::time_type;   ///< The type of `t` and `dt`.

  /// The Odeint concept that this class models.
  using stepper_category = boost::numeric::odeint::dense_output_stepper_tag;

  /// With Odeint's default tolerances of 1e-6.
  dense_output() : dense_output(value_type(1e-6), value_type(1e-6)) {}

  /// As for `controlled`.
  dense_output(const tolerance<value_type>& atol, const tolerance<value_type>& rtol,
               const Stepper& stepper = Stepper())
      : run_({atol, rtol, time_type(), stepper}) {}

  /// As for `controlled`.
  dense_output(const tolerance<value_type>& atol, const tolerance<value_type>& rtol,
               const time_type& max_dt, const Stepper& stepper = Stepper())
      : run_({atol, rtol, max_dt, stepper}) {}

  /// Starts at `x` and `t`. The first step tries `dt`, whose sign is the direction.
  template <class State>
  void initialize(const State& x, const time_type& t, const time_type& dt) {
    run_.start(x, t, dt);
  }

  /// Takes one accepted step, and returns the times at its start and its end.
  template <class System>
  std::pair<time_type, time_type> do_step(System system) {
    run_.step(std::move(system), std::nullopt);
    return {run_.before, run_.now};
  }

  /// The same, but the step stops at `t_end` if it gets that far. `t_end` must not lie behind.
  template <class System>
  std::pair<time_type, time_type> do_step(System system, const time_type& t_end) {
    run_.step(std::move(system), t_end);
    return {run_.before, run_.now};
  }

  /// The state at a time within the last step. Throws `std::invalid_argument` for other times.
  template <class State>
  void calc_state(const time_type& t, State&& x) const {
    detail::assign<space>(x, run_.at(t));
  }

  /// The state at the end of the last step.
  const state_type& current_state() const { return run_.current; }
  /// The time at the end of the last step.
  time_type current_time() const { return run_.now; }
  /// The state at the start of the last step.
  const state_type& previous_state() const { return run_.previous; }
  /// The time at the start of the last step.
  time_type previous_time() const { return run_.before; }
  /// The step that will be tried next.
  time_type current_time_step() const { return run_.next_dt; }

  /// The counts so far.
  const step_statistics& statistics() const { return run_.control.statistics; }

  /// Forgets the earlier steps. `initialize` does that too.
  void reset() { run_.control.reset(); }

  /// Sizes the scratch ahead of the first step.
  template <class State>
  void adjust_size(const State& x) {
    run_.control.stepper.adjust_size(x);
  }

  /// The stepper under control.
  const Stepper& stepper() const { return run_.control.stepper; }

private:
  friend detail::dense_access;
  mutable interior_type run_; // Odeint wants calc_state to be const.
};

namespace detail {

struct dense_access {
  template <class Stepper>
  static step_interior<Stepper>& interior(dense_output<Stepper>& dense) {
    return dense.run_;
  }
};

template <class T>
inline constexpr bool is_dense_output = false;
template <class Stepper>
inline constexpr bool is_dense_output<dense_output<Stepper>> = true;

} // namespace detail
} // namespace gex

/// \cond
template <class... Parameters>
struct boost::numeric::odeint::get_dense_output<gex::generalized_extrapolation<Parameters...>> {
  using type = gex::dense_output<gex::generalized_extrapolation<Parameters...>>;
};

template <class... Parameters, class... Control>
class boost::numeric::odeint::dense_output_runge_kutta<
    boost::numeric::odeint::controlled_runge_kutta<gex::generalized_extrapolation<Parameters...>,
                                                   Control...>,
    boost::numeric::odeint::explicit_controlled_stepper_tag> {
  static_assert(gex::detail::always_false<gex::generalized_extrapolation<Parameters...>>,
                "gex: dense_output_runge_kutta is for Runge-Kutta steppers; use "
                "odeint::make_dense_output(atol, rtol, stepper) or gex::dense_output<Stepper>");
};
/// \endcond

#endif
