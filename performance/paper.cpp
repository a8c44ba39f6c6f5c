// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// The figures of Blanes, Casas and Shaw (arXiv:2311.11581), from gex's steppers. It writes them to
// the working directory, and prints the numbers that doc/paper.md quotes.

#include "harness/plot.hpp"
#include "problems/kepler.hpp"
#include "problems/lotka_volterra.hpp"

#include <gex/gex.hpp>

namespace {

using namespace harness;
using namespace gex::methods;
namespace odeint = boost::numeric::odeint;
namespace lv = problems::lotka_volterra;
using coor = std::array<double, 2>;

struct method {
  std::string name;
  gex::method_table table;
};
#define METHOD(name) (method{#name, name::table()})

template <class Summation = gex::compensated_sum>
using verlet = gex::generalized_extrapolation<gex::position_verlet<coor>, gex::method_table,
                                              gex::sequential, Summation>;
using splitting = gex::generalized_extrapolation<gex::strang_splitting<coor>, gex::method_table,
                                                 gex::sequential, gex::compensated_sum>;
const problems::kepler<> kepler;
const problems::kepler<long double> exact_kepler;
constexpr double t_end = 30;

double kepler_max_error(const method& m, int n) {
  auto x = kepler.start();
  double worst = 0;
  odeint::integrate_n_steps(
      verlet<>(m.table), kepler, x, 0.0, t_end / n, n,
      [&](const auto& y, double t) { worst = std::max(worst, double(exact_kepler.error(y, t))); });
  return worst;
}

/// The mean over the last fifth of the steps.
double lv_mean_error(const method& m, int n) {
  coor x{1, 1};
  std::array<long double, 2> exact{1, 1};
  double sum = 0;
  int count = 0;
  odeint::integrate_n_steps(splitting(m.table), lv::flows(), x, 0.0, t_end / n, n,
                            [&](const coor& y, double t) {
                              if (t >= 0.8 * t_end) sum += lv::relative_error(y, exact), ++count;
                              exact = lv::exact(t_end / n, exact);
                            });
  return sum / count;
}

/// The largest error of an invariant so far, over a million steps of 0.1.
template <class Stepper, class System, class State, class Error>
curve drift(const method& m, const System& system, State x, Error error) {
  curve c{m.name, {}};
  double worst = 0;
  double next = 10;
  odeint::integrate_n_steps(Stepper(m.table), system, x, 0.0, 0.1, 1000000,
                            [&](const State& y, double t) {
                              worst = std::max(worst, error(y));
                              if (t < next * (1 - 1e-9)) return;
                              c.points.emplace_back(t, worst);
                              next *= std::pow(10.0, 0.2);
                            });
  return c;
}

/// When the error has first grown to twice what it was at t = 10, or the end of the run.
double onset(const curve& c) {
  for (const auto& [t, error] : c.points)
    if (error > 2 * c.points[0].second) return t;
  return c.points.back().first;
}

void efficiency_figure(const char* file, const std::vector<method>& methods, int most_steps) {
  const std::string cost = "stages on the busiest of k workers";
  std::vector<panel> panels{
      {"Kepler to t = 30", cost, "largest relative error", {}},
      {"Lotka-Volterra to t = 30", cost, "mean relative error, last fifth", {}},
      {"Kepler, h = 0.1", "t", "largest energy error so far", {}, "set key top left"},
      {"Lotka-Volterra, h = 0.1", "t", "largest invariant error so far", {}, "set key top left"}};
  std::printf("%s: errors at 1200 stages a worker, slopes, then onset of drift\n", file);
  for (const method& m : methods) {
    const auto stages = static_cast<int>(m.table.stages(m.table.size() - 1).size());
    for (std::size_t p = 0; p < 2; ++p) {
      curve& c = panels[p].curves.emplace_back(curve{m.name, {}});
      for (int n = 100; n <= most_steps; n = n * 4 / 3)
        c.points.emplace_back(n * stages, (p == 0 ? kepler_max_error : lv_mean_error)(m, n));
    }
    panels[2].curves.push_back(
        drift<verlet<>>(m, kepler, kepler.start(), problems::kepler<>::energy_error));
    panels[3].curves.push_back(
        drift<splitting>(m, lv::flows(), coor{1, 1}, lv::invariant_error<coor>));

    const auto slope = [&](auto error) { return std::log2(error(m, 150) / error(m, 600)) / 2; };
    std::printf("  %-21s Kepler %.1e %4.1f %6.0f   Lotka-Volterra %.1e %4.1f %6.0f\n",
                m.name.c_str(), kepler_max_error(m, 1200 / stages), slope(kepler_max_error),
                onset(panels[2].curves.back()), lv_mean_error(m, 1200 / stages),
                slope(lv_mean_error), onset(panels[3].curves.back()));
  }
  for (panel& p : panels) p.settings += "\nset autoscale xfix";
  for (const std::size_t p : {0, 1})
    panels[p].settings += "\nset xtics (200, 500, 1000, 2000, 5000, 10000, 20000)";
  draw(file, panels);
}

void delay_figure(const char* file, const std::vector<method>& methods) {
  std::vector<panel> panels;
  for (const int n : {600, 6000}) {
    panel& p = panels.emplace_back(panel{"Kepler to t = " + std::to_string(n / 20) + ", h = 0.05",
                                         "delay p",
                                         "relative error at the end",
                                         {},
                                         "set key top left"});
    std::printf("%s: errors at t = %d with p = 1 and p = N\n", file, n / 20);
    for (const method& m : methods) {
      curve& c = p.curves.emplace_back(curve{m.name, {}});
      for (const int delay : {1, 2, 5, 10, 20, 50, 100, 300, 600, 2000, 6000}) {
        if (delay > n) break;
        verlet<> stepper(m.table);
        stepper.set_delay(delay);
        auto x = kepler.start();
        odeint::integrate_n_steps(stepper, kepler, x, 0.0, 0.05 * delay, n / delay);
        c.points.emplace_back(delay, double(exact_kepler.error(x, n / 20.0)));
      }
      std::printf("  %-21s %.1e %.1e\n", m.name.c_str(), c.points[0].second,
                  c.points.back().second);
    }
  }
  draw(file, panels);
}

/// Each point is the root mean square over eight step counts, as rounding errors are erratic.
template <class Summation>
curve rounding_curve(const char* label, const method& m) {
  curve c{label, {}};
  for (int steps = 160; steps < 200000; steps *= 2) {
    double sum = 0;
    for (int n = steps; n < steps + 8; ++n) {
      auto x = kepler.start();
      odeint::integrate_n_steps(verlet<Summation>(m.table), kepler, x, 0.0, t_end / n, n);
      sum += std::pow(double(exact_kepler.error(x, static_cast<long double>(t_end / n) * n)), 2);
    }
    c.points.emplace_back(steps, std::sqrt(sum / 8));
    if (steps == 20480)
      std::printf("  %-21s %-16s %.1e\n", m.name.c_str(), label, std::sqrt(sum / 8));
  }
  return c;
}

void rounding_figure(const char* file, const std::vector<method>& methods) {
  std::printf("%s: errors with 20480 steps\n", file);
  std::vector<panel> panels;
  panels.reserve(methods.size());
  for (const method& m : methods)
    panels.push_back({"Kepler to t = 30, " + m.name,
                      "steps",
                      "relative error at the end",
                      {rounding_curve<gex::plain_sum>("plain_sum", m),
                       rounding_curve<gex::increment_sum>("increment_sum", m),
                       rounding_curve<gex::compensated_sum>("compensated_sum", m)},
                      "set key top center"});
  draw(file, panels);
}

} // namespace

