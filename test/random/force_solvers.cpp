// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "random/drive.hpp"

#include <algorithm>

namespace random_problems {
namespace {

template <class Base>
using extrapolated = gex::generalized_extrapolation<Base, gex::methods::variable_mpe<>>;
using flow = std::function<void(state&, double, double)>;

/// The force at the first half of a state.
class force_of {
public:
  explicit force_of(const problem& p) : force_(p.force), q_(p.start.size() / 2), a_(q_) {}

  const state& operator()(const state& x, double t) {
    std::copy_n(x.begin(), q_.size(), q_.begin());
    force_(q_, a_, t);
    return a_;
  }

private:
  function force_;
  state q_, a_;
};

/// The state ends with the time, which drifts as a position does.
void drift(state& x, double /*t*/, double h) {
  for (std::size_t i = 0, n = x.size() / 2; i < n; ++i) x[i] += h * x[n + i];
  x.back() += h;
}

flow kick(const problem& p) {
  return [force = force_of(p)](state& x, double /*t*/, double h) mutable {
    const state& a = force(x, x.back());
    for (std::size_t i = 0; i < a.size(); ++i) x[a.size() + i] += h * a[i];
  };
}

void split(const flow& outer, const flow& inner, const problem& p, driver how,
           const observer& observe) {
  state start = p.start;
  start.push_back(0);
  drive(extrapolated<gex::strang_splitting<state>>(), gex::flows(gex::exact_flow(outer), inner),
        start, p, how, [&](const state& x, double t) {
          observe({x.begin(), x.end() - 1}, t);
        });
}

/// As in SHAKE codes. It keeps the force for the next step.
class shake {
public:
  using state_type = state;

  void do_step(force_of& force, state& x, double t, double h) {
    if (a_.empty()) a_ = force(x, t);
    const std::size_t n = a_.size();
    for (std::size_t i = 0; i < n; ++i) {
      const double next = x[i] + h * (x[n + i] + h * a_[i] / 2);
      x[n + i] = (next - x[i]) / h, x[i] = next;
    }
    a_ = force(x, t + h);
    for (std::size_t i = 0; i < n; ++i) x[n + i] += h * a_[i] / 2;
  }

  void reset() { a_.clear(); }

private:
  state a_;
};

} // namespace

void verlet(const problem& p, driver how, const observer& observe) {
  const auto middle = p.start.begin() + static_cast<std::ptrdiff_t>(p.start.size() / 2);
  const std::pair start(state(p.start.begin(), middle), state(middle, p.start.end()));
  drive(gex::verlet_extrapolation<state>(), p.force, start, p, how, [&](const auto& x, double t) {
    state whole = x.first;
    whole.insert(whole.end(), x.second.begin(), x.second.end());
    observe(whole, t);
  });
}

void kick_splitting(const problem& p, driver how, const observer& observe) {
  split(kick(p), drift, p, how, observe);
}

void drift_splitting(const problem& p, driver how, const observer& observe) {
  split(drift, kick(p), p, how, observe);
}

void users_base(const problem& p, driver how, const observer& observe) {
  drive(extrapolated<shake>(), force_of(p), p.start, p, how, observe);
}

} // namespace random_problems
