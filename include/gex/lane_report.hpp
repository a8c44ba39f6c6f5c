// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_LANE_REPORT_HPP
#define GEX_LANE_REPORT_HPP

#include <cstddef>
#include <string>
#include <string_view>

namespace gex {

/// How a system is called.
enum class lane_use {
  sequential,   ///< With numbers, one call after another.
  lane_by_lane, ///< With numbers, in a loop over the lanes that the compiler may vectorize.
  packs         ///< Once for all lanes.
};

/// Whether a system runs in lanes, from `check_lanes` or in an `ensemble_report`.
struct lane_report {
  lane_use use = lane_use::sequential; ///< The way.
  std::size_t width = 1;               ///< The number of lanes.
  /// The same in words. For `lane_use::sequential` it says why.
  std::string message = "as under sequential: the executor is not simd_lanes";

  /// Whether the system runs in lanes.
  explicit operator bool() const { return use != lane_use::sequential; }
};

namespace detail {

/// The stepper whose steps `check_lanes` reports on.
template <class Stepper>
struct reported_stepper {
  using type = Stepper;
};

inline lane_report report_of(lane_use use, std::size_t width, std::string_view obstacle) {
  if (use == lane_use::sequential) return {use, 1, "as under sequential: " + std::string(obstacle)};
  return {use, width,
          (use == lane_use::packs ? "on packs of " : "lane by lane, in a loop of ") +
              std::to_string(width)};
}

} // namespace detail
} // namespace gex

#endif
