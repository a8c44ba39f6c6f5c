// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_PERFORMANCE_HARNESS_STIFF_RACE_HPP
#define GEX_PERFORMANCE_HARNESS_STIFF_RACE_HPP

#include "harness/report.hpp"
#include "harness/stiff_trial.hpp"

// The time that stiff solvers need for a given true error.
//
// Errors scatter about their trend, so each solver runs a ladder of tolerances that spans the
// error. Its errors are sorted downwards and its evaluations upwards, and the work is read from
// that curve. A lucky tolerance then moves the result by one rung at most, and so does an unlucky
// one. The time of an evaluation comes from the nearest rung, at which the solvers are timed in
// turns.

namespace harness {

struct stiff_rules {
  int rungs_a_decade;
  int rungs_beyond;      ///< The ladder ends in this many misses, and in this many hits.
  bool drops_slow_peers; ///< Whether a peer stops once it cannot be the best.
  bool prints_trials;
};

struct stiff_result {
  enum class kind { reached, cut_off, failed, too_slow };

  std::string name;
  kind outcome = kind::failed;
  /// For a solver that was cut off, these are what it had spent by then.
  double seconds = HUGE_VAL, evaluations = 0;
  stiff_trial nearest{};

  bool is_reached() const { return outcome == kind::reached; }
};

/// The runs of one solver on one task, each made when it is first needed.
class stiff_ladder {
public:
  stiff_ladder(stiff_task& task, stiff_solver solver, const stiff_rules& rules)
      : task_(task), solver_(std::move(solver)), rules_(rules) {}

  /// It gives up when a run that misses `target` takes longer than `patience` seconds.
  stiff_result reach(double target, double patience) {
    using kind = stiff_result::kind;
    const int decade = rules_.rungs_a_decade, last = decades * decade;
    const auto hits = [&](int rung) { return at(rung).error <= target; };

    // Go by decades from a tolerance of 100 times the target, until a run hits or crawls.
    int rung = std::max(0, decade * static_cast<int>(std::lround(std::log10(1e-4 / target))));
    for (; rung < last && !hits(rung) && !(rung > 0 && at(rung).is_cut_off); rung += decade)
      if (std::isfinite(at(rung).error) && at(rung).seconds > patience)
        return {solver_.name, kind::too_slow};

    std::vector<stiff_trial> span;
    for (int r = rung - 1, misses = 0; r >= 0 && misses < rules_.rungs_beyond; --r) {
      if (at(r).is_cut_off && span.empty()) continue;
      span.push_back(at(r));
      misses = hits(r) ? 0 : misses + 1;
    }
    stiff_trial crawl;
    for (int r = rung, in_a_row = 0; r <= last && in_a_row < rules_.rungs_beyond; ++r) {
      if (r > 0 && at(r).is_cut_off) {
        crawl = at(r);
        break;
      }
      span.push_back(at(r));
      in_a_row = hits(r) ? in_a_row + 1 : 0;
    }

    if (const auto result = read_curve(span, target)) return *result;
    if (crawl.is_cut_off)
      return {solver_.name, kind::cut_off, crawl.seconds, crawl.evaluations, crawl};
    return {solver_.name, kind::failed};
  }

  std::function<void()> job(double tolerance) {
    return [this, tolerance] { task_.run(solver_, tolerance); };
  }

private:
  static constexpr int decades = 12; // The tolerances go from 1e-2 to 1e-14.

  const stiff_trial& at(int rung) {
    const auto [place, is_new] = trials_.try_emplace(rung);
    stiff_trial& trial = place->second;
    if (!is_new) return trial;
    const double digits = 2 + static_cast<double>(rung) / rules_.rungs_a_decade;
    trial = task_.attempt(solver_, std::pow(10.0, -digits));
    if (rules_.prints_trials)
      std::cerr << format("%-14s tolerance %.1e, error %.1e, %.0f evaluations, %.3g ms%s\n",
                          solver_.name.c_str(), trial.tolerance, trial.error, trial.evaluations,
                          1e3 * trial.seconds, trial.is_cut_off ? ", cut off" : "");
    return trial;
  }

