// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_SUPPORT_RANKS_HPP
#define GEX_TEST_SUPPORT_RANKS_HPP

#include "support/checks.hpp"

#include <gex/external/mpi.hpp>

namespace mpi = boost::mpi;

struct mpi_session {
  mpi::environment environment;
};

BOOST_TEST_GLOBAL_FIXTURE(mpi_session); // NOLINT(misc-definitions-in-headers): one use a program.

/// A base of each test case, for its communicator.
struct on_ranks {
  mpi::communicator world;
  bool is_last = world.rank() + 1 == world.size();
};

template <class Base, class Method>
using spread = gex::generalized_extrapolation<Base, Method, gex::mpi_ranks>;

#endif
