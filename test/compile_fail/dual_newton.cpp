// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Expect: takes no numbers with derivatives

#include <gex/external/ceres.hpp>
#include <gex/external/eigen.hpp>

using jet = ceres::Jet<double, 1>;
using vec = std::vector<jet>;

void run(vec& x) {
  gex::implicit_midpoint<vec>().do_step(
      std::make_pair([](const vec&, vec&, double) {}, [](const vec&, auto&, double) {}), x, 0.0,
      0.1);
}
