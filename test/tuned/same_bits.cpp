// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "problems/kepler.hpp"
#include "problems/lotka_volterra.hpp"
#include "problems/n_body.hpp"
#include "support/checks.hpp"
#include "support/threads.hpp"

#include <gex/external/simd.hpp>

namespace {

using vec = std::vector<double>;
using coor = std::array<double, 2>;

template <class Base, class Method, class Summation = gex::increment_sum, class System, class State>
void check_threads(const System& system, const State& start, int delay, int steps = 20) {
  const auto run = [&](auto executor) {
    gex::generalized_extrapolation<Base, Method, decltype(executor), Summation> s(executor);
    s.set_delay(delay);
    return integrated(s, system, start, 0, 2, steps);
  };
  const State expected = run(gex::sequential());
  for (const int threads : {1, 2, 8})
    with_threads(threads, [&] {
      BOOST_TEST((run(gex::tbb_tasks(gex::threading::always)) == expected));
      BOOST_TEST((run(gex::tbb_tasks()) == expected));
    });
}

const auto chain = [](const vec& q, vec& a) {
  for (std::size_t i = 1; i + 1 < q.size(); ++i) a[i] = q[i - 1] - 2.1 * q[i] + q[i + 1];
};

} // namespace

BOOST_AUTO_TEST_CASE(small_states) {
  const problems::kepler<> kepler;
  check_threads<gex::position_verlet<coor>, mpe<16>>(kepler, kepler.start(), 1);
  check_threads<gex::strang_splitting<coor>, order6_k5_ps9, gex::plain_sum>(
      problems::lotka_volterra::flows(), coor{1, 1}, 3);
}

BOOST_AUTO_TEST_CASE(a_state_whose_sum_is_split_too) {
  const problems::cluster random(11111);
  check_threads<gex::position_verlet<vec>, order8_k4, gex::compensated_sum>(
      chain, std::pair(random.q, random.v), 2);
}

// One share adds each composition to the sum as it ends, and several keep them to the end.
BOOST_AUTO_TEST_CASE(a_large_state) {
  const problems::cluster random(22223);
  check_threads<gex::position_verlet<vec>, order8_k4, gex::compensated_sum>(
      chain, std::pair(random.q, random.v), 1, 2);
}

BOOST_AUTO_TEST_CASE(the_outer_solar_system_on_threads_and_lanes) {
  using system = problems::outer_solar_system;
  const auto run = [](auto executor) {
    gex::generalized_extrapolation<gex::position_verlet<system::coor>, mpe<14>, decltype(executor)>
        s;
    return integrated(s, system::force, std::pair(system::q, system::v), 0, system::t_end, 900)
        .first;
  };
  const auto q = run(gex::sequential());
  BOOST_TEST(problems::max_difference(q, system::q_end) < 1e-9);
  BOOST_TEST(q == run(forced_threads()));
  BOOST_TEST(problems::max_difference(run(gex::simd_lanes()), system::q_end) < 1e-9);
}
