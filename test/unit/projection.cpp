// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// set_projection, with fixed steps and on its own. control_projection.cpp has step control.

#include "problems/kepler.hpp"
#include "support/checks.hpp"

#include <gex/external/simd.hpp>
#include <gex/external/tbb.hpp>

namespace {

using coor = std::array<double, 2>;
using orbit = std::pair<coor, coor>;
const problems::kepler<> kepler;

template <class Executor = gex::sequential, class Summation = gex::increment_sum>
using stepper =
    gex::generalized_extrapolation<gex::position_verlet<coor>, mpe<6>, Executor, Summation>;

void hold_energy(orbit& x, double /*t*/) {
  auto& [q, p] = x;
  const double factor = std::sqrt(2 / std::hypot(q[0], q[1]) - 1) / std::hypot(p[0], p[1]);
  p = {factor * p[0], factor * p[1]};
}

template <class Stepper = stepper<>>
Stepper holding() {
  Stepper s;
  s.set_projection(hold_energy);
  return s;
}

using steppers = mp_list<stepper<>, stepper<gex::tbb_tasks>, stepper<gex::simd_lanes>,
                         stepper<gex::sequential, gex::compensated_sum>,
                         stepper<gex::sequential, gex::plain_sum>>;

} // namespace

BOOST_AUTO_TEST_CASE_TEMPLATE(it_keeps_the_constraint_and_the_order, Stepper, steppers) {
  for (const int delay : {1, 3}) {
    auto s = holding<Stepper>();
    s.set_delay(delay);
    const auto error = [&](int n) {
      const orbit x = integrated(s, kepler, kepler.start(), 0, 3, n);
      BOOST_TEST(kepler.energy_error(x) < 2e-15);
      return kepler.error(x, 3);
    };
    BOOST_TEST(is_order(measured_order(error, 4, 1e-12), 6));
  }
  BOOST_TEST(kepler.energy_error(integrated(Stepper(), kepler, kepler.start(), 0, 3, 8)) > 1e-7);
}

BOOST_AUTO_TEST_CASE(it_runs_once_at_the_end_of_each_step_and_costs_no_evaluation) {
  int calls = 0;
  const auto force = [&](const coor& q, coor& a) { ++calls, kepler(q, a); };
  std::vector<double> times;
  stepper<> s;
  s.set_projection([&](orbit& /*x*/, double t) { times.push_back(t); });
  const orbit x = integrated(s, force, kepler.start(), 1, 0, 4);
  BOOST_TEST(times == (std::vector<double>{0.75, 0.5, 0.25, 0}));
  BOOST_TEST(calls == 4 * 6);
  BOOST_TEST((x == integrated(stepper<>(), force, kepler.start(), 1, 0, 4)));
}

BOOST_AUTO_TEST_CASE(it_reaches_each_form_of_a_step) {
  auto s = holding();
  const orbit start = kepler.start(), expected = integrated(s, kepler, start, 0, 0.5, 1);
  orbit out, error;
  auto [q, p] = start;
  s.do_step(kepler, start, 0.0, out, 0.5);
  s.do_step(kepler, q, p, 0.0, 0.5);
  BOOST_TEST((out == expected && orbit(q, p) == expected));

  orbit plain_error;
  s.do_step(kepler, start, 0.0, out, 0.5, error);
  BOOST_TEST(kepler.energy_error(out) < 2e-15);
  stepper<>().do_step(kepler, start, 0.0, out, 0.5, plain_error);
  BOOST_TEST((error == plain_error));
}

BOOST_AUTO_TEST_CASE(an_empty_one_removes_it) {
  const orbit plain = integrated(stepper<>(), kepler, kepler.start(), 0, 1, 2);
  const auto check = [&](auto empty) {
    auto s = holding();
    const auto copy = s;
    s.set_projection(empty);
    BOOST_TEST((integrated(s, kepler, kepler.start(), 0, 1, 2) == plain));
    BOOST_TEST((integrated(stepper<>(copy), kepler, kepler.start(), 0, 1, 2) != plain));
  };
  check(nullptr);
  check(std::function<void(orbit&, double)>());
  check(static_cast<void (*)(orbit&, double)>(nullptr));
}

