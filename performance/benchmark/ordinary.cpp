// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// The ordinary Odeint program: a plain f(x, dxdt, t), a tolerance and an observer.

#include "benchmark/ordinary.hpp"
#include "benchmark/cases.hpp"
#include "benchmark/cells.hpp"
#include "harness/ordinary_peers.hpp"
#include "harness/report.hpp"

namespace {

using namespace harness;

constexpr std::array executors{"sequential", "simd_lanes"};
/// The end of a name with vector math. A peer has it only where that helps.
constexpr char plus = '+';
constexpr double seconds_a_cell = 0.45;

/// A problem and its peers, with the types gone.
struct field {
  std::string name;
  double t_end;
  std::vector<double> start;
  cases::any_system system;
  std::function<trajectory(const std::vector<double>&)> exact;
  std::vector<solver> odeint;
  solver dop853;
  std::function<void()> dopri5_outputs;
};

template <class Problem>
field field_of(Problem problem) {
  const auto start = Problem::start();
  return {Problem::name,
          Problem::t_end,
          {start.begin(), start.end()},
          [problem, x = start, dxdt = start](const auto& in, auto& out, double t) mutable {
            std::copy(in.begin(), in.end(), x.begin());
            problem(x, dxdt, t);
            std::copy(dxdt.begin(), dxdt.end(), out.begin());
          },
          [problem](const auto& times) { return exact_states(problem, times); },
          odeint_solvers(problem),
          dop853_solver(problem),
          output_job<Problem>(dense_dopri5<typename Problem::state>(1e-10))};
}

/// The times for one problem, error and number of outputs.
struct cell {
  std::map<std::string, double> times;
  std::string best_odeint;

