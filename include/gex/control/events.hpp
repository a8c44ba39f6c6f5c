// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_EVENTS_HPP
#define GEX_CONTROL_EVENTS_HPP

#include <gex/control/dense_drivers.hpp>
#include <gex/control/event.hpp>
#include <gex/control/event/event_run.hpp>
#include <gex/detail/off_stack.hpp>

#include <vector>

namespace gex {
namespace detail {

/// The types of a dense stepper that may be wrapped in `std::ref`.
template <class Dense, class Plain = bare<unwrapped<Dense>>>
struct event_types {
  using time = typename Plain::time_type;
  using argument = time_argument<time>;
  using list = std::vector<event<typename Plain::state_type, event_value<Plain>, time>>;
  using log = event_log<typename Plain::state_type, time>;
};

} // namespace detail

/// Odeint's `integrate_adaptive`, with events. It advances `x` from `t_start` to `t_end`, or to the
/// first event that stops it, and returns the events that took place. A zero at the very start is
/// none. If it throws, `x` is unchanged.
///
/// \param stepper   From `odeint::make_dense_output`, by value or by `std::ref`.
/// \param system    The system of the stepper's base.
/// \param x         The state, or a pair of references.
/// \param t_start   The time of `x`.
/// \param t_end     Where to end if no event stops the run.
/// \param dt        The first step to try. Its sign is the direction.
/// \param events    A `std::vector` of `event`, or a list such as `{{g, crossing::rising}, {h}}`.
/// \param observer  Called with the state and the time at the start and after each step. A callback
///                  or a stop cuts its step short.
template <class Dense, class System, class State,
          class Observer = boost::numeric::odeint::null_observer>
typename detail::event_types<Dense>::log integrate_with_events(
    Dense stepper, System system, State&& x, typename detail::event_types<Dense>::argument t_start,
    typename detail::event_types<Dense>::argument t_end,
    typename detail::event_types<Dense>::argument dt,
    const typename detail::event_types<Dense>::list& events, Observer observer = Observer()) {
  auto& dense = detail::unwrap(stepper);
  static_assert(detail::is_dense_output<detail::bare<decltype(dense)>>,
                "gex: events need dense output; pass odeint::make_dense_output(atol, rtol, "
                "stepper) with a generalized_extrapolation");
  detail::require_towards<typename detail::event_types<Dense>::time>(t_start, t_end, dt);
  detail::off_stack<detail::event_run<typename detail::bare<decltype(dense)>::stepper_type>> run(
      std::in_place, dense, events);
  dense.initialize(x, t_start, dt);
  run->run(system, t_end, detail::unwrap(observer));
  dense.calc_state(run->log.time, x);
  return std::move(run->log);
}

} // namespace gex

#endif
