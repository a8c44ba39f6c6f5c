// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_SUPPORT_FVAR_KIT_HPP
#define GEX_TEST_SUPPORT_FVAR_KIT_HPP

#include <boost/math/differentiation/autodiff.hpp>

namespace duals {

/// For `cases`: Boost.Math's numbers, of this `Order` in the first variable.
template <std::size_t Order>
struct fvar_kit {
  using number = boost::math::differentiation::autodiff_fvar<double, Order, 1>;
  static number variable(double x, int i) {
    const auto both = boost::math::differentiation::make_ftuple<double, Order, 1>(x, x);
    return i == 0 ? number(std::get<0>(both)) : number(std::get<1>(both));
  }
  static double value(const number& x) { return x.derivative(0, 0); }
  static double slope(const number& x, int i) {
    return i == 0 ? x.derivative(1U, 0U) : x.derivative(0U, 1U);
  }
  static number cos(const number& x) { return boost::math::differentiation::detail::cos(x); }
};

} // namespace duals

#endif
