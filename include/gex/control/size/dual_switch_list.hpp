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

/// Switch times with their derivatives. A run counts as being at one until it is some ticks past
/// it.
template <class Time>
class dual_switch_list {
  using real = unitless<Time>;

public:
  dual_switch_list() = default;

  /// Those within rounding of each other are one.
  explicit dual_switch_list(std::vector<Time> times) {
    std::sort(times.begin(), times.end());
    const auto are_one = [](const Time& a, const Time& b) {
      if (magnitude<real>(real(detail::time_value(a) - detail::time_value(b))) >
          2 * reach(detail::time_value(a)))
        return false;
      if (detail::move_alike(a, b)) return true;
      fail_with<std::invalid_argument>({"gex: two switch times at t = ", a,
                                        " have different derivatives, and the system shows only "
                                        "the sum of their jumps; move one of them a little"});
    };
    times.erase(std::unique(times.begin(), times.end(), are_one), times.end());
    times_ = std::make_shared<const std::vector<Time>>(std::move(times));
  }

  /// The first that lies between two times, or at one of them. Null if there is none.
  const Time* between(const real& a, const real& b) const {
    if (!times_) return nullptr;
    const auto next = std::partition_point(times_->begin(), times_->end(), [&](const Time& t) {
      return detail::time_value(t) + reach(detail::time_value(t)) < (std::min)(a, b);
    });
    return next != times_->end() &&
                   detail::time_value(*next) - reach(detail::time_value(*next)) <= (std::max)(a, b)
               ? &*next
               : nullptr;
  }

private:
  static real reach(const real& t) {
    return 4 * std::numeric_limits<real>::epsilon() * magnitude<real>(t);
  }

  std::shared_ptr<const std::vector<Time>> times_;
};

} // namespace gex::detail

#endif
