// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Fits the lag, the rate of absorption and the rate of elimination of a drug to its concentrations,
// with Ceres. The body is at its baseline until the dose begins to arrive.

#include <gex/external/ceres.hpp>

#include <ceres/autodiff_cost_function.h>
#include <ceres/problem.h>
#include <ceres/solver.h>

#include <array>
#include <cmath>
#include <iostream>

namespace odeint = boost::numeric::odeint;

constexpr int samples = 12;
constexpr double baseline = 1, dose = 10, spacing = 0.5;

struct misfit {
  std::array<double, samples> measured;

  //[fit
  template <class T> // double, or ceres::Jet
  bool operator()(const T* parameters, T* residuals) const try {
    using state = std::array<T, 2>; // in the gut, and in the blood
    const T lag = parameters[0], absorption = parameters[1], elimination = parameters[2];
    const auto body = [&](const state& x, state& dxdt, double t) {
      const T uptake = t > lag ? absorption * x[0] : T(0);
      dxdt = {-uptake, uptake + elimination * (baseline - x[1])};
    };
    auto dense = odeint::make_dense_output(1e-10, 1e-10, gex::explicit_extrapolation<state>());
    dense.set_switch_times({lag});

    state x{T(dose), T(baseline)};
    odeint::integrate_n_steps(dense, body, x, 0.0, spacing, samples - 1,
                              [&](const state& y, double t) {
                                const auto i = static_cast<std::size_t>(std::lround(t / spacing));
                                residuals[i] = y[1] - measured[i];
                              });
    return true;
  } catch (const std::runtime_error&) { // Such as gex::control_error
    return false;                       // Ceres then takes a shorter step.
  }
  //]
};

int main() {
  const std::array truth{0.8, 1.7, 0.35};
  misfit data{};
  for (std::size_t i = 0; i < samples; ++i) { // Bateman's function
    const auto [lag, ka, ke] = truth;
    const double t = std::max(spacing * static_cast<double>(i) - lag, 0.0);
    data.measured[i] = baseline + dose * ka / (ka - ke) * (std::exp(-ke * t) - std::exp(-ka * t));
  }

  std::array fitted{0.5, 1.0, 0.5};
  ceres::Problem problem; // It owns what it is given.
  problem.AddResidualBlock(new ceres::AutoDiffCostFunction<misfit, samples, 3>(new misfit(data)),
                           nullptr, fitted.data());
  ceres::Solver::Options options;
  options.linear_solver_type = ceres::DENSE_QR;
  ceres::Solver::Summary summary;
  ceres::Solve(options, &problem, &summary);

  std::cout << summary.BriefReport() << "\nlag " << fitted[0] << ", absorption " << fitted[1]
            << ", elimination " << fitted[2] << '\n';
  for (std::size_t i = 0; i < truth.size(); ++i)
    if (!(std::abs(fitted[i] - truth[i]) < 1e-6)) return 1;
}
