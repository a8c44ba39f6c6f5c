// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include <gex/gex.hpp>

#if defined(TBB_VERSION_MAJOR) || defined(XSIMD_VERSION_MAJOR) || defined(EIGEN_WORLD_VERSION) ||  \
    defined(MPI_VERSION)
#error "the core must need nothing but Boost"
#endif

#ifdef WITH_COMPONENTS
#include <gex/external/simd.hpp>
#include <gex/external/tbb.hpp>
#endif

#ifdef WITH_ALL_COMPONENTS
#include <gex/external/eigen.hpp>
#include <gex/external/mpi.hpp>
#include <gex/external/vector_math.hpp>
#endif

#include <cmath>

template <class Executor>
bool integrates() {
  gex::generalized_extrapolation<gex::position_verlet<double>, gex::methods::mpe<8>, Executor> s;
  double q = 1;
  double p = 0;
  s.do_step([](const auto& x, auto& a) { a = -x; }, q, p, 0.0, 0.1);
  return std::abs(q - std::cos(0.1)) < 1e-13;
}

static_assert(GEX_VERSION >= 100);

int main() {
#ifdef WITH_ALL_COMPONENTS
  if (boost::mpi::environment::initialized()) return 1; // It links, without starting MPI.
#endif
#ifdef WITH_COMPONENTS
  if (!integrates<gex::tbb_tasks>() || !integrates<gex::simd_lanes>()) return 1;
#endif
  return integrates<gex::sequential>() ? 0 : 1;
}
