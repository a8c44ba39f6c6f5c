// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_CHECK_RUN_START_HPP
#define GEX_STIFF_CHECK_RUN_START_HPP

#include <gex/stiff/check/mass_probe.hpp>

#include <stdexcept>
#include <string>

namespace gex::detail {
inline namespace GEX_DETAIL_WIDTH {

/// What the first step of a stiff run must know, and the first after a switch or a change by the
/// user.
template <class Value>
struct run_start {
  /// The fastest. All compositions of a step that is far too long agree on damping an oscillation,
  /// so a first step may have to resolve it. Later ones grow as the errors allow.
  Value rate{0};
  int index = 1;
  bool is_moved = false; ///< Whether the linearization has left the given state.
};

inline std::string index_advice(int index) {
  return std::string("the algebraic equations have index ") + (index == 2 ? "2" : "3 or more") +
         ", and stiff_extrapolation needs index 1; differentiate the constraints until each can be "
         "solved for an algebraic variable";
}

/// After the Jacobian has been formed at `t`. Algebraic variables are moved onto their equations,
/// which throws `std::invalid_argument` if that is far and they `may_jump` not. A component is
/// `parts` numbers.
template <class Step, class Value>
BOOST_NOINLINE run_start<Value> start_run(Step& step, flat_system<Value>& system, const Value& t,
                                          const Value& h, bool may_jump, std::size_t parts) {
  constexpr int most_iterations = 50;
  constexpr double far_off = 100 / aimed_fraction;
  linearization<Value>& linear = step.linear;
  auto& norm = step.guidance->norm;
  const std::size_t n = step.size();
  mass_probe<Step> probe(step);
  run_start<Value> start{probe.fastest_rate()};
  if (!linear.matrices.has_mass) return start;

  start.index = probe.index(h);
  row_block<Value> rows;
  rows.provide(3, n);
  Value *const change = rows[0], *const tried = rows[1], *const next_change = rows[2];
  for (int i = 0; probe.algebraic_change(linear.x(), linear.slope(), h, start.rate, change); ++i) {
    norm.set(linear.x(), linear.x(), 4 * linear.epsilon);
    const double size = norm(change);
    if (size <= 1 || (i == most_iterations && size * aimed_fraction <= 1)) break;
    if (i == most_iterations || (size > far_off && !may_jump)) {
      if (start.index > 1)
        throw std::invalid_argument("gex: at t = " + to_text(t) + " " + index_advice(start.index));
      const Value* const worst =
          std::max_element(change, change + n, [](const Value& a, const Value& b) {
            return magnitude<Value>(a) < magnitude<Value>(b);
          });
      throw std::invalid_argument(
          "gex: the state at t = " + to_text(t) +
          " is inconsistent: to meet the algebraic equations of the singular "
          "mass matrix, component " +
          std::to_string(static_cast<std::size_t>(worst - change) / parts) +
          " would have to change by about " + to_text(magnitude<Value>(*worst), 3));
    }
    // Newton's step is halved until the next one would be smaller.
    for (int halvings = 0;; ++halvings) {
      for (std::size_t j = 0; j < n; ++j) system.point[j] = tried[j] = linear.x()[j] + change[j];
      if (halvings == most_iterations || size <= far_off ||
          (probe.algebraic_change(tried, system.slope(t), h, start.rate, next_change) &&
           norm(next_change) < size))
        break;
      for (std::size_t j = 0; j < n; ++j) change[j] /= 2;
    }
    linear.move(system, t);
    linear.form(system, h, norm.absolutes());
    start.is_moved = true;
    start.rate = probe.fastest_rate();
  }
  return start;
}

} // namespace GEX_DETAIL_WIDTH
} // namespace gex::detail

#endif