  /// NaN if it did not run or did not reach the error.
  double time(std::string name) const {
    if (name == "Odeint") name = best_odeint;
    const auto found = times.find(name);
    if (found == times.end() && name.back() == plus) return time(name.substr(0, name.size() - 1));
    return found == times.end() || std::isinf(found->second) ? std::nan("") : found->second;
  }
  double speed(const std::string& name, const std::string& against) const {
    const double theirs = time(against);
    return (name.back() == plus ? std::fmin(theirs, time(against + plus)) : theirs) / time(name);
  }
};

struct result {
  std::string name;
  std::size_t equations = 0;
  std::array<std::array<cell, output_counts.size()>, targets.size()> cells;
  std::array<double, targets.size()> evaluations{}; ///< Of the dense run over the controlled one.
  std::map<std::string, double> output_cost;        ///< Of each executor over dopri5.
};

result measure(const field& problem, const std::vector<cases::ordinary_entry>& entries,
               const std::vector<solver>& with_vector_math) {
  result r;
  r.name = problem.name;
  r.equations = problem.start.size();
  for (std::size_t column = 0; column < output_counts.size(); ++column) {
    std::cerr << '.' << std::flush;
    std::vector<solver> all = problem.odeint;
    all.push_back(problem.dop853);
    for (const solver& s : with_vector_math) all.push_back({s.name + plus, s.solve});
    for (const auto& entry : entries) {
      all.push_back(entry.variable);
      if (output_counts[column] == 1) all.insert(all.end(), entry.fixed.begin(), entry.fixed.end());
    }
    const auto times = output_times(problem.t_end, output_counts[column]);
    course track(all, times, problem.exact(times));
    for (std::size_t row = 0; row < targets.size(); ++row) {
      cell& c = r.cells[row][column];
      c.times = track.seconds_to(targets[row], seconds_a_cell);
      const auto faster = [&](auto& a, auto& b) { return c.times[a.name] < c.times[b.name]; };
      c.best_odeint = std::min_element(problem.odeint.begin(), problem.odeint.end(), faster)->name;
      double best = std::nan("");
      for (const solver& s : problem.odeint) best = std::fmin(best, c.time(s.name + plus));
      c.times[std::string("Odeint") + plus] = best;
    }
  }

  for (std::size_t row = 0; row < targets.size(); ++row) {
    const auto count = [&](int outputs) {
      return static_cast<double>(cases::ordinary_evaluations(
          problem.system, problem.start, targets[row], output_times(problem.t_end, outputs)));
    };
    r.evaluations[row] = count(output_counts.back()) / count(1);
  }

  std::vector jobs{problem.dopri5_outputs};
  for (const auto& entry : entries) jobs.push_back(entry.outputs);
  const auto times = interleaved_times(jobs, 0.1);
  for (std::size_t i = 0; i < entries.size(); ++i)
    r.output_cost[entries[i].variable.name] = times[i + 1] / times[0];
  return r;
}

std::string figure(double value, const char* pattern = "%.2f") {
  return std::isnan(value) ? "-" : format(pattern, value);
}

/// NaN if a problem is missing.
double speed_over(const std::vector<result>& results, std::size_t row, std::size_t column,
                  const char* executor, const char* peer) {
  double product = 1;
  for (const result& r : results) product *= r.cells[row][column].speed(executor, peer);
  return std::pow(product, 1 / static_cast<double>(results.size()));
}

void report_summary(const std::vector<result>& results) {
  section out("ordinary");
  out.text("| Error | Executor | Against Odeint: end only | 100 outputs | 2000 outputs "
           "| Against DOP853: end only | 100 outputs | 2000 outputs |");
  out.text("|---|---|--:|--:|--:|--:|--:|--:|");
  for (std::size_t row = 0; row < targets.size(); ++row) {
    for (const auto& [executor, label] : {std::pair{"sequential", "`sequential`"},
                                          {"simd_lanes", "`simd_lanes`"},
                                          {"simd_lanes+", "`simd_lanes`, vector math"}}) {
      std::string text = format("| %s | %s |", target_names[row], label);
      for (const char* peer : {"Odeint", "DOP853"})
        for (std::size_t column = 0; column < output_counts.size(); ++column)
          text += ' ' + figure(speed_over(results, row, column, executor, peer)) + " |";
      out.text(text.c_str());
    }
    for (std::size_t column = 0; column < output_counts.size(); ++column)
      summarize("ordinary",
                column == 0 ? "Eight problems, end only"
                            : format("Eight problems, %d outputs", output_counts[column]),
                targets[row],
                {speed_over(results, row, column, "sequential", "Odeint"), 0,
                 speed_over(results, row, column, "simd_lanes+", "Odeint"),
                 speed_over(results, row, column, "DOP853", "Odeint")});
  }
}

void report_problems(const std::vector<result>& results) {
  const std::map<std::string, const char*> short_names{{"dopri5", "D5"},
                                                       {"fehlberg78", "F78"},
                                                       {"bulirsch_stoer", "BS"},
                                                       {"bulirsch_stoer_dense_out", "BSD"}};
  section out("ordinary_problems");
  out.text("Each cell has the speeds of `sequential` / `simd_lanes` / that with vector math / "
           "DOP853, then");
  out.text("the best of Odeint and its microseconds: D5 is dopri5, F78 Fehlberg 7(8), BS "
           "`bulirsch_stoer`,");
  out.text("and BSD `bulirsch_stoer_dense_out`.\n");
  out.text("| Problem (equations) | Error | End only | 100 outputs | 2000 outputs |");
  out.text("|---|---|---|---|---|");
  for (const result& r : results)
    for (std::size_t row = 0; row < targets.size(); ++row) {
      const std::string label = row == 0 ? format("%s (%zu) ", r.name.c_str(), r.equations) : "";
      std::string text = format("| %s| %s |", label.c_str(), target_names[row]);
      for (const cell& c : r.cells[row]) {
        const auto speed = [&](const char* name) { return figure(c.speed(name, "Odeint")); };
        const double microseconds = 1e6 * c.time("Odeint");
        text += format(" %s / %s / %s / %s (%s %s) |", speed("sequential").c_str(),
                       speed("simd_lanes").c_str(), speed("simd_lanes+").c_str(),
                       speed("DOP853").c_str(), short_names.at(c.best_odeint),
                       figure(microseconds, microseconds < 10 ? "%.1f" : "%.0f").c_str());
      }
      out.text(text.c_str());
    }
}

void report_costs(const std::vector<result>& results) {
  section out("ordinary_costs");
  out.text("| Problem | Evaluations, dense over controlled: 1e-10, 1e-6 "
           "| `calc_state` over dopri5's: `sequential`, lanes "
           "| Speed of lanes over `sequential`: mean, least |"
           " Time of variable over best fixed order: 1e-10, 1e-6 | The same on lanes |");
  out.text("|---|--:|--:|--:|--:|--:|");
  for (const result& r : results) {
    std::string text = "| " + r.name + " |";
    const auto add = [&](double a, double b) { text += ' ' + figure(a) + ", " + figure(b) + " |"; };
    add(r.evaluations[0], r.evaluations[1]);

    add(r.output_cost.at("sequential"), r.output_cost.at("simd_lanes"));

    double product = 1, least = std::nan("");
    for (const auto& row : r.cells)
      for (const cell& c : row) {
        product *= c.speed("simd_lanes", "sequential");
        least = std::fmin(least, c.speed("simd_lanes", "sequential"));
      }
    add(std::pow(product, 1.0 / (targets.size() * output_counts.size())), least);

    for (const std::string executor : executors)
      add(r.cells[0][0].speed("fixed " + executor, executor),
          r.cells[1][0].speed("fixed " + executor, executor));
    out.text(text.c_str());
  }
}

} // namespace

void cases::ordinary() {
  const std::array by_executor{ordinary_sequential(), ordinary_lanes()};
  auto with_vector_math = ordinary_vector_math();
  std::vector<result> results;
  for_ordinary_problems([&](auto problem) {
    std::vector<ordinary_entry> entries;
    entries.reserve(by_executor.size());
    for (const ordinary_entries& all : by_executor) entries.push_back(all.at(problem.name));
    results.push_back(measure(field_of(problem), entries, with_vector_math[problem.name]));
  });
  std::cerr << '\n';
  report_summary(results);
  std::cout << '\n';
  report_problems(results);
  std::cout << '\n';
  report_costs(results);
}
