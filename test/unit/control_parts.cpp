// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// The parts of step control, each driven without a stepper.

#include "support/control.hpp"

#include <random>

using namespace gex::detail;

namespace {

using family = order_family<variable_mpe<>, 16, false>;
using orders = variable_order<step_plan<double>, double, family>;

/// The errors of k compositions on a solution whose series has a radius of 1, at an aim of 1e-9.
measured_error errors_of(std::size_t k, double h) {
  return {1e9 * std::pow(h, 2 * double(k) - 1), 1e9 * std::pow(h, 2 * double(k) - 3)};
}

double correction_of(std::size_t k, double h) {
  return step_correction(errors_of(k, h).estimate, 2 * double(k) - 1);
}

} // namespace

BOOST_AUTO_TEST_CASE(the_logarithms_and_the_exponential_keep_their_stated_bounds) {
  for (double x = -4; x <= 4; x += 1.0 / 128) {
    const double shortfall = 1 - quick_exp(x) / std::exp(x);
    BOOST_TEST(shortfall >= 0);
    BOOST_TEST(shortfall < (std::abs(x) <= 1     ? 1e-3
                            : std::abs(x) <= 2.4 ? 0.04
                            : x > 0              ? 0.08
                                                 : 0.4));
    BOOST_TEST(std::abs(quick_log(std::exp(170 * x)) - 170 * x) < 2e-3);
    BOOST_TEST(std::abs(rough_log(std::exp(170 * x)) - 170 * x) < 0.0301);
  }
}

BOOST_AUTO_TEST_CASE(the_step_follows_a_fall_and_on_request_a_rise) {
  // The step that meets the aim is `ratio` to the n. Returns the last step over that.
  const auto lag = [](auto rule, double ratio) {
    double h = 1;
    for (int n = 0; n < 40; ++n) h = rule.after_acceptance(h, h, std::log(std::pow(ratio, n) / h));
    return h / std::pow(ratio, 40);
  };
  BOOST_TEST(std::abs(lag(step_size_rule<false>(), 0.8) - 1) < 0.01);
  BOOST_TEST(std::abs(lag(step_size_rule<false>(), 1.25) - 0.8) < 0.01);
  BOOST_TEST(std::abs(lag(step_size_rule<true>(), 1.25) - 1) < 0.01);
}

BOOST_AUTO_TEST_CASE(growth_is_limited_and_stops_after_a_rejection) {
  step_size_rule<false> rule;
  BOOST_TEST(rule.after_acceptance(-1.0, -1.0, 100) == -4);
  BOOST_TEST(rule.after_acceptance(0.01, 4.0, 100) == 4); // It was cut short.
  BOOST_TEST(std::abs(rule.after_rejection(1.0, -100) - 0.1) < 0.005);
  BOOST_TEST(std::abs(rule.after_rejection(1.0, 100) - 0.9) < 0.005);
  BOOST_TEST(rule.rejections() == 2U);
  BOOST_TEST(rule.after_acceptance(1.0, 1.0, 100) == 1);
  BOOST_TEST(rule.rejections() == 0U);
}

BOOST_AUTO_TEST_CASE(a_short_step_gets_the_lowest_order_that_meets_the_aim) {
  orders o(1, 1e-9, 2e-16);
  const auto selected = [&](double h) { return o.select(none(), 0.0, h).table->size(); };
  const std::size_t target = o.plan().table->size();
  BOOST_TEST(selected(0.1) == 2U); // Nothing is known yet.
  BOOST_TEST(o.retries(0.1, errors_of(2, 0.1), correction_of(2, 0.1)));
  BOOST_TEST(selected(0.1) == 5U);

  const double reach = std::pow(1e-9, 1 / (2 * double(target) - 1));
  o.after_rejection(-1, 0, false);
  BOOST_TEST(selected(1e-6) == target);
  step_size_rule<false> rule;
  o.next_step(rule, reach, 1.1 * reach, errors_of(target, reach), correction_of(target, reach),
              {nullptr, [](void*, const table_shape&) { return 1.0; }});
  for (double h = 0.7 * reach; h > 1e-6; h /= 1.1) {
    const std::size_t k = selected(h);
    BOOST_TEST(errors_of(k, h).estimate < 0.8);
    BOOST_TEST((k == 2 || errors_of(k - 1, h).estimate > 0.35));
  }
}

BOOST_AUTO_TEST_CASE(the_quick_test_of_convergence_passes_only_where_no_bound_matters) {
  using implicit = composition_for<gex::implicit_midpoint<double>>::type;
  std::mt19937 random(1);
  const auto any = [&] { return std::pow(10, double(random() % 8000) / 1000 - 2); };
  int passes = 0;
  for (const auto& table :
       {rounded_table_of<mpe<6>, double>(), rounded_table_of<mpe<12>, double>()})
    for (int i = 0; i < 20000; ++i) {
      const bool has_third = table->size() > 3;
      const std::array levels{any(), any(), any(), has_third ? any() : 0};
      const double estimate = levels[of_estimate] / table->scales[of_estimate];
      if (!converges_clearly(levels, has_third, estimate)) continue;
      ++passes;
      const auto [likely, worst] = error_bounds<implicit>(levels, *table);
      BOOST_TEST_REQUIRE(likely * measured_error::bound_weight <= 1.001 * estimate);
      BOOST_TEST_REQUIRE(worst <= 1.001 * measured_error::tolerated);
    }
  BOOST_TEST(passes > 1000);
}

BOOST_AUTO_TEST_CASE(a_step_stops_at_a_switch_and_calls_the_system_on_its_own_side) {
  step_limits<double> limits(-2.0);
  limits.set_switches(std::array{3.0, 1.0});
  BOOST_TEST(limits.limited(-5) == -2);
  BOOST_TEST((limits.landing(0, 2) == 1 && limits.landing(1, 2) == 2 && limits.landing(4, 2) == 3));
  const auto window = limits.window(1, 3, true);
  BOOST_TEST((window(1) > 1 && window(1) < 1 + 1e-14 && window(3) < 3 && window(2) == 2));
}

BOOST_AUTO_TEST_CASE(a_pole_is_told_from_a_jump_by_the_speed) {
  for (const bool is_pole : {false, true}) {
    underflow_guard<double> guard;
    for (double h = 1e-12; h > 1e-15; h /= 2) guard.after_step(1, h, is_pole ? 1e3 : 1e15 * h);
    BOOST_TEST(guard.allows_try_at_ticks(0) == !is_pole);
  }
}
