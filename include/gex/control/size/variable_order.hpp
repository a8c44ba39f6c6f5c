// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_SIZE_VARIABLE_ORDER_HPP
#define GEX_CONTROL_SIZE_VARIABLE_ORDER_HPP

#include <gex/control/size/error_bounds.hpp>
#include <gex/control/size/error_model.hpp>
#include <gex/control/size/order_family.hpp>
#include <gex/control/size/quick_math.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace gex::detail {

/// Chooses the number k of compositions, within an `order_family`.
///
/// The target order is the one that gets furthest for its cost. A step far shorter than that order
/// allows, as at the start of a run or before an output, takes the lowest order that is enough.
template <class Plan, class Value, class Family>
class variable_order {
public:
  using plan_type = Plan;
  static constexpr double error_weight = Family::error_weight;

  /// Leaves out the orders whose weights would lift the rounding `epsilon` above the tolerance.
  variable_order(std::size_t delay, const Value& tolerance, const Value& epsilon)
      : allowed_noise_(as_size(Value(tolerance / epsilon))),
        digits_((std::max)(quick_log(detail::to_double(tolerance)) * -0.4343, 0.0)) {
    for (const double limit : Family::quiet_below) own_quiet_ += allowed_noise_ < limit ? 1 : 0;
    take_plans(own_quiet_, delay);
    restart();
    accept();
  }

  /// Forgets the steps so far, and the weights that they have asked for.
  void reset() {
    set_quiet(false);
    restart();
  }

  /// Forgets the steps so far.
  void restart() {
    aim_at(std::clamp(static_cast<std::size_t>(Family::usual(digits_)), Family::least, top_));
    model_.k = 0;
    reach_ = unlimited;
    held_steps_ = stalled_steps_ = 0;
  }

  /// The next step has the target order, however short it is.
  void skip_low_orders() { reach_ = 0; }

  /// Asks for the smallest weights, or leaves that to the tolerance.
  void set_quiet(bool is_quiet) {
    const std::size_t quiet = is_quiet ? quietest : own_quiet_;
    if (plans_ == sets_[quiet].get()) return;
    take_plans(quiet, plan().delay);
    aim_at((std::min)(target_, top_));
  }

  /// Of the target order.
  const Plan& plan() const { return plan_of(target_); }

  /// The one order for a run that cannot change it.
  const Plan& usual_plan() const {
    return plan_of((std::min)(static_cast<std::size_t>(std::lround(Family::usual(digits_))), top_));
  }

  /// The plan for a step from `now` to `end`.
  template <class Limits, class Real>
  BOOST_FORCEINLINE const Plan& select(const Limits& /*limits*/, const Real& now, const Real& end) {
    const auto size = magnitude<double>(Real(end - now));
    k_ = target_;
    if (size < short_step * reach_) k_ = lowest_for(size);
    return plan_of(k_);
  }

  /// After a failure: whether the step is worth another try, as the next `select` gives a higher
  /// order.
  template <class Real>
  bool retries(const Real& size, const measured_error& error, double correction) {
    if (k_ == target_) return false;
    model_ = {k_, detail::to_double(size), correction, error.estimate, error.rough};
    lowest_ = k_ + 1;
    held_steps_ = steps_to_hold;
    return true;
  }

  /// The step with the selected plan stands.
  void accept() { last_ = &plan_of(k_); }

  /// That of the last step that stood.
  const Plan& last_plan() const { return *last_; }

  /// For a step of this size inside that one. A lower order has less rounding.
  const Plan& plan_inside(double size) const {
    if (model_.k == 0 || 8 * size > model_.size) return *last_;
    return plan_of((std::min)(lowest_for(size) + 1, last_->table->size()));
  }

