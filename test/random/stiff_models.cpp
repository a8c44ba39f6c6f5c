// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "random/linear.hpp"
#include "random/reference.hpp"

#include <algorithm>
#include <array>
#include <complex>
#include <memory>

namespace random_problems {
namespace {

/// For a problem whose `f` has no algebraic equation.
problem with_implicit_reference(problem p) {
  p.exact = solved_by_gsl(p, true);
  return p;
}

/// Prothero and Robinson's.
problem follower(dice& any) {
  const double rate = any.scale(10, 1e9), w = any.between(0.5, 3), offset = any.between(-1, 1);
  return {[=](const state& x, state& d, double t) {
            d[0] = -rate * (x[0] - std::cos(w * t)) - w * std::sin(w * t);
          },
          {1 + offset},
          10,
          [=](double t) { return state{std::cos(w * t) + offset * std::exp(-rate * t)}; }};
}

/// A diode at the mains, with a capacitor and a load.
problem rectifier(dice& any) {
  const double peak = any.scale(5, 50), load = any.scale(200, 5000), farads = any.scale(1e-6, 1e-5),
               leak = any.scale(1e-14, 1e-9);
  return {[=](const state& x, state& d, double t) {
            d[0] = (leak * std::expm1((peak * std::sin(314 * t) - x[0]) / 0.026) - x[0] / load) /
                   farads;
          },
          {0},
          any.between(0.02, 0.05)};
}

/// Kaps's.
problem slaved_square(dice& any) {
  const double k = any.scale(10, 1e10), start = any.between(0.5, 2);
  return {[=](const state& x, state& d, double) {
            d[0] = x[1] - x[0] - x[0] * x[0];
            d[1] = k * (x[0] * x[0] - x[1]) - 2 * x[1];
          },
          {start, start * start},
          any.between(1, 5),
          [=](double t) {
            return state{start * std::exp(-t), start * start * std::exp(-2 * t)};
          }};
}

/// z' = (a (1 - |z|^2) + i w) z, from a `radius` on the real axis.
problem limit_cycle(double a, double w, double radius, double end) {
  return {[=](const state& x, state& d, double) {
            const double pull = a * (1 - x[0] * x[0] - x[1] * x[1]);
            d[0] = pull * x[0] - w * x[1], d[1] = pull * x[1] + w * x[0];
          },
          {radius, 0},
          end,
          [=](double t) {
            const double r = 1 / std::sqrt(1 + (1 / (radius * radius) - 1) * std::exp(-2 * a * t));
            return state{r * std::cos(w * t), r * std::sin(w * t)};
          }};
}

/// The stiff direction turns with the state.
problem circle(dice& any) {
  const double a = any.scale(1e2, 1e6);
  return limit_cycle(a, 1, 1, any.between(1, 3));
}

/// An oscillation that starts under the tolerance, and grows.
problem hopf(dice& any) {
  const double w = any.scale(1, 30), radius = any.scale(1e-14, 1e-6);
  return limit_cycle(1, w, radius, 3 - std::log(radius));
}

/// A population that starts under the tolerance, beside a slower decay.
problem seed(dice& any) {
  const double rate = any.scale(10, 1e6), start = any.scale(1e-20, 1e-6);
  return {[=](const state& x, state& d, double) { d[0] = rate * x[0] * (1 - x[0]), d[1] = -x[1]; },
          {start, 1},
          any.between(3, 6),
          [=](double t) {
            return state{1 / (1 + (1 / start - 1) * std::exp(-rate * t)), std::exp(-t)};
          }};
}

/// Fisher's front, which its leading edge pulls.
problem pulled_front(dice& any) {
  const double coupling = any.scale(1, 10), rate = any.scale(2, 10);
  state start(40 + any.below(30));
  std::fill_n(start.begin(), 5, 1);
  return {[=](const state& u, state& d, double) {
            for (std::size_t i = 0; i < u.size(); ++i)
              d[i] =
                  coupling * (u[i == 0 ? 0 : i - 1] - 2 * u[i] + u[std::min(i + 1, u.size() - 1)]) +
                  rate * u[i] * (1 - u[i]);
          },
          start, 0.4 * double(start.size()) / std::sqrt(coupling * rate)};
}

problem long_rest(dice& any) {
  const double a = any.scale(0.1, 100), w = any.scale(0.5, 10), rest = any.scale(1e3, 1e6);
  return driven_after_a_rest(a, w, rest, any.between(1, 30));
}

/// Robertson's reactions, with the sum of the species in place of the last rate.
problem balance(dice& any) {
  const double first = any.scale(0.01, 1), second = any.scale(1e3, 1e5),
               third = any.scale(1e6, 1e8);
  const function rates = [=](const state& x, state& d, double) {
    const double slow = first * x[0] - second * x[1] * x[2], fast = third * x[1] * x[1];
    d[0] = -slow, d[1] = slow - fast, d[2] = fast;
  };
  problem p = with_implicit_reference({rates, {1, 0, 0}, any.scale(1, 1e5)});
  p.f = [rates](const state& x, state& d, double t) {
    rates(x, d, t);
    d[2] = x[0] + x[1] + x[2] - 1;
  };
  p.algebraic = 1, p.scale = any.scale(1e-6, 1e-3);
  return p;
}

/// Reversible reactions A + B <-> C, with rates far apart.
problem network(dice& any) {
  struct reaction {
    std::array<std::size_t, 3> species;
    double forth, back;
  };
  const std::size_t size = 4 + any.below(6);
  std::vector<reaction> all(size - 1);
  for (reaction& r : all) {
    r = {{any.below(size), any.below(size), any.below(size)}, any.scale(0.1, 1e5), 0};
    r.back = r.forth * any.scale(0.01, 10);
    while (r.species[2] == r.species[0] || r.species[2] == r.species[1])
      r.species[2] = any.below(size);
  }
  return with_implicit_reference(
      {[=](const state& x, state& d, double) {
         std::fill(d.begin(), d.end(), 0);
         for (const auto& [species, forth, back] : all) {
           const double flux = forth * x[species[0]] * x[species[1]] - back * x[species[2]];
           d[species[0]] -= flux, d[species[1]] -= flux, d[species[2]] += flux;
         }
       },
       any_state(any, size, 0, 1), 10});
}

/// Pairs of eigenvalues of sizes up to 1e7. Those over 300 are well damped.
problem wide_spectrum(dice& any) {
  std::vector<std::complex<double>> rates(1 + any.below(4));
  for (auto& rate : rates) {
    const double size = any.scale(0.3, 1e7);
    rate = -std::polar(size, any.between(0, size > 300 ? 1.4 : 1.57));
  }
  return mixed_modes(any, rates, 3);
}

/// A fast oscillation that dies away slowly, on top of a steady drift.
problem ringing(dice& any) {
  const double w = any.scale(1e2, 1e4), damping = w / any.scale(10, 300),
               height = any.scale(1e-7, 1), drift = any.scale(0.1, 100);
  return {[=](const state& x, state& d, double t) {
            const double u = x[0] - drift * t;
            d[0] = drift - damping * u - w * x[1], d[1] = w * u - damping * x[1];
          },
          {height, 0},
          any.scale(3, 100) / damping,
          [=](double t) {
            const double r = height * std::exp(-damping * t);
            return state{drift * t + r * std::cos(w * t), r * std::sin(w * t)};
          }};
}

} // namespace

std::vector<family> stiff_families() {
  return {{"follower", follower},
          {"rectifier", rectifier},
          {"Kaps", slaved_square},
          {"circle", circle},
          {"Hopf", hopf},
          {"seed", seed},
          {"pulled front", pulled_front},
          {"long rest", long_rest},
          {"balance", balance},
          {"network", network},
          {"wide spectrum", wide_spectrum},
          {"ringing", ringing}};
}

} // namespace random_problems
