// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_EVENT_EVENT_RUN_HPP
#define GEX_CONTROL_EVENT_EVENT_RUN_HPP

#include <gex/control/clock/within_ticks.hpp>
#include <gex/control/dense_output.hpp>
#include <gex/control/event.hpp>
#include <gex/control/event/event_finder.hpp>
#include <gex/control/event/pile_up_guard.hpp>
#include <gex/control/event/zero_offset.hpp>
#include <gex/detail/message.hpp>
#include <gex/detail/off_stack.hpp>

#include <algorithm>
#include <vector>

namespace gex::detail {

/// Steps, records the events, and acts on them.
template <class Stepper>
class event_run {
  using finder_type = event_finder<Stepper>;
  using state = typename Stepper::state_type;
  using time = typename Stepper::time_type;
  using real = unitless<time>;
  using zero = typename finder_type::zero;
  using zero_list = std::vector<zero>;
  static constexpr bool shifts = dense_run<Stepper>::shifts;

public:
  event_run(dense_output<Stepper>& dense,
            const std::vector<typename finder_type::event_type>& events)
      : run_(dense_access::interior(dense)), events_(events), finder_(run_, events),
        guards_(events.size()) {
    for (std::size_t i = 0; i < events.size(); ++i)
      if (!events[i].g) fail_with<std::invalid_argument>({"gex: event ", i, " has no function"});
  }

  template <class System, class Observer>
  void run(System& system, const time& end, Observer& observer) {
    const time dt = run_.next_dt;
    auto& core = run_.control.core();
    const auto observe = [&] {
      using taken = time_taken<time, Observer&, const state&>;
      observer(std::as_const(run_.current), detail::time_as<taken>(run_.current_time()));
    };
    core.guarded(observe);
    while (!log.stopped && precedes(run_.now, end, dt)) {
      if (!take_step(system, end)) continue;
      ++log.steps;
      core.guarded(observe);
    }
    if constexpr (shifts) // An event at the end has left its own offset.
      if (!log.stopped && log.steps > 0 && detail::has_derivatives(time(end - run_.current_time())))
        run_.step(system, end);
    log.time = run_.current_time();
    core.idle(log.time); // Another process may have failed after its last step.
  }

  event_log<state, time> log;

private:
  /// A step that is taken again in shorter ones.
  struct retake {
    time end = zero_time<time>(), longest = end;
    int depth = 0; // Zero if there is none.
  };
  static constexpr int parts_of_a_retake = 4;
  /// A zero that outlasts so many is a touch, or lies where the system jumps.
  static constexpr int most_retakes = 5;

  /// Returns false if the step was taken back.
  template <class System>
  bool take_step(System& system, const time& end) {
    const time dt = run_.next_dt;
    if (retake_.depth > 0 && !precedes(run_.now, retake_.end, dt)) retake_.depth = 0;
    const time limit = run_.now + retake_.longest;
    try {
      run_.control.keeps_order() = retake_.depth > 0;
      const on_exit as_usual([&] { run_.control.keeps_order() = false; });
      run_.step(system, retake_.depth > 0 && precedes(limit, end, dt) ? limit : end);
    } catch (const control_error&) {
      if (!reach_zero_within_ticks(system, end)) throw;
      return true;
    }
    zero_list& zeros = finder_.find(run_.now == end);
    const auto first = std::find_if(zeros.begin(), zeros.end(),
                                    [&](const zero& z) { return finder_.interrupts(z.index); });
    if (may_retake() &&
        std::any_of(zeros.begin(), first == zeros.end() ? first : first + 1,
                    [&](const zero& z) { return finder_.is_against_flow(system, z); }))
      return take_back(), false;
    for (auto z = zeros.begin(); z != first; ++z) record_passing(system, *z);
    if (first != zeros.end()) interrupt(system, zeros, first);
    return true;
  }

  bool may_retake() const {
    return retake_.depth < most_retakes &&
           magnitude<real>(run_.length()) >
               underflow_guard<real>::safe_step(without_unit(run_.now));
  }

  void take_back() {
    retake_ = {run_.now, with_unit<time>(real(run_.length() / parts_of_a_retake)),
               retake_.depth + 1};
    finder_.take_back();
    const off_stack<state> start(std::in_place, run_.previous);
    run_.start(*start, time(run_.before), retake_.longest, true);
  }

  template <class System>
  void record_passing([[maybe_unused]] System& system, const zero& z) {
    record(z, with_unit<time>(z.time), finder_.state_at(z.time));
    if constexpr (shifts) {
      zero_offset<Stepper> found(run_, finder_, z);
      const time offset = found.find(system);
      found.shift(system, log.events.back().state, offset);
      log.events.back().time += offset;
    }
  }

  void record(const zero& z, const time& t, const state& x) {
    auto& entry = log.events.emplace_back();
    entry.index = z.index, entry.direction = z.direction, entry.time = t;
    detail::copy_state(entry.state, x);
  }

