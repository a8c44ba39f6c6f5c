// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_SUPPORT_CONTROL_HPP
#define GEX_TEST_SUPPORT_CONTROL_HPP

#include "problems/kepler.hpp"
#include "support/checks.hpp"

#include <functional>

/// Shorthands for the tests of step control.
namespace control {

using coor = std::array<double, 2>;
using orbit = std::pair<coor, coor>;

template <class Method = variable_mpe<>, class Executor = gex::sequential>
using verlet = gex::generalized_extrapolation<gex::position_verlet<coor>, Method, Executor>;

template <class State = double, class Method = variable_mpe<>>
using gragg = gex::generalized_extrapolation<gex::gragg_midpoint<State>, Method>;

/// Systems for which `gragg<>`, `gragg<coor>`, `verlet<>` and a `gragg` on a vector are compiled
/// once.
using scalar_function = std::function<void(double, double&, double)>;
using planar_function = std::function<void(const coor&, coor&, double)>;
using planar_force = std::function<void(const coor&, coor&)>;
using vector_function =
    std::function<void(const std::vector<double>&, std::vector<double>&, double)>;

inline const double pi = std::acos(-1.0);

inline const scalar_function decay = [](double x, double& dxdt, double /*t*/) { dxdt = -x; };

inline void plain_rotation(const coor& x, coor& dxdt, double /*t*/) {
  dxdt = {x[1], -x[0]};
}

inline const planar_function rotation = plain_rotation;

} // namespace control

#endif
