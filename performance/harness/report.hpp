// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_PERFORMANCE_HARNESS_REPORT_HPP
#define GEX_PERFORMANCE_HARNESS_REPORT_HPP

#include "harness/plot.hpp"
#include "harness/race.hpp"

#include <cstdio>
#include <fstream>
#include <iostream>
#include <map>
#include <thread>

namespace harness {

template <class... Values>
std::string format(const char* pattern, Values... values) {
  std::string text(std::snprintf(nullptr, 0, pattern, values...), ' ');
  std::snprintf(text.data(), text.size() + 1, pattern, values...);
  return text;
}

/// Markdown that goes to the screen and to the file NAME.md.
class section {
public:
  explicit section(const std::string& name) : file_(name + ".md") {}

  template <class... Values>
  void line(const char* pattern, Values... values) {
    const std::string text = format(pattern, values...) + '\n';
    file_ << text;
    std::cout << text << std::flush;
  }
  void text(const char* words) { line("%s", words); }

private:
  std::ofstream file_;
};

/// Two copies of a job at once, with nothing shared: the most that two threads can gain.
inline std::function<void()> twice_at_once(std::function<void()> job, int repeats = 1) {
  return [job = std::move(job), repeats] {
    const auto repeat = [&] {
      for (int i = 0; i < repeats; ++i) job();
    };
    std::thread other(repeat);
    repeat();
    other.join();
  };
}

struct race_rules {
  std::string name, title;
  double target;        ///< The error at which the table compares.
  double enough, limit; ///< The seconds of a run that end a sweep, after and before the target.
  double timing = 1.5;  ///< Seconds for the interleaved runs.
};

/// A contender at its cheapest level that reaches the target.
struct entry {
  const contender* who;
  point setting;

  std::function<void()> job() const {
    return [*this] { who->run(setting.level); };
  }
};

inline bool is_ours(const std::string& family) {
  return family.rfind("gex", 0) == 0;
}

inline bool is_loop(const std::string& family) {
  return family.rfind("loop", 0) == 0;
}

inline double least_error(const std::vector<point>& points) {
  double least = HUGE_VAL;
  for (const point& p : points) least = std::min(least, p.error);
  return least;
}

/// The points that no faster one beats in error.
inline curve front(const std::string& family, std::vector<point> points) {
  std::sort(points.begin(), points.end(), [](auto& a, auto& b) { return a.time < b.time; });
  curve c{family, {}, -1, !is_ours(family)};
  for (const point& p : points)
    if (p.error < (c.points.empty() ? 1e-4 : c.points.back().first))
      c.points.emplace_back(p.error, p.time);
  return c;
}

/// Times the entries in turns, and keeps the fastest of each family.
inline std::vector<entry> best_of_each_family(std::vector<entry> entries, double budget) {
  std::map<std::string, double> least;
  const auto keep_within = [&](double factor) {
    least.clear();
    for (const entry& e : entries) {
      double& time = least.emplace(e.who->family, HUGE_VAL).first->second;
      time = std::min(time, e.setting.time);
    }
    const auto slow = [&](const entry& e) {
      return e.setting.time > factor * least[e.who->family];
    };
    entries.erase(std::remove_if(entries.begin(), entries.end(), slow), entries.end());
  };
  keep_within(1.4);
  std::vector<std::function<void()>> jobs;
  jobs.reserve(entries.size());
  for (const entry& e : entries) jobs.push_back(e.job());
  const auto times = interleaved_times(jobs, budget);
  for (std::size_t i = 0; i < entries.size(); ++i) entries[i].setting.time = times[i];
  keep_within(1);
  return entries;
}

inline void report_threads(section& out, const std::vector<entry>& entries) {
  const auto find = [&](const char* family) {
    return std::find_if(entries.begin(), entries.end(),
                        [&](const entry& e) { return e.who->family == family; });
  };
  const auto one = find("gex sequential");
  if (one == entries.end() || find("gex tbb_tasks") == entries.end()) return;
  const int repeats = 1 + static_cast<int>(0.02 / one->setting.time);
  const auto times = interleaved_times({one->job(), twice_at_once(one->job(), repeats)}, 0.7);
  out.line("\nTwo independent threads gain %.2f.", 2 * repeats * times[0] / times[1]);
}

/// Leaves a row of the summary table in NAME.row.
inline void summarize(const std::string& name, const std::string& title, double error,
                      const std::array<double, 4>& speeds) {
  std::ofstream row(name + ".row", std::ios::app);
  row << "| `" << name << "` | " << title << " | " << format("%.0e", error) << " |";
  for (const double speed : speeds)
    row << (speed > 0 ? format(speed < 0.095 ? " %.2f |" : " %.1f |", speed) : " |");
  row << '\n';
}

/// Prints the time that each family needs to reach the target, and draws NAME.png.
inline void race(const race_rules& rules, const std::vector<contender>& all) {
  std::vector<std::string> families;
  std::map<std::string, std::vector<point>> points;
  std::vector<entry> entries;
  for (const contender& c : all) {
    std::cerr << '.' << std::flush;
    if (points.count(c.family) == 0) families.push_back(c.family);
    const auto swept = sweep(c, rules.target, rules.enough, rules.limit);
    points[c.family].insert(points[c.family].end(), swept.begin(), swept.end());
    // Near its rounding floor a stepper may not repeat a hit. Peers get the benefit of the doubt.
    if (const auto setting = cheapest(c, swept, rules.target, !is_ours(c.family)))
      entries.push_back({&c, *setting});
  }
  std::cerr << '\n';
  entries = best_of_each_family(entries, rules.timing);
  double best_peer = HUGE_VAL, best_loop = HUGE_VAL;
  for (const entry& e : entries)
    if (double& best = is_loop(e.who->family) ? best_loop : best_peer; !is_ours(e.who->family))
      best = std::min(best, e.setting.time);

  section out(rules.name);
  out.line("| Stepper | Best setting | Error | Time to %g, ms | Speed |", rules.target);
  out.text("|---|---|--:|--:|--:|");
  panel plot{rules.title,
             "error",
             "time, s",
             {},
             "set rmargin\nset key outside right top\nset xrange [:1e-6]"};
  for (const std::string& family : families) {
    if (curve c = front(family, points[family]); !c.points.empty()) plot.curves.push_back(c);
    const auto e = std::find_if(entries.begin(), entries.end(),
                                [&](const entry& x) { return x.who->family == family; });
    if (e == entries.end())
      out.line("| %s | | %.1e | not reached | |", family.c_str(), least_error(points[family]));
    else
      out.line(is_ours(family) ? "| **%s** | `%s` | %.1e | %.3g | **%.2f** |"
                               : "| %s | %s | %.1e | %.3g | %.2f |",
               family.c_str(), e->who->name.c_str(), e->setting.error, 1e3 * e->setting.time,
               best_peer / e->setting.time);
  }
  report_threads(out, entries);
  const auto speed = [&](const std::string& executor) {
    double best = 0;
    for (const entry& e : entries)
      if (e.who->family.rfind("gex " + executor, 0) == 0)
        best = std::max(best, best_peer / e.setting.time);
    return best;
  };
  summarize(rules.name, rules.title, rules.target,
            {speed("sequential"), speed("tbb_tasks"), speed("simd_lanes"), best_peer / best_loop});
  draw(rules.name + ".png", {plot}, 800);
}

} // namespace harness

#endif
