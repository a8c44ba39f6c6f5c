// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_PERFORMANCE_HARNESS_DOP853_HPP
#define GEX_PERFORMANCE_HARNESS_DOP853_HPP

#include "harness/dop853_tableau.hpp"

#include <boost/config.hpp>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>
#include <vector>

// Without this, GCC gives up on a loop that reads a dozen vectors.
#if defined(BOOST_GCC)
#define GEX_HARNESS_NO_OVERLAP _Pragma("GCC ivdep")
#else
#define GEX_HARNESS_NO_OVERLAP
#endif

namespace harness {

/// Dormand and Prince's method of order 8 with dense output of order 7, unrolled at compile time.
/// It stands for the fastest code that a user could write: forwards only, and with few checks.
template <class System>
class dop853 {
public:
  using state = typename System::state;
  using real = typename state::value_type;

  /// At t = 0.
  dop853(const System& system, const state& start)
      : system_(system), x_(start), y_(start), error5_(start), error3_(start) {
    k_.fill(start);
    terms_.fill(start);
    system_(x_, k_[0], t_);
  }

  /// Calls `observe(x, t)` at each of `times`, which rise from 0. `h` is the first step to try.
  template <class Observer>
  BOOST_FORCEINLINE void integrate(const std::vector<double>& times, real tolerance, real h,
                                   Observer observe) {
    const real end = times.back();
    observe(x_, t_);
    auto next = times.begin() + 1;
    for (real most = 6;;) {
      const bool last = t_ + real(1.01) * h >= end;
      if (last) h = end - t_;
      if (t_ + h == t_) throw std::runtime_error("dop853: the step is too small");
      attempt(h);
      const real square = squared_error(h, tolerance);
      const real factor = real(0.9) / std::sqrt(std::sqrt(std::sqrt(std::sqrt(square))));
      if (!(square <= 1)) {
        h *= std::max(real(1) / 3, factor);
        most = 1;
        continue;
      }
      const real reached = last ? end : t_ + h;
      system_(y_, k_[12], reached);
      if (*next < reached) {
        prepare_output(h);
        const real rate = 1 / h;
        for (; *next < reached; ++next) observe(output((*next - t_) * rate), *next);
      }
      if (last) return observe(y_, end);
      take(x_, y_);
      take(k_[0], k_[12]);
      t_ = reached;
      h *= std::min(std::exchange(most, real(6)), factor);
    }
  }

private:
  template <class T, std::size_t N>
  static void take(std::array<T, N>& to, std::array<T, N>& from) {
    for (std::size_t i = 0; i < N; ++i) to[i] = from[i];
  }
  static void take(std::vector<real>& to, std::vector<real>& from) { to.swap(from); }

  template <std::size_t Row, std::size_t Stage>
  static constexpr real weight = static_cast<real>(dop853_tableau::weights[Row][Stage]);

  /// Component `i` of the first `Count` slopes, weighted by a row.
  template <std::size_t Row, std::size_t Count>
  BOOST_FORCEINLINE real sum(std::size_t i) const {
    if constexpr (Count == 1)
      return weight<Row, 0> * k_[0][i];
    else if constexpr (weight<Row, Count - 1> == 0)
      return sum<Row, Count - 1>(i);
    else
      return sum<Row, Count - 1>(i) + weight<Row, Count - 1> * k_[Count - 1][i];
  }

  /// The newest slope comes last, so that the next call waits for only one operation.
  template <std::size_t Stage>
  BOOST_FORCEINLINE void advance(state& y, real h) {
    const real newest = h * weight<Stage, Stage - 1>;
    GEX_HARNESS_NO_OVERLAP
    for (std::size_t i = 0, n = x_.size(); i < n; ++i) {
      if constexpr (Stage == 1)
        y[i] = x_[i] + newest * k_[0][i];
      else
        y[i] = x_[i] + h * sum<Stage, Stage - 1>(i) + newest * k_[Stage - 1][i];
    }
  }

