// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "support/checks.hpp"

namespace {

using vec = std::array<double, 3>;
template <class Method, class Summation = gex::increment_sum>
using stepper =
    gex::generalized_extrapolation<gex::strang_splitting<vec>, Method, gex::sequential, Summation>;

/// The part of x' = (1 + t) (1, 1, 1) x x that turns about one axis.
template <std::size_t Axis>
struct turn {
  void operator()(const vec& x, vec& dx, double t, double h) const {
    const std::size_t i = (Axis + 1) % 3, j = (Axis + 2) % 3;
    const double angle = h * (1 + t + h / 2);
    const double versine = 2 * std::pow(std::sin(angle / 2), 2);
    dx[i] = -versine * x[i] - std::sin(angle) * x[j];
    dx[j] = -versine * x[j] + std::sin(angle) * x[i];
  }
};

template <std::size_t Axis>
void turn_in_place(vec& x, double t, double h) {
  vec dx{};
  turn<Axis>()(x, dx, t, h);
  for (std::size_t i = 0; i < 3; ++i) x[i] += dx[i];
}

template <class Stepper, class System>
double error(const System& system, int n) {
  const vec x = integrated(Stepper(), system, vec{1, 0, 0}, 0, 2, n);
  const double angle = 4 * std::sqrt(3.0), c = std::cos(angle),
               s = std::sin(angle) / std::sqrt(3.0);
  return std::hypot(x[0] - (1 + 2 * c) / 3, x[1] - (1 - c) / 3 - s, x[2] - (1 - c) / 3 + s);
}

template <class System>
void check_order(const System& system) {
  BOOST_TEST(is_order(
      measured_order([&](int n) { return error<stepper<order6_k4>>(system, n); }, 8, 1e-11), 6));
}

struct forward_base : gex::strang_splitting<vec> {
  static constexpr bool forward_only = true;
};

} // namespace

BOOST_AUTO_TEST_CASE(three_flows_in_every_form) {
  const turn<1> middle;
  check_order(gex::flows(turn_in_place<0>, turn_in_place<1>, turn_in_place<2>));
  check_order(gex::flows(turn<0>(), std::cref(middle), turn<2>()));
  check_order(gex::flows(gex::exact_flow(turn<0>()), turn_in_place<1>, turn<2>()));
  check_order(gex::flows(gex::exact_flow(turn_in_place<0>), turn_in_place<1>, turn_in_place<2>));
}

BOOST_AUTO_TEST_CASE(flows_that_give_increments_round_less) {
  using s = stepper<mpe<8>, gex::compensated_sum>;
  const double increments = error<s>(gex::flows(turn<0>(), turn<1>(), turn<2>()), 4096);
  BOOST_TEST(increments < 1e-14);
  BOOST_TEST(error<s>(gex::flows(turn_in_place<0>, turn_in_place<1>, turn_in_place<2>), 4096) >
             10 * increments);
}

BOOST_AUTO_TEST_CASE(the_first_flow_is_outermost) {
  std::ostringstream log;
  const auto flow = [&](char name) {
    return [&log, name](vec&, double t, double h) { log << name << t << '+' << h << ' '; };
  };
  vec x{};
  stepper<mpe<2>>().do_step(gex::flows(flow('A'), flow('B'), flow('C')), x, 1.0, 4.0);
  BOOST_TEST(log.str() == "A1+2 B1+2 C1+4 B3+2 A3+2 ");
}

BOOST_AUTO_TEST_CASE(forward_only_flows_and_bases_refuse_to_go_back) {
  const auto plain = gex::flows(turn<0>(), turn<1>(), turn<2>());
  const auto marked = gex::flows(turn<0>(), gex::forward_only(turn<1>()), turn<2>());
  BOOST_TEST(error<stepper<mpe<8>>>(marked, 50) < 1e-9);

  vec x{1, 0, 0};
  BOOST_CHECK_EXCEPTION(stepper<mpe<8>>().do_step(marked, x, 0.0, -0.1), std::invalid_argument,
                        says("forward-only"));
  BOOST_CHECK_EXCEPTION(stepper<gex::method_table>(order8_k4::table()).do_step(marked, x, 0.0, 0.1),
                        std::invalid_argument, says("mpe"));
  gex::generalized_extrapolation<forward_base, gex::method_table> s(order8_k4::table());
  BOOST_CHECK_EXCEPTION(s.do_step(plain, x, 0.0, 0.1), std::invalid_argument, says("mpe"));
  BOOST_TEST((x == vec{1, 0, 0}));
}
