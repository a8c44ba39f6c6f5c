// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_BASE_COMPOSITION_HPP
#define GEX_BASE_COMPOSITION_HPP

#include <gex/algebra/flat.hpp>
#include <gex/algebra/state_space.hpp>
#include <gex/detail/time_window.hpp>
#include <gex/detail/traits.hpp>

#include <cstdint>
#include <stdexcept>

// A composition runs a base through a list of stages and yields the increment. It owns all the
// scratch that this takes. Executors drive it like this:
//
//   c.resize(x)                               once for each size of state
//   c.window = ...                            before each step; it bounds the system's times
//   start_step(c, system, x, t, start)        on one composition; all of them share `start`
//   c.begin(system, x, start, t, h)           h is the size of the first stage
//   c.stage(system, x, start, t, h, h_next)   for each stage; h_next is zero after the last
//   c.end(system, x)
//   c.increment()
//
// If it `has_chains`, its increment is the mean of two, and `c.chain()` is one of them.
//
// If it `can_note`, `stage` takes a last argument, which it calls twice with slopes that it has
// found: that at the middle of the stage, then that at its end. If the system `is_second_order`,
// `skip()` stands for the first call. `first_sample<System>(x, start)` is the slope at the start.
// If it has a `sample_space`, the note may swap the slope at the end of a stage, or any of a
// first-order system, for another state.
//
// If it has `pieces` > 1, a stage is also `piece<0>`, `piece<1>`, ... with the same arguments. What
// one piece stores, the next loads in other portions, and the processor stalls on that. So the
// executor runs the same piece of the other compositions in between. Only the even pieces call
// the system, and the executor runs the `queue` before them.
//
// If it `defers`, its `queue` may be set from `begin` to `end`. Its passes over the state then wait
// there until it next calls the system, and the last of them is the executor's to run.
//
// If it knows the derivative, `slope(system, x, t, h, out)` sets out = h dx/dt, and leaves the
// increment as it is.
//
// To run in SIMD lanes it also has `rebind<Widen>`, the same composition on packs, and
// `restart(system, x, start, keep, h)`, which begins anew in the lanes where `keep` is 0.

namespace gex::detail {

/// Typedefs and defaults for compositions.
template <class Space, class Deriv, class Time>
struct composition_base {
  using space = Space;
  using state_type = typename Space::state_type;
  using value_type = typename Space::value_type;
  using deriv_type = Deriv;
  using time_type = Time;
  using start_type = none;
  /// What it is constructed from, if the base has parameters.
  using base_type = none;

  /// The order of the base, or 0 if it does not say.
  static constexpr unsigned base_order = 2;
  /// Whether it holds no base of the user's, so that any composition can run on it.
  static constexpr bool is_stateless = true;
  static constexpr bool has_slope = false;
  static constexpr bool can_note = false;
  static constexpr bool has_chains = false;
  static constexpr std::size_t pieces = 1;
  static constexpr bool defers = false;
  /// The space of its samples, if they are states of one that can be large.
  using sample_space = void;
  /// Whether the system is f(x, dxdt, t).
  static constexpr bool is_first_order = false;
  /// Whether the second half of the state is the slope of the first.
  template <class System>
  static constexpr bool is_second_order = false;
  static constexpr bool is_implicit = false;
  /// Whether one step has work for all lanes of the widest register.
  static constexpr bool fills_lanes = false;
  template <class System>
  static constexpr bool forward_only = false;
  template <class System>
  static constexpr bool has_start = false;
  template <class System>
  static constexpr std::size_t flows = 1;
  template <class System>
  static constexpr bool sees_time() {
    return true;
  }

  template <class... Arguments>
  BOOST_FORCEINLINE static void check_system(const Arguments&... /*arguments*/) {}

  template <class System, class X>
  void end(System& /*system*/, const X& /*x*/) {}

  /// The `part` for its sweeps.
  BOOST_FORCEINLINE auto passes() const {
    if constexpr (has_queue<Space>)
      return queue;
    else
      return block{};
  }

  time_window<Time> window;
  typename Space::queue_type* queue = nullptr;
  std::uint64_t evaluations = 0;
};

/// Whether the base is the user's own, or made of the user's flows.
template <class Composition>
inline constexpr bool is_opaque = !Composition::is_first_order && !Composition::has_slope;

/// Whether the system is a splitting, with flows that do not see the ends of a step.
template <class Composition, class System>
inline constexpr bool has_inner_flows = Composition::template flows<System> != 1;

/// The `note` of a step without dense output.
struct no_notes {
  template <class X>
  BOOST_FORCEINLINE void operator()(const X& /*slope*/) const {}
  BOOST_FORCEINLINE void skip() const {}
};

/// A value that lives only within a stage: on the stack if it is small, else kept for reuse.
template <class T, class Space,
          bool Small = fits_registers<T, typename Space::value_type> && !Space::is_mapped>
class temporary {
public:
  template <class Like>
  void resize(const Like& like) {
    detail::resize_derivative<Space>(value_, like);
  }
  T& get() { return value_; }

private:
  T value_{};
};

template <class T, class Space>
class temporary<T, Space, true> {
public:
  template <class Like>
  void resize(const Like& like) {
    // A small struct may have members that are no part of the arithmetic, such as parameters.
    if constexpr (!is_contiguous<T>) detail::resize_derivative<Space>(blank_, like);
  }
  BOOST_FORCEINLINE T get() const {
    if constexpr (is_contiguous<T>)
      return T{};
    else
      return blank_;
  }

private:
  T blank_{};
};

/// increment += h slope, then y = x + increment, in one pass.
template <class Space, class State, class X, class Time, class Slope, class Part = block>
BOOST_FORCEINLINE void advance(State& increment, State& y, const X& x, const Time& h,
                               const Slope& slope, Part part = {}) {
  Space::sweep(
      part,
      [h](auto op, auto& d, auto& sum, const auto& start, const auto& k) {
        op.add_scaled(d, h, k);
        op.add(sum, start, d);
      },
      increment, y, x, slope);
}

/// y = x in the lanes where `keep` is 0.
template <class Space, class State, class X, class Pack>
BOOST_FORCEINLINE void restart_lanes(State& y, const X& x, const Pack& keep) {
  vector_ops<Space>::rescale(y, keep);
  vector_ops<Space>::add_scaled(y, Pack(Pack(1) - keep), x);
}

template <class Q, class P>
void require_same_size(const Q& q, const P& p) {
  if (!detail::same_size(q, p)) throw std::invalid_argument("gex: the sizes of q and p differ");
}

/// Evaluates what all compositions share, and throws if the base does not suit the system.
template <class Composition, class System, class X, class Time, class Start>
BOOST_FORCEINLINE void start_step(Composition& c, System& system, const X& x, const Time& t,
                                  Start& start) {
  c.evaluate_start(system, x, t, start);
  c.check_system(system, x, t, start);
}

/// Returns `make(arguments...)`, with those that a composition on this base is constructed from.
template <class Composition, class Base, class Make>
decltype(auto) with_arguments_of([[maybe_unused]] const Base& base, const Make& make) {
  if constexpr (std::is_constructible_v<Composition, const Base&>)
    return make(base);
  else
    return make();
}

template <class Composition, class Base>
Composition make_composition(const Base& base) {
  return with_arguments_of<Composition>(base,
                                        [](const auto&... given) { return Composition(given...); });
}

} // namespace gex::detail

#endif
