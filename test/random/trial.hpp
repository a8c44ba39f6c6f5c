// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_RANDOM_TRIAL_HPP
#define GEX_TEST_RANDOM_TRIAL_HPP

#include "random/solvers.hpp"

namespace random_problems {

/// The median evaluations that gex may take, over those of dopri5.
inline constexpr double most_cost = 4;
/// The same on a stiff problem, over those of RADAU5.
inline constexpr double most_stiff_cost = 6;
/// In tolerances.
inline constexpr double far_off_error = 100;

struct outcome {
  /// A run that has failed is off without bound.
  bool is_far_off() const { return !(error <= far_off_error); }
  /// More than errors within the tolerance mostly add up to.
  bool is_wrong() const { return !(error <= 1e4); }

  std::uint32_t seed = 0;
  driver how{};
  double error = 0; ///< The largest that the observer has seen, in tolerances.
  double evaluations = 0;
  std::string failure{}; // NOLINT(readability-redundant-member-init)
};

/// The runs of one solver on one family.
struct record {
  std::size_t far_off() const;
  std::size_t wrong() const;
  double median_evaluations(driver how) const;
  /// Of the ratios of the evaluations, in the runs that the peer has ended `within` that error.
  /// It is 0 if there is none.
  double median_cost(const record& peer, double within = HUGE_VAL) const;

  std::vector<outcome> runs;
};

/// Runs `count` problems, from the seed `first` on, with each driver. Returns a record for each
/// solver.
std::vector<record> trial(const family& problems, const std::vector<solver*>& solvers,
                          std::uint32_t first, std::uint32_t count);

} // namespace random_problems

#endif
