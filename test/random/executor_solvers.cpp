// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "random/drive.hpp"

#include <gex/external/simd.hpp>
#include <gex/external/tbb.hpp>

#include <algorithm>

namespace random_problems {
namespace {

using point = std::array<double, 2>;
using lane_stepper = gex::explicit_extrapolation<point, gex::simd_lanes>;

/// A problem of one or two equations, on the arrays that lanes need.
struct padded {
  explicit padded(const problem& p) : f(p.f), x(p.start), dxdt(p.start) {
    std::copy(x.begin(), x.end(), start.begin());
  }

  void operator()(const point& at, point& slope, double t) {
    f(narrow(at), dxdt, t);
    std::copy(dxdt.begin(), dxdt.end(), slope.begin());
  }

  const state& narrow(const point& at) {
    std::copy_n(at.begin(), x.size(), x.begin());
    return x;
  }

  function f;
  state x, dxdt;
  point start{};
};

} // namespace

void on_threads(const problem& p, driver how, const observer& observe) {
  drive(gex::explicit_extrapolation<state, gex::tbb_tasks>(), p.f, p.start, p, how, observe);
}

void in_lanes(const problem& p, driver how, const observer& observe) {
  padded system(p);
  if (!gex::check_lanes(lane_stepper(), std::ref(system))) throw std::logic_error("not in lanes");
  drive(lane_stepper(), std::ref(system), system.start, p, how,
        [&](const point& x, double t) { observe(system.narrow(x), t); });
}

void in_an_ensemble(const problem& p, driver how, const observer& observe) {
  padded system(p);
  std::vector<point> members{system.start};
  // The idle lanes repeat the member, and must not count.
  point last{}, slope{};
  double when = -1;
  const auto once = [&](const point& x, point& dxdt, double t) {
    if (x != last || t != when) system(last = x, slope, when = t);
    dxdt = slope;
  };
  const auto report = gex::integrate_ensemble(
      odeint::make_controlled(p.tolerance, p.tolerance, lane_stepper()), once, members, 0, p.end,
      p.first_step,
      gex::outputs_at(
          how == driver::steps ? std::vector{p.end} : output_times(p),
          [&](std::size_t, const point& x, double t) { observe(system.narrow(x), t); }));
  if (!report.lanes || !report.failed.empty()) throw std::runtime_error("the ensemble has failed");
}

} // namespace random_problems
