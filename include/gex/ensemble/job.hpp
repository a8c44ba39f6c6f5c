// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_ENSEMBLE_JOB_HPP
#define GEX_ENSEMBLE_JOB_HPP

#include <gex/algebra/state_algebra.hpp>
#include <gex/detail/finite.hpp>
#include <gex/ensemble/options.hpp>
#include <gex/interface/step_forms.hpp>

#include <algorithm>
#include <atomic>
#include <exception>
#include <mutex>
#include <optional>

namespace gex::detail {

/// Where a member stands.
template <class Time>
struct member {
  std::size_t index = 0;
  Time t{}, dt{};
  std::size_t outputs = 0, fixed_steps = 0; ///< Made so far.
};

/// What the workers of an ensemble share: the members, the user's callbacks and the report.
template <class Time, class Iterator, class Parameters, class Outputs, class Stop, class Progress>
class ensemble_job {
public:
  using time_type = Time;
  static constexpr bool has_parameters = is_given<Parameters>, has_stop = is_given<Stop>;

  ensemble_job(Iterator first, std::size_t count, const Time& start, const Time& end,
               const Time& step, Parameters& parameters, Outputs& times, Stop& stop,
               Progress& progress)
      : size(count), t0(start), t1(end), dt(step), states_(first), parameters_(parameters),
        outputs_(times), stop_(stop), progress_(progress), last_(count) {}

  /// Throws `std::invalid_argument` unless the arguments make a run.
  void check() const {
    require_finite_time(t0, dt);
    require_finite_time(t1, dt);
    if (dt == 0 || is_before(t1, t0))
      throw std::invalid_argument("gex: dt must lead from t0 to t1");
    for (std::size_t i = 1; i < size; ++i) require_alike(state(i), state(0), "member", i);
    if constexpr (has_parameters) {
      if (size_of(*parameters_) != size)
        throw std::invalid_argument("gex: there are " + std::to_string(size_of(*parameters_)) +
                                    " parameters for " + std::to_string(size) + " members");
      for (std::size_t i = 1; i < size; ++i)
        require_alike(parameter(i), parameter(0), "parameter", i);
    }
    for (std::size_t i = 0; i < outputs(); ++i)
      if (!detail::is_finite(output(i)) || is_before(output(i), i == 0 ? t0 : output(i - 1)) ||
          is_before(t1, output(i)))
        throw std::invalid_argument("gex: output " + std::to_string(i) +
                                    " is out of order, or outside the run");
  }

  auto& state(std::size_t i) const { return states_[static_cast<std::ptrdiff_t>(i)]; }
  decltype(auto) parameter(std::size_t i) const {
    return std::begin(*parameters_)[static_cast<std::ptrdiff_t>(i)];
  }
  std::size_t outputs() const {
    if constexpr (is_given<Outputs>)
      return outputs_.first.size();
    else
      return 0;
  }
  Time output([[maybe_unused]] std::size_t i) const {
    if constexpr (is_given<Outputs>)
      return static_cast<Time>(outputs_.first[i]);
    else
      return t1;
  }
  bool is_before(const Time& a, const Time& b) const { return dt > 0 ? a < b : b < a; }

  /// Leaves only these members to `take`.
  void confine(std::size_t first, std::size_t last) { next_ = first, last_ = last; }

  std::optional<member<Time>> take() {
    if (is_cancelled) return std::nullopt;
    const std::size_t i = next_++;
    if (i >= last_) return std::nullopt;
    return member<Time>{i, t0, dt};
  }

  /// The next time that a member must land on.
  Time goal(const member<Time>& m) const { return m.outputs < outputs() ? output(m.outputs) : t1; }

  /// The end of its next fixed step, which is counted.
  Time fixed_end(member<Time>& m) const {
    const Time on_grid = t0 + static_cast<Time>(m.fixed_steps + 1) * dt, aim = goal(m);
    const Time slack =
        4 * std::numeric_limits<Time>::epsilon() * (magnitude<Time>(t0) + magnitude<Time>(aim));
    const bool is_aim = magnitude<Time>(Time(aim - on_grid)) <= slack;
    if (is_aim || is_before(on_grid, aim)) ++m.fixed_steps;
    return is_aim || is_before(aim, on_grid) ? aim : on_grid;
  }

  /// Calls the callbacks that are due where a member stands. Returns false if that is its end.
  template <class State>
  bool visit(member<Time>& m, [[maybe_unused]] const State& x) {
    if constexpr (is_given<Outputs>)
      for (; m.outputs < outputs_.first.size() && output(m.outputs) == m.t; ++m.outputs)
        outputs_.second(m.index, x, m.t);
    if constexpr (has_stop)
      if (stop_(m.index, x, m.t)) return note(report.stopped, m, {}), false;
    return m.t != t1;
  }

  /// In a handler.
  void fail(const member<Time>& m) {
    try {
      throw;
    } catch (const std::exception& e) {
      note(report.failed, m, e.what());
    } catch (...) {
      note(report.failed, m, "an exception of unknown type");
    }
  }

  void note_lanes(lane_report lanes) {
    const std::lock_guard lock(mutex_);
    report.lanes = std::move(lanes);
  }

  /// Counts a member that has ended in any way.
  void count() {
    if constexpr (is_given<Progress>) {
      const std::lock_guard lock(mutex_);
      if (reports_progress) tell_progress(++ended_);
    }
  }

  /// An exception cancels the run too, and is thrown by `rethrow`.
  void tell_progress([[maybe_unused]] std::size_t ended) {
    if constexpr (is_given<Progress>) {
      try {
        if (!is_cancelled && !progress_(ended, size)) is_cancelled = true;
      } catch (...) {
        exception_ = std::current_exception();
        is_cancelled = true;
      }
    }
  }

  void rethrow() const {
    if (exception_) std::rethrow_exception(exception_);
  }

  ensemble_report finish() {
    rethrow();
    report.done = (std::min)(next_.load(), last_);
    for (auto* list : {&report.failed, &report.stopped})
      std::sort(list->begin(), list->end(),
                [](const auto& a, const auto& b) { return a.index < b.index; });
    return std::move(report);
  }

  const std::size_t size;
  const Time t0, t1, dt;
  ensemble_report report;
  std::atomic<bool> is_cancelled{false};
  bool reports_progress = true;

private:
  template <class T>
  static void require_alike(const T& x, const T& first, const char* what, std::size_t i) {
    if (!detail::same_size(x, first))
      throw std::invalid_argument(std::string("gex: ") + what + " " + std::to_string(i) +
                                  " differs in size from the first");
  }

  void note(std::vector<member_end>& list, const member<Time>& m, std::string cause) {
    const std::lock_guard lock(mutex_);
    list.push_back({m.index, detail::to_double(m.t), std::move(cause)});
  }

  Iterator states_;
  Parameters& parameters_;
  Outputs& outputs_;
  Stop& stop_;
  Progress& progress_;
  std::size_t last_, ended_ = 0;
  std::mutex mutex_;
  std::exception_ptr exception_;
  alignas(128) std::atomic<std::size_t> next_{0};
};

} // namespace gex::detail

#endif
