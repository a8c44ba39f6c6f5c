// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_PROBLEMS_N_BODY_HPP
#define GEX_TEST_PROBLEMS_N_BODY_HPP

#include <algorithm>
#include <array>
#include <cmath>
#include <random>
#include <vector>

namespace problems {

/// Gravity between bodies in `Dimensions` dimensions; body i has the coordinates from
/// `Dimensions * i` on. `Masses` holds G m.
template <class Masses, std::size_t Dimensions = 3>
struct gravity {
  Masses gm;
  double softening_squared = 0;

  template <class Q, class A>
  void operator()(const Q& q, A& a) const {
    using std::sqrt;
    using number = std::decay_t<decltype(a[0])>;
    constexpr std::size_t d = Dimensions;
    for (std::size_t i = 0; i < gm.size(); ++i) {
      std::array<number, d> sum{};
      for (std::size_t j = 0; j < i; ++j) {
        std::array<number, d> r{};
        number r2(softening_squared);
        for (std::size_t c = 0; c < d; ++c) {
          r[c] = q[d * j + c] - q[d * i + c];
          r2 += r[c] * r[c];
        }
        const number s = number(1) / (r2 * sqrt(r2));
        const number on_i = s * gm[j], on_j = s * gm[i];
        for (std::size_t c = 0; c < d; ++c) {
          sum[c] += on_i * r[c];
          a[d * j + c] -= on_j * r[c];
        }
      }
      for (std::size_t c = 0; c < d; ++c) a[d * i + c] = sum[c];
    }
  }
};

template <class X, class Y>
double max_difference(const X& x, const Y& y) {
  double worst = 0;
  for (std::size_t i = 0; i < y.size(); ++i) {
    const auto difference = std::abs(static_cast<double>(x[i] - y[i]));
    if (std::isnan(difference)) return HUGE_VAL;
    worst = std::max(worst, difference);
  }
  return worst;
}

/// The Sun and five planets in AU, days and solar masses: the data of Boost.Odeint's solar system
/// example, not shifted to the centre of mass. The end positions were computed in 40-digit
/// arithmetic, where two step sizes agree to 8e-19 AU.
struct outer_solar_system {
  using coor = std::array<double, 18>;
  static constexpr double g = 2.95912208286e-4;
  static constexpr double t_end = 200000;
  // clang-format off
  static constexpr gravity<std::array<double, 6>> force{{
      g * 1.00000597682, g * 0.000954786104043, g * 0.000285583733151,
      g * 0.0000437273164546, g * 0.0000517759138449, g * 7.692307692307692e-9}};
  static constexpr coor q{
      0, 0, 0,
      -3.5023653, -3.8169847, -1.5507963,
      9.0755314, -3.0458353, -1.6483708,
      8.3101420, -16.2901086, -7.2521278,
      11.4707666, -25.7294829, -10.8169456,
      -15.5387357, -25.2225594, -3.1902382};
  static constexpr coor v{
      0, 0, 0,
      0.00565429, -0.00412490, -0.00190589,
      0.00168318, 0.00483525, 0.00192462,
      0.00354178, 0.00137102, 0.00055029,
      0.00288930, 0.00114527, 0.00039677,
      0.00276725, -0.00170702, -0.00136504};
  static constexpr coor q_end{
      1.235842542354609, -0.489943821144275, -0.246105361814321,
      2.611079570112863, -5.079525496787987, -2.244720677853057,
      -7.669136247391309, -4.052052245487826, -1.331115669711381,
      -5.824743949847743, 15.337173753572523, 6.782463409917608,
      20.663980247515022, 20.582956042459865, 7.894795414748202,
      36.566950698822604, -13.767684401259625, -15.043469221823263};
  // clang-format on
};

/// Seven stars in a plane, with close encounters: problem PLEI of the Test Set for IVP Solvers,
/// with its reference values at t = 3.
struct pleiades {
  using coor = std::array<double, 14>;
  static constexpr double t_end = 3;
  static constexpr gravity<std::array<double, 7>, 2> force{{1, 2, 3, 4, 5, 6, 7}};
  // clang-format off
  static constexpr coor q{3, 3, 3, -3, -1, 2, -3, 0, 2, 0, -2, -4, 2, 4};
  static constexpr coor v{0, 0, 0, 0, 0, 0, 0, -1.25, 0, 1, 1.75, 0, -1.5, 0};
  static constexpr coor q_end{
      0.3706139143970502, -3.943437585517392,
      3.237284092057233, -3.27138097397255,
      -3.222559032418324, 5.225081843456543,
      0.659709145577531, -2.59061243497747,
      0.3425581707156584, 1.198213693392275,
      1.562172101400631, -0.2429682344935824,
      -0.7003092922212495, 1.09144924042898};
  static constexpr coor v_end{
      3.417003806314313, -3.74124496123401,
      1.354584501625501, 0.377345968575063,
      -2.590065597810775, 0.9386858869551074,
      2.025053734714242, 0.3667922227200571,
      -1.155815100160448, -0.347404635380849,
      -0.8072988170223021, 2.344915448180937,
      0.595239635420871, -1.947020434263292};
  // clang-format on
};

/// Bodies of total mass 1 at random in a cube, with gravity softened over 0.2.
struct cluster {
  explicit cluster(std::size_t bodies)
      : force{std::vector<double>(bodies, 1.0 / static_cast<double>(bodies)), 0.04} {
    std::mt19937 random(2026);
    const auto uniform = [&] { return static_cast<double>(random()) / 2147483648.0 - 1; };
    for (std::size_t i = 0; i < 3 * bodies; ++i) {
      q.push_back(uniform());
      v.push_back(0.5 * uniform());
    }
  }

  gravity<std::vector<double>> force;
  std::vector<double> q, v;
};

/// A star of mass 1 and light bodies on orbits between r = 1 and r = 3, with eccentricities and
/// inclinations of up to 0.1. Gravity is softened over 0.2.
struct disc : cluster {
  explicit disc(std::size_t bodies) : cluster(bodies) {
    std::fill(force.gm.begin(), force.gm.end(), 1e-3 / static_cast<double>(bodies));
    force.gm[0] = 1;
    for (std::size_t i = 0; i < 3 * bodies; i += 3) {
      const double r = 2 + q[i], angle = std::acos(-1.0) * q[i + 1], present = i == 0 ? 0 : 1;
      const double speed = (1 + 0.1 * v[i]) / std::sqrt(r);
      const double c = present * std::cos(angle), s = present * std::sin(angle);
      q[i] = r * c, q[i + 1] = r * s, q[i + 2] *= present * 0.1 * r;
      v[i] = -speed * s, v[i + 1] = speed * c, v[i + 2] = 0;
    }
  }
};

} // namespace problems

#endif