  template <std::size_t... Stage>
  BOOST_FORCEINLINE void evaluate(state& y, real h) {
    ((advance<Stage>(y, h),
      system_(y, k_[Stage], t_ + static_cast<real>(dop853_tableau::nodes[Stage]) * h)),
     ...);
  }

  /// Leaves the result in `y_`, and its mean slope in `terms_[0]`.
  BOOST_FORCEINLINE void attempt(real h) {
    evaluate<1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11>(y_, h);
    GEX_HARNESS_NO_OVERLAP
    for (std::size_t i = 0, n = x_.size(); i < n; ++i) {
      terms_[0][i] = sum<12, 12>(i);
      y_[i] = x_[i] + h * terms_[0][i];
    }
  }

  /// Four partial sums, since the compiler may not reorder one.
  BOOST_FORCEINLINE static real sum_of_squares(const state& e) {
    std::array<real, 4> part{};
    const std::size_t whole = e.size() / 4 * 4;
    for (std::size_t i = 0; i != whole; i += 4)
      for (std::size_t j = 0; j < 4; ++j) part[j] += e[i + j] * e[i + j];
    real rest = 0;
    for (std::size_t i = whole; i < e.size(); ++i) rest += e[i] * e[i];
    return whole == 0 ? rest : part[0] + part[1] + (part[2] + part[3]) + rest;
  }

  /// The estimates of orders 5 and 3, combined to act like one of order 7.
  BOOST_FORCEINLINE real squared_error(real h, real tolerance) {
    GEX_HARNESS_NO_OVERLAP
    for (std::size_t i = 0, n = x_.size(); i < n; ++i) {
      const real before = std::abs(x_[i]), after = std::abs(y_[i]);
      const real scale = 1 / (tolerance + tolerance * (before < after ? after : before));
      error5_[i] = scale * sum<dop853_tableau::error5, 12>(i);
      error3_[i] = scale * (terms_[0][i] - sum<dop853_tableau::solution3, 12>(i));
    }
    const real fifth = sum_of_squares(error5_), third = sum_of_squares(error3_);
    if (fifth == 0) return 0;
    return h * h * fifth * fifth / (static_cast<real>(x_.size()) * (fifth + third / 100));
  }

  BOOST_FORCEINLINE void prepare_output(real h) {
    evaluate<13, 14, 15>(error5_, h);
    GEX_HARNESS_NO_OVERLAP
    for (std::size_t i = 0, n = x_.size(); i < n; ++i) {
      terms_[0][i] *= h;
      terms_[1][i] = h * k_[0][i] - terms_[0][i];
      terms_[2][i] = terms_[0][i] - h * k_[12][i] - terms_[1][i];
      terms_[3][i] = h * sum<dop853_tableau::dense, 16>(i);
      terms_[4][i] = h * sum<dop853_tableau::dense + 1, 16>(i);
      terms_[5][i] = h * sum<dop853_tableau::dense + 2, 16>(i);
      terms_[6][i] = h * sum<dop853_tableau::dense + 3, 16>(i);
    }
  }

  /// The state at the fraction `s` of the step.
  BOOST_FORCEINLINE const state& output(real s) {
    const real r = 1 - s;
    state& out = error5_;
    GEX_HARNESS_NO_OVERLAP
    for (std::size_t i = 0, n = x_.size(); i < n; ++i) {
      const real high = terms_[3][i] + s * (terms_[4][i] + r * (terms_[5][i] + s * terms_[6][i]));
      out[i] = x_[i] + s * (terms_[0][i] + r * (terms_[1][i] + s * (terms_[2][i] + r * high)));
    }
    return out;
  }

  System system_;
  real t_ = 0;
  state x_, y_;
  state error5_, error3_; // Scratch, once a step is accepted.
  std::array<state, 16> k_;
  std::array<state, 7> terms_;
};

} // namespace harness

#undef GEX_HARNESS_NO_OVERLAP

#endif
