// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_SUPPORT_THREADS_HPP
#define GEX_TEST_SUPPORT_THREADS_HPP

#include <gex/external/tbb.hpp>

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <set>
#include <thread>

/// tbb_tasks with threads forced on, for use as a template argument.
struct forced_threads : gex::tbb_tasks {
  forced_threads() : tbb_tasks(gex::threading::always) {}
};

/// Runs `f` with exactly this many TBB threads, whatever the machine has.
template <class F>
void with_threads(int count, F f) {
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, count);
  tbb::task_arena(count).execute(f);
}

/// Holds each thread that arrives until `count` different ones are there at once.
class rendezvous {
public:
  explicit rendezvous(std::size_t count) : count_(count) {}

  void arrive() {
    std::unique_lock lock(mutex_);
    threads_.insert(std::this_thread::get_id());
    arrived_.notify_all();
    const auto all_here = [&] { return threads_.size() >= count_ || timed_out_; };
    if (!arrived_.wait_for(lock, std::chrono::seconds(20), all_here)) timed_out_ = true;
  }

  bool met() const { return threads_.size() >= count_ && !timed_out_; }

private:
  std::size_t count_;
  std::mutex mutex_;
  std::condition_variable arrived_;
  std::set<std::thread::id> threads_;
  bool timed_out_ = false;
};

#endif
