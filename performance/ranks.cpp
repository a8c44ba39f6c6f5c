// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// What two MPI ranks gain, against the cost of a force and the delay. It writes NAME.md.
//
//   mpirun -n 2 ranks NAME ROUNDS
//
// ROUNDS sets the cost of the cheap force, in steps of about a nanosecond.

#include "harness/costly_force.hpp"
#include "harness/report.hpp"
#include "problems/kepler.hpp"

#include <gex/analysis.hpp>
#include <gex/external/mpi.hpp>

namespace {

using namespace harness;
using kepler = problems::kepler<>;
namespace mpi = boost::mpi;

constexpr int steps_an_orbit = 128, steps = 10 * steps_an_orbit;

/// Runs ten orbits and returns the error.
template <class Method, class Executor>
std::function<double()> orbits(int rounds, int delay, int basic_steps = steps) {
  gex::generalized_extrapolation<gex::position_verlet<kepler::coor>, Method, Executor> stepper;
  stepper.set_delay(delay);
  return [=] {
    const double h = 2 * std::acos(-1.0) / steps_an_orbit;
    auto x = kepler().start();
    boost::numeric::odeint::integrate_n_steps(stepper, costly<kepler>{{}, rounds}, x, 0.0,
                                              h * delay, basic_steps / delay);
    return kepler().error(x, h * basic_steps);
  };
}

/// A barrier that leaves the core to the other rank.
void sleep_until_all_arrive(const mpi::communicator& world) {
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(world, &request);
  for (int done = 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE), done == 0;)
    std::this_thread::sleep_for(std::chrono::microseconds(500));
  world.barrier();
}

struct timing {
  double alone = HUGE_VAL, side_by_side = HUGE_VAL, shared = HUGE_VAL;
};

/// The best times of the sequential run on one rank, of that on both, and of the shared run.
template <class Method>
timing time_in_turns(const mpi::communicator& world, int rounds, int delay, int basic_steps) {
  const auto one = orbits<Method, gex::sequential>(rounds, delay, basic_steps);
  const auto both = orbits<Method, gex::mpi_ranks>(rounds, delay, basic_steps);
  timing best;
  const auto take = [&](double& least, const auto& job, bool takes_part) {
    sleep_until_all_arrive(world);
    const double time = takes_part ? seconds(job) : 0;
    sleep_until_all_arrive(world);
    least = std::min(least, mpi::all_reduce(world, time, mpi::maximum<double>()));
  };
  for (int round = 0; round < 25; ++round) {
    take(best.alone, one, world.rank() == 0);
    take(best.side_by_side, one, true);
    take(best.shared, both, true);
  }
  return best;
}

void measure(const mpi::communicator& world, const std::string& name, int cheap) {
  using method = gex::methods::order6_k5_ps9;
  const auto analysis = gex::analyse<method>();
  const auto all = double(analysis.cost(1)), busiest = double(analysis.cost(2));
  std::optional<section> out;
  if (world.rank() == 0) out.emplace(name);
  if (out)
    out->text("| Delay | Speed | Model | Error, against delay 1 | The same for `mpe<6>` "
              "|\n|--:|--:|--:|--:|--:|");

  double force = 0, exchange = 0; // Taken from the first row; the others check the model.
  for (const int delay : {1, 4, 16, 64}) {
    const timing t = time_in_turns<method>(world, cheap, delay, steps);
    if (delay == 1) {
      force = t.alone / steps / all;
      exchange = t.shared / steps - busiest * force;
    }
    const auto growth = [&](auto m) {
      return orbits<decltype(m), gex::sequential>(cheap, delay)() /
             orbits<decltype(m), gex::sequential>(cheap, 1)();
    };
    if (out)
      out->line("| %d | %.2f | %.2f | %.2f | %.1f |", delay, t.alone / t.shared,
                all * force / (busiest * force + exchange / delay), growth(method()),
                growth(gex::methods::mpe<6>()));
  }

  const timing t = time_in_turns<gex::methods::mpe<14>>(world, 20000, 1, 32);
  if (out)
    out->line(
        "\nThe force takes %.0f ns and an exchange %.1f µs. With a force of %.0f µs and `mpe<14>`, "
        "two ranks gain %.2f; two independent processes gain %.2f.",
        1e9 * force, 1e6 * exchange, 1e6 * t.alone / 32 / 28, t.alone / t.shared,
        2 * t.alone / t.side_by_side);
}

} // namespace

int main(int argc, char** argv) try {
  const mpi::environment environment(argc, argv);
  const mpi::communicator world;
  if (argc != 3 || world.size() != 2) {
    std::cerr << "usage: mpirun -n 2 ranks NAME ROUNDS\n";
    return 2;
  }
  measure(world, argv[1], std::stoi(argv[2]));
  return 0;
} catch (const std::exception& e) {
  std::cerr << "ranks: " << e.what() << '\n';
  return 1;
}
