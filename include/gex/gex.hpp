// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_GEX_HPP
#define GEX_GEX_HPP

/// \file
/// The core of gex, with Odeint itself. It needs Boost's headers and nothing else.

#include <boost/numeric/odeint.hpp>

#include <gex/base/check_base.hpp>
#include <gex/base/gragg_midpoint.hpp>
#include <gex/base/implicit_midpoint.hpp>
#include <gex/base/masses.hpp>
#include <gex/base/position_verlet.hpp>
#include <gex/base/strang_splitting.hpp>
#include <gex/control/controlled.hpp>
#include <gex/control/dense_drivers.hpp>
#include <gex/control/dense_output.hpp>
#include <gex/control/dual_drivers.hpp>
#include <gex/control/dual_factories.hpp>
#include <gex/control/events.hpp>
#include <gex/control/odeints_controllers.hpp>
#include <gex/ensemble.hpp>
#include <gex/errors.hpp>
#include <gex/generalized_extrapolation.hpp>
#include <gex/method/mpe.hpp>
#include <gex/method/published.hpp>
#include <gex/method/variable_mpe.hpp>
#include <gex/steppers.hpp>
#include <gex/version.hpp>

/// Generalized extrapolation steppers for Boost.Odeint.
namespace gex {
/// The weights and stages that a stepper can use.
namespace methods {}
} // namespace gex

#endif
