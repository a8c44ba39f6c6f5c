// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_SIZE_ERROR_MODEL_HPP
#define GEX_CONTROL_SIZE_ERROR_MODEL_HPP

#include <gex/control/size/quick_math.hpp>

#include <algorithm>
#include <cstddef>

namespace gex::detail {

/// Predicts the error of a step of any size and order from the errors of one step. The error falls
/// by about the same factor with each composition that is added.
template <class Family>
struct error_model {
  /// The power of the step in the estimate of k compositions.
  static double exponent(std::size_t k) {
    return static_cast<double>(Family::stride * (k - 1) + 1);
  }

  /// The logarithm of how much less the error is with one more composition.
  double fall() const {
    constexpr double negligible = 1e-20;
    const double own = (std::max)(estimate, negligible);
    return rough_log((std::max)(rough, own)) - rough_log(own);
  }

  /// The `step_correction` that the step would have had with `other` compositions.
  double correction_for(std::size_t other, double known_fall) const {
    const double added = static_cast<double>(other) - static_cast<double>(k);
    return (exponent(k) * correction + added * known_fall) / exponent(other);
  }

  std::size_t k = 0; ///< Zero if there has been no step.
  double size = 0;
  double correction = 0;
  double estimate = 0, rough = 0; ///< As in `measured_error`.
};

} // namespace gex::detail

#endif
