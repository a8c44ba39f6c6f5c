// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// The library against plain loops that do the same arithmetic for one method and one problem.

#include "benchmark/cases.hpp"
#include "harness/executors.hpp"
#include "harness/problems.hpp"
#include "harness/report.hpp"

namespace {

using namespace harness;
using method = gex::methods::mpe<14>;

std::array<double, 7> weights() {
  std::array<double, 7> b{};
  const auto table = method::table();
  for (std::size_t i = 0; i < b.size(); ++i) b[i] = table.weight(i);
  return b;
}

/// One composition of `Number`s in the making.
template <class Number, std::size_t N>
struct leapfrog {
  std::array<Number, N> dq, dv, y;

  template <class Coor>
  void begin(const Coor& q, const Coor& v, const Number& h) {
    for (std::size_t i = 0; i < N; ++i) {
      dq[i] = 0.5 * h * v[i];
      dv[i] = Number(0.0);
      y[i] = q[i] + dq[i];
    }
  }

  template <class Force, class Coor>
  void stage(const Force& force, const Coor& q, const Coor& v, Number kick, Number drift) {
    std::array<Number, N> a;
    force(y, a);
    for (std::size_t i = 0; i < N; ++i) {
      dv[i] += kick * a[i];
      dq[i] += drift * (v[i] + dv[i]);
      y[i] = q[i] + dq[i];
    }
  }
};

/// The compositions one after another, or a stage of each in turn.
template <bool InTurn, class Problem>
double scalar_loop(const Problem& problem, int steps) {
  constexpr std::size_t size = std::tuple_size_v<typename Problem::coor>;
  static const auto b = weights();
  auto q = problem.q, v = problem.v;
  std::array<double, 7> h{};
  for (std::size_t k = 0; k < 7; ++k) h[k] = problem.t_end / steps / double(k + 1);
  std::array<leapfrog<double, size>, 7> all{};
  const auto stage = [&](std::size_t k, std::size_t j) {
    all[k].stage(problem.force, q, v, h[k], j == k ? h[k] / 2 : h[k]);
  };
  for (int step = 0; step < steps; ++step) {
    for (std::size_t k = 0; k < 7; ++k) all[k].begin(q, v, h[k]);
    for (std::size_t outer = 0; outer < 7; ++outer)
      for (std::size_t inner = 0; inner < 7 - outer; ++inner)
        InTurn ? stage(6 - inner, outer) : stage(6 - outer, inner);
    for (std::size_t i = 0; i < size; ++i) {
      double dq = 0, dv = 0;
      for (std::size_t k = 0; k < 7; ++k) dq += b[k] * all[k].dq[i], dv += b[k] * all[k].dv[i];
      q[i] += dq, v[i] += dv;
    }
  }
  return problem.error(q);
}

#if XSIMD_WITH_AVX2
/// Four lanes that run 7, 6 + 1, 5 + 2 and 4 + 3 stages.
template <class Problem>
double lane_loop(const Problem& problem, int steps) {
  using pack = xsimd::batch<double, xsimd::fma3<xsimd::avx2>>;
  constexpr std::size_t size = std::tuple_size_v<typename Problem::coor>;
  static const auto b = weights();
  auto q = problem.q, v = problem.v;
  const double dt = problem.t_end / steps;
  const pack lane{0.0, 1.0, 2.0, 3.0}, zero(0.0);
  const pack first_h{dt / 7, dt, dt / 2, dt / 3}, second_h{dt / 7, dt / 6, dt / 5, dt / 4};
  const pack first_b{0.0, b[0], b[1], b[2]}, second_b{b[6], b[5], b[4], b[3]};
  for (int step = 0; step < steps; ++step) {
    leapfrog<pack, size> c;
    std::array<pack, size> dq{}, dv{};
    c.begin(q, v, first_h);
    for (int j = 1; j <= 7; ++j) {
      const auto ends = lane == pack(double(j));
      const pack h = select(lane >= pack(double(j)), first_h, second_h);
      c.stage(problem.force, q, v, h, j == 7 ? 0.5 * h : select(ends, 0.5 * h, h));
      for (std::size_t i = 0; j <= 3 && i < size; ++i) {
        dq[i] = select(ends, c.dq[i], dq[i]), dv[i] = select(ends, c.dv[i], dv[i]);
        c.dq[i] = select(ends, 0.5 * second_h * v[i], c.dq[i]);
        c.dv[i] = select(ends, zero, c.dv[i]);
        c.y[i] = q[i] + c.dq[i];
      }
    }
    for (std::size_t i = 0; i < size; ++i) {
      q[i] += gex::detail::sum_of_lanes(first_b * dq[i] + second_b * c.dq[i]);
      v[i] += gex::detail::sum_of_lanes(first_b * dv[i] + second_b * c.dv[i]);
    }
  }
  return problem.error(q);
}
#endif

template <class Executor, class Problem>
std::function<double()> library(const Problem& problem, int level) {
  using base = gex::position_verlet<typename Problem::coor>;
  return [c = on_pair("", "", problem, gex::generalized_extrapolation<base, method, Executor>()),
          level] { return c.run(level); };
}

/// The time of `ours` over that of the fastest of `others`.
void compare(section& out, const std::string& what, const std::function<double()>& ours,
             const std::vector<std::function<double()>>& others) {
  std::vector<std::function<void()>> jobs{ours};
  for (const auto& other : others) {
    if (other() > 1e-9 || ours() > 1e-9) throw std::runtime_error(what + " is inaccurate");
    jobs.emplace_back(other);
  }
  const auto times = interleaved_times(jobs, 1);
  out.line("| %s | %.2f |", what.c_str(),
           times[0] / *std::min_element(times.begin() + 1, times.end()));
}

template <class Problem>
void compare_all(section& out, const std::string& name, const Problem& problem, int level) {
  const int n = steps_at(level);
  const auto sequential = library<gex::sequential>(problem, level);
  compare(out, name + ": `sequential` against a plain loop", sequential,
          {[&] { return scalar_loop<true>(problem, n); },
           [&] { return scalar_loop<false>(problem, n); }});
#if XSIMD_WITH_AVX2
  compare(out, name + ": four lanes against a plain loop",
          library<gex::basic_simd_lanes<xsimd::fma3<xsimd::avx2>>>(problem, level),
          {[&] { return lane_loop(problem, n); }});
#endif
  compare(out, name + ": `tbb_tasks` against `sequential`", library<gex::tbb_tasks>(problem, level),
          {sequential});
}

} // namespace

void cases::overhead() {
  section out("overhead");
  out.text("| With `mpe<14>` | Ratio of times |\n|---|--:|");
  compare_all(out, "Kepler", kepler_orbits(0.25), 120);
  compare_all(out, "Solar system", outer_solar_system(), 165);
}
