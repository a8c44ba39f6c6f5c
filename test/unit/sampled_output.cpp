// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Dense output from a step's own evaluations.

#include "problems/first_order.hpp"
#include "problems/n_body.hpp"
#include "problems/ordinary.hpp"
#include "support/control.hpp"
#include "support/threads.hpp"

#include <gex/external/simd.hpp>

using namespace control;

namespace {

using vec = std::vector<double>;

template <class Problem>
vector_function on_vectors(Problem problem) {
  return [problem](const vec& x, vec& dxdt, double t) {
    auto y = problem.start(), slope = y;
    std::copy(x.begin(), x.end(), y.begin());
    problem(y, slope, t);
    dxdt.assign(slope.begin(), slope.end());
  };
}

/// The worst error of 7 outputs in each step, in tolerances. `flow(x, t, dt)` is the exact flow.
template <class Dense, class System, class State, class Flow, class Distance>
double worst_output(Dense& dense, const System& system, State x, double end, double tolerance,
                    const Flow& flow, const Distance& distance) {
  double worst = 0;
  dense.initialize(x, 0.0, end / 1000);
  while (dense.current_time() != end) {
    const auto [from, to] = dense.do_step(system, end);
    State exact = dense.previous_state();
    for (int i = 0; i < 7; ++i) {
      const double t = from + (to - from) * (i + 1) / 8;
      flow(exact, from + (to - from) * i / 8, (to - from) / 8);
      dense.calc_state(t, x);
      worst = std::max(worst, distance(x, exact) / tolerance);
    }
  }
  return worst;
}

double scaled_distance(const vec& x, const vec& y) {
  double size = 1;
  for (const double e : y) size = std::max(size, 1 + std::abs(e));
  return problems::max_difference(x, y) / size;
}

const problems::kepler<> kepler{0.6};

/// Of a Kepler orbit in which the momentum is `mass` times the velocity.
template <class Stepper, class System>
orbit check_orbit(const System& system, double mass, double tolerance, double end = 7) {
  const auto joined = [mass](const orbit& x) {
    return vec{x.first[0], x.first[1], x.second[0] / mass, x.second[1] / mass};
  };
  const auto flow = [&](orbit& x, double t, double dt) {
    vec y = joined(x);
    odeint::integrate_n_steps(odeint::runge_kutta_fehlberg78<vec>(), problems::first_order{kepler},
                              y, t, dt / 8, 8);
    x = {{y[0], y[1]}, {mass * y[2], mass * y[3]}};
  };
  orbit x = kepler.start();
  x.second[1] *= mass;
  auto dense = odeint::make_dense_output(tolerance, tolerance, Stepper());
  BOOST_TEST(
      worst_output(dense, system, x, end, tolerance, flow, [&](const orbit& a, const orbit& b) {
        return scaled_distance(joined(a), joined(b));
      }) < 3);
  dense.calc_state((dense.previous_time() + dense.current_time()) / 2, x);
  return x;
}

} // namespace

BOOST_AUTO_TEST_CASE(outputs_keep_the_tolerance_and_cost_no_evaluations) {
  double log_ratios = 0, runs = 0;
  boost::mp11::tuple_for_each(problems::ordinary_problems<>(), [&](const auto& problem) {
    const vector_function f = on_vectors(problem);
    const auto first = problem.start();
    double own = 0;
    const auto flow = [&](vec& x, double t, double dt) {
      odeint::integrate_n_steps(odeint::runge_kutta_fehlberg78<vec>(), std::cref(f), x, t, dt / 8,
                                8);
    };
    for (const double tolerance : {1e-4, 1e-6, 1e-8, 1e-10, 1e-12}) {
      BOOST_TEST_CONTEXT(problem.name << " at " << tolerance) {
        const vec start(first.begin(), first.end());
        const double end = problem.t_end;
        auto watched =
            odeint::make_dense_output(tolerance, tolerance, gex::explicit_extrapolation<vec>());
        auto unwatched = watched;
        BOOST_TEST(worst_output(watched, f, start, end, tolerance, flow, scaled_distance) < 10);
        vec x = start;
        odeint::integrate_adaptive(std::ref(unwatched), f, x, 0.0, end, end / 1000);
        BOOST_TEST((x == watched.current_state()));
        BOOST_TEST(unwatched.statistics().evaluations == watched.statistics().evaluations);

        auto plain =
            odeint::make_controlled(tolerance, tolerance, gex::explicit_extrapolation<vec>());
        odeint::integrate_adaptive(std::ref(plain), f, x = start, 0.0, end, end / 1000);
        const double ratio =
            double(watched.statistics().evaluations) / double(plain.statistics().evaluations);
        own += std::log(ratio) / 5;
        log_ratios += std::log(ratio), ++runs;
      }
    }
    // Kuramoto's phases integrate oscillations, whose errors cancel at the ends of a step.
    BOOST_TEST(std::exp(own) < (problem.name == std::string("kuramoto") ? 1.8 : 1.5));
  });
  BOOST_TEST(std::exp(log_ratios / runs) < 1.35);
}

