// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// An executor and a state type of one's own.

#include <gex/gex.hpp>

#include <cmath>
#include <future>
#include <iostream>
#include <vector>

//[state
struct phase {
  double angle, rate;
};

template <>
struct gex::state_algebra<phase> {
  template <class Op, class... S>
  static void for_each(Op op, S&... s) {
    op(s.angle...);
    op(s.rate...);
  }
};
//]

//[executor
struct two_threads {
  static std::size_t concurrency() { return 2; }

  template <class Task>
  static void run(std::size_t count, const Task& task) {
    std::vector<std::future<void>> shares; // Their destructors wait, even if a share throws.
    shares.reserve(count);
    for (std::size_t i = 0; i < count; ++i)
      shares.push_back(std::async(std::launch::async, std::cref(task), i));
    for (auto& share : shares) share.get();
  }
};
//]

int main() {
  const auto spring = [](const phase& x, phase& dxdt, double /*t*/) { dxdt = {x.rate, -x.angle}; };
  gex::generalized_extrapolation<gex::gragg_midpoint<phase>, gex::methods::mpe<12>, two_threads>
      stepper;
  phase x{0, 1};
  boost::numeric::odeint::integrate_n_steps(stepper, spring, x, 0.0, 0.5, 20);
  const double error = std::abs(x.angle - std::sin(10.0));
  std::cout << "error " << error << '\n';
  return error < 1e-11 ? 0 : 1;
}
