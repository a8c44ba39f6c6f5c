// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// The Sun and five outer planets for 10,000 years, with a pseudo-symplectic method in SIMD lanes.
// The data, in AU, days and solar masses, are those of Boost.Odeint's solar system example.

#include <gex/external/simd.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <iostream>

using coor = std::array<double, 18>;

constexpr double g = 2.95912208286e-4;
constexpr std::array<double, 6> mass{1.00000597682,      0.000954786104043,  0.000285583733151,
                                     0.0000437273164546, 0.0000517759138449, 1 / 1.3e8};

//[force
constexpr auto gravity = [](const auto& q, auto& a) { // on numbers, and on packs of them
  using std::sqrt;
  for (auto& component : a) component = 0.0;
  for (std::size_t i = 0; i < 18; i += 3)
    for (std::size_t j = 0; j < i; j += 3) {
      const std::array r{q[j] - q[i], q[j + 1] - q[i + 1], q[j + 2] - q[i + 2]};
      const auto r2 = r[0] * r[0] + r[1] * r[1] + r[2] * r[2];
      const auto pull = g / (r2 * sqrt(r2));
      for (std::size_t c = 0; c < 3; ++c) {
        a[i + c] += mass[j / 3] * pull * r[c];
        a[j + c] -= mass[i / 3] * pull * r[c];
      }
    }
};
//]

double energy(const coor& q, const coor& v) {
  double sum = 0;
  for (std::size_t i = 0; i < 18; i += 3) {
    sum += mass[i / 3] * std::pow(std::hypot(v[i], v[i + 1], v[i + 2]), 2) / 2;
    for (std::size_t j = 0; j < i; j += 3)
      sum -= g * mass[i / 3] * mass[j / 3] /
             std::hypot(q[j] - q[i], q[j + 1] - q[i + 1], q[j + 2] - q[i + 2]);
  }
  return sum;
}

int main() {
  // clang-format off
  coor q{0, 0, 0,                             -3.5023653, -3.8169847, -1.5507963,
         9.0755314, -3.0458353, -1.6483708,    8.3101420, -16.2901086, -7.2521278,
         11.4707666, -25.7294829, -10.8169456, -15.5387357, -25.2225594, -3.1902382};
  coor v{0, 0, 0,                              0.00565429, -0.00412490, -0.00190589,
         0.00168318, 0.00483525, 0.00192462,   0.00354178, 0.00137102, 0.00055029,
         0.00288930, 0.00114527, 0.00039677,   0.00276725, -0.00170702, -0.00136504};
  // clang-format on
  const double start = energy(q, v);
  double worst = 0;

  //[run
  gex::generalized_extrapolation<gex::position_verlet<coor>, gex::methods::order6_k5_ps9,
                                 gex::simd_lanes>
      stepper;
  const double dt = 365.25 / 8;
  for (int year = 0; year < 10000; year += 1000) {
    boost::numeric::odeint::integrate_n_steps(std::ref(stepper), gravity,
                                              std::make_pair(std::ref(q), std::ref(v)),
                                              365.25 * year, dt, 8000);
    const double error = std::abs(energy(q, v) / start - 1);
    std::cout << "year " << year + 1000 << ": energy error " << error << '\n';
    worst = std::max(worst, error);
  }
  //]
  return worst < 1e-9 ? 0 : 1;
}
