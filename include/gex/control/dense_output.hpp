// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_DENSE_OUTPUT_HPP
#define GEX_CONTROL_DENSE_OUTPUT_HPP

#include <gex/control/dense/dense_stepper.hpp>
#include <gex/control/odeints_controllers.hpp>

#include <boost/numeric/odeint/stepper/dense_output_runge_kutta.hpp>
#include <boost/numeric/odeint/stepper/generation/make_dense_output.hpp>

#include <functional>

namespace gex {

/// Odeint's Dense Output Stepper for a `generalized_extrapolation`; `odeint::make_dense_output`
/// returns it. Its steps do not depend on which states are asked for, except that Odeint's drivers
/// may end those of `stiff_extrapolation` at an output. Two threads may not call `calc_state` at
/// once.
///
/// With `variable_mpe` on `gragg_midpoint` or `position_verlet`, a step's own evaluations give the
/// states inside it. Otherwise it keeps a copy of the system, and may call that from `calc_state`.
/// What the system refers to must still exist then, and be unchanged.
template <class Stepper>
class dense_output : public detail::dense_stepper<Stepper> {
  using base = detail::dense_stepper<Stepper>;
  using base::try_step;
  using time_argument = detail::time_argument<typename Stepper::time_type>;

public:
  using typename base::time_type;
  using typename base::value_type;

  /// The Odeint concept that this class models.
  using stepper_category = boost::numeric::odeint::dense_output_stepper_tag;

  /// With Odeint's default tolerances of 1e-6.
  dense_output() : dense_output(value_type(1e-6), value_type(1e-6)) {}

  /// As for `controlled`.
  dense_output(const tolerance<value_type>& atol, const tolerance<value_type>& rtol,
               const Stepper& stepper = Stepper())
      : dense_output(atol, rtol, detail::zero_time<time_type>(), stepper) {}

  /// As for `controlled`.
  dense_output(const tolerance<value_type>& atol, const tolerance<value_type>& rtol,
               const time_argument& max_dt, const Stepper& stepper = Stepper())
      : base({atol, rtol}, max_dt, stepper) {}

  /// \cond
  template <class T, detail::if_number<T, value_type> = 0>
  dense_output(const T& atol, const T& rtol, const Stepper& stepper = Stepper())
      : base({atol, rtol}, detail::zero_time<time_type>(), stepper) {}
  template <class T, detail::if_number<T, value_type> = 0>
  dense_output(const T& atol, const T& rtol, const time_argument& max_dt,
               const Stepper& stepper = Stepper())
      : base({atol, rtol}, max_dt, stepper) {}
  /// \endcond
};

namespace detail {

template <class T>
inline constexpr bool is_dense_output = false;
template <class Stepper>
inline constexpr bool is_dense_output<dense_output<Stepper>> = true;

} // namespace detail
} // namespace gex

/// \cond
template <class... Parameters>
struct boost::numeric::odeint::get_dense_output<gex::generalized_extrapolation<Parameters...>> {
  using type = gex::dense_output<gex::generalized_extrapolation<Parameters...>>;
};

template <class Stepper>
struct boost::numeric::odeint::unwrap_reference<gex::dense_output<Stepper>> {
  using type = gex::detail::dense_stepper<Stepper>;
};
template <class Stepper>
struct boost::numeric::odeint::unwrap_reference<std::reference_wrapper<gex::dense_output<Stepper>>>
    : unwrap_reference<gex::dense_output<Stepper>> {};
template <class Stepper>
struct boost::numeric::odeint::unwrap_reference<
    boost::reference_wrapper<gex::dense_output<Stepper>>>
    : unwrap_reference<gex::dense_output<Stepper>> {};

template <class... Parameters, class... Control>
class boost::numeric::odeint::dense_output_runge_kutta<
    boost::numeric::odeint::controlled_runge_kutta<gex::generalized_extrapolation<Parameters...>,
                                                   Control...>,
    boost::numeric::odeint::explicit_controlled_stepper_tag> {
  static_assert(gex::detail::always_false<gex::generalized_extrapolation<Parameters...>>,
                "gex: dense_output_runge_kutta is for Runge-Kutta steppers; use "
                "odeint::make_dense_output(atol, rtol, stepper) or gex::dense_output<Stepper>");
};
/// \endcond

#endif
