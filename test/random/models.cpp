// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "random/linear.hpp"

#include <algorithm>
#include <array>
#include <complex>

namespace random_problems {
namespace {

/// A PI controller whose actuator saturates.
problem saturation(dice& any) {
  const double gain = any.scale(2, 1000), reset = any.scale(0.1, 10), most = any.between(0.4, 1.2),
               w = any.between(0.5, 2);
  return {[=](const state& x, state& d, double t) {
            const double error = std::sin(w * t) - x[0];
            d[0] = std::clamp(gain * error + x[1], -most, most) - x[0];
            d[1] = reset * error;
          },
          {0, 0},
          10};
}

problem dead_zone(dice& any) {
  const double k = any.scale(1, 1e3), play = any.between(0.05, 0.5), c = any.between(1, 4),
               w = any.between(0.5, 2);
  return {[=](const state& x, state& d, double t) {
            d[0] = x[1];
            d[1] = std::sin(w * t) - c * x[1] - k * (x[0] - std::clamp(x[0], -play, play));
          },
          {0, 0},
          10};
}

/// A ball on a floor, with the damping of Hunt and Crossley.
problem contact(dice& any) {
  const double k = any.scale(1e3, 1e7), loss = any.between(0.05, 0.5);
  return {[=](const state& x, state& d, double) {
            const double depth = std::max(0.0, -x[0]);
            d[0] = x[1];
            d[1] = k * depth * std::sqrt(depth) * (1 - loss * x[1]) - 9.81;
          },
          {any.between(0.3, 2), 0},
          2};
}

/// A rectifier with Shockley's diode.
problem diode(dice& any) {
  const double peak = any.between(1, 5), load = any.scale(1, 30), knee = any.scale(0.026, 0.1);
  return {[=](const state& x, state& d, double t) {
            d[0] = 1e-6 * std::expm1((peak * std::sin(t) - x[0]) / knee) - x[0] / load;
          },
          {0},
          15};
}

/// Morris and Lecar's.
problem neuron(dice& any) {
  const double current = any.between(60, 200), phi = any.between(0.02, 0.06);
  return {[=](const state& x, state& d, double) {
            const double v = x[0], open = (1 + std::tanh((v + 1.2) / 18)) / 2;
            d[0] = (current - 2 * (v + 60) - 4.4 * open * (v - 120) - 8 * x[1] * (v + 84)) / 20;
            d[1] = phi * ((1 + std::tanh((v - 2) / 30)) / 2 - x[1]) * std::cosh((v - 2) / 60);
          },
          {any.between(-70, -20), 0},
          250};
}

/// Mass action, with reactions A -> B and A + B -> C + D.
problem reactions(dice& any) {
  struct reaction {
    std::array<std::size_t, 4> species;
    bool is_pair;
    double rate;
  };
  const std::size_t size = 4 + any.below(5);
  std::vector<reaction> all(2 * size);
  for (reaction& r : all)
    r = {{any.below(size), any.below(size), any.below(size), any.below(size)},
         any.below(2) == 0,
         any.scale(0.1, 300)};
  return {[=](const state& x, state& d, double) {
            std::fill(d.begin(), d.end(), 0);
            for (const auto& [species, is_pair, rate] : all) {
              const double flux = rate * x[species[0]] * (is_pair ? x[species[1]] : 1);
              d[species[0]] -= flux, d[species[2]] += flux;
              if (is_pair) d[species[1]] -= flux, d[species[3]] += flux;
            }
          },
          any_state(any, size, 0, 1), 5};
}

/// Nagumo's equation on a row of cells.
problem front(dice& any) {
  const double coupling = any.scale(0.3, 30), rate = any.scale(3, 100), a = any.between(0.1, 0.4);
  state start(10 + any.below(70));
  std::fill_n(start.begin(), 5, 1);
  return {[=](const state& u, state& d, double) {
            for (std::size_t i = 0; i < u.size(); ++i)
              d[i] =
                  coupling * (u[i == 0 ? 0 : i - 1] - 2 * u[i] + u[std::min(i + 1, u.size() - 1)]) +
                  rate * u[i] * (1 - u[i]) * (u[i] - a);
          },
          start, 2};
}

problem after_a_rest(dice& any) {
  const double a = any.scale(0.1, 10), w = any.scale(0.5, 10), rest = any.scale(1, 1e4);
  return driven_after_a_rest(a, w, rest, 10);
}

/// Pairs of eigenvalues of sizes up to 300, anywhere in the left half plane.
problem spectrum(dice& any) {
  std::vector<std::complex<double>> rates(1 + any.below(4));
  for (auto& rate : rates) {
    const double size = any.scale(0.3, 300);
    rate = -std::polar(size, any.between(0, 1.57));
  }
  return mixed_modes(any, rates, 3);
}

/// A dose as a bell curve, and two compartments.
problem pulse(dice& any) {
  const double width = any.scale(0.1, 1), when = any.between(2, 8), k = any.scale(0.2, 20);
  return {[=](const state& x, state& d, double t) {
            d[0] = std::exp(-(t - when) * (t - when) / (width * width)) / width - k * x[0];
            d[1] = k * x[0] - 0.5 * x[1];
          },
          {1, 0},
          10};
}

/// Jumps that the stepper is not told of.
problem square_wave(dice& any) {
  const double w = any.between(1, 5), a = any.scale(0.3, 30), phase = any.between(0, 3);
  return {[=](const state& x, state& d, double t) {
            d[0] = a * ((std::sin(w * t + phase) > 0 ? 1 : -1) - x[0]);
          },
          {0},
          6};
}

/// A loss that is interpolated linearly in a table.
problem look_up(dice& any) {
  state table = any_state(any, 5 + any.below(20), 0, 0.5);
  std::partial_sum(table.begin(), table.end(), table.begin());
  const double rate = any.scale(0.5, 50), last = double(table.size() - 1);
  return {[=](const state& x, state& d, double t) {
            const double place = x[0] > 0 ? std::min(x[0], 0.999) * last : 0;
            const auto i = static_cast<std::size_t>(place);
            const double loss = table[i] + (place - double(i)) * (table[i + 1] - table[i]);
            d[0] = rate * (0.5 + 0.4 * std::sin(t) - loss / table.back());
          },
          {0.5},
          8};
}

/// A ring of three genes that repress each other steeply.
problem genes(dice& any) {
  const double hill = any.scale(3, 40), most = any.scale(3, 30);
  return {[=](const state& x, state& d, double) {
            for (std::size_t i = 0; i < 3; ++i)
              d[i] = most / (1 + std::pow(std::max(0.0, x[(i + 2) % 3]), hill)) - x[i];
          },
          any_state(any, 3, 0, 3), 15};
}

/// Two tanks that drain by Torricelli's law, with a little inflow.
problem tanks(dice& any) {
  const double first = any.scale(0.3, 3), second = any.scale(0.3, 3), inflow = any.scale(0.01, 0.3);
  return {[=](const state& x, state& d, double) {
            const double flow = first * std::sqrt(std::max(0.0, x[0]));
            d[0] = inflow - flow;
            d[1] = flow - second * std::sqrt(std::max(0.0, x[1]));
          },
          {1, 0.2},
          8};
}

problem van_der_pol(dice& any) {
  const double mu = any.scale(0.5, 30);
  return {[=](const state& x, state& d, double) {
            d[0] = x[1];
            d[1] = mu * (1 - x[0] * x[0]) * x[1] - x[0];
          },
          {any.between(0.5, 2), 0},
          10 + mu};
}

} // namespace

std::vector<family> model_families() {
  return {{"saturation", saturation},
          {"dead zone", dead_zone},
          {"contact", contact},
          {"diode", diode},
          {"neuron", neuron},
          {"reactions", reactions},
          {"front", front},
          {"after a rest", after_a_rest},
          {"spectrum", spectrum},
          {"pulse", pulse},
          {"square wave", square_wave},
          {"look-up", look_up},
          {"genes", genes},
          {"tanks", tanks},
          {"van der Pol", van_der_pol}};
}

} // namespace random_problems
