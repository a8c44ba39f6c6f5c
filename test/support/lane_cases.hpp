// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_SUPPORT_LANE_CASES_HPP
#define GEX_TEST_SUPPORT_LANE_CASES_HPP

#include "problems/n_body.hpp"
#include "support/checks.hpp"
#include "support/methods.hpp"

#include <gex/external/simd.hpp>

namespace lane_cases {

inline constexpr auto driven = [](const auto& q, auto& a, auto t) {
  a[0] = t * q[1] - q[0] * q[0] * q[0];
  a[1] = q[0] - q[1];
};

/// Calls `check` with methods of 1 to 11 compositions, of equal and unequal lengths.
template <class Check>
void for_each_table(Check check) {
  using all = boost::mp11::mp_push_back<method_lists::tested, mpe<10>, mpe<14>, mpe<16>, mpe<22>>;
  boost::mp11::mp_for_each<all>([&](auto method) { check(decltype(method)::table()); });
  check(gex::method_table(2, {{"1/4", {"1/3", "1/3", "1/3"}},
                              {"1/4", {"0.2", "0.6", "0.2"}},
                              {"1/8", {"0.1", "0.9"}},
                              {"1/8", {"0.1", "0.2", "0.3", "0.15", "0.25"}},
                              {"1/8", {"0.7", "0.3"}},
                              {"1/8", {"1"}}}));
}

template <class X>
double distance(const X& x, const X& y) {
  if constexpr (gex::detail::is_pair<X>)
    return distance(x.first, y.first) + distance(x.second, y.second);
  else
    return problems::max_difference(x, y);
}

template <class Base, class Summation = gex::increment_sum, class System>
void check_against_sequential(const System& system, const typename Base::state_type& start) {
  using gex::generalized_extrapolation, gex::method_table;
  for_each_table([&](const method_table& table) {
    generalized_extrapolation<Base, method_table> scalar(table);
    generalized_extrapolation<Base, method_table, gex::simd_lanes, Summation> lanes(table);
    double amplification = 0;
    for (std::size_t i = 0; i < table.size(); ++i) amplification += std::abs(table.weight(i));
    for (const int delay : {1, 2, 7, 40}) {
      scalar.set_delay(delay);
      lanes.set_delay(delay);
      BOOST_TEST(distance(integrated(scalar, system, start, 1, 1.25, 2),
                          integrated(lanes, system, start, 1, 1.25, 2)) <
                 60 * amplification * std::numeric_limits<typename Base::value_type>::epsilon());
    }
  });
}

BOOST_AUTO_TEST_CASE(position_verlet_agrees_to_rounding) {
  using vec = std::vector<double>;
  using floats = std::array<float, 2>;
  check_against_sequential<gex::position_verlet<std::array<double, 2>>>(driven, {{1, 0}, {0, 1}});
  check_against_sequential<gex::position_verlet<vec>, gex::plain_sum>(driven, {{1, 0}, {0, 1}});
  check_against_sequential<gex::position_verlet<floats, floats, float>, gex::compensated_sum>(
      driven, {{1, 0}, {0, 1}});
}

BOOST_AUTO_TEST_CASE(the_other_bases_agree_to_rounding) {
  using vec = std::vector<double>;
  using floats = std::array<float, 2>;
  const auto rhs = [](const auto& x, auto& dxdt, auto t) { driven(x, dxdt, t); };
  check_against_sequential<gex::gragg_midpoint<vec>>(rhs, {1, 0});
  check_against_sequential<gex::gragg_midpoint<floats, float>>(rhs, {1, 0});
  const auto drift = [](auto& x, auto /*t*/, auto h) { x[0] += h * x[1]; };
  const auto kick = [](auto& x, auto t, auto h) { x[1] += h * (t + 0.5 * h - x[0]); };
  const auto increment = [](const auto& x, auto& dx, auto /*t*/, auto h) { dx[0] = h * x[1]; };
  using split = gex::strang_splitting<std::array<double, 2>>;
  check_against_sequential<split>(gex::flows(gex::exact_flow(drift), kick), {1, 0});
  check_against_sequential<split>(gex::flows(increment, kick), {1, 0});
  check_against_sequential<gex::position_verlet<vec>>(gex::with_masses(vec{2, 3}, driven),
                                                      {{1, 0}, {0, 1}});
}

BOOST_AUTO_TEST_CASE(idle_lanes_see_only_states_that_a_sequential_run_sees) {
  for_each_table([](const gex::method_table& table) {
    using base = gex::gragg_midpoint<double>;
    std::vector<std::pair<double, double>> seen;
    double x = 5, y = 5;
    gex::generalized_extrapolation<base, gex::method_table>(table).do_step(
        [&](double u, double& d, double t) { d = -u, seen.emplace_back(u, t); }, x, 2.0, 0.5);
    std::size_t strange = 0;
    gex::generalized_extrapolation<base, gex::method_table, gex::simd_lanes>(table).do_step(
        [&](const auto& u, auto& d, auto t) {
          std::array<double, gex::simd_lanes::pack<double>::size> us{}, ts{};
          u.store_unaligned(us.data()), t.store_unaligned(ts.data());
          for (std::size_t i = 0; i < us.size(); ++i)
            strange += std::none_of(seen.begin(), seen.end(), [&](const auto& point) {
              return std::abs(point.first - us[i]) + std::abs(point.second - ts[i]) < 1e-12;
            });
          d = -u;
        },
        y, 2.0, 0.5);
    BOOST_TEST(strange == 0U);
  });
}

BOOST_AUTO_TEST_CASE(branches_and_math_functions_serve_packs_and_scalars) {
  const auto wall = [](const auto& q, auto& a) {
    using std::sin;
    a = -sin(q) + gex::select(q < 0.0, q * q * q * q, 0.0);
  };
  using base = gex::position_verlet<double>;
  const auto run = [&](auto s) { return integrated(s, wall, std::pair(0.5, 0.0), 0, 5, 20).first; };
  const double expected = run(gex::generalized_extrapolation<base, mpe<8>>());
  BOOST_TEST(std::abs(run(gex::generalized_extrapolation<base, mpe<8>, gex::simd_lanes>()) -
                      expected) < 1e-13);
  using narrow =
      gex::basic_simd_lanes<std::conditional_t<XSIMD_WITH_SSE2, xsimd::sse2, xsimd::default_arch>>;
  BOOST_TEST(std::abs(run(gex::generalized_extrapolation<base, mpe<8>, narrow>()) - expected) <
             1e-13);
  BOOST_TEST(gex::select(true, 1.5, 2) == 1.5);
  BOOST_TEST(gex::select(false, 1.5, 2) == 2);
}

BOOST_AUTO_TEST_CASE(short_compositions_share_a_lane) {
  gex::generalized_extrapolation<gex::position_verlet<double>, mpe<16>, gex::simd_lanes> s;
  std::size_t calls = 0;
  double q = 1, p = 0;
  s.set_delay(3);
  s.do_step([&](const auto& x, auto& a) { a = -x, ++calls; }, q, p, 0.0, 0.5);
  const std::size_t width = gex::simd_lanes::pack<double>::size;
  BOOST_TEST(calls == 3 * std::max<std::size_t>(8, 36 / width));
  BOOST_TEST(std::abs(q - std::cos(0.5)) < 1e-13);
}

} // namespace lane_cases

#endif
