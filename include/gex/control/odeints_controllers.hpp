// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_ODEINTS_CONTROLLERS_HPP
#define GEX_CONTROL_ODEINTS_CONTROLLERS_HPP

#include <gex/control/controlled.hpp>

#include <boost/numeric/odeint/stepper/controlled_runge_kutta.hpp>

#include <array>
#include <limits>

// Many programs name one of Odeint's controllers themselves. Around a stepper of gex, that name
// stands for `controlled`. Odeint's own would take the highest order in each step, and trust any
// estimate.

/// \cond
namespace boost::numeric::odeint {
template <class Stepper>
class rosenbrock4_controller;
} // namespace boost::numeric::odeint

namespace gex::detail {

/// Whether an error checker and a step adjuster hold just tolerances and a maximum step.
template <class Checker, class Adjuster>
inline constexpr bool are_stock = false;
template <class Value, class Algebra, class Factor, class Time>
inline constexpr bool
    are_stock<odeint::default_error_checker<Value, Algebra, odeint::default_operations>,
              odeint::default_step_adjuster<Factor, Time>> =
        std::is_same_v<Algebra, odeint::range_algebra> ||
        std::is_same_v<Algebra, odeint::array_algebra> ||
        (std::is_same_v<Algebra, odeint::vector_space_algebra> && is_ieee<Value>);

/// The step control for the tolerances atol + rtol |x| + `of_change` |dx|. Odeint's controllers
/// refuse no tolerance, so one under the rounding asks for all digits.
template <class Stepper, class Value>
typename control_for<Stepper>::type
lenient_control(const Value& atol, Value rtol, const Value& of_change,
                const typename Stepper::time_type& max_dt, const Stepper& stepper) {
  using space = typename control_for<Stepper>::type::space;
  if (rtol >= 0 && (atol > 0 || rtol > 0 || of_change > 0))
    rtol = (std::max)(rtol, state_epsilon<space>());
  return {error_norm<space>(atol, rtol, of_change), step_limits(max_dt), stepper};
}

/// `controlled`, from those two.
template <class Stepper>
class controlled_by_checker : public controlled<Stepper> {
  using value = typename Stepper::value_type;

public:
  template <class Checker, class Adjuster>
  controlled_by_checker(const Checker& checker, Adjuster adjuster, const Stepper& stepper)
      : controlled<Stepper>(made(checker, adjuster.get_max_dt(), stepper)) {}

private:
  /// A checker keeps its tolerances private, but divides errors by atol + rtol (a |x| + b |dt
  /// dxdt|). The change in a step stands for dt dxdt. It is hardly more than x, so only what `b`
  /// has over `a` counts.
  template <class Checker>
  static auto made(const Checker& checker, const typename Stepper::time_type& max_dt,
                   const Stepper& stepper) {
    using real = typename Checker::value_type;
    using limits = std::numeric_limits<real>;
    const auto allowed = [&checker](const real& x, const real& dxdt) {
      typename Checker::algebra_type algebra;
      const real probe = (std::max)(x, dxdt);
      std::conditional_t<std::is_same_v<decltype(algebra), odeint::vector_space_algebra>, real,
                         std::array<real, 1>>
          at{x}, slope{dxdt}, error{probe};
      const real ratio = checker.error(algebra, at, slope, error, real(1));
      return ratio > 0 ? real(probe / ratio) : real((limits::max)());
    };
    // With these for zero and infinity, nothing is divided by zero.
    const real epsilon = limits::epsilon(), large = 1 / (epsilon * epsilon),
               tiny = (limits::min)() * large;
    const real absolute = allowed(tiny, tiny);
    const real relative = (std::max)(real((allowed(large, tiny) - absolute) / large), real(0));
    const real excess = (allowed(tiny, large) - absolute) / large - relative;
    return detail::lenient_control(
        static_cast<value>(absolute > tiny ? absolute : real(0)), static_cast<value>(relative),
        static_cast<value>(excess > 0 ? excess : real(0)), max_dt, stepper);
  }
};

/// A stepper that Odeint does not know for one of gex.
template <class Stepper>
struct disguised : Stepper {
  disguised(const Stepper& stepper) : Stepper(stepper) {}
};

template <class Stepper, class Checker, class Adjuster, class Resizer>
using named_controller = std::conditional_t<
    are_stock<Checker, Adjuster>, controlled_by_checker<Stepper>,
    odeint::controlled_runge_kutta<disguised<Stepper>, Checker, Adjuster, Resizer>>;

} // namespace gex::detail

