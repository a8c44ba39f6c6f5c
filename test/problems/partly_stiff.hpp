// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_PROBLEMS_PARTLY_STIFF_HPP
#define GEX_TEST_PROBLEMS_PARTLY_STIFF_HPP

#include "stiff_make_model.hpp"

#include <cmath>
#include <vector>

// Problems that are stiff for a part of their run. Only the flame lists its `end`.

namespace problems {

/// The radius of a ball of flame, after Shampine. It is stiff once the ball has grown, at about
/// t = 1 / start.
inline stiff_model flame_model(double start = 1e-4) {
  return make_stiff_model(
      "FLAME", 2 / start, start, {start},
      [](const double* x, double* dxdt, double /*t*/) { dxdt[0] = x[0] * x[0] * (1 - x[0]); }, {1});
}

/// Van der Pol's oscillator over about two periods. It creeps, which is stiff, and then jumps.
inline stiff_model relaxation_model(double mu = 100) {
  return make_stiff_model("VAN DER POL", 20 + 3 * mu, 1, {2, 0},
                          [mu](const double* x, double* dxdt, double /*t*/) {
                            dxdt[0] = x[1];
                            dxdt[1] = mu * (1 - x[0] * x[0]) * x[1] - x[0];
                          });
}

/// A drug, its target and their complex, after Mager and Jusko, J. Pharmacokinet. Pharmacodyn. 28
/// (2001), 507-532. The numbers are ours: four weekly infusions of an hour, and a target that is
/// made in a rhythm of about six hours. Binding is fast only while there is much of the drug.
inline stiff_model dosing_model() {
  constexpr double week = 168;
  stiff_model model = make_stiff_model(
      "DOSING", 660, 1e-3, {0, 0.01, 0}, [](const double* x, double* dxdt, double t) {
        const double infusion = t - week * std::floor(t / week) < 1 ? 100 : 0;
        const double binding = 20 * x[0] * x[1] - 0.05 * x[2];
        dxdt[0] = infusion - 0.5 * x[0] - binding;
        dxdt[1] = 0.002 * (1 + 0.8 * std::cos(t)) - 0.2 * x[1] - binding;
        dxdt[2] = binding - 0.1 * x[2];
      });
  for (int i = 0; i < 4; ++i)
    model.switches.insert(model.switches.end(), {i * week + 1, (i + 1) * week});
  return model;
}

inline std::vector<stiff_model> partly_stiff_models() {
  return {flame_model(), relaxation_model(), dosing_model()};
}

} // namespace problems

#endif
