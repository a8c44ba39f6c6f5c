// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "random/reference.hpp"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>

#include <algorithm>
#include <memory>
#include <stdexcept>

namespace random_problems {
namespace {

class solution {
public:
  solution(const problem& p, bool is_stiff)
      : f_(p.f), in_(p.start), out_(p.start), system_{call, differentiate, p.start.size(), this},
        step_(gsl_odeiv2_step_alloc(is_stiff ? gsl_odeiv2_step_bsimp : gsl_odeiv2_step_rk8pd,
                                    p.start.size()),
              gsl_odeiv2_step_free) {
    const std::unique_ptr<gsl_odeiv2_control, void (*)(gsl_odeiv2_control*)> control(
        gsl_odeiv2_control_y_new(1e-14, 1e-14), gsl_odeiv2_control_free);
    const std::unique_ptr<gsl_odeiv2_evolve, void (*)(gsl_odeiv2_evolve*)> evolve(
        gsl_odeiv2_evolve_alloc(p.start.size()), gsl_odeiv2_evolve_free);
    state x = p.start;
    for (double t = 0, h = 1e-6; t < p.end;) {
      times_.push_back(t), states_.push_back(x);
      h = std::min(h, p.end / 500); // So that it steps over nothing.
      if (gsl_odeiv2_evolve_apply(evolve.get(), control.get(), step_.get(), &system_, &t, p.end, &h,
                                  x.data()) != GSL_SUCCESS)
        cross_jump(t, h, x);
    }
  }

  /// By one step from the last state before.
  state at(double t) {
    const auto i = static_cast<std::size_t>(std::upper_bound(times_.begin(), times_.end(), t) -
                                            times_.begin());
    state x = states_[i - 1];
    if (t > times_[i - 1]) advance(times_[i - 1], t - times_[i - 1], x);
    return x;
  }

private:
  static int call(double t, const double* x, double* dxdt, void* self) {
    auto& s = *static_cast<solution*>(self);
    std::copy_n(x, s.in_.size(), s.in_.begin());
    s.f_(s.in_, s.out_, t);
    std::copy(s.out_.begin(), s.out_.end(), dxdt);
    const auto is_finite = [](double e) { return std::isfinite(e); };
    return std::all_of(s.out_.begin(), s.out_.end(), is_finite) ? GSL_SUCCESS : GSL_EDOM;
  }

  /// By central differences, which are exact for mass action. f must not depend on the time.
  static int differentiate(double t, const double* x, double* dfdx, double* dfdt, void* self) {
    const std::size_t n = static_cast<solution*>(self)->in_.size();
    state y(x, x + n), above(n), below(n);
    for (std::size_t j = 0; j < n; ++j) {
      y[j] = x[j] + 0.01, call(t, y.data(), above.data(), self);
      y[j] = x[j] - 0.01, call(t, y.data(), below.data(), self);
      y[j] = x[j], dfdt[j] = 0;
      for (std::size_t i = 0; i < n; ++i) dfdx[i * n + j] = (above[i] - below[i]) / 0.02;
    }
    return GSL_SUCCESS;
  }

  void advance(double t, double h, state& x) {
    state error(x.size());
    if (gsl_odeiv2_step_apply(step_.get(), t, h, x.data(), error.data(), nullptr, nullptr,
                              &system_) != GSL_SUCCESS)
      throw std::runtime_error("the reference has failed");
  }

  /// GSL gives up where a jump calls for a step under the rounding of the time.
  void cross_jump(double& t, double& h, state& x) {
    t = times_.back(), x = states_.back();
    h = (t + 1e-14 * t) - t;
    advance(t, h, x);
    t += h;
  }

  function f_;
  state in_, out_;
  gsl_odeiv2_system system_;
  std::unique_ptr<gsl_odeiv2_step, void (*)(gsl_odeiv2_step*)> step_;
  std::vector<double> times_;
  std::vector<state> states_;
};

} // namespace

std::function<state(double)> solved_by_gsl(const problem& p, bool is_stiff) {
  return [kept = std::make_shared<solution>(p, is_stiff)](double t) { return kept->at(t); };
}

} // namespace random_problems
