// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "support/control.hpp"
#include "support/methods.hpp"
#include "support/threads.hpp"
#include "support/user_bases.hpp"

#include <gex/external/simd.hpp>

using namespace control;

namespace {

/// 20 between two times, and else 0. At the times themselves it is far off.
struct pulse {
  double on, off;

  template <class Time>
  auto operator()(const Time& t) const {
    return gex::select((t - on) * (off - t) > 0.0, 20.0, 0.0) +
           gex::select((t - on) * (off - t) == 0.0, 1e6, 0.0);
  }

  /// Of x' = -x + pulse, from x(t0) = 1.
  double decay(double t0, double t) const {
    const auto step = [t](double from) { return t > from ? 20 * (1 - std::exp(from - t)) : 0; };
    return std::exp(t0 - t) + step(on) - step(off);
  }

  /// Of q'' = -q + pulse, from q(t0) = 1 at rest.
  double spring(double t0, double t) const {
    const auto step = [t](double from) { return t > from ? 20 * (1 - std::cos(t - from)) : 0; };
    return std::cos(t - t0) + step(on) - step(off);
  }
};

double leading(double x) {
  return x;
}
double leading(const orbit& x) {
  return x.first[0];
}

/// Every driver, over a pulse in several places.
template <class Stepper, class MakeSystem, class State>
void check(const Stepper& stepper, MakeSystem make, const State& start, double t0 = 0) {
  for (const double on : {0.585051, 0.5, 0.0, 1.95, 1e-9}) {
    const pulse p{t0 + on, t0 + on + 0.05};
    const auto system = make(p);
    const auto observer = [&](const State& x, double t) {
      const double exact = std::is_same_v<State, double> ? p.decay(t0, t) : p.spring(t0, t);
      BOOST_TEST(std::abs(leading(x) - exact) < 2e-9,
                 "off by " << leading(x) - exact << " at " << t - t0 << ", pulse at " << on);
    };
    const auto drive = [&](auto s) {
      s.set_switch_times({p.off, p.on});
      State x = start;
      int landings = 0;
      odeint::integrate_adaptive(s, system, x, t0, t0 + 2, 1.0, [&](const State& y, double t) {
        observer(y, t);
        landings += t == p.on || t == p.off ? 1 : 0;
      });
      BOOST_TEST(landings == 2);
      odeint::integrate_adaptive(s, system, x, t0 + 2, t0, -1.0);
      BOOST_TEST(std::abs(leading(x) - 1) < 2e-8);
      odeint::integrate_const(s, system, x = start, t0, t0 + 2, 1.0 / 64, observer);
      odeint::integrate_n_steps(s, system, x = start, t0, 0.5, 4, observer);
      odeint::integrate_times(s, system, x = start, std::array{t0, p.on, p.on + 0.01, t0 + 2}, 1.0,
                              observer);
    };
    drive(odeint::make_controlled(1e-10, 1e-10, stepper));
    drive(odeint::make_dense_output(1e-10, 1e-10, stepper));
  }
}

template <class Base, class Method = variable_mpe<>, class Executor = gex::sequential>
using on = gex::generalized_extrapolation<Base, Method, Executor>;

constexpr auto dosed = [](pulse p) {
  return [p](const auto& x, auto& dxdt, auto t) { dxdt = p(t) - x; };
};
constexpr auto pushed = [](pulse p) {
  return [p](const auto& q, auto& a, auto t) { a[0] = p(t) - q[0]; };
};
scalar_function dosed_scalar(pulse p) {
  return dosed(p);
}

const orbit at_rest{{1, 0}, {0, 0}};

} // namespace

BOOST_AUTO_TEST_CASE(every_base) {
  check(gragg<>(), dosed_scalar, 1.0);
  check(gragg<>(), dosed_scalar, 1.0, 2451545);
  check(on<gex::implicit_midpoint<double>>(), dosed, 1.0);
  check(verlet<>(), pushed, at_rest);
  check(on<cached_leapfrog<coor>>(), pushed, at_rest);
  check(
      on<odeint::velocity_verlet<coor>>(),
      [](pulse p) {
        return [p](const coor& q, const coor&, coor& a, double t) { a[0] = p(t) - q[0]; };
      },
      at_rest);
  check(
      on<gex::strang_splitting<double>>(),
      [](pulse p) {
        return gex::flows([p](double& x, double t, double h) { x += h * (p(t) + p(t + h)) / 2; },
                          [](double& x, double, double h) { x *= std::exp(-h); });
      },
      1.0);
}

BOOST_AUTO_TEST_CASE(methods_whose_substeps_leave_the_step) {
  for (const auto& table : {order6_k5_ps9::table(), order6_k4_asymmetric::table(),
                            order6_k3::table(), order8_k4::table()})
    check(gragg<double, gex::method_table>(table), dosed_scalar, 1.0);
}

BOOST_AUTO_TEST_CASE(other_executors) {
  check(on<gex::gragg_midpoint<double>, mpe<10>, gex::simd_lanes>(), dosed, 1.0);
  check(verlet<order6_k4, forced_threads>(), pushed, at_rest);
}

BOOST_AUTO_TEST_CASE(the_system_may_compute_its_switches_in_another_way) {
  std::vector<double> times;
  for (int i = 1; i < 40; ++i) times.push_back(0.05 * i);
  auto dense = odeint::make_dense_output(1e-12, 1e-12, gragg<>());
  dense.set_switch_times(times);
  double x = 0;
  const auto log = gex::integrate_with_events(
      std::ref(dense),
      scalar_function([](double, double& d, double t) { d = std::fmod(t, 0.1) < 0.05 ? 1 : 0; }), x,
      0, 2, 1, {{[](double y, double) { return y - 0.52; }}});
  BOOST_TEST(std::abs(x - 1) < 1e-13);
  BOOST_TEST(std::abs(log.events.at(0).time - 1.02) < 1e-13);
  BOOST_TEST((dense.statistics().accepted == 40U && dense.statistics().rejected == 0U));
}

BOOST_AUTO_TEST_CASE(a_bad_list_is_refused_and_an_empty_one_clears) {
  auto c = odeint::make_controlled(1e-3, 1e-3, gragg<>());
  const auto first_end = [&] {
    double x = 1, t = 0, dt = 0.5;
    c.try_step(decay, x, t, dt);
    return t;
  };
  c.set_switch_times({0.25});
  BOOST_CHECK_EXCEPTION(c.set_switch_times({0.1, HUGE_VAL}), std::invalid_argument, says("finite"));
  BOOST_TEST(first_end() == 0.25);
  c.set_switch_times({});
  BOOST_TEST(first_end() == 0.5);
}
