// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_SUPPORT_COMPILED_HPP
#define GEX_TEST_SUPPORT_COMPILED_HPP

// The steppers that tests of behaviour link. compiled.cpp builds them once, and optimized. A test
// gets them by running one of these types on a system that is listed for it.

#include <gex/external/eigen.hpp>
#include <gex/gex.hpp>

#include <array>
#include <functional>
#include <vector>

#ifndef GEX_TEST_TEMPLATE
#define GEX_TEST_TEMPLATE extern template
#endif

namespace gex::detail {

namespace compiled {
using vec = std::vector<double>;
using function = std::function<void(const vec&, vec&, double)>;
using with_jacobian =
    std::pair<function, std::function<void(const vec&, Eigen::MatrixXd&, double)>>;
using with_pattern = std::pair<function, sparsity>;
using with_mass = mass_system<double, function>;
using with_both = mass_system<double, with_jacobian>;
using gragg = explicit_extrapolation<vec>;
using stiff = stiff_extrapolation<vec>;
using automatic = automatic_extrapolation<vec>;

using coor = std::array<double, 2>;
using scalar_function = std::function<void(double, double&, double)>;
using planar_function = std::function<void(const coor&, coor&, double)>;
using planar_force = std::function<void(const coor&, coor&)>;
using scalar_gragg = explicit_extrapolation<double>;
using planar_gragg = explicit_extrapolation<coor>;
using planar_verlet = verlet_extrapolation<coor>;
} // namespace compiled

// NOLINTBEGIN(bugprone-macro-parentheses)
#define GEX_TEST_CONTROL(STEPPER, SYSTEM)                                                          \
  GEX_TEST_TEMPLATE bool step_control<compiled::STEPPER>::attempt(                                 \
      compiled::SYSTEM&, const compiled::STEPPER::state_type&, const none&, double&,               \
      compiled::STEPPER::state_type&, double&, const no_interior&, const none&);                   \
  GEX_TEST_TEMPLATE void dense_run<compiled::STEPPER>::step(compiled::SYSTEM,                      \
                                                            const std::optional<double>&)
// NOLINTEND(bugprone-macro-parentheses)

GEX_TEST_CONTROL(gragg, function);
GEX_TEST_CONTROL(scalar_gragg, scalar_function);
GEX_TEST_CONTROL(planar_gragg, planar_function);
GEX_TEST_CONTROL(planar_verlet, planar_force);
GEX_TEST_CONTROL(stiff, function);
GEX_TEST_CONTROL(stiff, with_jacobian);
GEX_TEST_CONTROL(stiff, with_pattern);
GEX_TEST_CONTROL(stiff, with_mass);
GEX_TEST_CONTROL(stiff, with_both);
#undef GEX_TEST_CONTROL

GEX_TEST_TEMPLATE bool
automatic_control<compiled::automatic, false>::attempt(compiled::function&, const compiled::vec&,
                                                       const none&, double&, compiled::vec&,
                                                       double&, const no_interior&);
GEX_TEST_TEMPLATE bool
automatic_control<compiled::automatic, false>::attempt(compiled::with_pattern&,
                                                       const compiled::vec&, const none&, double&,
                                                       compiled::vec&, double&, const no_interior&);
GEX_TEST_TEMPLATE void dense_run<compiled::automatic>::step(compiled::function,
                                                            const std::optional<double>&);
GEX_TEST_TEMPLATE void dense_run<compiled::gragg>::write(const double&, compiled::vec&);
GEX_TEST_TEMPLATE void dense_run<compiled::stiff>::write(const double&, compiled::vec&);
GEX_TEST_TEMPLATE void dense_run<compiled::automatic>::write(const double&, compiled::vec&);

// These depend on the type of the numbers alone, so other states and executors share them.
GEX_TEST_TEMPLATE struct rounded_table<double>;
GEX_TEST_TEMPLATE class pencil<double>;
GEX_TEST_TEMPLATE class linearization<double>;
GEX_TEST_TEMPLATE class difference_jacobian<double>;
GEX_TEST_TEMPLATE class euler_step<double>;
GEX_TEST_TEMPLATE class pack_solver<double>;
GEX_TEST_TEMPLATE class stiff_error_test<euler_step<double>>;
GEX_TEST_TEMPLATE class jacobian_check<euler_step<double>>;
GEX_TEST_TEMPLATE class growth_check<euler_step<double>>;

} // namespace gex::detail

#endif
