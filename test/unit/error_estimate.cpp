// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "support/control.hpp"
#include "support/methods.hpp"

using namespace control;

namespace {

using any_method = verlet<gex::method_table>;

double estimate(any_method& stepper, double dt) {
  const problems::kepler<> kepler;
  orbit x = kepler.exact(0.4), error;
  stepper.do_step(kepler, x, 0.0, dt, error);
  return std::hypot(std::hypot(error.first[0], error.first[1]),
                    std::hypot(error.second[0], error.second[1]));
}

} // namespace

BOOST_AUTO_TEST_CASE(each_estimate_has_its_stated_order) {
  boost::mp11::mp_for_each<boost::mp11::mp_remove<method_lists::tested, mpe<2>>>([](auto method) {
    any_method s(decltype(method)::table());
    BOOST_TEST(s.error_order() >= s.order() - 2U);
    const double order = measured_order([&](int n) { return estimate(s, 1.0 / n); }, 2, 1e-15);
    BOOST_TEST(is_order(order, s.error_order() + 1U));
  });
}

BOOST_AUTO_TEST_CASE(the_estimate_of_mpe4_is_the_error_of_two_half_steps) {
  const problems::kepler<> kepler;
  orbit x = kepler.start(), error;
  verlet<mpe<4>>().do_step(kepler, x, 0.0, 0.01, error);
  const orbit halves = integrated(gex::position_verlet<coor>(), kepler, kepler.start(), 0, 0.01, 2);
  BOOST_TEST(error.first[1] == kepler.exact(0.01).first[1] - halves.first[1],
             boost::test_tools::tolerance(1e-3));
}

BOOST_AUTO_TEST_CASE(all_forms_agree_and_cost_no_more_evaluations) {
  int calls = 0;
  const planar_function f = [&](const coor& x, coor& dxdt, double t) {
    rotation(x, dxdt, t), ++calls;
  };
  gragg<coor, mpe<6>> s;
  const coor start{1, 0}, slope{0, -1};
  coor plain = start, a = start, b{}, c = start, d{};
  std::array<coor, 4> errors{};
  s.do_step(f, plain, 0.0, 0.3);
  BOOST_TEST(std::exchange(calls, 0) == 13);
  s.do_step(f, a, 0.0, 0.3, errors[0]);
  s.do_step(f, start, 0.0, b, 0.3, errors[1]);
  s.do_step(f, c, slope, 0.0, 0.3, errors[2]);
  s.do_step(f, start, slope, 0.0, d, 0.3, errors[3]);
  BOOST_TEST(calls == 4 * 13 - 2);
  for (const coor& x : {a, b, c, d}) BOOST_TEST(x == plain);
  for (const coor& e : errors) BOOST_TEST((e == errors[0] && e != coor{}));
  s.do_step(f, a, 0.0, 0.0, errors[0]);
  BOOST_TEST((errors[0] == coor{}));
}

BOOST_AUTO_TEST_CASE(a_single_composition_has_none) {
  any_method s(mpe<2>::table());
  BOOST_TEST(s.error_order() == 0);
  BOOST_CHECK_EXCEPTION(estimate(s, 0.1), std::invalid_argument, says("no error estimate"));
  BOOST_CHECK_EXCEPTION(odeint::make_controlled(1e-6, 1e-6, s), std::invalid_argument,
                        says("no error estimate"));
}