  /// The step to follow an accepted one of `h`, where one of `meant` was suggested or asked for.
  template <class Rule, class Real>
  BOOST_FORCEINLINE Real next_step(Rule& rule, const Real& h, const Real& meant,
                                   const measured_error& error, double correction,
                                   const step_cost& cost) {
    const double size = magnitude<double>(h);
    const bool is_cut = size < whole_step * magnitude<double>(meant);
    if (k_ < target_) {
      rule = {}; // Its history is of the target order.
      const Real next = h * static_cast<Real>(growth(size, error, correction));
      return is_cut && magnitude<Real>(next) < magnitude<Real>(meant) ? meant : next;
    }
    if (Family::has_plateaus && error.noise > 1) rule = {}; // Noise has no trend.
    Real next = rule.after_acceptance(h, meant, correction, Family::most_growth);
    model_ = {k_, size, correction, modelled(error), error.rough};
    reach_ = magnitude<double>(next);
    held_steps_ = 0;
    if constexpr (Family::has_plateaus)
      if (!is_cut && is_time_to_leap(error, correction)) {
        rule = {};
        aim_at(top_);
        return h * static_cast<Real>(error.headroom);
      }
    const double change = is_cut ? 0 : adapt(error, cost);
    if (BOOST_LIKELY(change == 0)) return next;
    rule.rescale(change);
    const double factor =
        (std::min)(detail::to_double(Real(next / h)) * quick_exp(change), Family::most_growth);
    reach_ = factor * size;
    return h * static_cast<Real>(factor);
  }

  /// After a rejection with so many `earlier` ones in a row. Returns the correction to make.
  double after_rejection(double correction, [[maybe_unused]] unsigned earlier,
                         [[maybe_unused]] bool is_at_kink) {
    reach_ = 0;
    if constexpr (Family::has_plateaus) {
      // The error may not fall with the step, so that is cut harder, and then the order raised.
      if (earlier > 0 && target_ < top_ && static_cast<double>(target_) < Family::usual(digits_))
        aim_at(target_ + 1);
      constexpr double harder = 2;
      return (std::min)(harder * correction, earlier > 0 ? -std::log(2.0) : -safety);
    } else {
      if (is_at_kink && target_ > Family::least) aim_at(target_ - 1); // That closes in for less.
      return correction;
    }
  }

private:
  static constexpr std::size_t quietest = Family::quiet_below.size();
  /// A step under this share of the `reach_` may do with a lower order.
  static constexpr double short_step = 0.8;
  static constexpr double whole_step = 0.99; // Of the one that was meant: the rest is rounding.

  static constexpr double unlimited = (std::numeric_limits<double>::max)();
  static constexpr double sliver = 1.0 / 16; // Of the step that the model is from.
  /// The logarithm of the error that a reduced order may be predicted to have, in units of the aim.
  /// After a failure it is enough to pass. Both are tuned.
  static constexpr double reduced_error = -0.6, retry_error = 4;
  /// A prediction across orders is good to about a quarter of the step.
  static constexpr double safety = 0.3, most_rise = 0.5;
  /// An order that has failed rests for so long, as the model would predict the same again.
  static constexpr unsigned steps_to_hold = 8;
  /// Gains are averaged over about seven steps, and must be 2%: each change costs a step's trend.
  static constexpr double smoothing = 0.15, least_gain = 0.02;
  /// From this much rounding on, smaller weights matter more than the order.
  static constexpr double most_noise = 4 * measured_error::tolerated;

  /// Of the error with the last composition, where orders converge well.
  static constexpr double clear_fall = 8;

  /// Where a stiff step nears a limit of stability, its bound shows that before its estimate, and
  /// a higher order is of no use. The share is tuned. A run with the smallest weights has rounding
  /// in its bounds, which would trap it at a low order.
  double modelled(const measured_error& error) const {
    constexpr double share_of_bound = 0.3;
    if (!Family::has_plateaus || plans_ == sets_[quietest].get()) return error.estimate;
    return (std::max)(error.estimate, share_of_bound * error.bound);
  }

  const Plan& plan_of(std::size_t k) const { return (*plans_)[k - Family::least]; }

  BOOST_NOINLINE std::size_t lowest_for(double size) const {
    if (model_.k == 0) return (std::min)((std::max)(Family::first, Family::least), target_);
    const double longer = quick_log(size / model_.size), fall = model_.fall();
    const double allowed = held_steps_ == steps_to_hold ? retry_error : reduced_error;
    std::size_t k = held_steps_ > 0 ? (std::min)(lowest_, target_) : Family::least;
    while (k < target_ && (longer - model_.correction_for(k, fall)) * model_.exponent(k) > allowed)
      ++k;
    return k;
  }

  /// After an accepted step of a reduced order: by what factor the next may be longer.
  double growth(double size, const measured_error& error, double correction) {
    if (held_steps_ > 0) --held_steps_;
    // The error of a sliver is mere rounding.
    if (model_.k == 0 || size > sliver * model_.size)
      model_ = {k_, size, correction, error.estimate, error.rough};
    const double change = model_.correction_for(target_, model_.fall()) - safety / 2;
    reach_ =
        change > 4 ? unlimited : model_.size * quick_exp((std::max)(change, model_.correction));
    // Where there is no error at all, nothing is known of the system's time scale.
    return (std::min)(error.estimate > 0 ? Family::start_growth : Family::most_growth,
                      reach_ / size);
  }

