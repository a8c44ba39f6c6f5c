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

constexpr std::size_t few = 1000000;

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

} // namespace

void cases::scaling() {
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
