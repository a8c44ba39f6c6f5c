// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// States of half a megabyte and more, whose passes are fused and whose samples are folded.

#include "support/checks.hpp"
#include "support/threads.hpp"

#include <atomic>
#include <functional>
#include <random>

namespace {

using vec = std::vector<double>;
using phase = std::pair<vec, vec>;
using function = std::function<void(const vec&, vec&, double)>;
using force = std::function<void(const vec&, vec&)>;

constexpr std::size_t period = 7, large = 65536 + 13; // No whole number of blocks.

/// x' = w x cos(w t), and q'' = -w^2 q, where w repeats. The systems leave every seventh entry
/// unwritten, which has w = 0.
struct repeating {
  explicit repeating(unsigned seed) {
    std::mt19937 random(seed);
    for (std::size_t j = 1; j < period; ++j)
      w[j] = std::uniform_real_distribution(0.3, 2.0)(random);
  }

  template <class F>
  vec filled(std::size_t size, const F& of_rate) const {
    vec x(size);
    for (std::size_t i = 0; i < size; ++i) x[i] = i < period ? of_rate(w[i]) : x[i - period];
    return x;
  }
  vec x(std::size_t size, double t) const {
    return filled(size, [t](double rate) { return std::exp(std::sin(rate * t)); });
  }
  vec q(std::size_t size, double t) const {
    return filled(size, [t](double rate) { return std::cos(rate * t); });
  }
  phase at_rest(std::size_t size) const { return {q(size, 0), vec(size)}; }

  template <class F>
  void scale(const vec& in, vec& out, const F& of_rate) const {
    for (std::size_t j = 1; j < period; ++j) {
      const double factor = of_rate(w[j]), *from = in.data();
      double* const to = out.data();
      for (std::size_t i = j, size = in.size(); i < size; i += period) to[i] = factor * from[i];
    }
  }
  function f() const {
    return [this](const vec& y, vec& dydt, double t) {
      scale(y, dydt, [t](double rate) { return rate * std::cos(rate * t); });
    };
  }
  force a() const {
    return
        [this](const vec& y, vec& out) { scale(y, out, [](double rate) { return -rate * rate; }); };
  }

  std::array<double, period> w{};
};

/// From a state of any size whose first period is `y`'s.
double distance(const vec& x, const vec& y) {
  double most = 0;
  for (std::size_t i = 0; i < x.size(); ++i)
    if (const double gap = std::abs(x[i] - y[i % period]); !(gap <= most)) most = gap;
  return most;
}

/// Checks `run(size)`, which returns its error and its evaluations, beside that of a small state.
template <class Run>
void check_beside_small(double tolerance, const Run& run) {
  const auto [error, evaluations] = run(large);
  const auto [small_error, small_evaluations] = run(period);
  BOOST_TEST(error < 10 * tolerance);
  // Near the rounding, each of the two errors is chance.
  BOOST_TEST(error < (tolerance > 1e-12 ? 1.01 * small_error : 2 * tolerance));
  BOOST_TEST(10 * evaluations <= 11 * small_evaluations);
}

template <class Executor = gex::sequential>
using fixed_verlet = gex::generalized_extrapolation<gex::position_verlet<vec>, mpe<8>, Executor>;

/// It cannot be moved, so a swap gives it other memory.
struct old_vector : vec {
  using vec::vec;
  old_vector() = default;
  old_vector(const old_vector&) = default;
  old_vector& operator=(const old_vector& other) { return vec(other).swap(*this), *this; }
  ~old_vector() = default;
};

} // namespace

BOOST_AUTO_TEST_CASE(fixed_steps_are_those_of_a_small_state_and_keep_the_users_memory) {
  const repeating p(1);
  const auto check = [](auto stepper, const auto& system, const auto& start, const auto& part) {
    auto x = start(large), y = start(period);
    const double* const place = part(x).data();
    for (const int delay : {1, 2}) {
      stepper.set_delay(delay);
      stepper.do_step(system, x, 0.0, 0.4);
      stepper.do_step(system, y, 0.0, 0.4);
    }
    BOOST_TEST(distance(part(x), part(y)) < 2e-15);
    BOOST_TEST(distance(part(x), part(start(period))) > 0.01);
    BOOST_TEST(part(x).data() == place);
  };
  const auto at_rest = [&](std::size_t size) { return p.at_rest(size); };
  const auto ones = [&](std::size_t size) { return p.x(size, 0); };
  const auto q = [](const phase& x) -> const vec& { return x.first; };
  const auto all = [](const vec& x) -> const vec& { return x; };
  check(fixed_verlet<>(), p.a(), at_rest, q);
  check(fixed_verlet<>(), gex::with_masses(2.0, p.a()), at_rest, q);
  check(gex::explicit_extrapolation<vec>(), p.f(), ones, all);
  const auto grow = [](vec& x, double /*t*/, double h) {
    for (double& e : x) e *= 1 + 2 * h / (1 - h);
  };
  const auto crowd = [](const vec& x, vec& dx, double /*t*/, double h) {
    for (std::size_t i = 0; i < x.size(); ++i) dx[i] = -h * x[i] * x[i] / (1 + h * x[i]);
  };
  check(gex::generalized_extrapolation<gex::strang_splitting<vec>, mpe<6>, gex::sequential,
                                       gex::compensated_sum>(),
        gex::flows(gex::exact_flow(grow), crowd), ones, all);
}

