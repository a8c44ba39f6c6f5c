// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "support/checks.hpp"
#include "support/threads.hpp"

#include <tbb/task.h>

#include <cfenv>
#include <map>

namespace {

using vec = std::vector<double>;
using phase = std::pair<vec, vec>;
using force = std::function<void(const vec&, vec&)>;
template <class Method, class Executor = forced_threads>
using stepper = gex::generalized_extrapolation<gex::position_verlet<vec>, Method, Executor>;

/// Forces evaluated by each thread in one step, when all threads take part.
template <class Method>
std::multiset<int> loads(int threads) {
  rendezvous all(threads);
  std::mutex mutex;
  std::map<std::thread::id, int> calls;
  with_threads(threads, [&] {
    phase x{{1}, {0}};
    stepper<Method, gex::tbb_tasks>().do_step(force([&](const vec&, vec&) {
                                                all.arrive();
                                                const std::lock_guard lock(mutex);
                                                ++calls[std::this_thread::get_id()];
                                              }),
                                              x, 0.0, 0.1);
  });
  BOOST_TEST(all.met());
  std::multiset<int> result;
  for (const auto& thread : calls) result.insert(thread.second);
  return result;
}

/// Notes if two threads are ever inside the same object.
struct private_scratch {
  rendezvous* all;
  std::atomic<bool>* shared;
  std::thread::id user{}; // NOLINT(readability-redundant-member-init)

  void operator()(const vec& /*q*/, vec& /*a*/) {
    user = std::this_thread::get_id();
    all->arrive();
    if (user != std::this_thread::get_id()) *shared = true;
  }
};

} // namespace

BOOST_AUTO_TEST_CASE(compositions_overlap_in_time_and_are_balanced) {
  BOOST_TEST(loads<mpe<16>>(2) == std::multiset<int>({18, 18}));
  BOOST_TEST(loads<mpe<16>>(4) == std::multiset<int>({9, 9, 9, 9}));
  BOOST_TEST(loads<mpe<18>>(3) == std::multiset<int>({15, 15, 15}));
  BOOST_TEST(loads<order6_k5_ps9>(5) == std::multiset<int>({3, 3, 3, 3, 3}));
}

BOOST_AUTO_TEST_CASE(a_system_by_value_is_copied_for_each_worker) {
  rendezvous all(4);
  std::atomic<bool> shared{false};
  with_threads(4, [&] {
    phase x{{1}, {0}};
    stepper<order8_k4>().do_step(private_scratch{&all, &shared}, x, 0.0, 0.1);
  });
  BOOST_TEST(all.met());
  BOOST_TEST(!shared);
}

BOOST_AUTO_TEST_CASE(a_throw_on_another_thread_reaches_the_caller) {
  with_threads(2, [] {
    rendezvous all(2);
    const auto caller = std::this_thread::get_id();
    const force system = [&](const vec&, vec& a) {
      all.arrive();
      a[0] = 1;
      if (std::this_thread::get_id() != caller) throw std::range_error("on a worker");
    };
    phase x{{1}, {0}};
    BOOST_CHECK_EXCEPTION(stepper<mpe<8>>().do_step(system, x, 0.0, 0.1), std::range_error,
                          says("on a worker"));
    BOOST_TEST((x == phase{{1}, {0}}));
  });
}

BOOST_AUTO_TEST_CASE(workers_round_as_the_caller_does) {
  with_threads(2, [] {
    rendezvous all(2);
    std::atomic<int> others{0};
    const force system = [&](const vec&, vec&) {
      all.arrive();
      others += std::fegetround() != FE_UPWARD;
    };
    phase x{{1}, {0}};
    stepper<mpe<8>> s;
    std::fesetround(FE_UPWARD);
    s.do_step(system, x, 0.0, 0.1);
    std::fesetround(FE_TONEAREST);
    BOOST_TEST(all.met());
    BOOST_TEST(others == 0);
  });
}

BOOST_AUTO_TEST_CASE(a_system_that_cancels_its_step_gets_an_error) {
  with_threads(2, [] {
    const force cancel = [](const vec&, vec& a) {
      a[0] = 1;
      tbb::task::current_context()->cancel_group_execution();
    };
    phase x{{1}, {0}};
    stepper<mpe<8>> s;
    BOOST_CHECK_EXCEPTION(s.do_step(cancel, x, 0.0, 0.1), gex::step_error, says("cancelled"));
    BOOST_TEST((x == phase{{1}, {0}}));
    s.do_step(force([](const vec& q, vec& a) { a[0] = -q[0]; }), x, 0.0, 0.1);
    BOOST_TEST(std::abs(x.first[0] - std::cos(0.1)) < 1e-13);
  });
}
