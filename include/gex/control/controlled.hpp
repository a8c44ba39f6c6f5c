// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_CONTROLLED_HPP
#define GEX_CONTROL_CONTROLLED_HPP

#include <gex/control/size/dual_time_control.hpp>

#include <boost/numeric/odeint/integrate/integrate_adaptive.hpp>
#include <boost/numeric/odeint/integrate/integrate_const.hpp>
#include <boost/numeric/odeint/integrate/integrate_n_steps.hpp>
#include <boost/numeric/odeint/stepper/controlled_step_result.hpp>
#include <boost/numeric/odeint/stepper/generation/make_controlled.hpp>

#include <functional>
#include <initializer_list>

namespace gex {
namespace detail {
struct controlled_access;
} // namespace detail

/// Odeint's Controlled Stepper for a `generalized_extrapolation`; `odeint::make_controlled` returns
/// it. A step stands if each component's estimated error is at most `atol + rtol |x|`.
///
/// A trial step that is not finite, or throws a `step_error`, is rejected like an inaccurate one.
/// If the step underflows or the tolerance is unreachable, `try_step` throws `control_error`.
template <class Stepper>
class controlled {
  using control_type = typename detail::control_for<Stepper>::type;
  using time_argument = detail::time_argument<typename Stepper::time_type>;
  using result = boost::numeric::odeint::controlled_step_result;

public:
  using stepper_type = Stepper;                              ///< The stepper under control.
  using state_type = typename Stepper::state_type;           ///< Its state.
  using deriv_type = typename Stepper::deriv_type;           ///< Its derivative.
  using value_type = typename Stepper::value_type;           ///< The type of the tolerances.
  using time_type = typename Stepper::time_type;             ///< The type of `t` and `dt`.
  using algebra_type = typename Stepper::algebra_type;       ///< As in Odeint.
  using operations_type = typename Stepper::operations_type; ///< As in Odeint.
  using resizer_type = typename Stepper::resizer_type;       ///< As in Odeint.

  /// The Odeint concept that this class models.
  using stepper_category = boost::numeric::odeint::controlled_stepper_tag;

  /// With Odeint's default tolerances of 1e-6.
  controlled() : controlled(value_type(1e-6), value_type(1e-6)) {}

  /// Throws `std::invalid_argument` if both tolerances of a component are zero, or if the method
  /// has no error estimate.
  controlled(const tolerance<value_type>& atol, const tolerance<value_type>& rtol,
             const Stepper& stepper = Stepper())
      : controlled(atol, rtol, detail::zero_time<time_type>(), stepper) {}

  /// No step will be longer than the magnitude of `max_dt`, in either direction. Zero sets no
  /// limit.
  controlled(const tolerance<value_type>& atol, const tolerance<value_type>& rtol,
             const time_argument& max_dt, const Stepper& stepper = Stepper())
      : control_({atol, rtol}, detail::step_limits<time_type>(max_dt), stepper) {}

  /// \cond
  template <class T, detail::if_number<T, value_type> = 0>
  controlled(const T& atol, const T& rtol, const Stepper& stepper = Stepper())
      : control_({atol, rtol}, detail::step_limits(detail::zero_time<time_type>()), stepper) {}
  template <class T, detail::if_number<T, value_type> = 0>
  controlled(const T& atol, const T& rtol, const time_argument& max_dt,
             const Stepper& stepper = Stepper())
      : control_({atol, rtol}, detail::step_limits<time_type>(max_dt), stepper) {}
  /// \endcond

  /// Tries a step of `dt` in place. On `success`, `x` and `t` have advanced; on `fail` they are
  /// unchanged. Either way `dt` is the step to try next.
  template <class System, class State>
  result try_step(System&& system, State&& x, time_type& t, time_type& dt) {
    return run<System>(system, x, detail::none(), t, x, dt);
  }

  /// The same with plain times, where `time_type` has derivatives.
  template <class System, class State, class Time = time_type,
            std::enable_if_t<detail::is_dual<Time>, int> = 0>
  result try_step(System&& system, State&& x, detail::plain_type<Time>& t,
                  detail::plain_type<Time>& dt) {
    Time dual_t(t), dual_dt(dt);
    const result outcome = attempt<System>(system, x, detail::none(), dual_t, x, dual_dt);
    t = detail::plain_value(dual_t), dt = detail::plain_value(dual_dt);
    return outcome;
  }

