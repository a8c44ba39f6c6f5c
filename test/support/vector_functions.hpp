// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_SUPPORT_VECTOR_FUNCTIONS_HPP
#define GEX_TEST_SUPPORT_VECTOR_FUNCTIONS_HPP

// Each function of the vector library in a plain loop, against the library's own in long double.
// The loops come before gex's header, which must reach them all the same.

#include <boost/test/unit_test.hpp>

#include <cmath>
#include <limits>
#include <random>
#include <type_traits>
#include <vector>

namespace vector_functions {

#if defined(__aarch64__)
inline constexpr bool may_lose_minus_zero = true;
#else
inline constexpr bool may_lose_minus_zero = false;
#endif

inline float ten_to(float x) {
  return exp10f(x);
}
inline double ten_to(double x) {
  return exp10(x);
}
inline long double ten_to(long double x) {
  return exp10l(x);
}

/// sin x, beside a cosine.
template <class Real>
Real by_c_names(Real x) {
  if constexpr (std::is_same_v<Real, float>)
    return sinf(x) * (1 + 0 * cosf(x));
  else
    return std::sin(x);
}

template <class Real, class F>
BOOST_NOINLINE void apply(F f, const Real* __restrict x, const Real* __restrict y,
                          Real* __restrict out, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) out[i] = f(x[i], y[i]);
}

template <class Real, class F>
BOOST_NOINLINE Real apply_once(F f, Real x, Real y) {
  return f(x, y);
}

/// Checks `f(x, y)` against glibc's bound. Returns whether a loop and single calls ever differ,
/// which they do only if the loop has other code.
template <class Real, class F>
bool check(const char* name, F f) {
  using limits = std::numeric_limits<Real>;
  std::vector<Real> odd{0,
                        1,
                        2,
                        3,
                        Real(0.5),
                        100,
                        1000,
                        Real(1e10),
                        Real(1e30),
                        (limits::max)(),
                        (limits::min)(),
                        limits::denorm_min(),
                        limits::infinity(),
                        limits::quiet_NaN()};
  for (std::size_t i = odd.size(); i-- > 0;) odd.push_back(-odd[i]);
  std::vector<Real> x, y;
  std::mt19937 random(19);
  const auto add_usual = [&](Real scale) {
    std::uniform_real_distribution<Real> usual(-scale, scale);
    x.push_back(usual(random)), y.push_back(usual(random));
  };
  for (const Real a : odd)
    for (const Real b : odd) x.push_back(a), y.push_back(b), add_usual(1), add_usual(1);
  for (int i = 0; i < 20000; ++i) add_usual(std::ldexp(Real(1), i % 12 - 4));

  std::vector<Real> out(x.size());
  apply(f, x.data(), y.data(), out.data(), x.size());
  bool differs = false;
  std::size_t wrong = 0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    const long double exact = apply_once<long double>(f, x[i], y[i]);
    const auto rounded = static_cast<Real>(exact);
    const Real size = std::abs(rounded);
    bool is_right = std::isnan(out[i]);
    if (!std::isnan(rounded))
      is_right =
          (std::signbit(out[i]) == std::signbit(rounded) || (may_lose_minus_zero && size == 0)) &&
          (out[i] == rounded ||
           (!std::isinf(size) &&
            std::abs(out[i] - exact) <= 4 * (std::nextafter(size, limits::infinity()) - size)));
    if (!is_right && wrong++ < 3)
      BOOST_ERROR(name << " of " << x[i] << ", " << y[i] << " is " << out[i] << ", not " << exact);
    differs = differs || (std::isfinite(rounded) && out[i] != apply_once(f, x[i], y[i]));
  }
  return differs;
}

} // namespace vector_functions

#include <gex/external/vector_math.hpp>

namespace vector_functions {

#if defined(__clang__)
inline constexpr bool is_gcc = false;
#else
inline constexpr bool is_gcc = true;
static_assert(std::cos(0.0) == 1 && std::cos(0.0F) == 1 && std::pow(2.0, 3) == 8 &&
                  std::fmax(1.0F, 2.0F) == 2,
              "GCC folds these in constant expressions");
#endif

/// Whether the loop must be vectorized, if glibc has the function from these versions on.
constexpr bool has([[maybe_unused]] int x86_64, [[maybe_unused]] int aarch64) {
#if defined(__GLIBC__) && defined(__x86_64__) && !defined(GEX_NO_VECTOR_MATH)
  return 200 + __GLIBC_MINOR__ >= x86_64 && (is_gcc || (XSIMD_WITH_AVX && x86_64 == 222));
#elif defined(__GLIBC__) && defined(__aarch64__) && !defined(GEX_NO_VECTOR_MATH)
  return 200 + __GLIBC_MINOR__ >= aarch64 && is_gcc;
#else
  return false;
#endif
}

template <class F>
void check_both(const char* name, bool is_vectorized, F f) {
  const bool in_double = check<double>(name, f), in_float = check<float>(name, f);
  if (is_vectorized) BOOST_TEST((in_double && in_float), name << " is vectorized");
  if (!has(222, 239)) BOOST_TEST(!in_double, name << " is not vectorized");
}

} // namespace vector_functions

