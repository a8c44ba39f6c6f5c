// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// What step control costs beyond the evaluations: in a long run, and in a short one.

#include "benchmark/cases.hpp"
#include "harness/report.hpp"
#include "problems/ordinary.hpp"

#include <gex/external/simd.hpp>
#include <gex/gex.hpp>

namespace {

using namespace harness;
namespace odeint = boost::numeric::odeint;
using job = std::function<void()>;

volatile double sink = 0; // Results go here, so that no run is optimized away.

/// The tries of a controlled run, and as many fixed steps.
template <class Executor>
void compare_steps(section& out, const char* name) {
  using lorenz = problems::lorenz<>;
  using stepper = gex::generalized_extrapolation<gex::gragg_midpoint<lorenz::state>,
                                                 gex::methods::mpe<8>, Executor>;
  constexpr int steps = 20000;
  const job fixed = [] {
    stepper s;
    auto x = lorenz::start();
    for (int i = 0; i < steps; ++i) s.do_step(lorenz(), x, 0.02 * i, 0.02);
    sink = x[0];
  };
  const job controlled = [] {
    auto s = odeint::make_controlled(1e-8, 1e-8, stepper());
    auto x = lorenz::start();
    double t = 0, dt = 0.02;
    for (int i = 0; i < steps; ++i) s.try_step(lorenz(), x, t, dt);
    sink = x[0];
  };
  const auto times = interleaved_times({fixed, controlled}, 1);
  out.line("| `%s` | %.0f | %.0f | %.2f |", name, 1e9 * times[0] / steps, 1e9 * times[1] / steps,
           times[1] / times[0]);
}

constexpr int calls = 1000;

struct pendulum {
  template <class State>
  void operator()(const State& x, State& dxdt, double /*t*/) const {
    dxdt[0] = x[1];
    dxdt[1] = -9.81 * std::sin(x[0]);
  }
};

/// A control loop: each interval gets the stepper that `make()` gives.
template <class State, class Make>
job intervals(Make make, double length, double dt) {
  return [=] {
    State x{1, 0};
    for (int i = 0; i < calls; ++i)
      odeint::integrate_adaptive(make(), pendulum(), x, 0.0, length, dt);
    sink = x[0];
  };
}

/// With a new stepper, with a copied one, and over a time of 1 from two first steps.
template <class State, class Make>
std::vector<job> short_runs(Make make) {
  const std::function<decltype(make())()> copy = [kept = make()] { return kept; }, anew = make;
  return {intervals<State>(anew, 0.01, 0.01), intervals<State>(copy, 0.01, 0.01),
          intervals<State>(anew, 1, 1e-14), intervals<State>(anew, 1, 0.01)};
}

template <class State, class Make>
void compare_short_runs(section& out, const char* name, Make make) {
  auto jobs = short_runs<State>([make] { return make(odeint::runge_kutta_dopri5<State>()); });
  for (job& j : short_runs<State>([make] { return make(gex::explicit_extrapolation<State>()); }))
    jobs.push_back(std::move(j));
  const auto times = interleaved_times(jobs, 1);
  const auto cell = [](double peer, double ours) {
    return format("%.2f / %.2f = %.2f", 1e6 * ours / calls, 1e6 * peer / calls, ours / peer);
  };
  out.line("| %s | %s | %s | %s |", name, cell(times[0], times[4]).c_str(),
           cell(times[1], times[5]).c_str(),
           cell(times[2] - times[3], times[6] - times[7]).c_str());
}

} // namespace

void cases::step_control() {
  section steps("controlled_step");
  steps.text("| Executor | Fixed step, ns | Controlled step, ns | Ratio |\n|---|--:|--:|--:|");
  compare_steps<gex::sequential>(steps, "sequential");
  compare_steps<gex::simd_lanes>(steps, "simd_lanes");

  std::cout << '\n';
  section runs("short_runs");
  runs.text("| gex / dopri5, in µs | A new stepper | A copied stepper | What dt = 1e-14 adds |");
  runs.text("|---|--:|--:|--:|");
  const auto controlled = [](const auto& s) { return odeint::make_controlled(1e-6, 1e-6, s); };
  const auto dense = [](const auto& s) { return odeint::make_dense_output(1e-6, 1e-6, s); };
  compare_short_runs<std::array<double, 2>>(runs, "`make_controlled`, array", controlled);
  compare_short_runs<std::vector<double>>(runs, "`make_controlled`, vector", controlled);
  compare_short_runs<std::array<double, 2>>(runs, "`make_dense_output`, array", dense);
  compare_short_runs<std::vector<double>>(runs, "`make_dense_output`, vector", dense);
}
