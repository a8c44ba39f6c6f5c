// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "problems/kepler.hpp"
#include "support/checks.hpp"

namespace {

using real = long double;
using coor = std::array<real, 2>;

/// Three steps of a symmetric base make one of two orders more.
template <class Inner, unsigned short InnerOrder>
struct triple_jump {
  using state_type = std::pair<coor, coor>;
  using value_type = real;
  static constexpr unsigned short order_value = InnerOrder + 2;

  template <class System>
  void do_step(System system, state_type& x, real t, real h) {
    const real a = 1 / (2 - std::pow(2.0L, 1.0L / (InnerOrder + 1)));
    inner.do_step(system, x, t, a * h);
    inner.do_step(system, x, t + a * h, (1 - 2 * a) * h);
    inner.do_step(system, x, t + (1 - a) * h, a * h);
  }

  Inner inner;
};

using fourth = triple_jump<gex::position_verlet<coor, coor, real>, 2>;
using sixth = triple_jump<fourth, 4>;
const problems::kepler<real> kepler;

template <class Base, class Method>
void check(std::size_t compositions) {
  gex::generalized_extrapolation<Base, Method> s;
  const auto error = [&](int n) {
    return double(kepler.error(integrated(s, kepler, kepler.start(), 0, 3, n), 3));
  };
  BOOST_TEST(is_order(measured_order(error, 6, 1e-16), Method::order));
  BOOST_TEST(s.table().size() == compositions);
}

} // namespace

BOOST_AUTO_TEST_CASE(the_base_is_symmetric) {
  auto x = kepler.start();
  fourth().do_step(kepler, x, 0, 0.3L);
  BOOST_TEST(kepler.error(x, 0.3L) > 1e-4);
  fourth().do_step(kepler, x, 0.3L, -0.3L);
  BOOST_TEST(kepler.error(x, 0) < 1e-17);
}

BOOST_AUTO_TEST_CASE(only_the_terms_that_the_base_has_are_removed) {
  BOOST_TEST((mpe<6, harmonic, 4>::table().weight(1) == 16.0 / 15));
  check<fourth, mpe<4, harmonic, 4>>(1);
  check<fourth, mpe<6, harmonic, 4>>(2);
  check<fourth, mpe<8, romberg, 4>>(3);
  check<sixth, mpe<8, harmonic, 6>>(2);
  check<sixth, mpe<10, harmonic, 6>>(3);
}
