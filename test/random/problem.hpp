// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_RANDOM_PROBLEM_HPP
#define GEX_TEST_RANDOM_PROBLEM_HPP

#include <cmath>
#include <cstdint>
#include <functional>
#include <random>
#include <string>
#include <vector>

namespace random_problems {

using state = std::vector<double>;
using function = std::function<void(const state&, state&, double)>;

/// x' = f(x, t) from t = 0, and the settings of a run.
struct problem {
  function f;
  state start;
  double end = 0;
  std::function<state(double)> exact = nullptr; ///< If it is known.
  function force = nullptr;                     ///< If x is q and then v, with v' = force(q, t).

  std::size_t algebraic = 0; ///< So many equations at the end are 0 = f.
  double scale = 1;          ///< The absolute tolerance over the relative one.
  double tolerance = 0, first_step = 0;
  std::size_t outputs = 0;
};

/// Seeded numbers. The standard's distributions differ between libraries.
class dice {
public:
  explicit dice(std::uint32_t seed) : engine_(seed) {}

  double between(double low, double high) {
    return low + (high - low) * (double(engine_()) + 0.5) / 4294967296.0;
  }
  /// With a uniform logarithm.
  double scale(double low, double high) { return low * std::pow(high / low, between(0, 1)); }
  std::size_t below(std::size_t count) { return engine_() % count; }

private:
  std::mt19937 engine_;
};

struct family {
  /// The tolerance is from 1e-9 to 1e-3, and the first step from 1e-6 to 0.1 of the run.
  problem operator()(std::uint32_t seed) const {
    std::uint32_t mixed = seed;
    for (const char letter : name) mixed = mixed * 31 + static_cast<unsigned char>(letter);
    dice any(mixed);
    problem p = make(any);
    p.tolerance = any.scale(1e-9, 1e-3);
    p.first_step = p.end * any.scale(1e-6, 0.1);
    p.outputs = static_cast<std::size_t>(any.scale(5, 200));
    return p;
  }

  std::string name;
  problem (*make)(dice&);
};

/// Those in which one of Gragg's chains can run on either side of a thin layer.
std::vector<family> limiter_families();
/// The other systems f(x, dxdt, t).
std::vector<family> model_families();
/// Those with a `force`.
std::vector<family> force_families();
/// Those that are stiff, or that tempt a stiff solver to take too long a step.
std::vector<family> stiff_families();

} // namespace random_problems

#endif
