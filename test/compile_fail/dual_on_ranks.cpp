// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Expect: needs a fixed count of derivatives

#include <gex/external/eigen_autodiff.hpp>
#include <gex/external/mpi.hpp>

using number = Eigen::AutoDiffScalar<Eigen::VectorXd>;

void run(gex::generalized_extrapolation<gex::gragg_midpoint<number>, gex::methods::mpe<4>,
                                        gex::mpi_ranks>& stepper,
         number& x) {
  stepper.do_step([](const number&, number&, double) {}, x, 0.0, 0.1);
}
