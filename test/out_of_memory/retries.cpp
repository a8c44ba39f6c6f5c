// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// A step that cannot get its memory leaves the state unchanged, and can be taken again.

#include "out_of_memory/failing_heap.hpp"
#include "support/stiff.hpp"
#include "support/user_bases.hpp"

#include <gex/external/simd.hpp>

namespace {

using stiff::function;
using stiff::vec;
using phase = std::pair<vec, vec>;

/// Takes an action again if it runs out of memory. It must have left alone what `look` returns.
template <class Look>
void insist(const Look& look, const std::function<void()>& action) {
  const auto before = look();
  if (failing_heap::attempt(action)) return;
  if (look() != before) throw std::logic_error("the state has changed");
  action();
}

// In each problem the first number of a state is cos t. Each run is followed by one of another
// size.

void start(vec& x, std::size_t size) {
  x.assign(size, 1);
}
void start(phase& x, std::size_t size) {
  x = {vec(size, 1), vec(size, 0)};
}
void require_right(const vec& x, double t) {
  if (!(std::abs(x[0] - std::cos(t)) < 1e-5)) throw std::logic_error("the state is wrong");
}
void require_right(const phase& x, double t) {
  require_right(x.first, t);
}

function follower(double rate) {
  return [rate](const vec& x, vec& dxdt, double t) {
    const double aim = std::cos(t), slope = -std::sin(t);
    for (std::size_t i = 0; i < x.size(); ++i) dxdt[i] = rate * (x[i] - aim) + slope;
  };
}

void spring(const vec& q, vec& a, double /*t*/) {
  for (std::size_t i = 0; i < q.size(); ++i) a[i] = -q[i];
}

void check(const std::function<void(std::size_t)>& run, const std::vector<std::size_t>& sizes) {
  const auto [allocations, bad_ends] = failing_heap::fail_each_allocation([&] {
    for (const std::size_t size : sizes) run(size);
    return true;
  });
  BOOST_TEST_MESSAGE(allocations << " allocations");
  BOOST_TEST(allocations > 0U);
  BOOST_TEST(bad_ends == 0U, bad_ends << " of " << allocations << " allocations");
}

const std::vector<std::size_t> usual_sizes{2, 70};

template <class Stepper, class System>
void check_fixed(Stepper stepper, const System& system,
                 const std::vector<std::size_t>& sizes = usual_sizes) {
  const auto run = [&](std::size_t size) {
    typename Stepper::state_type x;
    start(x, size);
    for (int i = 0; i < 3; ++i)
      insist([&] { return x; }, [&] { stepper.do_step(system, x, 0.05 * i, 0.05); });
    require_right(x, 0.15);
  };
  check(run, sizes);
}

template <class Stepper, class System>
void check_controlled(const Stepper& stepper, const System& system,
                      const std::vector<std::size_t>& sizes = usual_sizes) {
  auto controlled = odeint::make_controlled(1e-7, 1e-7, stepper);
  const auto run = [&](std::size_t size) {
    typename Stepper::state_type x;
    start(x, size);
    for (double t = 0, dt = 0.1; t < 1;) {
      insist([&] { return std::tuple(x, t, dt); }, [&] { controlled.try_step(system, x, t, dt); });
      require_right(x, t);
    }
  };
  check(run, sizes);
}

template <class Dense, class System>
void run_dense(Dense& dense, const System& system, std::size_t size) {
  typename Dense::state_type x;
  start(x, size);
  insist([&] { return x; }, [&] { dense.initialize(x, 0.0, 0.1); });
  const auto ends = [&] {
    return std::tuple(dense.previous_time(), dense.previous_state(), dense.current_time(),
                      dense.current_state());
  };
  for (int i = 1; i < 50; ++i) {
    const double t = 0.02 * i;
    while (dense.current_time() < t) insist(ends, [&] { dense.do_step(system); });
    insist(ends, [&] { dense.calc_state(t, x); });
    require_right(x, t);
  }
}

template <class Stepper, class System>
void check_control(const Stepper& stepper, const System& system,
                   const std::vector<std::size_t>& sizes = usual_sizes) {
  check_controlled(stepper, system, sizes);
  auto dense = odeint::make_dense_output(1e-7, 1e-7, stepper);
  check([&](std::size_t size) { run_dense(dense, system, size); }, sizes);
}

template <class Base, class... Options>
using extrapolated = gex::generalized_extrapolation<Base, variable_mpe<>, Options...>;

} // namespace

BOOST_AUTO_TEST_CASE(explicit_steps) {
  check_fixed(gex::explicit_extrapolation<vec>(), follower(-1));
  check_control(gex::explicit_extrapolation<vec>(), follower(-1));
}

BOOST_AUTO_TEST_CASE(stiff_steps) {
  check_fixed(stiff::stepper(), follower(-10), {2, 20});
  check_control(stiff::stepper(), follower(-1e4), {2, 20});
}

BOOST_AUTO_TEST_CASE(stiff_steps_with_a_jacobian) {
  const stiff::jacobian jacobian = [](const vec&, Eigen::MatrixXd& j, double) {
    j.diagonal().setConstant(-1e4);
  };
  check_controlled(stiff::stepper(), std::pair(follower(-1e4), jacobian), {2, 20});
  check_controlled(stiff::stepper(), std::pair(follower(-1e4), gex::banded(1, 1)), {5, 20});
}

BOOST_AUTO_TEST_CASE(an_algebraic_equation_that_jumps) {
  const function f = [](const vec& x, vec& dxdt, double t) {
    dxdt[0] = -std::sin(t);
    dxdt[1] = x[0] + (t > 0.5 ? 1 : 0) - x[1];
  };
  const auto system = gex::with_mass_matrix(Eigen::MatrixXd{{1, 0}, {0, 0}}, f);
  auto dense = odeint::make_dense_output(1e-7, 1e-7, stiff::stepper());
  dense.set_switch_times({0.5});
  check([&](std::size_t size) { run_dense(dense, system, size); }, {2});
}

BOOST_AUTO_TEST_CASE(automatic_steps) {
  check_control(stiff::automatic(), follower(-1e4), {2, 20});
}

BOOST_AUTO_TEST_CASE(verlet) {
  check_control(gex::verlet_extrapolation<vec>(), function(spring));
  check_fixed(gex::generalized_extrapolation<gex::position_verlet<vec>, mpe<12>, gex::simd_lanes>(),
              [](const auto& q, auto& a) {
                for (std::size_t i = 0; i < q.size(); ++i) a[i] = -q[i];
              });
}

BOOST_AUTO_TEST_CASE(other_bases_and_sums) {
  check_control(extrapolated<cached_leapfrog<vec>, gex::sequential, gex::compensated_sum>(),
                function(spring));
  check_controlled(extrapolated<gex::implicit_midpoint<vec>>(), follower(-1));
  const auto drift = [](phase& x, double, double h) {
    for (std::size_t i = 0; i < x.first.size(); ++i) x.first[i] += h * x.second[i];
  };
  const auto kick = [](phase& x, double, double h) {
    for (std::size_t i = 0; i < x.first.size(); ++i) x.second[i] -= h * x.first[i];
  };
  check_controlled(extrapolated<gex::strang_splitting<phase>>(), gex::flows(drift, kick));
}
