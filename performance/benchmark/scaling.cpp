// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// How time and memory grow with the state and with the delay.

#include "benchmark/cases.hpp"
#include "harness/chain.hpp"
#include "harness/executors.hpp"
#include "harness/report.hpp"

#include <malloc.h>

namespace {

using namespace harness;
using vec = std::vector<double>;

constexpr std::size_t few = 1000000, masses_for_memory = 1U << 18U;

std::size_t bytes_in_use() {
  const auto heap = mallinfo2();
  return heap.uordblks + heap.hblkhd;
}

/// A stepper with its scratch in place.
template <class Executor>
struct warm_run {
  warm_run(std::size_t masses, int delay) {
    const auto problem = chain(masses, 1);
    x = {problem.q, problem.v};
    const std::size_t before = bytes_in_use();
    stepper.set_delay(delay);
    (*this)();
    copies = (double(bytes_in_use()) - double(before)) / double(2 * masses * sizeof(double));
  }
  void operator()() { stepper.do_step(ring_force(), x, 0.0, 0.1); }

  gex::generalized_extrapolation<gex::position_verlet<vec>, gex::methods::mpe<14>, Executor>
      stepper;
  std::pair<vec, vec> x;
  double copies;
};

template <class Executor>
void row(section& out, const char* name) {
  warm_run<Executor> small(few, 1), large(10 * few, 1), delayed(few, 10);
  const auto times = interleaved_times({std::ref(small), std::ref(large), std::ref(delayed)}, 1);
  out.line("| `%s` | %.1f | %.1f | %.1f | %.1f | %.1f |", name, times[1] / times[0],
           times[2] / times[0], small.copies, large.copies, delayed.copies);
}

/// Verlet in place, with nothing of gex: what the caches alone do to the growth.
std::function<void()> plain_loop(std::size_t masses) {
  const auto problem = chain(masses, 1);
  return [q = problem.q, v = problem.v, a = problem.v]() mutable {
    for (int stage = 0; stage < 28; ++stage) {
      ring_force()(q, a);
      for (std::size_t i = 0; i < q.size(); ++i) q[i] += 0.01 * (v[i] += 0.01 * a[i]);
    }
  };
}

/// The most states that a stepper holds at any call of the system, in each kind of run.
template <class Stepper, class System, class State>
void memory_row(section& out, const char* name, const System& system, const State& start) {
  std::string line = format("| %s |", name);
  const auto measure = [&](const auto& run) {
    State x = start;
    std::atomic<std::size_t> most{0};
    const std::size_t before = bytes_in_use();
    const auto watched = [&](const auto& in, auto& slope,
                             auto... t) -> decltype(system(in, slope, t...)) {
      system(in, slope, t...);
      most = std::max(most.load(), bytes_in_use());
    };
    run(watched, x);
    line +=
        format(" %.1f |", double(most - before) / double(2 * masses_for_memory * sizeof(double)));
  };
  measure([](auto f, State& x) { odeint::integrate_n_steps(Stepper(), f, x, 0.0, 0.1, 2); });
  for (const bool is_dense : {false, true})
    for (const double tolerance : {1e-6, 1e-13})
      measure([&](auto f, State& x) {
        if (is_dense)
          odeint::integrate_const(odeint::make_dense_output(tolerance, tolerance, Stepper()), f, x,
                                  0.0, 2.0, 0.02, [](const State& /*x*/, double /*t*/) {});
        else
          odeint::integrate_adaptive(odeint::make_controlled(tolerance, tolerance, Stepper()), f, x,
                                     0.0, 2.0, 0.02);
      });
  out.text(line.c_str());
}

void memory_table() {
  const auto problem = chain(masses_for_memory, 1);
  const auto force = [](const vec& q, vec& a) { ring_force()(q, a); };
  const auto f = [&](const vec& x, vec& dxdt, double t) { problem.system()(x, dxdt, t); };
  const std::pair phase(problem.q, problem.v);
  section out("memory");
  out.text("| Stepper | Fixed steps | Step control, 1e-6 | 1e-13 | Dense output, 1e-6 | 1e-13 |\n"
           "|---|--:|--:|--:|--:|--:|");
  memory_row<gex::verlet_extrapolation<vec>>(out, "`verlet_extrapolation`", force, phase);
  memory_row<gex::explicit_extrapolation<vec>>(out, "`explicit_extrapolation`", f, problem.start());
  memory_row<gex::generalized_extrapolation<gex::gragg_midpoint<vec>, gex::methods::mpe<16>>>(
      out, "Gragg with `mpe<16>`", f, problem.start());
  memory_row<gex::explicit_extrapolation<vec, gex::tbb_tasks>>(
      out, "`explicit_extrapolation`, 2 threads", f, problem.start());
  memory_row<odeint::runge_kutta_dopri5<vec>>(out, "dopri5", f, problem.start());
}

} // namespace

void cases::scaling() {
  memory_table();
  section out("scaling");
  out.text("| Executor | Time, 10 x state | Time, 10 x delay | State copies | 10 x state | 10 x "
           "delay |");
  out.text("|---|--:|--:|--:|--:|--:|");
  row<gex::sequential>(out, "sequential");
  row<gex::tbb_tasks>(out, "tbb_tasks");
  row<gex::simd_lanes>(out, "simd_lanes");
  const auto times = interleaved_times({plain_loop(few), plain_loop(10 * few)}, 1);
  out.line("| A plain Verlet loop | %.1f | | | | |", times[1] / times[0]);
}
