// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_EVENT_EVENT_FINDER_HPP
#define GEX_CONTROL_EVENT_EVENT_FINDER_HPP

#include <gex/control/event/event_functions.hpp>

#include <algorithm>
#include <optional>
#include <vector>

namespace gex::detail {

/// What lies before the coming step, for one event.
enum class start_of { step, run, restart };

/// Finds the zeros of several event functions in the last step of a run.
template <class Stepper>
class event_finder : public event_functions<Stepper> {
  using base = event_functions<Stepper>;
  using typename base::real;
  using typename base::samples;
  using typename base::state;
  using typename base::trend;

public:
  using base::function, base::g, base::noise;
  using typename base::event_type;
  using typename base::zero;

  event_finder(typename base::run_type& run, const std::vector<event_type>& events)
      : base(run, events), values_(events.size()), histories_(events.size()) {}

  /// The run restarts at a zero of this event, where its function has that `value`. The zero must
  /// not count again.
  void restart_at_zero(std::size_t index, const real& value) {
    histories_[index].start = start_of::restart;
    histories_[index].overshoot = magnitude<real>(value);
  }

  /// The last step will be taken again.
  void take_back() { histories_ = earlier_histories_; }

  /// In the order of the run. `is_last` says that the run ends with this step.
  std::vector<zero>& find(bool is_last) {
    zeros_.clear();
    if (run_.length() == 0) return zeros_;
    const auto sample = [&] {
      sample_all([&](const real& t) -> const state& { return run_.accurate(t); });
    };
    if (!run_.is_costly()) sample();
    if (all_keep_clear() && !(is_last && has_trend())) {
      std::fill(histories_.begin(), histories_.end(), history{start_of::step, real(0), {}});
      return zeros_;
    }
    earlier_histories_ = histories_;
    if (run_.is_costly()) sample();
    std::optional<zero> edge; // The first time at which a function is not finite.
    for (std::size_t i = 0; i < events_.size(); ++i) {
      if (const auto end = cut_to_domain(i);
          end && (!edge || precedes(*end, edge->time, run_.length())))
        edge = zero{*end, i, crossing::either, *end};
      if (histories_[i].start != start_of::step) skip_start(i);
      if (!values_[i].empty()) histories_[i].start = start_of::step;
      surround_exact_zeros(i);
      find_zeros(i);
    }
    if (edge)
      require_interruption_before(*edge);
    else
      look_ahead(is_last);
    sort_by_time(zeros_, sign_of(run_.length()));
    return zeros_;
  }

  /// Whether the function is already on the far side of a later zero, or within its noise of that,
  /// at `x` and `t`. A run that restarts there would not see the zero.
  bool has_reached(const zero& z, const state& x, const real& t) {
    return !precedes(t, z.since, run_.length()) &&
           -z.side() * this->g(z.index, x, t) <= this->noise(z.index, x, t);
  }

private:
  static constexpr int intervals = 16;

  /// What the steps before have left of a function.
  struct history {
    start_of start = start_of::run;
    real overshoot{0}; // At a restart.
    trend last_trend;
  };

  using base::events_, base::run_;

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
    // A function that fails on one process mostly does so at once. All must then take the same
    // steps.
    if constexpr (base::run_type::control_type::core_type::is_collective)
      if (histories_[0].start == start_of::run) return false;
    if (run_.is_costly()) {
      sample_all([&](const real& t) -> const state& { return run_.sketch(t, 0); });
      rough_ = values_;
      sample_all([&](const real& t) -> const state& { return run_.sketch(t, 1); });
    }
    const std::vector<samples>& others = run_.is_costly() ? rough_ : values_;
    for (std::size_t i = 0; i < events_.size(); ++i) {
      real uncertainty(0);
      for (std::size_t j = 0; j < values_[i].size(); ++j) {
        const real change = values_[i][j].value - others[i][j].value;
        if (!detail::is_finite(change)) return false;
        uncertainty = (std::max)(uncertainty, magnitude<real>(change));
      }
      if (histories_[i].start != start_of::step)
        uncertainty += histories_[i].overshoot + noise(i, values_[i][0].time);
      if (!keeps_clear(values_[i], real(2 * uncertainty))) return false;
    }
    return true;
  }

