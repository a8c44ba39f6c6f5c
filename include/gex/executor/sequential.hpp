// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_EXECUTOR_SEQUENTIAL_HPP
#define GEX_EXECUTOR_SEQUENTIAL_HPP

#include <cstddef>

namespace gex {

/// Runs the compositions on the calling thread.
struct sequential {
  /// Into how many shares the work should be split.
  static constexpr std::size_t concurrency() { return 1; }

  /// Calls `task(0)` to `task(count - 1)`.
  template <class Task>
  static void run(std::size_t count, const Task& task) {
    for (std::size_t i = 0; i < count; ++i) task(i);
  }
};

} // namespace gex

#endif
