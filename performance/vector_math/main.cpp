// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// What vector math gains on systems that call the math library, at an equal error of 1e-10.

#include "harness/ordinary_peers.hpp"
#include "harness/report.hpp"
#include "vector_math/entries.hpp"

namespace {

template <class Problem>
using unchanged = Problem;

} // namespace

int main(int argc, char** argv) try {
  using namespace harness;
  const auto without = vector_math::entries_of<unchanged>("");
  const auto with = vector_math::with_the_header();

  section out(argc > 1 ? argv[1] : "vector_math");
  out.text("| Problem | `sequential`, µs | `simd_lanes` | With the header: `sequential` | "
           "`simd_lanes` |");
  out.text("|---|--:|--:|--:|--:|");
  const auto race = [&](auto problem) {
    const auto &a = without.solvers.at(problem.name), &b = with.solvers.at(problem.name);
    const auto times = output_times(problem.t_end, 1);
    auto seconds = course({a[0], a[1], b[0], b[1]}, times, exact_states(problem, times))
                       .seconds_to(1e-10, 0.9);
    const double base = seconds["sequential"];
    out.line("| %s | %.0f | %.2f | %.2f | %.2f |", problem.name, 1e6 * base,
             base / seconds["lanes"], base / seconds["sequential+"], base / seconds["lanes+"]);
  };
  std::apply([&](auto... problem) { (race(problem), ...); }, problems::transcendental_problems<>());

  const auto times = interleaved_times({without.ensemble, with.ensemble}, 1);
  out.line("\nThe header makes an ensemble of 200 pendulums on lanes %.1f times as fast.",
           times[0] / times[1]);
  return 0;
} catch (const std::exception& e) {
  std::cerr << "vector_math: " << e.what() << '\n';
  return 1;
}
