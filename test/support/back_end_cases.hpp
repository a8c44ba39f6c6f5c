// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_SUPPORT_BACK_END_CASES_HPP
#define GEX_TEST_SUPPORT_BACK_END_CASES_HPP

#include "support/checks.hpp"
#include "support/sealed.hpp"

#include <functional>
#include <random>

/// The checks of a `Vector` on a back end. The systems reach its numbers by `fetch(x)` and
/// `store(x, numbers)`, and it counts its `traffic` in `sealed::counts`.
template <class Vector>
struct back_end_cases {
  using numbers = std::vector<double>;
  using phase = std::pair<Vector, Vector>;
  using function = std::function<void(const Vector&, Vector&, double)>;
  using force = std::function<void(const Vector&, Vector&)>;
  using gragg = gex::explicit_extrapolation<Vector>;
  using verlet = gex::verlet_extrapolation<Vector>;
  using fixed_gragg = gex::generalized_extrapolation<gex::gragg_midpoint<Vector>, mpe<12>>;

  static Vector made(const numbers& values) {
    Vector x;
    return store(x, values), x;
  }

  /// `each(x, i)` for each component.
  template <class F>
  static numbers mapped(numbers x, const F& each) {
    for (std::size_t i = 0; i < x.size(); ++i) x[i] = each(x[i], i);
    return x;
  }

  static double distance(const numbers& x, const numbers& y) {
    double most = 0;
    for (std::size_t i = 0; i < x.size(); ++i)
      if (!(std::abs(x[i] - y.at(i)) <= most)) most = std::abs(x[i] - y[i]);
    return most;
  }

  /// x' = w x cos(w t), and q'' = -w^2 q, with a w for each component.
  struct problem {
    explicit problem(unsigned seed) : w(2 + seed % 7) {
      std::mt19937 random(seed);
      for (double& rate : w) rate = std::uniform_real_distribution(0.3, 3.0)(random);
    }
    numbers slopes(const numbers& x, double t) const {
      return mapped(x, [&](double e, std::size_t i) { return w[i] * e * std::cos(w[i] * t); });
    }
    numbers forces(const numbers& q) const {
      return mapped(q, [&](double e, std::size_t i) { return -w[i] * w[i] * e; });
    }
    numbers x(double t) const {
      return mapped(w, [&](double rate, std::size_t) { return std::exp(std::sin(rate * t)); });
    }
    numbers q(double t) const {
      return mapped(w, [&](double rate, std::size_t) { return std::sin(rate * t); });
    }
    function f() const {
      return [this](const Vector& y, Vector& dydt, double t) {
        ++sealed::counts.launches, store(dydt, slopes(fetch(y), t));
      };
    }
    force a() const {
      return [this](const Vector& y, Vector& out) {
        ++sealed::counts.launches, store(out, forces(fetch(y)));
      };
    }
    phase start() const { return {made(q(0)), made(w)}; }

    numbers w;
  };

  static void fixed_steps() {
    const problem p(3);
    BOOST_TEST(distance(fetch(integrated(fixed_gragg(), p.f(), made(p.x(0)), 0, 2, 16)), p.x(2)) <
               1e-12);
    BOOST_TEST(distance(fetch(integrated(verlet(), p.a(), p.start(), 0, 2, 4).first), p.q(2)) <
               1e-12);
    // A mass of 4 doubles the period.
    const phase heavy{made(p.q(0)), made(mapped(p.w, [](double w, std::size_t) { return 2 * w; }))};
    BOOST_TEST(
        distance(fetch(integrated(verlet(), gex::with_masses(4, p.a()), heavy, 0, 4, 4).first),
                 p.q(2)) < 1e-12);
  }

