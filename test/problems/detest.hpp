// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_PROBLEMS_DETEST_HPP
#define GEX_TEST_PROBLEMS_DETEST_HPP

#include <array>
#include <cmath>
#include <vector>

// The 25 non-stiff problems of DETEST: Hull, Enright, Fellen and Sedgwick, SIAM J. Numer. Anal. 9
// (1972), 603-637. Each is a plain function on a vector, from t = 0 to 20. The constants are
// doubles, so that a wider `Real` solves the very same problem.

namespace problems {

template <class Real = double, class State = std::vector<Real>>
struct detest_problem {
  using state = std::vector<Real>;
  static constexpr double t_end = 20;

  const char* name;
  state start;
  void (*f)(const State&, State&, Real);
};

namespace detest {

/// C1 and C2: a chain of decays, whose rates are 1 or else grow along it.
template <class Real, bool Grows, class State>
void decays(const State& x, State& d, Real /*t*/) {
  Real inflow = 0;
  for (std::size_t i = 0; i + 1 < x.size(); ++i) {
    const Real outflow = Grows ? static_cast<Real>(i + 1) * x[i] : x[i];
    d[i] = inflow - outflow;
    inflow = outflow;
  }
  d.back() = inflow;
}

/// C3 and C4.
template <class Real, class State>
void heat(const State& x, State& d, Real /*t*/) {
  const std::size_t last = x.size() - 1;
  d[0] = x[1] - 2 * x[0];
  for (std::size_t i = 1; i < last; ++i) d[i] = x[i - 1] - 2 * x[i] + x[i + 1];
  d[last] = x[last - 1] - 2 * x[last];
}

/// C5: the five outer planets, seen from the sun.
template <class Real, class State>
void planets(const State& x, State& d, Real /*t*/) {
  constexpr double gravity = 2.95912208286, sun = 1.00000597682;
  constexpr std::array mass{0.954786104043e-3, 0.285583733151e-3, 0.437273164546e-4,
                            0.517759138449e-4, 0.277777777778e-5};
  using point = std::array<Real, 3>;
  const auto pull = [](const point& r) {
    const Real square = r[0] * r[0] + r[1] * r[1] + r[2] * r[2];
    const Real factor = gravity / (square * std::sqrt(square));
    return point{factor * r[0], factor * r[1], factor * r[2]};
  };
  point of_sun{};
  for (std::size_t j = 0; j < 5; ++j) {
    const point p = pull({x[3 * j], x[3 * j + 1], x[3 * j + 2]});
    for (std::size_t i = 0; i < 3; ++i)
      d[15 + 3 * j + i] = -sun * p[i], of_sun[i] += mass[j] * p[i];
  }
  for (std::size_t j = 0; j < 15; j += 3) {
    for (std::size_t k = 0; k < j; k += 3) {
      const point p = pull({x[k] - x[j], x[k + 1] - x[j + 1], x[k + 2] - x[j + 2]});
      for (std::size_t i = 0; i < 3; ++i)
        d[15 + j + i] += mass[k / 3] * p[i], d[15 + k + i] -= mass[j / 3] * p[i];
    }
    for (std::size_t i = 0; i < 3; ++i) d[j + i] = x[15 + j + i], d[15 + j + i] -= of_sun[i];
  }
}

/// D1 to D5.
template <class Real, class State>
detest_problem<Real, State> orbit(const char* name, double eccentricity) {
  return {name,
          {1 - eccentricity, 0, 0, std::sqrt((1 + eccentricity) / (1 - eccentricity))},
          [](const State& x, State& d, Real /*t*/) {
            const Real square = x[0] * x[0] + x[1] * x[1], cube = square * std::sqrt(square);
            d[0] = x[2], d[1] = x[3], d[2] = -x[0] / cube, d[3] = -x[1] / cube;
          }};
}

} // namespace detest

/// Step control is tuned on those at even places of the list: A1, A3, A5, B2 and so on.
template <class Real = double, class State = std::vector<Real>>
std::vector<detest_problem<Real, State>> detest_problems() {
  using in = const State&;
  using out = State&;
  const auto unit = [](std::size_t size) {
    std::vector<Real> x{1};
    x.resize(size);
    return x;
  };
  // clang-format off
  return {
      {"A1", {1}, [](in x, out d, Real) { d[0] = -x[0]; }},
      {"A2", {1}, [](in x, out d, Real) { d[0] = -x[0] * x[0] * x[0] / 2; }},
      {"A3", {1}, [](in x, out d, Real t) { d[0] = x[0] * std::cos(t); }},
      {"A4", {1}, [](in x, out d, Real) { d[0] = x[0] / 4 * (1 - x[0] / 20); }},
      {"A5", {4}, [](in x, out d, Real t) { d[0] = (x[0] - t) / (x[0] + t); }},
      {"B1", {1, 3}, [](in x, out d, Real) {
         d[0] = 2 * (x[0] - x[0] * x[1]), d[1] = x[0] * x[1] - x[1]; }},
      {"B2", {2, 0, 1}, [](in x, out d, Real) {
         d[0] = x[1] - x[0], d[1] = x[0] - 2 * x[1] + x[2], d[2] = x[1] - x[2]; }},
      {"B3", {1, 0, 0}, [](in x, out d, Real) {
         d[0] = -x[0], d[1] = x[0] - x[1] * x[1], d[2] = x[1] * x[1]; }},
      {"B4", {3, 0, 0}, [](in x, out d, Real) {
         const Real r = std::sqrt(x[0] * x[0] + x[1] * x[1]);
         d[0] = -x[1] - x[0] * x[2] / r, d[1] = x[0] - x[1] * x[2] / r, d[2] = x[0] / r; }},
      {"B5", {0, 1, 1}, [](in x, out d, Real) {
         d[0] = x[1] * x[2], d[1] = -x[0] * x[2], d[2] = -0.51 * x[0] * x[1]; }},
      {"C1", unit(10), detest::decays<Real, false>},
      {"C2", unit(10), detest::decays<Real, true>},
      {"C3", unit(10), detest::heat<Real>},
      {"C4", unit(51), detest::heat<Real>},
      {"C5", {3.42947415189, 3.35386959711, 1.35494901715,
              6.64145542550, 5.97156957878, 2.18231499728,
              11.2630437207, 14.6952576794, 6.27960525067,
              -30.1552268759, 1.65699966404, 1.43785752721,
              -21.1238353380, 28.4465098142, 15.3882659679,
              -0.557160570446, 0.505696783289, 0.230578543901,
              -0.415570776342, 0.365682722812, 0.169143213293,
              -0.325325669158, 0.189706021964, 0.0877265322780,
              -0.0240476254170, -0.287659532608, -0.117219543175,
              -0.176860753121, -0.216393453025, -0.0148647893090}, detest::planets<Real>},
      detest::orbit<Real, State>("D1", 0.1),
      detest::orbit<Real, State>("D2", 0.3),
      detest::orbit<Real, State>("D3", 0.5),
      detest::orbit<Real, State>("D4", 0.7),
      detest::orbit<Real, State>("D5", 0.9),
      {"E1", {0.6713967071418030, 0.09540051444747446}, [](in x, out d, Real t) {
         d[0] = x[1], d[1] = -x[1] / (t + 1) - (1 - 0.25 / ((t + 1) * (t + 1))) * x[0]; }},
      {"E2", {2, 0}, [](in x, out d, Real) {
         d[0] = x[1], d[1] = (1 - x[0] * x[0]) * x[1] - x[0]; }},
      {"E3", {0, 0}, [](in x, out d, Real t) {
         d[0] = x[1], d[1] = x[0] * x[0] * x[0] / 6 - x[0] + 2 * std::sin(2.78535 * t); }},
      {"E4", {30, 0}, [](in x, out d, Real) { d[0] = x[1], d[1] = 0.032 - 0.4 * x[1] * x[1]; }},
      {"E5", {0, 0}, [](in x, out d, Real t) {
         d[0] = x[1], d[1] = std::sqrt(1 + x[1] * x[1]) / (25 - t); }}};
  // clang-format on
}

} // namespace problems

#endif
