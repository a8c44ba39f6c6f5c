// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "support/checks.hpp"
#include "support/threads.hpp"

#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>

namespace {

using vec = std::vector<double>;
template <class Executor>
using stepper = gex::generalized_extrapolation<gex::gragg_midpoint<vec>, mpe<8>, Executor>;

void ring(const vec& x, vec& dxdt, double /*t*/) {
  for (std::size_t i = 0; i < x.size(); ++i) dxdt[i] = std::sin(x[(i + 1) % x.size()]);
}

void parallel_ring(const vec& x, vec& dxdt, double /*t*/) {
  tbb::parallel_for(std::size_t{0}, x.size(),
                    [&](std::size_t i) { dxdt[i] = std::sin(x[(i + 1) % x.size()]); });
}

vec start(int member, std::size_t size = 40) {
  vec x(size, 1.0);
  x[0] = member;
  return x;
}

vec expected(int member, std::size_t size = 40) {
  return integrated(stepper<gex::sequential>(), ring, start(member, size), 0, 1, 3);
}

} // namespace

// One stepper for each thread breaks if a waiting thread takes up another member of the ensemble.
BOOST_AUTO_TEST_CASE(an_ensemble_of_parallel_systems_in_a_users_arena) {
  std::vector<vec> results(40);
  tbb::enumerable_thread_specific<stepper<forced_threads>> steppers;
  with_threads(4, [&] {
    tbb::parallel_for(0, 40, [&](int i) {
      results[i] = integrated(steppers.local(), parallel_ring, start(i), 0, 1, 3);
    });
  });
  for (int i = 0; i < 40; ++i) BOOST_TEST(results[i] == expected(i));
}

BOOST_AUTO_TEST_CASE(work_stays_in_the_users_arena) {
  std::atomic<int> outside{0};
  with_threads(3, [&] {
    integrated(
        stepper<forced_threads>(),
        [&](const vec&, vec&, double) { outside += tbb::this_task_arena::max_concurrency() != 3; },
        start(0), 0, 1, 20);
  });
  BOOST_TEST(outside == 0);
}

BOOST_AUTO_TEST_CASE(a_cancelled_outer_group_gets_whole_steps) {
  for (const auto policy :
       {gex::threading::always, gex::threading::automatic, gex::threading::never})
    for (const std::size_t size : {40, 20000}) {
      tbb::task_group outer;
      std::atomic<int> calls{0};
      const auto system = [&](const vec& x, vec& dxdt, double t) {
        if (++calls == 20) outer.cancel();
        parallel_ring(x, dxdt, t);
      };
      vec x;
      outer.run_and_wait([&] {
        x = integrated(stepper<gex::tbb_tasks>(gex::tbb_tasks(policy)), system, start(2, size), 0,
                       1, 3);
      });
      BOOST_TEST((x == expected(2, size)));
    }
}