  /// x' = x - x^2, with a flow of each form.
  static void splitting() {
    const auto grow = [](Vector& x, double /*t*/, double h) {
      store(x, mapped(fetch(x), [h](double e, std::size_t) { return e * std::exp(h); }));
    };
    const auto crowd = [](const Vector& x, Vector& dx, double /*t*/, double h) {
      store(dx, mapped(fetch(x), [h](double e, std::size_t) { return -h * e * e / (1 + h * e); }));
    };
    const numbers start{0.1, 0.5, 3};
    Vector x = made(start);
    double worst = 0;
    using stepper = gex::generalized_extrapolation<gex::strang_splitting<Vector>, mpe<8>,
                                                   gex::sequential, gex::compensated_sum>;
    auto dense = odeint::make_dense_output(1e-10, 1e-10, stepper());
    odeint::integrate_const(std::ref(dense), gex::flows(grow, crowd), x, 0.0, 4.0, 0.02,
                            [&](const Vector& y, double t) {
                              const auto exact = [t](double e, std::size_t) {
                                return e / (e + (1 - e) * std::exp(-t));
                              };
                              worst = std::max(worst, distance(fetch(y), mapped(start, exact)));
                            });
    BOOST_TEST(worst < 1e-9);
    BOOST_TEST(dense.statistics().evaluations < 8000U);
  }

  /// As accurate as the tolerance, in as many evaluations as on the host.
  static void dense_output(unsigned seed) {
    const problem p(seed);
    const double tolerance = std::pow(10.0, -3.0 - seed % 11);
    numbers on_host = p.x(0);
    auto twin =
        odeint::make_dense_output(tolerance, tolerance, gex::explicit_extrapolation<numbers>());
    const std::function<void(const numbers&, numbers&, double)> f =
        [&](const numbers& y, numbers& dydt, double t) { dydt = p.slopes(y, t); };
    odeint::integrate_const(std::ref(twin), f, on_host, 0.0, 5.0, 0.05);

    double worst = 0;
    auto first = odeint::make_dense_output(tolerance, tolerance, gragg());
    Vector x = made(p.x(0));
    odeint::integrate_const(
        std::ref(first), p.f(), x, 0.0, 5.0, 0.05,
        [&](const Vector& y, double t) { worst = std::max(worst, distance(fetch(y), p.x(t))); });
    auto second = odeint::make_dense_output(tolerance, tolerance, verlet());
    phase z = p.start();
    odeint::integrate_const(std::ref(second), p.a(), z, 0.0, 5.0, 0.05,
                            [&](const phase& y, double t) {
                              worst = std::max(worst, distance(fetch(y.first), p.q(t)));
                            });
    BOOST_TEST_CONTEXT("seed " << seed) {
      BOOST_TEST(worst < 10 * tolerance);
      BOOST_TEST(10 * first.statistics().evaluations <= 11 * twin.statistics().evaluations);
      BOOST_TEST(second.statistics().evaluations <= twin.statistics().evaluations);
    }
  }

  /// The run starts at a zero, which takes the measure of the rounding.
  static void events() {
    const problem p(1);
    auto dense = odeint::make_dense_output(1e-11, 1e-11, gragg());
    Vector x = made(p.x(0));
    const std::vector<gex::event<Vector>> events{
        {[](const Vector& y, double /*t*/) { return fetch(y)[1] - 1; }}};
    const double half_period = std::acos(-1.0) / p.w[1];
    const auto log =
        gex::integrate_with_events(dense, p.f(), x, 0.0, 3.5 * half_period, 0.1, events);
    BOOST_TEST_REQUIRE(log.events.size() == 3U);
    for (std::size_t n = 0; n < 3; ++n)
      BOOST_TEST(std::abs(log.events[n].time - double(n + 1) * half_period) < 1e-9);

    using space = gex::detail::state_space<Vector, double>;
    Vector scratch;
    const auto gap = [](const Vector& y) { return fetch(y)[0] - fetch(y)[1]; };
    const double noise = gex::detail::rounding_noise<space>(gap, made({0.7, 0.7000001}), scratch);
    BOOST_TEST((noise > 2e-16 && noise < 1e-14), noise);
  }

