// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Step control on x' = λx and its nonlinear twin x' = λx (1 + x), from any first step. An error
// estimate has zeros beyond the limit of stability, and a sweep finds them.

#include "support/wild_steps.hpp"
#include "problems/relay.hpp"
#include "support/methods.hpp"

#include <gex/external/simd.hpp>

using namespace wild;

namespace {

template <class Base>
using of_table = gex::generalized_extrapolation<Base, gex::method_table>;

template <class Check>
void for_each_method(Check check) {
  using all = boost::mp11::mp_push_back<boost::mp11::mp_remove<method_lists::tested, mpe<2>>,
                                        mpe<12>, mpe<16>, mpe<12, bulirsch>>;
  boost::mp11::mp_for_each<all>([&](auto method) {
    BOOST_TEST_CONTEXT(typeid(method).name()) {
      check(decltype(method)::table());
    }
  });
}

/// The trapezoidal rule, as a base of the user's. Its system is the problem itself.
struct trapezoid {
  using state_type = number;

  void do_step(const problem& p, number& x, double /*t*/, double h) const {
    const number z = p.lambda * h / 2.0, c = x + z * x * (1.0 + p.bend * x);
    x = 2.0 * c / (1.0 - z) / (1.0 + std::sqrt(1.0 - 4 * p.bend * z * c / ((1.0 - z) * (1.0 - z))));
  }
};

} // namespace

BOOST_AUTO_TEST_CASE(steps_at_zeros_of_the_estimate) {
  using base = gex::gragg_midpoint<number>;
  const gex::generalized_extrapolation<base, variable_mpe<>> variable;
  BOOST_TEST(error_of(variable, as_system, {-13.54}, 1e-4, 1) < 10);
  BOOST_TEST(error_of(variable, as_system, {-28.47}, 1e-3, 0.01) < 10);
  for (double tolerance = 1e-3; tolerance > 1e-13; tolerance /= 10) {
    BOOST_TEST(error_of(of_table<base>(mpe<6>::table()), as_system, {-9}, tolerance, 1) < 10);
    // The two compositions of mpe<4> differ by a multiple of z^3 (z^2 + 8z + 8).
    for (const double z : {-4 - std::sqrt(8.0), -4 + std::sqrt(8.0)})
      if (tolerance > 1e-10)
        BOOST_TEST(error_of(of_table<base>(mpe<4>::table()), as_system, {z}, tolerance, 1) < 10);
  }
}

BOOST_AUTO_TEST_CASE(a_smooth_peak_at_any_place) {
  for (const double tolerance : {1e-4, 1e-6, 1e-8, 1e-10, 1e-12}) {
    double worst = 0;
    for (int i = 0; i < 500; ++i) {
      const double centre = 0.5 + i / 500.0;
      const auto peak = [centre](double, double& dxdt, double t) {
        dxdt = 1 / (1 + 100 * (t - centre) * (t - centre));
      };
      double x = 0;
      odeint::integrate_adaptive(
          odeint::make_controlled(tolerance, tolerance, gex::explicit_extrapolation<double>()),
          peak, x, 0.0, 2.0, 0.01);
      const double exact = (std::atan(10 * (2 - centre)) + std::atan(10 * centre)) / 10;
      worst = std::max(worst, std::abs(x - exact) / tolerance);
    }
    BOOST_TEST(worst < 50, worst << " tolerances at " << tolerance);
  }
}

BOOST_AUTO_TEST_CASE(gragg) {
  using base = gex::gragg_midpoint<number>;
  sweep(gex::generalized_extrapolation<base, variable_mpe<>>(), as_system, 10 * samples);
  sweep(densely<gex::explicit_extrapolation<number>>(), as_system, 10 * samples);
  for_each_method([](const auto& table) { sweep(of_table<base>(table), as_system, samples); });
}

BOOST_AUTO_TEST_CASE(other_bases) {
  const auto split = [](const problem& p) {
    return gex::flows([p](number& x, double, double h) { x *= std::exp(p.lambda * h); },
                      [p](number& x, double, double h) { x /= 1.0 - p.bend * p.lambda * h * x; });
  };
  for_each_method([&](const auto& table) {
    sweep(of_table<gex::implicit_midpoint<number>>(table), as_system, samples / 20);
    sweep(of_table<gex::strang_splitting<number>>(table), split, samples / 4);
    sweep(
        of_table<trapezoid>(table), [](const problem& p) { return p; }, samples / 4);
  });
}

BOOST_AUTO_TEST_CASE(an_oscillator_of_any_amplitude) {
  for_each_method([](const auto& table) {
    const of_table<gex::position_verlet<double>> stepper(table);
    std::mt19937 random(2);
    double worst = 0;
    for (int i = 0; i < samples; ++i) {
      const double end = 30 * uniform(random), size = std::pow(10.0, -7 * uniform(random));
      std::pair x(size, 0.0);
      odeint::integrate_adaptive(
          odeint::make_controlled(1e-5, 1e-5, stepper), [](double q, double& a) { a = -q; }, x, 0.0,
          end, end);
      worst = std::max({worst, std::abs(x.first - size * std::cos(end)),
                        std::abs(x.second + size * std::sin(end))});
    }
    BOOST_TEST(worst < 1e-4);
  });
}

BOOST_AUTO_TEST_CASE(no_step_straddles_a_thin_layer) {
  using point = std::array<double, 2>;
  using many = std::vector<double>;
  const problems::relay<point> relay{1e-3};
  const auto error = [&](auto prototype, auto x, double tolerance, double dt) {
    x[0] = 1;
    odeint::integrate_adaptive(odeint::make_controlled(tolerance, tolerance, prototype),
                               problems::relay<decltype(x)>{relay.width}, x, 0.0, 2.0, dt);
    return x[0] - relay.at(2);
  };
  for (const double tolerance : {1e-4, 1e-10})
    for (const double dt : {1e-3, 0.1}) {
      const double most = 10 * tolerance + 1e-6;
      BOOST_TEST_CONTEXT(tolerance << " from " << dt) {
        for (const std::size_t size : {1U, 65U})
          BOOST_TEST(std::abs(error(gex::explicit_extrapolation<many>(), many(size), tolerance,
                                    dt)) < most);
        const gex::explicit_extrapolation<point, gex::simd_lanes> lanes;
        BOOST_TEST(std::abs(error(lanes, point(), tolerance, dt)) < most);

        std::vector<point> members{{1, 0}, {0.9, 0}, {0.8, 0}, {0.7, 0}};
        const auto report = gex::integrate_ensemble(
            odeint::make_controlled(tolerance, tolerance, lanes), relay, members, 0, 2, dt);
        BOOST_TEST((report.lanes && report.failed.empty()));
        for (const point& x : members) BOOST_TEST(std::abs(x[0] - relay.at(2)) < most);
      }
    }
}
