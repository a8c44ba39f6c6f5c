// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_SIZE_STIFFNESS_HPP
#define GEX_CONTROL_SIZE_STIFFNESS_HPP

#include <gex/control/size/error_bounds.hpp>
#include <gex/control/size/quick_math.hpp>

#include <algorithm>
#include <cstddef>

namespace gex::detail {

/// About the |h λ| up to which Gragg's scheme is stable. More compositions take it further, and
/// longer ones do so less.
template <class Value>
double stability_limit(const step_plan<Value>& plan) {
  const auto& table = *plan.table;
  const auto longest = static_cast<double>(table.lengths[table.longest_first[0]]);
  const double substeps =
      (std::min)(longest, (2 * static_cast<double>(table.size()) + longest) / 3);
  return (table.forward ? 0.62 * substeps : 0.45 * longest) * static_cast<double>(plan.delay);
}

/// Estimates |h λ| of a `proposed_step` along its rough estimate, which a fast mode dominates. It
/// is in units of that limit, and -1 if it cannot be found. It calls the system.
template <class Step, class System>
BOOST_NOINLINE double share_of_limit(const Step& step, System& system) {
  using space = typename bare<decltype(step.core)>::space;
  using value = typename space::value_type;
  using ops = vector_ops<space>;
  const auto& direction = step.core.combine(step.plan, of_rough_estimate);
  const double length = step.size(direction);
  const double nudge = (std::min)(length, measured_error::tolerated);
  if (!(length > 0)) return -1;
  auto &y = step.core.spare(of_estimate), &change = step.core.spare(of_coarse_estimate);
  ops::copy(y, step.x);
  ops::add_scaled(y, static_cast<value>(nudge / length), direction);
  step.core.slope(system, y, step.window(step.t), step.h, change);
  step.core.start_slope(step.h, y);
  ops::add_scaled(change, value(-1), y);
  if (!space::is_finite({}, space::view(change))) return -1;
  return step.size(change) / (stability_limit(step.plan) * nudge);
}

/// Whether the chains have parted by about as much as they have moved.
inline bool have_chains_parted(const measured_error& error) {
  return error.gap > error.moved / 4;
}

/// Whether a step that stands has crossed a layer thinner than the tolerance, as a relay has. Only
/// stiff steps can then follow the solution.
inline bool chatters(const measured_error& error) {
  return have_chains_parted(error) && error.gap > 0.1 && error.is_tolerated();
}

/// What a try of Gragg's scheme with three or more compositions shows of stiffness.
///
/// If the solution has one time scale, each composition lessens the error by about the same factor,
/// from the increment down to the estimate, and that factor gives |h λ|. A larger |h λ| belongs to
/// a mode that is faster than the solution, and sets the step though it hardly moves the state.
/// That shows well before the limit of stability. The numbers were tuned on half of DETEST and half
/// of the stiff corpus.
class stiffness_signs {
public:
  BOOST_FORCEINLINE stiffness_signs(const measured_error& error, std::size_t compositions)
      : k_(static_cast<double>(compositions)) {
    const double estimate = rough_log(error.estimate);
    mean_fall_ = (rough_log(error.moved) - estimate) / (k_ - 1);
    if (error.is_tolerated())
      is_suspect_ = error.estimate > 0 &&
                    (compositions > 8 ||
                     rough_log(error.rough) - estimate <= (std::max)(mean_fall_ - 0.8, 3.2));
    else // A kink stalls the estimates, but hardly parts the chains.
      is_suspect_ = !error.has_stalled() || have_chains_parted(error);
  }

  /// Whether the last composition gained so little that |h λ| is worth an evaluation. Beyond the
  /// orders of `double` that tells too little, and the evaluation hardly counts.
  bool is_suspect() const { return is_suspect_; }

  /// From 0 to 1: how much of the work of the step is owed to such a mode. `share` is |h λ| in
  /// units of the limit of stability.
  double waste(double share) const {
    // With a margin of 40% over that of one time scale.
    const double usual = std::clamp(18 / k_ / quick_exp(std::clamp(mean_fall_, 0.0, 8.0) / 2),
                                    k_ > 8 ? 0.7 / k_ : 0.14, 0.7);
    return share > usual ? 1 - (usual / share) * (usual / share) : 0;
  }

private:
  double k_, mean_fall_ = 0; // The latter is a logarithm.
  bool is_suspect_ = false;
};

} // namespace gex::detail

#endif
