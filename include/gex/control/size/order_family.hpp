// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_SIZE_ORDER_FAMILY_HPP
#define GEX_CONTROL_SIZE_ORDER_FAMILY_HPP

#include <gex/control/size/step_size_rule.hpp>
#include <gex/detail/config.hpp>
#include <gex/method/mpe.hpp>
#include <gex/method/rounded_table.hpp>

#include <array>
#include <memory>
#include <vector>

namespace gex::detail {

/// A function that gives the time of a step, in any unit.
struct step_cost {
  double operator()(const table_shape& table) const { return call(context, table); }

  void* context;
  double (*call)(void*, const table_shape&);
};

/// The methods between which a variable order chooses, by their number k of compositions. They
/// differ if dense output is to be `Sampled` from the steps. Tuned numbers come from orbits, four
/// of the benchmark's ordinary problems and half of DETEST.
template <class Method, unsigned MaxOrder, bool Sampled>
struct order_family {
  static constexpr std::size_t least = 2, most = MaxOrder / 2;
  static constexpr std::size_t first = 2;  ///< The k that a run tries first.
  static constexpr std::size_t stride = 2; ///< The orders that a composition adds.
  /// Against higher orders, whose estimates are the more hopeful and fail more. Tuned.
  static constexpr double bias = Sampled ? 0.28 : 0.17;
  /// The tolerances, in units of the rounding, below which ever smaller weights are worth more
  /// substeps. How many of them a run is below is its `quiet`.
  static constexpr std::array<double, 1> quiet_below{200};
  /// Errors are multiplied by this before a step is chosen from them.
  static constexpr double error_weight = 1;
  /// Of the step, from one to the next. The first steps of a run are mostly far too short.
  static constexpr double most_growth = usual_growth, start_growth = 20;
  /// Whether errors can fall far slower than the order says.
  static constexpr bool has_plateaus = false;

  /// Samples need the counts 1, 3, 5, ..., which all have an evaluation at the middle of the step.
  static expansion table(std::size_t k, std::size_t quiet) {
    std::vector<std::size_t> counts(k);
    for (std::size_t i = 0; i < k; ++i) counts[i] = Sampled ? 2 * i + 1 : i + 1;
    if (quiet > 0 && !Sampled && k > 4) { // As in mpe14_quiet and mpe16_quiet.
      counts[k - 2] = 3 * (k - 2) / 2;
      counts[k - 1] = 2 * (k - 2);
    }
    return {std::move(counts), 2};
  }

  /// The k that is mostly best for a tolerance of so many digits. Tuned.
  static double usual(double digits) { return 3.3 + digits / 3; }
  /// The most that can pay.
  static double highest(double /*digits*/) { return most; }

  /// The units of rounding to expect from weights whose magnitudes add up to `amplification`. They
  /// act on increments, whose errors are a fraction of those of a state and partly cancel. Inside a
  /// step, each composition was measured to multiply it by 8.
  static double noise(std::size_t k, double amplification) {
    if (!Sampled) return amplification / 256;
    double units = 0.25;
    for (; k > 4; --k) units *= 8;
    return units;
  }
};

template <class Plan, class Value, class Family>
GEX_DETAIL_COLD stock<Plan> make_plans(std::size_t quiet) {
  stock<Plan> plans;
  plans.reserve(Family::most - Family::least + 1);
  for (std::size_t k = Family::least; k <= Family::most; ++k)
    plans.emplace_back(detail::rounded<Value>(Family::table(k, quiet)), 1);
  return plans;
}

/// The plans of a family, from its `least` k on.
template <class Plan, class Value, class Family, std::size_t Quiet = 0>
std::shared_ptr<const stock<Plan>> shared_plans([[maybe_unused]] std::size_t quiet) {
  if constexpr (Quiet < Family::quiet_below.size())
    if (quiet > Quiet) return shared_plans<Plan, Value, Family, Quiet + 1>(quiet);
  return computed_once<Value>([] { return make_plans<Plan, Value, Family>(Quiet); });
}

template <class Plan, class Value, class Family>
std::shared_ptr<const stock<Plan>> plans_of(std::size_t quiet, std::size_t delay) {
  auto plans = shared_plans<Plan, Value, Family>(quiet);
  if (delay == 1) return plans;
  auto delayed = std::make_shared<stock<Plan>>();
  delayed->reserve(plans->size());
  for (std::size_t i = 0; i < plans->size(); ++i) delayed->emplace_back((*plans)[i].table, delay);
  return delayed;
}

} // namespace gex::detail

#endif
