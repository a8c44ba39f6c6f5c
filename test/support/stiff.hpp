// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_SUPPORT_STIFF_HPP
#define GEX_TEST_SUPPORT_STIFF_HPP

#include "problems/relay.hpp"
#include "problems/stiff.hpp"
#include "support/checks.hpp"

#include <gex/external/eigen.hpp>

#include <functional>

/// Shorthands for the tests of `stiff_extrapolation` and `automatic_extrapolation`. Few types keep
/// their build short.
namespace stiff {

using vec = std::vector<double>;
using function = std::function<void(const vec&, vec&, double)>;
using jacobian = std::function<void(const vec&, Eigen::MatrixXd&, double)>;
using stepper = gex::stiff_extrapolation<vec>;
using automatic = gex::automatic_extrapolation<vec>;

template <class Problem>
std::pair<function, jacobian> system_of() {
  return {Problem(), [](const vec& x, Eigen::MatrixXd& j, double) { Problem::jacobian(x, j); }};
}

template <class Problem>
vec start_of() {
  return {Problem::start.begin(), Problem::start.end()};
}

/// The state at `end`, from t = 0.
template <class Stepper = stepper, class System, class State>
State solved(const System& system, State x, double end, double tolerance, double scale = 1,
             double dt = 1e-6, const Stepper& prototype = Stepper()) {
  using real = typename Stepper::value_type;
  odeint::integrate_adaptive(
      odeint::make_controlled(real(scale * tolerance), real(tolerance), prototype), system, x,
      real(0), real(end), real(dt));
  return x;
}

/// Prothero and Robinson's x' = λ (x - cos t) - sin t, whose solution from 1 is cos t.
inline function follower(double lambda) {
  return [lambda](const vec& x, vec& dxdt, double t) {
    dxdt[0] = lambda * (x[0] - std::cos(t)) - std::sin(t);
  };
}

inline function relay(double width) {
  return problems::relay<vec>{width};
}

/// `follower` with a λ that goes smoothly from -1 to `lambda` and back, once in a time of 2π. The
/// sign of `direction` makes it stable for a run in that direction.
inline function fitful_follower(double lambda, double direction = 1) {
  return [=](const vec& x, vec& dxdt, double t) {
    const double share = 1 / (1 + std::exp(100 * std::cos(t - 1)));
    dxdt[0] = direction * (lambda * share - 1) * (x[0] - std::cos(t)) - std::sin(t);
  };
}

} // namespace stiff

#endif
