// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// gex beside Odeint's best steppers, each at the cheapest setting that reaches the same error.

#include "harness/executors.hpp"
#include "harness/ordinary_gex.hpp"
#include "harness/ordinary_peers.hpp"
#include "harness/problems.hpp"
#include "problems/ordinary.hpp"

#include <gex/external/vector_math.hpp>

#include <atomic>
#include <cstdio>

namespace {

using namespace harness;

/// Counts calls only while asked to, so that the timed runs do not pay for it.
template <class Force>
struct counted {
  Force force;
  std::atomic<long>* calls = nullptr;

  template <class Q, class A>
  void operator()(const Q& q, A& a) const {
    if (calls != nullptr) ++*calls;
    force(q, a);
  }
};

template <class Problem>
void race(const char* title, const Problem& plain, double target) {
  second_order_problem problem{counted<decltype(plain.force)>{plain.force}, plain.q, plain.v,
                               plain.t_end, plain.error};
  const auto peers = odeint_peers(problem);
  const auto all = together(peers, gex_everywhere(problem, {14}));
  std::printf("\n%s, to an error of %g\n", title, target);
  std::fflush(stdout);

  std::vector<point> settings;
  std::vector<std::function<void()>> jobs;
  for (const contender& c : all) {
    const auto setting = cheapest(c, sweep(c, target, 0, 5), target);
    if (!setting) throw std::runtime_error(c.family + " did not reach the error");
    settings.push_back(*setting);
    jobs.emplace_back([&c, level = setting->level] { c.run(level); });
  }
  const auto times = interleaved_times(jobs, 2);
  const double best_peer = *std::min_element(times.begin(), times.begin() + long(peers.size()));

  std::printf("  %-36s %9s %12s %10s %7s\n", "stepper", "error", "force calls", "time, ms",
              "speed");
  for (std::size_t i = 0; i < all.size(); ++i) {
    std::atomic<long> calls{0};
    problem.force.calls = &calls;
    jobs[i]();
    problem.force.calls = nullptr;
    std::printf("  %-36s %9.1e %12ld %10.2f %6.2fx\n", (all[i].family + ", " + all[i].name).c_str(),
                settings[i].error, calls.load(), 1e3 * times[i], best_peer / times[i]);
  }
}

/// A plain f(x, dxdt, t), a tolerance and an observer.
template <class Problem>
void race_ordinary(const Problem& problem) {
  const auto peers = odeint_solvers(problem);
  auto all = peers;
  all.push_back(gex_solver<gex::sequential>("sequential", problem));
  all.push_back(gex_solver<gex::simd_lanes>("simd_lanes", problem));
  std::printf("  %-12s", Problem::name);
  for (const int outputs : {1, 100, 2000}) {
    const auto times = output_times(Problem::t_end, outputs);
    auto seconds = course(all, times, exact_states(problem, times)).seconds_to(1e-9, 0.3);
    double best = HUGE_VAL;
    for (const solver& peer : peers) best = std::min(best, seconds[peer.name]);
    std::printf("    %5.2fx / %5.2fx", best / seconds["sequential"], best / seconds["simd_lanes"]);
  }
  using on_lanes = gex::explicit_extrapolation<typename Problem::state, gex::simd_lanes>;
  std::printf("\n    %s\n", gex::check_lanes(on_lanes(), problem).message.c_str());
}

} // namespace

int main() try {
  std::printf(
      "%zu threads, %zu lanes. Speed is against the best Odeint stepper here; a force call\n"
      "of simd_lanes serves all lanes. %s\n",
      std::size_t(tbb::this_task_arena::max_concurrency()), gex::simd_lanes::pack<double>::size,
      GEX_HAS_VECTOR_MATH ? "All steppers have vector math." : "There is no vector math here.");
  std::printf(
      "\nOrdinary programs, to an error of 1e-9: sequential / simd_lanes\n  %-12s%19s%19s%19s\n",
      "problem", "end only", "100 outputs", "2000 outputs");
  race_ordinary(problems::lorenz<>());
  race_ordinary(problems::driven_pendulum<>());
  race_ordinary(problems::heat_chain<>());
  race("The outer solar system over 200,000 days, in AU", outer_solar_system(), 1e-9);
  race("A star with a disc of 255 bodies", disc(), 1e-10);
  return 0;
} catch (const std::exception& e) {
  std::fprintf(stderr, "demo: %s\n", e.what());
  return 1;
}
