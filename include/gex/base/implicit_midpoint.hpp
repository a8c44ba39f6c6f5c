// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_BASE_IMPLICIT_MIDPOINT_HPP
#define GEX_BASE_IMPLICIT_MIDPOINT_HPP

#include <gex/base/basic_stepper.hpp>
#include <gex/base/composition.hpp>
#include <gex/base/convergence.hpp>
#include <gex/detail/message.hpp>
#include <gex/errors.hpp>

#include <memory>

namespace gex {
namespace detail {

/// Solves linear systems with I - c J. external/eigen.hpp defines it.
template <class Space, class Enable = void>
struct newton_solver {
  template <class Jacobian, class Time>
  static constexpr bool accepts() {
    static_assert(always_false<Space>, "gex: implicit_midpoint with a Jacobian needs "
                                       "#include <gex/external/eigen.hpp> and gex::eigen");
    return false;
  }
};

/// Each stage solves z = h/2 f(x + d + z) and adds 2z to the increment d.
template <class State, class Value, class Deriv, class Time, class Algebra, class Operations>
class implicit_midpoint_composition
    : public composition_base<state_space<State, Value, Algebra, Operations>, Deriv, Time> {
public:
  using space = state_space<State, Value, Algebra, Operations>;
  static constexpr bool is_first_order = true;
  static constexpr bool is_implicit = true;
  // Dense output does without slope(): on a stiff system, f magnifies the error of a state.
  using start_type = Deriv;
  template <class System>
  static constexpr bool has_start = true;

private:
  using ops = vector_ops<space>;
  template <class System>
  static constexpr bool has_jacobian = is_pair<bare<unwrapped<System>>>;

public:
  template <class System>
  static auto& right_hand_side(System& system) {
    if constexpr (has_jacobian<System>)
      return detail::first(system);
    else
      return detail::unwrap(system);
  }

  template <class System>
  static constexpr bool accepts() {
    constexpr bool ok = std::is_invocable_v<decltype(right_hand_side(std::declval<System&>())),
                                            const State&, Deriv&, Time>;
    static_assert(ok, "gex: implicit_midpoint needs a system f(x, dxdt, t), or "
                      "std::make_pair(f, jacobian)");
    if constexpr (has_jacobian<System>)
      return ok && newton_solver<space>::template accepts<second_t<System>, Time>();
    else
      return ok;
  }

  template <class X>
  void resize(const X& x) {
    for (State* s : {&increment_, &start_, &y_, &z_, &correction_}) space::resize(*s, x);
    detail::resize_derivative<space>(slope_, y_);
  }

  template <class System, class X>
  void evaluate_start(System& system, const X& x, const Time& t, Deriv& start) {
    if (!start_sized_) detail::resize_derivative<space>(start, y_);
    start_sized_ = true;
    ops::copy(y_, x);
    evaluate(system, start, this->window(t));
  }

  template <class System, class X>
  void begin(System& /*system*/, const X& x, const Deriv& /*start*/, const Time& /*t*/,
             const Time& /*h*/) {
    ops::scale(increment_, Value(0), x);
    has_slope_ = false;
  }

  template <class System, class X>
  void stage(System& system, const X& x, const Deriv& start, const Time& t, const Time& h,
             const Time& /*h_next*/) {
    const Time half = Value(0.5) * h;
    // The last slope is a good first guess, unless the system is stiff.
    if (has_jacobian<System>)
      ops::scale(z_, Value(0), x);
    else
      ops::scale(z_, half, std::exchange(has_slope_, true) ? slope_ : start);
    if (!solve(system, x, this->window(t + half), half))
      fail_with<no_convergence>(
          {"gex: implicit_midpoint did not converge in the substep from t = ", t, " with h = ", h,
           "; take a shorter step",
           has_jacobian<System> ? "" : ", or give a Jacobian if it is stiff"});
    ops::add_scaled(increment_, Value(2), z_);
  }

  template <class System>
  void slope(System& system, const State& x, const Time& t, const Time& h, State& out) {
    ops::copy(y_, x);
    evaluate(system, slope_, t);
    ops::scale(out, h, slope_);
  }

  State& increment() { return increment_; }

private:
  template <class System>
  void evaluate(System& system, Deriv& slope, Time t) {
    ++this->evaluations;
    right_hand_side(system)(std::as_const(y_), slope, std::move(t));
  }

  template <class System, class X>
  bool solve(System& system, const X& x, const Time& t, const Time& half) {
    const Value epsilon = state_epsilon<space>();
    convergence_monitor<Value> monitor(epsilon);
    Value conditioning(1);
    ops::sum(start_, x, increment_);
    for (bool first = true;; first = false) {
      ops::sum(y_, start_, z_);
      evaluate(system, slope_, t);
      ops::scale(correction_, half, slope_);
      ops::add_scaled(correction_, Value(-1), z_);

      if constexpr (has_jacobian<System>) {
        if (!newton_) newton_ = std::make_shared<newton_solver<space>>(y_);
        auto& newton = *static_cast<newton_solver<space>*>(newton_.get());
        if (first || monitor.is_slow())
          conditioning = space::global_max(y_, newton.factor(detail::second(system), y_, t, half));
        newton.solve(correction_);
      }
      if (!space::is_finite({}, space::view(correction_))) return false;

      correction_size<Value> size{monitor.noise()};
      space::visit_any(size, std::as_const(correction_), y_, z_);
      for (Value* part : {&size.absolute, &size.relative, &size.unsettled, &size.scale})
        *part = space::global_max(y_, *part);
      ops::add(z_, correction_);
      if (const auto verdict = monitor.judge(size, conditioning); verdict != monitor.go_on)
        return verdict == monitor.converged;
    }
  }

  State increment_{}, start_{}, y_{}, z_{}, correction_{};
  Deriv slope_{};
  bool has_slope_ = false, start_sized_ = false;
  std::shared_ptr<void> newton_; // Its type is known only where external/eigen.hpp is included.
};

} // namespace detail

/// The implicit midpoint rule, solved to rounding. For a system `f(x, dxdt, t)` it uses fixed-point
/// iteration. For `std::make_pair(f, jacobian)` it uses Newton's method and needs
/// external/eigen.hpp. If the iteration fails, the step throws `no_convergence`. The rule is
/// A-stable, but its extrapolations are not. The parameters are those of `gragg_midpoint`.
template <class State, class Value = double, class Deriv = State, class Time = Value,
          class Algebra = void, class Operations = void,
          class Resizer = boost::numeric::odeint::always_resizer>
class implicit_midpoint
    : public detail::basic_stepper<
          detail::implicit_midpoint_composition<State, detail::plain_type<Value>, Deriv,
                                                detail::usable_time<Time>, Algebra, Operations>,
          Algebra, Operations, Resizer> {};

namespace detail {

template <class... Parameters>
struct composition_for<implicit_midpoint<Parameters...>>
    : shipped_composition<implicit_midpoint<Parameters...>> {};

} // namespace detail
} // namespace gex

#endif
