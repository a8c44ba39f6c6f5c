// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_SIZE_STEP_FILTER_HPP
#define GEX_CONTROL_SIZE_STEP_FILTER_HPP

#include <gex/control/size/quick_math.hpp>

#include <boost/config.hpp>

#include <algorithm>

namespace gex::detail {

/// Chooses the next step size from the errors so far. It works on logarithms.
///
/// Where the right step size follows a trend, as towards a close encounter, the trend is carried on
/// (Gustafsson's predictive controller). Where it goes to and fro, as on most problems that are not
/// orbits, only the last error counts.
class step_filter {
public:
  /// By how much the logarithm of the step would have had to differ for an error of 1, if the error
  /// goes as the step to the power `exponent`.
  BOOST_FORCEINLINE static double correction(double error, unsigned exponent) {
    return -quick_log(std::clamp(error, 1e-300, 1e300)) * (1.0 / exponent);
  }

  /// The factor for the next step, after an accepted one of this size.
  BOOST_FORCEINLINE double after_acceptance(double size, double correction,
                                            double most_growth = 4) {
    // Beyond this the error is mere rounding, and the growth is capped anyway.
    correction = (std::min)(correction, most_growth / 2);
    double change = correction;
    const double log_size = quick_log(size);
    if (has_history_) {
      const double trend = log_size - size_ + correction - correction_;
      reversals_ += 0.2 * ((trend * trend_ < 0 ? 1 : 0) - reversals_);
      if (reversals_ < 0.4) change += trend;
      trend_ = trend;
    }
    has_history_ = true;
    size_ = log_size;
    correction_ = correction;
    const double most = (std::min)(growth_, most_growth);
    growth_ = 4 * most;
    return std::clamp(quick_exp(change), 0.2, most);
  }

  /// The factor for the next try.
  double after_rejection(double correction) {
    growth_ = 1;
    return std::clamp(quick_exp(correction), 0.1, 0.9);
  }

  /// Keeps the history of use when the order changes, and with it the logarithm of the right step.
  void rescale(double change) { size_ += change; }

private:
  double size_ = 0, correction_ = 0, trend_ = 0;
  double reversals_ = 0; // The recent share of steps in which the trend turned.
  double growth_ = 1e30; // Its limit, which recovers after a rejection.
  bool has_history_ = false;
};

} // namespace gex::detail

#endif