  static void tolerances() {
    problem p(0);
    p.w = {0.5, 20};
    const auto run = [&](const gex::tolerance<>& absolute) {
      gex::controlled<gragg> stepper(absolute, gex::tolerance<>(0.0));
      Vector x = made(p.x(0));
      odeint::integrate_adaptive(std::ref(stepper), p.f(), x, 0.0, 2.0, 0.01);
      BOOST_TEST(std::abs(fetch(x)[0] - p.x(2)[0]) < 1e-9);
      return std::pair(std::abs(fetch(x)[1] - p.x(2)[1]), stepper.statistics().evaluations);
    };
    const auto tight = run({1e-10, 1e-10}), loose = run({1e-10, 1e-2});
    BOOST_TEST(tight.first < 1e-8);
    BOOST_TEST(2 * loose.second < tight.second);
    BOOST_CHECK_EXCEPTION(run({1e-6, 1e-6, 1e-6}), std::invalid_argument,
                          says("3 tolerances for 2"));
    BOOST_CHECK_EXCEPTION(run({1e-6, 1e-20}), gex::control_error, says("unreachable"));
  }

  static void failures() {
    const problem p(2);
    const function spoiled = [&](const Vector& y, Vector& dydt, double t) {
      numbers slopes = p.slopes(fetch(y), t);
      if (t > 1) slopes[1] = std::nan("");
      store(dydt, slopes);
    };
    Vector x = made(p.x(0));
    BOOST_CHECK_THROW(fixed_gragg().do_step(spoiled, x, 0.9, 0.2), gex::non_finite_result);
    BOOST_TEST(fetch(x) == p.x(0));
    const auto controlled = odeint::make_controlled(1e-8, 1e-8, gragg());
    BOOST_CHECK_EXCEPTION(odeint::integrate_adaptive(controlled, spoiled, x, 0.0, 2.0, 0.1),
                          gex::control_error, says("non-finite"));
    BOOST_TEST(distance(fetch(x), p.x(1)) < 1e-7);

    phase z{made({1, HUGE_VAL, 1, 1}), made(p.w)};
    const auto second = odeint::make_controlled(1e-8, 1e-8, verlet());
    BOOST_CHECK_EXCEPTION(odeint::integrate_adaptive(second, p.a(), z, 0.0, 2.0, 0.1),
                          gex::non_finite_result, says("the state at t = 0"));
    z = {made({1, 2}), made({1})};
    BOOST_CHECK_THROW(verlet().do_step(p.a(), z, 0.0, 0.1), std::invalid_argument);
  }

  /// The step is far too long, which the embedded estimate alone understates.
  static void estimate() {
    const function decay = [](const Vector& y, Vector& dydt, double /*t*/) {
      store(dydt, mapped(fetch(y), [](double e, std::size_t) { return -9 * e; }));
    };
    Vector x = made({1}), error = x;
    fixed_gragg().do_step(decay, x, 0.0, 1.0, error);
    BOOST_TEST(std::abs(fetch(error)[0]) >= 0.9 * std::abs(fetch(x)[0] - std::exp(-9.0)));
  }

  static void launches() {
    const problem p(4);
    const auto of_a_try = [](auto stepper, const auto& system, auto x) {
      auto controlled = odeint::make_controlled(1e-10, 1e-10, stepper);
      double t = 0, dt = 0.01;
      controlled.try_step(system, x, t, dt);
      sealed::counts = {};
      BOOST_TEST(controlled.try_step(system, x, t, dt) == odeint::success);
      return sealed::counts;
    };
    using fixed_verlet = gex::generalized_extrapolation<gex::position_verlet<Vector>, mpe<12>>;
    const traffic first = of_a_try(fixed_gragg(), p.f(), made(p.x(0))),
                  second = of_a_try(fixed_verlet(), p.a(), p.start());
    BOOST_TEST_MESSAGE("launches " << first.launches << ' ' << second.launches);
    BOOST_TEST((first.launches > 2UL * 43 && first.launches <= 90), first.launches);
    BOOST_TEST(first.reads == 1U);
    BOOST_TEST((second.launches > 2UL * 22 && second.launches <= 60), second.launches);
    BOOST_TEST(second.reads == 2U);
  }

  static void all() {
    fixed_steps(), splitting(), events(), tolerances(), failures(), estimate(), launches();
    for (unsigned seed = 0; seed < 22; ++seed) dense_output(seed);
  }
};

#endif
