// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_METHOD_RATIONAL_HPP
#define GEX_METHOD_RATIONAL_HPP

#include <gex/detail/config.hpp>
#include <gex/detail/number.hpp>
#include <gex/method/integer.hpp>

#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

namespace gex::detail {

/// An exact coefficient; the denominator is positive. It is never reduced.
struct rational {
  integer numerator = 0;
  integer denominator = 1;
};

GEX_DETAIL_COLD inline rational make_rational(const integer& numerator,
                                              const integer& denominator) {
  if (denominator.sign() < 0) return {-numerator, -denominator};
  return {numerator, denominator};
}

/// sum += numerator / denominator
GEX_DETAIL_COLD inline void add_to(rational& sum, const integer& numerator,
                                   const integer& denominator) {
  sum.numerator = sum.numerator * denominator + numerator * sum.denominator;
  sum.denominator *= denominator;
}

GEX_DETAIL_COLD inline integer power(const integer& x, unsigned n) {
  integer result = 1;
  for (unsigned i = 0; i < n; ++i) result *= x;
  return result;
}

/// One composition of a method, exactly.
struct exact_row {
  rational weight;
  std::vector<rational> stages;
};

/// Removes a leading sign and returns it as 1 or -1.
inline int take_sign(std::string_view& text) {
  const bool negative = !text.empty() && text.front() == '-';
  if (negative || (!text.empty() && text.front() == '+')) text.remove_prefix(1);
  return negative ? -1 : 1;
}

/// Removes leading digits, appends them to `value` and returns how many there were.
template <class Integer>
unsigned take_digits(std::string_view& text, Integer& value, unsigned most) {
  unsigned count = 0;
  for (; count < most && !text.empty() && text.front() >= '0' && text.front() <= '9'; ++count) {
    value *= 10;
    value += text.front() - '0';
    text.remove_prefix(1);
  }
  return count;
}

GEX_DETAIL_ON_DEMAND
GEX_DETAIL_COLD std::optional<rational> parse_decimal(std::string_view text) {
  constexpr unsigned any = ~0U;
  const auto start = text.find_first_not_of(" \t\r\n");
  if (start == std::string_view::npos) return std::nullopt;
  text = text.substr(start, text.find_last_not_of(" \t\r\n") + 1 - start);

  const int sign = take_sign(text);
  integer digits = 0;
  const unsigned whole = take_digits(text, digits, any);
  unsigned decimals = 0;
  if (!text.empty() && text.front() == '.') {
    text.remove_prefix(1);
    decimals = take_digits(text, digits, any);
  }
  int exponent = 0;
  if (!text.empty() && (text.front() == 'e' || text.front() == 'E')) {
    text.remove_prefix(1);
    const int exponent_sign = take_sign(text);
    if (take_digits(text, exponent, 3) == 0) return std::nullopt;
    exponent *= exponent_sign;
  }
  if (whole + decimals == 0 || !text.empty()) return std::nullopt;
  exponent -= static_cast<int>(decimals);
  digits *= sign;
  if (exponent < 0) return rational{digits, power(10, static_cast<unsigned>(-exponent))};
  return rational{digits * power(10, static_cast<unsigned>(exponent)), 1};
}

/// Reads "-0.25", "1e-3" or "16/45". Empty if the text is no finite number.
GEX_DETAIL_ON_DEMAND
GEX_DETAIL_COLD std::optional<rational> parse_rational(std::string_view text) {
  const auto slash = text.find('/');
  if (slash == std::string_view::npos) return parse_decimal(text);
  const auto top = parse_decimal(text.substr(0, slash));
  const auto bottom = parse_decimal(text.substr(slash + 1));
  if (!top || !bottom || bottom->numerator.is_zero()) return std::nullopt;
  return make_rational(top->numerator * bottom->denominator, top->denominator * bottom->numerator);
}

/// |x| / 2^exponent to `bits` binary places, and that exponent, which puts it between 1/2 and 1.
/// `x` must not be zero.
GEX_DETAIL_COLD inline integer mantissa_of(const rational& x, int bits, int& exponent) {
  exponent = x.numerator.width() - x.denominator.width();
  const integer top = abs(x.numerator) << (exponent < 0 ? -exponent : 0);
  integer bottom = x.denominator << (exponent < 0 ? 0 : exponent);
  if (integer::compare_magnitudes(top, bottom) >= 0) {
    bottom = bottom << 1;
    ++exponent;
  }
  return ((top << (bits + 1)) + bottom) / (bottom << 1);
}

/// The nearest `Value`. It asks only for arithmetic of `Value`, so any number type will do.
template <class Value>
GEX_DETAIL_COLD Value round_to(const rational& x) {
  if (x.numerator.is_zero()) return Value(0);
  const int bits = precision_bits<Value>();
  int exponent = 0;
  const integer mantissa = mantissa_of(x, bits, exponent);
  // Every operation on `result` is exact.
  Value result(0);
  for (int done = 0; done <= bits; done += 8) {
    const auto byte = static_cast<int>((mantissa[done / 32] >> (done % 32)) & 0xFFU);
    result = result / 256 + Value(byte);
  }
  exponent -= bits % 8;
  for (; exponent > 0; --exponent) result *= 2;
  for (; exponent < 0; ++exponent) result /= 2;
  return x.numerator.sign() < 0 ? Value(-result) : result;
}

/// Each of them. A run of equal terms, as the stages of `mpe` are, is rounded once.
template <class Value>
GEX_DETAIL_COLD std::vector<Value> round_all(const std::vector<rational>& terms) {
  std::vector<Value> result(terms.size());
  for (std::size_t i = 0; i < terms.size(); ++i) {
    const bool repeats = i > 0 && terms[i].numerator == terms[i - 1].numerator &&
                         terms[i].denominator == terms[i - 1].denominator;
    result[i] = repeats ? result[i - 1] : round_to<Value>(terms[i]);
  }
  return result;
}

} // namespace gex::detail

#endif
