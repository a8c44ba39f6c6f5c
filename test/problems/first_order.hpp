// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_PROBLEMS_FIRST_ORDER_HPP
#define GEX_TEST_PROBLEMS_FIRST_ORDER_HPP

#include <algorithm>
#include <array>
#include <vector>

namespace problems {

/// A window on half of a state, with no copy.
template <class T>
struct window {
  using value_type = std::remove_const_t<T>;
  T* first;
  std::size_t count;
  T& operator[](std::size_t i) const { return first[i]; }
  std::size_t size() const { return count; }
};

/// q'' = force(q) as x' = f(x), with x = (q, v).
template <class Force>
struct first_order {
  Force force;

  template <class X, class Deriv, class Time>
  void operator()(const X& x, Deriv& dxdt, const Time& /*t*/) const {
    using number = typename X::value_type;
    const std::size_t n = x.size() / 2;
    for (std::size_t i = 0; i < n; ++i) dxdt[i] = x[n + i];
    window<number> a{&dxdt[n], n};
    force(window<const number>{&x[0], n}, a);
  }
};
template <class Force>
first_order(Force) -> first_order<Force>;

template <class T, std::size_t N>
std::array<T, 2 * N> joined(const std::array<T, N>& q, const std::array<T, N>& v) {
  std::array<T, 2 * N> x{};
  std::copy(v.begin(), v.end(), std::copy(q.begin(), q.end(), x.begin()));
  return x;
}

template <class T>
std::vector<T> joined(std::vector<T> q, const std::vector<T>& v) {
  q.insert(q.end(), v.begin(), v.end());
  return q;
}

} // namespace problems

#endif
