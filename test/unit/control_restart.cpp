// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// After reset(), a stepper goes on with the bits of a new one that is given x, t and dt.

#include "support/control.hpp"
#include "support/stiff.hpp"

#include <gex/external/simd.hpp>
#include <gex/external/tbb.hpp>

#include <random>

namespace {

using stiff::vec;

/// Van der Pol's oscillator with a drive that sets in, and a trace that follows it.
stiff::function oscillator(double mu) {
  return [mu](const vec& x, vec& dxdt, double t) {
    dxdt[0] = x[1];
    dxdt[1] = mu * (1 - x[0] * x[0]) * x[1] - x[0] + (t > 2.5 ? std::sin(3 * t) : 0);
    dxdt[2] = 1e-6 * x[0] * x[0] - mu * x[2];
  };
}

struct setting {
  double atol, rtol, checkpoint, spacing;
};

template <class Stepper, class System, class State>
void check_controlled(const Stepper& stepper, const System& system, State x, const setting& s) {
  const auto go = [&](auto& controlled, State& y, double& t, double& dt, double end) {
    const auto before = controlled.statistics();
    std::vector<double> path;
    while (t < end) controlled.try_step(system, y, t, dt), path.push_back(dt);
    return std::tuple(y, path, controlled.statistics().evaluations - before.evaluations);
  };
  auto used = odeint::make_controlled(s.atol, s.rtol, stepper), fresh = used;
  double t = 0, dt = 0.01;
  go(used, x, t, dt, s.checkpoint);
  used.reset();
  BOOST_TEST(used.order() == fresh.order());
  auto [saved_x, saved_t, saved_dt] = std::tuple(x, t, dt);
  BOOST_TEST((go(used, x, t, dt, 9) == go(fresh, saved_x, saved_t, saved_dt, 9)));
}

template <class Stepper, class System, class State>
void check_dense(const Stepper& stepper, const System& system, State x, const setting& s) {
  const auto go = [&](auto& dense, double end) {
    const auto before = dense.statistics();
    std::vector<State> outputs;
    for (double t = dense.current_time() + s.spacing; t < end; t += s.spacing) {
      while (dense.current_time() < t) dense.do_step(system);
      dense.calc_state(t, outputs.emplace_back(x));
    }
    return std::pair(outputs, dense.statistics().evaluations - before.evaluations);
  };
  const auto drive = [&](auto& dense, State y) {
    std::vector<State> outputs;
    odeint::integrate_const(std::ref(dense), system, y, 1.0, 5.0, s.spacing,
                            [&](const State& z, double /*t*/) { outputs.push_back(z); });
    return outputs;
  };
  const auto made = odeint::make_dense_output(s.atol, s.rtol, stepper);
  auto used = made, fresh = made, other = made;
  used.initialize(x, 0.0, 0.01);
  used.do_step(system);
  go(used, s.checkpoint);
  used.reset();
  State inside = x; // The last step can still be looked into, and that leaves no trace.
  used.calc_state((used.previous_time() + used.current_time()) / 2, inside);
  fresh.initialize(used.current_state(), used.current_time(), used.current_time_step());
  BOOST_TEST((go(used, 9) == go(fresh, 9)));
  used.reset();
  BOOST_TEST((drive(used, x) == drive(other, x)));
}

/// `make(strength)` gives the system, for a strength from 0 to 1.
template <class Stepper, class Make, class State>
void check(int trials, const Stepper& stepper, const Make& make, const State& x) {
  std::mt19937 random(3);
  std::uniform_real_distribution<double> unit;
  for (int trial = 0; trial < trials; ++trial) {
    const double rtol = std::pow(10, -3 - 7 * unit(random));
    const setting s{trial % 3 == 0 ? rtol * 1e-6 : rtol, rtol, 0.5 + 5 * unit(random),
                    std::pow(10, -2 * unit(random))};
    const auto system = make(unit(random));
    BOOST_TEST_CONTEXT("trial " << trial) {
      check_controlled(stepper, system, x, s);
      check_dense(stepper, system, x, s);
    }
  }
}

const vec start{2, 0, 0};
const auto mild = [](double strength) { return oscillator(30 * strength * strength); };
const auto harsh = [](double strength) { return oscillator(std::pow(10, 4 * strength)); };
const auto gravity = [](double /*strength*/) {
  return control::planar_force(problems::kepler<>());
};
const control::orbit orbit = problems::kepler<>{0.7}.start();

} // namespace