  bool has_trend() const {
    return std::any_of(histories_.begin(), histories_.end(),
                       [](const history& h) { return h.last_trend.is_clear; });
  }

  /// A function may leave its domain past the zero that is to stop it. This ends the samples just
  /// inside the domain, and returns a time just outside it if there is one.
  std::optional<real> cut_to_domain(std::size_t i) {
    samples& list = values_[i];
    const auto first = std::find_if(list.begin(), list.end(), [](const sample<real>& s) {
      return !detail::is_finite(s.value);
    });
    if (first == list.end()) return std::nullopt;
    real outside = first->time;
    if (first == list.begin()) this->fail_as_non_finite(i, outside);
    list.erase(first, list.end());
    for (int bit = 0; bit < precision_bits<real>(); ++bit) {
      const real t = (list.back().time + outside) / 2, value = this->value(i, t);
      if (t == outside || t == list.back().time) break;
      detail::is_finite(value) ? list.push_back({t, value}) : void(outside = t);
    }
    if (list.size() == 1) this->fail_as_non_finite(i, outside);
    return outside;
  }

  void require_interruption_before(const zero& edge) const {
    if (std::none_of(zeros_.begin(), zeros_.end(), [&](const zero& z) {
          return this->interrupts(z.index) && precedes(z.time, edge.time, run_.length());
        }))
      this->fail_as_non_finite(edge.index, edge.time);
  }

  /// If the function starts at a zero, drops the samples until it has left that. The next zero may
  /// follow at once.
  void skip_start(std::size_t i) {
    samples& list = values_[i];
    const sample<real> start = list[0];
    const real floor = noise(i, start.time);
    const real width =
        histories_[i].start == start_of::run ? this->nearness(start.time) : this->resolution();
    const real height = floor + 2 * histories_[i].overshoot +
                        width * magnitude<real>(this->trend_at(i, start, floor).rate);
    const samples close = this->close_in(i, start.time, list[1].time);
    list.insert(list.begin() + 1, close.begin(), close.end());
    const auto is_clear = [&](const sample<real>& s) { return magnitude<real>(s.value) > height; };
    list.erase(list.begin(), std::find_if(list.begin(), list.end(), is_clear));
  }

  void look_ahead(bool is_last) {
    is_last = is_last || std::any_of(zeros_.begin(), zeros_.end(), [&](const zero& z) {
                return events_[z.index].action == on_event::stop &&
                       magnitude<real>(real(z.time - without_unit(run_.now))) <= this->resolution();
              });
    for (std::size_t i = 0; i < events_.size(); ++i) look_ahead(i, is_last);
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
    if (!is_last && 16 * height > highest) return void(histories_[i].last_trend = {});
    const real floor = noise(i, end.time);
    if (const trend own = this->trend_at(i, end, floor); own.is_clear || !is_last)
      histories_[i].last_trend = own;
    const trend& last = histories_[i].last_trend;
    if (is_last && last.is_clear && sign_of(end.value) * sign_of(run_.length()) * last.rate < 0 &&
        height <= floor + this->nearness(end.time) * magnitude<real>(last.rate))
      report(i, end, [&] { return end.time; });
  }

  template <class When>
  void report(std::size_t i, const sample<real>& before, const When& when) {
    const crossing way = before.value < 0 ? crossing::rising : crossing::falling;
    if (this->counts(i, way)) zeros_.push_back({when(), i, way, before.time});
  }

  /// A sample that is exactly zero has no sign, and would hide a second zero beside it.
  void surround_exact_zeros(std::size_t i) {
    samples& list = values_[i];
    samples found;
    for (std::size_t j = 1; j < list.size(); ++j) {
      if ((list[j - 1].value == 0) == (list[j].value == 0)) continue;
      const std::size_t at = list[j].value == 0 ? j : j - 1, other = 2 * j - 1 - at;
      const real floor = noise(i, list[at].time);
      for (const auto& s : this->close_in(i, list[at].time, list[other].time))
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
      report(i, list[j - 1], [&] { return zero_between(list[j - 1], list[j], function(i)); });
    }
  }

  std::vector<samples> values_, rough_;
  std::vector<history> histories_, earlier_histories_;
  std::vector<zero> zeros_;
};

} // namespace gex::detail

#endif
