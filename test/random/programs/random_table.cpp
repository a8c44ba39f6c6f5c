// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Prints how each solver does on each family, and the runs that are worth a look.
//
//   random_table FIRST_SEED COUNT

#include "random/trial.hpp"

#include <iomanip>
#include <iostream>

namespace {

using namespace random_problems;

struct column {
  const char* name;
  solver* solve;
  bool is_held = true; ///< To the peer's count and to its `most_cost`.
};

struct peer {
  const char* name;
  solver* solve;
  double most_cost;
  double within = HUGE_VAL; ///< Costs are compared in the runs where its error is less.
};

/// Returns whether all columns are as good as the peer.
bool print_table(const std::vector<family>& families, const std::vector<column>& columns,
                 std::uint32_t first, std::uint32_t count,
                 const peer& other = {"dopri5", dopri5, most_cost}) {
  std::vector<solver*> solvers{other.solve};
  std::string rule = "|---|--:|";
  std::cout << "\n| Family | " << other.name << " |";
  for (const column& c : columns) {
    solvers.push_back(c.solve);
    rule += "--:|";
    std::cout << ' ' << c.name << " |";
  }
  std::cout << '\n' << rule << '\n';

  bool holds = true;
  for (const family& f : families) {
    const std::vector<record> records = trial(f, solvers, first, count);
    std::cout << "| " << f.name << " | " << records[0].far_off() << " / " << records[0].wrong()
              << " |";
    for (std::size_t i = 0; i < columns.size(); ++i) {
      const record& own = records[i + 1];
      const double cost = own.median_cost(records[0], other.within);
      const bool loses =
          own.far_off() > records[0].far_off() || (columns[i].is_held && cost > other.most_cost);
      holds = holds && !(loses && columns[i].is_held);
      const char* const mark = loses ? "**" : "";
      std::cout << ' ' << mark << own.far_off() << " / " << own.wrong() << " (" << cost << ')'
                << mark << " |";
      for (std::size_t n = 0; n < own.runs.size(); ++n)
        if (const outcome& run = own.runs[n]; run.is_wrong() && !records[0].runs[n].is_far_off())
          std::clog << f.name << ", " << columns[i].name << ", seed " << run.seed << ", driver "
                    << static_cast<int>(run.how) << ": " << run.error << ' ' << run.failure << '\n';
    }
    std::cout << std::endl;
  }
  return holds;
}

} // namespace

int main(int argc, char** argv) try {
  if (argc != 3) throw std::invalid_argument("give the first seed and the count");
  const auto first = static_cast<std::uint32_t>(std::stoul(argv[1])),
             count = static_cast<std::uint32_t>(std::stoul(argv[2]));
  std::cout << std::fixed << std::setprecision(1) << "Seeds " << first << " to "
            << first + count - 1 << ", which make " << drivers.size() * count
            << " runs in each cell.\n";

  std::vector<family> first_order = limiter_families();
  for (const family& f : model_families()) first_order.push_back(f);
  const bool first_hold = print_table(
      first_order,
      {{"Explicit", explicit_steps}, {"Automatic", automatic_steps}, {"Stiff", stiff_steps, false}},
      first, count);
  const bool executors_hold = print_table(
      limiter_families(),
      {{"`tbb_tasks`", on_threads}, {"`simd_lanes`", in_lanes}, {"Ensemble", in_an_ensemble}},
      first, count);
  const bool forces_hold = print_table(force_families(),
                                       {{"Verlet", verlet},
                                        {"Kick, drift", kick_splitting},
                                        {"Drift, kick", drift_splitting},
                                        {"A user's base", users_base}},
                                       first, count);
  // RADAU5 is cheap where it has stepped over the solution.
  const bool stiff_hold =
      print_table(stiff_families(),
                  {{"Stiff", stiff_steps},
                   {"Automatic", automatic_steps, false},
                   {"Stiff, copied", forgetful_steps, false}},
                  first, count, {"RADAU5", radau5, most_stiff_cost, far_off_error});
  return stiff_hold && first_hold && executors_hold && forces_hold ? 0 : 1;
} catch (const std::exception& e) {
  std::cerr << "random_table: " << e.what() << '\n';
  return 2;
}
