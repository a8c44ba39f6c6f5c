// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "support/ranks.hpp"
#include "support/stiff.hpp"

using namespace stiff;

BOOST_FIXTURE_TEST_CASE(a_stiff_ensemble_is_spread_and_all_ranks_get_it, on_ranks) {
  vec rates(500);
  for (std::size_t i = 0; i < rates.size(); ++i) rates[i] = i == 321 ? NAN : -1e4 * double(i);
  std::vector<vec> states(rates.size(), {1});
  int own = 0;
  const auto report = gex::integrate_ensemble(
      odeint::make_controlled(1e-7, 1e-7, gex::stiff_extrapolation<vec, gex::mpi_ranks, 6>()),
      [&](double rate) { return ++own, follower(rate); }, states, 0, 1, 0.1, gex::each_with(rates));
  BOOST_TEST((report.done == 500 && report.failed.size() == 1 && report.failed[0].index == 321 &&
              !report.failed[0].cause.empty()));
  BOOST_TEST(own <= 500 / world.size() + 8);
  for (std::size_t i = 0; i < rates.size(); ++i)
    BOOST_TEST(std::abs(states[i][0] - (i == 321 ? 1 : std::cos(1.0))) < 1e-6);
}

BOOST_FIXTURE_TEST_CASE(a_stiff_run_has_the_sequential_bits, on_ranks) {
  const function f = problems::hires();
  const auto outputs = [&](const auto& prototype) {
    vec x = start_of<problems::hires>(), all;
    odeint::integrate_const(odeint::make_dense_output(1e-9, 1e-7, prototype), f, x, 0.0, 300.0, 7.0,
                            [&](const vec& y, double) { all.push_back(y[5]); });
    return all;
  };
  BOOST_TEST((outputs(gex::stiff_extrapolation<vec, gex::mpi_ranks, 6>()) ==
              outputs(gex::stiff_extrapolation<vec, gex::sequential, 6>())));

  const function failing = [&](const vec& x, vec& dxdt, double t) {
    if (t > 1 && world.rank() == 0) throw std::runtime_error("on one rank");
    f(x, dxdt, t);
  };
  vec x = start_of<problems::hires>();
  BOOST_CHECK_THROW(
      odeint::integrate_adaptive(
          odeint::make_dense_output(1e-9, 1e-7, gex::stiff_extrapolation<vec, gex::mpi_ranks, 6>()),
          failing, x, 0.0, 300.0, 7.0),
      std::runtime_error);
}

BOOST_FIXTURE_TEST_CASE(all_ranks_turn_together, on_ranks) {
  BOOST_TEST(std::abs(solved<gex::automatic_extrapolation<vec, gex::mpi_ranks>>(
                 relay(1e-3), vec{1}, 2, 1e-6, 1, 1e-3)[0]) < 1e-3);

  auto c = odeint::make_controlled(1e-8, 1e-8, gex::automatic_extrapolation<vec, gex::mpi_ranks>());
  vec x{1};
  odeint::integrate_adaptive(std::ref(c), fitful_follower(-1e6), x, 0.0, 7.0, 0.01);
  BOOST_TEST(std::abs(x[0] - std::cos(7.0)) < 1e-7);
  BOOST_TEST((c.statistics().turns > 0U && c.statistics().evaluations < 20000U));
}
