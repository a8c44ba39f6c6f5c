// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "out_of_memory/failing_heap.hpp"

#include <csignal>
#include <cstdlib>
#include <new>
#include <sys/wait.h>
#include <unistd.h>

namespace failing_heap {
namespace {

bool is_watched = false, is_copy = false;
tally counts;

/// Returns true in a new copy of the process, and false here once that has ended.
bool is_refused() {
  if (!is_watched || is_copy) return false;
  const pid_t copy = fork();
  if (copy == 0) {
    // Boost.Test would catch these, and go on with the next test.
    for (const int signal : {SIGSEGV, SIGBUS, SIGABRT, SIGILL, SIGFPE, SIGALRM})
      static_cast<void>(std::signal(signal, SIG_DFL));
    alarm(60);
    return is_copy = true;
  }
  int status = -1;
  if (copy > 0) waitpid(copy, &status, 0);
  ++counts.allocations;
  counts.bad_ends += status != 0 ? 1 : 0;
  return false;
}

void* allocate(std::size_t size, std::size_t alignment) noexcept {
  return is_refused() ? nullptr : std::aligned_alloc(alignment, (size / alignment + 1) * alignment);
}

void* or_throw(void* memory) {
  return memory != nullptr ? memory : throw std::bad_alloc();
}

} // namespace

tally fail_each_allocation(const std::function<bool()>& run) {
  counts = {};
  bool is_right = false;
  try {
    is_right = run();
  } catch (...) {
    if (!is_copy) throw;
  }
  if (is_copy) std::_Exit(is_right ? 0 : 1);
  counts.bad_ends += is_right ? 0 : 1;
  return counts;
}

bool attempt(const std::function<void()>& action) {
  struct watch {
    watch() { is_watched = true; }
    ~watch() { is_watched = false; }
  };
  try {
    const watch in_scope;
    action();
    return true;
  } catch (const std::bad_alloc&) {
    return false;
  }
}

} // namespace failing_heap

using failing_heap::allocate, failing_heap::or_throw;

// NOLINTBEGIN(cppcoreguidelines-no-malloc, bugprone-reserved-identifier,
// readability-identifier-naming)
// clang-format off
extern "C" void* __real_malloc(std::size_t n);
extern "C" void* __wrap_malloc(std::size_t n) { return failing_heap::is_refused() ? nullptr : __real_malloc(n); }
void* operator new(std::size_t n) { return or_throw(allocate(n, alignof(std::max_align_t))); }
void* operator new(std::size_t n, const std::nothrow_t&) noexcept { return allocate(n, alignof(std::max_align_t)); }
void* operator new(std::size_t n, std::align_val_t a) { return or_throw(allocate(n, std::size_t(a))); }
void operator delete(void* p) noexcept { std::free(p); }
void operator delete(void* p, std::size_t) noexcept { std::free(p); }
void operator delete(void* p, std::align_val_t) noexcept { std::free(p); }
void operator delete(void* p, std::size_t, std::align_val_t) noexcept { std::free(p); }
// clang-format on
// NOLINTEND(cppcoreguidelines-no-malloc, bugprone-reserved-identifier,
// readability-identifier-naming)
