// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_BASE_GRAGG_MIDPOINT_HPP
#define GEX_BASE_GRAGG_MIDPOINT_HPP

#include <gex/base/basic_stepper.hpp>
#include <gex/base/composition.hpp>

namespace gex {
namespace detail {

/// Leapfrog on the doubled system u' = f(v), v' = f(u), from u = v = x. That is symmetric, while
/// the explicit midpoint rule on x alone is not. m stages take 2m evaluations and the shared f(x).
///
/// The result is the mean of u and v: Gragg's smoothing. v alone would save an evaluation, but
/// gives no weight to f at the ends of the step, so the error estimate would miss a switch near
/// them.
///
/// Where f is smooth, each of the two chains has an expansion in h^2, so the method's weights take
/// both to the same limit. The gap between the two limits is an error that no comparison of means
/// can show: one chain may run on either side of a limiter, or both away from a stable solution.
template <class State, class Value, class Deriv, class Time, class Algebra, class Operations>
class gragg_composition
    : public composition_base<state_space<State, Value, Algebra, Operations>, Deriv, Time> {
public:
  using space = state_space<State, Value, Algebra, Operations>;
  using start_type = Deriv;
  static constexpr bool is_first_order = true;
  static constexpr bool has_slope = true;
  static constexpr bool defers = has_queue<space>;
  using sample_space = std::conditional_t<defers && std::is_same_v<State, Deriv>, space, void>;
  static constexpr bool can_note = (space::is_plain && flattens_alike<Value, State, Deriv>) ||
                                   (space::is_mapped && !std::is_void_v<sample_space>);
  static constexpr bool has_chains = true;
  static constexpr std::size_t pieces =
      (space::has_blocks || defers) && std::is_same_v<State, Deriv> ? 4 : 1;
  template <class System>
  static constexpr bool has_start = true;

  template <class Widen>
  using rebind =
      gragg_composition<typename Widen::template apply<State>, typename Widen::pack,
                        typename Widen::template apply<Deriv>, typename Widen::pack, void, void>;

  template <class System>
  using time_of = time_taken<Time, unwrapped<System>&, const State&, Deriv&>;

  template <class System>
  static constexpr bool can_call() {
    return std::is_invocable_v<unwrapped<System>&, const State&, Deriv&, time_of<System>>;
  }

  template <class System>
  static constexpr bool accepts() {
    static_assert(can_call<System>(),
                  "gex: gragg_midpoint needs a system f(x, dxdt, t), with x const");
    return can_call<System>();
  }

  template <class X>
  void resize(const X& x) {
    for (State* s : {&du_, &dv_, &y_}) space::resize(*s, x);
    slope_.resize(y_);
  }

  template <class System, class X>
  BOOST_FORCEINLINE void evaluate_start(System& system, const X& x, const Time& t, Deriv& start) {
    if (!start_sized_) detail::resize_derivative<space>(start, y_);
    start_sized_ = true;
    if constexpr (defers && std::is_same_v<X, State>) {
      evaluate(system, x, start, this->window(t));
    } else {
      vector_ops<space>::copy(y_, x);
      evaluate(system, y_, start, this->window(t));
    }
  }

  template <class System, class X>
  BOOST_FORCEINLINE void begin(System& /*system*/, const X& x, const Deriv& start,
                               const Time& /*t*/, const Time& h) {
    space::sweep(
        this->passes(),
        [half = Time(Value(0.5) * h)](auto op, auto& du, auto& dv, auto& y, const auto& from,
                                      const auto& slope) {
          op.scale(du, half, slope);
          op.scale(dv, Value(0), from);
          op.add(y, from, du);
        },
        du_, dv_, y_, x, start);
  }

  template <class System, class X>
  BOOST_FORCEINLINE void restart(System& /*system*/, const X& x, const Deriv& start,
                                 const Value& keep, const Time& h) {
    space::sweep(
        {},
        [keep, half = Time(Value(0.5) * h)](auto op, auto& du, auto& dv, auto& y, const auto& from,
                                            const auto& slope) {
          op.scale(du, keep, du);
          op.add_scaled(du, half, slope);
          op.scale(dv, keep, dv);
          op.add(y, from, du);
        },
        du_, dv_, y_, x, start);
  }

  template <class System, class X, class Note = no_notes>
  BOOST_FORCEINLINE void stage(System& system, const X& x, const Deriv& /*start*/, const Time& t,
                               const Time& h, const Time& h_next, Note&& note = Note()) {
    auto&& slope = slope_.get();
    // A few numbers are quicker formed again in registers than stored from stage to stage.
    std::conditional_t<is_tiny, State, State&> y = y_;
    if constexpr (is_tiny) vector_ops<space>::sum(y, x, du_);
    detail::settle(this->passes());
    evaluate(system, y, slope, this->window(t + Value(0.5) * h));
    note(slope);
    detail::advance<space>(dv_, y, x, h, slope, this->passes());
    detail::settle(this->passes());
    evaluate(system, y, slope, this->window(t + h));
    note(slope);
    detail::advance<space>(du_, y, x, Time(Value(0.5) * (h + h_next)), slope, this->passes());
  }

  template <std::size_t Piece, class System, class X, class Note = no_notes>
  BOOST_FORCEINLINE void piece(System& system, const X& x, const Deriv& /*start*/, const Time& t,
                               const Time& h, const Time& h_next, Note&& note = Note()) {
    Deriv& slope = slope_.get();
    if constexpr (Piece % 2 == 0) {
      evaluate(system, y_, slope, this->window(t + Value(Piece == 0 ? 0.5 : 1) * h));
    } else {
      detail::advance<space>(Piece == 1 ? dv_ : du_, y_, x,
                             Piece == 1 ? h : Time(Value(0.5) * (h + h_next)), slope,
                             this->passes());
      note(slope);
    }
  }

  template <class System, class X>
  BOOST_FORCEINLINE void end(System& /*system*/, const X& /*x*/) {
    space::sweep(
        this->passes(),
        [](auto op, auto& mean, const auto& du, const auto& dv) {
          op.scale(mean, Value(0.5), du);
          op.add_scaled(mean, Value(0.5), dv);
        },
        y_, du_, dv_);
  }

  template <class System>
  void slope(System& system, const State& x, const Time& t, const Time& h, State& out) {
    auto&& dxdt = slope_.get();
    evaluate(system, x, dxdt, t);
    vector_ops<space>::scale(out, h, dxdt);
  }

  template <class System, class X>
  static const Deriv& first_sample(const X& /*x*/, const Deriv& start) {
    return start;
  }

  State& increment() { return y_; }
  State& chain() { return dv_; }

private:
  static constexpr bool is_tiny = space::is_small && !is_pack<Value>;

  template <class System>
  BOOST_FORCEINLINE void evaluate(System& system, const State& y, Deriv& slope, Time t) {
    ++this->evaluations;
    detail::unwrap(system)(y, slope, detail::time_as<time_of<System>>(std::move(t)));
  }

  State du_{}, dv_{}, y_{}; // y is the argument of f, and after `end` the increment.
  temporary<Deriv, space> slope_;
  bool start_sized_ = false;
};

} // namespace detail

/// Gragg's explicit midpoint scheme, for any system `f(x, dxdt, t)` that is not stiff. With
/// `mpe<2k>` a step takes k * k + k + 1 evaluations. The parameters are those of Odeint's
/// Runge-Kutta steppers; `Resizer` is ignored, and `void` stands for Odeint's default.
template <class State, class Value = double, class Deriv = State, class Time = Value,
          class Algebra = void, class Operations = void,
          class Resizer = boost::numeric::odeint::always_resizer>
class gragg_midpoint
    : public detail::basic_stepper<
          detail::gragg_composition<State, detail::plain_type<Value>, Deriv,
                                    detail::usable_time<Time>, Algebra, Operations>,
          Algebra, Operations, Resizer> {};

namespace detail {

template <class... Parameters>
struct composition_for<gragg_midpoint<Parameters...>>
    : shipped_composition<gragg_midpoint<Parameters...>> {};

} // namespace detail
} // namespace gex

#endif
