// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_ERRORS_HPP
#define GEX_ERRORS_HPP

#include <boost/numeric/odeint/util/odeint_error.hpp>

#include <stdexcept>
#include <string>

namespace gex {

/// A step failed. The state is unchanged and the stepper can be used again.
struct step_error : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// The step's result holds a NaN or an infinity.
struct non_finite_result : step_error {
  using step_error::step_error;
};

/// The equation of an implicit base could not be solved.
struct no_convergence : step_error {
  using step_error::step_error;
};

/// Under `mpi_ranks`, another rank threw something other than a `step_error` or a `control_error`,
/// or failed in an event. The state is unchanged and the stepper can be used again.
struct remote_error : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Step control cannot go on: the step has underflowed, or the tolerance is out of reach. State and
/// time are those of the last accepted step. Handlers of Odeint's own error catch it too.
class control_error : public boost::numeric::odeint::step_adjustment_error {
public:
  /// With the full message.
  control_error(const std::string& message, double time)
      : step_adjustment_error(message), time_(time) {}

  /// The time that was reached.
  double time() const noexcept { return time_; }

private:
  double time_;
};

} // namespace gex

#endif
