// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// A state with no operators and no iterators, made usable by the state_algebra hook.

#include "support/checks.hpp"

#include <gex/external/tbb.hpp>

#include <thread>

namespace {

struct tank {
  double level = 0;
  std::vector<double> probes;
  std::string name; // No part of the arithmetic.
};

/// Its `for_each` runs on two threads.
struct field {
  std::vector<double> values;
};

} // namespace

template <>
struct gex::state_algebra<field> {
  template <class Op, class First, class... Rest>
  static void for_each(Op op, First& x, Rest&... rest) {
    const auto every_other = [&](std::size_t i) {
      for (; i < x.values.size(); i += 2) op(x.values[i], rest.values[i]...);
    };
    std::thread other(every_other, 1);
    every_other(0);
    other.join();
  }
};

template <>
struct gex::state_algebra<tank> {
  template <class Op, class First, class... Rest>
  static void for_each(Op op, First& x, Rest&... rest) {
    op(x.level, rest.level...);
    for (std::size_t i = 0; i < x.probes.size(); ++i) op(x.probes[i], rest.probes[i]...);
  }
  static bool same_size(const tank& x, const tank& y) { return x.probes.size() == y.probes.size(); }
};

namespace {

/// level' = -level and probe' = level.
auto drain() {
  return gex::flows([](tank& x, double, double h) { x.level *= std::exp(-h); },
                    [](tank& x, double, double h) {
                      for (double& probe : x.probes) probe += h * x.level;
                    });
}

template <class Executor, class Summation>
using stepper =
    gex::generalized_extrapolation<gex::strang_splitting<tank>, mpe<6>, Executor, Summation>;
using steppers =
    mp_list<stepper<gex::sequential, gex::increment_sum>, stepper<gex::sequential, gex::plain_sum>,
            stepper<gex::tbb_tasks, gex::compensated_sum>>;

} // namespace

BOOST_AUTO_TEST_CASE_TEMPLATE(keeps_the_order_at_any_size, Stepper, steppers) {
  Stepper s;
  for (const std::size_t probes : {1, 5}) {
    const auto error = [&](int n) {
      const tank x = integrated(s, drain(), tank{1, std::vector<double>(probes), "a"}, 0, 4, n);
      return std::abs(x.probes.back() - (1 - std::exp(-4.0)));
    };
    BOOST_TEST(is_order(measured_order(error, 2, 1e-12), 6));
  }
}

BOOST_AUTO_TEST_CASE_TEMPLATE(other_members_and_failed_steps_are_left_alone, Stepper, steppers) {
  Stepper s;
  tank x{1, {0, 0}, "old"};
  s.do_step(drain(), x, 0.0, 0.1);
  x.name = "new";
  s.do_step(drain(), x, 0.1, 0.1);
  BOOST_TEST(x.name == "new");

  x = {1, {0, std::nan("")}, "bad"};
  BOOST_CHECK_THROW(s.do_step(drain(), x, 0.0, 0.1), gex::non_finite_result);
  BOOST_TEST(x.level == 1);
}

BOOST_AUTO_TEST_CASE(a_for_each_on_several_threads_is_safe_or_refused) {
  const auto f = [](const field& x, field& dxdt, double /*t*/) {
    dxdt.values[3] = -9 * x.values[3];
  };
  using gragg = gex::generalized_extrapolation<gex::gragg_midpoint<field>, mpe<6>>;
  field x{{1, 1, 1, 1}};
  odeint::integrate_adaptive(odeint::make_controlled(1e-6, 1e-6, gragg()), f, x, 0.0, 0.3, 0.3);
  BOOST_TEST(std::abs(x.values[3] - std::exp(-2.7)) < 1e-6);
  BOOST_TEST(x.values[1] == 1);

  const gex::controlled<gragg> each(gex::tolerance<>{1, 1, 1, 1e-9}, gex::tolerance<>(0.0));
  BOOST_CHECK_EXCEPTION(odeint::integrate_adaptive(each, f, x, 0.0, 0.3, 0.3),
                        std::invalid_argument, says("runs on several threads"));
}
