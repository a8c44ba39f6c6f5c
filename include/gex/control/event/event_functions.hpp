// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_EVENT_EVENT_FUNCTIONS_HPP
#define GEX_CONTROL_EVENT_EVENT_FUNCTIONS_HPP

#include <gex/control/dense/dense_run.hpp>
#include <gex/control/event.hpp>
#include <gex/control/event/crossings.hpp>
#include <gex/control/event/rounding_noise.hpp>
#include <gex/detail/finite.hpp>
#include <gex/detail/message.hpp>

#include <algorithm>
#include <cmath>
#include <exception>
#include <vector>

namespace gex::detail {

template <class Real>
struct event_zero {
  /// The sign that the function has after it.
  Real side() const { return Real(direction == crossing::rising ? 1 : -1); }

  Real time;
  std::size_t index;
  crossing direction;
  Real since; ///< The time of the last sample before it.
};

/// How a function moves at an end of the step.
template <class Real>
struct event_trend {
  Real rate{0};
  bool is_clear = false; ///< Whether the rate is more than noise.
};

/// The functions of some events, along the last step of a run.
template <class Stepper>
class event_functions {
public:
  using run_type = dense_run<Stepper>;
  using state = typename run_type::state;
  using time = typename run_type::time;
  using real = typename run_type::real_time;
  using space = typename run_type::space;
  using samples = std::vector<sample<real>>;
  using event_type = event<state, event_value<Stepper>, time>;
  using zero = event_zero<real>;
  using trend = event_trend<real>;

  event_functions(run_type& run, const std::vector<event_type>& events)
      : run_(run), events_(events) {}

  real g(std::size_t i, const state& x, const real& t) const {
    if constexpr (run_type::shifts)
      return detail::time_value(dual_g(i, x, with_unit<time>(t)));
    else
      return run_.control.core().guarded(
          [&] { return static_cast<real>(events_[i].g(x, with_unit<time>(t))); });
  }

  time dual_g(std::size_t i, const state& x, const time& t) const {
    return run_.control.core().guarded([&] { return static_cast<time>(events_[i].g(x, t)); });
  }

  [[noreturn]] void fail_as_non_finite(std::size_t i, const real& t) const {
    run_.control.core().guarded([&] {
      fail_with<non_finite_result>({"gex: the function of event ", i, " is non-finite at t = ", t});
    });
    std::terminate(); // `guarded` hides from the compiler that it has thrown.
  }

  const state& state_at(const real& t) { return run_.accurate(t); }

  /// It may be non-finite.
  real value(std::size_t i, const real& t) { return g(i, state_at(t), t); }

  /// Of the time. It throws where it is not finite.
  auto function(std::size_t i) {
    return [this, i](const real& t) {
      real found = value(i, t);
      if (!detail::is_finite(found)) fail_as_non_finite(i, t);
      return found;
    };
  }

  /// Whether a zero of this event ends the step.
  bool interrupts(std::size_t i) const {
    return events_[i].callback || events_[i].action == on_event::stop;
  }

  /// Whether the event wants the zeros in that direction.
  bool counts(std::size_t i, crossing way) const {
    return events_[i].direction == way || events_[i].direction == crossing::either;
  }

  real noise(std::size_t i, const state& x, const real& t) {
    return rounding_noise<space>([&](const state& y) { return g(i, y, t); }, x, shaken_);
  }
  real noise(std::size_t i, const real& t) { return noise(i, state_at(t), t); }

  /// Zeros this close in the last step cannot be told apart.
  real resolution() const {
    using std::pow;
    const real epsilon = std::numeric_limits<real>::epsilon();
    const auto fraction = static_cast<real>(pow(epsilon, static_cast<real>(0.7)));
    return (std::max)(real(64 * epsilon * magnitude<real>(without_unit(run_.before))),
                      real(fraction * magnitude<real>(run_.length())));
  }

  /// A zero this close to `t` counts as being at `t`. The run that ends there reports it, and the
  /// one that starts there does not. So it must not depend on their steps, but for times next to 0.
  real nearness(const real& t) const {
    if (t == 0) return resolution();
    const real least = std::numeric_limits<real>::epsilon() / 1024 * magnitude<real>(run_.length());
    return (std::max)(real(near_half_ticks * tick_at(t) / 2), least);
  }

  /// From `end` into the step, over the least distance that lifts the change above `floor`.
  trend trend_at(std::size_t i, const sample<real>& end, const real& floor) {
    const real room = end.time == without_unit(run_.before) ? run_.length() : real(-run_.length());
    trend found;
    for (const int parts : {16384, 128, 16}) {
      const real reach =
          (std::max)(magnitude<real>(real(room / static_cast<real>(parts))), nearness(end.time));
      const real t = reach < magnitude<real>(room) ? real(end.time + sign_of(room) * reach)
                     : room == run_.length()       ? without_unit(run_.now)
                                                   : without_unit(run_.before);
      const real change = value(i, t) - end.value;
      if (!detail::is_finite(change)) break;
      found = {change / (t - end.time), magnitude<real>(change) > 256 * floor};
      if (found.is_clear) break;
    }
    return found;
  }