  /// Ends the step at the zero `first`. Those that coincide with it take place too.
  template <class System>
  void interrupt(System& system, zero_list& zeros, typename zero_list::iterator first) {
    auto last = first;
    while (last + 1 != zeros.end() &&
           magnitude<real>(real(last[1].time - first->time)) <= finder_.resolution())
      ++last;
    const real t = last->time;
    off_stack<state> reached(std::in_place, finder_.state_at(t));
    if (events_[last->index].action == on_event::stop) finder_.polish(*last, *reached);
    zeros.erase(std::remove_if(last + 1, zeros.end(),
                               [&](const zero& z) { return !finder_.has_reached(z, *reached, t); }),
                zeros.end());
    real dt = run_.length();
    for (auto z = first; z != zeros.end(); ++z) { // Before a callback can change the system.
      if (!events_[z->index].callback) continue;
      const auto blur = [&](const real& gap) {
        return finder_.jumps_at(*z) ? real(0) : finder_.blur(z->index, z->time, gap);
      };
      // The next step must be able to resolve a gap like the last one.
      if (const auto gap = guards_[z->index].note(t, z->index, blur))
        if (magnitude<real>(dt) > 2 * *gap) dt = (dt < 0 ? -*gap : *gap) * 2;
    }
    for (auto z = zeros.begin(); z != first; ++z) finder_.restart_at_zero(z->index, real(0));
    for (auto z = first; z != zeros.end(); ++z) // A function that has jumped is clear of its zero.
      if (!finder_.jumps_at(*z))
        finder_.restart_at_zero(z->index, finder_.g(z->index, *reached, t));
    zeros.erase(zeros.begin(), first);
    act_and_restart(system, zeros, *reached, t, dt,
                    [&](const auto& z) { return zero_offset<Stepper>(run_, finder_, z); });
  }

  /// `offset_for(z)` gives the `zero_offset` of a zero.
  template <class System, class Offset>
  void act_and_restart([[maybe_unused]] System& system, const zero_list& zeros, state& x,
                       const real& when, const real& dt,
                       [[maybe_unused]] const Offset& offset_for) {
    time t = with_unit<time>(when);
    [[maybe_unused]] real clearance(0);
    if constexpr (shifts) {
      auto first = offset_for(zeros[0]);
      const time offset = first.find(system);
      for (auto z = zeros.begin() + 1; z != zeros.end(); ++z)
        if (!detail::move_alike(offset, offset_for(*z).find(system)))
          throw_control_error(when, {"events ", zeros[0].index, " and ", z->index,
                                     " coincide, but their times have different derivatives"});
      first.shift(system, x, offset);
      t += offset, clearance = first.clearance();
    }
    for (const zero& z : zeros) {
      const auto& e = events_[z.index];
      record(z, t, x);
      log.stopped = log.stopped || e.action == on_event::stop;
      if (e.callback) run_.control.core().guarded([&] { e.callback(x, t); });
    }
    retake_.depth = 0;
    run_.start(x, t, with_unit<time>(dt), true);
    if constexpr (shifts) run_.control.start_at_zero(clearance);
  }

  /// After step control has given up. Returns whether an event has saved the run.
  template <class System>
  GEX_DETAIL_COLD bool reach_zero_within_ticks(System& system, const time& end) {
    const real now = without_unit(run_.now), direction = sign_of(without_unit(run_.next_dt));
    zero_list ahead;
    for (std::size_t i = 0; i < events_.size(); ++i) {
      const real value = finder_.g(i, run_.current, now);
      const crossing way = value < 0 ? crossing::rising : crossing::falling;
      if (value != 0 && finder_.counts(i, way)) ahead.push_back({now, i, way, now});
    }
    const auto is_passed = [&](const zero& z, const state& x, const real& t) {
      return z.side() * finder_.g(z.index, x, t) >= 0;
    };
    const auto interrupts = [&](const zero& z) { return finder_.interrupts(z.index); };
    if (std::none_of(ahead.begin(), ahead.end(), interrupts)) return false;
    off_stack<state> x(std::in_place, run_.current);
    const std::optional<real> t = detail::advance_within_ticks<typename finder_type::space>(
        *x, now, direction,
        [&](const state& y, const real& from, const real& h) {
          const state* const next = run_.control.try_aside(system, y, from, h);
          return next != nullptr ? &run_.projected(*next, real(from + h)) : next;
        },
        [&](const state& y, const real& when) {
          return std::any_of(ahead.begin(), ahead.end(),
                             [&](const zero& z) { return interrupts(z) && is_passed(z, y, when); });
        });
    if (!t) return false;
    zero_list zeros;
    std::copy_if(ahead.begin(), ahead.end(), std::back_inserter(zeros),
                 [&](const zero& z) { return is_passed(z, *x, *t); });
    const real when = precedes(*t, without_unit(end), direction) ? *t : without_unit(end);
    for (const zero& z : zeros) {
      if (events_[z.index].callback)
        guards_[z.index].note(when, z.index, [](const real& /*gap*/) { return real(0); });
      finder_.restart_at_zero(z.index, finder_.g(z.index, *x, *t));
    }
    act_and_restart(
        system, zeros, *x, when, real(direction * underflow_guard<real>::safe_step(when)),
        [&](const auto& z) { return zero_offset<Stepper>(run_, finder_, z.index, *x, when); });
    return true;
  }

  dense_run<Stepper>& run_;
  const std::vector<typename finder_type::event_type>& events_;
  finder_type finder_;
  std::vector<pile_up_guard<real>> guards_;
  retake retake_;
};

} // namespace gex::detail

#endif
