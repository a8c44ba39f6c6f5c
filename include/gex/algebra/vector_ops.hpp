// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_ALGEBRA_VECTOR_OPS_HPP
#define GEX_ALGEBRA_VECTOR_OPS_HPP

#include <gex/algebra/norm.hpp>
#include <gex/algebra/pass_queue.hpp>

#include <cstddef>

namespace gex::detail {

/// Single statements on whole states, or on a `part` of them as in `sweep`.
template <class Space>
struct vector_ops {
  using value_type = typename Space::value_type;

  template <class Out, class X, class Part = block>
  BOOST_FORCEINLINE static void copy(Out& out, const X& x, Part part = {}) {
    Space::sweep(
        part, [](auto op, auto& o, const auto& a) { op.copy(o, a); }, out, x);
  }
  template <class Out, class A, class X, class Part = block>
  BOOST_FORCEINLINE static void scale(Out& out, const A& a, const X& x, Part part = {}) {
    Space::sweep(
        part, [a](auto op, auto& o, const auto& e) { op.scale(o, a, e); }, out, x);
  }
  template <class Out, class A, class X, class Part = block>
  BOOST_FORCEINLINE static void add_scaled(Out& out, const A& a, const X& x, Part part = {}) {
    Space::sweep(
        part, [a](auto op, auto& o, const auto& e) { op.add_scaled(o, a, e); }, out, x);
  }
  /// out += x
  template <class Out, class X, class Part = block>
  BOOST_FORCEINLINE static void add(Out& out, const X& x, Part part = {}) {
    Space::sweep(
        part, [](auto op, auto& o, const auto& e) { op.add(o, o, e); }, out, x);
  }
  template <class Out, class X, class Y, class Part = block>
  BOOST_FORCEINLINE static void sum(Out& out, const X& x, const Y& y, Part part = {}) {
    Space::sweep(
        part, [](auto op, auto& o, const auto& a, const auto& b) { op.add(o, a, b); }, out, x, y);
  }
  template <class Out, class X, class Y, class Part = block>
  BOOST_FORCEINLINE static void difference(Out& out, const X& x, const Y& y, Part part = {}) {
    Space::sweep(
        part, [](auto op, auto& o, const auto& a, const auto& b) { op.subtract(o, a, b); }, out, x,
        y);
  }

  /// x *= a
  template <class X, class A, class Part = block>
  BOOST_FORCEINLINE static void rescale(X& x, const A& a, Part part = {}) {
    Space::sweep(
        part, [a](auto op, auto& e) { op.scale(e, a, e); }, x);
  }

  /// The largest magnitude of a number in `x`, which must be finite.
  template <class X>
  static value_type max_norm(const X& x) {
    return Space::global_max(x, local_max_norm(x));
  }

  /// The same for this process's part of `x`.
  template <class X>
  static value_type local_max_norm(const X& x) {
    return Space::norms({}, unit_weights(), x, x, x)[0];
  }
};

/// Queues out = a weighted sum of any number of states. `out` may be the first of them. `finish`
/// must follow the last.
template <class Space>
class term_sum {
  using state = typename Space::state_type;
  using value = typename Space::value_type;

public:
  term_sum(typename Space::queue_type* queue, state& out) : queue_(*queue), out_(out) {}

  BOOST_NOINLINE term_sum& add(const value& factor, const state& x) {
    if (terms_.count == terms_.capacity) {
      finish();
      add(value(1), out_);
    }
    terms_.factors[terms_.count] = factor;
    terms_.operands[terms_.count++] = &x;
    return *this;
  }

  std::size_t count() const { return terms_.count; }

  BOOST_NOINLINE void finish() {
    Space::push_sum(queue_, out_, terms_);
    terms_.count = 0;
  }

private:
  typename Space::queue_type& queue_;
  state& out_;
  term_list<state, value> terms_{};
};

} // namespace gex::detail

#endif