  /// One of `(system, q, p, t, dt)`, `(system, x, dxdt, t, dt)` and `(system, in, t, out, dt)`. As
  /// in Odeint, a state of the type of the time has no form of the last kind. On `fail`, an `out`
  /// that is not `in` holds the rejected result, or NaN if the step gave none.
  template <class System, class A, class B, class C>
  result try_step(System&& system, A&& a, B&& b, C&& c, time_type& dt) {
    if constexpr (detail::is_pair<state_type> &&
                  !detail::is_pair<detail::bare<detail::unwrapped<A>>>) {
      auto x = std::make_pair(std::ref(detail::unwrap(a)), std::ref(detail::unwrap(b)));
      return run<System>(system, x, detail::none(), c, x, dt);
    } else if constexpr (std::is_same_v<C, time_type&>) {
      return run<System>(system, a, b, c, a, dt);
    } else {
      return run_aside<System>(system, a, detail::none(), b, c, dt);
    }
  }

  /// Out of place, with the derivative at the start known.
  template <class System, class In, class Deriv, class Out>
  result try_step(System&& system, const In& in, const Deriv& dxdt, time_type& t, Out&& out,
                  time_type& dt) {
    return run_aside<System>(system, in, dxdt, t, out, dt);
  }

  /// Names the times at which the system jumps or has a kink, in any order. Steps then land on
  /// each, and call the system only from their own side of it. An empty list removes them. Throws
  /// `std::invalid_argument` if a time is not finite.
  template <class Range = std::initializer_list<time_argument>>
  void set_switch_times(const Range& times) {
    control_.set_switches(times);
  }

  /// As for the stepper.
  template <class Project>
  void set_projection(Project project) {
    control_.stepper.set_projection(std::move(project));
  }

  /// The counts so far.
  const step_statistics& statistics() const { return control_.statistics(); }

  /// The order of the next step. A variable order is lower in a step that is cut short.
  unsigned short order() const { return static_cast<unsigned short>(control_.order()); }

  /// Forgets the earlier steps. It then goes on with the same bits as a new stepper. Their sizes
  /// are forgotten anyway when a step does not start where the last one ended in time.
  void reset() {
    control_.reset();
    control_.stepper.reset();
  }

  /// Sizes the scratch ahead of the first step.
  template <class State>
  void adjust_size(const State& x) {
    control_.stepper.adjust_size(x);
  }

  /// The stepper under control.
  Stepper& stepper() { return control_.stepper; }
  /// The stepper under control.
  const Stepper& stepper() const { return control_.stepper; }

protected:
  /// \cond
  explicit controlled(control_type control) : control_(std::move(control)) {}
  /// \endcond

private:
  friend detail::controlled_access;

  template <class Given, class System, class In, class Deriv, class Out>
  result run(System& system, const In& in, const Deriv& dxdt, time_type& t, Out& out,
             time_type& dt) {
    if constexpr (control_type::shifts) {
      time_type tried = dt;
      control_.avoid_tie(t, tried);
      const result outcome = attempt<Given>(system, in, dxdt, t, out, tried);
      return dt = tried, outcome;
    } else {
      return attempt<Given>(system, in, dxdt, t, out, dt);
    }
  }

  template <class Given, class System, class In, class Deriv, class Out>
  BOOST_FORCEINLINE result attempt(System& system, const In& in, const Deriv& dxdt, time_type& t,
                                   Out& out, time_type& dt) {
    detail::held_system<Given> held = system;
    const detail::no_interior interior{};
    return control_.attempt(held, in, dxdt, t, out, dt, interior) ? result::success : result::fail;
  }

  template <class Given, class System, class In, class Deriv, class Out>
  result run_aside(System& system, const In& in, const Deriv& dxdt, time_type& t, Out& out,
                   time_type& dt) {
    const result outcome = run<Given>(system, in, dxdt, t, out, dt);
    if constexpr (detail::suits_state<state_type, In>())
      if (outcome == result::fail) control_.write_rejected(in, out);
    return outcome;
  }

