// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// simd_lanes with systems that were written for numbers.

#include "problems/ordinary.hpp"
#include "support/control.hpp"

#include <gex/external/simd.hpp>

#include <numeric>

using namespace control;

namespace {

using vec = std::vector<double>;

template <class Base, class Lanes = gex::simd_lanes, class System>
void check_like_sequential(const System& system, const typename Base::state_type& start) {
  const auto run = [&](auto stepper) {
    const auto x = integrated(stepper, system, start, 1, 1.5, 4);
    if constexpr (gex::detail::is_pair<typename Base::state_type>)
      return x.first[0];
    else
      return x[0];
  };
  for (const auto& table : {mpe<6>::table(), mpe<16>::table(), order6_k5::table()})
    BOOST_TEST(std::abs(run(gex::generalized_extrapolation<Base, gex::method_table, Lanes>(table)) -
                        run(gex::generalized_extrapolation<Base, gex::method_table>(table))) <
               1e-12);
}

} // namespace

BOOST_AUTO_TEST_CASE(any_system_of_sequential_is_accepted) {
  using on_array = gex::gragg_midpoint<coor>;
  const problems::duffing<> duffing;
  check_like_sequential<on_array>(duffing, {1, 0});
  check_like_sequential<on_array>(&plain_rotation, {1, 0});
  check_like_sequential<on_array>([](const coor& x, coor& dxdt, double t) { dxdt[0] = t * x[1]; },
                                  {1, 2});
  check_like_sequential<gex::gragg_midpoint<vec>>(problems::heat_chain<>(),
                                                  problems::heat_chain<>::start());

  const auto force = [](const coor& q, coor& a) { a = {-std::sin(q[0]), q[0]}; };
  check_like_sequential<gex::position_verlet<coor>>(std::cref(force), {{1, 0}, {0, 1}});
  check_like_sequential<gex::position_verlet<coor>>(gex::with_masses(2.0, force), {{1, 0}, {0, 1}});
  check_like_sequential<gex::strang_splitting<coor>>(
      gex::flows([](coor& x, double, double h) { x[0] += h * x[1]; },
                 [](auto& x, auto, auto h) { x[1] -= h * x[0]; }),
      {1, 0});
}

BOOST_AUTO_TEST_CASE(a_template_can_be_kept_from_packs) {
  const auto branching = [](const auto& x, auto& dxdt, auto t) {
    dxdt[0] = x[1] > 0 ? std::cos(t) : 0;
  };
  check_like_sequential<gex::gragg_midpoint<coor>>(gex::lane_by_lane(branching), {1, 2});
  check_like_sequential<gex::gragg_midpoint<vec>>(gex::lane_by_lane(std::cref(branching)), {1, 2});
}

BOOST_AUTO_TEST_CASE(counts_and_exceptions_are_right) {
  const auto check = [](auto stepper) {
    for (const std::uint64_t last : {1, 2, 3, 4, 5, 6, 77, 100000}) {
      std::uint64_t calls = 0;
      const auto f = [&](const coor& y, coor& dydt, double t) {
        if (++calls == last) throw std::range_error("the last call");
        plain_rotation(y, dydt, t);
      };
      auto counted = stepper;
      coor x{1, 0};
      double reached = 0;
      try {
        odeint::integrate_const(std::ref(counted), f, x, 0.0, 8.0, 0.25,
                                [&](const coor& y, double t) {
                                  BOOST_TEST(std::abs(y[0] - std::cos(reached = t)) < 1e-9);
                                });
      } catch (const std::range_error&) {
        BOOST_TEST(calls == last);
      }
      BOOST_TEST(counted.statistics().evaluations == calls);
      BOOST_TEST((reached == 8) == (last == 100000));
    }
  };
  const gex::explicit_extrapolation<coor, gex::simd_lanes> lanes;
  check(odeint::make_controlled(1e-10, 1e-10, lanes));
  check(odeint::make_dense_output(1e-10, 1e-10, lanes));
}

BOOST_AUTO_TEST_CASE(idle_lanes_make_few_calls) {
  for (std::size_t k = 1; k <= 10; ++k) {
    std::size_t calls = 0;
    const auto f = [&](const coor& y, coor& dydt, double t) {
      ++calls, plain_rotation(y, dydt, t);
    };
    std::vector<std::size_t> counts(k);
    std::iota(counts.begin(), counts.end(), 1);
    gex::generalized_extrapolation<gex::gragg_midpoint<coor>, gex::method_table, gex::simd_lanes>
        stepper(gex::methods::mpe_on(counts));
    coor x{1, 0};
    stepper.do_step(f, x, 0.0, 0.1);
    BOOST_TEST(calls >= k * k + k + 1);
    if (gex::simd_lanes::pack<double>::size <= 4) BOOST_TEST(calls <= k * k + k + 3);
  }
}

BOOST_AUTO_TEST_CASE(a_system_may_name_the_widest_pack) {
  using pack = xsimd::batch<double>;
  using narrow =
      gex::basic_simd_lanes<std::conditional_t<XSIMD_WITH_SSE2, xsimd::sse2, xsimd::default_arch>>;
  using packs = std::vector<pack>;
  const auto turn = [](const packs& x, packs& dxdt, pack t) { dxdt = {t * x[1], -t * x[0]}; };
  const vec x =
      integrated(gex::generalized_extrapolation<gex::gragg_midpoint<vec>, mpe<12>, narrow>(), turn,
                 vec{1, 0}, 0, 1, 4);
  BOOST_TEST(std::abs(x[0] - std::cos(0.5)) < 1e-12);

  using two = std::array<pack, 2>;
  const coor y =
      integrated(gex::generalized_extrapolation<gex::strang_splitting<coor>, mpe<12>, narrow>(),
                 gex::flows(gex::exact_flow([](two& z, pack, pack h) { z[0] += h * z[1]; }),
                            [](const two& z, two& dz, pack, pack h) { dz[1] = -h * z[0]; }),
                 coor{1, 0}, 0, 1, 4);
  BOOST_TEST(std::abs(y[0] - std::cos(1.0)) < 1e-12);
}
