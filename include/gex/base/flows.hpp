// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_BASE_FLOWS_HPP
#define GEX_BASE_FLOWS_HPP

#include <gex/detail/traits.hpp>

#include <tuple>
#include <type_traits>
#include <utility>

namespace gex {
namespace detail {

template <class Flow, bool Exact, bool ForwardOnly>
struct marked_flow {
  Flow flow;
};

template <class Flow>
struct flow_traits {
  using callable = Flow;
  static constexpr bool exact = false;
  static constexpr bool forward_only = false;
  template <class Self>
  static Self& get(Self& flow) {
    return flow;
  }
};

template <class Flow, bool Exact, bool ForwardOnly>
struct flow_traits<marked_flow<Flow, Exact, ForwardOnly>> {
  using callable = Flow;
  static constexpr bool exact = Exact;
  static constexpr bool forward_only = ForwardOnly;
  template <class Self>
  static auto& get(Self& marked) {
    return marked.flow;
  }
};

} // namespace detail

/// The system of `strang_splitting`. Make one with `gex::flows`.
template <class... Flows>
struct flow_list {
  std::tuple<Flows...> parts; ///< The flows, outermost first.
};

/// The parts of a split equation, outermost first. Each is `A(x, t, h)`, which advances `x` in
/// place from `t` to `t + h`, or `A(x, dx, t, h)`, which writes the increment of `x` to `dx`. `dx`
/// arrives zeroed. A flow is copied unless it is wrapped in `std::ref`.
template <class... Flows>
flow_list<Flows...> flows(Flows... parts) {
  static_assert(sizeof...(Flows) > 0, "gex: flows(A, B, ...) needs at least one flow");
  return {{std::move(parts)...}};
}

/// Marks a flow that cannot run backwards, such as diffusion. Methods with negative substeps, and
/// negative steps, are then refused.
template <class Flow>
auto forward_only(Flow flow) {
  using traits = detail::flow_traits<Flow>;
  return detail::marked_flow<typename traits::callable, traits::exact, true>{
      std::move(traits::get(flow))};
}

/// Marks a flow as the exact solution of its part. If it is outermost, the half steps that meet
/// between two stages are then taken as one.
template <class Flow>
auto exact_flow(Flow flow) {
  using traits = detail::flow_traits<Flow>;
  return detail::marked_flow<typename traits::callable, true, traits::forward_only>{
      std::move(traits::get(flow))};
}

} // namespace gex

#endif
