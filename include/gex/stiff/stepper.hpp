// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_STEPPER_HPP
#define GEX_STIFF_STEPPER_HPP

#include <gex/steppers.hpp>
#include <gex/stiff/check/estimator.hpp>
#include <gex/stiff/dense/interior.hpp>
#include <gex/stiff/step/euler_expansion.hpp>
#include <gex/stiff/step/stiff_set.hpp>

namespace gex::detail {
inline namespace GEX_DETAIL_WIDTH {

template <class State, class Value>
struct linearly_implicit_euler {};

} // namespace GEX_DETAIL_WIDTH

template <class State, class Value>
struct composition_for<linearly_implicit_euler<State, Value>> {
  using type = linearly_implicit_composition<State, Value>;
};

template <class State, class Executor, unsigned Order = 0>
using stiff_stepper =
    generalized_extrapolation<linearly_implicit_euler<State, number_type_of<State>>,
                              euler_expansion<Order>, Executor>;

} // namespace gex::detail

#endif