  std::optional<stiff_result> read_curve(const std::vector<stiff_trial>& span,
                                         double target) const {
    std::vector<double> errors, works;
    for (const stiff_trial& trial : span)
      if (std::isfinite(trial.error))
        errors.push_back(std::max(trial.error, 1e-16)), works.push_back(trial.evaluations);
    std::sort(errors.rbegin(), errors.rend());
    std::sort(works.begin(), works.end());
    const auto hit =
        std::find_if(errors.begin(), errors.end(), [&](double e) { return e <= target; });
    if (hit == errors.end()) return std::nullopt;

    const auto i = static_cast<std::size_t>(hit - errors.begin());
    double work = works[i];
    if (i > 0)
      work *= std::pow(works[i - 1] / works[i],
                       std::log(target / errors[i]) / std::log(errors[i - 1] / errors[i]));
    const auto distance = [&](const stiff_trial& trial) {
      return std::isfinite(trial.error) ? std::abs(std::log(trial.evaluations / work)) : HUGE_VAL;
    };
    const stiff_trial& nearest = *std::min_element(
        span.begin(), span.end(), [&](auto& a, auto& b) { return distance(a) < distance(b); });
    return stiff_result{solver_.name, stiff_result::kind::reached,
                        nearest.seconds * work / nearest.evaluations, work, nearest};
  }

  stiff_task& task_;
  stiff_solver solver_;
  stiff_rules rules_;
  std::map<int, stiff_trial> trials_;
};

struct stiff_results {
  std::vector<stiff_result> peers, ours;

  /// The fastest peer that reached the error, if there is one.
  const stiff_result* best_peer() const {
    const stiff_result* best = nullptr;
    for (const stiff_result& peer : peers)
      if (peer.is_reached() && (best == nullptr || peer.seconds < best->seconds)) best = &peer;
    return best;
  }
};

/// gex and its peers on one task.
class stiff_race {
public:
  stiff_race(stiff_task& task, const std::vector<stiff_solver>& peers,
             const std::vector<stiff_solver>& ours, const stiff_rules& rules)
      : peers_(peers.size()), rules_(rules) {
    for (const stiff_solver& solver : peers) ladders_.emplace_back(task, solver, rules);
    for (const stiff_solver& solver : ours) ladders_.emplace_back(task, solver, rules);
  }

  stiff_results to(double target) {
    std::vector<stiff_result> all;
    double best = HUGE_VAL;
    for (stiff_ladder& ladder : ladders_) {
      // A single run is no measure of a short time, so only long runs end a peer's search.
      const bool may_stop = rules_.drops_slow_peers && all.size() < peers_;
      all.push_back(ladder.reach(target, may_stop ? std::max(3 * best, 0.05) : HUGE_VAL));
      if (all.back().is_reached()) best = std::min(best, all.back().seconds);
    }
    time_in_turns(all);
    const auto first_of_ours = all.begin() + static_cast<long>(peers_);
    return {{all.begin(), first_of_ours}, {first_of_ours, all.end()}};
  }

private:
  /// A run of over a second is not repeated, and keeps the time that it had on its ladder.
  void time_in_turns(std::vector<stiff_result>& all) {
    std::vector<stiff_result*> runners;
    std::vector<std::function<void()>> jobs;
    double round = 0;
    for (std::size_t i = 0; i < all.size(); ++i) {
      if (!all[i].is_reached() || all[i].nearest.seconds > 1) continue;
      runners.push_back(&all[i]);
      jobs.push_back(ladders_[i].job(all[i].nearest.tolerance));
      round += all[i].nearest.seconds;
    }
    if (jobs.empty()) return;
    const auto times = interleaved_times(jobs, 0.03, 3e-4, round < 0.3 ? 3 : 1);
    for (std::size_t i = 0; i < jobs.size(); ++i)
      runners[i]->seconds *= std::min(times[i] / runners[i]->nearest.seconds, 1.0);
  }

  std::vector<stiff_ladder> ladders_; ///< Those of the peers come first.
  std::size_t peers_;
  stiff_rules rules_;
};

} // namespace harness

#endif
