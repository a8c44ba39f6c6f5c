// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_EVENT_HPP
#define GEX_CONTROL_EVENT_HPP

#include <gex/detail/dual.hpp>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <type_traits>
#include <utility>
#include <vector>

namespace gex {
namespace detail {

/// Whether the function of an event has derivatives, and its time has not.
template <class G, class State, class Time>
constexpr bool drops_derivatives() {
  if constexpr (!std::is_invocable_v<G&, const State&, Time>)
    return std::is_invocable_v<G&, const State&, plain_type<Time>>;
  else
    return !is_dual<Time> && is_dual<bare<std::invoke_result_t<G&, const State&, Time>>>;
}

/// What the function of an event returns.
template <class Stepper, class Time = typename Stepper::time_type>
using event_value = std::conditional_t<is_dual<Time>, Time, typename Stepper::value_type>;

} // namespace detail

/// Which way a function passes through zero, in the direction of the run.
enum class crossing {
  rising,  ///< From below.
  falling, ///< From above.
  either   ///< Both count.
};

/// What follows an event, once it is recorded and its callback has run.
enum class on_event {
  record, ///< The run goes on.
  stop    ///< The run ends there.
};

/// A zero of `g(x, t)` to watch for.
template <class State, class Value = double, class Time = Value>
struct event {
  /// With all that an event can have.
  event(std::function<Value(const State&, Time)> function, crossing way = crossing::either,
        on_event then = on_event::record, std::function<void(State&, Time)> handler = nullptr)
      : g(std::move(function)), direction(way), action(then), callback(std::move(handler)) {}

  /// \cond
  template <class G, class = std::enable_if_t<
                         std::is_same_v<std::invoke_result_t<G&, const State&, Time>, bool>>>
  event(G /*function*/, crossing = {}, on_event = {}, std::function<void(State&, Time)> = {}) {
    static_assert(sizeof(G) == 0, "gex: an event's function must return a number that changes "
                                  "sign, such as x[0], and no condition, such as x[0] < 0");
  }
  template <class G, std::enable_if_t<detail::drops_derivatives<G, State, Time>(), int> = 0,
            class... Rest>
  event(G /*function*/, const Rest&... /*rest*/) {
    static_assert(sizeof(G) == 0,
                  "gex: the time of an event has derivatives too; name a dual number of fixed size "
                  "as the base's Value, and take t as the stepper's time_type");
  }
  /// \endcond

  std::function<Value(const State&, Time)> g; ///< Should be continuous.
  crossing direction;                         ///< Which zeros count.
  on_event action;                            ///< Whether the run goes on.
  /// If set, it may change the state or the system's parameters, and the run restarts from there.
  std::function<void(State&, Time)> callback;
};

/// An event that took place.
template <class State, class Time = double>
struct occurrence {
  std::size_t index;  ///< The event's position in the list.
  crossing direction; ///< `rising` or `falling`.
  Time time;          ///< When, rounded so that the zero is just past.
  State state;        ///< The state then, before the event's callback.
};

/// The result of `integrate_with_events`.
template <class State, class Time = double>
struct event_log {
  std::vector<occurrence<State, Time>> events; ///< In the order of the run.
  Time time{};                                 ///< Where the run ended.
  bool stopped = false;                        ///< Whether an event ended it.
  std::uint64_t steps = 0;                     ///< Accepted steps.
};

} // namespace gex

#endif
