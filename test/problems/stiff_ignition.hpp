// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_PROBLEMS_STIFF_IGNITION_HPP
#define GEX_TEST_PROBLEMS_STIFF_IGNITION_HPP

#include "stiff_make_model.hpp"

#include <cmath>

// The reactions of hydrogen and oxygen in GRI-Mech 3.0, with the numbers of Cantera's h2o2.yaml.
// Units are cm, s, mol, cal and K.

namespace problems::ignition {

/// The state holds each species' amount, as a share of all at the start, and then the temperature.
enum species { none, h2, h, o, o2, oh, h2o, ho2, h2o2, ar };
constexpr int species_count = 9;

/// NASA polynomials, which hold from 1000 K to 3500 K.
inline constexpr double thermo[species_count][7] = {
    {3.3372792, -4.94024731e-5, 4.99456778e-7, -1.79566394e-10, 2.00255376e-14, -950.158922,
     -3.20502331},
    {2.50000001, -2.30842973e-11, 1.61561948e-14, -4.73515235e-18, 4.98197357e-22, 25473.6599,
     -0.446682914},
    {2.56942078, -8.59741137e-5, 4.19484589e-8, -1.00177799e-11, 1.22833691e-15, 29217.5791,
     4.78433864},
    {3.28253784, 1.48308754e-3, -7.57966669e-7, 2.09470555e-10, -2.16717794e-14, -1088.45772,
     5.45323129},
    {3.09288767, 5.48429716e-4, 1.26505228e-7, -8.79461556e-11, 1.17412376e-14, 3858.657,
     4.4766961},
    {3.03399249, 2.17691804e-3, -1.64072518e-7, -9.7041987e-11, 1.68200992e-14, -30004.2971,
     4.9667701},
    {4.0172109, 2.23982013e-3, -6.3365815e-7, 1.1424637e-10, -1.07908535e-14, 111.856713,
     3.78510215},
    {4.16500285, 4.90831694e-3, -1.90139225e-6, 3.71185986e-10, -2.87908305e-14, -17861.7877,
     2.91615662},
    {2.5, 0, 0, 0, 0, -745.375, 4.366}};

/// Mixtures of third bodies, which differ in their efficiencies. They are indexed like species.
enum third_body { m_oo = ar + 1, m_oh, m_ho2, m_hh, m_h2o, m_falloff, body_count };

/// A reversible reaction, whose forward constant is `factor * T^power * exp(-energy / RT)`.
struct reaction {
  species from[2], to[2];
  int partner; ///< A species or a `third_body` that stands on both sides.
  double factor, power, energy;
};

inline constexpr reaction reactions[] = {{{o, o}, {o2, none}, m_oo, 1.2e17, -1, 0},
                                         {{o, h}, {oh, none}, m_oh, 5e17, -1, 0},
                                         {{o, h2}, {h, oh}, none, 3.87e4, 2.7, 6260},
                                         {{o, ho2}, {oh, o2}, none, 2e13, 0, 0},
                                         {{o, h2o2}, {oh, ho2}, none, 9.63e6, 2, 4000},
                                         {{h, o2}, {ho2, none}, m_ho2, 2.8e18, -0.86, 0},
                                         {{h, o2}, {ho2, none}, o2, 2.08e19, -1.24, 0},
                                         {{h, o2}, {ho2, none}, h2o, 1.126e19, -0.76, 0},
                                         {{h, o2}, {ho2, none}, ar, 7e17, -0.8, 0},
                                         {{h, o2}, {o, oh}, none, 2.65e16, -0.6707, 17041},
                                         {{h, h}, {h2, none}, m_hh, 1e18, -1, 0},
                                         {{h, h}, {h2, none}, h2, 9e16, -0.6, 0},
                                         {{h, h}, {h2, none}, h2o, 6e19, -1.25, 0},
                                         {{h, oh}, {h2o, none}, m_h2o, 2.2e22, -2, 0},
                                         {{h, ho2}, {o, h2o}, none, 3.97e12, 0, 671},
                                         {{h, ho2}, {o2, h2}, none, 4.48e13, 0, 1068},
                                         {{h, ho2}, {oh, oh}, none, 8.4e13, 0, 635},
                                         {{h, h2o2}, {ho2, h2}, none, 1.21e7, 2, 5200},
                                         {{h, h2o2}, {oh, h2o}, none, 1e13, 0, 3600},
                                         {{oh, h2}, {h, h2o}, none, 2.16e8, 1.51, 3430},
                                         {{oh, oh}, {h2o2, none}, m_falloff, 2.3e18, -0.9, -1700},
                                         {{oh, oh}, {o, h2o}, none, 3.57e4, 2.4, -2110},
                                         {{oh, ho2}, {o2, h2o}, none, 1.45e13, 0, -500},
                                         {{oh, ho2}, {o2, h2o}, none, 5e15, 0, 17330},
                                         {{oh, h2o2}, {ho2, h2o}, none, 2e12, 0, 427},
                                         {{oh, h2o2}, {ho2, h2o}, none, 1.7e18, 0, 29410},
                                         {{ho2, ho2}, {o2, h2o2}, none, 1.3e11, 0, -1630},
                                         {{ho2, ho2}, {o2, h2o2}, none, 4.2e14, 0, 12000}};

constexpr double gas_constant = 8.31446261815324 / 4.184;
/// The concentration at one atmosphere, times the temperature.
constexpr double atmosphere = 0.101325 / 8.31446261815324;
constexpr double start_temperature = 1100, start_concentration = atmosphere / start_temperature;

/// The constant of 2 OH = H2O2 in Troe's form, from its limit at low pressure.
inline double falloff(double low, double temperature) {
  const double ratio = low / (7.4e13 * std::pow(temperature, -0.37));
  const double centre =
      std::log10(0.2654 * std::exp(-temperature / 94) + 0.7346 * std::exp(-temperature / 1756) +
                 std::exp(-5182 / temperature));
  const double shifted = std::log10(ratio) - 0.4 - 0.67 * centre,
               offset = shifted / (0.75 - 1.27 * centre - 0.14 * shifted);
  return low / (1 + ratio) * std::pow(10.0, centre / (1 + offset * offset));
}

inline void closed_vessel(const double* x, double* f, double /*t*/) {
  const double t = x[species_count], log_t = std::log(t), over_t = 1 / t;
  // Each array starts with `none`. A constant of equilibrium is a ratio of weights.
  double c[body_count] = {1}, weight[species_count + 1] = {1}, gain[species_count + 1] = {};
  double energy[species_count], total = 0, heat_capacity = 0;
  for (int i = 0; i < species_count; ++i) {
    const double* a = thermo[i];
    const double enthalpy =
        a[0] + t * (a[1] / 2 + t * (a[2] / 3 + t * (a[3] / 4 + t * a[4] / 5))) + a[5] * over_t;
    const double entropy =
        a[0] * log_t + t * (a[1] + t * (a[2] / 2 + t * (a[3] / 3 + t * a[4] / 4))) + a[6];
    c[i + 1] = start_concentration * x[i];
    weight[i + 1] = std::exp(enthalpy - entropy) * t / atmosphere;
    energy[i] = (enthalpy - 1) * t;
    total += c[i + 1];
    heat_capacity += x[i] * (a[0] - 1 + t * (a[1] + t * (a[2] + t * (a[3] + t * a[4]))));
  }
  c[m_oo] = total + 1.4 * c[h2] + 14.4 * c[h2o] - 0.17 * c[ar];
  c[m_oh] = c[m_falloff] = total + c[h2] + 5 * c[h2o] - 0.3 * c[ar];
  c[m_ho2] = total - c[o2] - c[h2o] - c[ar];
  c[m_hh] = total - c[h2] - c[h2o] - 0.37 * c[ar];
  c[m_h2o] = total - 0.27 * c[h2] + 2.65 * c[h2o] - 0.62 * c[ar];

  for (const reaction& r : reactions) {
    double k =
        r.factor * c[r.partner] * std::exp(r.power * log_t - r.energy * (over_t / gas_constant));
    if (r.partner == m_falloff) k = falloff(k, t);
    const double reverse =
        weight[r.to[0]] * weight[r.to[1]] / (weight[r.from[0]] * weight[r.from[1]]);
    const double flow = k * (c[r.from[0]] * c[r.from[1]] - reverse * c[r.to[0]] * c[r.to[1]]);
    for (const species s : r.from) gain[s] -= flow;
    for (const species s : r.to) gain[s] += flow;
  }

  double heat = 0;
  for (int i = 0; i < species_count; ++i) {
    f[i] = gain[i + 1] / start_concentration;
    heat -= energy[i] * f[i];
  }
  f[species_count] = heat / heat_capacity;
}

/// Hydrogen and oxygen in argon ignite at constant volume, from one atmosphere. The run ends while
/// radicals still recombine. It is the corpus's costly function: 42 exponentials and powers a call.
inline stiff_model model() {
  return make_stiff_model("IGNITION", 5e-3, 1e-8,
                          {0.06, 0, 0, 0.03, 0, 0, 0, 0, 0.91, start_temperature}, closed_vessel,
                          {0.002182769442087566, 0.0002768268137402855, 7.920856824383226e-5,
                           0.0009019289227314736, 0.0008758388716129654, 0.05724082449314388,
                           1.237773525173178e-7, 1.13334156703545e-8, 0.91, 2108.405061587655});
}

} // namespace problems::ignition

#endif