BOOST_AUTO_TEST_CASE(dense_output_is_as_good_as_on_a_small_state) {
  for (const unsigned seed : {0, 1, 2}) {
    const repeating p(seed);
    const double tolerance = std::pow(10.0, -3.0 - 5 * seed);
    const auto run = [&](auto stepper, const auto& system, auto x, const auto& error_at) {
      auto dense = odeint::make_dense_output(tolerance, tolerance, stepper);
      double worst = 0;
      odeint::integrate_const(
          std::ref(dense), system, x, 0.0, 2.0, 0.25,
          [&](const auto& y, double t) { worst = std::max(worst, error_at(y, t)); });
      return std::pair(worst, dense.statistics().evaluations);
    };
    BOOST_TEST_CONTEXT("seed " << seed) {
      check_beside_small(tolerance, [&](std::size_t size) {
        return run(gex::explicit_extrapolation<vec>(), p.f(), p.x(size, 0),
                   [&](const vec& y, double t) {
                     BOOST_TEST(y[size - size % period - period] == 1);
                     return distance(y, p.x(period, t));
                   });
      });
      check_beside_small(tolerance, [&](std::size_t size) {
        return run(gex::verlet_extrapolation<vec>(), p.a(), p.at_rest(size),
                   [&](const phase& y, double t) {
                     const vec speeds =
                         p.filled(period, [t](double w) { return -w * std::sin(w * t); });
                     return std::max(distance(y.first, p.q(period, t)), distance(y.second, speeds));
                   });
      });
    }
  }
}

// The momenta are so small that only the positions hold the steps back. With masses these have
// samples of their own, and without they are the integral of the momenta.
BOOST_AUTO_TEST_CASE(slow_positions_keep_the_tolerance_with_and_without_masses) {
  const repeating p(9);
  constexpr double unit = 1e4, tolerance = 1e-8;
  const auto check = [&](double mass, const auto& wrap) {
    const force slow = [&](const vec& y, vec& out) {
      p.scale(y, out, [mass](double w) { return -mass * w * w / (unit * unit); });
    };
    std::uint64_t evaluations = 0;
    check_beside_small(tolerance, [&](std::size_t size) {
      auto dense =
          odeint::make_dense_output(tolerance, tolerance, gex::verlet_extrapolation<vec>());
      phase x = p.at_rest(size);
      double worst = 0;
      odeint::integrate_const(std::ref(dense), wrap(slow), x, 0.0, 6 * unit, unit / 4,
                              [&](const phase& y, double t) {
                                worst = std::max(worst, distance(y.first, p.q(period, t / unit)));
                              });
      BOOST_TEST(worst < tolerance);
      return std::pair(worst, evaluations = dense.statistics().evaluations);
    });
    return evaluations;
  };
  const auto integrated = check(1, [](const force& a) { return a; });
  const auto sampled = check(2, [](const force& a) { return gex::with_masses(2.0, a); });
  BOOST_TEST((10 * integrated <= 11 * sampled && 10 * sampled <= 11 * integrated));
}

BOOST_AUTO_TEST_CASE(the_last_step_can_be_looked_into_after_a_throw_and_in_a_copy) {
  const repeating p(3);
  int calls_left = 1000;
  double factor = 1;
  const function f = [&, plain = p.f()](const vec& x, vec& dxdt, double t) {
    if (--calls_left == 0) throw std::runtime_error("interrupted");
    plain(x, dxdt, factor * t);
  };
  auto dense = odeint::make_dense_output(1e-8, 1e-8, gex::explicit_extrapolation<vec>());
  dense.initialize(p.x(large, 0), 0.0, 0.3);
  dense.do_step(f);
  const double t = 0.7 * dense.current_time();
  const auto at_t = [t](const auto& stepper) {
    vec x;
    return stepper.calc_state(t, x), x;
  };
  const vec before = at_t(dense);
  BOOST_TEST(distance(before, p.x(period, t)) < 1e-8);
  BOOST_TEST((at_t(decltype(dense)(dense)) == before));

  calls_left = 12;
  BOOST_CHECK_THROW(dense.do_step(f), std::runtime_error);
  factor = 2;
  BOOST_CHECK_EXCEPTION(at_t(dense), std::runtime_error, says("no longer gives it"));
  factor = 1;
  BOOST_TEST((at_t(dense) == before));
}

