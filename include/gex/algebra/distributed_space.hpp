// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_ALGEBRA_DISTRIBUTED_SPACE_HPP
#define GEX_ALGEBRA_DISTRIBUTED_SPACE_HPP

#include <gex/algebra/pass_queue.hpp>
#include <gex/algebra/single_space.hpp>

namespace gex::detail {

/// The space of Odeint's `mpi_state`, from that of the part `x()` that each process holds. No state
/// is large, as the processes might disagree on that.
template <class State, class Inner, class Hook>
struct distributed_space : single_space<State, typename Inner::value_type, Hook> {
  static constexpr bool is_mapped = Inner::is_mapped;

  template <class Kernel, class... X>
  static void sweep(block all, const Kernel& kernel, X&... x) {
    Inner::sweep(all, kernel, x()...);
  }

  template <class Weights, class... X>
  static auto norms(block all, const Weights& weights, const X&... x) {
    const auto own = [](const State& whole) -> auto& {
      return whole();
    };
    return Inner::norms(all, weights.of(own, 0), x()...);
  }

  static bool is_finite(block all, const State& x) {
    return Hook::global_max(x, Inner::is_finite(all, x()) ? 0 : 1) == 0;
  }

  static std::size_t components(const State& x) { return Inner::components(x()); }

  static void upload(State& x, const typename Inner::value_type* numbers) {
    Inner::upload(x(), numbers);
  }

  template <class Multiplier>
  static bool multiply(State& x, Multiplier& by) {
    return Inner::multiply(x(), by);
  }

  static void take_larger(State& x, const State& other) { Inner::take_larger(x(), other()); }

  template <class F, class... X>
  static bool visit_any(F& f, X&... x) {
    return Inner::visit_any(f, x()...);
  }
};

} // namespace gex::detail

#endif
