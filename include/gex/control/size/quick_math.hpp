// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_SIZE_QUICK_MATH_HPP
#define GEX_CONTROL_SIZE_QUICK_MATH_HPP

#include <cstdint>
#include <cstring>

// The next step waits for its size, and the library's log and exp take as long as a cheap step's
// evaluations. Two digits are plenty for a controller.

namespace gex::detail {

/// The natural logarithm of a number that is not negative, to within 2e-3. It is exact at 1, and
/// finite at 0 and at infinity.
inline double quick_log(double x) {
  std::uint64_t bits = 0;
  std::memcpy(&bits, &x, sizeof bits);
  const auto exponent = static_cast<int>(bits >> 52U & 0x7FFU) - 1023;
  bits = (bits & 0x000FFFFFFFFFFFFFU) | 0x3FF0000000000000U;
  std::memcpy(&x, &bits, sizeof bits);
  const double m = x - 1;
  return (0.69314718 * exponent + m * 0.98623) + (m * m) * (-0.40779 + m * 0.11471);
}

/// The same to within 0.03, in half the time. It is for errors, whose logarithm is then divided by
/// the order.
inline double rough_log(double x) {
  std::int64_t bits = 0;
  std::memcpy(&bits, &x, sizeof bits);
  // As an integer, a number is a linear interpolant of its logarithm, which lies up to 0.06 lower.
  return static_cast<double>(bits & INT64_MAX) * (0.69314718 / 0x1p52) - (0.69314718 * 1023 - 0.03);
}

/// The exponential, to within 0.1% from -1 to 1, 4% from -2.4 to 2.4, and 8% from there up to 4. It
/// is never too large.
inline double quick_exp(double x) {
  const double root = (1 + x * 0.25) + (x * x) * (1.0 / 32 + x * (1.0 / 384));
  return (root * root) * (root * root);
}

} // namespace gex::detail

#endif
