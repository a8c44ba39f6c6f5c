// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_INTERFACE_STEP_FORMS_HPP
#define GEX_INTERFACE_STEP_FORMS_HPP

#include <gex/algebra/transfer.hpp>
#include <gex/detail/dual_time.hpp>
#include <gex/detail/finite.hpp>
#include <gex/detail/message.hpp>
#include <gex/detail/number.hpp>
#include <gex/detail/traits.hpp>
#include <gex/errors.hpp>

#include <stdexcept>

namespace gex::detail {

inline constexpr const char* non_finite_cause = "the result is non-finite";

/// How a step holds the system that it was given. Odeint copies it; here the copy is left out
/// where it would cost something and is not needed to call the system.
template <class System>
using held_system =
    std::conditional_t<std::is_function_v<std::remove_reference_t<System>> ||
                           std::is_const_v<std::remove_reference_t<System>> ||
                           (std::is_trivially_copy_constructible_v<std::decay_t<System>> &&
                            sizeof(std::decay_t<System>) <= 64),
                       std::decay_t<System>, System&>;

template <class State, class Given>
constexpr bool suits_state() {
  constexpr bool suits = !is_pair<State> || is_pair<bare<unwrapped<Given>>>;
  static_assert(suits, "gex: for this base the state is a pair; pass std::make_pair(std::ref(q), "
                       "std::ref(p)), or use gragg_midpoint for a system f(x, dxdt, t)");
  return suits;
}

template <class T>
inline constexpr bool is_writable =
    std::is_lvalue_reference_v<T> && !std::is_const_v<std::remove_reference_t<T>>;

template <class Time>
BOOST_NOINLINE void throw_bad_time(const Time& t, const Time& dt) {
  fail_with<std::invalid_argument>(
      {"gex: the time t = ", t, " and the step dt = ", dt, " must be finite"});
}

template <class Time>
void require_finite_time(const Time& t, const Time& dt) {
  if (!is_finite(without_unit(t)) || !is_finite(without_unit(dt))) throw_bad_time(t, dt);
}

template <class Time>
[[noreturn]] BOOST_NOINLINE void throw_non_finite(const Time& t, const Time& dt) {
  fail_with<non_finite_result>(
      {"gex: the step from t = ", t, " with dt = ", dt, " gave a non-finite result"});
}

/// Odeint's forms of `do_step`. All are `Derived::do_step_impl(system, in, dxdt, t, out, dt,
/// error)`, where `dxdt` and `error` may be `none`.
template <class Derived, class Composition>
class step_forms {
  using time = typename Composition::time_type;
  using state = typename Composition::state_type;

  template <class T>
  static constexpr bool is_time = std::is_arithmetic_v<bare<T>> || std::is_same_v<bare<T>, time> ||
                                  (!std::is_convertible_v<T, state> &&
                                   std::is_convertible_v<T, time>);

public:
  /// Advances `x` in place from `t` to `t + dt`.
  template <class System, class State>
  void do_step(System&& system, State&& x, time_argument<time> t, time_argument<time> dt) {
    run<System>(system, x, none(), t, x, dt, none());
  }

  /// One of these, told apart by the types:
  /// - `(system, in, t, out, dt)`: out of place;
  /// - `(system, q, p, t, dt)`: in place, if the state is a pair;
  /// - `(system, x, dxdt, t, dt)`: in place, with the derivative at the start known;
  /// - `(system, x, t, dt, error)`: in place, with an estimate of the error.
  template <class System, class A, class B, class C, class D>
  void do_step(System&& system, A&& a, B&& b, C&& c, D&& d) {
    if constexpr (is_pair<state> && !is_pair<bare<unwrapped<A>>>) {
      auto x = std::make_pair(std::ref(detail::unwrap(a)), std::ref(detail::unwrap(b)));
      run<System>(system, x, none(), c, x, d, none());
    } else if constexpr (!is_time<B>) {
      run<System>(system, a, b, c, a, d, none());
    } else if constexpr (is_out_of_place<A, C, D>()) {
      run<System>(system, a, none(), b, c, d, none());
    } else {
      run<System>(system, a, none(), b, a, c, d);
    }
  }

  /// One of these, told apart by the types:
  /// - `(system, in, t, out, dt, error)`;
  /// - `(system, in, dxdt, t, out, dt)`;
  /// - `(system, x, dxdt, t, dt, error)`.
  template <class System, class A, class B, class C, class D, class E>
  void do_step(System&& system, A&& a, B&& b, C&& c, D&& d, E&& e) {
    if constexpr (is_time<B> && (!is_time<state> || (is_writable<C> && is_writable<E>)))
      run<System>(system, a, none(), b, c, d, e);
    else if constexpr (is_out_of_place<A, D, E>())
      run<System>(system, a, b, c, d, e, none());
    else
      run<System>(system, a, b, c, a, d, e);
  }

  /// Out of place, with the derivative at the start known and an estimate of the error.
  template <class System, class In, class Deriv, class Out, class Error>
  void do_step(System&& system, const In& in, const Deriv& dxdt, time_argument<time> t, Out&& out,
               time_argument<time> dt, Error&& error) {
    run<System>(system, in, dxdt, t, out, dt, error);
  }

private:
  /// Whether the last two arguments are `(out, dt)` rather than `(dt, error)`.
  template <class In, class Y, class Z>
  static constexpr bool is_out_of_place() {
    if constexpr (is_time<Y> && is_time<Z>) {
      static_assert(!(is_writable<In> && is_writable<Y> && is_writable<Z>),
                    "gex: with a scalar state, (in, t, out, dt) and (x, t, dt, error) look "
                    "alike; pass dt as a const or a temporary, such as +dt");
      return is_writable<Y>;
    } else {
      return is_time<Z>;
    }
  }

  template <class Given, class System, class In, class Deriv, class Out, class Error>
  BOOST_FORCEINLINE void run(System& system, const In& in, const Deriv& dxdt,
                             const time_argument<time>& t, Out& out, const time_argument<time>& dt,
                             Error&& error) {
    if constexpr (suits_state<state, In>()) {
      held_system<Given> held = system;
      static_cast<Derived&>(*this).do_step_impl(held, in, dxdt, t, out, dt, error);
    }
  }
};

} // namespace gex::detail

#endif
