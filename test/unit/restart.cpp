// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Copies, restarts, and the carry of compensated_sum.

#include "problems/kepler.hpp"
#include "support/checks.hpp"

namespace {

using vec = std::vector<double>;
using phase = std::pair<vec, vec>;
template <class Summation>
using stepper =
    gex::generalized_extrapolation<gex::position_verlet<vec>, mpe<8>, gex::sequential, Summation>;
using compensated = stepper<gex::compensated_sum>;

phase start() {
  return {{0.75, 0}, {0, 1.3}};
}

template <class Stepper>
phase run(Stepper&& s, const phase& x) {
  return integrated(s, problems::kepler<>(), x, 0, 1, 64);
}

} // namespace

BOOST_AUTO_TEST_CASE(the_default_restarts_from_the_state_alone) {
  stepper<gex::increment_sum> s;
  const phase half = run(s, start());
  BOOST_TEST((run(s, half) == run(stepper<gex::increment_sum>(), half)));
}

BOOST_AUTO_TEST_CASE(compensated_sum_restarts_from_the_state_and_the_carry) {
  compensated s, restarted;
  const phase half = run(s, start());
  restarted.set_carry(half, s.carry(half));
  const phase end = run(s, half);
  BOOST_TEST((run(restarted, half) == end));
  BOOST_TEST((run(compensated(), half) != end));

  BOOST_CHECK_EXCEPTION(s.set_carry(end, {{0}, {0}}), std::invalid_argument, says("sizes"));
  BOOST_CHECK_EXCEPTION(s.set_carry(end, {{0, 0}, {0, HUGE_VAL}}), std::invalid_argument,
                        says("not finite"));
}

BOOST_AUTO_TEST_CASE(the_carry_stays_with_its_own_state) {
  const phase zero{{0, 0}, {0, 0}};
  compensated s;
  phase x = run(s, start());
  BOOST_TEST((s.carry(x) != zero));
  x.second[1] = std::nextafter(x.second[1], 9.0);
  BOOST_TEST((s.carry(x) == zero));
  BOOST_TEST((run(s, x) == run(compensated(), x)));
  BOOST_TEST((run(s, start()) == run(compensated(), start())));

  x = run(s, start());
  s.reset();
  BOOST_TEST((s.carry(x) == zero));
}

BOOST_AUTO_TEST_CASE(copies_are_independent) {
  auto original = std::make_unique<compensated>();
  const phase half = run(*original, start());
  compensated copy = *original, assigned;
  run(assigned, half);
  assigned = *original;
  const phase end = run(*original, half);
  original->set_delay(5);
  original.reset();
  BOOST_TEST((run(copy, half) == end));
  compensated moved = std::move(assigned);
  BOOST_TEST((run(moved, half) == end));
}
