// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// The delayed sum under MPI: ten Kepler orbits with an exchange after every step, and after every
// 16th. Start it with mpirun -n 2.

#include <gex/external/mpi.hpp>

#include <array>
#include <cmath>
#include <iostream>

using coor = std::array<double, 2>;

void gravity(const coor& q, coor& a) {
  const double r3 = std::pow(std::hypot(q[0], q[1]), 3);
  a = {-q[0] / r3, -q[1] / r3};
}

double error_with(const boost::mpi::communicator& world, int delay) {
  const double h = std::acos(-1.0) / 32;
  std::pair<coor, coor> x({0.75, 0}, {0, std::sqrt(5.0 / 3)});
  //[delay
  gex::generalized_extrapolation<gex::position_verlet<coor>, gex::methods::order6_k5_ps9,
                                 gex::mpi_ranks>
      stepper(gex::mpi_ranks{world});
  stepper.set_delay(delay); // A step is now `delay` basic steps of h, with one exchange.
  boost::numeric::odeint::integrate_n_steps(stepper, gravity, x, 0.0, delay * h, 640 / delay);
  //]
  const double error = std::hypot(x.first[0] - 0.75, x.first[1]);
  if (world.rank() == 0) std::cout << 640 / delay << " exchanges: error " << error << '\n';
  return error;
}

int main(int argc, char** argv) {
  const boost::mpi::environment environment(argc, argv);
  const boost::mpi::communicator world;
  const double prompt = error_with(world, 1), delayed = error_with(world, 16);
  return prompt < 1e-5 && delayed < 1.5 * prompt ? 0 : 1;
}
