// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_ALGEBRA_MAPPED_SPACE_HPP
#define GEX_ALGEBRA_MAPPED_SPACE_HPP

#include <gex/algebra/back_end.hpp>
#include <gex/algebra/map_queue.hpp>
#include <gex/algebra/norm.hpp>
#include <gex/algebra/single_space.hpp>
#include <gex/detail/finite.hpp>

#include <limits>
#include <stdexcept>

namespace gex::detail {

template <class Hook, class State, class Value>
using transform_call = decltype(Hook::transform(std::declval<const linear_map<State, Value>&>()));
template <class Hook, class State, class Value>
using reduce_call = decltype(Hook::reduce(std::declval<const weighted_max<State, Value>&>()));
template <class Hook, class State, class Value>
using upload_calls = decltype(Hook::assign(std::declval<State&>(), std::declval<const Value*>()),
                              Hook::size(std::declval<const State&>()));

/// The space of a state that is reached only through the `transform` and the `reduce` of its hook.
template <class State, class Value, class Hook>
struct mapped_space : single_space<State, Value, Hook> {
  static_assert(has<transform_call, Hook, State, Value> && has<reduce_call, Hook, State, Value> &&
                    has<same_size_call, Hook, State>,
                "gex: the state_algebra of a back end needs transform, reduce and same_size, for "
                "the base's Value; see doc/concepts.md");

  static constexpr bool is_mapped = true;
  using queue_type = map_queue<State, Value, Hook>;

  static bool is_large(const State& /*x*/) { return true; }

  template <class Part = block, class Kernel, class... X>
  static void sweep([[maybe_unused]] Part part, const Kernel& kernel, X&... x) {
    constexpr bool are_alike = (std::is_same_v<bare<X>, State> && ...);
    static_assert(are_alike, "gex: on a back end such as Thrust, the derivative, q and p must all "
                             "have the type of the state");
    if constexpr (are_alike) {
      if constexpr (std::is_pointer_v<Part>)
        if (part != nullptr) return part->push(kernel, x...);
      queue_type alone;
      alone.push(kernel, x...);
      alone.run();
    }
  }

  static void push_sum(queue_type& queue, State& out, const term_list<State, Value>& terms) {
    const auto kernel = [&terms](auto op, State& total) {
      op.scale(total, terms.factors[0], *terms.operands[0]);
      for (std::size_t n = 1; n < terms.count; ++n)
        op.add_scaled(total, terms.factors[n], *terms.operands[n]);
    };
    queue.push(kernel, out);
  }

  template <class Weights, class... E>
  static std::array<Value, sizeof...(E)> norms(block /*all*/, const Weights& weights,
                                               const State& x, const State& y, const E&... e) {
    weighted_max<State, Value> wanted{sizeof...(E), {{&e...}}, &x, &y, Value(1)};
    if constexpr (!std::is_same_v<Weights, unit_weights>) {
      const auto common = weights.is_uniform ? *weights.bounds : error_bound<Value>{};
      wanted.absolute =
          (std::max)(Value(weights.share * common.absolute), (std::numeric_limits<Value>::min)());
      wanted.relative = weights.share * common.relative + weights.noise;
      wanted.of_change = weights.share * common.of_change;
      wanted.absolutes = weights.absolutes, wanted.relatives = weights.relatives;
    }
    const auto found = Hook::reduce(std::as_const(wanted));
    std::array<Value, sizeof...(E)> largest{};
    for (std::size_t n = 0; n < largest.size(); ++n)
      largest[n] = detail::is_finite(found[n]) ? found[n] : (std::numeric_limits<Value>::max)();
    return largest;
  }

  static bool is_finite(block all, const State& x) {
    const bool finite =
        norms(all, unit_weights(), x, x, x)[0] < (std::numeric_limits<Value>::max)();
    return mapped_space::global_max(x, finite ? 0 : 1) == 0;
  }

  static std::size_t components([[maybe_unused]] const State& x) {
    if constexpr (has<upload_calls, Hook, State, Value>)
      return Hook::size(x);
    else
      throw std::invalid_argument("gex: for a tolerance for each component, the state_algebra of "
                                  "this state needs size and assign");
  }

  static void upload([[maybe_unused]] State& x, [[maybe_unused]] const Value* numbers) {
    if constexpr (has<upload_calls, Hook, State, Value>) Hook::assign(x, numbers);
  }

  template <class Factor>
  static bool multiply([[maybe_unused]] State& x, multiplier<Value, Factor>& /*by*/) {
    if constexpr (!is_given<Factor>) Hook::transform(linear_map<State, Value>{1, 0, {{&x}}});
    return !is_given<Factor>;
  }

  /// No linear map chooses for each component, so the state with the larger norm is taken whole.
  static void take_larger(State& x, const State& other) {
    const auto sizes = norms({}, unit_weights(), x, x, x, other);
    if (sizes[0] < sizes[1]) x = other;
  }

  template <class F, class... X>
  static bool visit_any(F& /*f*/, X&... /*x*/) {
    static_assert(always_false<F>,
                  "gex: this base or executor must read the numbers of a state, and on a back end "
                  "such as Thrust it cannot; take gragg_midpoint, position_verlet or "
                  "strang_splitting, on sequential");
    return false;
  }
};

} // namespace gex::detail

#endif