  /// Samples between `from` and `to` that close in on `from`, the nearest first.
  samples close_in(std::size_t i, const real& from, const real& to) {
    samples found;
    const real least = resolution();
    for (real offset = (to - from) / 8; magnitude<real>(offset) >= least; offset /= 8)
      found.insert(found.begin(), {from + offset, function(i)(real(from + offset))});
    return found;
  }

  /// Whether the function jumps between two close times in the step: it then changes far more there
  /// than it does beside them. A projection that wraps an angle makes it do so.
  bool jumps(std::size_t i, const real& from, const real& to) {
    const real reach = 16 * (to - from), earlier = from - reach, later = to + reach;
    const auto change = [&](const real& a, const real& b) {
      return magnitude<real>(real(value(i, b) - value(i, a)));
    };
    const bool looks_back = precedes(without_unit(run_.before), earlier, reach);
    if (!looks_back && !precedes(later, without_unit(run_.now), reach)) return false;
    return change(from, to) > (looks_back ? change(earlier, from) : change(to, later)) +
                                  noise(i, looks_back ? earlier : later);
  }

  bool jumps_at(const zero& z) {
    if (1024 * magnitude<real>(value(z.index, z.time)) <= magnitude<real>(value(z.index, z.since)))
      return false;
    const real from = z.time - sign_of(run_.length()) * resolution();
    return jumps(z.index, precedes(from, z.since, run_.length()) ? z.since : from, z.time);
  }

  /// Moves `x`, the state at a zero, all but onto that zero. A run that starts from it must know it
  /// for one, and the rounding of the interpolant can be far more than that of `x`.
  void polish(const zero& z, state& x) {
    const real room = without_unit(run_.before) - z.time, value = g(z.index, x, z.time);
    const real back = sign_of(room) * (std::min)(magnitude<real>(room), resolution());
    space::resize(shaken_, space::view(state_at(real(z.time + back))));
    const real behind = g(z.index, shaken_, z.time);
    if (!(sign_of(value) * behind < 0)) return;
    const auto share =
        static_cast<typename space::value_type>(value / (value - behind) * 9999 / 10000);
    vector_ops<space>::add_scaled(shaken_, typename space::value_type(-1), x);
    space::sweep(
        {}, [&share](auto op, auto& e) { op.scale(e, share, e); }, shaken_);
    if (run_.control.projection()) { // It may jump between the two states.
      const auto& at = space::view(x);
      if (run_.control.core().norms(run_.control.norm.weights(1), at, x, shaken_)[0] > 1) return;
    }
    vector_ops<space>::add(shaken_, x);
    if (sign_of(value) * g(z.index, shaken_, z.time) >= 0) vector_ops<space>::copy(x, shaken_);
  }

  /// The time that the function takes to cross its own noise, at a zero `t` in the last step. It is
  /// about straight over a sixteenth of `span`.
  real blur(std::size_t i, const real& t, const real& span) {
    const real back = without_unit(run_.before) - t, on = without_unit(run_.now) - t;
    const real room = magnitude<real>(back) > magnitude<real>(on) ? back : on;
    const real reach = (std::min)(magnitude<real>(room), real(span / 16));
    const auto rise = magnitude<real>(value(i, real(t + sign_of(room) * reach)));
    const real floor = noise(i, t) + magnitude<real>(function(i)(t));
    return detail::is_finite(rise) && rise > 0 ? real(reach * floor / rise) : real(0);
  }

  /// Whether the system moves the function the other way at a zero. The error of the step has then
  /// made that zero, and a run that restarts there meets it again.
  template <class System>
  bool is_against_flow(System& system, const zero& z) {
    using std::sqrt;
    const real root = sqrt(sqrt(sqrt(std::numeric_limits<real>::epsilon())));
    const real later = z.time + run_.length() * root * root * root;
    const state& x = state_at(z.time);
    if (later == z.time || !run_.follow_slope(system, x, z.time, real(later - z.time), shaken_))
      return false;
    const real change = g(z.index, shaken_, later) - g(z.index, x, z.time);
    return detail::is_finite(change) && z.side() * change < 0 &&
           magnitude<real>(change) > noise(z.index, x, z.time) && !jumps_at(z);
  }

protected:
  run_type& run_;
  const std::vector<event_type>& events_;

private:
  /// Of `nearness`. It is odd, as no zero lies at half a tick.
  static constexpr int near_half_ticks = 97;

  state shaken_{};
};

} // namespace gex::detail

#endif
