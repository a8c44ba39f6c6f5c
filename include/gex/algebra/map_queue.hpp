// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_ALGEBRA_MAP_QUEUE_HPP
#define GEX_ALGEBRA_MAP_QUEUE_HPP

#include <gex/algebra/back_end.hpp>
#include <gex/algebra/pass_queue.hpp>
#include <gex/detail/number.hpp>

#include <algorithm>
#include <array>
#include <cstddef>

namespace gex::detail {

/// The `linear_map` that some kernels amount to. They are run once on linear forms of the states in
/// place of numbers, so no kernel need run on the back end.
///
/// The inputs stand in the order in which they are first read. Kernels add the state to its
/// increment last, and so does the map.
template <class State, class Value>
class map_builder {
  using map_type = linear_map<State, Value>;
  using form = std::array<Value, map_type::max_columns>;

public:
  /// Returns false if the map has no room for the kernel. It is then spoiled.
  template <class Kernel, class... X>
  bool add(const Kernel& kernel, X&... x) {
    kernel(arithmetic{*this}, x...);
    return fits_;
  }

  map_type map;

private:
  struct arithmetic {
    void copy(State& out, const State& x) const { sum(out, x, 1); }
    template <class A>
    void scale(State& out, const A& a, const State& x) const {
      sum(out, x, a);
    }
    template <class A>
    void add_scaled(State& out, const A& a, const State& x) const {
      sum(out, out, 1, x, a);
    }
    template <class A>
    void add_scaled_sum(State& out, const A& a, const State& x, const State& y) const {
      sum(out, out, 1, y, a, x, a);
    }
    void add(State& out, const State& x, const State& y) const { sum(out, x, 1, y, 1); }
    void subtract(State& out, const State& x, const State& y) const { sum(out, x, 1, y, -1); }

    /// The terms are states, each followed by its factor.
    template <class... Terms>
    void sum(State& out, const Terms&... terms) const {
      form total{};
      builder.collect(total, terms...);
      builder.store(out, total);
    }

    map_builder& builder;
  };

  template <class A, class... Terms>
  void collect(form& total, const State& x, const A& a, const Terms&... terms) {
    const auto factor = static_cast<Value>(without_unit(a));
    if (const std::size_t row = place(map.outputs, map.rows, &x); row < map.rows) {
      for (std::size_t j = 0; j < map.columns; ++j) total[j] += factor * map.matrix[row][j];
    } else {
      total[enter(map.inputs, map.columns, &x)] += factor;
    }
    if constexpr (sizeof...(terms) > 0) collect(total, terms...);
  }

  void store(State& out, const form& total) {
    map.matrix[enter(map.outputs, map.rows, &out)] = total;
  }

  template <class List>
  static std::size_t place(const List& list, std::size_t count, const State* x) {
    return static_cast<std::size_t>(std::find(list.data(), list.data() + count, x) - list.data());
  }

  template <class List>
  std::size_t enter(List& list, std::size_t& count, typename List::value_type x) {
    const std::size_t index = place(list, count, x);
    if (index == list.size()) return fits_ = false, 0;
    if (index == count) list[count++] = x;
    return index;
  }

  bool fits_ = true;
};

/// A `pass_queue` for a back end with linear maps. It joins the kernels into as few as they fit in.
template <class State, class Value, class Hook>
class map_queue {
public:
  explicit map_queue(pass_queue::spreader /*threads*/ = {}) {}

  /// The states must stay in place until the next `run`.
  template <class Kernel, class... X>
  void push(const Kernel& kernel, State& first, X&... others) {
    if (joined_.map.rows > 0 && !Hook::same_size(*joined_.map.outputs[0], first)) run();
    if (auto longer = joined_; longer.add(kernel, first, others...)) return void(joined_ = longer);
    run();
    joined_.add(kernel, first, others...);
  }

  template <class>
  void prepare_swap() {
    run();
  }

  void run() {
    if (joined_.map.rows > 0) Hook::transform(std::as_const(joined_.map));
    joined_ = {};
  }

private:
  map_builder<State, Value> joined_;
};

} // namespace gex::detail

#endif