template <class... Parameters, class Checker, class Adjuster, class Resizer>
class boost::numeric::odeint::controlled_runge_kutta<
    gex::generalized_extrapolation<Parameters...>, Checker, Adjuster, Resizer,
    boost::numeric::odeint::explicit_error_stepper_tag>
    : public gex::detail::named_controller<gex::generalized_extrapolation<Parameters...>, Checker,
                                           Adjuster, Resizer> {
public:
  using stepper_type = gex::generalized_extrapolation<Parameters...>;
  using resizer_type = Resizer;
  using error_checker_type = Checker;
  using step_adjuster_type = Adjuster;
  using stepper_category = explicit_controlled_stepper_tag;
  using wrapped_state_type = typename stepper_type::wrapped_state_type;
  using wrapped_deriv_type = typename stepper_type::wrapped_deriv_type;
  using controlled_stepper_type = controlled_runge_kutta;

private:
  using base = gex::detail::named_controller<stepper_type, Checker, Adjuster, Resizer>;
  static constexpr bool is_dear =
      !gex::detail::are_stock<Checker, Adjuster> &&
      gex::detail::fixed_method<typename stepper_type::method_type,
                                typename stepper_type::value_type>::is_variable;

public:
  template <bool IsDear = is_dear, std::enable_if_t<!IsDear, int> = 0>
  controlled_runge_kutta(const Checker& checker = Checker(), const Adjuster& adjuster = Adjuster(),
                         const stepper_type& stepper = stepper_type())
      : base(checker, adjuster, stepper) {}

  template <bool IsDear = is_dear, std::enable_if_t<IsDear, int> = 0>
  [[deprecated(
      "gex: with this error checker or step adjuster, each step takes the highest order; "
      "write gex::controlled<Stepper>(atol, rtol), or fix the order as in "
      "gex::methods::mpe<8>")]] controlled_runge_kutta(const Checker& checker = Checker(),
                                                       const Adjuster& adjuster = Adjuster(),
                                                       const stepper_type& stepper = stepper_type())
      : base(checker, adjuster, stepper) {}
};

template <class... Parameters>
class boost::numeric::odeint::rosenbrock4_controller<gex::generalized_extrapolation<Parameters...>>
    : public gex::controlled<gex::generalized_extrapolation<Parameters...>> {
  using base = gex::controlled<gex::generalized_extrapolation<Parameters...>>;

public:
  using typename base::state_type;
  using typename base::stepper_type;
  using typename base::time_type;
  using typename base::value_type;
  using wrapped_state_type = typename stepper_type::wrapped_state_type;
  using wrapped_deriv_type = typename stepper_type::wrapped_deriv_type;
  using controller_type = rosenbrock4_controller;

  rosenbrock4_controller(const value_type& atol = value_type(1e-6),
                         const value_type& rtol = value_type(1e-6),
                         const stepper_type& stepper = stepper_type())
      : rosenbrock4_controller(atol, rtol, gex::detail::zero_time<time_type>(), stepper) {}

  rosenbrock4_controller(const value_type& atol, const value_type& rtol, const time_type& max_dt,
                         const stepper_type& stepper = stepper_type())
      : base(gex::detail::lenient_control(atol, rtol, value_type(0), max_dt, stepper)),
        m_atol(atol), m_rtol(rtol) {}

  /// The root mean square of `xerr` in tolerances. The steps are judged by gex's own norm.
  value_type error(const state_type& x, const state_type& xold, const state_type& xerr) const {
    using gex::detail::magnitude;
    using std::sqrt;
    value_type sum(0);
    std::size_t count = 0;
    auto add = [&](const auto& to, const auto& from, const auto& e) {
      const value_type size = (std::max)(magnitude<value_type>(to), magnitude<value_type>(from));
      const value_type share = magnitude<value_type>(e) / (m_atol + m_rtol * size);
      sum += share * share, ++count;
    };
    gex::detail::step_control<stepper_type>::space::visit_any(add, x, xold, xerr);
    return sqrt(sum / gex::detail::from_count<value_type>(count));
  }

  /// Of the last accepted step in tolerances, but at least 0.01. It is 0 before the first.
  value_type last_error() const {
    if (this->statistics().accepted == 0) return value_type(0);
    const double in_aims = gex::detail::controlled_access::control(*this).last_error();
    return static_cast<value_type>(std::clamp(in_aims * gex::detail::aimed_fraction, 0.01, 1.0));
  }

protected:
  value_type m_atol, m_rtol;
};
/// \endcond

#endif
