// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_SIZE_FIXED_ORDER_HPP
#define GEX_CONTROL_SIZE_FIXED_ORDER_HPP

#include <gex/control/size/error_bounds.hpp>
#include <gex/detail/config.hpp>
#include <gex/method/mpe.hpp>
#include <gex/method/rounded_table.hpp>

#include <memory>
#include <optional>

namespace gex::detail {

/// Chooses the plan of a step for a method of one order: the stepper's own, unless its substeps
/// would leave the step and cross a switch. There `mpe` of the same order stands in.
template <class Plan, class Value>
class fixed_order {
public:
  template <class Limits, class Real>
  BOOST_FORCEINLINE const Plan& select(const Plan& own, const Limits& limits, const Real& now,
                                       const Real& end) {
    constexpr double margin = 0.01; // For the rounding of the substeps' times.
    stands_in_ = !own.table->forward &&
                 limits.has_switch_within(static_cast<Real>(own.table->overreach + margin) *
                                              magnitude<Real>(Real(end - now)),
                                          now, end);
    if (stands_in_ && (!forward_ || forward_->delay != own.delay)) make_forward(own);
    return stands_in_ ? *forward_ : own;
  }

  // These three are as in `variable_order`.

  template <class Real>
  static bool retries(const Real& /*size*/, const measured_error& /*error*/,
                      double /*correction*/) {
    return false;
  }

  static double after_rejection(double correction, unsigned /*earlier*/, bool /*is_at_kink*/) {
    return correction;
  }

  template <class Rule, class Real, class Cost>
  BOOST_FORCEINLINE static Real next_step(Rule& rule, const Real& h, const Real& meant,
                                          const measured_error& /*error*/, double correction,
                                          const Cost& /*cost*/) {
    return rule.after_acceptance(h, meant, correction);
  }

  /// The step with the selected plan stands.
  void accept() { stood_in_ = stands_in_; }

  const Plan& last_plan(const Plan& own) const { return stood_in_ ? *forward_ : own; }

private:
  GEX_DETAIL_COLD void make_forward(const Plan& own) {
    forward_.emplace(
        std::make_shared<const rounded_table<Value>>(forward_counterpart(own.table->exact)),
        own.delay);
  }

  std::optional<Plan> forward_;
  bool stands_in_ = false, stood_in_ = false;
};

} // namespace gex::detail

#endif
