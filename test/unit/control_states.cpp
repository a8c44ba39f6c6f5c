// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Step control, dense output and events on other number types and states.

#include "support/control.hpp"
#include "support/quad.hpp"

#include <boost/units/systems/si.hpp>

#include <complex>

namespace {

/// The first zero of cos t.
template <class Real>
Real quarter_period(const Real& tolerance) {
  using state = std::pair<Real, Real>;
  gex::generalized_extrapolation<gex::position_verlet<Real, Real, Real>, variable_mpe<>> s;
  return gex::integrate_with_events(odeint::make_dense_output(tolerance, tolerance, s),
                                    [](const Real& q, Real& a) { a = -q; }, state(1, 0), Real(0),
                                    Real(2), Real(1) / 8,
                                    {{[](const state& x, Real) { return x.first; }}})
      .events.at(0)
      .time;
}

} // namespace

BOOST_AUTO_TEST_CASE(other_precisions) {
  BOOST_TEST(std::abs(quarter_period(1e-5F) - std::acos(0.0F)) < 1e-5F);
  BOOST_TEST(double(abs(quarter_period(quad(1e-28)) - acos(quad(0)))) < 1e-28);
}

BOOST_AUTO_TEST_CASE(a_complex_state_that_is_resized_between_runs) {
  using wave = std::vector<std::complex<double>>;
  const auto turn = [](const wave& x, wave& dxdt, double /*t*/) {
    for (std::size_t i = 0; i < x.size(); ++i) dxdt[i] = std::complex(0.0, 1.0) * x[i];
  };
  auto dense = odeint::make_dense_output(1e-11, 1e-11, control::gragg<wave>());
  for (const std::size_t size : {2, 700, 1}) {
    wave x(size, 1.0);
    odeint::integrate_const(std::ref(dense), turn, x, 0.0, 3.0, 0.02, [](const wave& y, double t) {
      BOOST_TEST(std::abs(y.back() - std::polar(1.0, t)) < 1e-10);
    });
    BOOST_TEST(x.size() == size);
  }
}

BOOST_AUTO_TEST_CASE(quantities_with_units) {
  namespace si = boost::units::si;
  using boost::units::quantity;
  using length = quantity<si::length>;
  using speed = quantity<si::velocity>;
  using acceleration = quantity<si::acceleration>;
  using time = quantity<si::time>;
  using base = gex::position_verlet<length, speed, double, speed, acceleration, time>;
  const time second = 1.0 * si::second;
  base::state_type x(1.0 * si::meter, 0.0 * si::meter_per_second);
  const auto log = gex::integrate_with_events(
      odeint::make_dense_output(1e-11, 1e-11, gex::generalized_extrapolation<base, mpe<8>>()),
      [&](const length& q, acceleration& a) { a = -q / (second * second); }, x, 0.0 * second,
      2.0 * second, 0.1 * second,
      {{[](const base::state_type& y, time) { return y.first.value(); }}});
  BOOST_TEST(std::abs(log.events.at(0).time.value() - std::acos(0.0)) < 1e-10);
  BOOST_TEST(std::abs(x.first.value() - std::cos(2.0)) < 1e-10);
}
