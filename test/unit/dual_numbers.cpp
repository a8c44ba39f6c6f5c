// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Automatic differentiation without dual_traits. The first type has no conversion to double, and no
// more functions than Odeint's step control asks for.

#include "support/dual_cases.hpp"
#include "support/fvar_kit.hpp"

namespace ad {

/// If it `IsTaped`, each result has a serial number, as in reverse mode.
template <bool IsTaped>
struct dual {
  dual(double number = 0, double derivative = 0) : value(number), slope(derivative) {}

  friend dual operator-(dual a) { return {-a.value, -a.slope}; }
  friend dual operator+(dual a, dual b) { return {a.value + b.value, a.slope + b.slope}; }
  friend dual operator-(dual a, dual b) { return a + -b; }
  friend dual operator*(dual a, dual b) {
    return {a.value * b.value, a.slope * b.value + a.value * b.slope};
  }
  friend dual operator/(dual a, dual b) {
    return {a.value / b.value, (a.slope - a.value / b.value * b.slope) / b.value};
  }
  dual& operator+=(dual b) { return *this = *this + b; }
  dual& operator-=(dual b) { return *this = *this - b; }
  dual& operator*=(dual b) { return *this = *this * b; }
  dual& operator/=(dual b) { return *this = *this / b; }

  friend bool operator==(dual a, dual b) { return a.value == b.value; }
  friend bool operator!=(dual a, dual b) { return a.value != b.value; }
  friend bool operator<(dual a, dual b) { return a.value < b.value; }
  friend bool operator>(dual a, dual b) { return a.value > b.value; }
  friend bool operator<=(dual a, dual b) { return a.value <= b.value; }
  friend bool operator>=(dual a, dual b) { return a.value >= b.value; }

  friend dual abs(dual a) { return a.value < 0 ? -a : a; }
  friend dual pow(dual a, dual b) { // To a constant power.
    return {std::pow(a.value, b.value), b.value * std::pow(a.value, b.value - 1) * a.slope};
  }

  static inline std::uint64_t results = 0;
  double value, slope;
  std::uint64_t serial = IsTaped ? ++results : 0;
};

using taped = dual<true>;

// Events need these too.
inline taped fabs(taped a) {
  return abs(a);
}
inline std::ostream& operator<<(std::ostream& out, taped a) {
  return out << a.value;
}
inline taped sqrt(taped a) {
  return pow(a, 0.5);
}
inline taped ldexp(taped a, int n) {
  return a * std::ldexp(1.0, n);
}

} // namespace ad

template <bool IsTaped>
struct std::numeric_limits<ad::dual<IsTaped>> : std::numeric_limits<double> {};

namespace {

using dual = ad::dual<false>;
using state = std::array<dual, 1>;
using stepper = gex::explicit_extrapolation<state>;

/// x' = -k x^2 from x(t0) = 1, with one of k, t0 and the end as the variable.
template <class Run>
void check(const Run& run) {
  for (const double start : {0.0, 1e6})
    for (int variable = 0; variable < 3; ++variable) {
      const dual k(0.7, variable == 0 ? 1 : 0), t0(start, variable == 1 ? 1 : 0),
          t1(start + 3, variable == 2 ? 1 : 0);
      int calls = 0;
      const auto f = [&](const state& y, state& dydt, dual /*t*/) {
        ++calls, dydt[0] = -k * y[0] * y[0];
      };
      state x{1};
      run(f, x, t0, t1);
      const dual exact = 1 / (1 + k * (t1 - t0));
      BOOST_TEST(std::abs(x[0].value - exact.value) < 1e-9);
      BOOST_TEST(std::abs(x[0].slope - exact.slope) < 1e-8);
      BOOST_TEST(calls < 1000);
    }
}

} // namespace

BOOST_AUTO_TEST_CASE(derivatives_pass_through_step_control) {
  check([](auto f, state& x, dual t0, dual t1) {
    odeint::integrate_adaptive(odeint::make_controlled(1e-10, 1e-10, stepper()), f, x, t0, t1,
                               dual(0.1));
  });
}

BOOST_AUTO_TEST_CASE(and_through_dense_output) {
  check([](auto f, state& x, dual t0, dual t1) {
    auto dense = odeint::make_dense_output(1e-10, 1e-10, stepper());
    dense.initialize(x, t0, 0.1);
    while (dense.current_time() < t1) dense.do_step(f);
    dense.calc_state(t1, x);
  });
}

BOOST_AUTO_TEST_CASE(switches_ends_and_events_move_with_their_times) {
  duals::cases<duals::fvar_kit<1>>::times_move();
}

// x' = x reaches c at log c.
BOOST_AUTO_TEST_CASE(an_event_moves_where_the_derivatives_cannot_be_read) {
  using ad::taped;
  taped x = 1;
  const auto log = gex::integrate_with_events(
      odeint::make_dense_output(1e-10, 1e-10, gex::explicit_extrapolation<taped>()),
      [](taped y, taped& dydt, taped /*t*/) { dydt = y; }, x, 0.0, 2.0, 0.1,
      {{[](taped y, taped /*t*/) { return y - taped(2.5, 1); }, gex::crossing::rising,
        gex::on_event::stop}});
  BOOST_TEST(std::abs(log.time.slope - 0.4) < 1e-9);
  BOOST_TEST(std::abs(x.slope - 1) < 1e-9);
}

BOOST_AUTO_TEST_CASE(outputs_keep_their_derivatives_where_the_time_is_plain) {
  gex::generalized_extrapolation<gex::gragg_midpoint<state>, variable_mpe<>> plain;
  state x{1};
  odeint::integrate_const(
      odeint::make_dense_output(1e-10, 1e-10, plain),
      [](const state& y, state& dydt, double /*t*/) { dydt[0] = dual(-1, 1) * y[0]; }, x, 0.0, 2.0,
      0.3,
      [](const state& y, double t) { BOOST_TEST(std::abs(y[0].slope - t * std::exp(-t)) < 1e-8); });
}

BOOST_AUTO_TEST_CASE(a_failure_names_its_time) {
  state x{1};
  const auto pole = [](const state& y, state& dydt, dual /*t*/) { dydt[0] = y[0] * y[0]; };
  BOOST_CHECK_EXCEPTION(odeint::integrate_adaptive(odeint::make_controlled(1e-9, 1e-9, stepper()),
                                                   pole, x, dual(0), dual(2), dual(0.1)),
                        gex::control_error,
                        [](const auto& e) { return std::abs(e.time() - 1) < 1e-6; });
}

BOOST_AUTO_TEST_CASE(values_are_found_to_the_bit) {
  for (const double size : {0.0, 5e-324, 1e-300, 0.1, 1.0, 3e200, HUGE_VAL})
    for (const double value : {size, -size})
      BOOST_TEST(gex::detail::to_double(dual(value, 1)) == value);
  BOOST_TEST(std::isnan(gex::detail::to_double(dual(NAN))));
}
