// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_DETAIL_TIME_WINDOW_HPP
#define GEX_DETAIL_TIME_WINDOW_HPP

#include <gex/detail/config.hpp>
#include <gex/detail/dual_time.hpp>
#include <gex/detail/number.hpp>

#include <algorithm>
#include <cmath>
#include <limits>

namespace gex::detail {

/// The times at which a step may call the system. Sums of substeps round, and would otherwise pass
/// the end of a table of data, or fall on the wrong side of a switch.
template <class Time>
struct time_window {
  using real = unitless<Time>;

  /// From `a` to `b`, in either order.
  static time_window between(const real& a, const real& b) {
    return a < b ? time_window{a, b} : time_window{b, a};
  }

  /// Of a step of `dt` from `t`.
  static time_window of_step(const Time& t, const Time& dt) {
    if constexpr (has_offset<Time>)
      if (without_unit(dt) == 0) return unbounded();
    return between(without_unit(t), without_unit(Time(t + dt)));
  }

  static time_window unbounded() {
    return {std::numeric_limits<real>::lowest(), (std::numeric_limits<real>::max)()};
  }

  /// Member by member. A plain copy loads more at once than was just stored, which stalls a
  /// processor.
  BOOST_FORCEINLINE void assign(const time_window& other) {
    earliest = other.earliest, latest = other.latest;
    strict = other.strict, is_checked = other.is_checked, outer = other.outer;
  }

  /// The nearest time within.
  BOOST_FORCEINLINE Time operator()(const Time& t) const {
    return moved(t, clamped(without_unit(t)));
  }

  /// Moves a substep inside, for a base or a flow that adds `h` to `t` itself.
  BOOST_FORCEINLINE void fit(Time& t, Time& h) const {
    real start = clamped(without_unit(t));
    const real size = without_unit(h);
    if constexpr (!is_pack<real>)
      if (excess(real(start + size)) == 0) return void(t = moved(t, start));
    // The excess can be under a tick of `start`, so a tick is added to it.
    using std::abs;
    const real over = excess(real(start + size)), tick = abs(start) * epsilon();
    start = clamped(real(start - over - within(real(over / epsilon()), real(-tick), tick)));
    t = moved(t, start);
    if (strict) h = moved(h, real(size - excess(real(start + size))));
  }

  real earliest{}, latest{};
  /// Whether a switch lies just outside. Only that is worth the error of a shortened substep.
  bool strict = false;
  /// Whether the error of the step will be measured. Chains are then kept. A base that has the
  /// choice must call the system at both ends, as no estimate sees a kink beyond the outermost
  /// calls.
  bool is_checked = false;
  /// The flow of a splitting that is to be outermost, and so to see the ends of the step.
  unsigned char outer = 0;

private:
  static real epsilon() { return real(lane_epsilon<real>()); }

  BOOST_FORCEINLINE static real within(const real& t, const real& low, const real& high) {
    if constexpr (is_pack<real>)
      return min BOOST_PREVENT_MACRO_SUBSTITUTION(max BOOST_PREVENT_MACRO_SUBSTITUTION(t, low),
                                                  high);
    else
      return (std::min)((std::max)(t, low), high);
  }

  /// `t` with another value. It keeps its derivatives, unless the window is a point.
  BOOST_FORCEINLINE Time moved([[maybe_unused]] const Time& t, const real& value) const {
    if constexpr (is_dual<Time>)
      if (earliest != latest) return Time(detail::offset_of(t) + value);
    return with_unit<Time>(value);
  }

  BOOST_FORCEINLINE real clamped(const real& t) const { return within(t, earliest, latest); }
  BOOST_FORCEINLINE real excess(const real& t) const { return t - clamped(t); }
};

} // namespace gex::detail

#endif
