// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_BASE_CHECK_BASE_HPP
#define GEX_BASE_CHECK_BASE_HPP

#include <gex/algebra/transfer.hpp>
#include <gex/base/foreign_base.hpp>
#include <gex/base/velocity_verlet.hpp>
#include <gex/detail/off_stack.hpp>
#include <gex/detail/scratch.hpp>
#include <gex/interface/step_forms.hpp>

#include <cmath>
#include <string>
#include <vector>

namespace gex {

/// What `check_base` found.
struct base_report {
  bool conclusive = false; ///< False if the step was too short to tell the error from rounding.
  bool symmetric = false;  ///< Whether the base is symmetric on this problem.
  double order = 0;        ///< Its measured order.
  std::string message;     ///< The finding in words.

  /// Whether the base is fit to extrapolate: symmetric, and of order 2 or more.
  explicit operator bool() const { return conclusive && symmetric && order > 1.6; }
};

namespace detail {

/// Runs lists of stages from one state, just as a composition of a method would.
template <class Base, class System>
class base_probe {
  using composition = typename composition_for<Base>::type;

public:
  using space = typename composition::space;
  using state = typename space::state_type;
  using value = typename space::value_type;
  using time = typename composition::time_type;
  static constexpr bool reversible = !composition::template forward_only<System>;

  base_probe(const Base& prototype, System& system, typename space::view_type x, time t)
      : composition_(make_composition<composition>(prototype)), system_(system), x_(x), t_(t) {
    composition_.resize(x_);
    composition_.window = time_window<time>::unbounded();
    if constexpr (composition::template has_start<System>)
      composition_.evaluate_start(system_, x_, t_, start_);
  }

  const state& increment(const std::vector<time>& stages) {
    time t = t_;
    composition_.begin(system_, x_, start_, t, stages[0]);
    for (std::size_t j = 0; j < stages.size(); t += stages[j++])
      composition_.stage(system_, x_, start_, t, stages[j],
                         j + 1 < stages.size() ? stages[j + 1] : zero_time<time>());
    composition_.end(system_, x_);
    if (!space::is_finite({}, space::view(composition_.increment())))
      throw_non_finite(t_, stages[0]);
    return composition_.increment();
  }

  /// The differences between the results of 2, 4, 8 and 16 substeps.
  std::vector<state> differences(time dt) {
    std::vector<state> results;
    for (const int m : {2, 4, 8, 16})
      results.push_back(increment(std::vector<time>(std::size_t(m), dt / value(m))));
    return eliminate(results, value(1));
  }

  /// Each entry less `factor` times the next.
  static std::vector<state> eliminate(std::vector<state> list, const value& factor) {
    for (std::size_t i = 0; i + 1 < list.size(); ++i)
      vector_ops<space>::add_scaled(list[i], value(-factor), list[i + 1]);
    list.pop_back();
    return list;
  }

  template <class X>
  static double norm(const X& x) {
    return detail::to_double(vector_ops<space>::max_norm(x));
  }

private:
  composition composition_;
  typename composition::start_type start_{};
  System& system_;
  typename space::view_type x_;
  time t_;
};

} // namespace detail

/// Tells whether `base` is symmetric and of second order on a problem. If it is not, a stepper made
/// from it falls to a low order in silence. Give a typical state, and a step `dt` of the size that
/// you mean to use. `x` is not changed. A forward-only base cannot be run back, so of it the check
/// shows only that the first odd term of its error is absent.
template <class Base, class System, class State>
base_report check_base(const Base& base, System system, const State& x,
                       typename detail::base_probe<Base, System>::time t,
                       typename detail::base_probe<Base, System>::time dt) {
  using probe_type = detail::base_probe<Base, System>;
  using space = typename probe_type::space;
  using value = typename probe_type::value;
  static_assert(detail::composition_for<Base>::type::template accepts<System>());
  detail::require_finite_time(t, dt);

  detail::scratch<typename space::state_type> buffer;
  const auto& start = detail::view_of<space>(x, buffer);
  detail::off_stack<probe_type> held(std::in_place, base, system, start, t);
  probe_type& probe = *held;
  const auto differences = probe.differences(dt);
  const auto epsilon = detail::to_double(detail::state_epsilon<space>());
  const double rounding = epsilon * (probe.norm(start) + probe.norm(probe.increment({dt})));
  const auto rate = [&](const auto& list) {
    return std::log2(probe.norm(list[list.size() - 2]) / probe.norm(list.back()));
  };

  base_report report;
  const double margin = epsilon > 1e-10 ? 30 : 1e5;
  report.conclusive = probe.norm(differences.back()) > margin * rounding;
  if (!report.conclusive) {
    report.message = "the error of the base is lost in rounding; check with a longer step";
    return report;
  }
  report.order = rate(differences);
  if constexpr (probe_type::reversible) {
    report.symmetric = probe.norm(probe.increment({dt, -dt})) <= 64 * rounding;
  } else {
    // There is no way back. But symmetry leaves only every second power of h in the error.
    const double order = std::round(report.order);
    const auto rest = probe.eliminate(differences, static_cast<value>(std::exp2(order)));
    report.symmetric = std::fmod(order, 2) == 0 &&
                       (probe.norm(rest.back()) <= 64 * rounding || rate(rest) > order + 1.5);
  }
  report.message = std::string("the base is ") + (report.symmetric ? "" : "not ") +
                   "symmetric, and its measured order is " + detail::to_text(report.order, 2);
  return report;
}

} // namespace gex

#endif
