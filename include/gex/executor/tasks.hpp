// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_EXECUTOR_TASKS_HPP
#define GEX_EXECUTOR_TASKS_HPP

#include <gex/algebra/precision.hpp>
#include <gex/algebra/state_space.hpp>
#include <gex/detail/turnstile.hpp>
#include <gex/executor/sequential.hpp>

#include <algorithm>
#include <atomic>

namespace gex::detail {

template <class Space>
inline constexpr bool stays_on_caller = Space::is_distributed || Space::is_mapped;

/// Into how many shares work on a state is split. Processes that share a state must communicate in
/// the same order, and both the base and the system may do so. So there the work is not split. Nor
/// is it on a back end, which spreads each pass itself.
template <class Space, class Executor>
BOOST_FORCEINLINE std::size_t concurrency_for([[maybe_unused]] Executor& executor) {
  if constexpr (stays_on_caller<Space>)
    return 1;
  else
    return executor.concurrency();
}

/// `executor.run(count, task)` for tasks that work on states. They get the caller's precision, and
/// stay on the calling thread if the work is not split.
template <class Space, class Executor, class Task>
BOOST_FORCEINLINE void run_tasks([[maybe_unused]] Executor& executor, std::size_t count,
                                 const Task& task) {
  using value = typename Space::value_type;
  if constexpr (stays_on_caller<Space>) {
    sequential::run(count, task);
  } else if constexpr (has_thread_precision<value>) {
    executor.run(count, [&task, callers = thread_precision<value>()](std::size_t i) {
      const scoped_precision<value> scope(callers);
      task(i);
    });
  } else {
    executor.run(count, task);
  }
}

/// Calls `f(block)` over all of a state, in cache-sized pieces spread over the executor's workers.
/// Returns whether every call returned true.
template <class Space, class Executor, class F>
BOOST_FORCEINLINE bool for_blocks(Executor& executor, const typename Space::view_type& x,
                                  const F& f) {
  if constexpr (Space::has_blocks) {
    constexpr std::size_t block_size = 512;
    constexpr std::size_t blocks_worth_a_thread = 8;
    const std::size_t blocks = (Space::extent(x) + block_size - 1) / block_size;
    if (blocks > 1) {
      const std::size_t shares =
          std::clamp<std::size_t>(blocks / blocks_worth_a_thread, 1, executor.concurrency());
      std::atomic<bool> ok{true};
      detail::run_tasks<Space>(executor, shares, [&](std::size_t share) {
        for (std::size_t i = blocks * share / shares; i < blocks * (share + 1) / shares; ++i)
          if (!f(block{i * block_size, (i + 1) * block_size})) ok = false;
      });
      return ok;
    }
  }
  return f(block{});
}

/// The `norms` of a space over all processes, found on the executor's workers.
template <class Space, class Executor, class Weights, class X, class... Y>
BOOST_FORCEINLINE auto norms_of([[maybe_unused]] Executor& executor, const Weights& weights,
                                const X& x, const Y&... y) {
  using result = std::array<typename Space::value_type, sizeof...(Y) - 1>;
  if constexpr (Space::has_blocks && !std::is_same_v<Executor, sequential>) {
    result largest{};
    turnstile alone;
    detail::for_blocks<Space>(executor, x, [&](block part) {
      const result found = Space::norms(part, weights, x, y...);
      return alone([&] { detail::keep_larger(largest, found); }), true;
    });
    return largest;
  } else {
    result largest = Space::norms({}, weights, x, y...);
    if constexpr (Space::is_distributed)
      for (auto& one : largest) one = Space::global_max(x, one);
    return largest;
  }
}

template <class Executor>
using run_call = decltype(std::declval<Executor&>().run(1, std::declval<pass_queue::piece_task>()));
template <class Executor>
using run_nested_call =
    decltype(std::declval<Executor&>().run_nested(1, std::declval<pass_queue::piece_task>()));

/// The threads for the passes of a queue, which is run within a task if it `IsNested`.
template <bool IsNested, class Executor>
pass_queue::spreader spreader_of([[maybe_unused]] Executor& executor) {
  using task_type = pass_queue::piece_task;
  if constexpr (IsNested && has<run_nested_call, Executor>) {
    return {&executor, [](void* own, std::size_t count, task_type task) {
              static_cast<Executor*>(own)->run_nested(count, task);
            }};
  } else if constexpr (!IsNested && has<run_call, Executor> &&
                       !std::is_same_v<Executor, sequential>) {
    return {&executor, [](void* own, std::size_t count, task_type task) {
              auto& threads = *static_cast<Executor*>(own);
              const std::size_t shares = std::clamp<std::size_t>(threads.concurrency(), 1, count);
              threads.run(shares, [&](std::size_t share) {
                for (std::size_t i = count * share / shares; i < count * (share + 1) / shares; ++i)
                  task(i);
              });
            }};
  } else {
    return {};
  }
}

/// Calls `f(part)`, which may sweep states like `x` but not read them. If they are large, all its
/// sweeps are one pass on the executor's workers.
template <class Space, class Executor, class F>
BOOST_FORCEINLINE void in_one_pass([[maybe_unused]] Executor& executor,
                                   [[maybe_unused]] const typename Space::view_type& x,
                                   const F& f) {
  if constexpr (has_queue<Space>) {
    typename Space::queue_type queue(detail::spreader_of<false>(executor));
    auto* const part = Space::is_large(x) ? &queue : nullptr;
    f(part);
    detail::settle(part);
  } else {
    f(block{});
  }
}

} // namespace gex::detail

#endif
