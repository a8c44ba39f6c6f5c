// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// What two threads gain, against the cost of a force.

#include "benchmark/cases.hpp"
#include "harness/costly_force.hpp"
#include "harness/report.hpp"
#include "problems/kepler.hpp"

#include <gex/analysis.hpp>
#include <gex/external/tbb.hpp>

namespace {

using namespace harness;
using kepler = problems::kepler<>;
using method = gex::methods::mpe<14>;

std::function<void()> threaded_run(gex::threading policy, int rounds, int delay, int steps) {
  gex::generalized_extrapolation<gex::position_verlet<kepler::coor>, method, gex::tbb_tasks>
      stepper(gex::tbb_tasks{policy});
  stepper.set_delay(delay);
  return [=] {
    auto x = kepler().start();
    boost::numeric::odeint::integrate_n_steps(stepper, costly<kepler>{{}, rounds}, x, 0.0,
                                              0.1 * delay, steps / delay);
  };
}

} // namespace

void cases::threads() {
  const tbb::global_control two(tbb::global_control::max_allowed_parallelism, 2);
  const auto analysis = gex::analyse<method>();
  const double stages = double(analysis.cost(1));
  section out("threads");
  out.text("| Force, ns | `always` | `automatic` | `always`, delay 10 | Two independent threads | "
           "Model, 2 cores | Model, 4 cores |\n|--:|--:|--:|--:|--:|--:|--:|");
  double start_and_join = 0; // Taken from the first row; the others check the model.
  for (const int rounds : {60, 120, 250, 500, 2000, 20000}) {
    using gex::threading;
    const int steps = 10 * (1 + 100000 / (rounds + 10));
    const auto one = threaded_run(threading::never, rounds, 1, steps);
    const auto times =
        interleaved_times({one, threaded_run(threading::always, rounds, 1, steps),
                           threaded_run(threading::automatic, rounds, 1, steps),
                           threaded_run(threading::always, rounds, 10, steps), twice_at_once(one)},
                          1);
    const double force = times[0] / steps / stages;
    if (start_and_join == 0) start_and_join = times[1] / steps - force * double(analysis.cost(2));
    const auto model = [&](std::size_t cores) {
      return force * stages / (force * double(analysis.cost(cores)) + start_and_join);
    };
    out.line("| %.0f | %.2f | %.2f | %.2f | %.2f | %.2f | %.2f |", 1e9 * force, times[0] / times[1],
             times[0] / times[2], times[0] / times[3], 2 * times[0] / times[4], model(2), model(4));
  }
  out.line("\nStarting and joining the tasks of a step takes %.1f µs, so threads break even at a "
           "force of about %.0f ns.",
           1e6 * start_and_join, 1e9 * start_and_join / (stages - double(analysis.cost(2))));
}
