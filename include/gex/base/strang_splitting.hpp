// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_BASE_STRANG_SPLITTING_HPP
#define GEX_BASE_STRANG_SPLITTING_HPP

#include <gex/base/basic_stepper.hpp>
#include <gex/base/composition.hpp>
#include <gex/base/flows.hpp>

#include <optional>

namespace gex {
namespace detail {

/// What a system amounts to as a list of flows on a state.
template <class System, class State, class Time>
struct splitting_traits {
  static constexpr bool callable = false, returns_state = false, has_increments = false,
                        forward_only = false;
  static constexpr std::size_t size = 1;
};

template <class... Flows, class State, class Time>
struct splitting_traits<flow_list<Flows...>, State, Time> {
  template <class Flow>
  using target = unwrapped<typename flow_traits<Flow>::callable>&;
  template <class Flow>
  using in_place = std::is_invocable<target<Flow>, State&, Time, Time>;
  template <class Flow>
  using by_increment = std::is_invocable<target<Flow>, const State&, State&, Time, Time>;
  template <class Flow>
  using result = std::invoke_result_t<target<Flow>, State&, Time, Time>;

  static constexpr std::size_t size = sizeof...(Flows);
  static constexpr bool callable =
      (std::disjunction_v<in_place<Flows>, by_increment<Flows>> && ...);
  static constexpr bool returns_state =
      !is_number<State> && (std::is_same_v<detected_or<void, result, Flows>, State> || ...);
  static constexpr bool has_increments = !(in_place<Flows>::value && ...);
  static constexpr bool forward_only = (flow_traits<Flows>::forward_only || ...);
  static constexpr bool outer_is_exact =
      flow_traits<std::tuple_element_t<0, std::tuple<Flows...>>>::exact;
};

/// `Merge` allows the outer half steps of neighbouring stages to be one. Lanes cannot merge: they
/// start their compositions at different stages.
template <class State, class Value, class Time, class Algebra, class Operations, bool Merge = true>
class strang_composition
    : public composition_base<state_space<State, Value, Algebra, Operations>, State, Time> {
public:
  using space = state_space<State, Value, Algebra, Operations>;

private:
  using ops = vector_ops<space>;
  template <class System>
  using traits = splitting_traits<bare<unwrapped<System>>, State, Time>;
  template <class System>
  static constexpr bool merges = Merge &&
                                 (traits<System>::outer_is_exact && traits<System>::size > 1);

public:
  static constexpr bool defers = has_queue<space>;

  template <class System>
  static constexpr bool forward_only = traits<System>::forward_only;

  template <class System>
  static constexpr std::size_t flows = traits<System>::size;

  template <class Widen>
  using rebind = strang_composition<typename Widen::template apply<State>, typename Widen::pack,
                                    typename Widen::pack, void, void, false>;

  template <class System>
  static constexpr bool can_call() {
    return traits<System>::callable;
  }

  template <class System>
  static constexpr bool accepts() {
    static_assert(can_call<System>(), "gex: strang_splitting needs a system gex::flows(A, B, ...) "
                                      "with flows A(x, t, h) or A(x, dx, t, h)");
    static_assert(!traits<System>::returns_state,
                  "gex: a flow's return value is not used; change x in place in A(x, t, h), or "
                  "write the increment to dx in A(x, dx, t, h)");
    return can_call<System>();
  }

  template <class X>
  void resize(const X& x) {
    space::resize(y_, x);
    space::resize(increment_, x);
  }

  template <class System, class X>
  BOOST_FORCEINLINE void begin(System& system, const X& x, none /*start*/, const Time& t,
                               const Time& h) {
    ops::copy(y_, x, this->passes());
    if constexpr (traits<System>::has_increments) {
      if (!dx_) space::resize(dx_.emplace(), x);
      ops::scale(increment_, Value(0), x, this->passes());
    }
    if constexpr (merges<System>)
      if (this->window.outer == 0) flow<0>(system, x, t, Value(0.5) * h);
  }

  template <class System, class X>
  BOOST_FORCEINLINE void restart(System& /*system*/, const X& x, none /*start*/, const Value& keep,
                                 const Time& /*h*/) {
    detail::restart_lanes<space>(y_, x, keep);
    vector_ops<space>::rescale(increment_, keep);
  }

  template <class System, class X>
  BOOST_FORCEINLINE void stage(System& system, const X& x, none /*start*/, const Time& t,
                               const Time& h, const Time& h_next) {
    if (BOOST_UNLIKELY(this->window.outer != 0)) {
      rotated(system, x, t, h, std::make_index_sequence<flows<System>>());
    } else if constexpr (merges<System>) {
      nest<1>(system, x, t, h);
      flow<0>(system, x, t + Value(0.5) * h, Value(0.5) * (h + h_next));
    } else {
      nest<0>(system, x, t, h);
    }
  }

  template <class System, class X>
  BOOST_FORCEINLINE void end(System& /*system*/, const X& x) {
    if constexpr (!traits<System>::has_increments)
      ops::difference(increment_, y_, x, this->passes());
  }

  State& increment() { return increment_; }

private:
  template <std::size_t I, class System, class X>
  BOOST_FORCEINLINE void nest(System& system, const X& x, const Time& t, const Time& h) {
    if constexpr (I + 1 == traits<System>::size) {
      flow<I>(system, x, t, h);
    } else {
      const Time half = Value(0.5) * h;
      flow<I>(system, x, t, half);
      nest<I + 1>(system, x, t, h);
      flow<I>(system, x, t + half, half);
    }
  }

  /// The same with another flow outermost.
  template <class System, class X, std::size_t... I>
  BOOST_FORCEINLINE void rotated(System& system, const X& x, const Time& t, const Time& h,
                                 std::index_sequence<I...> /*all*/) {
    constexpr std::size_t last = sizeof...(I) - 1;
    for (std::size_t n = 0; n <= 2 * last; ++n) {
      const std::size_t i = (this->window.outer + (std::min)(n, 2 * last - n)) % sizeof...(I);
      const Time size = n == last ? h : Time(Value(0.5) * h), from = n > last ? Time(t + size) : t;
      ((i == I ? flow<I>(system, x, from, size) : void()), ...);
    }
  }

  template <std::size_t I, class System, class X>
  BOOST_FORCEINLINE void flow(System& system, const X& x, Time t, Time h) {
    auto& part = std::get<I>(detail::unwrap(system).parts);
    auto& f = detail::unwrap(flow_traits<bare<decltype(part)>>::get(part));
    ++this->evaluations;
    this->window.fit(t, h);
    if constexpr (!traits<System>::has_increments) {
      detail::settle(this->passes());
      f(y_, std::move(t), std::move(h));
    } else {
      if constexpr (traits<System>::template in_place<bare<decltype(part)>>::value) {
        ops::copy(*dx_, y_, this->passes());
        detail::settle(this->passes());
        f(*dx_, std::move(t), std::move(h));
        ops::add_scaled(*dx_, Value(-1), y_, this->passes());
      } else {
        ops::scale(*dx_, Value(0), x, this->passes());
        detail::settle(this->passes());
        f(std::as_const(y_), *dx_, std::move(t), std::move(h));
      }
      detail::advance<space>(increment_, y_, x, Value(1), *dx_, this->passes());
    }
  }

  State y_{}, increment_{};
  std::optional<State> dx_;
};

} // namespace detail

/// Strang splitting, A(h/2) B(h/2) ... Z(h) ... B(h/2) A(h/2), of a system `gex::flows(A, B, ...,
/// Z)`. Each flow must be exact, or itself symmetric. The parameters are those of Odeint's
/// Runge-Kutta steppers; `Deriv` and `Resizer` are ignored.
template <class State, class Value = double, class Deriv = State, class Time = Value,
          class Algebra = void, class Operations = void,
          class Resizer = boost::numeric::odeint::always_resizer>
class strang_splitting
    : public detail::basic_stepper<
          detail::strang_composition<State, detail::plain_type<Value>, detail::usable_time<Time>,
                                     Algebra, Operations>,
          Algebra, Operations, Resizer> {};

namespace detail {

template <class... Parameters>
struct composition_for<strang_splitting<Parameters...>>
    : shipped_composition<strang_splitting<Parameters...>> {};

} // namespace detail
} // namespace gex

#endif
