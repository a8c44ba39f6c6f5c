// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_PERFORMANCE_HARNESS_STIFF_COLUMNS_HPP
#define GEX_PERFORMANCE_HARNESS_STIFF_COLUMNS_HPP

#include "harness/stiff_peers.hpp"
#include "harness/stiff_report.hpp"

// The four races that a model runs: to two errors, with and without outputs.

namespace harness {

struct reference {
  trajectory states;
  double evaluations = 0;
};

/// RADAU5 at a tight tolerance. It stops at each output, since its interpolant has fewer digits.
inline reference reference_of(const stiff_model& model, const std::vector<double>& times) {
  reference exact{trajectory(times.size() * model.start.size())};
  stiff_model stopping = model;
  stopping.f = [&](const double* x, double* dxdt, double t) {
    ++exact.evaluations;
    model.f(x, dxdt, t);
  };
  stopping.switches.insert(stopping.switches.end(), times.begin(), times.end());
  std::sort(stopping.switches.begin(), stopping.switches.end());
  by_radau5(stopping, 1e-14, times, recorder{exact.states.data()});
  return exact;
}

struct column {
  int outputs;
  double error;
  const char* title;
};

inline constexpr std::array<column, 4> columns{{{1, 1e-4, "End only, 1e-4"},
                                                {1, 1e-8, "End only, 1e-8"},
                                                {200, 1e-4, "200 outputs, 1e-4"},
                                                {200, 1e-8, "200 outputs, 1e-8"}}};

/// The results of a model in the four columns.
inline std::vector<stiff_results> race_columns(const stiff_model& model,
                                               const std::vector<stiff_solver>& peers,
                                               const std::vector<stiff_solver>& ours,
                                               const stiff_rules& rules) {
  std::vector<stiff_results> results;
  for (std::size_t c = 0; c < columns.size(); c += 2) {
    const auto times = output_times(model.t_end, columns[c].outputs);
    if (rules.prints_trials) std::cerr << "Outputs: " << columns[c].outputs << '\n';
    const reference exact = reference_of(model, times);
    const double doubt = model.error(
        {exact.states.end() - static_cast<long>(model.start.size()), exact.states.end()});
    if (doubt > 1e-9)
      std::cerr << format("%s: the reference is %.1e from the listed end\n", model.name.c_str(),
                          doubt);
    const double most = 3 * exact.evaluations + 1e7 / static_cast<double>(model.start.size());
    stiff_task task(model, times, exact.states, most);
    stiff_race race(task, peers, ours, rules);
    results.push_back(race.to(columns[c].error));
    results.push_back(race.to(columns[c + 1].error));
  }
  return results;
}

inline void column_titles(section& out, const char* first, const char* rule) {
  out.line("| %s | %s | %s | %s | %s |", first, columns[0].title, columns[1].title,
           columns[2].title, columns[3].title);
  out.text(rule);
}

} // namespace harness

#endif
