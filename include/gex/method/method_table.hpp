// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_METHOD_METHOD_TABLE_HPP
#define GEX_METHOD_METHOD_TABLE_HPP

#include <gex/detail/config.hpp>
#include <gex/method/order_conditions.hpp>
#include <gex/method/rational.hpp>

#include <algorithm>
#include <array>
#include <cstdint>
#include <locale>
#include <ratio>
#include <sstream>
#include <stdexcept>
#include <string>
#include <utility>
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

/// `text` stands in the row with this number, counted from 1.
GEX_DETAIL_ON_DEMAND
GEX_DETAIL_COLD rational parse_coefficient(const std::string& text, std::size_t row) {
  if (auto value = parse_rational(text)) return *value;
  throw std::invalid_argument("gex: \"" + text + "\" in row " + std::to_string(row) +
                              " is not a finite decimal number or ratio");
}

inline const std::string& text_of(const coefficient& c) {
  return c.text();
}
inline std::string text_of(const char* text) {
  return text;
}

/// Each row has a `weight` and `stages`, as a `composition` has.
template <class Rows>
GEX_DETAIL_COLD std::vector<exact_row> parse_rows(const Rows& rows) {
  std::vector<exact_row> exact(rows.size());
  std::size_t number = 0;
  for (const auto& row : rows) {
    exact_row& parsed = exact[number++];
    parsed.weight = parse_coefficient(text_of(row.weight), number);
    parsed.stages = std::vector<rational>(row.stages.size());
    auto next = parsed.stages.begin();
    for (const auto& stage : row.stages) *next++ = parse_coefficient(text_of(stage), number);
  }
  return exact;
}

inline bool all_forward(const std::vector<exact_row>& rows) {
  for (const exact_row& row : rows)
    for (const rational& a : row.stages)
      if (a.numerator.sign() < 0) return false;
  return true;
}

/// The weights of error estimates of orders 2, 4 and 6 below a method's, or none.
using exact_estimates = std::array<std::vector<rational>, 3>;

struct table_access;

} // namespace detail

/// The weights and stages of a method, held exactly and checked against its order conditions.
/// As the `Method` of a stepper, it stands for a method that is chosen at run time.
class method_table {
public:
  /// Throws `std::invalid_argument`, naming the row or the condition, unless the rows make a
  /// method of this order from a symmetric base of order `base_order`.
  GEX_DETAIL_ON_DEMAND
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
    return detail::round_all<Value>(rows_.at(i).stages);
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
  detail::exact_estimates estimates_; // If known in closed form.
  unsigned order_ = 0;
  unsigned base_order_ = 2;
  int digits_ = exact_digits;
  bool limit_accepted_ = false;
};

namespace detail {

/// The table of a method, or its `expansion` where a specialization knows it to be one.
template <class Method>
struct table_of {
  static method_table get() { return Method::table(); }
};

struct table_access {
  /// For the shipped methods, whose conditions the test suite checks.
  GEX_DETAIL_COLD static method_table unchecked(unsigned order, std::vector<exact_row> rows,
                                                int digits, unsigned base_order = 2,
                                                exact_estimates estimates = {}) {
    method_table table;
    table.estimates_ = std::move(estimates);
    table.rows_ = std::move(rows);
    table.order_ = order;
    table.base_order_ = base_order;
    table.digits_ = digits;
    return table;
  }
  static const std::vector<exact_row>& rows(const method_table& table) { return table.rows_; }
  static const exact_estimates& estimates(const method_table& table) { return table.estimates_; }
  static bool limit_accepted(const method_table& table) { return table.limit_accepted_; }
};

} // namespace detail
} // namespace gex

#endif
