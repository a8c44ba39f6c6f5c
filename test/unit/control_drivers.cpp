// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Controlled and dense steppers in Odeint's integrate functions and iterators.

#include "support/control.hpp"

#include <boost/numeric/odeint/iterator/adaptive_time_iterator.hpp>
#include <boost/numeric/odeint/iterator/const_step_time_iterator.hpp>
#include <boost/numeric/odeint/iterator/n_step_time_iterator.hpp>
#include <boost/numeric/odeint/iterator/times_time_iterator.hpp>

using namespace control;

namespace {

using vec = std::vector<double>;
using stepper = gex::generalized_extrapolation<gex::position_verlet<vec>, variable_mpe<>>;

/// q = cos t. It notes the times that it is called with, and checks the states that it is shown.
struct spring {
  void operator()(const vec& y, vec& a, double t) {
    a[0] = -y[0];
    furthest = std::max(furthest, std::abs(t));
  }

  auto observer() {
    return [this](const auto& x, double t) {
      BOOST_TEST(std::abs(static_cast<const vec&>(x.first)[0] - std::cos(t)) < 1e-9);
      times.push_back(t);
    };
  }

  vec q{1}, p{0}, times;
  double furthest = 0;
};

/// `drive(system, state, observer)` must end at `end`, never look past it, and observe `count`
/// times.
template <class Drive>
void check(double end, std::size_t count, Drive drive) {
  spring s;
  drive(std::ref(s), std::make_pair(std::ref(s.q), std::ref(s.p)), s.observer());
  BOOST_TEST(std::abs(s.q[0] - std::cos(end)) < 1e-9);
  BOOST_TEST(s.furthest <= std::abs(end));
  BOOST_TEST(s.times.back() == end, boost::test_tools::tolerance(1e-15));
  if (count > 0) BOOST_TEST(s.times.size() == count);
}

template <class Stepper>
void check_functions(Stepper s) {
  for (const double d : {1, -1})
    for (const std::size_t n : {1, 4, 64}) {
      const double end = 4 * d, dt = end / double(n);
      check(end, n + 1, [&](auto f, const auto& x, auto o) {
        odeint::integrate_const(s, f, x, 0.0, end, dt, o);
      });
      check(end, n + 1,
            [&](auto f, auto x, auto o) { odeint::integrate_n_steps(s, f, x, 0.0, dt, n, o); });
      check(end, 0,
            [&](auto f, auto x, auto o) { odeint::integrate_adaptive(s, f, x, 0.0, end, dt, o); });
      check(end, 4, [&](auto f, auto x, auto o) {
        odeint::integrate_times(s, f, x, vec{0, d, d, end}, dt, o);
      });
    }
}

template <class Range>
void check_range(Range range, std::size_t count) {
  std::size_t seen = 0;
  double last = 0;
  for (const auto& [x, t] : boost::make_iterator_range(range)) {
    BOOST_TEST(std::abs(x[0] - std::cos(t)) < 1e-9);
    ++seen, last = t;
  }
  BOOST_TEST((last == -4 && (count == 0 || seen == count)));
}

} // namespace

BOOST_AUTO_TEST_CASE(integrate_functions) {
  check_functions(odeint::make_controlled(1e-11, 1e-11, stepper()));
  auto dense = odeint::make_dense_output(1e-11, 1e-11, 0.3, stepper());
  check_functions(dense);
  BOOST_TEST(dense.statistics().accepted == 0U);
  check_functions(std::ref(dense));
  BOOST_TEST(dense.statistics().accepted >= 24U * 14U);
}

BOOST_AUTO_TEST_CASE(dense_runs_without_an_observer_or_with_a_checker) {
  const auto dense = odeint::make_dense_output(1e-11, 1e-11, gragg<coor>());
  coor x{1, 0};
  odeint::integrate_const(dense, rotation, x, 0.0, 0.3, 0.1); // 3 * 0.1 > 0.3
  BOOST_TEST(std::abs(x[0] - std::cos(0.3)) < 1e-11);
  odeint::integrate_n_steps(dense, rotation, x, 0.3, -2.0, 1);
  BOOST_TEST(std::abs(x[0] - std::cos(1.7)) < 1e-10);
  BOOST_CHECK_THROW(
      odeint::integrate_const(
          dense, rotation, x, 0.0, 100.0, 50.0, [](auto&, double) {}, odeint::max_step_checker(5)),
      odeint::no_progress_error);
  BOOST_CHECK_EXCEPTION(odeint::integrate_adaptive(dense, rotation, x, 0.0, 1.0, 0.0),
                        std::invalid_argument, says("dt must not be zero"));
}

