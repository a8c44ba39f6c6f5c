// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Expect: pass it by std::ref

#include <gex/external/tbb.hpp>

using vec = std::vector<double>;

int main() {
  auto force = [only = std::make_unique<int>()](const vec&, vec&) {};
  vec q(1), p(1);
  gex::generalized_extrapolation<gex::position_verlet<vec>, gex::methods::mpe<4>, gex::tbb_tasks>()
      .do_step(force, q, p, 0.0, 0.1);
}