BOOST_AUTO_TEST_CASE(verlet_on_every_executor) {
  const planar_force force = kepler;
  const auto heavy =
      gex::with_masses(3.0, [](const auto& q, auto& a) { kepler(q, a), a[0] *= 3.0, a[1] *= 3.0; });
  for (const double tolerance : {1e-4, 1e-7, 1e-10, 1e-13}) {
    check_orbit<gex::verlet_extrapolation<coor>>(force, 1, tolerance);
    check_orbit<gex::verlet_extrapolation<coor>>(force, 1, tolerance, -7);
    check_orbit<gex::verlet_extrapolation<coor>>(heavy, 3, tolerance);
    check_orbit<gex::verlet_extrapolation<coor, gex::simd_lanes>>(kepler, 1, tolerance);
    check_orbit<gex::verlet_extrapolation<coor, gex::simd_lanes>>(heavy, 3, tolerance);
    with_threads(3, [&] {
      check_orbit<gex::verlet_extrapolation<coor, forced_threads>>(kepler, 1, tolerance);
    });

    const auto cost = [&](auto stepper) {
      orbit x = kepler.start();
      odeint::integrate_adaptive(std::ref(stepper), force, x, 0.0, 30.0, 0.01);
      return double(stepper.statistics().evaluations);
    };
    // Near the rounding, the interpolant's weights cap the order.
    BOOST_TEST(cost(odeint::make_dense_output(tolerance, tolerance, verlet<>())) <
               (tolerance < 1e-11 ? 1.75 : 1.5) *
                   cost(odeint::make_controlled(tolerance, tolerance, verlet<>())));
  }
}

BOOST_AUTO_TEST_CASE(a_step_that_throws_leaves_the_last_one_to_look_into) {
  auto dense = odeint::make_dense_output(1e-10, 1e-10, gex::explicit_extrapolation<double>());
  dense.initialize(1.0, 0.0, 0.25);
  const double end = dense.do_step(decay).second;
  int calls = 0;
  const scalar_function rough = [&](double x, double& dxdt, double t) {
    if (++calls > 150) throw std::range_error("after a rejected try");
    dxdt = std::sin(1e4 * t) - x;
  };
  BOOST_CHECK_THROW(dense.do_step(rough), std::range_error);
  BOOST_TEST(dense.statistics().rejected > 0U);
  double x = 0;
  dense.calc_state(end / 3, x);
  BOOST_TEST(std::abs(x - std::exp(-end / 3)) < 1e-10);
}

BOOST_AUTO_TEST_CASE(the_number_type_follows_from_the_state) {
  using gex::explicit_extrapolation;
  static_assert(std::is_same_v<explicit_extrapolation<vec>, gragg<vec>>);
  static_assert(
      std::is_same_v<explicit_extrapolation<std::vector<std::complex<float>>>::time_type, float>);
  static_assert(std::is_same_v<gex::verlet_extrapolation<std::array<long double, 2>>::value_type,
                               long double>);
  using function = std::function<void(long double, long double&, long double)>;
  auto delayed = explicit_extrapolation<long double>();
  delayed.set_delay(4);
  long double x = 1;
  odeint::integrate_const(
      odeint::make_dense_output(1e-17L, 1e-17L, delayed),
      function([](long double y, long double& d, long double) { d = -y; }), x, 0.L, 3.L, 0.125L,
      [](long double y, long double t) { BOOST_TEST(std::abs(y - std::exp(-t)) < 3e-17L); });
  // Ten of these steps pass the end, though their count rounds to 10 as a double.
  odeint::integrate_const(
      odeint::make_dense_output(1e-9L, 1e-9L, explicit_extrapolation<long double>()),
      function([](long double y, long double& d, long double t) {
        d = -y;
        BOOST_TEST(t <= 1);
      }),
      x, 0.L, 1.L, static_cast<long double>(0.1), [](long double, long double) {});
}
