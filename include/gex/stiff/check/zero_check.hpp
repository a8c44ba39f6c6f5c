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
template <class Value>
class zero_check {
public:
  /// The error that a step to `y` may have from that.
  double bound(const euler_step<Value>& step, flat_system<Value>& system, const Value* y) {
    const Value *const x = step.linear.x(), *const least = step.guidance->norm.absolutes();
    crossing first{0, Value(1), Value(0)}, last{0, Value(0), Value(0)};
    for (std::size_t i = 0; i < step.size(); ++i) {
      if ((std::min)(x[i], y[i]) >= -least[i] || (std::max)(x[i], y[i]) <= least[i]) continue;
      const Value level = x[i] > 0 ? least[i] : Value(-least[i]),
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
    Value theta, level;
  };

  /// Second differences of a smooth system grow 64 times with a span that is 8 times as wide.
  BOOST_NOINLINE double look(const crossing& at, const euler_step<Value>& step,
                             flat_system<Value>& system, const Value* y) {
    const std::size_t n = step.size();
    const Value* const x = step.linear.x();
    rows_.provide(rows, n);
    const Value span = (std::min)(at.theta, Value(1 - at.theta)) / 64;
    const auto slope = [&](int offset) {
      const Value theta = at.theta + Value(offset) * span;
      for (std::size_t i = 0; i < n; ++i) system.point[i] = x[i] + theta * (y[i] - x[i]);
      if (offset == 0) system.point[at.index] = at.level;
      return system.slope(step.window(step.t + theta * step.h));
    };
    const auto second_difference = [&](int offset, Value* out) {
      std::copy_n(slope(offset), n, out);
      const Value* const other = slope(-offset);
      for (std::size_t i = 0; i < n; ++i) out[i] = rows_[centre][i] - (out[i] + other[i]) / 2;
    };
    const auto size_of_change = [&] {
      std::copy_n(rows_[narrow], n, rows_[change]);
      step.linear.matrices.damp(rows_[change], step.h, rows_[spare]);
      return step.guidance->norm(rows_[change]);
    };
    std::copy_n(slope(0), n, rows_[centre]);
    second_difference(1, rows_[narrow]);
    if (!detail::all_finite(rows_[narrow], n)) return 1e30;
    if (size_of_change() <= measured_error::tolerated) return 0;
    second_difference(8, rows_[wide]);
    for (std::size_t i = 0; i < n; ++i)
      if (4 * magnitude<Value>(rows_[narrow][i]) <= magnitude<Value>(rows_[wide][i]))
        rows_[narrow][i] = 0;
    return size_of_change();
  }

  row_block<Value> rows_;
};

} // namespace GEX_DETAIL_WIDTH
} // namespace gex::detail

#endif
