// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// The gap between Gragg's chains, on every path that measures an error. random/ has the sweeps.

#include "support/control.hpp"
#include "support/methods.hpp"
#include "support/threads.hpp"

#include <gex/external/simd.hpp>

#include <boost/numeric/odeint/stepper/controlled_runge_kutta.hpp>

#include <complex>
#include <deque>
#include <random>

using namespace control;

namespace {

using vec = std::vector<double>;
using number = std::complex<double>;

/// The last component is a tank with an overflow, which is full at 1 + 1/30.
struct tank {
  template <class State>
  void operator()(const State& x, State& dxdt, double /*t*/) const {
    std::fill(dxdt.begin(), dxdt.end(), 1);
    dxdt.back() -= 30 * std::max(0.0, x.back() - 1);
  }
};

template <class Controlled, class State>
void check_tank(const Controlled& stepper, State x) {
  odeint::integrate_adaptive(stepper, std::function<void(const State&, State&, double)>(tank()), x,
                             0.0, 5.0, 0.01);
  BOOST_TEST(std::abs(x.back() - 31.0 / 30) < 1e-7, typeid(stepper).name() << ": " << x.back());
}

template <class Stepper>
auto controlled(const Stepper& stepper) {
  return odeint::make_controlled(1e-8, 1e-8, stepper);
}

} // namespace

BOOST_AUTO_TEST_CASE(a_tank_on_every_kind_of_state) {
  for (const std::size_t size : {1U, 9U, 72U, 5000U}) {
    check_tank(controlled(gragg<vec>()), vec(size));
    check_tank(controlled(gex::explicit_extrapolation<vec, forced_threads>()), vec(size));
  }
  check_tank(controlled(gragg<coor>()), coor());
  check_tank(controlled(gex::explicit_extrapolation<coor, gex::simd_lanes>()), coor());
  check_tank(controlled(gragg<std::deque<double>>()), std::deque<double>(3));
}

BOOST_AUTO_TEST_CASE(a_tank_with_every_method) {
  using any_method = gragg<vec, gex::method_table>;
  boost::mp11::mp_for_each<boost::mp11::mp_remove<method_lists::tested, mpe<2>>>([](auto method) {
    any_method stepper(decltype(method)::table());
    check_tank(controlled(stepper), vec(1));
    stepper.set_delay(3);
    check_tank(controlled(stepper), vec(1));
  });
}

BOOST_AUTO_TEST_CASE(a_tank_in_an_ensemble_on_lanes) {
  using stepper =
      gex::generalized_extrapolation<gex::gragg_midpoint<coor>, gex::method_table, gex::simd_lanes>;
  for (const gex::method_table& table : {mpe<4>::table(), mpe<10>::table()}) {
    std::vector<coor> members{{0, 0}, {0, 0.1}, {0, 0.45}, {0, 0.8}, {0, 2}};
    const auto report =
        gex::integrate_ensemble(controlled(stepper(table)), tank(), members, 0, 5, 0.01);
    BOOST_TEST((report.lanes && report.failed.empty()));
    for (const coor& x : members) BOOST_TEST(std::abs(x[1] - 31.0 / 30) < 1e-7);
  }
}

BOOST_AUTO_TEST_CASE(a_tank_under_an_error_checker_of_the_users) {
  using stock =
      odeint::default_error_checker<double, odeint::range_algebra, odeint::default_operations>;
  struct own : stock {
    own() : stock(1e-8, 1e-8) {}
  };
  check_tank(odeint::controlled_runge_kutta<gragg<vec, mpe<10>>, own>(), vec(72));
}

BOOST_AUTO_TEST_CASE(the_error_of_a_step_is_within_its_estimate_in_the_left_half_plane) {
  std::mt19937 random(1);
  const auto any = [&] { return double(random()) / 4294967296.0; };
  for (const auto& table : {mpe<4>::table(), mpe<6>::table(), mpe<10>::table(), mpe<16>::table()}) {
    gragg<number, gex::method_table> stepper(table);
    double worst = 0;
    for (int i = 0; i < 3000; ++i) {
      const double size = 60 * any();
      const number z = -std::polar(size, i % 2 == 0 ? 0 : any() * pi / 2);
      number x = 1, error;
      stepper.do_step([z](const number& y, number& dydt, double) { dydt = z * y; }, x, 0.0, 1.0,
                      error);
      worst = std::max(worst, std::abs(x - std::exp(z)) / (std::abs(error) + 1e-13));
    }
    BOOST_TEST(worst < 1.05, worst << " at order " << table.order());
  }
}

BOOST_AUTO_TEST_CASE(stiffness_that_sets_in_unseen) {
  const vector_function f = [](const vec& x, vec& dxdt, double t) {
    dxdt[0] = -1100 * (x[0] - std::cos(t)) / (1 + std::exp(-(t - 1) / 0.041)) - std::sin(t);
  };
  vec x{1};
  odeint::integrate_adaptive(
      odeint::make_controlled(1e-3, 1e-3, gragg<vec>()), f, x, 0.0, 2.0, 1e-6,
      [](const vec& y, double t) { BOOST_TEST(std::abs(y[0] - std::cos(t)) < 5e-3); });
}
