// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// RADAU5 of Hairer and Wanner as a `solver`, with a Jacobian by differences.

#include "random/solvers.hpp"
#include "support/desolve.hpp"

#include <algorithm>
#include <climits>

namespace random_problems {
namespace {

class radau_run {
public:
  radau_run(const problem& p, driver how, const observer& observe)
      : p_(p), how_(how), observe_(observe) {}

  void run() {
    state x = p_.start;
    double t = 0, dt = p_.first_step;
    observe_(x, t);
    if (how_ != driver::outputs) return advance(x, t, p_.end, dt);
    for (std::size_t i = 1; i < times_.size(); ++i) {
      advance(x, t, times_[i], dt = std::max(dt, 1e-10 * t));
      observe_(x, t = times_[i]);
    }
  }

private:
  void advance(state& x, double& t, const double& end, double& dt) {
    const int n = static_cast<int>(x.size()), zero = 0, one = 1;
    const int real_count = 20 + n * (5 * n + 12), integer_count = 20 + 3 * n;
    std::vector<double> reals(static_cast<std::size_t>(real_count));
    std::vector<int> integers(static_cast<std::size_t>(integer_count));
    integers[1] = INT_MAX; // The most steps.
    double relative = p_.tolerance, absolute = p_.scale * p_.tolerance;
    int lower = n, upper = n, mass_lower = 0, mass_upper = 0, status = 0;
    harness::desolve::library().radau5(
        &n, evaluate, &t, x.data(), &end, &dt, &relative, &absolute, &zero, nullptr, &zero, &lower,
        &upper, reinterpret_cast<void*>(diagonal_mass), p_.algebraic > 0 ? &one : &zero,
        &mass_lower, &mass_upper, after_step, how_ == driver::outputs ? &zero : &one, reals.data(),
        &real_count, integers.data(), &integer_count, this, nullptr, &status);
    // It can leave a sliver before the end, and then refuse that.
    if (status < 0 && end - t > 1e-14 * end)
      throw std::runtime_error("IDID is " + std::to_string(status));
  }

  static void evaluate(const int* n, const double* t, const double* x, double* dxdt, void* run,
                       int* /*ipar*/) {
    auto& self = *static_cast<radau_run*>(run);
    std::copy_n(x, *n, self.in_.begin());
    self.p_.f(self.in_, self.out_, *t);
    std::copy_n(self.out_.begin(), *n, dxdt);
  }

  static void diagonal_mass(const int* n, double* mass, const int* /*rows*/, void* run,
                            int* /*ipar*/) {
    std::fill_n(mass, *n, 0);
    std::fill(mass, mass + *n - static_cast<radau_run*>(run)->p_.algebraic, 1);
  }

  static void after_step(const int* step, const double* /*t_old*/, const double* t, const double* x,
                         const double* cont, const int* lrc, const int* n, void* run, int* /*ipar*/,
                         int* /*irtrn*/) {
    auto& self = *static_cast<radau_run*>(run);
    if (self.how_ == driver::steps) return self.observe_(state(x, x + *n), *t);
    // The last step may end a rounding short.
    for (; *step > 1 && self.next_ < self.times_.size() &&
           self.times_[self.next_] <= *t * (1 + 1e-14);
         ++self.next_) {
      harness::desolve::library().contr5(n, &self.times_[self.next_], cont, lrc, self.in_.data());
      self.observe_(self.in_, self.times_[self.next_]);
    }
  }

  const problem& p_;
  driver how_;
  const observer& observe_;
  std::vector<double> times_ = output_times(p_);
  std::size_t next_ = 1;
  state in_ = p_.start, out_ = p_.start;
};

} // namespace

void radau5(const problem& p, driver how, const observer& observe) {
  radau_run(p, how, observe).run();
}

} // namespace random_problems
