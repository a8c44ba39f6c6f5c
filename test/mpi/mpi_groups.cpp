// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// A ring of oscillators that is itself spread over the ranks of a group.

#include "support/ranks.hpp"
#include "support/sealed.hpp"

namespace {

using vec = std::vector<double>;
using part = odeint::mpi_state<vec>;
constexpr int masses = 12;

void pull(const vec& q, double left, double right, vec& a) {
  for (std::size_t i = 0; i < q.size(); ++i)
    a[i] = (i == 0 ? left : q[i - 1]) - 2 * q[i] + (i + 1 == q.size() ? right : q[i + 1]);
}

void spread_ring(const part& q, part& a) {
  const int size = q.world.size(), before = (q.world.rank() + size - 1) % size;
  const int after = (q.world.rank() + 1) % size;
  double left = 0, right = 0;
  q.world.sendrecv(after, 0, q().back(), before, 0, left);
  q.world.sendrecv(before, 1, q().front(), after, 1, right);
  pull(q(), left, right, a());
}

void whole_ring(const vec& q, vec& a) {
  pull(q, q.back(), q.front(), a);
}

vec bump() {
  vec q(masses, 0.0);
  q[1] = 1;
  return q;
}

part slice(const vec& x, const mpi::communicator& group) {
  part own(group);
  const int count = masses / group.size();
  own().assign(x.begin() + long{count} * group.rank(),
               x.begin() + long{count} * (group.rank() + 1));
  return own;
}

/// Calls `check(group)` for each way to split the ranks evenly, in blocks and in strides.
template <class Check>
void for_each_split(const mpi::communicator& world, Check check) {
  for (int groups = 1; groups <= world.size(); ++groups)
    if (world.size() % groups == 0) {
      check(world.split(world.rank() % groups));
      check(world.split(world.rank() / (world.size() / groups), -world.rank()));
    }
}

using stepper = spread<gex::position_verlet<part>, mpe<8>>;

} // namespace

BOOST_FIXTURE_TEST_SUITE(groups, on_ranks)

BOOST_AUTO_TEST_CASE(controlled_steps_are_those_of_the_whole_ring) {
  std::pair whole(bump(), vec(masses, 0.0));
  const std::size_t steps = odeint::integrate_adaptive(
      odeint::make_controlled(1e-9, 1e-9,
                              gex::generalized_extrapolation<gex::position_verlet<vec>, mpe<8>>()),
      whole_ring, whole, 0.0, 2.0, 1.0);
  for_each_split(world, [&](const mpi::communicator& group) {
    std::pair x(slice(bump(), group), slice(vec(masses, 0.0), group));
    const auto controlled =
        odeint::make_controlled(1e-9, 1e-9, stepper(gex::mpi_ranks(world, group)));
    BOOST_TEST(odeint::integrate_adaptive(controlled, spread_ring, x, 0.0, 2.0, 1.0) == steps);
    const vec expected = slice(whole.first, group)();
    for (std::size_t i = 0; i < expected.size(); ++i)
      BOOST_TEST(std::abs(x.first()[i] - expected[i]) < 1e-13);
  });
}

BOOST_AUTO_TEST_CASE(a_fault_on_one_rank_reaches_all_groups) {
  for_each_split(world, [&](const mpi::communicator& group) {
    stepper s(gex::mpi_ranks(world, group));
    std::pair x(slice(bump(), group), slice(bump(), group));
    const auto spoiled = [&](const part& q, part& a) {
      spread_ring(q, a);
      if (world.rank() == 0) a()[0] = std::nan("");
    };
    BOOST_CHECK_THROW(s.do_step(spoiled, x, 0.0, 0.1), gex::non_finite_result);
    BOOST_CHECK_EXCEPTION(s.do_step(spread_ring, x, 0.0, is_last ? HUGE_VAL : 0.1), std::exception,
                          says("must be finite"));
    if (world.size() > 1)
      BOOST_CHECK_EXCEPTION(s.do_step(spread_ring, x, 0.0, is_last ? 0.0 : 0.1),
                            std::invalid_argument, says("disagree on the step"));
    BOOST_TEST(x.first() == slice(bump(), group)());
    BOOST_CHECK_NO_THROW(s.do_step(spread_ring, x, 0.0, 0.1));
  });
}

BOOST_AUTO_TEST_CASE(no_rank_waits_for_a_carry_or_a_tolerance) {
  using base = gex::gragg_midpoint<part>;
  const auto decay = [](const part& x, part& dxdt, double) {
    for (std::size_t i = 0; i < x().size(); ++i) dxdt()[i] = -x()[i];
  };
  for_each_split(world, [&](const mpi::communicator& group) {
    gex::generalized_extrapolation<base, mpe<8>, gex::mpi_ranks, gex::compensated_sum> s(
        gex::mpi_ranks(world, group));
    part x = slice(vec(masses, 1.0), group);
    s.do_step(decay, x, 0.0, 0.1);
    if (group.rank() == 0) x().push_back(1);
    s.do_step(decay, x, 0.1, 0.1);
    BOOST_TEST(std::abs(x()[0] - std::exp(-0.2)) < 1e-12);

    double t = 0.2, dt = is_last ? HUGE_VAL : 0.1;
    BOOST_CHECK_EXCEPTION(s.do_step(decay, x, t, dt), std::exception, says("must be finite"));
    auto absolute = odeint::make_controlled(1e-10, 0.0, s);
    BOOST_CHECK_EXCEPTION(absolute.try_step(decay, x, t, dt), std::exception,
                          says("must be finite"));
    dt = 0.1;
    if (group.rank() == 0) x().back() = 1e9;
    BOOST_CHECK_EXCEPTION(absolute.try_step(decay, x, t, dt), gex::control_error,
                          says("unreachable"));
  });
}

// Only the last rank has a fast component, and all must take its steps.
BOOST_AUTO_TEST_CASE(the_parts_may_lie_on_a_back_end) {
  using whole = odeint::mpi_state<sealed>;
  double rate = is_last ? -9 : -0.1;
  const auto decay = [&](const whole& x, whole& dxdt, double) {
    store(dxdt(), {rate * fetch(x())[0]});
  };
  whole x(world);
  store(x(), {1});
  const auto controlled = odeint::make_controlled(
      1e-9, 1e-9, gex::generalized_extrapolation<gex::gragg_midpoint<whole>, mpe<8>>());
  const std::size_t steps = odeint::integrate_adaptive(controlled, decay, x, 0.0, 1.0, 1.0);
  BOOST_TEST(std::abs(fetch(x())[0] - std::exp(rate)) < 1e-9);
  BOOST_TEST(
      (steps > 5 && steps < 40 && steps == all_reduce(world, steps, mpi::maximum<std::size_t>())));
  if (is_last) rate = std::nan("");
  BOOST_CHECK_THROW(odeint::integrate_adaptive(controlled, decay, x, 0.0, 1.0, 1.0),
                    gex::control_error);
}

BOOST_AUTO_TEST_CASE(unequal_groups_are_refused) {
  const mpi::communicator group = world.split(is_last ? 1 : 0);
  if (world.size() > 2)
    BOOST_CHECK_EXCEPTION(gex::mpi_ranks(world, group), std::invalid_argument, says("same size"));
  else
    BOOST_TEST(gex::mpi_ranks(world, group).concurrency() == std::size_t(world.size()));
}

BOOST_AUTO_TEST_SUITE_END()
