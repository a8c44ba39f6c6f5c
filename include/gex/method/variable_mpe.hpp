// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_METHOD_VARIABLE_MPE_HPP
#define GEX_METHOD_VARIABLE_MPE_HPP

#include <gex/detail/number.hpp>
#include <gex/detail/width.hpp>
#include <gex/method/mpe.hpp>

#include <algorithm>
#include <limits>

namespace gex {
namespace methods {

/// `mpe` with an order that step control chooses anew after each step, from 4 to `MaxOrder`, by the
/// cost on the executor in use. The steps thus depend on the number of workers or lanes. The
/// default limit suits the number type: 8 for `float`, 16 for `double`, 34 for `float128`, and 40
/// at most. Without step control it is `mpe<MaxOrder>`.
template <unsigned MaxOrder = 0>
struct variable_mpe {};

} // namespace methods

namespace detail {

/// The digits for which a variable order provides.
template <class Value>
inline constexpr int usable_digits = has_fixed_precision<Value>
                                         ? (std::min)(std::numeric_limits<Value>::digits10, 38)
                                         : 38;

/// The method that `Method` stands for without step control.
template <class Method, class Value>
struct fixed_method {
  using type = Method;
  static constexpr bool is_variable = false;
};

template <unsigned MaxOrder, class Value>
struct fixed_method<methods::variable_mpe<MaxOrder>, Value> {
  static_assert(MaxOrder % 2 == 0 && MaxOrder != 2,
                "gex: variable_mpe<MaxOrder> needs an even order of at least 4");
  using type =
      methods::mpe<(MaxOrder > 2 ? MaxOrder / 2 * 2 : unsigned{usable_digits<Value>} / 2 * 2 + 2)>;
  static constexpr bool is_variable = true;
};

inline namespace GEX_DETAIL_WIDTH {

/// The method of `automatic_extrapolation`: `variable_mpe`, but step control may pass the run to a
/// stiff stepper.
struct variable_mpe_or_stiff {};

} // namespace GEX_DETAIL_WIDTH

template <class Value>
struct fixed_method<variable_mpe_or_stiff, Value> : fixed_method<methods::variable_mpe<>, Value> {};

template <class Stepper>
inline constexpr bool is_automatic =
    std::is_same_v<typename Stepper::method_type, variable_mpe_or_stiff>;

/// Whether some of its steps call the system with numbers, whatever the executor. The system then
/// need not take packs.
template <class Stepper>
inline constexpr bool takes_numbers_only = is_automatic<Stepper>;

} // namespace detail
} // namespace gex

#endif
