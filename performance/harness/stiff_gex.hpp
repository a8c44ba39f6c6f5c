// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_PERFORMANCE_HARNESS_STIFF_GEX_HPP
#define GEX_PERFORMANCE_HARNESS_STIFF_GEX_HPP

#include "harness/stiff_solver.hpp"

#include <gex/external/eigen.hpp>

namespace harness {

/// A `stiff_method`: gex as a user would call it, with no Jacobian but its pattern.
template <class Stepper, bool TakesPatterns = true>
void model_by_gex(const stiff_model& model, double tolerance, const std::vector<double>& times,
                  recorder record) {
  namespace odeint = boost::numeric::odeint;
  using state = std::vector<double>;

  state x = model.start;
  const auto integrate = [&](const auto& system) {
    if (times.size() == 2) {
      auto stepper = odeint::make_controlled(model.scale * tolerance, tolerance, Stepper());
      stepper.set_switch_times(model.switches);
      record(x, 0.0);
      odeint::integrate_adaptive(std::ref(stepper), system, x, 0.0, times.back(), first_stiff_step);
      record(x, times.back());
    } else {
      auto stepper = odeint::make_dense_output(model.scale * tolerance, tolerance, Stepper());
      stepper.set_switch_times(model.switches);
      odeint::integrate_times(std::ref(stepper), system, x, times.begin(), times.end(),
                              first_stiff_step, record);
    }
  };
  const auto f = [&model](const state& y, state& dydt, double t) {
    model.f(y.data(), dydt.data(), t);
  };
  if constexpr (!TakesPatterns)
    integrate(f);
  else if (!model.pattern.empty())
    integrate(std::make_pair(f, gex::sparsity(x.size(), model.pattern)));
  else if (model.band > 0)
    integrate(std::make_pair(f, gex::banded(model.band, model.band)));
  else
    integrate(f);
}

template <class Executor>
inline constexpr stiff_method* stiff_by_gex =
    model_by_gex<gex::stiff_extrapolation<std::vector<double>, Executor>>;

} // namespace harness

#endif
