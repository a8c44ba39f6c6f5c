// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "random/mirror.hpp"

#include <algorithm>

namespace random_problems {
namespace {

/// `start` is q and then v.
problem with_force(const function& force, const state& start, double end) {
  const auto f = [force, q = state(start.size() / 2),
                  a = state(start.size() / 2)](const state& x, state& d, double t) mutable {
    for (std::size_t i = 0; i < q.size(); ++i) q[i] = x[i], d[i] = x[q.size() + i];
    force(q, a, t);
    for (std::size_t i = 0; i < q.size(); ++i) d[q.size() + i] = a[i];
  };
  return {f, start, end, {}, force};
}

problem bounce(dice& any) {
  const double k = any.scale(1e2, 1e6), power = any.below(2) == 0 ? 1 : 1.5;
  return with_force([=](const state& q, state& a,
                        double) { a[0] = k * std::pow(std::max(0.0, -q[0]), power) - 9.81; },
                    {any.between(0.3, 2), 0}, 2);
}

problem backlash(dice& any) {
  const double k = any.scale(1, 1e3), play = any.between(0.05, 0.5);
  return with_force(
      [=](const state& q, state& a, double) { a[0] = k * (std::clamp(q[0], -play, play) - q[0]); },
      {0, any.between(0.2, 1)}, 5);
}

/// An oscillator that hits a stiffer spring.
problem buffer(dice& any) {
  const double k = any.scale(1, 1e4), gap = any.between(0.3, 0.9);
  return with_force(
      [=](const state& q, state& a, double) { a[0] = -q[0] - k * std::max(0.0, q[0] - gap); },
      {-1, 0}, 10);
}

/// A spring whose force levels off.
problem yielding(dice& any) {
  const double eps = any.scale(1e-3, 0.3);
  return with_force([=](const state& q, state& a, double) { a[0] = -std::tanh(q[0] / eps); },
                    {any.between(0.3, 2), 0}, 8);
}

/// With the potential of Lennard-Jones.
problem collision(dice& any) {
  return with_force(
      [](const state& q, state& a, double) {
        const double square = 1 / (q[0] * q[0] + q[1] * q[1]), sixth = square * square * square;
        for (std::size_t i = 0; i < 2; ++i) a[i] = 24 * square * sixth * (2 * sixth - 1) * q[i];
      },
      {-any.between(2, 5), any.between(0, 1.5), any.between(1, 4), 0}, 6);
}

problem orbit(dice& any) {
  const double e = any.between(0, 0.95);
  return with_force(
      [](const state& q, state& a, double) {
        const double square = q[0] * q[0] + q[1] * q[1];
        for (std::size_t i = 0; i < 2; ++i) a[i] = -q[i] / (square * std::sqrt(square));
      },
      {1 + e, 0, 0, std::sqrt((1 - e) / (1 + e))}, 12);
}

problem pendulum(dice& any) {
  const double drive = any.between(0, 0.3), w = any.between(0.3, 3);
  return with_force(
      [=](const state& q, state& a, double t) { a[0] = drive * std::cos(w * t) - std::sin(q[0]); },
      {any.between(0.1, 3), 0}, 15);
}

problem shaken_after_a_rest(dice& any) {
  const double k = any.scale(0.1, 100), w = any.scale(0.5, 10), rest = any.scale(1, 1e4);
  return with_force([=](const state& q, state& a,
                        double t) { a[0] = k * (std::sin(w * std::max(0.0, t - rest)) - q[0]); },
                    {0, 0}, rest + 5);
}

/// Frequencies up to 100, with amplitudes from 1e-8 to 1.
problem modes(dice& any) {
  const std::size_t size = 2 + any.below(5);
  state w(size), amplitude(size);
  for (std::size_t i = 0; i < size; ++i) {
    w[i] = any.scale(0.3, 100);
    amplitude[i] = i == 0 ? 1 : any.scale(1e-8, 1);
  }
  const mirror mix(any, size);
  const auto exact = [=](double t) {
    state q(size), v(size);
    for (std::size_t i = 0; i < size; ++i)
      q[i] = amplitude[i] * std::sin(w[i] * t) / w[i], v[i] = amplitude[i] * std::cos(w[i] * t);
    mix(q), mix(v);
    q.insert(q.end(), v.begin(), v.end());
    return q;
  };
  problem p = with_force(
      [=](const state& q, state& a, double) {
        mix(a = q);
        for (std::size_t i = 0; i < size; ++i) a[i] *= -w[i] * w[i];
        mix(a);
      },
      exact(0), 3);
  p.exact = exact;
  return p;
}

} // namespace

std::vector<family> force_families() {
  return {{"bounce", bounce},       {"backlash", backlash},
          {"buffer", buffer},       {"yielding", yielding},
          {"collision", collision}, {"orbit", orbit},
          {"pendulum", pendulum},   {"shaken after a rest", shaken_after_a_rest},
          {"modes", modes}};
}

} // namespace random_problems
