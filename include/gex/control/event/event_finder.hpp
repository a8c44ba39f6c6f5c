// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_EVENT_EVENT_FINDER_HPP
#define GEX_CONTROL_EVENT_EVENT_FINDER_HPP

#include <gex/control/dense/dense_run.hpp>
#include <gex/control/event.hpp>
#include <gex/control/event/crossings.hpp>
#include <gex/control/event/rounding_noise.hpp>
#include <gex/detail/finite.hpp>
#include <gex/detail/message.hpp>

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

namespace gex::detail {

template <class Real>
struct event_zero {
  Real time;
  std::size_t index;
  crossing direction;
};

/// What lies before the coming step, for one event.
enum class start_of { step, run, restart };

/// How a function moves at an end of the step.
template <class Real>
struct event_trend {
  Real rate{0};
  bool is_clear = false; ///< Whether the rate is more than noise.
};

/// Finds the zeros of several event functions in the last step of a run.
template <class Stepper>
class event_finder {
  using run_type = dense_run<Stepper>;
  using state = typename run_type::state;
  using time = typename run_type::time;
  using real = typename run_type::real_time;
  using space = typename run_type::space;
  using samples = std::vector<sample<real>>;

public:
  using event_type = event<state, typename Stepper::value_type, time>;

  using zero = event_zero<real>;

  event_finder(run_type& run, const std::vector<event_type>& events)
      : run_(run), events_(events), values_(events.size()), starts_(events.size(), start_of::run),
        trends_(events.size()) {}

  /// If the event's function starts the next step at a zero, that must not count again.
  void ignore_start(std::size_t index) { starts_[index] = start_of::restart; }

  /// Zeros this close in the last step cannot be told apart.
  real resolution() const {
    using std::pow;
    const real epsilon = std::numeric_limits<real>::epsilon();
    const auto fraction = static_cast<real>(pow(epsilon, static_cast<real>(0.7)));
    return (std::max)(real(64 * epsilon * magnitude<real>(without_unit(run_.before))),
                      real(fraction * magnitude<real>(run_.length())));
  }

  /// In the order of the run. `is_last` says that the run ends with this step.
  const std::vector<zero>& find(bool is_last) {
    zeros_.clear();
    if (run_.length() == 0) return zeros_;
    const auto sample = [&] {
      sample_all([&](const real& t) -> const state& { return run_.accurate(t); });
    };
    if (!run_.is_costly()) sample();
    if (all_keep_clear() && !(is_last && has_trend())) {
      std::fill(trends_.begin(), trends_.end(), trend());
      return zeros_;
    }
    if (run_.is_costly()) sample();
    for (std::size_t i = 0; i < events_.size(); ++i) {
      for (const auto& s : values_[i]) checked(i, s.value, s.time);
      if (starts_[i] != start_of::step) skip_start(i);
      if (!values_[i].empty()) starts_[i] = start_of::step;
      surround_exact_zeros(i);
      find_zeros(i);
    }
    is_last = is_last || std::any_of(zeros_.begin(), zeros_.end(), [&](const zero& z) {
                return events_[z.index].action == on_event::stop &&
                       magnitude<real>(real(z.time - without_unit(run_.now))) <= resolution();
              });
    for (std::size_t i = 0; i < events_.size(); ++i) look_ahead(i, is_last);
    sort_by_time(zeros_, sign_of(run_.length()));
    return zeros_;
  }

  const state& state_at(const real& t) {
    if (t == without_unit(run_.now)) return run_.current;
    return t == without_unit(run_.before) ? run_.previous : run_.accurate(t);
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
    vector_ops<space>::add(shaken_, x);
    if (sign_of(value) * g(z.index, shaken_, z.time) >= 0) vector_ops<space>::copy(x, shaken_);
  }

  /// The time that the function takes to cross its own noise, at a zero `t` in the last step. It is
  /// about straight over a sixteenth of `span`.
  real blur(std::size_t i, const real& t, const real& span) {
    const real back = without_unit(run_.before) - t, on = without_unit(run_.now) - t;
    const real room = magnitude<real>(back) > magnitude<real>(on) ? back : on;
    const real reach = (std::min)(magnitude<real>(room), real(span / 16));
    const auto rise = magnitude<real>(function(i)(real(t + sign_of(room) * reach)));
    const real floor = noise(i, t) + magnitude<real>(function(i)(t));
    return rise > 0 ? real(reach * floor / rise) : real(0);
  }

private:
  static constexpr int intervals = 16;

  using trend = event_trend<real>;

  real g(std::size_t i, const state& x, const real& t) const {
    return run_.control.core().guarded(
        [&] { return static_cast<real>(events_[i].g(x, with_unit<time>(t))); });
  }

  real checked(std::size_t i, const real& value, const real& t) const {
    if (!detail::is_finite(value))
      run_.control.core().guarded([&] {
        fail_with<non_finite_result>(
            {"gex: the function of event ", i, " is non-finite at t = ", t});
      });
    return value;
  }

  auto function(std::size_t i) {
    return [this, i](const real& t) { return checked(i, g(i, state_at(t), t), t); };
  }

  template <class Inside>
  void sample_all(const Inside& inside) {
    for (samples& list : values_) list.clear();
    const real start = without_unit(run_.before);
    for (int j = 0; j <= intervals; ++j) {
      const real t = j == intervals
                         ? without_unit(run_.now)
                         : real(start + run_.length() * static_cast<real>(j) / intervals);
      const state& x = j == 0 ? run_.previous : j == intervals ? run_.current : inside(t);
      for (std::size_t i = 0; i < events_.size(); ++i) values_[i].push_back({t, g(i, x, t)});
    }
  }

