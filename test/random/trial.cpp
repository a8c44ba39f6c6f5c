// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "random/trial.hpp"
#include "random/reference.hpp"

#include <algorithm>
#include <atomic>
#include <limits>
#include <stdexcept>

namespace random_problems {
namespace {

constexpr double unbounded = std::numeric_limits<double>::infinity();

/// `p.exact` must be set. A run fails if it crawls, or stops short of the end.
outcome run(solver* solve, problem p, driver how) {
  std::atomic<std::uint64_t> calls = 0;
  for (function* f : {&p.f, &p.force})
    *f = [&calls, inner = *f](const state& x, state& d, double t) {
      if (calls.fetch_add(1, std::memory_order_relaxed) > 20'000'000)
        throw std::length_error("it crawls");
      inner(x, d, t);
    };
  outcome result{0, how};
  double last = 0;
  try {
    solve(p, how, [&](const state& x, double t) {
      const state right = p.exact(last = t);
      for (std::size_t i = 0; i < x.size(); ++i) {
        const double error =
            std::abs(x[i] - right[i]) / (p.tolerance * (p.scale + std::abs(right[i])));
        if (!std::isfinite(error)) throw std::range_error("a state is not finite");
        result.error = std::max(result.error, error);
      }
    });
    if (last < p.end * (1 - 1e-14)) throw std::range_error("it stops short");
  } catch (const std::exception& e) {
    result.error = unbounded, result.failure = e.what();
  }
  result.evaluations = double(calls);
  return result;
}

double median(std::vector<double> numbers) {
  std::sort(numbers.begin(), numbers.end());
  return numbers.empty() ? 0 : numbers[numbers.size() / 2];
}

} // namespace

double record::median_evaluations(driver how) const {
  std::vector<double> counts;
  for (const outcome& run : runs)
    if (run.how == how) counts.push_back(run.evaluations);
  return median(counts);
}

std::size_t record::far_off() const {
  return static_cast<std::size_t>(
      std::count_if(runs.begin(), runs.end(), [](const outcome& o) { return o.is_far_off(); }));
}

std::size_t record::wrong() const {
  return static_cast<std::size_t>(
      std::count_if(runs.begin(), runs.end(), [](const outcome& o) { return o.is_wrong(); }));
}

double record::median_cost(const record& peer, double within) const {
  std::vector<double> ratios;
  for (std::size_t i = 0; i < runs.size(); ++i)
    if (peer.runs[i].error < within)
      ratios.push_back(runs[i].evaluations / peer.runs[i].evaluations);
  return median(ratios);
}

std::vector<record> trial(const family& problems, const std::vector<solver*>& solvers,
                          std::uint32_t first, std::uint32_t count) {
  std::vector<record> records(solvers.size());
  for (std::uint32_t seed = first; seed != first + count; ++seed) {
    problem p = problems(seed);
    if (!p.exact) p.exact = solved_by_gsl(p);
    for (std::size_t i = 0; i < solvers.size(); ++i)
      for (const driver how : drivers)
        records[i].runs.emplace_back(run(solvers[i], p, how)).seed = seed;
  }
  return records;
}

} // namespace random_problems
