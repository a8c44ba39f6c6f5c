// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_PROBLEMS_STIFF_TEST_SET_HPP
#define GEX_TEST_PROBLEMS_STIFF_TEST_SET_HPP

#include "stiff.hpp"
#include "stiff_make_model.hpp"

#include <cmath>
#include <vector>

// The small problems of the Test Set for IVP Solvers of F. Mazzia and C. Magherini (University of
// Bari), as models of the corpus.

namespace problems {

/// A problem of stiff.hpp, with its published solution.
template <class Problem>
stiff_model stiff_model_of() {
  return make_stiff_model(Problem::name, Problem::t_end, Problem::scale,
                          {Problem::start.begin(), Problem::start.end()},
                          [](const double* x, double* f, double t) { Problem{}(x, f, t); },
                          {Problem::end.begin(), Problem::end.end()});
}

/// The chemical Akzo Nobel problem, with its algebraic sixth variable substituted and its published
/// solution. The Test Set's function refuses a negative x[1]. This one takes its root as zero.
inline stiff_model chemakzo_model() {
  const auto system = [](const double* x, double* f, double /*t*/) {
    const double root = x[1] < 0 ? 0 : std::sqrt(x[1]), square = x[0] * x[0],
                 bound = 115.83 * x[0] * x[3];
    const double r1 = 18.7 * square * square * root,
                 r2 = 0.58 * x[2] * x[3] - 0.58 / 34.4 * x[0] * x[4],
                 r4 = 0.09 * x[0] * x[3] * x[3], r5 = 0.42 * bound * bound * root;
    f[0] = r2 - 2 * r1 - r4;
    f[1] = 3.3 * (0.9 / 737 - x[1]) - 0.5 * (r1 + r5) - r4;
    f[2] = r1 - r2;
    f[3] = -r2 - 2 * r4;
    f[4] = r2 + r5;
  };
  return make_stiff_model("CHEMAKZO", 180, 1e-3, {0.444, 0.00123, 0, 0.007, 0}, system,
                          {0.1150794920661702, 1.203831471567715e-3, 0.1611562887407974,
                           3.656156421249283e-4, 1.708010885264404e-2});
}

/// The ring modulator, as an ODE: seven voltages and eight currents. Its diodes overflow if a trial
/// step goes far astray.
inline stiff_model ringmod_model() {
  const auto system = [](const double* x, double* f, double t) {
    constexpr double pi = 3.141592653589793;
    const auto diode = [](double voltage) {
      return 40.67286402e-9 * (std::exp(17.7493332 * voltage) - 1);
    };
    const double input = 0.5 * std::sin(2e3 * pi * t), bias = x[6] + 2 * std::sin(2e4 * pi * t);
    const double q1 = diode(x[2] - x[4] - bias), q2 = diode(x[5] - x[3] - bias),
                 q3 = diode(bias + x[3] + x[4]), q4 = diode(bias - x[2] - x[5]);
    // The reciprocals of capacitances and inductances.
    constexpr double c = 1 / 1.6e-8, cs = 1 / 2e-12, cp = 1 / 1e-8, lh = 1 / 4.45, l1 = 1 / 2e-3,
                     l2 = 1 / 5e-4;
    f[0] = c * (x[7] + 0.5 * (x[10] - x[9]) + x[13] - 4e-5 * x[0]);
    f[1] = c * (x[8] + 0.5 * (x[12] - x[11]) + x[14] - 4e-5 * x[1]);
    f[2] = cs * (x[9] - q1 + q4);
    f[3] = cs * (q2 - q3 - x[10]);
    f[4] = cs * (x[11] + q1 - q3);
    f[5] = cs * (q4 - q2 - x[12]);
    f[6] = cp * (q1 + q2 - q3 - q4 - 0.02 * x[6]);
    f[7] = -lh * x[0];
    f[8] = -lh * x[1];
    f[9] = l2 * (0.5 * x[0] - x[2] - 17.3 * x[9]);
    f[10] = l2 * (x[3] - 0.5 * x[0] - 17.3 * x[10]);
    f[11] = l2 * (0.5 * x[1] - x[4] - 17.3 * x[11]);
    f[12] = l2 * (x[5] - 0.5 * x[1] - 17.3 * x[12]);
    f[13] = l1 * (input - x[0] - 86.3 * x[13]);
    f[14] = -l1 * (x[1] + 636.3 * x[14]);
  };
  return make_stiff_model("RINGMOD", 1e-3, 1, std::vector<double>(15), system,
                          {-0.02339057358437147, -0.007367485486008235, 0.2582956709991986,
                           -0.4064465720587944, -0.4039455664455374, 0.2607966766124556,
                           0.1106761861273283, 2.939904342433011e-7, -2.840029933066476e-8,
                           0.0007267198267291335, 0.0007929487197023055, -0.0007255283495765663,
                           -0.0007941401968548727, 7.088495416875697e-5, 2.390059075277098e-5});
}

} // namespace problems

#endif
