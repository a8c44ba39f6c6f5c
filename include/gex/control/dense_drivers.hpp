// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_DENSE_DRIVERS_HPP
#define GEX_CONTROL_DENSE_DRIVERS_HPP

#include <gex/control/dense_output.hpp>
#include <gex/detail/message.hpp>

#include <boost/numeric/odeint/integrate/null_observer.hpp>

#include <cstddef>

// Odeint's own loops for dense output ask for a state before any step if the span is one output
// step, step and observe past the end, miss it going backwards, take times within 2e-16 for equal,
// and cannot write to a pair of references. So its integrate functions get overloads for
// gex::dense_output, which other steppers never see. dense_stepper.hpp serves the calls that miss
// them.

namespace gex::detail {

/// Stands in for Odeint's `max_step_checker`.
struct no_checker {
  void operator()() const {}
  void reset() const {}
};

template <class Dense>
using argument_of = time_argument<typename Dense::time_type>;

/// The type in which a driver that is given a `Time` hands times back.
template <class Dense, class Time>
using shown_time = std::conditional_t<is_dual<Time>, typename Dense::time_type,
                                      plain_type<typename Dense::time_type>>;

/// The user's observer, for times of the stepper's type.
template <class Time, class Dense, class Given>
decltype(auto) observer_for(Dense& /*stepper*/, Given& observer) {
  using dense = bare<unwrapped<Dense>>;
  using shown = shown_time<dense, Time>;
  if constexpr (std::is_same_v<shown, typename dense::time_type> ||
                std::is_same_v<unwrapped<Given>, odeint::null_observer>)
    return detail::unwrap(observer);
  else
    return [&observer](auto& x, const auto& t) {
      detail::unwrap(observer)(x, detail::time_as<shown>(t));
    };
}

/// Steps until `t` is reached, but not beyond `end`. Returns the number of steps.
template <bool IsOutput = true, class Dense, class System, class Time, class Checker>
std::size_t step_past(Dense& dense, const System& system, const Time& t, const Time& end,
                      const Time& dt, Checker& checker) {
  std::size_t steps = 0;
  for (; precedes(dense.current_time(), t, dt); ++steps) {
    checker();
    dense.do_step(system, IsOutput ? dense_access::interior(dense).stop_for(t, end) : end);
  }
  return steps;
}

/// Observes `outputs + 1` times, `dt` apart. No step passes both the last of them and `end`.
template <class Dense, class System, class State, class Observer, class Checker>
std::size_t observe_evenly(Dense& dense, const System& system, State& x,
                           const typename Dense::time_type& start, typename Dense::time_type end,
                           const typename Dense::time_type& dt, std::size_t outputs,
                           Observer& observer, Checker& checker) {
  if (precedes(end, nth_time(start, dt, outputs), dt)) end = nth_time(start, dt, outputs);
  dense.initialize(x, start, dt);
  observer(x, start);
  std::size_t steps = 0;
  for (std::size_t i = 1; i <= outputs; ++i) {
    const auto t = nth_time(start, dt, i);
    constexpr bool is_observed = !std::is_same_v<Observer, odeint::null_observer>;
    steps += step_past<is_observed>(dense, system, t, end, dt, checker);
    if (is_observed || i == outputs) dense.calc_state(t, x);
    observer(x, t);
    checker.reset();
  }
  return steps;
}

template <class Dense, class System, class State, class Observer, class Checker>
std::size_t dense_const(Dense& dense, const System& system, State& x,
                        const argument_of<Dense>& from, const argument_of<Dense>& to,
                        const argument_of<Dense>& spacing, Observer&& observer, Checker&& checker) {
  const typename Dense::time_type &start = from, &end = to, &dt = spacing;
  using real = unitless<typename Dense::time_type>;
  require_span(start, end, dt);
  std::size_t outputs = 0;
  if (precedes(start, end, dt)) {
    const real a = without_unit(start), b = without_unit(end);
    const auto size = magnitude<real>(without_unit(dt));
    const real slack =
        4 * std::numeric_limits<real>::epsilon() * (magnitude<real>(a) + magnitude<real>(b));
    const real count = (magnitude<real>(real(b - a)) + (std::min)(slack, real(size / 2))) / size;
    constexpr double most_outputs = 1e18; // It fits a count.
    outputs = static_cast<std::size_t>(
        (std::min)(detail::to_double(detail::whole_part(count)), most_outputs));
  }
  return observe_evenly(dense, system, x, start, end, dt, outputs, observer, checker);
}

template <class Dense, class System, class State, class Time, class Observer, class Checker>
Time dense_n_steps(Dense& dense, const System& system, State& x, const Time& start, const Time& dt,
                   std::size_t outputs, Observer&& observer, Checker&& checker) {
  const argument_of<Dense> from = start, spacing = dt;
  observe_evenly(dense, system, x, from, from, spacing, outputs, observer, checker);
  return nth_time(start, dt, outputs);
}

template <class Dense, class System, class State, class Iterator, class Observer, class Checker>
std::size_t dense_times(Dense& dense, const System& system, State& x, Iterator next, Iterator last,
                        const argument_of<Dense>& first_step, Observer&& observer,
                        Checker&& checker) {
  using time = typename Dense::time_type;
  const time& dt = first_step;
  if (next == last) return 0;
  // Rounding can put the last time before another, as in {0.1 + 0.2, 0.3}.
  const auto start = static_cast<time>(*next);
  time back = start;
  time least = start, most = start;
  for (Iterator i = next; i != last; ++i) {
    require_finite_time(back = static_cast<time>(*i), dt);
    least = (std::min)(least, back), most = (std::max)(most, back);
  }
  const time end = without_unit(dt) < 0 ? least : most;
  if (precedes(back, start, dt) && !within_rounding(back, start)) require_towards(start, back, dt);
  require_span(start, end, dt);
  dense.initialize(x, start, dt);
  observer(x, start);
  std::size_t steps = 0;
  while (++next != last) {
    const auto t = static_cast<time>(*next);
    if (precedes(t, dense.previous_time(), dt) && !within_rounding(t, dense.previous_time()))
      fail_with<std::invalid_argument>({"gex: the times are out of order at t = ", t});
    steps += step_past(dense, system, t, end, dt, checker);
    dense.calc_state(t, x);
    observer(x, t);
    checker.reset();
  }
  return steps;
}

template <class Dense, class System, class State, class Observer>
std::size_t dense_adaptive(Dense& dense, const System& system, State& x,
                           const argument_of<Dense>& from, const argument_of<Dense>& to,
                           const argument_of<Dense>& first_step, Observer&& observer) {
  const typename Dense::time_type &start = from, &end = to, &dt = first_step;
  require_span(start, end, dt);
  dense.initialize(x, start, dt);
  observer(dense.current_state(), start);
  std::size_t steps = 0;
  for (; precedes(dense.current_time(), end, dt); ++steps) {
    dense.do_step(system, end);
    observer(dense.current_state(), dense.current_time());
  }
  dense.calc_state(dense.current_time(), x);
  return steps;
}

} // namespace gex::detail

