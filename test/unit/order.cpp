// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// The measured order of every method on every base, in long double.

#include "problems/kepler.hpp"
#include "problems/lotka_volterra.hpp"
#include "support/checks.hpp"
#include "support/methods.hpp"
#include "support/user_bases.hpp"

namespace {

using real = long double;
using coor = std::array<real, 2>;
using phase = std::pair<coor, coor>;

constexpr double t_end = 3;

/// q' = velocity(p), p' = force(q, t), so that every base can take it.
struct problem {
  phase start;
  void (*force)(const coor& q, coor& a, real t);
  double (*error)(const phase& at_end);
  void (*velocity)(const coor& p, coor& v) = [](const coor& p, coor& v) { v = p; };
};

const problem kepler_problem{
    problems::kepler<real>().start(),
    [](const coor& q, coor& a, real /*t*/) { problems::kepler<real>()(q, a); },
    [](const phase& x) { return double(problems::kepler<real>().error(x, t_end)); }};

/// A driven pendulum whose drive makes q = (sin 2t, cos t) the solution.
const problem driven_problem{
    {{0, 1}, {2, 0}},
    [](const coor& q, coor& a, real t) {
      a = {std::sin(std::sin(2 * t)) - std::sin(q[0]) - 4 * std::sin(2 * t),
           std::sin(2 * t) - q[0] - q[1]};
    },
    [](const phase& x) {
      return double(std::hypot(x.first[0] - std::sin(6.0L), x.first[1] - std::cos(3.0L)) +
                    std::hypot(x.second[0] - 2 * std::cos(6.0L), x.second[1] + std::sin(3.0L)));
    }};

namespace lv = problems::lotka_volterra;

/// Lotka-Volterra in q = ln u, p = ln v.
const problem lotka_volterra_problem{{},
                                     [](const coor& q, coor& a, real /*t*/) {
                                       a = {1 - std::exp(q[0]), 0};
                                     },
                                     [](const phase& x) {
                                       return lv::relative_error(
                                           coor{std::exp(x.first[0]), std::exp(x.second[0])},
                                           lv::exact(t_end));
                                     },
                                     [](const coor& p, coor& v) {
                                       v = {std::exp(p[0]) - 2, 0};
                                     }};

/// Lotka-Volterra for bases that need q' = p. With q = (integral of u, integral of v) and p = (u,
/// v), u = exp(q_1 - 2 t) and v = exp(t - q_0), so the force needs only q and t.
const problem newtonian_lotka_volterra{
    {{0, 0}, {1, 1}},
    [](const coor& q, coor& a, real t) {
      lv::rhs(coor{std::exp(q[1] - 2 * t), std::exp(t - q[0])}, a, t);
    },
    [](const phase& x) { return lv::relative_error(x.second, lv::exact(t_end)); }};

auto split(const problem& p) {
  const auto drift = [&p](phase& x, real /*t*/, real h) {
    coor v{};
    p.velocity(x.second, v);
    for (std::size_t i = 0; i < 2; ++i) x.first[i] += h * v[i];
  };
  const auto kick = [&p](phase& x, real t, real h) {
    coor a{};
    p.force(x.first, a, t + h / 2);
    for (std::size_t i = 0; i < 2; ++i) x.second[i] += h * a[i];
  };
  return gex::flows(drift, kick);
}

/// Kick-drift-kick on a split problem: a user's base with nothing but do_step.
struct user_leapfrog {
  using state_type = phase;
  using value_type = real;

  template <class Flows>
  void do_step(Flows flows, phase& x, real t, real h) const {
    auto& [drift, kick] = flows.parts;
    kick(x, t, h / 2);
    drift(x, t, h);
    kick(x, t + h / 2, h / 2);
  }
};

template <class Base, class System>
void check_order(const problem& p, const gex::method_table& table, const System& system,
                 const char* what, int first_n = 6) {
  gex::generalized_extrapolation<Base, gex::method_table> stepper(table);
  const auto error = [&](int n) {
    return p.error(integrated(stepper, system, p.start, 0, t_end, n));
  };
  BOOST_TEST_INFO(what);
  // On Kepler, the one small term that order6_k4_asymmetric has left makes it look like order 8.
  BOOST_TEST(is_order(measured_order(error, first_n, 3e-14), table.order(), 2.6));
}

void check_general_bases(const problem& p, const gex::method_table& table) {
  using verlet = gex::position_verlet<coor, coor, real>;
  check_order<verlet>(p, table, std::make_pair(p.velocity, p.force),
                      "position_verlet with two functions");
  check_order<gex::strang_splitting<phase, real>>(p, table, split(p), "strang");
  const auto rhs = [&p](const phase& x, phase& dxdt, real t) {
    p.velocity(x.second, dxdt.first);
    p.force(x.first, dxdt.second, t);
  };
  check_order<gex::gragg_midpoint<phase, real>>(p, table, rhs, "gragg_midpoint");
  check_order<gex::implicit_midpoint<phase, real>>(p, table, rhs, "implicit_midpoint", 16);
  check_order<user_leapfrog>(p, table, split(p), "user's base");
}

void check_newtonian_bases(const problem& p, const gex::method_table& table) {
  check_order<gex::position_verlet<coor, coor, real>>(p, table, p.force, "position_verlet");
  check_order<odeint::velocity_verlet<coor, coor, real>>(
      p, table, [&p](const coor& q, const coor&, coor& a, real t) { p.force(q, a, t); },
      "velocity_verlet");
  check_order<cached_leapfrog<coor, real>>(p, table, p.force, "caching base");
}

} // namespace

BOOST_AUTO_TEST_CASE(the_taylor_series_matches_the_reference_value) {
  BOOST_TEST(lv::relative_error(lv::exact(30), lv::at_30) < 1e-14);
}

BOOST_AUTO_TEST_CASE_TEMPLATE(on_kepler, Method, method_lists::tested) {
  check_general_bases(kepler_problem, Method::table());
  check_newtonian_bases(kepler_problem, Method::table());
}

BOOST_AUTO_TEST_CASE_TEMPLATE(on_a_time_dependent_problem, Method, method_lists::tested) {
  check_general_bases(driven_problem, Method::table());
  check_newtonian_bases(driven_problem, Method::table());
}

BOOST_AUTO_TEST_CASE_TEMPLATE(on_lotka_volterra, Method, method_lists::tested) {
  check_general_bases(lotka_volterra_problem, Method::table());
  check_newtonian_bases(newtonian_lotka_volterra, Method::table());
}
