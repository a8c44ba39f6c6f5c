// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_OUT_OF_MEMORY_FAILING_HEAP_HPP
#define GEX_TEST_OUT_OF_MEMORY_FAILING_HEAP_HPP

#include <cstddef>
#include <functional>

/// A heap on which each allocation fails in turn. It replaces `operator new`, and also the `malloc`
/// that Eigen calls, by the linker's `--wrap`.
namespace failing_heap {

struct tally {
  std::size_t allocations = 0, bad_ends = 0;
};

/// Calls `run`. At each allocation that it makes in an `attempt`, a copy of the process goes on
/// without the memory. It ends badly unless `run` still returns true.
tally fail_each_allocation(const std::function<bool()>& run);

/// Calls `action`, and returns false if that throws `std::bad_alloc`.
bool attempt(const std::function<void()>& action);

} // namespace failing_heap

#endif
