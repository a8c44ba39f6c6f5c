// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_EVENT_EVENT_RUN_HPP
#define GEX_CONTROL_EVENT_EVENT_RUN_HPP

#include <gex/control/dense_output.hpp>
#include <gex/control/event.hpp>
#include <gex/control/event/event_finder.hpp>
#include <gex/control/event/pile_up_guard.hpp>
#include <gex/detail/message.hpp>
#include <gex/detail/off_stack.hpp>

#include <string>
#include <vector>

namespace gex::detail {

/// Steps, records the events, and acts on them.
template <class Stepper>
class event_run {
  using finder_type = event_finder<Stepper>;
  using state = typename Stepper::state_type;
  using time = typename Stepper::time_type;
  using real = unitless<time>;

public:
  event_run(dense_output<Stepper>& dense,
            const std::vector<typename finder_type::event_type>& events)
      : dense_(dense), events_(events), finder_(dense_access::interior(dense), events),
        guards_(events.size()) {
    for (std::size_t i = 0; i < events.size(); ++i)
      if (!events[i].g) fail_with<std::invalid_argument>({"gex: event ", i, " has no function"});
  }

  template <class System, class Observer>
  void run(const System& system, const time& end, Observer& observer) {
    const time dt = dense_.current_time_step();
    auto& core = dense_access::interior(dense_).control.core();
    const auto observe = [&] { observer(dense_.current_state(), dense_.current_time()); };
    core.guarded(observe);
    while (!log.stopped && precedes(dense_.current_time(), end, dt)) {
      dense_.do_step(system, end);
      ++log.steps;
      handle_zeros(dense_.current_time() == end);
      core.guarded(observe);
    }
    log.time = dense_.current_time();
    core.idle(log.time); // Another process may have failed after its last step.
  }

  event_log<state, time> log;

private:
  void handle_zeros(bool is_last) {
    const auto& zeros = finder_.find(is_last);
    for (auto z = zeros.begin(); z != zeros.end(); ++z) {
      if (events_[z->index].callback || events_[z->index].action == on_event::stop)
        return interrupt(zeros, z);
      record(*z, with_unit<time>(z->time), finder_.state_at(z->time));
    }
  }

  template <class Zero>
  void record(const Zero& zero, const time& t, const state& x) {
    auto& entry = log.events.emplace_back();
    entry.index = zero.index, entry.direction = zero.direction, entry.time = t;
    detail::copy_state(entry.state, x);
  }

  /// Ends the step at the zero `first`. Those that coincide with it take place too.
  template <class Zeros, class Zero>
  void interrupt(const Zeros& zeros, Zero first) {
    Zero last = first;
    while (last + 1 != zeros.end() &&
           magnitude<real>(real(last[1].time - first->time)) <= finder_.resolution())
      ++last;
    const auto t = with_unit<time>(last->time);
    off_stack<state> reached(std::in_place, finder_.state_at(last->time));
    state& x = *reached;
    if (events_[last->index].action == on_event::stop) finder_.polish(*last, x);
    real dt = without_unit(dense_.current_time()) - without_unit(dense_.previous_time());
    for (Zero z = first; z != last + 1; ++z) { // Before a callback can change the system.
      if (!events_[z->index].callback) continue;
      const auto blur = [&](const real& gap) { return finder_.blur(z->index, z->time, gap); };
      // The next step must be able to resolve a gap like the last one.
      if (const auto gap = guards_[z->index].note(last->time, z->index, blur))
        if (magnitude<real>(dt) > 2 * *gap) dt = (dt < 0 ? -*gap : *gap) * 2;
    }
    for (Zero z = first; z != last + 1; ++z) {
      const auto& e = events_[z->index];
      record(*z, t, x);
      log.stopped = log.stopped || e.action == on_event::stop;
      if (!e.callback) continue;
      dense_access::interior(dense_).control.core().guarded([&] { e.callback(x, t); });
    }
    for (Zero z = zeros.begin(); z != last + 1; ++z) finder_.ignore_start(z->index);
    dense_access::interior(dense_).start(x, t, with_unit<time>(dt), true);
  }

  dense_output<Stepper>& dense_;
  const std::vector<typename finder_type::event_type>& events_;
  finder_type finder_;
  std::vector<pile_up_guard<real>> guards_;
};

} // namespace gex::detail

#endif
