// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_CHECK_ZERO_CHECK_HPP
#define GEX_STIFF_CHECK_ZERO_CHECK_HPP

#include <gex/control/size/error_bounds.hpp>
#include <gex/detail/finite.hpp>
#include <gex/stiff/step/euler_step.hpp>

namespace gex::detail {
inline namespace GEX_DETAIL_WIDTH {

/// Rate laws and equilibria often change only very near a concentration of zero, and a long step
/// passes through that unawares, to a negative one. So the system is looked at where the first
/// component changes its sign, and where the last does.
template <class Step>
class zero_check {
  using value = typename Step::value_type;

public:
  /// The error that a step to `y` may have from that.
  double bound(const Step& step, flat_system<value>& system, const value* y) {
    const value *const x = step.linear.x(), *const least = step.guidance->norm.absolutes();
    crossing first{0, value(1), value(0)}, last{0, value(0), value(0)};
    for (std::size_t i = 0; i < step.size(); ++i) {
      if ((std::min)(x[i], y[i]) >= -least[i] || (std::max)(x[i], y[i]) <= least[i]) continue;
      const value level = x[i] > 0 ? least[i] : value(-least[i]),
                  theta = (x[i] - level) / (x[i] - y[i]);
      if (theta < first.theta) first = {i, theta, level};
      if (theta >= last.theta) last = {i, theta, level};
    }
    if (!(first.theta < 1)) return 0;
    return (std::max)(look(first, step, system, y),
                      last.index != first.index ? look(last, step, system, y) : 0);
  }

private:
  enum : std::size_t { centre, narrow, wide, change, spare, rows };

  /// At `theta` on the chord of the step, a number is `level`: just short of zero.
  struct crossing {
    std::size_t index;
    value theta, level;
  };

  /// In narrow spans. Second differences of a smooth system grow as its square, and those across a
  /// narrow change hardly at all.
  static constexpr int wide_span = 8;

  BOOST_NOINLINE double look(const crossing& at, const Step& step, flat_system<value>& system,
                             const value* y) {
    const std::size_t n = step.size();
    const value* const x = step.linear.x();
    rows_.provide(rows, n);
    const value span = (std::min)(at.theta, value(1 - at.theta)) / (wide_span * wide_span);
    const auto slope = [&](int offset) {
      const value theta = at.theta + value(offset) * span;
      for (std::size_t i = 0; i < n; ++i) system.point[i] = x[i] + theta * (y[i] - x[i]);
      if (offset == 0) system.point[at.index] = at.level;
      return system.slope(step.window(step.t + theta * step.h));
    };
    const auto second_difference = [&](int offset, value* out) {
      std::copy_n(slope(offset), n, out);
      const value* const other = slope(-offset);
      for (std::size_t i = 0; i < n; ++i) out[i] = rows_[centre][i] - (out[i] + other[i]) / 2;
    };
    const auto size_of_change = [&] {
      std::copy_n(rows_[narrow], n, rows_[change]);
      step.linear.matrices.damp(rows_[change], step.h, rows_[spare]);
      return step.guidance->norm(rows_[change]);
    };
    std::copy_n(slope(0), n, rows_[centre]);
    second_difference(1, rows_[narrow]);
    if (!detail::all_finite(rows_[narrow], n)) return largest_size;
    if (size_of_change() <= measured_error::tolerated) return 0;
    second_difference(wide_span, rows_[wide]);
    for (std::size_t i = 0; i < n; ++i)
      if (wide_span * magnitude<value>(rows_[narrow][i]) <= 2 * magnitude<value>(rows_[wide][i]))
        rows_[narrow][i] = 0;
    return size_of_change();
  }

  typename Step::rows_type rows_;
};

} // namespace GEX_DETAIL_WIDTH
} // namespace gex::detail

#endif
