// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "support/checks.hpp"

#include <boost/numeric/odeint/iterator/n_step_time_iterator.hpp>
#include <boost/numeric/odeint/iterator/times_time_iterator.hpp>
#include <boost/range/algorithm/for_each.hpp>

#include <vector>

namespace {

using vec = std::vector<double>;
using phase = std::pair<vec, vec>;
using stepper = gex::generalized_extrapolation<gex::position_verlet<vec>, mpe<10>>;

void spring(const vec& q, vec& a) {
  for (std::size_t i = 0; i < q.size(); ++i) a[i] = -q[i];
}

phase start() {
  return {{1}, {0}};
}

template <class State>
void check_at(const State& x, double t) {
  BOOST_TEST(std::abs(static_cast<const vec&>(x.first)[0] - std::cos(t)) < 1e-12);
  BOOST_TEST(std::abs(static_cast<const vec&>(x.second)[0] + std::sin(t)) < 1e-12);
}

/// Checks every state that it sees, and counts them.
struct observer {
  int& calls;
  template <class State>
  void operator()(const State& x, double t) const {
    check_at(x, t);
    ++calls;
  }
};

template <class Stepper>
void check_drivers(Stepper s, double sign) {
  int calls = 0;
  phase x = start();
  odeint::integrate_const(s, spring, x, 0.0, 2 * sign, sign / 8, observer{calls});
  check_at(x, 2 * sign);
  BOOST_TEST(std::exchange(calls, 0) == 17);

  x = start();
  odeint::integrate_n_steps(s, spring, std::make_pair(std::ref(x.first), std::ref(x.second)), 0.0,
                            sign / 10, 10, observer{calls});
  check_at(x, sign);
  BOOST_TEST(std::exchange(calls, 0) == 11);

  x = start();
  odeint::integrate_adaptive(s, spring, std::make_pair(boost::ref(x.first), boost::ref(x.second)),
                             0.0, 1.05 * sign, sign / 10);
  check_at(x, 1.05 * sign);

  x = start();
  const vec times{0, 0.3 * sign, 0.3 * sign, 0.7 * sign, 2 * sign};
  odeint::integrate_times(s, spring, x, times, sign / 10, observer{calls});
  BOOST_TEST(std::exchange(calls, 0) == 5);

  const auto observe = [&](const auto& at) { observer{calls}(at.first, at.second); };
  x = start();
  boost::for_each(odeint::make_const_step_time_range(s, spring, x, 0.0, sign, sign / 8), observe);
  x = start();
  boost::for_each(odeint::make_n_step_time_range(s, spring, x, 0.0, sign / 8, 4), observe);
  x = start();
  boost::for_each(
      odeint::make_times_time_range(s, spring, x, times.begin(), times.end(), sign / 10), observe);
  BOOST_TEST(calls == 9 + 5 + 5);
}

} // namespace

BOOST_AUTO_TEST_CASE(drivers_and_iterators) {
  stepper s;
  for (const double sign : {1.0, -1.0}) {
    check_drivers(s, sign);
    check_drivers(std::ref(s), sign);
  }
}

BOOST_AUTO_TEST_CASE(forms_of_do_step_agree) {
  stepper s;
  phase in_place = start();
  s.do_step(spring, in_place, 0.0, 0.1);
  check_at(in_place, 0.1);

  const phase in = start();
  phase out;
  s.do_step(spring, in, 0.0, out, 0.1);
  BOOST_TEST((out == in_place));

  auto [q, p] = start();
  s.do_step(spring, q, p, 0, 0.1);
  BOOST_TEST((phase(q, p) == in_place));

  out = start();
  s.do_step(spring, out, 0.0, out, 0.1);
  BOOST_TEST((out == in_place));
}

BOOST_AUTO_TEST_CASE(typedefs_and_constructors) {
  static_assert(std::is_same_v<stepper::state_type, phase>);
  static_assert(std::is_same_v<stepper::deriv_type, phase>);
  static_assert(std::is_same_v<stepper::coor_type, vec>);
  static_assert(std::is_same_v<stepper::momentum_type, vec>);
  static_assert(std::is_same_v<stepper::value_type, double>);
  static_assert(std::is_same_v<stepper::time_type, double>);
  static_assert(std::is_same_v<stepper::algebra_type, odeint::range_algebra>);
  static_assert(std::is_base_of_v<odeint::stepper_tag, stepper::stepper_category>);
  static_assert(stepper::order_value == 10);

  const gex::position_verlet<vec> base;
  for (stepper s : {stepper(), stepper(base), stepper(gex::sequential()), stepper(base, {})}) {
    BOOST_TEST(s.order() == 10);
    BOOST_TEST(s.delay() == 1U);
    s.adjust_size(vec(7));
    s.adjust_size(start());
    check_at(integrated(s, spring, start(), 0, 1, 10), 1);
  }
}

BOOST_AUTO_TEST_CASE(a_base_is_a_stepper_of_its_own) {
  phase x{{1}, {2}};
  gex::position_verlet<vec>().do_step(spring, x, 0.0, 0.5);
  BOOST_TEST(x.second[0] == 2 - 0.5 * 1.5);
  BOOST_TEST(x.first[0] == 1.5 + 0.25 * 1.25);
}

BOOST_AUTO_TEST_CASE(one_force_for_each_stage) {
  const auto count = [](auto s, int delay) {
    int calls = 0;
    phase x = start();
    s.set_delay(delay);
    for (int i = 0; i < 2; ++i) s.do_step([&](const vec&, vec& a) { a[0] = ++calls; }, x, 0, 0.1);
    return calls / 2.0;
  };
  using base = gex::position_verlet<vec>;
  BOOST_TEST(count(stepper(), 1) == 15);
  BOOST_TEST(count(stepper(), 7) == 7 * 15);
  BOOST_TEST(count(gex::generalized_extrapolation<base, mpe<10, bulirsch>>(), 1) == 16);
  BOOST_TEST(count(gex::generalized_extrapolation<base, mpe<10, romberg>>(), 1) == 31);
  BOOST_TEST(count(gex::generalized_extrapolation<base, order4_k3_ps7>(), 1) == 6);
  BOOST_TEST(count(gex::generalized_extrapolation<base, order6_k5_ps9>(), 3) == 3 * 15);
  BOOST_TEST(count(gex::generalized_extrapolation<base, order8_k4>(), 1) == 20);
}

BOOST_AUTO_TEST_CASE(substeps_get_their_true_times) {
  gex::generalized_extrapolation<gex::position_verlet<vec>, mpe<4>> s;
  s.set_delay(2);
  vec times;
  phase x = start();
  s.do_step([&](const vec&, vec&, double t) { times.push_back(t); }, x, 10.0, 8.0);
  std::sort(times.begin(), times.end());
  BOOST_TEST(times == vec({11, 12, 13, 15, 16, 17}));
}
