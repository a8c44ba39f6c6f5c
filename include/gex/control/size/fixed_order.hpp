// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_SIZE_FIXED_ORDER_HPP
#define GEX_CONTROL_SIZE_FIXED_ORDER_HPP

#include <gex/control/size/error_bounds.hpp>
#include <gex/control/size/order_family.hpp>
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
  using plan_type = Plan;
  static constexpr double error_weight = 1;

  explicit fixed_order(const Plan& own) : own_(own) {}

  BOOST_FORCEINLINE void follow(const Plan& own) {
    if (BOOST_UNLIKELY(own.table != own_.table || own.delay != own_.delay)) adopt(own);
  }

  // The rest is as in `variable_order`.

  const Plan& plan() const { return own_; }
  const Plan& last_plan() const { return stood_in_ ? *forward_ : own_; }
  void accept() { stood_in_ = stands_in_; }
  static void reset() {}
  static void restart() {}

  template <class Limits, class Real>
  BOOST_FORCEINLINE const Plan& select(const Limits& limits, const Real& now, const Real& end) {
    constexpr double margin = 0.01; // For the rounding of the substeps' times.
    stands_in_ = !own_.table->forward &&
                 limits.has_switch_within(static_cast<Real>(own_.table->overreach + margin) *
                                              magnitude<Real>(Real(end - now)),
                                          now, end);
    if (stands_in_ && !forward_) make_forward();
    return stands_in_ ? *forward_ : own_;
  }

  template <class Real>
  static bool retries(const Real& /*size*/, const measured_error& /*error*/,
                      double /*correction*/) {
    return false;
  }

  static double after_rejection(double correction, unsigned /*earlier*/, bool /*is_at_kink*/) {
    return correction;
  }

  template <class Rule, class Real>
  BOOST_FORCEINLINE static Real next_step(Rule& rule, const Real& h, const Real& meant,
                                          const measured_error& /*error*/, double correction,
                                          const step_cost& /*cost*/) {
    return rule.after_acceptance(h, meant, correction);
  }

private:
  GEX_DETAIL_COLD void adopt(const Plan& own) {
    own_ = own;
    forward_.reset();
    stood_in_ = false;
  }

  GEX_DETAIL_COLD void make_forward() {
    // Of about the same order, with no more compositions.
    const unsigned base = own_.table->base_order;
    const auto most = base + 2 * static_cast<unsigned>(own_.table->size() - 1);
    const unsigned order = std::clamp(own_.table->order / 2 * 2, base + 2, most);
    forward_.emplace(detail::rounded<Value>(mpe_expansion<methods::harmonic>(order, base)),
                     own_.delay);
  }

  Plan own_;
  std::optional<Plan> forward_;
  bool stands_in_ = false, stood_in_ = false;
};

} // namespace gex::detail

#endif
