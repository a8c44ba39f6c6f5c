// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_ANALYSIS_HPP
#define GEX_ANALYSIS_HPP

/// \file
/// What can be known of a method from its weights and stages. gex.hpp does not include this.

#include <gex/executor/partition.hpp>
#include <gex/method/error_terms.hpp>
#include <gex/method/method_table.hpp>
#include <gex/method/rounded_table.hpp>

#include <boost/multiprecision/cpp_bin_float.hpp>
#include <boost/multiprecision/cpp_int.hpp>

#include <map>
#include <stdexcept>
#include <string>
#include <vector>

namespace gex {
namespace detail {

inline boost::multiprecision::cpp_int to_cpp_int(const integer& x) {
  boost::multiprecision::cpp_int result = 0;
  for (std::size_t i = x.size(); i-- > 0;) {
    result <<= integer::limb_bits;
    result += x[i];
  }
  result *= x.sign();
  return result;
}

/// `x` in a floating-point type of Boost.Multiprecision.
template <class Real>
Real quotient_as(const rational& x) {
  return Real(to_cpp_int(x.numerator)) / Real(to_cpp_int(x.denominator));
}

} // namespace detail

/// The properties of a method. Orders beyond `max_analysis_order` are refused.
class method_analysis {
public:
  /// The type of the error terms: 100 digits.
  using real = boost::multiprecision::cpp_bin_float_100;

  /// The `pseudo_symplectic_order()` of a single composition, which is symplectic.
  static constexpr unsigned symplectic = ~0U;

  /// Of a table, such as `methods::order8_k4::table()`. Its claimed order is not taken on trust.
  explicit method_analysis(const method_table& table) : base_order_(table.base_order()) {
    detail::check_analysis_order(table.order());
    analyse(detail::table_access::rows(table));
  }

  /// Of rows whose order is not known. Throws `std::invalid_argument` if they are no method.
  explicit method_analysis(const std::vector<composition>& rows, unsigned base_order = 2)
      : base_order_(base_order) {
    detail::check_base_order(base_order);
    analyse(detail::parse_rows(rows));
  }

  /// The highest order whose conditions all hold, to at least 8 digits.
  unsigned order() const { return order_; }

  /// Decimal digits to which they hold, or `exact_digits`.
  int digits() const { return digits_; }

  /// The order up to which the method keeps what the base keeps, such as symplecticity. The search
  /// stops at `max_analysis_order + 2`, so that value means "at least".
  unsigned pseudo_symplectic_order() const {
    if (weights_.size() == 1) return symplectic;
    // Well above the coefficients' rounding, and well below any true term.
    const real tolerance = pow(real(10), -(std::min)(digits_, 100) * 6 / 10);
    for (unsigned degree = order_ + 1; degree <= max_analysis_order + 2; ++degree) {
      const auto words = detail::words_up_to(degree, base_order_);
      detail::polynomial<real> series;
      for (std::size_t i = 0; i < weights_.size(); ++i)
        detail::add_multiple(series, weights_[i], detail::series_of(stages_[i], words));
      if (detail::distance_from_group(series, degree) > tolerance) return degree - 1;
    }
    return max_analysis_order + 2;
  }

  /// The order of the best embedded method: the same compositions with other weights. Its distance
  /// from the method is the error estimate. It is 0 if there is none.
  unsigned embedded_order() const { return embedded().order; }

  /// The weights of that method. They differ from the method's own by a total of 1. (For `mpe`, a
  /// stepper scales this difference as classical extrapolation does.)
  std::vector<real> embedded_weights() const {
    std::vector<real> weights = embedded().weights;
    for (std::size_t i = 0; i < weights.size(); ++i) weights[i] = weights_[i] - weights[i];
    return weights;
  }

  /// The paper's terms G00 to G88, G91 and G99, by name. G63, G75, G86, G87, G88 and G99 are those
  /// that it writes with a tilde: they break symplecticity.
  const std::map<std::string, real>& terms() const { return terms_; }

  /// One of `terms()`.
  const real& term(const std::string& name) const {
    const auto found = terms_.find(name);
    if (found != terms_.end()) return found->second;
    std::string known;
    for (const auto& entry : terms_) known += ' ' + entry.first;
    throw std::invalid_argument("gex: there is no term " + name + "; there are" + known);
  }

  /// The sum of |b|: by how much the sum can amplify rounding errors.
  double amplification() const {
    real sum = 0;
    for (const real& b : weights_) sum += abs(b);
    return static_cast<double>(sum);
  }

  /// Stages of a step that the busiest of `workers` runs. For one worker that is all stages.
  std::size_t cost(std::size_t workers = 1) const {
    if (workers == 0) throw std::invalid_argument("gex: the cost needs at least one worker");
    return detail::busiest_load(shape_, workers);
  }

  /// The number of compositions.
  std::size_t size() const { return weights_.size(); }

  /// Whether no substep goes backwards in time.
  bool is_forward() const { return forward_; }

private:
  detail::estimate<real> embedded() const {
    const auto found = detail::derive_estimates<real>(
        detail::table_access::unchecked(order_, rows_, digits_, base_order_));
    return found.empty() ? detail::estimate<real>() : found.back();
  }

  void analyse(const std::vector<detail::exact_row>& rows) {
    rows_ = rows;
    digits_ = detail::check_consistency(rows);
    while (meets_next_order(rows)) detail::check_analysis_order(++order_);

    for (const detail::exact_row& row : rows) {
      weights_.push_back(detail::quotient_as<real>(row.weight));
      auto& stages = stages_.emplace_back();
      for (const detail::rational& a : row.stages) stages.push_back(detail::quotient_as<real>(a));
      for (const auto& [name, value] : detail::error_terms_of(stages))
        terms_[name] += weights_.back() * value;
    }
    shape_ = detail::table_shape(detail::lengths_of(rows));
    forward_ = detail::all_forward(rows);
  }

  bool meets_next_order(const std::vector<detail::exact_row>& rows) {
    int digits = digits_;
    for (const auto& condition :
         detail::order_conditions(rows, detail::words_up_to(order_ + 1, base_order_)))
      digits = (std::min)(digits, condition.digits());
    if (digits < detail::least_digits) return false;
    digits_ = digits;
    return true;
  }

  unsigned base_order_;
  unsigned order_ = 1;
  int digits_ = exact_digits;
  bool forward_ = true;
  std::vector<detail::exact_row> rows_;
  std::vector<real> weights_;
  std::vector<std::vector<real>> stages_;
  std::map<std::string, real> terms_;
  detail::table_shape shape_;
};

/// The analysis of a method such as `methods::order6_k5_ps9`.
template <class Method>
method_analysis analyse() {
  static_assert(detail::method_traits<Method>::order <= max_analysis_order,
                "gex: the analysis stops at order 16 (gex::max_analysis_order)");
  return method_analysis(Method::table());
}

} // namespace gex

#endif
