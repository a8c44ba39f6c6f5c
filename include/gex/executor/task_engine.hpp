// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_EXECUTOR_TASK_ENGINE_HPP
#define GEX_EXECUTOR_TASK_ENGINE_HPP

#include <gex/executor/partition.hpp>
#include <gex/executor/set_holder.hpp>
#include <gex/executor/tasks.hpp>

// An engine runs the compositions of a step on one kind of executor and sums their increments.
// The one here serves every executor that has `concurrency()` and `run(count, task)`; lanes and
// ranks bring their own by specializing `engine_for`.

namespace gex::detail {

template <class Executor>
using concurrency_call = decltype(std::declval<Executor&>().concurrency());

/// What `tbb_tasks` has beyond the concept.
struct executor_access {
  template <class Executor>
  static auto max_concurrency(Executor& executor) -> decltype(executor.max_concurrency()) {
    return executor.max_concurrency();
  }

  template <class Executor, class Step>
  BOOST_FORCEINLINE static auto supervise(Executor& executor, const Step& step,
                                          bool is_whole = true)
      -> decltype(executor.supervise(step, is_whole)) {
    return executor.supervise(step, is_whole);
  }
};

template <class Executor>
using max_concurrency_call = decltype(executor_access::max_concurrency(std::declval<Executor&>()));

template <class Composition, class Executor>
class task_engine : public set_holder<Composition> {
  static_assert(has<concurrency_call, Executor>,
                "gex: Executor must be sequential, tbb_tasks, simd_lanes, mpi_ranks, or a class "
                "with concurrency() and run(count, task)");
  using space = typename Composition::space;
  using view_type = typename space::view_type;
  using time_type = typename Composition::time_type;

protected:
  using set_holder<Composition>::compositions_;

public:
  using plan_type = step_plan<typename Composition::value_type>;

  template <class System>
  static constexpr bool accepts() {
    constexpr bool copyable =
        std::is_same_v<Executor, sequential> || std::is_copy_constructible_v<System>;
    static_assert(copyable, "gex: each worker copies the system; if it cannot be copied, make it "
                            "thread safe and pass it by std::ref");
    return copyable && Composition::template accepts<System>();
  }

  template <class System>
  static constexpr bool sees_time() {
    return Composition::template sees_time<System>();
  }

  /// How many compositions run at once when it pays.
  template <class System = void>
  static std::size_t width(Executor& executor) {
    if constexpr (has<max_concurrency_call, Executor> && !stays_on_caller<space>)
      return executor_access::max_concurrency(executor);
    else
      return (std::max<std::size_t>)(detail::concurrency_for<space>(executor), 1);
  }

  template <class Base>
  task_engine(const Base& prototype, Executor& executor, const view_type& x, std::size_t capacity)
      : set_holder<Composition>(prototype, x, capacity, width(executor)),
        split_(std::is_same_v<Executor, sequential> ? 0 : capacity) {}

  template <class System, class Deriv, class Samples>
  void run(Executor& executor, const plan_type& plan, System& system, const view_type& x,
           const Deriv& dxdt, const time_type& t, const time_type& h,
           const time_window<time_type>& window, const Samples& samples) {
    const auto& table = *plan.table;
    std::size_t shares =
        std::clamp<std::size_t>(detail::concurrency_for<space>(executor), 1, table.size());
    // The rounding of folds depends on their number, which must not depend on a measured time.
    if constexpr (may_fold<Samples>)
      if (samples.shares > 0) shares = samples.shares;
    if constexpr (Composition::defers) {
      compositions_.is_alone = shares == 1;
      compositions_.nested = detail::spreader_of<true>(executor);
    }
    compositions_.window.assign(window);
    compositions_.begin(executor, table.longest_first.data(), table.size(), plan, system, x, dxdt,
                        t, h, samples);
    if (shares == 1) {
      detail::run_tasks<space>(executor, 1, [&](std::size_t) {
        compositions_.run(0, table.longest_first.data(), table.size(), plan, system, x, t, h,
                          samples);
      });
    } else if constexpr (!std::is_same_v<Executor, sequential>) {
      if (split_table_ != &table || split_.workers() != shares) split_.assign(table, shares);
      split_table_ = &table;
      compositions_.provide(shares, x);
      detail::run_tasks<space>(executor, shares, [&](std::size_t share) {
        System own = system;
        compositions_.run(share, split_.members(share), split_.count(share), plan, own, x, t, h,
                          samples);
      });
    }
  }

  /// out = h dx/dt
  template <class System, class State>
  void slope(Executor& executor, System& system, const State& x, const time_type& t,
             const time_type& h, State& out) {
    detail::run_tasks<space>(executor, 1,
                             [&](std::size_t) { compositions_.any().slope(system, x, t, h, out); });
  }

  /// Calls `work(executor)`, which may call the system outside a step.
  template <class Work>
  static void together(Executor& executor, const time_type& /*t*/, const Work& work) {
    work(executor);
  }

  template <class F>
  BOOST_FORCEINLINE bool for_blocks(Executor& executor, const view_type& x, const F& f) {
    return compositions_.for_blocks(executor, x, f);
  }

  std::uint64_t take_evaluations() { return compositions_.take_evaluations(); }

private:
  partition split_;
  const void* split_table_ = nullptr;
};

template <class Composition, class Executor>
struct engine_for {
  using type = task_engine<Composition, Executor>;
};

} // namespace gex::detail

#endif
