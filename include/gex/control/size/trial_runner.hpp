// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_SIZE_TRIAL_RUNNER_HPP
#define GEX_CONTROL_SIZE_TRIAL_RUNNER_HPP

#include <gex/control/size/error_gauge.hpp>
#include <gex/control/step_control.hpp>
#include <gex/errors.hpp>

#include <cstdint>
#include <optional>
#include <string>

namespace gex::detail {

/// The `interior` of a step without dense output.
struct no_interior {
  static constexpr bool takes_samples = false;
};

/// Proposes a step and measures it. It remembers what hindered the last few, for when a run ends.
template <class Core>
class trial_runner {
  using space = typename Core::space;

public:
  using gauge_type = typename gauge_for<Core>::type;
  using proposal = typename error_gauge<Core>::proposal;

  /// Empty if the step failed. An `interior` that `takes_samples` gets the evaluations.
  template <class System, class Deriv, class Interior>
  BOOST_FORCEINLINE std::optional<measured_error>
  run(const proposal& step, System& system, const Deriv& dxdt, [[maybe_unused]] Interior& interior,
      step_statistics& statistics) {
    try {
      if constexpr (Interior::takes_samples) {
        const auto& table = *step.plan.table;
        if (step.core.propose(step.plan, system, step.x, dxdt, step.t, step.h, step.window,
                              interior.sheet(table, step.x))) {
          const double inside = interior.fit(table.size(), step);
          measured_error error = gauge_.template measure<false>(step, system);
          error.inside = inside;
          watch_stability(error, step, system, statistics);
          return error;
        }
      } else if (step.core.propose(step.plan, system, step.x, dxdt, step.t, step.h, step.window)) {
        measured_error error = gauge_.template measure<true>(step, system);
        watch_stability(error, step, system, statistics);
        return error;
      }
      failure_ = "the result is non-finite";
    } catch (const step_error& e) {
      failure_ = e.what();
    }
    if (!space::is_finite({}, step.x))
      throw non_finite_result("gex: the state at t = " + to_text(step.t) + " is non-finite");
    failures_left_ = 4;
    return std::nullopt;
  }

  gauge_type& gauge() { return gauge_; }

  bool failed_lately() const { return failures_left_ > 0; }
  void note_success() { failures_left_ -= failures_left_ > 0 ? 1 : 0; }

  /// Why the steps have become too short, as the end of a sentence.
  std::string diagnosis(bool speeds_up) const {
    std::string cause;
    if (failed_lately()) cause += ", as trial steps fail: " + failure_;
    if (!failed_lately() || speeds_up)
      cause += "; the solution blows up or is not smooth here, or the tolerance is unreachable";
    if (held_looks_ > 0)
      cause += "; stability held the steps back, so try gex::stiff_extrapolation";
    return cause + gauge_.diagnosis();
  }

  void reset() {
    failures_left_ = 0;
    gauge_.reset();
  }

private:
  /// Now and then, spends an evaluation to see whether stability holds the steps back.
  template <class System>
  BOOST_FORCEINLINE void watch_stability(const measured_error& error, const proposal& step,
                                         System& system, step_statistics& statistics) {
    constexpr std::uint64_t interval = 32;
    if (statistics.accepted % interval != interval - 1 || !error.is_tolerated()) return;
    if (gauge_.is_at_limit(step, system)) {
      statistics.held_by_stability += interval;
      held_looks_ = 8;
    } else if (held_looks_ > 0) {
      --held_looks_;
    }
  }

  gauge_type gauge_;
  std::string failure_;
  unsigned failures_left_ = 0; // For how many more steps `failure_` counts as the cause.
  unsigned held_looks_ = 0;    // For how many more looks stability counts as a cause.
};

} // namespace gex::detail

#endif
