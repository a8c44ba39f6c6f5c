// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// check_lanes, beside what the system sees.

#include "support/control.hpp"

#include <gex/external/eigen.hpp>
#include <gex/external/simd.hpp>

#include <functional>

using namespace control;

namespace {

using vec = std::vector<double>;
using gex::lane_use;

template <class State>
using lanes_for = gex::explicit_extrapolation<State, gex::simd_lanes>;

constexpr std::size_t width = gex::simd_lanes::pack<double>::size;

void check_sequential(const gex::lane_report& report, const char* why) {
  BOOST_TEST((!report && report.use == lane_use::sequential && report.width == 1));
  BOOST_TEST(report.message.find(why) != std::string::npos, report.message);
}

/// Tells the way from the calls of one step of two compositions, which take 2 and 4 evaluations
/// after the first. Lanes take turns, and so end with two evaluations at the end of the step.
struct witness {
  vec times;
  bool has_packs = false;

  template <class Time>
  void note(const Time& t) {
    if constexpr (std::is_same_v<Time, double>)
      times.push_back(t);
    else
      has_packs = true;
  }

  template <class State, class System>
  void check(const System& system, State x, lane_use expected) {
    *this = {};
    gex::generalized_extrapolation<gex::gragg_midpoint<State>, mpe<4>, gex::simd_lanes> stepper;
    stepper.do_step(system, x, 0.0, 1.0);
    const bool takes_turns = times.size() > 2 && times.back() == 1 && times.end()[-2] == 1;
    const lane_use seen = has_packs     ? lane_use::packs
                          : takes_turns ? lane_use::lane_by_lane
                                        : lane_use::sequential;
    const gex::lane_report report = gex::check_lanes(stepper, system);
    BOOST_TEST((seen == expected && report.use == expected), report.message);
    BOOST_TEST(report.width == (report ? width : 1));
  }
};

} // namespace

BOOST_AUTO_TEST_CASE(the_report_is_what_the_system_sees) {
  witness calls;
  const auto generic = [&](const auto& x, auto& dxdt, auto t) { calls.note(t), dxdt[0] = x[0]; };
  const auto plain = gex::lane_by_lane(generic);
  calls.check(generic, vec{1}, lane_use::packs);
  calls.check(plain, vec{1}, lane_use::sequential);
  calls.check(plain, coor{1, 0}, lane_use::lane_by_lane);
  calls.check(std::function<void(const coor&, coor&, double)>(plain), coor{1, 0},
              lane_use::sequential);
}

BOOST_AUTO_TEST_CASE(each_obstacle_is_named) {
  const auto numbers = gex::lane_by_lane([](const auto& x, auto& dxdt, auto...) { dxdt = x; });
  const auto flow = [](coor&, double, double) {};
  check_sequential(gex::check_lanes(gragg<coor>(), numbers), "executor is not simd_lanes");
  check_sequential(gex::check_lanes(lanes_for<vec>(), numbers), "no std::array");
  check_sequential(gex::check_lanes(lanes_for<std::array<double, 33>>(), numbers), "more than 32");
  check_sequential(gex::check_lanes(lanes_for<coor>(), plain_rotation), "behind a pointer");
  check_sequential(gex::check_lanes(lanes_for<coor>(), &plain_rotation), "behind a pointer");
  using floats = std::array<float, 2>;
  using mixed = gex::gragg_midpoint<floats, float, floats, double>;
  check_sequential(
      gex::check_lanes(gex::generalized_extrapolation<mixed, mpe<4>, gex::simd_lanes>(), numbers),
      "the time is not");
  check_sequential(
      gex::check_lanes(
          gex::generalized_extrapolation<gex::strang_splitting<coor>, mpe<4>, gex::simd_lanes>(),
          gex::flows(flow, flow)),
      "only a generic system");
  check_sequential(gex::check_lanes(gex::stiff_extrapolation<vec, gex::simd_lanes>(), numbers),
                   "a stiff system");
}

BOOST_AUTO_TEST_CASE(all_kinds_of_stepper_can_be_asked) {
  auto plain = [](const coor& x, coor& dxdt, double t) { plain_rotation(x, dxdt, t); };
  auto dense = odeint::make_dense_output(1e-6, 1e-6, lanes_for<coor>());
  const std::string loop = "lane by lane, in a loop of " + std::to_string(width);
  BOOST_TEST(gex::check_lanes(std::ref(dense), std::ref(plain)).message == loop);
  BOOST_TEST(
      gex::check_lanes(odeint::make_controlled(1e-6, 1e-6, lanes_for<coor>()), plain).message ==
      loop);
  BOOST_TEST((gex::check_lanes(gex::stiff_extrapolation<coor, gex::simd_lanes>(), plain).use ==
              lane_use::lane_by_lane));
  BOOST_TEST(gex::check_lanes(verlet<mpe<8>, gex::simd_lanes>(), problems::kepler<>()).message ==
             "on packs of " + std::to_string(width));
}
