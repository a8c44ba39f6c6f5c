// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_CLOCK_UNDERFLOW_GUARD_HPP
#define GEX_CONTROL_CLOCK_UNDERFLOW_GUARD_HPP

#include <gex/control/clock/clock.hpp>
#include <gex/detail/message.hpp>

#include <cstdint>
#include <string>

namespace gex::detail {

/// Tells, when steps shrink to the ticks of the clock, a jump in the system from a dead end. Before
/// a jump the speed of the state stays bounded, and soon after it the steps recover. It also keeps
/// what hindered the last steps, for the message that ends a run.
template <class Real>
class underflow_guard {
public:
  /// Whether a step is so short that it is to be shown to `after_step`.
  BOOST_FORCEINLINE bool concerns(const Real& t, const Real& size) const {
    return size <= observed_steps * least_step(t) || calm_speed_ >= 0;
  }

  /// One that is well clear of that.
  static Real safe_step(const Real& t) { return 2 * observed_steps * least_step(t); }

  /// Notes an accepted step that moved the state by `distance` tolerances.
  void after_step(const Real& t, const Real& size, const Real& distance) {
    const Real least = least_step(t);
    if (size > observed_steps * least) return forget_speeds();
    if (size > recovered_steps * least) tries_at_ticks_ = 0;
    if (tries_at_ticks_ > 0) return;
    if (calm_speed_ < 0) calm_speed_ = distance / size;
    // A jump raises the speed in two steps at most: the one across it, and the next.
    rises_ = distance > last_speed_ * size * static_cast<Real>(clear_rise) ? rises_ + 1 : 0;
    last_speed_ = distance / size;
    speeds_up_ = rises_ > 2 && distance > 1 && distance > blow_up * calm_speed_ * size;
  }

  /// Whether the state gains speed as it does before a blow-up.
  bool speeds_up() const { return speeds_up_; }

  /// Whether one more step under `least_step` is worth a try. Here and below, `steps` is the count
  /// of accepted ones.
  bool allows_try_at_ticks(std::uint64_t steps) {
    return steps >= failed_until_ && !speeds_up_ && ++tries_at_ticks_ <= most_tries_at_ticks;
  }

  /// A try gave no result.
  void note_failure(std::uint64_t steps, const char* cause) {
    failure_ = cause;
    failed_until_ = steps + steps_of_a_failure;
  }

  /// A step was as long as stability allows.
  void note_stability_limit(std::uint64_t steps) { limited_until_ = steps + steps_of_a_limit; }

  /// Why the steps have become too short, as the end of a sentence.
  std::string diagnosis(std::uint64_t steps) const {
    const bool fails = steps < failed_until_;
    return message(
        {fails ? ", as trial steps fail: " : "", fails ? failure_.c_str() : "",
         !fails || speeds_up_
             ? "; the solution blows up or is not smooth here, or the tolerance is unreachable"
             : "",
         steps < limited_until_ ? "; stability held the steps back, so try gex::stiff_extrapolation"
                                : ""});
  }

  void forget_speeds() {
    calm_speed_ = -1;
    last_speed_ = 0;
    tries_at_ticks_ = rises_ = 0;
    speeds_up_ = false;
  }

  void reset() {
    forget_speeds();
    failed_until_ = 0;
  }

private:
  /// In units of `least_step`. While steps shrink by this much, the speed at a pole grows by well
  /// over `blow_up`.
  static constexpr int observed_steps = 4096, recovered_steps = 16, blow_up = 8;
  static constexpr double clear_rise = 1.001; // More than the error of a speed.
  /// Enough to close in on a jump and leave it.
  static constexpr unsigned most_tries_at_ticks = 64;
  /// For so many steps each counts as a cause. Stability is looked at only now and then.
  static constexpr std::uint64_t steps_of_a_failure = 5, steps_of_a_limit = 256;

  Real calm_speed_{-1}, last_speed_{0};
  unsigned tries_at_ticks_ = 0, rises_ = 0;
  bool speeds_up_ = false;
  std::uint64_t failed_until_ = 0, limited_until_ = 0;
  std::string failure_;
};

} // namespace gex::detail

#endif