BOOST_AUTO_TEST_CASE(iterators) {
  const auto controlled = odeint::make_controlled(1e-11, 1e-11, gragg<coor>());
  const auto dense = odeint::make_dense_output(1e-11, 1e-11, gragg<coor>());
  const auto f = &plain_rotation;
  const vec times{0, -0.5, -4};
  coor x{};
  const auto fresh = [&]() -> coor& { return x = {1, 0}; };
  check_range(odeint::make_adaptive_time_range(controlled, f, fresh(), 0.0, -4.0, -0.1), 0);
  check_range(odeint::make_adaptive_time_range(dense, f, fresh(), 0.0, -4.0, -0.1), 0);
  check_range(odeint::make_const_step_time_range(dense, f, fresh(), 0.0, -4.0, -0.25), 17);
  check_range(odeint::make_n_step_time_range(dense, f, fresh(), 0.0, -0.25, 16), 17);
  check_range(
      odeint::make_times_time_range(controlled, f, fresh(), times.begin(), times.end(), -0.1), 3);
  check_range(odeint::make_times_time_range(dense, f, fresh(), times.begin(), times.end(), -0.1),
              3);
}

BOOST_AUTO_TEST_CASE(dense_runs_keep_their_times_at_any_scale) {
  auto dense = odeint::make_dense_output(1e-11, 1e-11, gragg<>());
  double x = 1, last = 0;
  const double late = 1.7e9, end = late + 1e-4;
  odeint::integrate_const(dense, decay, x, late, end, 1e-6, [&](double, double t) { last = t; });
  BOOST_TEST(std::abs(last - end) < 5e-7);

  const scalar_function fast = [](double y, double& dydt, double) { dydt = -1e16 * y; };
  odeint::integrate_times(
      dense, fast, x = 1, vec{0, 1e-16, 2e-16, 3e-16}, 1e-18,
      [](double y, double t) { BOOST_TEST(std::abs(y - std::exp(-1e16 * t)) < 1e-10); });
  dense.initialize(1.0, 0.0, 1e-18);
  dense.do_step(fast);
  BOOST_CHECK_EXCEPTION(dense.calc_state(5e-16, x), std::invalid_argument, says("outside"));
}

BOOST_AUTO_TEST_CASE(all_forms_of_integrate_times_are_dense) {
  const auto dense = odeint::make_dense_output(1e-11, 1e-11, gragg<>());
  const vec times{0, 1, 30};
  const auto ignore = [](double, double) {};
  double x = 1;
  odeint::integrate_times(dense, decay, x, times.begin(), times.end() - 1, 0.1, ignore);
  BOOST_TEST(std::abs(x - std::exp(-1.0)) < 1e-11);
  BOOST_TEST(odeint::integrate_times(dense, decay, x, vec(), 0.1, ignore) == 0U);
  const odeint::max_step_checker few(2);
  BOOST_CHECK_THROW(odeint::integrate_times(dense, decay, x, times, 0.1, ignore, few),
                    odeint::no_progress_error);
  BOOST_CHECK_EXCEPTION(
      odeint::integrate_times(dense, decay, x, times.begin(), times.end(), -0.1, ignore, few),
      std::invalid_argument, says("away from"));
}

BOOST_AUTO_TEST_CASE(a_dense_step_keeps_its_direction) {
  auto dense = odeint::make_dense_output(1e-11, 1e-11, gragg<>());
  dense.initialize(1.0, 1.0, 0.1);
  for (const double end : {0.99, -50.0})
    BOOST_CHECK_EXCEPTION(dense.do_step(decay, end), std::invalid_argument, says("away from"));
  dense.initialize(1.0, 1.0, 0.0);
  BOOST_CHECK_EXCEPTION(dense.do_step(decay), std::invalid_argument, says("must not be zero"));
  BOOST_TEST(dense.current_time() == 1);
}

BOOST_AUTO_TEST_CASE(a_reset_stepper_repeats_its_run) {
  const planar_function van_der_pol = [](const coor& y, coor& d, double) {
    d = {y[1], 5 * (1 - y[0] * y[0]) * y[1] - y[0]};
  };
  auto controlled = odeint::make_controlled(1e-10, 1e-10, gragg<coor>());
  auto dense = odeint::make_dense_output(1e-10, 1e-10, gragg<coor>());
  const auto run = [&](auto& s) {
    coor x{2, 0};
    odeint::integrate_adaptive(std::ref(s), van_der_pol, x, 0.0, 5.5, 0.1);
    return x;
  };
  const coor first = run(controlled), first_dense = run(dense);
  controlled.reset();
  BOOST_TEST(run(controlled) == first);
  BOOST_TEST(run(dense) == first_dense);
}
