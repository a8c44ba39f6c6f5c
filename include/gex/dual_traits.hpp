// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_DUAL_TRAITS_HPP
#define GEX_DUAL_TRAITS_HPP

namespace gex {

/// Shows gex the value and the derivatives of a number for automatic differentiation. Specialize it
/// before any stepper uses the type, with these static members:
///
/// - `value(x)`, which may itself be such a number;
/// - `size(x)`, the count of derivatives;
/// - `derivative(x, i)`, of the type of the value;
/// - optionally `constexpr bool has_fixed_size`. If it is true, all numbers have the same `size`,
///   and for an `x` that is not const, `value` and `derivative` return references to write to.
template <class Number>
struct dual_traits {};

} // namespace gex

#endif
