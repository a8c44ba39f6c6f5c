// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_ALGEBRA_SUMMATION_HPP
#define GEX_ALGEBRA_SUMMATION_HPP

#include <gex/algebra/state_space.hpp>
#include <gex/detail/config.hpp>
#include <gex/detail/off_stack.hpp>

#include <stdexcept>

namespace gex {

/// Sums the compositions' whole states. It has the largest rounding error; use it to compare.
struct plain_sum {};

/// Sums the compositions' increments and adds the total to the state. It keeps nothing between
/// steps, so a run restarts bit for bit from the state alone.
struct increment_sum {};

/// As `increment_sum`, and carries the rounding error of each addition into the next step.
struct compensated_sum {};

namespace detail {

/// A summation in three phases, so that a step is all or nothing: `prepare`, then `propose` for
/// each block of the new state, then `accept` if the step stands.
template <class Summation, class Space>
struct summation {
  static_assert(std::is_same_v<Summation, plain_sum> || std::is_same_v<Summation, increment_sum>,
                "gex: Summation must be plain_sum, increment_sum or compensated_sum");

  template <class X>
  void prepare(const X& /*x*/) {}

  template <class Increments, class Weights, class X, class State>
  BOOST_FORCEINLINE void propose(block part, Increments& increments, const Weights& weights,
                                 const X& x, State& next) {
    if constexpr (std::is_same_v<Summation, plain_sum>) {
      increments.sum_states(part, weights, x, next);
    } else {
      increments.sum(part, weights, next);
      // The state is the left operand, as in Odeint: an element may take a constant from that.
      std::conditional_t<Space::is_small, State, State&> sum = next; // In registers.
      Space::sweep(
          part, [](auto op, auto& o, const auto& e) { op.add(o, e, o); }, sum, x);
      if constexpr (Space::is_small) next = sum;
    }
  }

  /// After `next` has been projected.
  template <class State>
  void follow(const State& /*next*/) {}
  template <class State>
  void accept(const State& /*next*/) {}
  void reset() {}
};

/// Kahan's summation. The carry is tied to the state that it was left by, and is dropped if a
/// step starts from any other.
template <class Space>
class summation<compensated_sum, Space> {
  using state_type = typename Space::state_type;
  using view_type = typename Space::view_type;
  using ops = vector_ops<Space>;

public:
  summation() = default;
  summation(const summation&) = default;
  /// Plain assignment does not resize every kind of state.
  summation& operator=(const summation& other) {
    if (this == &other) return *this;
    held_ = false;
    if (other.held_) set(Space::view(other.owner_), Space::view(other.carry_));
    return *this;
  }
  ~summation() = default;

  void prepare(const view_type& x) {
    if (!sized_ || !Space::same_size(Space::view(total_), x)) {
      sized_ = false;
      Space::resize(total_, x);
      Space::resize(new_carry_, x);
      sized_ = true;
    }
    applies_ = held_ && Space::same_size(Space::view(owner_), x);
    if (!applies_) return;
    ops::difference(total_, x, owner_);
    // Each process decides for its own part: they have not yet agreed to take this step.
    applies_ = ops::local_max_norm(total_) == 0;
  }

  template <class Increments, class Weights>
  void propose(block part, Increments& increments, const Weights& weights, const view_type& x,
               state_type& next) {
    increments.sum(part, weights, total_);
    if (applies_) ops::add(total_, carry_, part);
    ops::sum(next, x, total_, part);
    subtract(part, new_carry_, Space::view(next), x);
    subtract_from(part, new_carry_, total_);
  }

  /// Only what is still under the rounding of `next` is a carry.
  void follow(const state_type& next) {
    ops::sum(total_, next, new_carry_);
    subtract_from({}, total_, next);
    ops::add(new_carry_, total_);
  }

  void accept(const state_type& next) { set(Space::view(next), Space::view(new_carry_)); }
  void reset() { held_ = false; }

  /// The carry that a step from `x` would use.
  state_type carry(const view_type& x) const {
    off_stack<summation> probe(std::in_place, *this);
    probe->prepare(x);
    if (probe->applies_) return carry_;
    ops::scale(probe->total_, typename Space::value_type(0), x);
    return probe->total_;
  }

  void set_carry(const view_type& x, const view_type& carry) {
    if (!Space::same_size(x, carry))
      throw std::invalid_argument("gex: the sizes of the carry and the state differ");
    if (!Space::is_finite({}, carry)) throw std::invalid_argument("gex: the carry is not finite");
    set(x, carry);
  }

private:
  void set(const view_type& x, const view_type& carry) {
    if (!held_ || !Space::same_size(Space::view(owner_), x)) {
      held_ = false;
      Space::resize(owner_, x);
      Space::resize(carry_, x);
    }
    ops::copy(owner_, x);
    ops::copy(carry_, carry);
    held_ = true;
  }

  // Each subtraction is opaque, so that -ffast-math cannot cancel total - ((x + total) - x).
  GEX_DETAIL_OPAQUE static void subtract(block part, state_type& out, const view_type& x,
                                         const view_type& y) {
    ops::difference(out, x, y, part);
  }
  GEX_DETAIL_OPAQUE static void subtract_from(block part, state_type& out, const state_type& x) {
    Space::sweep(
        part, [](auto op, auto& o, const auto& e) { op.subtract(o, e, o); }, out, x);
  }

  state_type owner_{}, carry_{}, total_{}, new_carry_{};
  bool sized_ = false, held_ = false, applies_ = false;
};

} // namespace detail
} // namespace gex

#endif