BOOST_AUTO_TEST_CASE(a_nan_is_found_at_any_place_and_leaves_no_trace) {
  const repeating p(4);
  auto controlled = odeint::make_controlled(1e-6, 1e-6, fixed_verlet<>());
  auto dense = odeint::make_dense_output(1e-6, 1e-6, gex::explicit_extrapolation<vec>());
  for (const std::size_t place : {std::size_t{0}, large - 1}) {
    phase z = p.at_rest(large);
    z.second[place] = NAN;
    BOOST_CHECK_THROW(odeint::integrate_adaptive(std::ref(controlled), p.a(), z, 0.0, 1.0, 0.1),
                      gex::non_finite_result);
    BOOST_TEST((z.first == p.q(large, 0)));
    BOOST_CHECK_THROW(odeint::integrate_adaptive(std::ref(dense), p.f(), z.second, 0.0, 1.0, 0.1),
                      gex::non_finite_result);
  }
  vec x = p.x(large, 0);
  odeint::integrate_adaptive(std::ref(dense), p.f(), x, 0.0, 0.5, 0.5);
  BOOST_TEST(distance(x, p.x(period, 0.5)) < 1e-6);
}

BOOST_AUTO_TEST_CASE(threads_share_the_passes_and_change_no_bit) {
  static std::atomic<std::size_t> pieces;
  struct counting : forced_threads {
    void run_nested(std::size_t count, const std::function<void(std::size_t)>& task) const {
      forced_threads::run_nested(count, [&](std::size_t i) { ++pieces, task(i); });
    }
  };
  const repeating p(5);
  const auto run = [&](auto stepper) {
    phase x = p.at_rest(large);
    stepper.do_step(p.a(), x, 0.0, 0.1);
    odeint::integrate_adaptive(odeint::make_controlled(1e-7, 1e-7, stepper), p.a(), x, 0.1, 1.0,
                               0.4);
    return x;
  };
  const phase expected = run(fixed_verlet<>());
  BOOST_TEST(distance(expected.first, p.q(period, 1)) < 1e-7);
  with_threads(3, [&] { BOOST_TEST((run(fixed_verlet<counting>()) == expected)); });
  BOOST_TEST(pieces > 20 * large / 4096); // A pass for each stage of at least two steps.

  rendezvous all(3);
  with_threads(3, [&] {
    forced_threads threads;
    threads.run(1,
                [&](std::size_t) { threads.run_nested(64, [&](std::size_t) { all.arrive(); }); });
  });
  BOOST_TEST(all.met());
}

BOOST_AUTO_TEST_CASE(dense_output_on_threads_does_not_depend_on_their_timing) {
  const repeating p(6);
  const auto run = [&](gex::threading policy) {
    vec x = p.x(large, 0);
    auto dense = odeint::make_dense_output(
        1e-9, 1e-9, gex::explicit_extrapolation<vec, gex::tbb_tasks>(gex::tbb_tasks(policy)));
    with_threads(3, [&] {
      dense.initialize(x, 0.0, 0.5);
      while (dense.current_time() < 0.6) dense.do_step(p.f());
      dense.calc_state(0.6, x);
    });
    return x;
  };
  const vec x = run(gex::threading::always);
  BOOST_TEST(distance(x, p.x(period, 0.6)) < 1e-9);
  BOOST_TEST((run(gex::threading::automatic) == x));
}

BOOST_AUTO_TEST_CASE(a_state_without_moves) {
  const repeating p(7);
  old_vector x(large, 1.0);
  auto dense = odeint::make_dense_output(1e-6, 1e-6, gex::explicit_extrapolation<old_vector>());
  dense.initialize(x, 0.0, 0.4);
  const double t = dense.do_step(p.f()).second / 2;
  dense.calc_state(t, x);
  BOOST_TEST(distance(x, p.x(period, t)) < 1e-6);
  BOOST_TEST(dense.statistics().evaluations < 100U);
}

// Such a step is taken twice.
BOOST_AUTO_TEST_CASE(a_dense_step_in_a_cancelled_outer_group) {
  const repeating p(8);
  using stepper = gex::explicit_extrapolation<vec, gex::tbb_tasks>;
  auto dense =
      odeint::make_dense_output(1e-6, 1e-6, stepper(gex::tbb_tasks(gex::threading::never)));
  vec x = p.x(large, 0);
  dense.initialize(x, 0.0, 0.05);
  tbb::task_group outer;
  outer.run_and_wait([&] { outer.cancel(), dense.do_step(p.f()); });
  BOOST_TEST_REQUIRE(dense.current_time() == 0.05);
  dense.calc_state(0.02, x);
  BOOST_TEST(distance(x, p.x(period, 0.02)) < 1e-6);
}
