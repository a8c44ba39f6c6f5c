// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_PROBLEMS_STIFF_MODEL_HPP
#define GEX_TEST_PROBLEMS_STIFF_MODEL_HPP

#include <cmath>
#include <cstddef>
#include <functional>
#include <string>
#include <utility>
#include <vector>

namespace problems {

/// A problem of the stiff corpus. All have this one type, so one instantiation of a solver serves.
struct stiff_model {
  std::string name;
  std::function<void(const double* x, double* dxdt, double t)> f;
  std::vector<double> start; ///< At t = 0.
  double t_end = 0;
  /// Errors are relative to |x| + scale, and a solver gets atol = scale * rtol.
  double scale = 1;
  /// Components at `t_end`, as pairs of index and value. A large problem lists a sample.
  std::vector<std::pair<std::size_t, double>> end;
  /// The diagonals on either side of the Jacobian's main one, or 0 if it is no band.
  std::size_t band = 0;
  /// The Jacobian's entries, as row and column, if it is sparse beyond its band.
  std::vector<std::pair<std::size_t, std::size_t>> pattern;
  /// Times at which `f` jumps. Every solver is told of them.
  std::vector<double> switches;
  /// Whether gex's constants were chosen on it. The other half is the test.
  bool is_tuned_on = false;

  /// The largest error of a state at `t_end`.
  double error(const std::vector<double>& x) const {
    double worst = 0;
    for (const auto& [i, exact] : end) {
      const double e = std::abs(x[i] - exact) / (scale + std::abs(exact));
      worst = e <= worst ? worst : std::isnan(e) ? HUGE_VAL : e;
    }
    return worst;
  }
};

} // namespace problems

#endif
