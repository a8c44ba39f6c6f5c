// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_EVENT_PILE_UP_GUARD_HPP
#define GEX_CONTROL_EVENT_PILE_UP_GUARD_HPP

#include <gex/control/size/error_norm.hpp>
#include <gex/detail/message.hpp>

#include <algorithm>
#include <limits>
#include <optional>
#include <string>
#include <utility>

namespace gex::detail {

/// Notices when the callbacks of an event pile up, as those of a ball that bounces to rest. It must
/// end the run before a flight is too short or too low to be seen.
template <class Real>
class pile_up_guard {
public:
  /// Returns the time since the last call, if there was one. `blur(gap)` is the time that the
  /// event's function takes here to cross its own noise.
  template <class Blur>
  std::optional<Real> note(const Real& t, std::size_t index, const Blur& blur) {
    const std::optional<Real> before = std::exchange(last_, t);
    if (!before) return std::nullopt;
    auto gap = magnitude<Real>(Real(t - *before));
    const Real newest = gap < gap_ ? Real(gap / gap_) : Real(1);
    const Real ratio = (std::max)(newest, ratio_); // One short gap is no trend.
    ratio_ = newest;
    gap_ = gap;

    const Real tick = std::numeric_limits<Real>::epsilon() * magnitude<Real>(t);
    // A height goes as the square of a flight.
    if (gap <= 256 * tick ||
        (ratio < 1 && (gap * ratio <= 1024 * tick || gap * ratio * ratio <= 32 * blur(gap))))
      throw_control_error(
          t, {"event ", index, " fires ever faster; stop the run or change the model before that"});
    return gap;
  }

private:
  std::optional<Real> last_;
  Real gap_{0}, ratio_{1};
};

} // namespace gex::detail

#endif
