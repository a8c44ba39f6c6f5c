// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_TOLERANCE_HPP
#define GEX_CONTROL_TOLERANCE_HPP

#include <gex/algebra/scalars.hpp>
#include <gex/algebra/state_algebra.hpp>
#include <gex/detail/number.hpp>
#include <gex/detail/traits.hpp>

#include <initializer_list>
#include <stdexcept>
#include <type_traits>
#include <vector>

namespace gex {

/// An absolute or a relative tolerance: one number for all components, or one for each. Components
/// count in the order of the state, q before p, and a complex number is one.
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
      add_all(values);
    }
  }

  /// From a list, with one number for each component.
  tolerance(std::initializer_list<Value> values) { add_all(values); }

  /// Whether one number serves all components.
  bool is_uniform() const { return uniform_; }

  /// The numbers.
  const std::vector<Value>& values() const { return values_; }

private:
  template <class T>
  void add_all(const T& values) {
    if constexpr (detail::is_pair<T>) {
      add_all(detail::first(values));
      add_all(detail::second(values));
    } else {
      auto take = [this](const auto& number) {
        if constexpr (detail::is_complex<detail::bare<decltype(number)>>)
          this->add(static_cast<Value>(number.real()));
        else
          this->add(static_cast<Value>(number));
      };
      detail::visit_scalars<Value>(take, values);
    }
  }

  void add(const Value& value) {
    if (!(value >= 0))
      throw std::invalid_argument("gex: a tolerance must be zero or positive, not " +
                                  detail::to_text(value));
    values_.push_back(value);
  }

  std::vector<Value> values_;
  bool uniform_ = false;
};

} // namespace gex

#endif
