// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TOOLS_COEFFICIENTS_REFINE_HPP
#define GEX_TOOLS_COEFFICIENTS_REFINE_HPP

#include "published_method.hpp"

#include <Eigen/QR>

namespace coefficients {

/// The defects of the order conditions and of the further ones.
inline std::vector<real> defects(const published_method& method) {
  std::map<std::string, real> terms{{"G00", -1}};
  for (std::size_t i = 0; i < method.rows.size(); ++i)
    for (const auto& [name, value] : gex::detail::error_terms_of(method.stages_of(i)))
      terms[name] += method.rows[i][0].value * value;

  std::vector<real> result;
  for (const auto& [name, value] : terms)
    if (static_cast<unsigned>(name[1] - '0') <= method.order) result.push_back(value);
  for (const std::string& name : method.vanishes) result.push_back(terms.at(name));
  return result;
}

inline Eigen::VectorXd to_double(const std::vector<real>& x) {
  Eigen::VectorXd result(x.size());
  for (std::size_t i = 0; i < x.size(); ++i) result[Eigen::Index(i)] = static_cast<double>(x[i]);
  return result;
}

/// Gauss-Newton with defects in 100 digits. The Jacobian only steers, so double is enough for it,
/// and since the solution is unique its rounding does not show in the result.
inline published_method refined(published_method method) {
  std::vector<real*> unknowns;
  for (auto& row : method.rows)
    for (auto& number : row)
      if (!number.held) unknowns.push_back(&number.value);

  const std::vector<real> start = defects(method);
  const real nudge("1e-40");
  Eigen::MatrixXd jacobian(start.size(), unknowns.size());
  for (Eigen::Index j = 0; j < jacobian.cols(); ++j) {
    *unknowns[j] += nudge;
    std::vector<real> slope = defects(method);
    *unknowns[j] -= nudge;
    for (std::size_t i = 0; i < slope.size(); ++i) slope[i] = (slope[i] - start[i]) / nudge;
    jacobian.col(j) = to_double(slope);
  }
  auto solver = jacobian.colPivHouseholderQr();
  if (solver.setThreshold(1e-12).rank() < jacobian.cols())
    throw std::runtime_error(method.name + ": the solution is not unique; hold another parameter");

  Eigen::VectorXd moved = Eigen::VectorXd::Zero(jacobian.cols());
  for (int iteration = 0; iteration < 40; ++iteration) {
    const Eigen::VectorXd defect = to_double(defects(method));
    if (moved.lpNorm<Eigen::Infinity>() > 1e-8)
      throw std::runtime_error(method.name + ": moved more than 1e-8 from the published values");
    if (defect.lpNorm<Eigen::Infinity>() < 1e-92) return method;
    const Eigen::VectorXd change = solver.solve(defect);
    for (Eigen::Index j = 0; j < change.size(); ++j) *unknowns[j] -= change[j];
    moved -= change;
  }
  throw std::runtime_error(method.name + ": the iteration did not converge");
}

} // namespace coefficients

#endif