#define CHECK_CALL(IS_VECTORIZED, ...)                                                             \
  vector_functions::check_both(#__VA_ARGS__, IS_VECTORIZED,                                        \
                               [](auto x, [[maybe_unused]] auto y) { return __VA_ARGS__; })

BOOST_AUTO_TEST_CASE(each_function_is_vectorized_and_keeps_to_its_bound) {
  using vector_functions::has;
  BOOST_TEST(GEX_HAS_VECTOR_MATH == int(has(222, 239)));
  CHECK_CALL(has(222, 239), std::sin(x));
  CHECK_CALL(has(222, 239), std::cos(x));
  CHECK_CALL(has(222, 239), std::exp(x));
  CHECK_CALL(has(222, 239), std::log(x));
  CHECK_CALL(has(222, 240), std::pow(x, y));
  CHECK_CALL(has(235, 239), std::tan(x));
  CHECK_CALL(has(235, 239), std::asin(x));
  CHECK_CALL(has(235, 239), std::acos(x));
  CHECK_CALL(has(235, 239), std::atan(x));
  CHECK_CALL(has(235, 239), std::atan2(x, y));
  CHECK_CALL(has(235, 239), std::exp2(x));
  CHECK_CALL(has(235, 239), vector_functions::ten_to(x));
  CHECK_CALL(has(235, 239), std::expm1(x));
  CHECK_CALL(has(235, 239), std::log2(x));
  CHECK_CALL(has(235, 239), std::log10(x));
  CHECK_CALL(has(235, 239), std::log1p(x));
  CHECK_CALL(has(235, 240), std::sinh(x));
  CHECK_CALL(has(235, 240), std::cosh(x));
  CHECK_CALL(has(235, 240), std::tanh(x));
  CHECK_CALL(has(235, 240), std::asinh(x));
  CHECK_CALL(has(235, 240), std::acosh(x));
  CHECK_CALL(has(235, 240), std::atanh(x));
  CHECK_CALL(has(235, 240), std::erf(x));
  CHECK_CALL(has(235, 240), std::erfc(x));
  CHECK_CALL(has(235, 240), std::cbrt(x));
  CHECK_CALL(has(235, 240), std::hypot(x, y));
}

BOOST_AUTO_TEST_CASE(the_stand_ins_agree_with_the_library) {
  using vector_functions::has;
  CHECK_CALL(has(222, 239), std::sin(x) * (1 + 0 * std::cos(x)));
  CHECK_CALL(has(222, 239), vector_functions::by_c_names(x));
  CHECK_CALL(false, std::pow(x, decltype(x)(2)));
  CHECK_CALL(false, std::pow(x, decltype(x)(3)));
  CHECK_CALL(false, std::pow(x, decltype(x)(4)));
  CHECK_CALL(has(222, 240), std::pow(x, decltype(x)(5)));
  CHECK_CALL(has(222, 240), std::pow(x, decltype(x)(12)));
  CHECK_CALL(has(222, 240), std::pow(x, decltype(x)(-2)));
  CHECK_CALL(has(222, 240), std::pow(x, decltype(x)(-3)));
  CHECK_CALL(has(222, 240), std::pow(x, decltype(x)(3.5)));
  CHECK_CALL(has(222, 239), std::exp(std::fmax(x, y)));
  CHECK_CALL(has(222, 239), std::exp(std::fmin(x, y)));
}

// As in radiation at equilibrium. A product that fused with the difference would leave its
// rounding.
BOOST_AUTO_TEST_CASE(equal_powers_cancel) {
  std::vector<double> x(101), out(x.size());
  for (std::size_t i = 0; i < x.size(); ++i) x[i] = 300 + double(i) / 7;
  const auto f = [](double a, double b) {
    return std::abs(std::pow(a, 3) - std::pow(b, 3)) + std::abs(std::pow(a, 4) - std::pow(b, 4));
  };
  vector_functions::apply(f, x.data(), std::vector(x).data(), out.data(), x.size());
  BOOST_TEST(out == std::vector<double>(x.size()));
}

// Clang calls the functions for AVX here, whether or not that is on.
BOOST_AUTO_TEST_CASE(a_loop_over_floats_may_call_functions_of_doubles) {
  CHECK_CALL(false, static_cast<decltype(x)>(std::sin(x * 1.0)));
  CHECK_CALL(false, static_cast<decltype(x)>(std::cos(x * 1.0)));
  CHECK_CALL(false, static_cast<decltype(x)>(std::tan(x * 1.0)));
  CHECK_CALL(false, static_cast<decltype(x)>(std::exp(x * 1.0)));
  CHECK_CALL(false, static_cast<decltype(x)>(std::log(x * 1.0)));
  CHECK_CALL(false, static_cast<decltype(x)>(std::pow(x * 1.0, y * 1.0)));
}

#undef CHECK_CALL

#endif
