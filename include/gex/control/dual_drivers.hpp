// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_DUAL_DRIVERS_HPP
#define GEX_CONTROL_DUAL_DRIVERS_HPP

#include <gex/control/controlled.hpp>
#include <gex/control/dense/span.hpp>

#include <boost/numeric/odeint/integrate/integrate_times.hpp>

#include <optional>

// Odeint's loops compare the values of times. Where a fixed step ends on a time by itself, or two
// output times have one value, they would drop its derivatives. So times with derivatives get loops
// of their own.

namespace gex::detail {

/// Whether a step is still due: `t` comes before `end`, or differs from it in its derivatives.
template <class Time>
bool falls_short(const Time& t, const Time& end, const Time& dt) {
  return precedes(t, end, dt) || (t == end && detail::has_derivatives(Time(end - t)));
}

/// Fixed steps from `t` to `end`. Calls `after_step(t)`, and returns their number.
template <class Stepper, class System, class State, class Time, class F>
std::size_t step_to(Stepper& stepper, System& system, State& x, Time t, const Time& end,
                    const Time& dt, const F& after_step) {
  const Time start = t;
  std::size_t steps = 0;
  while (detail::falls_short(t, end, dt)) {
    Time next = detail::nth_time(start, dt, ++steps);
    if (!precedes(next, end, dt) || within_rounding(next, end)) next = end;
    stepper.do_step(system, x, t, Time(next - t));
    after_step(t = next);
  }
  return steps;
}

/// Controlled ones, which change `dt`.
template <class Stepper, class System, class State, class Time>
std::size_t try_to(Stepper& stepper, System& system, State& x, Time t, const Time& end, Time& dt) {
  std::size_t steps = 0;
  while (detail::falls_short(t, end, dt)) {
    const bool is_last = !precedes(Time(t + dt), end, dt);
    Time h = is_last ? Time(end - t) : dt;
    const Time aim = t + h;
    const bool stands = stepper.try_step(system, x, t, h) == odeint::success;
    steps += stands ? 1 : 0;
    if (stands && is_last && t == aim) t = end;
    if (t != end || precedes(dt, h, dt)) dt = h;
  }
  return steps;
}

template <class Stepper, class System, class State, class Time, class Observer>
std::size_t dual_adaptive(Stepper& stepper, System& system, State& x, const Time& start,
                          const Time& end, const Time& dt, Observer& observer) {
  require_span(start, end, dt);
  observer(x, start);
  return detail::step_to(stepper, system, x, start, end, dt,
                         [&](const Time& t) { observer(x, t); });
}

template <class Stepper, class System, class State, class Iterator, class Time, class Observer>
std::size_t dual_times(Stepper& stepper, System& system, State& x, Iterator next, Iterator last,
                       Time dt, Observer& observer) {
  std::size_t steps = 0;
  for (std::optional<Time> now; next != last; ++next) {
    const auto t = static_cast<Time>(*next);
    if (now) {
      require_span(*now, t, dt);
      if constexpr (is_extrapolation<Stepper>)
        steps += detail::step_to(stepper, system, x, *now, t, dt, [](const Time&) {});
      else
        steps += detail::try_to(stepper, system, x, *now, t, dt);
    }
    observer(x, t);
    now = t;
  }
  return steps;
}

template <class Stepper, class Time>
using dual_time_of = std::enable_if_t<
    has_offset<Time> && std::is_same_v<Time, typename unwrapped<Stepper>::time_type>, int>;
template <class Stepper>
using if_fixed = std::enable_if_t<is_extrapolation<unwrapped<Stepper>>, int>;
template <class Stepper>
using if_stepwise =
    std::enable_if_t<is_extrapolation<unwrapped<Stepper>> || is_controlled<unwrapped<Stepper>>,
                     int>;

} // namespace gex::detail

/// \cond
// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type.
#define GEX_DETAIL_DRIVERS(STATE)                                                                  \
  template <template <class...> class C, class... P, class System, class State, class Time,        \
            class Observer = null_observer, gex::detail::if_fixed<C<P...>> = 0,                    \
            gex::detail::dual_time_of<C<P...>, Time> = 0>                                          \
  std::size_t integrate_adaptive(C<P...> s, System system, STATE x, Time start, Time end, Time dt, \
                                 Observer observer = {}) {                                         \
    return gex::detail::dual_adaptive(gex::detail::unwrap(s), system, x, start, end, dt,           \
                                      gex::detail::unwrap(observer));                              \
  }                                                                                                \
  template <template <class...> class C, class... P, class System, class State, class Iterator,    \
            class Time, class Observer, gex::detail::if_stepwise<C<P...>> = 0,                     \
            gex::detail::dual_time_of<C<P...>, Time> = 0>                                          \
  std::size_t integrate_times(C<P...> s, System system, STATE x, Iterator first, Iterator last,    \
                              Time dt, Observer observer) {                                        \
    return gex::detail::dual_times(gex::detail::unwrap(s), system, x, first, last, dt,             \
                                   gex::detail::unwrap(observer));                                 \
  }                                                                                                \
  template <template <class...> class C, class... P, class System, class State, class Range,       \
            class Time, class Observer, gex::detail::if_stepwise<C<P...>> = 0,                     \
            gex::detail::dual_time_of<C<P...>, Time> = 0>                                          \
  std::size_t integrate_times(C<P...> s, System system, STATE x, const Range& times, Time dt,      \
                              Observer observer) {                                                 \
    return gex::detail::dual_times(gex::detail::unwrap(s), system, x, boost::begin(times),         \
                                   boost::end(times), dt, gex::detail::unwrap(observer));          \
  }
// NOLINTEND(bugprone-macro-parentheses)

namespace boost::numeric::odeint {

GEX_DETAIL_DRIVERS(State&)
GEX_DETAIL_DRIVERS(const State&)

} // namespace boost::numeric::odeint

#undef GEX_DETAIL_DRIVERS
/// \endcond

#endif
