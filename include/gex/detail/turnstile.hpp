// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_DETAIL_TURNSTILE_HPP
#define GEX_DETAIL_TURNSTILE_HPP

#include <gex/detail/on_exit.hpp>

#include <atomic>

namespace gex::detail {

/// Lets one thread through at a time, for a moment each. `<mutex>` and `<thread>` are slow to
/// compile.
class turnstile {
public:
  template <class F>
  void operator()(const F& f) {
    while (is_taken_.exchange(true, std::memory_order_acquire))
      while (is_taken_.load(std::memory_order_relaxed)) {
      }
    const on_exit leave([this] { is_taken_.store(false, std::memory_order_release); });
    f();
  }

private:
  std::atomic<bool> is_taken_{false};
};

/// An address that no other running thread gets.
inline const void* thread_mark() {
  static thread_local const char mark = 0;
  return &mark;
}

} // namespace gex::detail

#endif
