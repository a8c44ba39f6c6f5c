// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Expect: must be a constant Eigen matrix

#include <gex/external/eigen.hpp>

int main() {
  const auto mass = [](double /*t*/) { return Eigen::MatrixXd::Identity(1, 1); };
  gex::with_mass_matrix(mass, [](double, double&, double) {});
}