  /// Moves the target to the neighbour that gets furthest for its `cost(table)`. Returns by
  /// how much the logarithm of the step should change for that.
  BOOST_FORCEINLINE double adapt(const measured_error& error, const step_cost& cost) {
    const double correction = model_.correction;
    if (error.noise > most_noise)
      return target_ > Family::least + 2 ? move_to(target_ - 1, -safety) : 0;
    // Rounding makes up errors this small, and they tell nothing of the order.
    if (correction > 1) return 0;
    // On a plateau a higher order gains far more than the model knows.
    if (Family::has_plateaus && error.headroom > 0 && error.rough > clear_fall * modelled(error))
      return target_ < top_ ? move_to(target_ + 1, 0) : 0;
    if (target_ == Family::least) return target_ < top_ ? move_to(target_ + 1, safety) : 0;
    if (saving_down_ < 0) compare_costs(cost);

    const double fall = model_.fall();
    const double down = model_.correction_for(target_ - 1, fall) - correction;
    const double up = model_.correction_for(target_ + 1, fall) - correction;
    gain_down_ += smoothing * (down + saving_down_ + Family::bias - gain_down_);
    if (gain_down_ > least_gain) return move_to(target_ - 1, down);
    if (target_ == top_) return 0;
    gain_up_ += smoothing * (up - expense_up_ - Family::bias - gain_up_);
    return gain_up_ > least_gain ? move_to(target_ + 1, (std::min)(up, most_rise)) : 0;
  }

  /// The error of a stiff component has a hump where the substeps are about its time constant, and
  /// steps can stall at its foot. So after 4, 8, 16, ... such steps one of the highest order tries
  /// to get past it.
  bool is_time_to_leap(const measured_error& error, double correction) {
    if (error.headroom == 0 || correction > safety) return false;
    ++stalled_steps_;
    return stalled_steps_ >= 4 && (stalled_steps_ & (stalled_steps_ - 1)) == 0;
  }

  void take_plans(std::size_t quiet, std::size_t delay) {
    auto& set = sets_[quiet];
    if (!set) set = plans_of<Plan, Value, Family>(quiet, delay);
    plans_ = set.get();
    top_ = (std::min)(Family::most, static_cast<std::size_t>(Family::highest(digits_)));
    // Up to five compositions the weights are small.
    while (top_ > (std::max)(Family::least, std::size_t{5}) &&
           Family::noise(top_, plan_of(top_).table->amplification) > allowed_noise_)
      --top_;
  }

  BOOST_NOINLINE void compare_costs(const step_cost cost) {
    const double own = cost(*plan().table);
    saving_down_ = (std::max)(quick_log(own / cost(*plan_of(target_ - 1).table)), 0.0);
    if (target_ < top_) expense_up_ = quick_log(cost(*plan_of(target_ + 1).table) / own);
  }

  void aim_at(std::size_t k) {
    k_ = target_ = k;
    gain_down_ = gain_up_ = 0;
    saving_down_ = -1;
  }

  double move_to(std::size_t k, double change) {
    aim_at(k);
    return std::clamp(change, -1.0, 1.0);
  }

  double allowed_noise_; // The tolerance over the rounding.
  double digits_;        // Of the tolerance.
  std::array<std::shared_ptr<const stock<Plan>>, quietest + 1> sets_;
  std::size_t own_quiet_ = 0; // What the tolerance calls for.
  const stock<Plan>* plans_ = nullptr;
  const Plan* last_ = nullptr;
  std::size_t top_ = 0, target_ = 0, k_ = 0;

  error_model<Family> model_;
  double reach_ = 0;       // The step that suits the target order.
  std::size_t lowest_ = 0; // The least k to try in the next `held_steps_`.
  unsigned held_steps_ = 0, stalled_steps_ = 0;

  double saving_down_ = -1, expense_up_ = 0; // Logarithms of ratios of costs; -1 until known.
  double gain_down_ = 0, gain_up_ = 0;       // Running means, in the logarithm of the speed.
};

} // namespace gex::detail

#endif