BOOST_AUTO_TEST_CASE(if_it_fails_the_state_is_unchanged) {
  using vec = std::vector<double>;
  const auto decay = [](const vec& y, vec& dydt, double /*t*/) { dydt = {-y[0], -y[1]}; };
  gex::generalized_extrapolation<gex::gragg_midpoint<vec>, mpe<8>> s;
  vec x{1, 2};
  s.set_projection([](vec& y, double /*t*/) { y[0] = 7, throw std::range_error("off"); });
  BOOST_CHECK_THROW(s.do_step(decay, x, 0.0, 0.1), std::range_error);
  s.set_projection([](vec& y, double /*t*/) { y[1] = NAN; });
  BOOST_CHECK_EXCEPTION(s.do_step(decay, x, 0.0, 0.1), gex::non_finite_result,
                        says("projection at t = 0.1"));
  s.set_projection([](vec& y, double /*t*/) { y.pop_back(); });
  BOOST_CHECK_EXCEPTION(s.do_step(decay, x, 0.0, 0.1), std::invalid_argument, says("size"));
  BOOST_TEST(x == (vec{1, 2}));
  s.set_projection(nullptr);
  s.do_step(decay, x, 0.0, 0.1);
  BOOST_TEST(std::abs(x[1] - 2 * std::exp(-0.1)) < 1e-12);
}

// The first component grows a billionfold in each step and is put back. The second is a slow clock.
BOOST_AUTO_TEST_CASE(the_carry_stays_where_it_is_still_rounding) {
  const auto system = [](const coor& /*x*/, coor& dxdt, double /*t*/) { dxdt = {1e10 / 3, 1e-16}; };
  gex::generalized_extrapolation<gex::gragg_midpoint<coor>, mpe<4>, gex::sequential,
                                 gex::compensated_sum>
      s;
  s.set_projection([](coor& x, double /*t*/) { x[0] = 0.7; });
  const coor x = integrated(s, system, coor{0.7, 1}, 0, 100, 1000);
  BOOST_TEST(std::abs(s.carry(x)[0]) < 1e-16);
  BOOST_TEST(std::abs(x[1] - (1 + 1e-14)) < 3e-16);
}

BOOST_AUTO_TEST_CASE(each_member_of_an_ensemble_is_projected) {
  const auto check = [](auto s, bool has_lanes) {
    s.set_projection([](orbit& x, double t) {
      if (x.first[1] < 0 && t > 1) throw std::range_error("below");
      hold_energy(x, t);
    });
    std::vector<orbit> members(11);
    for (std::size_t i = 0; i < members.size(); ++i)
      members[i] = problems::kepler<>{0.05 * static_cast<double>(i)}.start();
    members[5].second[1] *= -1;
    double worst = 0;
    std::mutex mutex;
    const auto watch = [&](std::size_t /*i*/, const orbit& x, double /*t*/) {
      const std::lock_guard lock(mutex);
      worst = std::max(worst, kepler.energy_error(x));
    };
    const auto report = gex::integrate_ensemble(s, kepler, members, 0.0, 3.0, 0.1,
                                                gex::outputs_at(std::array{0.5, 2.0, 3.0}, watch));
    BOOST_TEST(static_cast<bool>(report.lanes) == has_lanes);
    BOOST_TEST(worst < 4e-15);
    BOOST_TEST_REQUIRE(report.failed.size() == 1U);
    BOOST_TEST((report.failed[0].index == 5 && report.failed[0].cause == "below"));
    BOOST_TEST((report.failed[0].time <= 1 && kepler.energy_error(members[5]) < 4e-15));
    for (const std::size_t i : {0U, 4U, 6U, 10U})
      BOOST_TEST(problems::kepler<>{0.05 * static_cast<double>(i)}.error(members[i], 3) < 1e-5);
  };
  check(stepper<gex::tbb_tasks>(), false);
  check(stepper<gex::simd_lanes>(), true);
  check(odeint::make_controlled(1e-6, 1e-6, stepper<gex::simd_lanes>()), true);
}
