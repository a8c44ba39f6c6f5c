// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_CHECK_WALL_CHECK_HPP
#define GEX_STIFF_CHECK_WALL_CHECK_HPP

#include <gex/control/size/error_bounds.hpp>
#include <gex/stiff/step/euler_step.hpp>

#include <algorithm>
#include <array>
#include <cmath>

namespace gex::detail {
inline namespace GEX_DETAIL_WIDTH {

/// The compositions lag, so none gets as far as a component that turns round, and none meets a wall
/// that stands there. This asks the system at such places, which it finds on a cubic.
template <class Value>
struct wall_check {
  euler_step<Value>& step;
  flat_system<Value>& system;
  const Value *end, *from, *to; ///< The last two are the slopes at the ends of the step.
  Value *defect, *kick;         ///< Spare rows.

  /// Looks at the furthest turn in each quarter of the step.
  bool finds_one() const {
    struct turn {
      double beyond = measured_error::tolerated; // How far it passes the ends of the step.
      Value theta{0};
    };
    std::array<turn, 4> turns;
    for (std::size_t i = 0; i < step.size(); ++i) {
      if (!(from[i] * to[i] < 0)) continue;
      const Value share = from[i] / (from[i] - to[i]);
      const double beyond = step.guidance->norm(
          i, (std::min)(size(from[i] * share), size(to[i] * (1 - share))) * step.h / 2);
      if (!(beyond > measured_error::tolerated)) continue;
      const Value theta = turn_of(i);
      turn& kept = turns[theta < 0.25 ? 0 : theta < 0.5 ? 1 : theta < 0.75 ? 2 : 3];
      if (beyond > kept.beyond) kept = {beyond, theta};
    }
    return std::any_of(turns.begin(), turns.end(), [&](const turn& t) {
      return t.theta > 0 && kick_at(t.theta) > (std::max)(t.beyond, step.guidance->motion / 4);
    });
  }

private:
  static Value size(const Value& x) { return magnitude<Value>(x); }

  /// Where the cubic of a component has no slope, as a fraction of the step.
  Value turn_of(std::size_t i) const {
    using std::sqrt;
    // The slope in Bernstein's basis, over its first coefficient.
    const Value last = to[i] / from[i];
    const Value middle = 3 * (end[i] - step.linear.x()[i]) / (step.h * from[i]) - 1 - last;
    const Value root = sqrt(middle * middle - last);
    return 1 / (1 + (middle > 0 ? Value(-last / (middle + root)) : Value(root - middle)));
  }

  /// How far the system throws the state at that fraction of the step, in the shortest substep.
  double kick_at(const Value& theta) const {
    const auto bulge = static_cast<Value>(1.3); // A cubic cuts the bend of a long step.
    const Value* const x = step.linear.x();
    Value* const pace = kick;
    for (std::size_t i = 0; i < step.size(); ++i) {
      const Value change = end[i] - x[i], a = bulge * (step.h * from[i] - change),
                  b = bulge * (change - step.h * to[i]);
      system.point[i] = x[i] + theta * (change + (1 - theta) * ((1 - theta) * a + theta * b));
      pace[i] = (change + (1 - theta) * (1 - 3 * theta) * a + theta * (2 - 3 * theta) * b) / step.h;
    }
    std::copy_n(system.slope(step.window(step.t + theta * step.h)), step.size(), defect);
    step.linear.matrices.add_mass_times(Value(-1), pace, defect);
    step.solve(defect, kick);
    return detail::to_double(size(step.least_substep())) * step.guidance->norm(kick);
  }
};

} // namespace GEX_DETAIL_WIDTH
} // namespace gex::detail

#endif
