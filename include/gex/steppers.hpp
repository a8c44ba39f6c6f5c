// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STEPPERS_HPP
#define GEX_STEPPERS_HPP

#include <gex/base/gragg_midpoint.hpp>
#include <gex/base/position_verlet.hpp>
#include <gex/generalized_extrapolation.hpp>
#include <gex/method/variable_mpe.hpp>

namespace gex {

/// For a system `f(x, dxdt, t)` that is not stiff, with `odeint::make_controlled` or
/// `odeint::make_dense_output`. The order is variable. Times have the state's number type, and so
/// do tolerances, less any derivatives.
template <class State, class Executor = sequential>
using explicit_extrapolation =
    generalized_extrapolation<gragg_midpoint<State, detail::number_type_of<State>>,
                              methods::variable_mpe<>, Executor>;

/// The same for a force `f(q, dpdt)`, on a pair `(q, p)`. It takes about half the evaluations.
template <class Coor, class Executor = sequential>
using verlet_extrapolation =
    generalized_extrapolation<position_verlet<Coor, Coor, detail::number_type_of<Coor>>,
                              methods::variable_mpe<>, Executor>;

} // namespace gex

#endif