  /// Most steps hold no event, and where the path is costly, two guesses at it show that.
  bool all_keep_clear() {
    if (events_.empty()) return true;
    for (const start_of before : starts_)
      if (before != start_of::step) return false;
    if (run_.is_costly()) {
      sample_all([&](const real& t) -> const state& { return run_.sketch(t, 0); });
      rough_ = values_;
      sample_all([&](const real& t) -> const state& { return run_.sketch(t, 1); });
    }
    const std::vector<samples>& others = run_.is_costly() ? rough_ : values_;
    for (std::size_t i = 0; i < events_.size(); ++i) {
      real doubt(0);
      for (std::size_t j = 0; j < values_[i].size(); ++j) {
        const real change = values_[i][j].value - others[i][j].value;
        if (!detail::is_finite(change)) return false;
        doubt = (std::max)(doubt, magnitude<real>(change));
      }
      if (!keeps_clear(values_[i], real(2 * doubt))) return false;
    }
    return true;
  }

  bool has_trend() const {
    return std::any_of(trends_.begin(), trends_.end(), [](const trend& t) { return t.is_clear; });
  }

  real noise(std::size_t i, const real& t) {
    return rounding_noise<space>([&](const state& x) { return g(i, x, t); }, state_at(t), shaken_);
  }

  /// Samples between `from` and `to` that close in on `from`, the nearest first.
  samples close_in(std::size_t i, const real& from, const real& to) {
    samples found;
    const real least = resolution();
    for (real offset = (to - from) / 8; magnitude<real>(offset) >= least; offset /= 8)
      found.insert(found.begin(), {from + offset, function(i)(real(from + offset))});
    return found;
  }

  /// A zero this close to `t` counts as being at `t`. The run that ends there reports it, and the
  /// one that starts there does not. So it must not depend on their steps, but for times next to 0.
  real nearness(const real& t) const {
    if (t == 0) return resolution();
    const real least = std::numeric_limits<real>::epsilon() / 1024 * magnitude<real>(run_.length());
    return (std::max)(real(97 * tick_at(t) / 2), least); // No zero lies at half a tick.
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
      const real change = function(i)(t) - end.value;
      found = {change / (t - end.time), magnitude<real>(change) > 256 * floor};
      if (found.is_clear) break;
    }
    return found;
  }

  /// If the function starts at a zero, drops the samples until it has left that. The next zero may
  /// follow at once.
  void skip_start(std::size_t i) {
    samples& list = values_[i];
    const sample<real> start = list[0];
    const real floor = noise(i, start.time);
    const real width = starts_[i] == start_of::run ? nearness(start.time) : resolution();
    const real height = floor + width * magnitude<real>(trend_at(i, start, floor).rate);
    const samples close = close_in(i, start.time, list[1].time);
    list.insert(list.begin() + 1, close.begin(), close.end());
    const auto is_clear = [&](const sample<real>& s) { return magnitude<real>(s.value) > height; };
    list.erase(list.begin(), std::find_if(list.begin(), list.end(), is_clear));
  }

  /// At the end of a run, reports the zero just ahead that the next run would skip. A last step can
  /// be a sliver, and the trend then comes from the step before.
  void look_ahead(std::size_t i, bool is_last) {
    const samples& list = values_[i];
    if (list.empty() || list.back().value == 0) return;
    const sample<real> end = list.back();
    const auto height = magnitude<real>(end.value);
    real highest(0);
    for (const auto& s : list) highest = (std::max)(highest, magnitude<real>(s.value));
    if (!is_last && 16 * height > highest) return void(trends_[i] = {});
    const real floor = noise(i, end.time);
    if (const trend own = trend_at(i, end, floor); own.is_clear || !is_last) trends_[i] = own;
    const trend& last = trends_[i];
    if (is_last && last.is_clear && sign_of(end.value) * sign_of(run_.length()) * last.rate < 0 &&
        height <= floor + nearness(end.time) * magnitude<real>(last.rate))
      report(i, sign_of(end.value), [&] { return end.time; });
  }

  template <class When>
  void report(std::size_t i, const real& sign_before, const When& when) {
    const crossing way = sign_before < 0 ? crossing::rising : crossing::falling;
    if (events_[i].direction == way || events_[i].direction == crossing::either)
      zeros_.push_back({when(), i, way});
  }

  /// A sample that is exactly zero has no sign, and would hide a second zero beside it.
  void surround_exact_zeros(std::size_t i) {
    samples& list = values_[i];
    samples found;
    for (std::size_t j = 1; j < list.size(); ++j) {
      if ((list[j - 1].value == 0) == (list[j].value == 0)) continue;
      const std::size_t at = list[j].value == 0 ? j : j - 1, other = 2 * j - 1 - at;
      const real floor = noise(i, list[at].time);
      for (const auto& s : close_in(i, list[at].time, list[other].time))
        if (magnitude<real>(s.value) > floor) found.push_back(s);
    }
    merge_samples(list, found);
  }

  void find_zeros(std::size_t i) {
    samples& list = values_[i];
    sample_dips(list, function(i));
    for (std::size_t j = 1; j < list.size(); ++j) {
      const real before = sign_of(list[j - 1].value);
      if (before == 0 || before == sign_of(list[j].value)) continue;
      report(i, before, [&] { return zero_between(list[j - 1], list[j], function(i)); });
    }
  }

  run_type& run_;
  const std::vector<event_type>& events_;
  std::vector<samples> values_, rough_;
  std::vector<start_of> starts_;
  std::vector<trend> trends_;
  std::vector<zero> zeros_;
  state shaken_{};
};

} // namespace gex::detail

#endif
