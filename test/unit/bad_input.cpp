// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "support/checks.hpp"
#include "support/threads.hpp"

#include <gex/external/simd.hpp>

#include <atomic>

namespace {

using vec = std::vector<double>;
using phase = std::pair<vec, vec>;

template <class Executor, class Summation = gex::increment_sum>
using verlet =
    gex::generalized_extrapolation<gex::position_verlet<vec>, mpe<8>, Executor, Summation>;
using steppers = mp_list<verlet<gex::sequential>, verlet<gex::sequential, gex::plain_sum>,
                         verlet<forced_threads, gex::compensated_sum>, verlet<gex::simd_lanes>>;

/// A spring whose call number `bad_call` throws, or gives `bad_value` if that is not zero.
struct spring {
  int bad_call = -1;
  double bad_value = 0;
  std::shared_ptr<std::atomic<int>> calls = std::make_shared<std::atomic<int>>(0);

  template <class Q>
  void operator()(const Q& q, Q& a) const {
    for (std::size_t i = 0; i < q.size(); ++i) a[i] = -q[i];
    if ((*calls)++ != bad_call) return;
    if (bad_value == 0) throw std::domain_error("the spring broke");
    a.back() = bad_value;
  }
};

phase start(std::size_t n = 2) {
  return {vec(n, 1.0), vec(n, 0.5)};
}

/// Takes a step, lets `misuse` fail, and checks that the run goes on as if it had not happened.
template <class Stepper, class Misuse>
void check_harmless(Misuse misuse, std::size_t n = 2) {
  Stepper s;
  phase x = integrated(s, spring(), start(n), 0, 0.25, 1);
  const phase before = x;
  misuse(s, x);
  BOOST_TEST((x == before));
  s.do_step(spring(), x, 0.25, 0.25);
  BOOST_TEST((x == integrated(Stepper(), spring(), start(n), 0, 0.5, 2)));
}

} // namespace

BOOST_AUTO_TEST_CASE_TEMPLATE(delay_under_one, Stepper, steppers) {
  check_harmless<Stepper>([](Stepper& s, phase&) {
    BOOST_CHECK_EXCEPTION(s.set_delay(0), std::invalid_argument, says("delay"));
    BOOST_CHECK_EXCEPTION(s.set_delay(-3), std::invalid_argument, says("not -3"));
    BOOST_CHECK_EXCEPTION(s.set_delay(~std::size_t{0}), std::invalid_argument, says("not -1"));
  });
}

BOOST_AUTO_TEST_CASE_TEMPLATE(non_finite_time, Stepper, steppers) {
  check_harmless<Stepper>([](Stepper& s, phase& x) {
    for (const double bad : {std::nan(""), HUGE_VAL, -HUGE_VAL}) {
      BOOST_CHECK_EXCEPTION(s.do_step(spring(), x, 0.0, bad), std::invalid_argument, says("dt"));
      BOOST_CHECK_EXCEPTION(s.do_step(spring(), x, bad, 0.1), std::invalid_argument, says("time"));
    }
  });
}

BOOST_AUTO_TEST_CASE_TEMPLATE(q_and_p_of_different_sizes, Stepper, steppers) {
  check_harmless<Stepper>([](Stepper& s, phase& x) {
    vec p(5);
    for (int again = 0; again < 2; ++again)
      BOOST_CHECK_EXCEPTION(s.do_step(spring(), x.first, p, 0.0, 0.1), std::invalid_argument,
                            says("sizes of q and p"));
  });
}

BOOST_AUTO_TEST_CASE(velocity_verlet_checks_sizes_and_follows_them) {
  gex::generalized_extrapolation<odeint::velocity_verlet<vec>, mpe<8>> s;
  const auto force = [](const vec& q, const vec&, vec& a, double) { spring()(q, a); };
  phase x{vec(2), vec(3)};
  BOOST_CHECK_EXCEPTION(s.do_step(force, x, 0.0, 0.1), std::invalid_argument, says("q and p"));
  for (const std::size_t n : {1, 50, 3})
    BOOST_TEST(integrated(s, force, start(n), 0, 1, 10).first.back() ==
                   std::cos(1.0) + std::sin(1.0) / 2,
               boost::test_tools::tolerance(1e-12));
}

BOOST_AUTO_TEST_CASE_TEMPLATE(non_finite_result, Stepper, steppers) {
  for (const std::size_t n : {2, 20000})
    check_harmless<Stepper>(
        [](Stepper& s, phase& x) {
          for (const double bad : {std::nan(""), HUGE_VAL})
            BOOST_CHECK_EXCEPTION(s.do_step(spring{1, bad}, x, 0.25, 0.1), gex::non_finite_result,
                                  says("t = 0.25"));
        },
        n);
}

BOOST_AUTO_TEST_CASE_TEMPLATE(a_throw_at_any_call, Stepper, steppers) {
  check_harmless<Stepper>([](Stepper& s, phase& x) {
    const spring counter;
    integrated(Stepper(), counter, x, 0, 1, 1);
    for (int call = 0; call < *counter.calls; ++call) {
      BOOST_CHECK_EXCEPTION(s.do_step(spring{call}, x, 0.0, 0.1), std::domain_error, says("broke"));
      phase out = start(1);
      BOOST_CHECK_THROW(s.do_step(spring{call}, x, 0.0, out, 0.1), std::domain_error);
      BOOST_TEST((out == start(1)));
    }
  });
}

BOOST_AUTO_TEST_CASE_TEMPLATE(a_zero_step_changes_nothing, Stepper, steppers) {
  check_harmless<Stepper>([](Stepper& s, phase& x) {
    s.do_step(spring{0}, x, 0.0, 0.0);
    phase out;
    s.do_step(spring{0}, x, 0.0, out, 0.0);
    BOOST_TEST((out == x));
  });
}

BOOST_AUTO_TEST_CASE_TEMPLATE(edited_and_resized_states, Stepper, steppers) {
  Stepper s;
  for (const std::size_t n : {2, 2, 700, 0, 1})
    BOOST_TEST((integrated(s, spring(), start(n), 0, 1, 3) ==
                integrated(Stepper(), spring(), start(n), 0, 1, 3)));
}