int main() try {
  std::setvbuf(stdout, nullptr, _IOLBF, 0);
  efficiency_figure("order4.png",
                    {METHOD(mpe<4>), METHOD(order4_k2), METHOD(order4_k3), METHOD(order4_k3_ps7)},
                    10000);
  efficiency_figure("order6.png",
                    {METHOD(mpe<6>), METHOD(order6_k3), METHOD(order6_k4), METHOD(order6_k4_ps8),
                     METHOD(order6_k5), METHOD(order6_k5_ps9)},
                    2500);
  efficiency_figure("order6_asymmetric.png",
                    {METHOD(mpe<6>), METHOD(order6_k5), METHOD(order6_k4_asymmetric)}, 2500);
  efficiency_figure("order8.png", {METHOD(mpe<8>), METHOD(order8_k4)}, 800);
  delay_figure("delay4.png", {METHOD(mpe<4>), METHOD(order4_k3), METHOD(order4_k3_ps7)});
  delay_figure("delay6.png",
               {METHOD(mpe<6>), METHOD(order6_k5), METHOD(order6_k4_ps8), METHOD(order6_k5_ps9)});
  rounding_figure("rounding.png", {METHOD(mpe<8>), METHOD(order8_k4)});
  return 0;
} catch (const std::exception& e) {
  std::fprintf(stderr, "paper: %s\n", e.what());
  return 1;
}
