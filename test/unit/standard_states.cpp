// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "problems/n_body.hpp"
#include "support/state_cases.hpp"

#include <boost/array.hpp>
#include <boost/range/iterator_range.hpp>

#include <list>

namespace {

using vec = std::vector<double>;

/// No more than Odeint asks of an element.
struct point {
  double x, y;
  friend point operator+(const point& a, const point& b) { return {a.x + b.x, a.y + b.y}; }
  friend point operator*(double s, const point& a) { return {s * a.x, s * a.y}; }
};

} // namespace

BOOST_AUTO_TEST_CASE(scalars) {
  check_value_state<gex::gragg_midpoint<double>>(2.0, as_a_whole, itself);
  using complex = std::complex<double>;
  check_value_state<gex::implicit_midpoint<complex>>(complex(1, 2), as_a_whole, itself);
}

BOOST_AUTO_TEST_CASE(containers) {
  using std_array = std::array<double, 3>;
  using boost_array = boost::array<double, 20>;
  using list = std::list<double>;
  check_value_state<gex::implicit_midpoint<std_array>>(std_array{1, 0, 3}, by_elements,
                                                       last_element);
  boost_array twos{};
  twos.fill(2);
  check_value_state<gex::gragg_midpoint<boost_array>>(twos, by_elements, last_element);
  check_value_state<gex::gragg_midpoint<list>>(list{1, 2}, by_elements, last_element);
}

BOOST_AUTO_TEST_CASE(point_types) {
  using points = std::vector<point>;
  check_value_state<gex::gragg_midpoint<points>>(points{{1, 2}, {3, 4}}, by_elements,
                                                 [](points& p) -> double& { return p.back().y; });
  check_value_state<
      gex::implicit_midpoint<point, double, point, double, odeint::vector_space_algebra>>(
      point{1, 2}, as_a_whole, [](point& p) -> double& { return p.y; });
}

BOOST_AUTO_TEST_CASE(ranges_as_views) {
  check_state<gex::gragg_midpoint<vec>>([](auto& stepper, int n) {
    vec all{7, 1, 1, 7};
    odeint::integrate_n_steps(std::ref(stepper), by_elements,
                              boost::make_iterator_range(all.begin() + 1, all.end() - 1), 0.0,
                              1.5 / n, n);
    odeint::integrate_n_steps(std::ref(stepper), by_elements,
                              std::make_pair(all.begin() + 1, all.end() - 1), 1.5, 1.5 / n, n);
    BOOST_TEST((all.front() == 7 && all.back() == 7));
    return all[2];
  });

  vec all(3, 1.0);
  gex::generalized_extrapolation<gex::gragg_midpoint<std::array<double, 2>>, mpe<4>> fixed;
  BOOST_CHECK_EXCEPTION(fixed.do_step(by_elements, all, 0.0, 0.1), std::invalid_argument,
                        says("sizes"));
}

BOOST_AUTO_TEST_CASE(a_range_may_be_the_front_of_a_fixed_state) {
  using whole = std::array<double, 4>;
  gex::generalized_extrapolation<gex::gragg_midpoint<whole>, mpe<12>> stepper;
  const auto turn = [](const whole& y, whole& dydt, double /*t*/) {
    dydt[0] = y[1];
    dydt[1] = -y[0];
  };
  whole x{0, 1, 7, 8}, out{};
  const auto front = std::make_pair(x.begin(), x.begin() + 2);
  odeint::integrate_n_steps(std::ref(stepper), turn, front, 0.0, 0.25, 4);
  odeint::integrate_adaptive(odeint::make_controlled(1e-13, 1e-13, stepper), turn, front, 1.0, 2.0,
                             0.1);
  BOOST_TEST(problems::max_difference(x, whole{std::sin(2.0), std::cos(2.0), 7, 8}) < 1e-12);
  BOOST_CHECK_THROW(
      stepper.do_step(turn, front, 0.0, std::make_pair(out.begin(), out.begin() + 1), 0.1),
      std::invalid_argument);
  BOOST_CHECK_THROW(
      stepper.do_step(turn, x, 0.0, std::make_pair(out.begin(), out.begin() + 2), 0.1),
      std::invalid_argument);
  BOOST_TEST((out == whole{}));
}

BOOST_AUTO_TEST_CASE(pairs_of_values_and_of_references) {
  using mixed = std::pair<vec, double>;
  const auto system = [](const mixed& x, mixed& dxdt, double t) {
    by_elements(x.first, dxdt.first, t);
    dxdt.second = decay_rate(t) * x.first[0];
  };
  check_state<gex::gragg_midpoint<mixed>>([&](auto& stepper, int n) {
    mixed x = integrated(stepper, system, mixed{{1, 1}, 1}, 0, 1, n);
    integrated(stepper, system, std::make_pair(std::ref(x.first), std::ref(x.second)), 1, 2, n);
    integrated(stepper, system, std::make_pair(boost::ref(x.first), boost::ref(x.second)), 2, 3, n);
    return x.second;
  });
}

BOOST_AUTO_TEST_CASE(forms_with_a_scalar_state_and_a_known_derivative) {
  gex::generalized_extrapolation<gex::gragg_midpoint<double>, mpe<12>> scalar;
  double in = 1, out = 0;
  scalar.do_step(as_a_whole, in, 0.0, out, 0.1);
  BOOST_TEST(in == 1);
  BOOST_TEST(std::abs(out - std::exp(-0.1 - std::sin(0.1))) < 1e-14);

  gex::generalized_extrapolation<gex::gragg_midpoint<vec>, mpe<12>> s;
  int calls = 0;
  const auto counted = [&](const vec& x, vec& dxdt, double t) { ++calls, by_elements(x, dxdt, t); };
  vec x{1}, y;
  s.do_step(counted, x, vec{-2}, 0.0, y, 0.1);
  s.do_step(counted, x, vec{-2}, 0.0, 0.1);
  BOOST_TEST(calls == 2 * 42);
  BOOST_TEST(x == y);
  BOOST_TEST(std::abs(x[0] - out) < 1e-14);
  BOOST_CHECK_EXCEPTION(s.do_step(counted, x, vec(2), 0.0, 0.1), std::invalid_argument,
                        says("dxdt"));
}