/// \cond
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types.
#define GEX_DETAIL_DRIVERS(DENSE, STATE, ...)                                                      \
  template <__VA_ARGS__, class System, class State, class Time, class Observer, class Checker>     \
  std::size_t integrate_const(DENSE s, System system, STATE x, Time start, Time end, Time dt,      \
                              Observer observer, Checker checker) {                                \
    return gex::detail::dense_const(gex::detail::unwrap(s), system, x, start, end, dt,             \
                                    gex::detail::observer_for<Time>(s, observer),                  \
                                    gex::detail::unwrap(checker));                                 \
  }                                                                                                \
  template <__VA_ARGS__, class System, class State, class Time, class Observer>                    \
  std::size_t integrate_const(DENSE s, System system, STATE x, Time start, Time end, Time dt,      \
                              Observer observer) {                                                 \
    return gex::detail::dense_const(gex::detail::unwrap(s), system, x, start, end, dt,             \
                                    gex::detail::observer_for<Time>(s, observer),                  \
                                    gex::detail::no_checker());                                    \
  }                                                                                                \
  template <__VA_ARGS__, class System, class State, class Time, class Observer, class Checker>     \
  Time integrate_n_steps(DENSE s, System system, STATE x, Time start, Time dt, std::size_t n,      \
                         Observer observer, Checker checker) {                                     \
    return gex::detail::dense_n_steps(gex::detail::unwrap(s), system, x, start, dt, n,             \
                                      gex::detail::observer_for<Time>(s, observer),                \
                                      gex::detail::unwrap(checker));                               \
  }                                                                                                \
  template <__VA_ARGS__, class System, class State, class Time, class Observer>                    \
  Time integrate_n_steps(DENSE s, System system, STATE x, Time start, Time dt, std::size_t n,      \
                         Observer observer) {                                                      \
    return gex::detail::dense_n_steps(gex::detail::unwrap(s), system, x, start, dt, n,             \
                                      gex::detail::observer_for<Time>(s, observer),                \
                                      gex::detail::no_checker());                                  \
  }                                                                                                \
  template <__VA_ARGS__, class System, class State, class Time, class Observer>                    \
  std::size_t integrate_adaptive(DENSE s, System system, STATE x, Time start, Time end, Time dt,   \
                                 Observer observer) {                                              \
    return gex::detail::dense_adaptive(gex::detail::unwrap(s), system, x, start, end, dt,          \
                                       gex::detail::observer_for<Time>(s, observer));              \
  }                                                                                                \
  template <__VA_ARGS__, class System, class State, class Iterator, class Time, class Observer,    \
            class Checker>                                                                         \
  std::size_t integrate_times(DENSE s, System system, STATE x, Iterator first, Iterator last,      \
                              Time dt, Observer observer, Checker checker) {                       \
    return gex::detail::dense_times(gex::detail::unwrap(s), system, x, first, last, dt,            \
                                    gex::detail::observer_for<Time>(s, observer),                  \
                                    gex::detail::unwrap(checker));                                 \
  }                                                                                                \
  template <__VA_ARGS__, class System, class State, class Iterator, class Time, class Observer>    \
  std::size_t integrate_times(DENSE s, System system, STATE x, Iterator first, Iterator last,      \
                              Time dt, Observer observer) {                                        \
    return gex::detail::dense_times(gex::detail::unwrap(s), system, x, first, last, dt,            \
                                    gex::detail::observer_for<Time>(s, observer),                  \
                                    gex::detail::no_checker());                                    \
  }                                                                                                \
  template <__VA_ARGS__, class System, class State, class Range, class Time, class Observer,       \
            class Checker>                                                                         \
  std::size_t integrate_times(DENSE s, System system, STATE x, const Range& times, Time dt,        \
                              Observer observer, Checker checker) {                                \
    return gex::detail::dense_times(                                                               \
        gex::detail::unwrap(s), system, x, boost::begin(times), boost::end(times), dt,             \
        gex::detail::observer_for<Time>(s, observer), gex::detail::unwrap(checker));               \
  }                                                                                                \
  template <__VA_ARGS__, class System, class State, class Range, class Time, class Observer>       \
  std::size_t integrate_times(DENSE s, System system, STATE x, const Range& times, Time dt,        \
                              Observer observer) {                                                 \
    return gex::detail::dense_times(                                                               \
        gex::detail::unwrap(s), system, x, boost::begin(times), boost::end(times), dt,             \
        gex::detail::observer_for<Time>(s, observer), gex::detail::no_checker());                  \
  }
// NOLINTEND(bugprone-macro-parentheses)

namespace boost::numeric::odeint {

GEX_DETAIL_DRIVERS(gex::dense_output<S>, State&, class S)
GEX_DETAIL_DRIVERS(gex::dense_output<S>, const State&, class S)
GEX_DETAIL_DRIVERS(Ref<gex::dense_output<S>>, State&, template <class> class Ref, class S)
GEX_DETAIL_DRIVERS(Ref<gex::dense_output<S>>, const State&, template <class> class Ref, class S)

} // namespace boost::numeric::odeint

#undef GEX_DETAIL_DRIVERS
/// \endcond

#endif
