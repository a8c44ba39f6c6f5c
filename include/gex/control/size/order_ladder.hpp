// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_SIZE_ORDER_LADDER_HPP
#define GEX_CONTROL_SIZE_ORDER_LADDER_HPP

#include <gex/control/size/error_gauge.hpp>
#include <gex/control/size/order_family.hpp>
#include <gex/control/size/step_filter.hpp>
#include <gex/method/rounded_table.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <vector>

namespace gex::detail {

/// The plans of an `order_family`, and the choice between them.
template <class Plan, class Value, class Family>
class order_ladder {
public:
  /// Leaves out the orders whose weights would lift the rounding `epsilon` above the tolerance.
  order_ladder(std::size_t delay, const Value& tolerance, const Value& epsilon)
      : allowed_(
            static_cast<double>((std::min)(Value(tolerance / epsilon), static_cast<Value>(1e30)))) {
    digits_ = (std::max)(-quick_log((std::max)(static_cast<double>(tolerance), 1e-300)) / 2.3, 0.0);
    take_plans(allowed_ < Family::quiet_below, delay);
    rewind();
    accept();
  }

  /// The first step of a run is mostly far too short, so it is tried at a low order, which is
  /// cheap.
  void rewind() {
    move_to((std::min)(top_, std::size_t{1}));
    probing_ = top_ > 1;
    knows_costs_ = false;
  }

  /// Asks for small weights, or leaves that to the tolerance.
  void set_quiet(bool is_quiet) {
    is_quiet = is_quiet || allowed_ < Family::quiet_below;
    if (plans_ == sets_[is_quiet ? 1 : 0].get()) return;
    take_plans(is_quiet, plan().delay);
    if (rung_ > top_) move_to(top_);
  }

  /// After rejections in a row. A low order can have an error that no shorter step lessens.
  void climb() {
    if (rung_ < top_ && static_cast<double>(Family::least + rung_) < Family::usual(digits_))
      move(1, 0);
    probing_ = false;
  }

  bool is_probing() const { return probing_; }

  /// Goes to about the order that suits the tolerance.
  void end_probing() {
    move_to(std::clamp(static_cast<std::size_t>(Family::usual(digits_)) - Family::least,
                       std::size_t{1}, top_));
    probing_ = false;
  }

  /// Stays at the order of the probe.
  void stop_probing() { probing_ = false; }

  /// After a probe that stood. Returns by how much the logarithm of the step should change.
  double after_probe(const measured_error& error, double correction) {
    constexpr double most = Family::probe_growth;
    if (correction > most) return error.estimate > 0 ? most : 1.38; // Under log(4).
    end_probing();
    const double change =
        (exponent(1) * correction + static_cast<double>(rung_ - 1) * gap(error)) / exponent(rung_);
    return std::clamp(change - 0.3, correction, most + 1);
  }

  const Plan& plan() const { return (*plans_)[rung_]; }

  /// The one order for a run that cannot change it.
  const Plan& usual_plan() const {
    return (*plans_)[(std::min)(
        static_cast<std::size_t>(std::lround(Family::usual(digits_))) - Family::least, top_)];
  }

  /// Makes `plan()` the `last_plan()`.
  void accept() { last_ = &plan(); }
  const Plan& last_plan() const { return *last_; }

  /// The plan with `fewer` compositions than the last, as far as there is one.
  const Plan& below_last(std::size_t fewer) const {
    return *(last_ - (std::min)(fewer, last_->table->size() - Family::least));
  }

  bool knows_costs() const { return knows_costs_; }

  /// `cost(table)` is the time of a step, in any unit.
  template <class Cost>
  void set_costs(const Cost& cost) {
    for (std::size_t i = 0; i <= top_; ++i) log_costs_[i] = quick_log(cost(table(i)));
    knows_costs_ = true;
  }

  /// Where outputs cut step after step short, goes down to an order that just takes such steps.
  bool descends(bool is_cut, const measured_error& error) {
    idle_steps_ =
        is_cut && rung_ > 0 && error.rough < 0.3 && error.inside == 0 ? idle_steps_ + 1 : 0;
    if (idle_steps_ < 2) return false;
    move(-1, 0);
    return true;
  }

