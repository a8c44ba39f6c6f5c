// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// The example's Boris pusher, in two fields.

#include "../../example/boris.hpp"
#include "benchmark/cases.hpp"
#include "harness/report.hpp"

#include <gex/external/simd.hpp>

namespace {

template <class Fields>
void compare_in_field(harness::section& out, const char* name, Fields fields) {
  std::array<boris<double>::state_type, 2> states;
  const auto job = [&](auto executor, boris<double>::state_type& x) {
    return [&] {
      x = {{1, 0, 0}, {0, 0.1, 0.05}};
      gex::generalized_extrapolation<boris<double>, gex::methods::mpe<14>, decltype(executor)>
          stepper(boris<double>{1});
      boost::numeric::odeint::integrate_n_steps(stepper, fields, x, 0.0, 0.5, 1000);
    };
  };
  const auto times = harness::interleaved_times(
      {job(gex::sequential(), states[0]), job(gex::simd_lanes(), states[1])}, 0.5);
  out.line("| %s | %.1f | %.0e |", name, times[0] / times[1],
           (states[0].first - states[1].first).norm());
}

} // namespace

void cases::own_base() {
  harness::section out("own_base");
  out.text("| Field | Speed of lanes against `sequential` | Difference of the results |");
  out.text("|---|--:|--:|");
  compare_in_field(out, "Uniform, as in the example", [](const auto&, auto) {
    return std::pair(Eigen::Vector3d(0, 1, 0), Eigen::Vector3d(0, 0, 1));
  });
  compare_in_field(out, "A dipole", [](const auto& x, auto t) {
    using vec = Eigen::Vector3<decltype(t)>;
    const auto square = x.squaredNorm(), size = 1.0 / (square * square * x.norm());
    return std::pair(Eigen::Vector3d(0, 0, 0),
                     vec(size * (3.0 * x[2] * x - square * Eigen::Vector3d(0, 0, 1))));
  });
}
