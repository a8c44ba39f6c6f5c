// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_CHECK_EXTREMUM_CHECK_HPP
#define GEX_STIFF_CHECK_EXTREMUM_CHECK_HPP

#include <gex/stiff/check/step_rows.hpp>

#include <algorithm>
#include <array>
#include <cmath>

namespace gex::detail {
inline namespace GEX_DETAIL_WIDTH {

/// Where a component turns round inside a step, no composition gets as far as the solution does. So
/// all miss a contact that lies there. This finds such places on a cubic, and calls the system
/// there.
template <class Step>
class extremum_check {
  using value = typename Step::value_type;

public:
  /// The `rows` must have both velocities.
  extremum_check(Step& step, flat_system<value>& system, step_rows<Step>& rows)
      : step_(step), system_(system), rows_(rows) {}

  /// Looks at the furthest turn in each quarter of the step.
  bool finds_contact() const {
    struct turn {
      double beyond = measured_error::tolerated; // How far it passes the ends of the step.
      value theta{0};
    };
    std::array<turn, 4> turns;
    for (std::size_t i = 0; i < step_.size(); ++i) {
      if (!(from_[i] * to_[i] < 0)) continue;
      const value share = from_[i] / (from_[i] - to_[i]);
      const double beyond = step_.guidance->norm(
          i, (std::min)(size(from_[i] * share), size(to_[i] * (1 - share))) * step_.h / 2);
      if (!(beyond > measured_error::tolerated)) continue;
      const value theta = turn_of(i);
      turn& kept = turns[2 * theta < 1 ? (4 * theta < 1 ? 0 : 1) : (4 * theta < 3 ? 2 : 3)];
      if (beyond > kept.beyond) kept = {beyond, theta};
    }
    return std::any_of(turns.begin(), turns.end(), [&](const turn& t) {
      return t.theta > 0 &&
             defect_at(t.theta) > (std::max)(t.beyond, step_.guidance->motion / usual_growth);
    });
  }

private:
  static value size(const value& x) { return magnitude<value>(x); }

  /// Where the cubic of a component has no slope, as a fraction of the step.
  value turn_of(std::size_t i) const {
    using std::sqrt;
    // The slope in Bernstein's basis, over its first coefficient.
    const value last = to_[i] / from_[i];
    const value middle =
        3 * (rows_.end()[i] - step_.linear.x()[i]) / (step_.h * from_[i]) - 1 - last;
    const value root = sqrt(middle * middle - last);
    return 1 / (1 + (middle > 0 ? value(-last / (middle + root)) : value(root - middle)));
  }

  /// How far the system throws the state at that fraction of the step, in the shortest substep.
  double defect_at(const value& theta) const {
    const auto bulge = static_cast<value>(1.3); // A cubic cuts the bend of a long step.
    const value* const x = step_.linear.x();
    value *const defect = rows_.spare(0), *const velocity = rows_.spare(1);
    for (std::size_t i = 0; i < step_.size(); ++i) {
      const value change = rows_.end()[i] - x[i], a = bulge * (step_.h * from_[i] - change),
                  b = bulge * (change - step_.h * to_[i]);
      system_.point[i] = x[i] + theta * (change + (1 - theta) * ((1 - theta) * a + theta * b));
      velocity[i] =
          (change + (1 - theta) * (1 - 3 * theta) * a + theta * (2 - 3 * theta) * b) / step_.h;
    }
    std::copy_n(system_.slope(step_.window(step_.t + theta * step_.h)), step_.size(), defect);
    step_.linear.matrices.add_mass_times(value(-1), velocity, defect);
    step_.solve(defect, velocity);
    return detail::to_double(size(step_.least_substep())) * step_.guidance->norm(velocity);
  }

  Step& step_;
  flat_system<value>& system_;
  step_rows<Step>& rows_;
  const value *from_ = rows_.start_velocity(), *to_ = rows_.end_velocity();
};

} // namespace GEX_DETAIL_WIDTH
} // namespace gex::detail

#endif
