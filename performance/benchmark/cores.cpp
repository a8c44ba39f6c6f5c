// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// What many cores could gain on a large state, from the times of the tasks on one.

#include "benchmark/cases.hpp"
#include "harness/chain.hpp"
#include "harness/report.hpp"

namespace {

using namespace harness;

/// An executor that splits the work as `tbb_tasks` does for `cores`, and runs it on this thread.
struct timed_tasks {
  struct account {
    std::size_t cores = 1;
    double in_groups = 0, in_loops = 0, in_system = 0; ///< The time that has passed in each.
    double alone = 0; ///< In groups of one task, but for their loops.
    /// What the groups would take, with a serial system and with one that is a parallel loop.
    std::array<double, 2> critical{};
  };
  static account& times() {
    static account own;
    return own;
  }

  static std::size_t concurrency() { return times().cores; }

  /// A group takes as long as its longest task, whose loops have all cores, or as its share of all.
  template <class Task>
  static void run(std::size_t count, const Task& task) {
    account& all = times();
    const auto cores = double(all.cores);
    double total = 0;
    std::array<double, 2> longest{};
    for (std::size_t i = 0; i < count; ++i) {
      all.in_loops = all.in_system = 0;
      const double time = seconds([&] { task(i); });
      const std::array loops{all.in_loops, all.in_loops + all.in_system};
      total += time;
      for (const int n : {0, 1})
        longest[n] = std::max(longest[n], time - loops[n] + loops[n] / cores);
      if (count == 1) all.alone += time - all.in_loops;
    }
    all.in_groups += total;
    for (const int n : {0, 1}) all.critical[n] += std::max(longest[n], total / cores);
  }

  template <class Task>
  static void run_nested(std::size_t count, const Task& task) {
    times().in_loops += seconds([&] { gex::sequential::run(count, task); });
  }
};

template <class F>
auto as_timed(F f) {
  return [f](auto&&... arguments) -> decltype(f(arguments...)) {
    timed_tasks::times().in_system += seconds([&] { f(arguments...); });
  };
}

/// `run(executor)` integrates.
template <class Run>
void estimate(section& out, const char* name, const Run& run) {
  std::array<std::string, 3> columns;
  double one = HUGE_VAL;
  std::vector<std::array<double, 2>> paths;
  for (const std::size_t cores : {8, 32, 64}) {
    one = std::min(one, seconds([&] { run(gex::sequential()); }));
    const auto& times = timed_tasks::times() = {cores};
    const double total = seconds([&] { run(timed_tasks()); }), outside = total - times.in_groups;
    paths.push_back({outside + times.critical[0], outside + times.critical[1]});
    if (cores == 8)
      columns[2] = format(" %.1f%% | %.0f%% |", 100 * (outside + times.alone) / total,
                          100 * paths[0][0] / total);
  }
  for (const auto& path : paths)
    for (const int n : {0, 1}) columns[n] += format(" %.1f |", one / path[n]);
  out.line("| %s |%s%s%s", name, columns[2].c_str(), columns[0].c_str(), columns[1].c_str());
}

} // namespace

void cases::cores() {
  using coor = std::vector<double>;
  const auto problem = harness::chain(1U << 17U, 30);
  const auto force = as_timed([](const coor& q, coor& a) { ring_force()(q, a); });
  const auto f =
      as_timed([&](const coor& x, coor& dxdt, double t) { problem.system()(x, dxdt, t); });
  const auto dense = [&](auto stepper, const auto& system, auto x) {
    odeint::integrate_const(odeint::make_dense_output(1e-10, 1e-10, stepper), system, x, 0.0,
                            problem.t_end, 0.1, [](const auto& /*x*/, double /*t*/) {});
  };
  section out("cores");
  out.text("| Run | Serial share | Critical path, 8 cores | Serial f: 8 cores | 32 | 64 | "
           "Parallel f: 8 cores | 32 | 64 |\n|---|--:|--:|--:|--:|--:|--:|--:|--:|");
  estimate(out, "Verlet, fixed steps of `mpe<12>`", [&](auto executor) {
    gex::generalized_extrapolation<gex::position_verlet<coor>, gex::methods::mpe<12>,
                                   decltype(executor)>
        stepper;
    std::pair x(problem.q, problem.v);
    odeint::integrate_n_steps(stepper, force, x, 0.0, problem.t_end / 100, 100);
  });
  estimate(out, "Verlet, dense output", [&](auto executor) {
    dense(gex::verlet_extrapolation<coor, decltype(executor)>(), force,
          std::pair(problem.q, problem.v));
  });
  estimate(out, "Gragg, dense output", [&](auto executor) {
    dense(gex::explicit_extrapolation<coor, decltype(executor)>(), f, problem.start());
  });
}
