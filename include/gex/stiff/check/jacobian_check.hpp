// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_CHECK_JACOBIAN_CHECK_HPP
#define GEX_STIFF_CHECK_JACOBIAN_CHECK_HPP

#include <gex/detail/message.hpp>
#include <gex/stiff/check/step_rows.hpp>

#include <algorithm>
#include <cmath>
#include <optional>

namespace gex::detail {
inline namespace GEX_DETAIL_WIDTH {

/// Finds an equation in which J is far stiffer than the system. All compositions then hold a
/// component back alike, and no estimate shows it. That happens if J is wrong, and where stiffness
/// ends within a step, as when bodies part.
template <class Step>
class jacobian_check {
  using value = typename Step::value_type;

public:
  /// After `defect_check::at_end`: whether J fits there. Throws if it is at fault where it was
  /// formed. A component is `parts` numbers.
  bool fits_end(Step& step, flat_system<value>& system, step_rows<Step>& rows, std::size_t parts) {
    const auto row = unconverged_row(step, system, rows);
    if (!row) return true;
    const value& f = step.linear.slope()[*row];
    if (matters(step, *row, f) &&
        keeps_defect(step, system, *row, step.linear.x(), f, f, step.window(step.t)))
      reject(step, *row, parts);
    return false;
  }

  /// For a step that has passed all else. Now and then it looks at a user's Jacobian, and throws if
  /// that is far too large. Steps can then be so short that each errs by less than the tolerance.
  void pass(Step& step, flat_system<value>& system, step_rows<Step>& rows, std::size_t parts) {
    if (step.linear.is_given() && (failures_ > 0 || ++steps_ % steps_between_looks == 0))
      if (const auto row = unresponsive_row(step, system, rows)) reject(step, *row, parts);
    if (failures_ > 0) --failures_;
  }

private:
  static constexpr unsigned steps_between_looks = 8;
  /// A rejected Jacobian counts as many good steps as lie between two looks. At this sum a run
  /// ends.
  static constexpr unsigned most_failures = 250 * steps_between_looks;
  static constexpr double tolerated = measured_error::tolerated;
  /// Newton's step is stretched by a factor between these, to a tolerance if it can be.
  static constexpr double least_stretch = 3, most_stretch = 16;
  /// A defect, or a response, of fewer roundings of its terms shows nothing.
  static constexpr int least_defect = 100, least_response = 1000;
  /// A response of less than one part in so many of what J foresees is none.
  static constexpr int no_response = 20;
  static constexpr int most_rows_tried = 4;

  static value size(const value& x) { return magnitude<value>(x); }

  /// An equation whose defect at the end Newton's step does not remove, though J says so.
  std::optional<std::size_t> unconverged_row(Step& step, flat_system<value>& system,
                                             step_rows<Step>& rows) {
    const pencil<value>& p = step.linear.matrices;
    const std::size_t n = step.size();
    const value *const y = rows.end(), *const f = rows.end_slope();
    value *const r = rows.defect(), *const newton = rows.correction(), *const left = rows.spare(0);
    const value t = step.window(step.t + step.h), &h = step.least_substep();
    if (!p.has_mass && size(h) * step.linear.bound_on_rates() < 1) return std::nullopt;
    // The defect of one more implicit substep. Unlike the extrapolated one, it has the right sign
    // even if the compositions have not converged. Only its stiff part is kept.
    step.last_change(left);
    rows.less_mass_times(step, f, 1 / h, left, r);
    step.solve(r, newton);
    rows.less_mass_times(step, r, value(1), newton, r);
    step.solve(r, newton);
    // What is left of it after Newton's step, stretched. It should change its sign.
    const double length = detail::to_double(size(h)) * step.guidance->norm(newton);
    const auto stretch = static_cast<value>(most_stretch * length <= tolerated
                                                ? most_stretch
                                                : (std::max)(tolerated / length, least_stretch));
    rows.less_mass_times(step, r, stretch, newton, left);
    const auto is_suspect = [&](std::size_t i) {
      return (left[i] < 0) == (r[i] < 0) && r[i] != 0 && matters(step, i, left[i]);
    };
    std::size_t i = 0;
    while (i < n && !is_suspect(i)) ++i;
    if (i == n) return std::nullopt;
    for (std::size_t j = 0; j < n; ++j) system.point[j] = y[j] + stretch * h * newton[j];
    const value* const moved = system.slope(t);
    suspects_.clear();
    for (; i < n; ++i) {
      if (!is_suspect(i)) continue;
      left[i] += moved[i] - f[i];
      if (is_suspect(i)) suspects_.push_back(to_index(i));
    }
    return suspects_.empty() ? std::nullopt : confirmed_suspect(step, system, rows);
  }

  BOOST_NOINLINE std::optional<std::size_t>
  confirmed_suspect(Step& step, flat_system<value>& system, step_rows<Step>& rows) {
    const value *const y = rows.end(), *const r = rows.defect();
    value* const terms = rows.spare(1);
    step.linear.matrices.terms(y, terms);
    drop_suspects(
        [&](std::size_t i) { return size(r[i]) <= least_defect * step.linear.epsilon * terms[i]; });
    for (int tries = 0; tries < most_rows_tried && !suspects_.empty(); ++tries) {
      const auto worst = std::max_element(suspects_.begin(), suspects_.end(), [&](auto a, auto b) {
        return step.guidance->norm(a, r[a]) < step.guidance->norm(b, r[b]);
      });
      if (keeps_defect(step, system, *worst, y, rows.end_slope()[*worst], r[*worst],
                       step.window(step.t + step.h)))
        return *worst;
      suspects_.erase(worst);
    }
    return std::nullopt;
  }

  /// An equation in which J holds back the motion at the start, though the system hardly responds
  /// to it either way.
  BOOST_NOINLINE std::optional<std::size_t> unresponsive_row(Step& step, flat_system<value>& system,
                                                             step_rows<Step>& rows) {
    using std::sqrt;
    const pencil<value>& p = step.linear.matrices;
    const std::size_t n = step.size();
    const value *const x = step.linear.x(), *const f = step.linear.slope(),
                       &epsilon = step.linear.epsilon;
    value *const d = rows.correction(), *const foreseen = rows.spare(0),
                 *const inertia = rows.spare(1), *const terms = rows.spare(2);
    step.solve(f, d);
    value share(0);
    for (std::size_t i = 0; i < n; ++i)
      if (x[i] != 0) share = (std::max)(share, size(d[i] / x[i]));
    if (!(share > 0)) return std::nullopt;
    const value digits = sqrt(sqrt(epsilon)), nudge = digits * sqrt(digits) / share;
    std::fill_n(foreseen, n, value(0)), std::fill_n(inertia, n, value(0));
    step.add_jacobian_times(d, foreseen), p.add_mass_times(1 / step.least_substep(), d, inertia);
    p.terms(x, terms);
    suspects_.clear();
    for (std::size_t i = 0; i < n; ++i)
      if (size(foreseen[i]) > size(inertia[i]) &&
          size(foreseen[i]) > size(f[i]) / 4 / size(step.least_substep()) &&
          size(nudge * foreseen[i]) > least_response * epsilon * (terms[i] + size(f[i])))
        suspects_.push_back(to_index(i));
    for (const int sign : {1, -1}) {
      if (suspects_.empty()) break;
      for (std::size_t i = 0; i < n; ++i) system.point[i] = x[i] + value(sign) * nudge * d[i];
      const value* const moved = system.slope(step.window(step.t));
      drop_suspects([&](std::size_t i) {
        return !(no_response * size(moved[i] - f[i]) < size(nudge * foreseen[i]));
      });
    }
    if (suspects_.empty()) return std::nullopt;
    return suspects_[0];
  }

  template <class F>
  void drop_suspects(const F& is_cleared) {
    suspects_.erase(std::remove_if(suspects_.begin(), suspects_.end(), is_cleared),
                    suspects_.end());
  }

  /// Whether that defect of an equation would be an error, if it acted freely for the whole step.
  static bool matters(const Step& step, std::size_t i, const value& r) {
    const value& mass = step.linear.matrices.mass_rows[i];
    return step.guidance->norm(i, r * step.h) > tolerated / 4 * detail::to_double(mass);
  }

  /// Whether the defect `r` of an equation outlasts a move of the component that holds it most, by
  /// a part of its tolerance and of its size. The equation is `f` at `y`.
  static bool keeps_defect(Step& step, flat_system<value>& system, std::size_t row, const value* y,
                           const value& f, const value& r, const value& t) {
    const pencil<value>& p = step.linear.matrices;
    std::size_t column = 0, place = 0;
    double least = HUGE_VAL; // The size of a move that would remove the defect.
    p.pattern.for_each([&](std::size_t i, std::size_t j, std::size_t at) {
      if (i != row || p.jacobian[at] == 0) return;
      if (const double move = step.guidance->norm(j, r / p.jacobian[at]); move > 0 && move < least)
        least = move, column = j, place = at;
    });
    if (least == HUGE_VAL) return false;
    const double reach = (std::min)(tolerated / 4, step.guidance->norm(column, y[column]) / 2);
    const value move =
        -r / p.jacobian[place] * static_cast<value>((std::max)(least_stretch, reach / least));
    std::copy_n(y, p.size, system.point);
    system.point[column] += move;
    const value left = r + (system.slope(t)[row] - f);
    return left / r > 0 && matters(step, row, left) &&
           size(left * step.h) > size(p.mass[place] * move);
  }

  /// Differences may have crossed a jump or a kink, which the next ones will avoid.
  [[noreturn]] GEX_DETAIL_COLD void reject(Step& step, std::size_t row, std::size_t parts) {
    const std::string cause =
        step.linear.is_given()
            ? message({"gex: row ", row / parts, " of the Jacobian at t = ", step.t,
                       " is far larger than the response of the system; see gex::check_jacobian"})
            : message({"gex: equation ", row / parts, " is too rough at t = ", step.t,
                       " for differences to find its Jacobian"});
    step.linear.discard(row);
    failures_ += steps_between_looks;
    if (failures_ < most_failures) throw step_error(cause);
    failures_ = 0;
    throw control_error(cause, detail::to_double(step.t));
  }

  index_list suspects_;
  unsigned failures_ = 0, steps_ = 0;
};

} // namespace GEX_DETAIL_WIDTH
} // namespace gex::detail

#endif
