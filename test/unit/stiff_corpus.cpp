// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Errors and evaluations of stiff_extrapolation over the stiff corpus.

#include "problems/stiff_corpus.hpp"
#include "support/stiff.hpp"

using namespace stiff;
using problems::stiff_model;

namespace {

struct outcome {
  std::vector<vec> states;
  double evaluations = 0;
};

/// With an `inert` value, the state has one more component, which keeps that.
template <class Run>
outcome integrate(Run run, const stiff_model& model, int outputs, double inert = 0) {
  const function f = [&](const vec& x, vec& dxdt, double t) { model.f(x.data(), dxdt.data(), t); };
  vec x = model.start, times;
  if (inert != 0) x.push_back(inert);
  for (int i = 0; i <= outputs; ++i) times.push_back(model.t_end * i / outputs);
  run.set_switch_times(model.switches);
  outcome result;
  const std::function<void(const vec&, double)> keep = [&](const vec& y, double) {
    result.states.push_back(y);
  };
  if (model.band > 0)
    odeint::integrate_times(std::ref(run), std::make_pair(f, gex::banded(model.band, model.band)),
                            x, times, 1e-6, keep);
  else
    odeint::integrate_times(std::ref(run), f, x, times, 1e-6, keep);
  result.evaluations = double(run.statistics().evaluations);
  return result;
}

outcome controlled(const stiff_model& model, double tolerance, int outputs, double inert = 0) {
  return integrate(odeint::make_controlled(model.scale * tolerance, tolerance, stepper()), model,
                   outputs, inert);
}

/// All but the largest.
std::vector<stiff_model> models() {
  auto all = problems::small_stiff_models();
  for (const stiff_model& model : problems::banded_stiff_models())
    if (model.start.size() <= 1000) all.push_back(model);
  return all;
}

/// Its thousands of oscillations take as long as all the rest, and add up their errors.
bool is_long(const stiff_model& model) {
  return model.name == "RINGMOD";
}

} // namespace

BOOST_AUTO_TEST_CASE(errors_follow_the_tolerance_and_no_small_change_doubles_the_cost) {
  for (const stiff_model& model : models()) {
    double last = HUGE_VAL;
    for (int halves = 6; halves <= (is_long(model) ? 9 : 20); ++halves) {
      const double tolerance = std::pow(10, -halves / 2.0);
      const outcome plain = controlled(model, tolerance, 1),
                    beside = controlled(model, tolerance, 1, 3000);
      BOOST_TEST_CONTEXT(model.name << " at " << tolerance) {
        for (const outcome* run : {&plain, &beside})
          BOOST_TEST(model.error(run->states.back()) / tolerance < (is_long(model) ? 300 : 10));
        BOOST_TEST(plain.evaluations / last < 2);
        BOOST_TEST(beside.evaluations / plain.evaluations < 2);
      }
      last = plain.evaluations;
    }
  }
}

BOOST_AUTO_TEST_CASE(dense_output_follows_the_tolerance_at_little_more_than_the_cost_of_stopping) {
  for (const stiff_model& model : models()) {
    if (is_long(model) || model.start.size() > 400) continue;
    for (const int outputs : {10, 200}) {
      const outcome exact = controlled(model, 1e-12, outputs);
      BOOST_TEST(model.error(exact.states.back()) < 1e-10, model.name);
      for (const double tolerance : {1e-3, 1e-5, 1e-8, 1e-10}) {
        const outcome dense =
            integrate(odeint::make_dense_output(model.scale * tolerance, tolerance, stepper()),
                      model, outputs);
        const outcome stopping = controlled(model, tolerance, outputs);
        const auto error = [&](const outcome& run) {
          double worst = 0;
          for (std::size_t n = 0; n < exact.states.size(); ++n)
            for (std::size_t i = 0; i < model.start.size(); ++i)
              worst = std::max(worst, std::abs(run.states[n][i] - exact.states[n][i]) /
                                          (model.scale + std::abs(exact.states[n][i])));
          return worst / tolerance;
        };
        BOOST_TEST_CONTEXT(model.name << " at " << tolerance << " with " << outputs) {
          // Where errors grow along the solution, they do so for any stepper.
          BOOST_TEST(error(dense) < 10 + 10 * error(stopping));
          BOOST_TEST(dense.evaluations / stopping.evaluations < 1.5);
        }
      }
    }
  }
}
