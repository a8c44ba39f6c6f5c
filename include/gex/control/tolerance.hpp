// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_TOLERANCE_HPP
#define GEX_CONTROL_TOLERANCE_HPP

#include <gex/algebra/scalars.hpp>
#include <gex/algebra/state_algebra.hpp>
#include <gex/detail/finite.hpp>
#include <gex/detail/message.hpp>
#include <gex/detail/number.hpp>
#include <gex/detail/traits.hpp>

#include <initializer_list>
#include <stdexcept>
#include <type_traits>
#include <vector>

namespace gex {
namespace detail {

struct tolerance_access;

template <class Value>
const Value& checked_tolerance(const Value& value) {
  if (detail::is_nan(value) || value < 0)
    fail_with<std::invalid_argument>({"gex: a tolerance must be zero or positive, not ", value});
  return value;
}

/// Enables a constructor for two plain numbers, which need not become a `tolerance`.
template <class T, class Value>
using if_number = std::enable_if_t<std::is_same_v<T, Value>, int>;

/// The way into nested pairs: the first `depth` bits of `turns` are 1 for each second half.
struct pair_path {
  unsigned turns = 0, depth = 0;

  constexpr pair_path then(unsigned half) const { return {turns | half << depth, depth + 1}; }
};

/// The storage order of the matrices in the part of a state that `turns` leads to.
template <class State>
constexpr storage_order matrix_order([[maybe_unused]] unsigned turns = 0) {
  if constexpr (is_pair<State>)
    return turns % 2 == 0 ? matrix_order<typename State::first_type>(turns / 2)
                          : matrix_order<typename State::second_type>(turns / 2);
  else if constexpr (!is_matrix<State> && is_container<State> && has<value_member, State>)
    return matrix_order<typename State::value_type>();
  else
    return order_of<State>();
}

} // namespace detail

/// An absolute or a relative tolerance: one number for all components, or one for each. Components
/// count in the order of the state, q before p, and a complex number is one. A list follows the
/// storage order of a matrix state; a matrix of tolerances matches it by row and column.
template <class Value = double>
class tolerance {
public:
  /// From a number, or from a container or a pair shaped like the state. Units are dropped. Throws
  /// `std::invalid_argument` if a value is negative or NaN. Infinity leaves a component unchecked.
  template <class T, std::enable_if_t<detail::has_structure<T> || detail::is_pair<T> ||
                                          std::is_convertible_v<T, Value>,
                                      int> = 0>
  tolerance(const T& values) {
    if constexpr (std::is_constructible_v<Value, T> && !detail::has<detail::size_call, T>) {
      add(Value(values));
      uniform_ = true;
    } else {
      add_all(values, {});
    }
  }

  /// From a list, with one number for each component.
  tolerance(std::initializer_list<Value> values) { add_all(values, {}); }

  /// Whether one number serves all components.
  bool is_uniform() const { return uniform_; }

  /// The numbers.
  const std::vector<Value>& values() const { return values_; }

private:
  friend detail::tolerance_access;

  /// A part of the values that came from a matrix, as `lines` rows or columns of `length` each.
  struct matrix_part {
    std::size_t begin, lines, length;
    detail::storage_order order;
    detail::pair_path path;
  };

  template <class T>
  void add_all(const T& values, [[maybe_unused]] detail::pair_path path) {
    constexpr auto order = detail::order_of<T>();
    if constexpr (detail::is_pair<T>) {
      add_all(detail::first(values), path.then(0));
      add_all(detail::second(values), path.then(1));
    } else if constexpr (detail::is_eigen<T> && !detail::is_contiguous<T>) {
      add_all(typename T::PlainObject(values), path);
    } else if constexpr (order == detail::storage_order::linear &&
                         detail::matrix_order<T>() != order) {
      detail::for_each_element([&](const auto& e) { this->add_all(e, path); }, values);
    } else {
      if constexpr (order != detail::storage_order::linear) {
        auto lines = static_cast<std::size_t>(detail::rows_of(values));
        auto length = static_cast<std::size_t>(detail::columns_of(values));
        if (order == detail::storage_order::by_columns) std::swap(lines, length);
        if (lines * length == detail::size_of(values)) // It is not if the matrix is packed.
          matrices_.push_back({values_.size(), lines, length, order, path});
      }
      auto take = [this](const auto& number) {
        if constexpr (detail::is_complex<detail::bare<decltype(number)>>)
          this->add(static_cast<Value>(number.real()));
        else
          this->add(static_cast<Value>(number));
      };
      detail::visit_scalars<Value>(take, values);
    }
  }

  void add(const Value& value) { values_.push_back(detail::checked_tolerance(value)); }

  std::vector<Value> values_;
  std::vector<matrix_part> matrices_;
  bool uniform_ = false;
};

namespace detail {

struct tolerance_access {
  /// The numbers in the order in which the components of a `State` are visited.
  template <class State, class Value>
  static std::vector<Value> values_for(const tolerance<Value>& given) {
    std::vector<Value> values = given.values_;
    for (const auto& m : given.matrices_) {
      const storage_order wanted = matrix_order<State>(m.path.turns);
      if (wanted == m.order || wanted == storage_order::linear) continue;
      for (std::size_t i = 0; i < m.lines; ++i)
        for (std::size_t j = 0; j < m.length; ++j)
          values[m.begin + j * m.lines + i] = given.values_[m.begin + i * m.length + j];
    }
    return values;
  }
};

} // namespace detail

} // namespace gex

#endif