BOOST_AUTO_TEST_CASE(explicit_steppers) {
  check(30, gex::explicit_extrapolation<vec>(), mild, start);
  check(6, control::gragg<vec, mpe<8>>(), mild, start);
  check(20, control::verlet<>(), gravity, orbit);
}

BOOST_AUTO_TEST_CASE(stiff_and_automatic_ones) {
  check(30, stiff::stepper(), harsh, start);
  check(30, stiff::automatic(), harsh, start);
}

BOOST_AUTO_TEST_CASE(with_a_pattern_or_a_mass_matrix) {
  const auto sparse = [](double s) { return std::pair(harsh(s), gex::banded(2, 1)); };
  check(10, stiff::stepper(), sparse, start);
  const Eigen::MatrixXd mass = Eigen::Vector3d(1, 2, 0).asDiagonal();
  const auto algebraic = [&](double s) { return gex::with_mass_matrix(mass, harsh(0.5 * s)); };
  check(10, stiff::stepper(), algebraic, vec{0, 1, 0});
}

// A chain whose ends touch at times, and only then have entries in the Jacobian.
BOOST_AUTO_TEST_CASE(with_a_sparse_jacobian_whose_pattern_changes) {
  const auto chain = [](double strength) {
    const double k = 1e3 * strength;
    const stiff::function f = [k](const vec& x, vec& dxdt, double t) {
      for (std::size_t i = 0; i < 6; ++i)
        dxdt[i] = 100 * ((i > 0 ? x[i - 1] : std::sin(5 * t)) - 2 * x[i] + (i < 5 ? x[i + 1] : 0));
      const double push = k * std::max(x[0] - x[4], 0.0);
      dxdt[0] -= push, dxdt[4] += push;
    };
    return std::pair(f, [k](const vec& x, Eigen::SparseMatrix<double>& j, double /*t*/) {
      for (int i = 0; i < 6; ++i) j.coeffRef(i, i) = -200;
      for (int i = 1; i < 6; ++i) j.coeffRef(i, i - 1) = 100, j.coeffRef(i - 1, i) = 100;
      if (x[0] > x[4])
        j.coeffRef(0, 0) -= k, j.coeffRef(4, 4) -= k, j.coeffRef(0, 4) = k, j.coeffRef(4, 0) = k;
    });
  };
  check(6, stiff::stepper(), chain, vec(6));
}

BOOST_AUTO_TEST_CASE(with_a_carry_a_delay_and_threads) {
  gex::generalized_extrapolation<gex::position_verlet<control::coor>, order6_k5_ps9, gex::tbb_tasks,
                                 gex::compensated_sum>
      stepper;
  stepper.set_delay(2);
  check(4, stepper, gravity, orbit);
}

BOOST_AUTO_TEST_CASE(with_a_splitting_in_lanes) {
  const auto flows = [](double strength) {
    return gex::flows([](auto& y, auto /*t*/, auto h) { y[0] += h * y[1]; },
                      [=](auto& y, auto /*t*/, auto h) {
                        y[1] -= h * gex::select(y[0] > 0.0, y[0] * (1 + 9 * strength), y[0]);
                      });
  };
  using base = gex::strang_splitting<control::coor>;
  check(4, gex::generalized_extrapolation<base, variable_mpe<>, gex::simd_lanes>(), flows,
        control::coor{1, 0});
}

BOOST_AUTO_TEST_CASE(with_the_implicit_midpoint_rule) {
  check(
      3, gex::generalized_extrapolation<gex::implicit_midpoint<vec>, mpe<6>>(),
      [](double s) { return oscillator(s); }, start);
}
