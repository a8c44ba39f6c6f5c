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
    bool has_parallel_system = false;
    double in_groups = 0, in_loops = 0; ///< The time that has passed in each.
    double alone = 0;                   ///< In groups of one task, but for their loops.
    double critical = 0;                ///< What the groups would take.
  };
  static account& times() {
    static account own;
    return own;
  }

  static std::size_t concurrency() { return times().cores; }

  /// A group takes as long as its longest task, whose loops have all cores, or as its share of all.
  template <class Task>
  static void run(std::size_t count, const Task& task) {
    const auto cores = double(times().cores);
    double total = 0, longest = 0;
    for (std::size_t i = 0; i < count; ++i) {
      times().in_loops = 0;
      const double time = seconds([&] { task(i); }), own = time - times().in_loops;
      total += time;
      longest = std::max(longest, own + times().in_loops / cores);
      if (count == 1) times().alone += own;
    }
    times().in_groups += total;
    times().critical += std::max(longest, total / cores);
  }

  template <class Task>
  static void run_nested(std::size_t count, const Task& task) {
    times().in_loops += seconds([&] { gex::sequential::run(count, task); });
  }
};

/// `f`, which counts as a parallel loop if the account says so.
template <class F>
auto as_timed(F f) {
  return [f](auto&&... arguments) -> decltype(f(arguments...)) {
    const double time = seconds([&] { f(arguments...); });
    if (timed_tasks::times().has_parallel_system) timed_tasks::times().in_loops += time;
  };
}

/// `run(executor)` integrates.
template <class Run>
void estimate(section& out, const char* name, const Run& run) {
  const double one = interleaved_times({[&] { run(gex::sequential()); }}, 0, 1e-9, 2)[0];
  std::string line = format("| %s |", name);
  for (const bool has_parallel_system : {false, true})
    for (const std::size_t cores : {8, 32, 64}) {
      auto& times = timed_tasks::times() = {cores, has_parallel_system};
      const double total = seconds([&] { run(timed_tasks()); }), outside = total - times.in_groups;
      if (cores == 8 && !has_parallel_system)
        line += format(" %.1f%% | %.1f%% |", 100 * (outside + times.alone) / total,
                       100 * (outside + times.critical) / total);
      line += format(" %.1f |", one / (outside + times.critical));
    }
  out.text(line.c_str());
}

} // namespace

void cases::cores() {
  using coor = std::vector<double>;
  const auto problem = harness::chain(1U << 18U, 30);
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
