// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_DUAL_FACTORIES_HPP
#define GEX_CONTROL_DUAL_FACTORIES_HPP

#include <gex/control/controlled.hpp>
#include <gex/control/dense_output.hpp>

// Odeint's factories take the tolerances as the value_type, which is plain, and the maximum step as
// the time_type. For a stepper with a dual time, these take either kind of number for both.

/// \cond
namespace gex::detail {

template <class Stepper, class Tolerance, class Time = typename Stepper::time_type>
using if_mixed =
    std::enable_if_t<is_dual<typename Stepper::time_type> && (is_dual<Tolerance> || !is_dual<Time>),
                     int>;

} // namespace gex::detail

namespace boost::numeric::odeint {

template <class T, class Time, class... P, class S = gex::generalized_extrapolation<P...>,
          gex::detail::if_mixed<S, T, Time> = 0>
gex::controlled<S> make_controlled(const T& atol, const T& rtol, const Time& max_dt,
                                   const gex::generalized_extrapolation<P...>& stepper) {
  return {gex::detail::plain_value(atol), gex::detail::plain_value(rtol), max_dt, stepper};
}

template <class T, class... P, class S = gex::generalized_extrapolation<P...>,
          gex::detail::if_mixed<S, T> = 0>
gex::controlled<S> make_controlled(const T& atol, const T& rtol,
                                   const gex::generalized_extrapolation<P...>& stepper) {
  return odeint::make_controlled(atol, rtol, typename S::value_type(0), stepper);
}

template <class T, class Time, class... P, class S = gex::generalized_extrapolation<P...>,
          gex::detail::if_mixed<S, T, Time> = 0>
gex::dense_output<S> make_dense_output(const T& atol, const T& rtol, const Time& max_dt,
                                       const gex::generalized_extrapolation<P...>& stepper) {
  return {gex::detail::plain_value(atol), gex::detail::plain_value(rtol), max_dt, stepper};
}

template <class T, class... P, class S = gex::generalized_extrapolation<P...>,
          gex::detail::if_mixed<S, T> = 0>
gex::dense_output<S> make_dense_output(const T& atol, const T& rtol,
                                       const gex::generalized_extrapolation<P...>& stepper) {
  return odeint::make_dense_output(atol, rtol, typename S::value_type(0), stepper);
}

} // namespace boost::numeric::odeint
/// \endcond

#endif
