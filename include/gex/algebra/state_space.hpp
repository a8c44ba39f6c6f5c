// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_ALGEBRA_STATE_SPACE_HPP
#define GEX_ALGEBRA_STATE_SPACE_HPP

#include <gex/algebra/distributed_space.hpp>
#include <gex/algebra/host_space.hpp>
#include <gex/algebra/mapped_space.hpp>
#include <gex/algebra/pair_space.hpp>
#include <gex/algebra/vector_ops.hpp>

// A space is the one door to the numbers of a state. All stepping goes through two operations:
//
//   sweep(part, kernel, states...)      a linear map, given as a kernel (see arithmetic.hpp)
//   norms(part, weights, x, y, e...)    weighted maxima of the e on this process (see norm.hpp)
//
// `part` is a `block`, which must be the default one unless the space `has_blocks`. For `sweep` it
// may also point to a `queue_type`, unless that is void. The kernel then waits there, to be fused
// with others. That pays if the state `is_large`.
//
// The rest is upkeep, and what a space can do quicker or finer than those two would:
//
//   push_sum(queue, out, terms)           a sweep with a number of terms that is not fixed
//   view, same_size, resize, components   resize makes a copy, whatever the size was
//   global_max(x, local)                  over the processes, if it `is_distributed`
//   is_finite(part, x)                    on all processes
//   upload(x, numbers)                    one for each component, for the weights if it `is_mapped`
//   multiply(x, multiplier)               returns whether it has reached all numbers
//   take_larger(x, other)
//   visit_any(f, states...)               calls f with the numbers of up to three states, one call
//                                         at a time, and returns whether that was in their order
//
// A space that `is_mapped` has only linear maps and maxima, and refuses `visit_any`. One that
// `is_plain` also shows its numbers to flat.hpp. One that `is_small` is best kept in registers.

namespace gex::detail {

/// `Chosen`, or `void` if it is only what Odeint would pick for `State` anyway.
template <class Chosen, class State>
using unless_default = std::conditional_t<
    std::is_same_v<Chosen, default_algebra<State>> ||
        std::is_same_v<Chosen, typename odeint::algebra_dispatcher<State>::algebra_type>,
    void, Chosen>;

template <class Hook>
using inner_state_member = typename Hook::gex_inner_state;

template <class State, class Value, class Algebra, class Operations>
struct space_of {
  using chosen = unless_default<Algebra, State>;
  using algebra = std::conditional_t<std::is_void_v<chosen>, default_algebra<State>, chosen>;
  using operations =
      std::conditional_t<std::is_void_v<Operations>, default_operations<State>, Operations>;
  using hook = state_algebra<State, algebra>;

  static auto* choose() {
    if constexpr (has<inner_state_member, hook>) {
      using inner = typename space_of<inner_state_member<hook>, Value, void, operations>::type;
      return static_cast<distributed_space<State, inner, hook>*>(nullptr);
    } else if constexpr (has<transform_call, hook, State, Value> ||
                         has<reduce_call, hook, State, Value>) {
      return static_cast<mapped_space<State, Value, hook>*>(nullptr);
    } else {
      return static_cast<host_space<State, Value, algebra, operations>*>(nullptr);
    }
  }
  using type = std::remove_pointer_t<decltype(choose())>;
};

// As in Odeint's symplectic steppers, the algebra of a pair is that of its first half.
template <class A, class B, class Value, class Algebra, class Operations>
struct space_of<std::pair<A, B>, Value, Algebra, Operations> {
  using algebra = unless_default<Algebra, A>;
  using type = pair_space<typename space_of<A, Value, algebra, Operations>::type,
                          typename space_of<B, Value, algebra, Operations>::type>;
};

/// `void` stands for Odeint's own choice.
template <class State, class Value, class Algebra = void, class Operations = void>
using state_space = typename space_of<State, Value, Algebra, Operations>::type;

/// The relative rounding of a state, which may have fewer digits than the coefficients.
template <class Space, class Value = typename Space::value_type>
Value state_epsilon() {
  using real = typename real_type_of<typename Space::state_type>::type;
  if constexpr (std::is_floating_point_v<real>)
    return (std::max)(Value(std::numeric_limits<Value>::epsilon()),
                      static_cast<Value>(std::numeric_limits<real>::epsilon()));
  else
    return std::numeric_limits<Value>::epsilon();
}

/// Calls `f` with the corresponding numbers of up to three states, in a fixed order.
template <class Space, class F, class... X>
void visit_in_order(F& f, X&... x) {
  if (!Space::visit_any(f, x...)) throw_unordered();
}

/// Sizes what a system writes to. It starts at zero as in Odeint, where programs count on that and
/// leave the entries of fixed components unwritten.
template <class Space, class Deriv, class State>
void resize_derivative(Deriv& d, const State& like) {
  using value = typename Space::value_type;
  detail::resize(d, like);
  [[maybe_unused]] multiplier<value, none> clear{};
  if constexpr (std::is_same_v<Deriv, State>) { // Then it is a copy.
    [[maybe_unused]] const bool is_clear = Space::multiply(d, clear);
    if constexpr (!Space::is_plain)
      if (!is_clear) vector_ops<Space>::scale(d, value(0), like);
  } else if constexpr (is_matrix<Deriv> || has_inner_sizes<Deriv>) {
    detail::visit_scalars<value>(clear, d);
  }
}

} // namespace gex::detail

#endif
