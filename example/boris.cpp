// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// A charged particle, with the Boris pusher as a base of one's own. From rest in crossed uniform
// fields it follows a cycloid.

#include <gex/external/eigen.hpp>

#include <cmath>
#include <iostream>

using vec = Eigen::Vector3d;

//[base
struct boris {
  using state_type = std::pair<vec, vec>; // position, velocity
  double charge_over_mass;

  template <class Fields>
  void do_step(Fields fields, state_type& state, double t, double dt) const {
    auto& [x, v] = state;
    x += dt / 2 * v;
    const auto [e, b] = fields(x, t + dt / 2);
    const vec kick = charge_over_mass * dt / 2 * e, turn = charge_over_mass * dt / 2 * b;
    v += kick;
    v += (v + v.cross(turn)).cross(2 / (1 + turn.squaredNorm()) * turn) + kick;
    x += dt / 2 * v;
  }
};
//]

int main() {
  const auto fields = [](const vec& /*x*/, double /*t*/) {
    return std::pair(vec(0, 1, 0), vec(0, 0, 1));
  };
  boris::state_type state(vec::Zero(), vec::Zero());

  //[use
  const gex::base_report report = gex::check_base(boris{1}, fields, state, 0.0, 0.5);
  std::cout << report.message << '\n'; // the base is symmetric, and its measured order is 2

  gex::generalized_extrapolation<boris, gex::methods::mpe<12>> stepper(boris{1});
  boost::numeric::odeint::integrate_n_steps(stepper, fields, state, 0.0, 0.5, 100);
  //]

  const double error = (state.first - vec(50 - std::sin(50.0), 1 - std::cos(50.0), 0)).norm();
  std::cout << "error " << error << '\n';
  return report && error < 1e-10 ? 0 : 1;
}