  control_type control_;
};

struct detail::controlled_access {
  template <class Stepper>
  static const step_control<Stepper>& control(const controlled<Stepper>& stepper) {
    return stepper.control_;
  }
};

namespace detail {

template <class T>
using control_call = decltype(controlled_access::control(std::declval<const T&>()));

/// Whether it is a `controlled`, under any name.
template <class T>
inline constexpr bool is_controlled = has<control_call, T>;
template <class T>
using if_controlled = std::enable_if_t<is_controlled<T>, int>;

/// The reference by which Odeint's drivers are to hold it.
template <class Time, class Controlled>
auto for_driver(Controlled& stepper) {
  static_assert(std::is_same_v<plain_type<Time>, plain_type<typename Controlled::time_type>> &&
                    (!is_dual<Time> || is_dual<typename Controlled::time_type>),
                "gex: the times must be of the stepper's time_type; for a number type of your own, "
                "specialize std::numeric_limits, or name it as the base's Value");
  return std::ref(stepper);
}

} // namespace detail

} // namespace gex

/// \cond
template <class... Parameters>
struct boost::numeric::odeint::get_controller<gex::generalized_extrapolation<Parameters...>> {
  using type = gex::controlled<gex::generalized_extrapolation<Parameters...>>;
};

// Odeint's own would copy the stepper again and again, and lose its scratch and its order.
namespace boost::numeric::odeint {

template <template <class...> class C, class... P, class System, class State, class Time,
          class Observer = null_observer, gex::detail::if_controlled<C<P...>> = 0>
std::size_t integrate_adaptive(C<P...> stepper, System system, State& x, Time start, Time end,
                               Time dt, Observer observer = {}) {
  return odeint::integrate_adaptive(gex::detail::for_driver<Time>(stepper), system, x, start, end,
                                    dt, observer);
}

template <template <class...> class C, class... P, class System, class State, class Time,
          class Observer = null_observer, gex::detail::if_controlled<C<P...>> = 0>
std::size_t integrate_adaptive(C<P...> stepper, System system, const State& x, Time start, Time end,
                               Time dt, Observer observer = {}) {
  return odeint::integrate_adaptive(gex::detail::for_driver<Time>(stepper), system, x, start, end,
                                    dt, observer);
}

template <template <class...> class C, class... P, class System, class State, class Time,
          class Observer, gex::detail::if_controlled<C<P...>> = 0>
std::size_t integrate_const(C<P...> stepper, System system, State& x, Time start, Time end, Time dt,
                            Observer observer) {
  return odeint::integrate_const(gex::detail::for_driver<Time>(stepper), system, x, start, end, dt,
                                 observer);
}

template <template <class...> class C, class... P, class System, class State, class Time,
          class Observer, gex::detail::if_controlled<C<P...>> = 0>
Time integrate_n_steps(C<P...> stepper, System system, State& x, Time start, Time dt, std::size_t n,
                       Observer observer) {
  return odeint::integrate_n_steps(gex::detail::for_driver<Time>(stepper), system, x, start, dt, n,
                                   observer);
}

template <template <class...> class C, class... P, class System, class State, class Time,
          class Observer, gex::detail::if_controlled<C<P...>> = 0>
std::size_t integrate_const(C<P...> stepper, System system, const State& x, Time start, Time end,
                            Time dt, Observer observer) {
  return odeint::integrate_const(gex::detail::for_driver<Time>(stepper), system, x, start, end, dt,
                                 observer);
}

template <template <class...> class C, class... P, class System, class State, class Time,
          class Observer, gex::detail::if_controlled<C<P...>> = 0>
Time integrate_n_steps(C<P...> stepper, System system, const State& x, Time start, Time dt,
                       std::size_t n, Observer observer) {
  return odeint::integrate_n_steps(gex::detail::for_driver<Time>(stepper), system, x, start, dt, n,
                                   observer);
}

} // namespace boost::numeric::odeint
/// \endcond

#endif
