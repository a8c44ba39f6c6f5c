// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "support/ranks.hpp"

namespace {

using vec = std::vector<double>;

void decay(const vec& x, vec& dxdt, double /*t*/) {
  for (std::size_t i = 0; i < x.size(); ++i) dxdt[i] = -x[i];
}

/// Afterwards the state is unchanged, and the stepper works.
struct failing : on_ranks {
  failing() = default;
  failing(const failing&) = delete;
  failing& operator=(const failing&) = delete;

  ~failing() {
    BOOST_TEST(x == vec(3, 1.0));
    stepper.set_delay(1);
    stepper.do_step(decay, x, 0.0, 0.1);
    BOOST_TEST(std::abs(x[2] - std::exp(-0.1)) < 1e-12);
  }

  spread<gex::gragg_midpoint<vec>, gex::method_table> stepper{mpe<8>::table()};
  vec x = vec(3, 1.0);
  bool is_culprit = world.rank() == std::min(1, world.size() - 1); // It has a composition.
};

} // namespace

BOOST_FIXTURE_TEST_SUITE(failures, failing)

BOOST_AUTO_TEST_CASE(a_throw_on_one_rank_reaches_all) {
  const auto system = [&](const vec& y, vec& dxdt, double t) {
    if (is_culprit && t > 0) throw std::range_error("no table here");
    decay(y, dxdt, t);
  };
  if (is_culprit)
    BOOST_CHECK_THROW(stepper.do_step(system, x, 0.0, 0.1), std::range_error);
  else
    BOOST_CHECK_EXCEPTION(stepper.do_step(system, x, 0.0, 0.1), gex::remote_error,
                          says("on rank 1: no table here"));
}

BOOST_AUTO_TEST_CASE(and_so_does_one_in_the_projection) {
  stepper.set_projection([&](vec& y, double /*t*/) {
    y[0] = 7;
    if (is_culprit) throw std::range_error("off the surface");
  });
  BOOST_CHECK_EXCEPTION(stepper.do_step(decay, x, 0.0, 0.1), std::runtime_error,
                        says("off the surface"));
  stepper.set_projection([&](vec& y, double t) { y[0] = is_culprit && t > 0.05 ? NAN : 7; });
  auto controlled = odeint::make_controlled(1e-6, 1e-6, stepper);
  vec y = x;
  double t = 0, dt = 0.1;
  BOOST_TEST(controlled.try_step(decay, y, t, dt) == odeint::fail);
  BOOST_TEST((controlled.try_step(decay, y, t, dt) == odeint::success && y[0] == 7));
  stepper.set_projection(nullptr);
}

BOOST_AUTO_TEST_CASE(so_does_a_non_finite_result) {
  const auto system = [&](const vec& y, vec& dxdt, double t) {
    decay(y, dxdt, t);
    if (is_culprit) dxdt[1] = std::nan("");
  };
  BOOST_CHECK_THROW(stepper.do_step(system, x, 0.0, 0.1), gex::non_finite_result);
}

BOOST_AUTO_TEST_CASE(all_reject_a_trial_that_fails_on_one) {
  const auto system = [&](const vec& y, vec& dxdt, double t) {
    if (is_culprit) throw gex::no_convergence("too far");
    decay(y, dxdt, t);
  };
  double t = 0, dt = 1;
  BOOST_TEST(odeint::make_controlled(1e-6, 1e-6, stepper).try_step(system, x, t, dt) ==
             odeint::fail);
  BOOST_TEST((t == 0 && std::abs(dt - 0.25) < 1e-3));
}

BOOST_AUTO_TEST_CASE(bad_input_on_one_rank_reaches_all) {
  BOOST_CHECK_EXCEPTION(stepper.do_step(decay, x, 0.0, is_last ? HUGE_VAL : 0.1), std::exception,
                        says("must be finite"));
}

BOOST_AUTO_TEST_CASE(a_failure_in_an_event_reaches_all) {
  const auto run = [&](const gex::event<vec>& event, double t_end) {
    gex::integrate_with_events(odeint::make_dense_output(1e-8, 1e-8, stepper), decay, x, 0.0, t_end,
                               0.1, {event});
  };
  const auto spoiled = [&](const vec& y, double t) {
    return is_culprit && t > 0.05 ? std::nan("") : y[0];
  };
  const auto handler = [&](vec&, double) {
    if (is_culprit) throw std::range_error("no table here");
  };
  for (const double t_end : {0.1, 2.0}) // In the last step, and before it.
    BOOST_CHECK_EXCEPTION(run({spoiled}, t_end), std::runtime_error, says("event 0"));
  BOOST_CHECK_EXCEPTION(run({[](const vec& y, double) { return y[0] - 0.5; }, gex::crossing::either,
                             gex::on_event::stop, handler},
                            2),
                        std::runtime_error, says("no table here"));
}

BOOST_AUTO_TEST_CASE(disagreements_are_named) {
  stepper.do_step(decay, x, 0.0, 0.0);
  if (world.size() == 1) return;
  const auto refused = [&](auto& s, vec y, double t, double dt, const char* what) {
    const vec before = y;
    BOOST_CHECK_EXCEPTION(s.do_step(decay, y, t, dt), std::invalid_argument, says(what));
    BOOST_TEST(y == before);
  };
  refused(stepper, vec(is_last ? 100000 : 3, 1.0), 0, 0.1, "disagree on the size");
  refused(stepper, vec(3, is_last ? -1 : 1), 0, 0.1, "disagree on the values");
  refused(stepper, x, 0, is_last ? 0.2 : 0.1, "disagree on the step");
  refused(stepper, x, 0, is_last ? 0.0 : 0.1, "disagree on the step");
  refused(stepper, x, is_last ? 1 : 0, 0.1, "disagree on the time");
  decltype(stepper) other(is_last ? mpe<4>::table() : mpe<6>::table());
  refused(other, x, 0, 0.1, "disagree on the method");
  stepper.set_delay(is_last ? 2 : 1);
  refused(stepper, x, 0, 0.1, "disagree on the delay");
}

BOOST_AUTO_TEST_SUITE_END()
