// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// For ThreadSanitizer. With an argument it plants a race, which the sanitizer must then report.

#include "support/threads.hpp"

#include <numeric>
#include <utility>

namespace {

using vec = std::vector<double>;

/// TBB's library is not instrumented, so the sanitizer cannot see that a task starts after the
/// code that spawned it. This tells it so, and nothing more: tasks stay unordered among themselves.
struct traced_tasks : forced_threads {
  template <class Task>
  void run(std::size_t count, const Task& task) {
    spawned.store(true, std::memory_order_release);
    forced_threads::run(count, [&task](std::size_t i) {
      if (spawned.load(std::memory_order_acquire)) task(i);
    });
  }
  static inline std::atomic<bool> spawned{false};
};

struct smoothing {
  rendezvous* all;
  vec scratch;

  void operator()(const vec& x, vec& dxdt, double t) {
    // The evaluation at the start runs alone. The lock of a second visit would hide a race.
    static thread_local bool has_arrived = false;
    if (t > 0 && !std::exchange(has_arrived, true)) all->arrive();
    std::adjacent_difference(x.begin(), x.end(), scratch.begin());
    dxdt = scratch;
  }
};

} // namespace

// The counter of a task group is set up before a task is handed over inside TBB's library.
extern "C" const char* __tsan_default_suppressions() {
  return "race:^wait_context$";
}

int main(int argc, char** /*argv*/) {
  rendezvous all(2);
  with_threads(4, [&] {
    gex::generalized_extrapolation<gex::gragg_midpoint<vec>, gex::methods::mpe<8>, traced_tasks,
                                   gex::compensated_sum>
        stepper;
    vec x(20000, 1.0);
    smoothing system{&all, x};
    for (int step = 0; step < 20; ++step)
      if (argc > 1)
        stepper.do_step(std::ref(system), x, 0.0, 0.1);
      else
        stepper.do_step(system, x, 0.0, 0.1);
  });
  return all.met() ? 0 : 1;
}