  /// Moves to the neighbour that gets furthest for its cost, given the errors of this order and
  /// the one below. Returns by how much the logarithm of the step should change for that.
  double choose(const measured_error& error, double correction) {
    constexpr double smoothing = 0.15, margin = 0.02;
    if (error.noise > 4 * error.tolerated) return rung_ > 2 ? move(-1, -0.3) : 0;
    // Rounding makes up errors this small, and they tell nothing of the order.
    if (correction > 1) return 0;
    if (rung_ == 0) return top_ > 0 ? move(1, 0.3) : 0;
    const auto& cost = log_costs_;
    const double lead = gap(error) - Family::stride * correction;
    const double down = -lead / exponent(rung_ - 1), up = lead / exponent(rung_ + 1);
    gain_down_ += smoothing * (down - cost[rung_ - 1] + cost[rung_] + Family::bias - gain_down_);
    if (gain_down_ > margin) return move(-1, down);
    if (rung_ == top_) return 0;
    gain_up_ += smoothing * (up - cost[rung_ + 1] + cost[rung_] - Family::bias - gain_up_);
    return gain_up_ > margin ? move(1, (std::min)(up, 0.5)) : 0;
  }

private:
  const rounded_table<Value>& table(std::size_t rung) const { return *(*plans_)[rung].table; }

  void take_plans(bool is_quiet, std::size_t delay) {
    auto& set = sets_[is_quiet ? 1 : 0];
    if (!set) set = is_quiet ? plans_for<true>(delay) : plans_for<false>(delay);
    plans_ = set.get();
    knows_costs_ = false;
    top_ = 0;
    while (top_ + 1 < plans_->size() &&
           static_cast<double>(Family::least + top_ + 1) <= Family::highest(digits_) &&
           (top_ < 3 ||
            Family::noise(table(top_ + 1).size(), table(top_ + 1).amplification) <= allowed_))
      ++top_;
  }

  /// The power of the step in the estimate.
  static double exponent(std::size_t rung) {
    return static_cast<double>(Family::stride * (Family::least + rung - 1) + 1);
  }

  /// The logarithm of the factor by which the error falls from one order to the next. That is about
  /// the same for the orders beyond.
  static double gap(const measured_error& error) {
    return quick_log((std::max)({error.rough, error.estimate, 1e-20}) /
                     (std::max)(error.estimate, 1e-20));
  }

  void move_to(std::size_t rung) {
    rung_ = rung;
    gain_down_ = gain_up_ = 0;
    idle_steps_ = 0;
  }

  double move(int by, double change) {
    move_to(rung_ + static_cast<std::size_t>(by));
    return change;
  }

  template <bool Quiet>
  static std::shared_ptr<const std::vector<Plan>> plans_for(std::size_t delay) {
    return delayed(computed_once<Value>([] { return all_plans(Quiet); }), delay);
  }

  BOOST_NOINLINE static std::vector<Plan> all_plans(bool quiet) {
    std::vector<Plan> plans;
    for (std::size_t k = Family::least; k <= Family::most; ++k)
      plans.emplace_back(std::make_shared<const rounded_table<Value>>(Family::table(k, quiet)), 1);
    return plans;
  }

  static std::shared_ptr<const std::vector<Plan>>
  delayed(std::shared_ptr<const std::vector<Plan>> undelayed, std::size_t delay) {
    if (delay == 1) return undelayed;
    std::vector<Plan> plans;
    for (const Plan& p : *undelayed) plans.emplace_back(p.table, delay);
    return std::make_shared<const std::vector<Plan>>(std::move(plans));
  }

  double allowed_;                                               // The tolerance over the rounding.
  std::array<std::shared_ptr<const std::vector<Plan>>, 2> sets_; // The second is the quiet one.
  const std::vector<Plan>* plans_ = nullptr;
  const Plan* last_ = nullptr;
  std::array<double, Family::most> log_costs_{};
  unsigned idle_steps_ = 0;
  double digits_ = 0;
  bool probing_ = false, knows_costs_ = false;
  std::size_t rung_ = 0, top_ = 0;
  double gain_down_ = 0, gain_up_ = 0; // Running means, in the logarithm of the speed.
};

} // namespace gex::detail

#endif
