// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_PERFORMANCE_HARNESS_STIFF_REPORT_HPP
#define GEX_PERFORMANCE_HARNESS_STIFF_REPORT_HPP

#include "harness/stiff_race.hpp"

namespace harness {

/// The geometric mean of speeds against the best peer. That of one speed is the speed itself.
class mean_speed {
public:
  void add(const stiff_results& results, const stiff_result& own) {
    const stiff_result* const peer = results.best_peer();
    if (peer == nullptr) return;
    if (!std::isfinite(own.seconds)) {
      ++failures_;
      return;
    }
    logs_ += std::log(peer->seconds / own.seconds), ++count_;
    is_bound_ = is_bound_ || !own.is_reached();
  }

  /// It is 0 if there is none.
  double value() const { return count_ > 0 ? std::exp(logs_ / count_) : 0; }

  /// A run that was cut off makes it an upper bound.
  std::string text() const {
    if (count_ == 0) return failures_ > 0 ? "fails" : "-";
    return format(value() < 0.01 ? "%s%.3f" : "%s%.2f", is_bound_ ? "< " : "", value()) +
           (failures_ > 0 ? format(" (%d failed)", failures_) : "");
  }

private:
  double logs_ = 0;
  int count_ = 0, failures_ = 0;
  bool is_bound_ = false;
};

inline std::string speed_text(const stiff_results& results, const stiff_result& own) {
  mean_speed speed;
  speed.add(results, own);
  return speed.text();
}

/// Three digits, and no exponent.
inline std::string milliseconds(double time) {
  const int decimals = 2 - static_cast<int>(std::floor(std::log10(1e3 * time)));
  return format("%.*f", std::clamp(decimals, 0, 3), 1e3 * time);
}

/// The speeds of gex's executors, then the best peer and its time.
inline std::string cell_text(const stiff_results& results) {
  const stiff_result* const peer = results.best_peer();
  if (peer == nullptr) return "no peer";
  std::string text;
  for (const stiff_result& own : results.ours)
    text += (text.empty() ? "" : " / ") + speed_text(results, own);
  return text + " (" + peer->name + " " + milliseconds(peer->seconds) + ")";
}

inline const char* outcome_text(const stiff_result& result) {
  return result.outcome == stiff_result::kind::cut_off ? "is cut off" : "fails";
}

} // namespace harness

#endif
