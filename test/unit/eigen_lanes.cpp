// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// simd_lanes on further states and bases, against sequential runs.

#include "support/checks.hpp"

#include <gex/external/eigen.hpp>
#include <gex/external/simd.hpp>

namespace {

template <class State>
std::vector<double> numbers_of(const State& x) {
  std::vector<double> all(gex::detail::flat_size<double>(x));
  gex::detail::flatten(all.data(), x);
  return all;
}

template <class State>
void check_close(const State& a, const State& b, double bound) {
  const auto x = numbers_of(a), y = numbers_of(b);
  for (std::size_t i = 0; i < x.size(); ++i) BOOST_TEST(std::abs(x[i] - y[i]) < bound);
}

/// The system must see packs, and lanes must restart.
template <class Base, class System>
void check(const System& system, const typename Base::state_type& start,
           const Base& base = Base()) {
  bool saw_packs = false;
  const auto watched = [&](auto&&... arguments) -> decltype(system(arguments...)) {
    saw_packs = saw_packs ||
                (gex::detail::is_pack<
                     typename gex::detail::real_type_of<std::decay_t<decltype(arguments)>>::type> ||
                 ...);
    return system(arguments...);
  };
  const auto x = integrated(gex::generalized_extrapolation<Base, mpe<16>, gex::simd_lanes>(base),
                            watched, start, 1, 1.5, 2);
  check_close(
      x, integrated(gex::generalized_extrapolation<Base, mpe<16>>(base), system, start, 1, 1.5, 2),
      1e-12);
  BOOST_TEST((saw_packs && numbers_of(x) != numbers_of(start)));
}

template <class T>
struct point {
  T x, y;
  friend point operator+(const point& a, const point& b) { return {a.x + b.x, a.y + b.y}; }
  friend point operator*(const T& a, const point& b) { return {a * b.x, a * b.y}; }
};

template <class Number>
struct coupling {
  Number strength;
  int times;
};

template <class Number>
struct shifted_verlet {
  using state_type = std::array<Number, 2>;
  using value_type = Number;
  template <class Pack>
  using rebind = shifted_verlet<Pack>;
  int sign;
  Number mass;
  std::vector<Number> shifts;
  coupling<Number> kick;

  template <class Force>
  void do_step(Force force, state_type& x, Number t, Number dt) const {
    x[0] += 0.5 * dt * x[1] / mass;
    x[1] += double(sign * kick.times) * kick.strength * dt * force(x[0] + shifts[1], t + 0.5 * dt);
    x[0] += 0.5 * dt * x[1] / mass;
  }
};

} // namespace

BOOST_AUTO_TEST_CASE(eigen_expressions) {
  using Eigen::Vector3d, Eigen::VectorXd;
  check<gex::position_verlet<Vector3d>>(
      [](const auto& q, auto& a) {
        const auto r = q.norm();
        a = q.cross(Vector3d(0, 0.1, 1)) - q / (r * r * r) + 2 * Eigen::Matrix3d::Identity() * q;
      },
      {{1, 0, 0.5}, {0, 1, 0}});
  const Eigen::MatrixXd m = Eigen::MatrixXd::Identity(9, 9).rowwise().reverse();
  check<gex::gragg_midpoint<VectorXd>>(
      [&](const auto& x, auto& dxdt, auto t) {
        dxdt = m.cast<decltype(t)>() * x - t * x.array().square().matrix();
      },
      VectorXd::LinSpaced(9, 0, 1));
  check<gex::gragg_midpoint<Eigen::Matrix2d>>(
      [](const auto& x, auto& dxdt, auto) { dxdt = -x * x.transpose(); },
      Eigen::Matrix2d{{1, 0.5}, {0, 1}});
  check<gex::gragg_midpoint<Eigen::MatrixXd>>( // Large enough for Eigen's blocked products.
      [](const auto& x, auto& dxdt, auto) { dxdt = -x * x, dxdt.col(0) += x * x.col(1); }, 0.5 * m);
}

BOOST_AUTO_TEST_CASE(points) {
  check<gex::position_verlet<std::vector<Eigen::Vector2d>>>(
      [](const auto& q, auto& a) { a[0] = q[1] - q[0], a[1] = -a[0]; },
      {{{1, 0}, {0, 1}}, {{0, 2}, {0, 0}}});
  check<gex::gragg_midpoint<std::vector<point<double>>>>(
      [](const auto& x, auto& dxdt, auto t) { dxdt[0] = t * x[1], dxdt[1].x = x[0].y; },
      {{1, 2}, {3, 4}});
}

BOOST_AUTO_TEST_CASE(complex_numbers_with_dense_output) {
  using state = std::vector<std::complex<double>>;
  const std::complex i(0.0, 1.0);
  state z{1, 2};
  odeint::integrate_const(
      odeint::make_dense_output(1e-11, 1e-11,
                                gex::explicit_extrapolation<state, gex::simd_lanes>()),
      [i](const auto& y, auto& dydt, auto) {
        dydt = {i * y[0], i * y[1] * norm(y[1])};
      },
      z, 0.0, 2.0, 0.1,
      [i](const state& y, double t) {
        check_close(y, state{std::exp(i * t), 2.0 * std::exp(4.0 * i * t)}, 1e-9);
      });
}

BOOST_AUTO_TEST_CASE(other_bases) {
  check([](const auto& q, const auto& t) { return q * t; }, {1, 0},
        shifted_verlet<double>{-1, 3, {0, 0.25}, {0.75, 2}});
  check<odeint::velocity_verlet<std::vector<double>>>(
      [](const auto& q, const auto&, auto& a, auto t) { a[0] = -t * q[0]; }, {{1}, {0}});
  check<odeint::velocity_verlet<std::vector<point<double>>>>(
      [](const auto& q, const auto&, auto& a, auto t) { a[0] = -t * q[0]; }, {{{1, 2}}, {{0, 0}}});
}
