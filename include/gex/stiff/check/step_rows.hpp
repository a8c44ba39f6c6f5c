// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_CHECK_STEP_ROWS_HPP
#define GEX_STIFF_CHECK_STEP_ROWS_HPP

#include <gex/control/size/error_bounds.hpp>
#include <gex/control/size/step_size_rule.hpp>
#include <gex/stiff/step/euler_step.hpp>

namespace gex::detail {
inline namespace GEX_DETAIL_WIDTH {

/// The rows of numbers that the checks of a `Step` share.
template <class Step>
class step_rows {
  using value = typename Step::value_type;
  using ops = packs<value>;

public:
  void provide(std::size_t size) { rows_.provide(count, size); }

  value* end() { return rows_[0]; }       ///< The result of the step.
  value* end_slope() { return rows_[1]; } ///< f there.
  /// dx/dt at either end, as the compositions have it.
  value* start_velocity() { return rows_[2]; }
  value* end_velocity() { return rows_[3]; }
  const value* zero() { return rows_[4]; }
  value* defect() { return rows_[5]; }     ///< f - M dx/dt
  value* correction() { return rows_[6]; } ///< What a solve makes of that.
  /// Three that follow each other.
  value* spare(std::size_t i) { return rows_[first_spare + i]; }

  /// out = f - factor M v
  BOOST_FORCEINLINE void less_mass_times(const Step& step, const value* f, const value& factor,
                                         const value* v, value* out) const {
    const pencil<value>& p = step.linear.matrices;
    const value own = p.has_mass ? value(0) : factor;
    for (std::size_t i = 0; i < rows_.stride(); i += ops::width)
      ops::store(out + i, typename ops::type(ops::load(f + i) - own * ops::load(v + i)));
    if (p.has_mass) p.add_mass_times(value(-factor), v, out);
  }

private:
  static constexpr std::size_t first_spare = 7, count = first_spare + 3;

  typename Step::rows_type rows_;
};

} // namespace GEX_DETAIL_WIDTH
} // namespace gex::detail

#endif
