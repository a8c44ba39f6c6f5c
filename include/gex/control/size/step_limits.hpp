// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_SIZE_STEP_LIMITS_HPP
#define GEX_CONTROL_SIZE_STEP_LIMITS_HPP

#include <gex/control/clock/sliver_guard.hpp>
#include <gex/control/size/dual_switch_list.hpp>
#include <gex/detail/finite.hpp>
#include <gex/detail/message.hpp>
#include <gex/detail/number.hpp>
#include <gex/detail/time_window.hpp>

#include <algorithm>
#include <memory>
#include <stdexcept>
#include <vector>

namespace gex::detail {

/// What the user has set: the maximum step, and the times at which the system jumps. There is no
/// current switch, since drivers copy steppers and users restart them anywhere.
template <class Time>
class step_limits {
  using real = unitless<Time>;

public:
  /// Zero sets no maximum, as in Odeint. Steps that find no error must still stay finite.
  explicit step_limits(const Time& max_dt) : longest_(magnitude<real>(without_unit(max_dt))) {
    if (detail::is_nan(without_unit(max_dt)))
      throw std::invalid_argument("gex: the maximum step is NaN");
    if (longest_ == 0) longest_ = (std::numeric_limits<real>::max)() / 1024;
  }

  /// If they are to be `Split`, the steps see only their constants.
  template <bool Split = false, class Range>
  void set_switches(const Range& times) {
    std::vector<real> sorted;
    [[maybe_unused]] std::conditional_t<Split, std::vector<Time>, none> whole;
    for (const auto& given : times) {
      static_assert(is_dual<Time> || !is_dual<bare<decltype(given)>>,
                    "gex: a switch time with derivatives needs a stepper whose time has them; name "
                    "a dual number of fixed size as the base's Value");
      const Time t = detail::as_time<Time>(given);
      if (!detail::is_finite(without_unit(t)))
        fail_with<std::invalid_argument>({"gex: a switch time must be finite, not ", t});
      if constexpr (Split) whole.push_back(t);
      sorted.push_back(Split ? detail::time_value(t) : without_unit(t));
    }
    std::sort(sorted.begin(), sorted.end());
    auto list = sorted.empty() ? nullptr : std::make_shared<const std::vector<real>>(sorted);
    if constexpr (Split) dual_switches = dual_switch_list<Time>(std::move(whole));
    switches_ = std::move(list);
  }

  bool has_switches() const { return switches_ != nullptr; }
  const real& longest() const { return longest_; }

  template <class F>
  void for_switches(F& f) const {
    if (switches_)
      for (const real& t : *switches_) f(t);
  }

  BOOST_FORCEINLINE real limited(const real& h) const {
    if (BOOST_LIKELY(magnitude<real>(h) <= longest_)) return h;
    return h < 0 ? real(-longest_) : longest_;
  }

  /// `end`, or the first switch on the way there from `now`. See `towards`.
  BOOST_FORCEINLINE real landing(const real& now, const real& end, bool is_coarse = false) const {
    return switches_ ? first_switch(now, end, is_coarse) : end;
  }

  /// Whether a switch lies within `distance` of the step from `now` to `end`.
  bool has_switch_within(const real& distance, const real& now, const real& end) const {
    if (!switches_) return false;
    const auto next = first_from(real((std::min)(now, end) - distance));
    return next != switches_->end() && *next <= (std::max)(now, end) + distance;
  }

  /// When a controlled step from `now` to `end` may call the system.
  BOOST_FORCEINLINE time_window<Time> window(const real& now, const real& end,
                                             bool stays_inside) const {
    if (!stays_inside)
      return {-(std::numeric_limits<real>::max)(), (std::numeric_limits<real>::max)(), false, true};
    // A driver that passes dt = t_end - t may have rounded it up.
    const real last = now + (end - now) * (1 - epsilon());
    if (switches_) return between_switches(now, end, last);
    return {(std::min)(now, last), (std::max)(now, last), false, true};
  }

  std::conditional_t<has_offset<Time>, dual_switch_list<Time>, none> dual_switches;

private:
  static real epsilon() { return std::numeric_limits<real>::epsilon(); }

  auto first_from(const real& t) const {
    return std::lower_bound(switches_->begin(), switches_->end(), t);
  }
  auto first_after(const real& t) const {
    return std::upper_bound(switches_->begin(), switches_->end(), t);
  }

  BOOST_NOINLINE real first_switch(real now, real end, bool is_coarse) const {
    const auto next = end < now ? first_from(now) : first_after(now);
    if (next == (end < now ? switches_->begin() : switches_->end())) return end;
    const real& goal = end < now ? next[-1] : *next;
    if (end < now ? end <= goal : goal <= end) return goal;
    const real wanted = end - now, h = towards(real(goal - now), wanted, is_coarse);
    return h == wanted ? end : real(now + h);
  }

  /// Keeps the window of a step clear of the switches around it. The margin of a few ticks lets the
  /// system test `t - a < b` where the list holds `a + b`.
  BOOST_NOINLINE time_window<Time> between_switches(real now, real end, real last) const {
    const real low = (std::min)(now, end), high = (std::max)(now, end);
    time_window<Time> window{(std::min)(now, last), (std::max)(now, last), false, true};
    const auto margin = [&](const real& t) {
      return real(2 * epsilon() * (magnitude<real>(t) + (high - low)));
    };
    real earliest = window.earliest, latest = window.latest;
    const auto next = first_after(low);
    if (next != switches_->begin())
      earliest = (std::max)(earliest, real(next[-1] + margin(next[-1])));
    if (next != switches_->end()) latest = (std::min)(latest, real(*next - margin(*next)));
    if (earliest == window.earliest && latest == window.latest) return window;
    if (earliest > latest) earliest = latest = std::clamp(real((earliest + latest) / 2), low, high);
    return {earliest, latest, true, true};
  }

  real longest_;
  std::shared_ptr<const std::vector<real>> switches_;
};

} // namespace gex::detail

#endif
