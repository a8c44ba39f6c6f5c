// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_SIZE_DUAL_SWITCH_LIST_HPP
#define GEX_CONTROL_SIZE_DUAL_SWITCH_LIST_HPP

#include <gex/detail/dual_time.hpp>
#include <gex/detail/message.hpp>

#include <algorithm>
#include <memory>
#include <stdexcept>
#include <vector>

namespace gex::detail {

/// Switch times with their derivatives. Odeint's drivers go on from a time that differs in the last
/// digits, so a run counts as being at a switch until it is some ticks past it.
template <class Time>
class dual_switch_list {
  using real = unitless<Time>;

public:
  dual_switch_list() = default;

  /// Those within rounding of each other are one.
  explicit dual_switch_list(std::vector<Time> times) {
    std::sort(times.begin(), times.end());
    const auto are_one = [](const Time& a, const Time& b) {
      if (magnitude<real>(real(value_of(a) - value_of(b))) > 2 * reach(value_of(a))) return false;
      if (detail::move_alike(a, b)) return true;
      fail_with<std::invalid_argument>({"gex: two switch times at t = ", a,
                                        " have different derivatives, and the system shows only "
                                        "the sum of their jumps; move one "
                                        "of them a little"});
    };
    times.erase(std::unique(times.begin(), times.end(), are_one), times.end());
    times_ = std::make_shared<const std::vector<Time>>(std::move(times));
  }

  /// The one that a run is at, or null.
  const Time* at(const real& now) const {
    if (!times_) return nullptr;
    const auto next = std::partition_point(times_->begin(), times_->end(), [&](const Time& t) {
      return value_of(t) + reach(value_of(t)) < now;
    });
    return next != times_->end() && value_of(*next) - reach(value_of(*next)) <= now ? &*next
                                                                                    : nullptr;
  }

private:
  static real value_of(const Time& t) { return without_unit(detail::constant_of(t)); }
  static real reach(const real& t) {
    return 16 * std::numeric_limits<real>::epsilon() * magnitude<real>(t);
  }

  std::shared_ptr<const std::vector<Time>> times_;
};

} // namespace gex::detail

#endif
