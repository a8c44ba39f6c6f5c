// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_METHOD_ROUNDED_TABLE_HPP
#define GEX_METHOD_ROUNDED_TABLE_HPP

#include <gex/detail/config.hpp>
#include <gex/detail/message.hpp>
#include <gex/detail/number.hpp>
#include <gex/detail/stock.hpp>
#include <gex/detail/traits.hpp>
#include <gex/method/estimates.hpp>
#include <gex/method/expansion.hpp>

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <numeric>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace gex::detail {

/// A substep, in units of the basic step.
template <class Value>
struct stage {
  Value start;
  Value size;
  Value next;         ///< Size of the following stage; after the last comes the first again.
  Value next_or_zero; ///< The same, but zero after the last.
  std::size_t composition;
  std::size_t round = 1; ///< How many stages in the list, from this one on, can run side by side.
};

/// The stage counts of a method's compositions.
struct table_shape {
  table_shape() = default;
  GEX_DETAIL_COLD explicit table_shape(std::vector<std::size_t> counts)
      : lengths(std::move(counts)), longest_first(size()) {
    // Sorts by insertion: rows are few, and std::stable_sort is slow to compile.
    for (std::size_t i = 0; i < size(); ++i) {
      std::size_t place = i;
      for (; place > 0 && lengths[longest_first[place - 1]] < lengths[i]; --place)
        longest_first[place] = longest_first[place - 1];
      longest_first[place] = i;
    }
  }

  std::size_t size() const { return lengths.size(); }

  std::vector<std::size_t> lengths;
  std::vector<std::size_t> longest_first;
  std::size_t setup = 0; ///< What a composition costs beyond its stages, in stages.
};

GEX_DETAIL_ON_DEMAND
std::vector<std::size_t> lengths_of(const std::vector<exact_row>& rows) {
  std::vector<std::size_t> lengths(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) lengths[i] = rows[i].stages.size();
  return lengths;
}

/// Into how many equal parts to divide a step so that the ends and middles of all stages lie on
/// the divisions, or 0 if that takes too many. It takes one denominator at a time, from 2 parts on.
GEX_DETAIL_COLD inline double finer_grid(double divisions, std::uint64_t denominator) {
  const std::uint64_t common = std::lcm(static_cast<std::uint64_t>(divisions / 2), denominator);
  return common > std::uint64_t{1} << 31U ? 0 : 2 * static_cast<double>(common);
}

/// The weighted sums that a step can form of its increments.
enum weight_set : std::size_t {
  of_solution,
  of_estimate,
  of_rough_estimate,
  of_coarse_estimate,
  weight_sets
};

/// A method in the number type of a stepper.
template <class Value>
struct rounded_table : table_shape {
  GEX_DETAIL_COLD explicit rounded_table(const expansion& method)
      : table_shape(method.counts), order(method.order()), base_order(method.base_order) {
    if constexpr (has_quick_weights<Value>)
      round_quickly(method);
    else
      round(exact_table(method));
    complete(true);
  }

  GEX_DETAIL_COLD explicit rounded_table(const method_table& table)
      : table_shape(lengths_of(table_access::rows(table))), order(table.order()),
        base_order(table.base_order()), forward(table.is_forward()),
        exact(std::make_shared<const method_table>(table)) {
    const auto digits = static_cast<int>((precision_bits<Value>() - 1) * 0.30103);
    if (table.digits() < digits && !table_access::limit_accepted(table))
      fail_with<std::invalid_argument>(
          {"gex: the table meets its conditions to ", table.digits(),
           " digits, but the number type has ", digits,
           "; give more digits, use mpe, or accept the cap with table.with_limited_precision()"});
    round(table);
    if (orders[of_estimate] == 0 && size() > 1) find_estimates(table);
    complete(table.digits() == exact_digits);
  }

  rounded_table(rounded_table&&) = delete;
  GEX_DETAIL_COLD ~rounded_table() = default;

  /// Whether the estimate is so far below the method's order that it is blended with the rough
  /// one, as in DOP853. With sizes e and r, the error is then taken as e^2 / sqrt(e^2 + r^2 / 100).
  bool blends() const { return blends_; }

  /// That blend.
  template <class Real>
  static Real blend(const Real& fine, const Real& rough) {
    using std::sqrt;
    if (!(fine > 0)) return fine;
    const Real ratio = rough / fine / 10;
    return fine / sqrt(1 + ratio * ratio);
  }

  /// The distance between the powers of h in the base's error.
  unsigned stride() const { return base_order == 1 ? 1 : 2; }

  void require_estimate() const {
    if (orders[of_estimate] == 0)
      throw std::invalid_argument("gex: this method has no error estimate; take one with two or "
                                  "more different compositions, such as mpe<4>");
  }

  /// The order that the error, so measured, behaves as.
  unsigned error_order() const {
    if (!blends()) return orders[of_estimate];
    return (std::min)(2 * orders[of_estimate] - orders[of_rough_estimate], order);
  }

  unsigned order, base_order;
  bool forward = true;
  std::shared_ptr<const method_table> exact; ///< Null for an `expansion`.
  std::array<std::vector<Value>, weight_sets> weights;
  std::array<unsigned, weight_sets> orders{};           ///< Of the estimates; 0 if there is none.
  std::array<double, weight_sets> scales{1};            ///< The sum of |b| over that of each set.
  double overreach = 0;                                 ///< How far the substeps leave a step of 1.
  double divisions = 2;                                 ///< See `finer_grid`.
  double amplification = 0, estimate_amplification = 0; ///< The sums of |b| and of |e|.
  /// Whether the method and its two or three estimates are each two orders apart, as in `mpe`.
  bool is_regular = false;
  double error_power = 1; ///< Of the step, in that error.
  /// The weights once more: for each composition, its weight in each set or else zero.
  std::vector<std::array<Value, weight_sets>> weights_by_row;
  stock<std::vector<stage<Value>>> rows;
  std::vector<stage<Value>> interleaved; ///< A stage of each row in turn.

private:
  /// Takes the weights, the sizes of the stages, and the estimates that are known in closed form.
  GEX_DETAIL_COLD void round(const method_table& table) {
    make_rows();
    weights[of_solution] = std::vector<Value>(size());
    for (std::size_t i = 0; i < size(); ++i) {
      const exact_row& row = table_access::rows(table)[i];
      weights[of_solution][i] = round_to<Value>(row.weight);
      const std::vector<Value> sizes = round_all<Value>(row.stages);
      for (std::size_t j = 0; j < sizes.size(); ++j) {
        const integer& denominator = row.stages[j].denominator;
        rows[i][j].size = sizes[j];
        divisions = denominator.size() > 1 ? 0 : finer_grid(divisions, denominator[0]);
      }
    }
    const exact_estimates& known = table_access::estimates(table);
    for (unsigned n = 0; n < known.size() && !known[n].empty(); ++n) {
      orders[of_estimate + n] = order - stride() * (n + 1);
      weights[of_estimate + n] = round_all<Value>(known[n]);
    }
  }

  /// The same without fractions.
  GEX_DETAIL_COLD void round_quickly(const expansion& method) {
    make_rows();
    for (std::size_t i = 0; i < size(); ++i) {
      for (stage<Value>& s : rows[i]) s.size = static_cast<Value>(1.0L / lengths[i]);
      divisions = finer_grid(divisions, lengths[i]);
    }
    for (unsigned set = of_solution; set < weight_sets && set < size(); ++set) {
      const std::size_t k = set == of_solution ? size() : size() + of_estimate - set;
      if (set != of_solution) orders[set] = order - stride() * set;
      weights[set] = std::vector<Value>(size());
      for (std::size_t i = 0; i < k; ++i)
        weights[set][i] = static_cast<Value>(quick_weight(method, k, i, set != of_solution));
    }
  }

  GEX_DETAIL_COLD void make_rows() {
    rows.reserve(size());
    for (const std::size_t length : lengths) rows.emplace_back(length);
  }

  /// Derives the rest. The table `is_exact` if no digits were lost before it was rounded.
  GEX_DETAIL_COLD void complete(bool is_exact) {
    std::size_t count = 0;
    for (std::size_t i = 0; i < size(); count += lengths[i++]) {
      Value start(0);
      for (std::size_t j = 0; j < lengths[i]; ++j) {
        const Value own = rows[i][j].size, next = rows[i][(j + 1) % lengths[i]].size;
        rows[i][j] = {start, own, next, j + 1 < lengths[i] ? next : Value(0), i};
        start += own;
        overreach = (std::max)(overreach, magnitude<double>(Value(start - Value(0.5))) - 0.5);
      }
    }
    interleaved = std::vector<stage<Value>>(count);
    for (std::size_t j = 0, filled = 0; filled < count; ++j) {
      const std::size_t first = filled;
      for (const std::size_t i : longest_first)
        if (j < lengths[i]) interleaved[filled++] = rows[i][j];
      interleaved[first].round = filled - first;
    }
    if (is_exact) balance(weights[of_solution]);
    if (stride() == 1) setup = 8; // A factorization.
    measure();
  }

  /// Makes the rounded weights of an exact table add up to exactly 1. Otherwise each step scales
  /// its increment by the same factor, and the energy of an orbit drifts: that is most of the
  /// rounding error of a long run.
  void balance(std::vector<Value>& b) const {
    Value sum(1), rest(0);
    for (const Value& w : b) {
      const Value next = sum - w, taken = next - sum;
      rest += (sum - (next - taken)) - (w + taken);
      sum = next;
    }
    rest += sum;
    if (magnitude<Value>(rest) >
        static_cast<Value>(total(b)) * std::numeric_limits<Value>::epsilon())
      return;
    for (const std::size_t i : longest_first) {
      const Value moved = b[i] + rest;
      rest -= moved - b[i];
      b[i] = moved;
    }
  }

  /// Takes the estimate of the highest order that the conditions allow, and the next two.
  void find_estimates(const method_table& table) {
    using real = std::conditional_t<std::is_floating_point_v<Value>, long double, Value>;
    const auto found = derive_estimates<real>(table);
    for (std::size_t i = 0; of_estimate + i < weight_sets && i < found.size(); ++i) {
      const auto& e = found[found.size() - 1 - i];
      orders[of_estimate + i] = e.order;
      auto& set = weights[of_estimate + i] = std::vector<Value>(size());
      for (std::size_t j = 0; j < size(); ++j) set[j] = static_cast<Value>(e.weights[j]);
    }
  }

  GEX_DETAIL_COLD void measure() {
    amplification = total(weights[of_solution]);
    for (std::size_t set = of_estimate; set < weight_sets; ++set)
      if (orders[set] > 0) scales[set] = amplification / total(weights[set]);
    estimate_amplification = total(weights[of_estimate]);
    blends_ = orders[of_rough_estimate] > 0 && orders[of_estimate] + 2 < order;
    error_power = error_order() + 1;
    is_regular = orders[of_rough_estimate] > 0 && !blends_ &&
                 orders[of_estimate] == orders[of_rough_estimate] + 2 &&
                 orders[of_rough_estimate] == orders[of_coarse_estimate] + 2;
    weights_by_row = std::vector<std::array<Value, weight_sets>>(size());
    for (std::size_t set = 0; set < weight_sets; ++set)
      for (std::size_t i = 0; i < weights[set].size(); ++i)
        weights_by_row[i][set] = weights[set][i];
  }

  static double total(const std::vector<Value>& set) {
    double sum = 0;
    for (const Value& w : set) sum += magnitude<double>(w);
    return sum;
  }

  bool blends_ = false;
};

/// What a step has to run. An executor may extend it with tables of its own.
template <class Value>
struct step_plan {
  step_plan(std::shared_ptr<const rounded_table<Value>> method, std::size_t repeats)
      : table(std::move(method)), delay(repeats) {}

  std::shared_ptr<const rounded_table<Value>> table;
  std::size_t delay;
};

template <class Method>
using table_call = decltype(method_table(Method::table()));
template <class Method>
using order_member = std::integral_constant<unsigned, Method::order>;
template <class Method>
using base_order_member = std::integral_constant<unsigned, Method::base_order>;
template <class Method>
using digits_member = std::integral_constant<int, Method::digits>;
template <class Method>
using forward_member = std::bool_constant<Method::forward>;

/// What is known of a method at compile time. Where a method is silent, the defaults put the
/// check off until its table is at hand.
template <class Method>
struct method_traits {
  static constexpr bool at_run_time = std::is_same_v<Method, method_table>;
  static constexpr bool is_method = at_run_time || has<table_call, Method>;
  static constexpr bool is_expansion = std::is_same_v<decltype(table_of<Method>::get()), expansion>;
  static constexpr unsigned order =
      detected_or<std::integral_constant<unsigned, 0>, order_member, Method>::value;
  static constexpr unsigned base_order =
      detected_or<std::integral_constant<unsigned, 2>, base_order_member, Method>::value;
  static constexpr int digits =
      detected_or<std::integral_constant<int, exact_digits>, digits_member, Method>::value;
  static constexpr bool forward = detected_or<std::true_type, forward_member, Method>::value;
};

/// The result of `make`, computed once for each call site, unless the precision of `Value` can
/// change at run time. The pointer then owns nothing, so copying it touches no shared counter.
template <class Value, class Make>
auto computed_once(Make make) {
  using result = const decltype(make());
  if constexpr (has_fixed_precision<Value>) {
    static result value = make();
    return std::shared_ptr<result>(std::shared_ptr<void>(), &value);
  } else {
    return std::make_shared<result>(make());
  }
}

/// One copy of the code that makes a shared table.
template <class Value, class Source>
GEX_DETAIL_COLD std::shared_ptr<const rounded_table<Value>> rounded(const Source& source) {
  return std::make_shared<const rounded_table<Value>>(source);
}

template <class Method, class Value>
std::shared_ptr<const rounded_table<Value>> rounded_table_of() {
  auto owner = computed_once<Value>([] { return detail::rounded<Value>(table_of<Method>::get()); });
  return {owner, owner->get()};
}

template <class Plan, class Method, class Value>
Plan plan_of() {
  return *computed_once<Value>([] { return Plan(rounded_table_of<Method, Value>(), 1); });
}

} // namespace gex::detail

#endif
