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

/// The sanitizer sees all that these threads do.
struct plain_threads {
  static std::size_t concurrency() { return 2; }

  template <class Task>
  static void run(std::size_t count, const Task& task) {
    const auto every_other = [&](std::size_t i) {
      for (; i < count; i += 2) task(i);
    };
    std::thread other(every_other, 1);
    every_other(0);
    other.join();
  }
  template <class Task>
  static void run_nested(std::size_t count, const Task& task) {
    run(count, task);
  }
};

struct field {
  std::array<double, 64> values;
};

} // namespace

template <>
struct gex::state_algebra<field> {
  template <class Op, class... S>
  static void for_each(Op op, S&... s) {
    plain_threads::run(64, [&](std::size_t i) { op(s.values[i]...); });
  }
};

namespace {

/// Nested passes and folds on a large state, and the checks of one with a parallel `for_each`.
void run_on_plain_threads() {
  namespace odeint = boost::numeric::odeint;
  vec x(65536, 1.0);
  odeint::integrate_const(
      odeint::make_dense_output(1e-4, 1e-4, gex::explicit_extrapolation<vec, plain_threads>()),
      [](const vec& y, vec& dydt, double) { dydt = y; }, x, 0.0, 0.5, 0.125,
      [](const vec&, double) {});
  field y{};
  y.values.fill(1);
  odeint::integrate_adaptive(
      odeint::make_controlled(1e-4, 0.0, gex::explicit_extrapolation<field>()),
      [](const field& z, field& dzdt, double) { dzdt = z; }, y, 0.0, 0.5, 0.5);
}

} // namespace

// The counter of a task group is set up before a task is handed over inside TBB's library.
extern "C" const char* __tsan_default_suppressions() {
  return "race:^wait_context$";
}

int main(int argc, char** /*argv*/) {
  if (argc == 1) run_on_plain_threads();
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
