// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_PERFORMANCE_HARNESS_RACE_HPP
#define GEX_PERFORMANCE_HARNESS_RACE_HPP

#include <algorithm>
#include <chrono>
#include <cmath>
#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace harness {

/// One way to solve a problem. `run(level)` solves it and returns the true error; each level
/// takes about 4% more work than the one before.
struct contender {
  std::string name;
  std::string family; ///< Settings of one stepper, of which only the best is reported.
  std::function<double(int)> run;
};

inline int steps_at(int level) {
  return static_cast<int>(std::ceil(2 * std::pow(1.04, level)));
}

inline double tolerance_at(int level) {
  return 1e-2 * std::pow(10.0, -level / 7.0);
}

template <class F>
double seconds(F&& f) {
  const auto start = std::chrono::steady_clock::now();
  f();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

/// The best time of each job. They take turns, so that all meet the same machine.
inline std::vector<double> interleaved_times(const std::vector<std::function<void()>>& jobs,
                                             double budget, double least_turn = 2e-3,
                                             int least_rounds = 3) {
  std::vector<double> best(jobs.size(), HUGE_VAL);
  double spent = 0;
  for (int round = 0; round < least_rounds || spent < budget; ++round)
    for (std::size_t i = 0; i < jobs.size(); ++i) {
      // A short job runs several times in a row, so that it finds its caches and threads warm.
      for (double turn = 0; turn < least_turn;) {
        const double time = seconds(jobs[i]);
        best[i] = std::min(best[i], time);
        turn += time;
        spent += time;
      }
    }
  return best;
}

struct point {
  int level;
  double error;
  double time;
};

inline point try_level(const contender& c, int level) {
  point p{level, HUGE_VAL, 0};
  const auto run = [&] {
    try {
      p.error = c.run(level);
    } catch (const std::runtime_error&) { // A step far too long may blow up.
    }
  };
  p.time = seconds(run);
  for (int i = 0; i < 4 && p.time < 3e-3; ++i) p.time = std::min(p.time, seconds(run));
  if (std::isnan(p.error)) p.error = HUGE_VAL;
  return p;
}

/// Runs every eighth level until the error stops falling. It ends early if a run takes longer than
/// `enough` seconds and `target` was reached twice, or takes longer than `limit`.
inline std::vector<point> sweep(const contender& c, double target, double enough, double limit) {
  std::vector<point> points;
  double least = HUGE_VAL;
  for (int level = 0, stalls = 0, hits = 0; level < 400 && stalls < 3; level += 8) {
    const point p = points.emplace_back(try_level(c, level));
    stalls = least < 1e-8 && p.error > least / 2 ? stalls + 1 : 0;
    hits = p.error <= target ? hits + 1 : 0;
    least = std::min(least, p.error);
    if (p.time > (hits < 2 ? limit : enough)) break;
  }
  return points;
}

/// The lowest level that reaches `target`. A hit that the next level of the sweep does not repeat
/// is a lucky cancellation of errors, and counts only with `allow_luck`.
inline std::optional<point> cheapest(const contender& c, const std::vector<point>& points,
                                     double target, bool allow_luck = false) {
  for (std::size_t i = 0; i < points.size(); ++i) {
    const bool repeated = points[std::min(i + 1, points.size() - 1)].error <= target;
    if (points[i].error > target || !(repeated || allow_luck)) continue;
    point best = points[i];
    for (int step = 4; step > 0 && best.level >= step; step /= 2)
      if (const point p = try_level(c, best.level - step); p.error <= target) best = p;
    return best;
  }
  return std::nullopt;
}

} // namespace harness

#endif
