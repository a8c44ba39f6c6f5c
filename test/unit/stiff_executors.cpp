// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// stiff_extrapolation on threads and in lanes.

#include "support/stiff.hpp"
#include "support/threads.hpp"

#include <gex/external/simd.hpp>

using namespace stiff;
using namespace problems;

BOOST_AUTO_TEST_CASE(threads_have_the_sequential_bits_at_a_fixed_order) {
  const auto check = [](const auto& system, const vec& start, double end) {
    const vec alone =
        solved<gex::stiff_extrapolation<vec, gex::sequential, 6>>(system, start, end, 1e-7);
    for (const int threads : {2, 5})
      with_threads(threads, [&] {
        BOOST_TEST((solved<gex::stiff_extrapolation<vec, forced_threads, 6>>(system, start, end,
                                                                             1e-7) == alone));
      });
  };
  check(function(pollu()), start_of<pollu>(), 60);
  const diffusing_brusselator p{30};
  check(std::make_pair(function(p), gex::banded(2, 2)), p.start(), 1);
}

BOOST_AUTO_TEST_CASE(lanes_reach_the_published_solutions) {
  Eigen::MatrixXd mass = Eigen::MatrixXd::Zero(8, 8);
  transamp::mass(mass);
  for (const double tolerance : {1e-4, 1e-7, 1e-10}) {
    const vec x = solved<gex::stiff_extrapolation<vec, gex::simd_lanes>>(
        gex::with_mass_matrix(mass, function(transamp())), start_of<transamp>(), transamp::t_end,
        tolerance);
    BOOST_TEST(stiff_error<transamp>(x, transamp::end) < 10 * tolerance);

    std::uint64_t calls = 0;
    auto dense =
        odeint::make_dense_output(tolerance * hires::scale, tolerance,
                                  gex::stiff_extrapolation<hires::state, gex::simd_lanes>());
    dense.initialize(hires::start, 0.0, 1e-6);
    while (dense.current_time() < hires::t_end)
      dense.do_step([&](const auto& y, auto& dydt, double t) { hires()(y, dydt, t), ++calls; });
    hires::state y{};
    dense.calc_state(hires::t_end, y);
    BOOST_TEST(stiff_error<hires>(y, hires::end) < 10 * tolerance);
    BOOST_TEST(dense.statistics().evaluations == calls);
  }
}
