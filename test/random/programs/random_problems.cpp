// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Seeded families of problems, beside Odeint's dopri5. tools/random-problems runs many more.

#include "random/reference.hpp"
#include "random/trial.hpp"

#include <boost/test/unit_test.hpp>

#include <map>

using namespace random_problems;

namespace {

constexpr std::uint32_t first_seed = 1, seeds = 30;

void hold_against_dopri5(const std::vector<family>& families, std::vector<solver*> solvers) {
  solvers.push_back(dopri5);
  for (const family& f : families) {
    const std::vector<record> records = trial(f, solvers, first_seed, seeds);
    for (std::size_t i = 0; i + 1 < solvers.size(); ++i)
      BOOST_TEST_CONTEXT(f.name << ", solver " << i) {
        BOOST_TEST(records[i].far_off() <= records.back().far_off());
        BOOST_TEST(records[i].median_cost(records.back()) <= most_cost);
      }
  }
}

} // namespace

BOOST_AUTO_TEST_CASE(the_reference_agrees_with_the_exact_solutions) {
  int known = 0;
  for (const auto& families : {limiter_families(), model_families(), force_families()})
    for (const family& f : families)
      for (std::uint32_t seed = 0; seed < 3 && f(seed).exact; ++seed, ++known) {
        const problem p = f(seed);
        const auto reference = solved_by_gsl(p);
        for (const double t : {0.37 * p.end, p.end})
          for (std::size_t i = 0; i < p.start.size(); ++i)
            BOOST_TEST(std::abs(reference(t)[i] - p.exact(t)[i]) < 1e-10, f.name << ' ' << seed);
      }
  BOOST_TEST(known >= 15);
}

BOOST_AUTO_TEST_CASE(no_run_past_a_limiter_is_far_off_on_any_executor) {
  for (const family& f : limiter_families())
    for (const record& r :
         trial(f, {explicit_steps, automatic_steps, on_threads, in_lanes, in_an_ensemble},
               first_seed, seeds))
      for (const outcome& run : r.runs)
        BOOST_TEST(!run.is_far_off(),
                   f.name << ' ' << run.seed << " is off by " << run.error << ' ' << run.failure);
}

BOOST_AUTO_TEST_CASE(first_order_types) {
  hold_against_dopri5(limiter_families(), {explicit_steps, automatic_steps});
  hold_against_dopri5(model_families(), {explicit_steps, automatic_steps});
}

BOOST_AUTO_TEST_CASE(verlet_splittings_and_a_base_of_the_users) {
  hold_against_dopri5(force_families(), {verlet, kick_splitting, drift_splitting, users_base});
}

// These are not stiff, so its cost is no match for an explicit method's.
BOOST_AUTO_TEST_CASE(the_stiff_type) {
  for (const auto& families : {limiter_families(), model_families()})
    for (const family& f : families) {
      const auto records = trial(f, {stiff_steps, dopri5}, first_seed, seeds);
      BOOST_TEST(records[0].far_off() <= records[1].far_off(), f.name);
    }
}

// The table runs RADAU5 itself. These are its figures on the same seeds: the runs that are far off,
// and its median evaluations where it has to stop at the outputs. It damps nearly all of two
// families away, so for those they are its evaluations with an absolute tolerance below the start.
BOOST_AUTO_TEST_CASE(stiff_problems_beside_radau5) {
  const std::map<std::string, std::pair<std::size_t, double>> radau5{
      {"follower", {31, 425}},      {"rectifier", {15, 2483}},   {"Kaps", {0, 303}},
      {"circle", {8, 2214}},        {"Hopf", {88, 5428}},        {"seed", {87, 1972}},
      {"pulled front", {36, 5192}}, {"long rest", {50, 798}},    {"balance", {0, 1406}},
      {"network", {0, 1542}},       {"wide spectrum", {2, 967}}, {"ringing", {4, 1480}}};
  for (const family& f : stiff_families()) {
    const auto records =
        trial(f, {stiff_steps, forgetful_steps, automatic_steps}, first_seed, seeds);
    const auto [far_off, evaluations] = radau5.at(f.name);
    BOOST_TEST(records[0].far_off() <= far_off, f.name);
    BOOST_TEST(records[0].median_evaluations(driver::outputs) <= most_stiff_cost * evaluations,
               f.name);
    BOOST_TEST(records[1].wrong() <= far_off,
               f.name); // Each of its steps may err by the tolerance.
    BOOST_TEST(records[1].median_cost(records[0]) <= most_stiff_cost, f.name);
    // Explicit steps hold an oscillation only to the absolute tolerance, as all such solvers do.
    if (f.name != "Hopf") BOOST_TEST(records[2].far_off() <= far_off, f.name);
    for (const record& r : records)
      for (const outcome& run : r.runs)
        BOOST_TEST(run.failure.empty(), f.name << ' ' << run.seed << ": " << run.failure);
  }
}
