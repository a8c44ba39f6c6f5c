// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_ALGEBRA_ARITHMETIC_HPP
#define GEX_ALGEBRA_ARITHMETIC_HPP

#include <gex/detail/config.hpp>
#include <gex/detail/dual.hpp>
#include <gex/detail/traits.hpp>

#include <type_traits>
#include <utility>

// The vocabulary of kernels. A kernel is a generic lambda `(op, operands...)`. On contiguous
// states it is called for each element with `element_arithmetic`, so its statements fuse into
// one pass. On all others it is called once with `whole_arithmetic`: a pass for each statement.

namespace gex::detail {

template <class Value>
struct element_arithmetic {
  template <class Out, class X>
  BOOST_FORCEINLINE static void copy(Out& out, const X& x) {
    out = x;
  }
  /// out = a x
  template <class Out, class A, class X>
  BOOST_FORCEINLINE static void scale(Out& out, const A& a, const X& x) {
    store(out, a * x);
  }
  /// out += a x
  template <class Out, class A, class X>
  BOOST_FORCEINLINE static void add_scaled(Out& out, const A& a, const X& x) {
    if constexpr (has_fixed_parts<Out>())
      store(out, out + a * x);
    else
      add(out, out, Out(a * x));
  }
  /// out += a (x + y)
  template <class Out, class A, class X, class Y>
  BOOST_FORCEINLINE static void add_scaled_sum(Out& out, const A& a, const X& x, const Y& y) {
    if constexpr (has_fixed_parts<Out>())
      store(out, out + a * (x + y));
    else
      add_scaled(out, a, y), add_scaled(out, a, x);
  }
  /// out = x + y
  template <class Out, class X, class Y>
  BOOST_FORCEINLINE static void add(Out& out, const X& x, const Y& y) {
    if constexpr (has_fixed_parts<Out>())
      out = x + y;
    else // Eigen's sum resizes an operand without derivatives, and cannot if it is an expression.
      out = Out(x) + Out(y);
  }
  /// out = x - y. Odeint asks no operator- of elements, so neither do we.
  template <class Out, class X, class Y>
  BOOST_FORCEINLINE static void subtract(Out& out, const X& x, const Y& y) {
    if constexpr (has_fixed_parts<Out>())
      store(out, x + Value(-1) * y);
    else
      add(out, x, Out(Value(-1) * y));
  }

private:
  /// The coefficients may have more digits than the state.
  template <class Out, class X>
  BOOST_FORCEINLINE static void store(Out& out, X&& x) {
    if constexpr (std::is_floating_point_v<Out>)
      out = static_cast<Out>(x);
    else
      out = std::forward<X>(x);
  }
};

template <class Operations, class A>
using scale_sum1_member = typename Operations::template scale_sum1<A>;

template <class Value, class Hook, class Operations>
struct whole_arithmetic {
  template <class Out, class X>
  static void copy(Out& out, const X& x) {
    scale(out, Value(1), x);
  }
  template <class Out, class A, class X>
  static void scale(Out& out, const A& a, const X& x) {
    if constexpr (has<scale_sum1_member, Operations, A>)
      Hook::for_each(scale_sum1_member<Operations, A>(a), out, x);
    else // Odeint's operations for Thrust and MKL start at two terms.
      Hook::for_each(typename Operations::template scale_sum2<A, A>(a, A(0)), out, x, x);
  }
  template <class Out, class A, class X>
  static void add_scaled(Out& out, const A& a, const X& x) {
    combine(out, std::as_const(out), a, x);
  }
  template <class Out, class A, class X, class Y>
  static void add_scaled_sum(Out& out, const A& a, const X& x, const Y& y) {
    add_scaled(out, a, y);
    add_scaled(out, a, x);
  }
  template <class Out, class X, class Y>
  static void add(Out& out, const X& x, const Y& y) {
    combine(out, x, Value(1), y);
  }
  template <class Out, class X, class Y>
  static void subtract(Out& out, const X& x, const Y& y) {
    combine(out, x, Value(-1), y);
  }

private:
  template <class Out, class X, class A, class Y>
  static void combine(Out& out, const X& x, const A& a, const Y& y) {
    Hook::for_each(typename Operations::template scale_sum2<Value, A>(Value(1), a), out, x, y);
  }
};

} // namespace gex::detail

#endif
