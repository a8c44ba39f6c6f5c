// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_PERFORMANCE_HARNESS_STIFF_TRIAL_HPP
#define GEX_PERFORMANCE_HARNESS_STIFF_TRIAL_HPP

#include "harness/stiff_solver.hpp"

#include <malloc.h>

#include <atomic>
#include <exception>

namespace harness {

/// What one run achieved, and what it cost.
struct stiff_trial {
  double tolerance = 0;
  double error = HUGE_VAL; ///< Infinite if the run did not end.
  double evaluations = 0, seconds = 0;
  double bytes = 0; ///< The most that it was seen to hold. Only large problems are watched.
  bool is_cut_off = false;
};

/// A problem with its output times, on which solvers are tried.
class stiff_task {
public:
  /// `exact` has the true states at `times`. If it is empty, the model's listed end is the judge.
  stiff_task(const stiff_model& model, std::vector<double> times, trajectory exact,
             double most_evaluations)
      : model_(model), times_(std::move(times)), exact_(std::move(exact)),
        states_(times_.size() * model.start.size()), most_evaluations_(most_evaluations) {}

  /// A run with nothing in its way, to be timed.
  void run(const stiff_solver& solver, double tolerance) {
    solver.solve(model_, tolerance, times_, recorder{states_.data()});
  }

  /// A run that is counted, and cut off if it crawls.
  stiff_trial attempt(const stiff_solver& solver, double tolerance) {
    stiff_trial trial{tolerance};
    std::atomic<long> count = 0;
    std::atomic<double> most_bytes = 0;
    const bool is_large = model_.start.size() >= 1000;
    stiff_model counted = model_;
    counted.f = [&](const double* x, double* dxdt, double t) {
      const long number = ++count;
      if (static_cast<double>(number) > most_evaluations_) throw cut_off();
      if (is_large && number % 64 == 0) most_bytes = std::max(most_bytes.load(), bytes_in_use());
      model_.f(x, dxdt, t);
    };
    std::fill(states_.begin(), states_.end(), NAN);
    const double bytes_before = is_large ? bytes_in_use() : 0;
    bool has_ended = false;
    trial.seconds = seconds([&] {
      try {
        solver.solve(counted, tolerance, times_, recorder{states_.data()});
        has_ended = true;
      } catch (const cut_off&) {
        trial.is_cut_off = true;
      } catch (const std::runtime_error&) { // The solver gave up.
      }
    });
    if (has_ended) trial.error = largest_error();
    trial.evaluations = static_cast<double>(count);
    trial.bytes = std::max(most_bytes - bytes_before, 0.0);
    return trial;
  }

private:
  struct cut_off : std::exception {};

  static double bytes_in_use() {
    const auto info = mallinfo2();
    return static_cast<double>(info.uordblks + info.hblkhd);
  }

  double largest_error() const {
    if (!std::all_of(states_.begin(), states_.end(), [](double x) { return std::isfinite(x); }))
      return HUGE_VAL;
    if (exact_.empty())
      return model_.error({states_.end() - static_cast<long>(model_.start.size()), states_.end()});
    double largest = 0;
    for (std::size_t i = 0; i < exact_.size(); ++i)
      largest = std::max(largest,
                         std::abs(states_[i] - exact_[i]) / (model_.scale + std::abs(exact_[i])));
    return largest;
  }

  const stiff_model& model_;
  std::vector<double> times_;
  trajectory exact_, states_;
  double most_evaluations_;
};

} // namespace harness

#endif
