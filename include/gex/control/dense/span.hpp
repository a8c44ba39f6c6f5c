// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_DENSE_SPAN_HPP
#define GEX_CONTROL_DENSE_SPAN_HPP

#include <gex/detail/finite.hpp>
#include <gex/interface/step_forms.hpp>

#include <cstddef>
#include <limits>
#include <stdexcept>

// The times of a run, whose direction is the sign of dt.

namespace gex::detail {

/// Whether `a` comes before `b`.
template <class Time>
bool precedes(const Time& a, const Time& b, const Time& dt) {
  return without_unit(dt) < 0 ? b < a : a < b;
}

template <class Time>
Time nth_time(const Time& start, const Time& dt, std::size_t n) {
  return start + from_count<unitless<Time>>(n) * dt;
}

template <class Time>
bool within_rounding(const Time& a, const Time& b) {
  using real = unitless<Time>;
  return magnitude<real>(real(without_unit(a) - without_unit(b))) <=
         4 * std::numeric_limits<real>::epsilon() * magnitude<real>(without_unit(b));
}

template <class Time>
void require_direction(const Time& dt) {
  if (without_unit(dt) == 0)
    throw std::invalid_argument("gex: dt must not be zero; its sign is the direction");
}

/// The end may be infinite, for a run that an observer or an event stops.
template <class Time>
void require_span(const Time& start, const Time& end, const Time& dt) {
  require_finite_time(start, dt);
  if (detail::is_nan(without_unit(end))) throw std::invalid_argument("gex: the end time is NaN");
  if (start != end) require_direction(dt);
}

/// The same, and `end` must not lie behind.
template <class Time>
void require_towards(const Time& start, const Time& end, const Time& dt) {
  require_span(start, end, dt);
  if (precedes(end, start, dt)) throw std::invalid_argument("gex: dt points away from t_end");
}

} // namespace gex::detail

#endif
