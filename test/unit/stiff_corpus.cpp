// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Errors and evaluations of stiff_extrapolation over the stiff corpus, and of
// automatic_extrapolation beside it.

#include "problems/stiff_corpus.hpp"
#include "problems/detest_models.hpp"
#include "support/stiff.hpp"

#include <boost/numeric/odeint/stepper/generation.hpp>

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
  const auto solve = [&](const auto& system) {
    odeint::integrate_times(std::ref(run), system, x, times, 1e-6, keep);
  };
  if constexpr (std::is_same_v<typename Run::stepper_type, gex::explicit_extrapolation<vec>>)
    solve(f);
  else if (model.band > 0)
    solve(std::make_pair(f, gex::banded(model.band, model.band)));
  else
    solve(f);
  result.evaluations = double(run.statistics().evaluations);
  return result;
}

template <class Stepper = stepper>
outcome controlled(const stiff_model& model, double tolerance, int outputs, double inert = 0) {
  return integrate(odeint::make_controlled(model.scale * tolerance, tolerance, Stepper()), model,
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

/// Against the type that suits the `corpus`, at equal tolerances.
template <class Suited>
void check_automatic(const std::vector<stiff_model>& corpus, double most_evaluations) {
  for (const double tolerance : {1e-4, 1e-6, 1e-8}) {
    double work = 0, error = 0, count = 0; // Sums of logarithms.
    for (const stiff_model& model : corpus) {
      if (is_long(model)) continue;
      const outcome own = controlled<automatic>(model, tolerance, 1),
                    other = controlled<Suited>(model, tolerance, 1);
      const auto error_of = [&](const outcome& run) {
        return 0.01 + model.error(run.states.back()) / tolerance;
      };
      BOOST_TEST_CONTEXT(model.name << " at " << tolerance) {
        BOOST_TEST(own.evaluations / other.evaluations < 2);
        BOOST_TEST(error_of(own) < 10 + 3 * error_of(other));
      }
      work += std::log(own.evaluations / other.evaluations),
          error += std::log(error_of(own) / error_of(other)), ++count;
    }
    BOOST_TEST(std::exp(work / count) < most_evaluations, tolerance);
    BOOST_TEST(std::exp(error / count) < 1.5, tolerance);
  }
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

BOOST_AUTO_TEST_CASE(the_automatic_type_costs_little_more_than_the_right_one) {
  check_automatic<stepper>(models(), 1.25);

  auto mild = problems::non_stiff_models();
  const auto wide = problems::detest_problems<long double>();
  for (std::size_t i = 0; i < mild.size(); ++i) {
    auto x = wide[i].start;
    odeint::integrate_adaptive(
        odeint::make_controlled(1e-17L, 1e-17L,
                                odeint::runge_kutta_fehlberg78<decltype(x), long double>()),
        wide[i].f, x, 0.0L, 20.0L, 1e-3L);
    for (std::size_t j = 0; j < x.size(); ++j) mild[i].end.emplace_back(j, double(x[j]));
  }
  check_automatic<gex::explicit_extrapolation<vec>>(mild, 1.15);
}
