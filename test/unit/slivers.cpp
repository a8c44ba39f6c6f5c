// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// A base that loses its digits in a very short step, on q'' = -q.

#include "support/control.hpp"

#include <random>

using namespace control;

namespace {

/// Verlet with the velocity from the change of position. Its system is told of each substep.
struct shake {
  using state_type = coor;

  static void do_step(const std::function<void(double)>& note, coor& x, double /*t*/, double h) {
    note(h);
    const double next = x[0] + h * (x[1] - h * x[0] / 2);
    x = {next, (next - x[0]) / h - h * next / 2};
  }
};

using stepper = gex::generalized_extrapolation<shake, variable_mpe<>>;

/// The largest error of the states that it sees, and the work of the base.
struct run {
  void operator()(const coor& y, double t) {
    ++outputs;
    error = std::max({error, std::abs(y[0] - std::cos(t)), std::abs(y[1] + std::sin(t))});
  }

  coor x{1, 0};
  int outputs = 0, substeps = 0;
  double error = 0, shortest = 1;
  std::function<void(double)> system = [this](double h) {
    ++substeps;
    shortest = std::min(shortest, std::abs(h));
  };
};

} // namespace

BOOST_AUTO_TEST_CASE(dense_outputs) {
  std::mt19937 random(1);
  for (const double tolerance : {1e-6, 1e-9, 1e-12})
    for (int i = 0; i < 12; ++i) {
      const double spacing = i == 0 ? 0.1 : 0.02 * std::pow(200, double(random() % 1000) / 1000);
      run r;
      auto dense = odeint::make_dense_output(tolerance, tolerance, stepper());
      odeint::integrate_const(std::ref(dense), r.system, r.x, 0.0, 100.0, spacing, std::ref(r));
      BOOST_TEST_CONTEXT(tolerance << " every " << spacing) {
        BOOST_TEST(r.outputs == int(100 / spacing + 1.001));
        BOOST_TEST(r.error < 100 * tolerance);
        BOOST_TEST(r.shortest > 1e-5);
        BOOST_TEST(r.substeps < 40 * (r.outputs + 2 * int(dense.statistics().accepted)));
      }
    }
}

BOOST_AUTO_TEST_CASE(an_output_just_past_the_start_of_a_step) {
  run r;
  auto dense = odeint::make_dense_output(1e-12, 1e-12, stepper());
  dense.initialize(r.x, 0.0, 0.1);
  for (double offset = 1e-15; offset < 0.1; offset *= 3) {
    const double t = dense.do_step(r.system).first + offset;
    dense.calc_state(t, r.x);
    r(r.x, t);
  }
  BOOST_TEST(r.error < 1e-10);
  BOOST_TEST(r.shortest > 1e-4);
}

BOOST_AUTO_TEST_CASE(none_is_left_before_the_end_or_a_switch) {
  for (const double extra : {1e-15, 1e-12, 1e-7}) {
    run r;
    auto dense = odeint::make_dense_output(1e-11, 1e-11, 0.25, stepper());
    dense.set_switch_times({1 + extra});
    odeint::integrate_adaptive(dense, r.system, r.x, 0.0, 2 + 2 * extra, 0.25, std::ref(r));
    BOOST_TEST(r.error < 1e-10);
    BOOST_TEST(r.shortest > 1e-2);

    std::vector<coor> members{{1, 0}};
    const auto report =
        gex::integrate_ensemble(odeint::make_controlled(1e-11, 1e-11, 0.25, stepper()), r.system,
                                members, 0, 1 + extra, 0.25);
    BOOST_TEST(report.failed.empty());
    BOOST_TEST(r.shortest > 1e-2);
  }
}

BOOST_AUTO_TEST_CASE(one_that_a_driver_asks_for) {
  for (double sliver = 4e-16; sliver < 1e-8; sliver *= 3) {
    run r;
    odeint::integrate_times(odeint::make_controlled(1e-11, 1e-11, stepper()), r.system, r.x,
                            std::vector{0.0, 1.0, 1 + sliver, 2.0}, 0.1, std::ref(r));
    BOOST_TEST(r.error < 1e-10, "off by " << r.error << " after " << sliver);
    BOOST_TEST(r.substeps < 500);
  }
  run r; // A thousand steps of 0.1 fall short of 100.
  odeint::integrate_adaptive(odeint::make_controlled(1e-12, 1e-12, 0.1, stepper()), r.system, r.x,
                             0.0, 100.0, 0.1, std::ref(r));
  BOOST_TEST(r.error < 1e-10);
}

BOOST_AUTO_TEST_CASE(rejections_do_not_end_in_nonsense) {
  std::mt19937 random(2);
  int errors = 0;
  for (int i = 0; i < 200; ++i) {
    const double t0 = 0.5 + double(random() % 1000) / 1000;
    run r;
    r.x = {std::cos(t0), -std::sin(t0)};
    try {
      odeint::integrate_adaptive(odeint::make_controlled(1e-13, 1e-13, stepper()), r.system, r.x,
                                 t0, 3.0, 1e-6, std::ref(r));
    } catch (const gex::control_error& e) {
      errors += says("loses its digits")(e) ? 1 : 0;
    }
    BOOST_TEST(r.error < 1e-8, "off by " << r.error << " from " << t0);
  }
  BOOST_TEST(errors > 0);
}

BOOST_AUTO_TEST_CASE(a_flow_that_is_faster_than_a_sliver_keeps_its_effect) {
  const auto relax = [](double& x, double /*t*/, double h) { x *= std::exp(-1e18 * h); };
  auto controlled = odeint::make_controlled(
      1e-9, 1e-9, gex::generalized_extrapolation<gex::strang_splitting<double>, variable_mpe<>>());
  double x = 1, t = 1, dt = 1e-14;
  BOOST_TEST(controlled.try_step(gex::flows(relax), x, t, dt) == odeint::success);
  BOOST_TEST(std::abs(x) < 1e-9);
}

BOOST_AUTO_TEST_CASE(the_step_to_an_output_is_checked) {
  // x' = 1, but for a short stretch of time, in which the base is far off. Long steps miss that.
  struct flawed {
    using state_type = double;
    static void do_step(int /*system*/, double& x, double t, double h) {
      x += h + (std::abs(t + h / 2 - 0.15) < 0.01 ? h * h * h : 0);
    }
  };
  auto dense =
      odeint::make_dense_output(1e-9, 1e-9, gex::generalized_extrapolation<flawed, mpe<6>>());
  double x = 0;
  dense.initialize(x, 0.0, 1.0);
  BOOST_TEST(dense.do_step(0).second == 1);
  dense.calc_state(0.3, x);
  BOOST_TEST(std::abs(x - 0.3) < 1e-8);
}
