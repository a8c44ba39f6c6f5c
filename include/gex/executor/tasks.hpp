// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_EXECUTOR_TASKS_HPP
#define GEX_EXECUTOR_TASKS_HPP

#include <gex/algebra/precision.hpp>
#include <gex/algebra/state_space.hpp>
#include <gex/executor/sequential.hpp>

#include <algorithm>
#include <atomic>

namespace gex::detail {

/// Into how many shares work on a state is split. Processes that share a state must communicate in
/// the same order, and both the base and the system may do so. So there the work is not split.
template <class Space, class Executor>
BOOST_FORCEINLINE std::size_t concurrency_for([[maybe_unused]] Executor& executor) {
  if constexpr (Space::is_distributed)
    return 1;
  else
    return executor.concurrency();
}

/// `executor.run(count, task)` for tasks that work on states. They get the caller's precision, and
/// stay on the calling thread if the state is distributed.
template <class Space, class Executor, class Task>
BOOST_FORCEINLINE void run_tasks([[maybe_unused]] Executor& executor, std::size_t count,
                                 const Task& task) {
  using value = typename Space::value_type;
  if constexpr (Space::is_distributed) {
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

} // namespace gex::detail

#endif
