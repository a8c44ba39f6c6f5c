// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_METHOD_METHOD_TABLE_HPP
#define GEX_METHOD_METHOD_TABLE_HPP

#include <gex/method/order_conditions.hpp>
#include <gex/method/rational.hpp>

#include <algorithm>
#include <cstdint>
#include <locale>
#include <ratio>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

namespace gex {

/// A weight or a stage as the user writes it: `"0.615"`, `"-16/15"`, `std::ratio<1, 3>()` or a
/// built-in number. Text and ratios are exact; a `double` brings only its own 16 digits.
class coefficient {
public:
  /// From a decimal or a ratio in text.
  coefficient(std::string text) : text_(std::move(text)) {}
  /// From a decimal or a ratio in text.
  coefficient(const char* text) : text_(text != nullptr ? text : "") {}
  /// From a `std::ratio`.
  template <std::intmax_t N, std::intmax_t D>
  coefficient(std::ratio<N, D> /*ratio*/) : text_(std::to_string(N) + '/' + std::to_string(D)) {}
  /// From a built-in number.
  template <class T, std::enable_if_t<std::is_arithmetic_v<T>, int> = 0>
  coefficient(T value) {
    std::ostringstream out;
    out.imbue(std::locale::classic());
    out.precision(std::numeric_limits<T>::max_digits10 + 3);
    out << +value;
    text_ = out.str();
  }

  /// The coefficient as text.
  const std::string& text() const { return text_; }

private:
  std::string text_;
};

/// One row of a method.
struct composition {
  coefficient weight;              ///< Its weight b in the sum.
  std::vector<coefficient> stages; ///< Its substeps as fractions of a step, first to last.
};

namespace detail {

inline std::vector<exact_row> parse_rows(const std::vector<composition>& rows) {
  std::vector<exact_row> exact;
  for (const composition& row : rows) {
    const auto parse = [&](const coefficient& c) {
      if (auto value = parse_rational(c.text())) return *value;
      throw std::invalid_argument("gex: \"" + c.text() + "\" in row " +
                                  std::to_string(exact.size() + 1) +
                                  " is not a finite decimal number or ratio");
    };
    exact_row parsed{parse(row.weight), {}};
    for (const coefficient& stage : row.stages) parsed.stages.push_back(parse(stage));
    exact.push_back(std::move(parsed));
  }
  return exact;
}

inline bool all_forward(const std::vector<exact_row>& rows) {
  return std::all_of(rows.begin(), rows.end(), [](const exact_row& row) {
    return std::none_of(row.stages.begin(), row.stages.end(),
                        [](const rational& a) { return a.numerator.sign() < 0; });
  });
}

struct table_access;

} // namespace detail

/// The weights and stages of a method, held exactly and checked against its order conditions.
/// As the `Method` of a stepper, it stands for a method that is chosen at run time.
class method_table {
public:
  /// Throws `std::invalid_argument`, naming the row or the condition, unless the rows make a
  /// method of this order from a symmetric base of order `base_order`.
  method_table(unsigned order, const std::vector<composition>& rows, unsigned base_order = 2)
      : rows_(detail::parse_rows(rows)), order_(order), base_order_(base_order),
        digits_(detail::check_order(rows_, order, base_order)) {}

  /// The order of the method.
  unsigned order() const { return order_; }
  /// The order that the base must have.
  unsigned base_order() const { return base_order_; }
  /// The number of compositions.
  std::size_t size() const { return rows_.size(); }
  /// Decimal digits to which the table meets its conditions, or `exact_digits`.
  int digits() const { return digits_; }

  /// The weight of composition `i`, rounded to `Value`.
  template <class Value = double>
  Value weight(std::size_t i) const {
    return detail::round_to<Value>(rows_.at(i).weight);
  }

  /// The stages of composition `i`, rounded to `Value`.
  template <class Value = double>
  std::vector<Value> stages(std::size_t i) const {
    std::vector<Value> result;
    for (const auto& a : rows_.at(i).stages) result.push_back(detail::round_to<Value>(a));
    return result;
  }

  /// Whether no substep goes backwards in time.
  bool is_forward() const { return detail::all_forward(rows_); }

  /// A copy that a stepper accepts even if its number type has more digits than the table. The
  /// error then stops falling at about `digits()` digits.
  method_table with_limited_precision() const {
    method_table copy = *this;
    copy.limit_accepted_ = true;
    return copy;
  }

private:
  friend struct detail::table_access;
  method_table() = default;

  std::vector<detail::exact_row> rows_;
  std::vector<std::vector<detail::rational>> estimates_; // If known in closed form.
  unsigned order_ = 0;
  unsigned base_order_ = 2;
  int digits_ = exact_digits;
  bool limit_accepted_ = false;
};

namespace detail {

struct table_access {
  /// For the shipped methods, whose conditions the test suite checks.
  static method_table unchecked(unsigned order, std::vector<exact_row> rows, int digits,
                                unsigned base_order = 2,
                                std::vector<std::vector<rational>> estimates = {}) {
    method_table table;
    table.estimates_ = std::move(estimates);
    table.rows_ = std::move(rows);
    table.order_ = order;
    table.base_order_ = base_order;
    table.digits_ = digits;
    return table;
  }
  static const std::vector<exact_row>& rows(const method_table& table) { return table.rows_; }
  static const auto& exact_estimates(const method_table& table) { return table.estimates_; }
  static bool limit_accepted(const method_table& table) { return table.limit_accepted_; }
};

} // namespace detail
} // namespace gex

#endif
