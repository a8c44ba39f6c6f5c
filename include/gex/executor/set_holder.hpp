// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_EXECUTOR_SET_HOLDER_HPP
#define GEX_EXECUTOR_SET_HOLDER_HPP

#include <gex/executor/composition_set.hpp>

namespace gex::detail {

/// A base whose compositions share more than an evaluation brings a set of its own.
template <class Composition>
struct set_for {
  using type = composition_set<Composition>;
};

/// What an engine does with its set once the compositions have run.
template <class Composition>
class set_holder {
public:
  using set_type = typename set_for<Composition>::type;

  set_type& compositions() { return compositions_; }

  static constexpr bool shows_increments = std::is_same_v<set_type, composition_set<Composition>>;

  /// The set, if its composition `defers` and its steps of this system are those of a large state.
  template <class System, class X>
  set_type* large_set(const X& /*x*/) {
    return compositions_.is_large() ? &compositions_ : nullptr;
  }

  template <class Plan, class F>
  BOOST_FORCEINLINE void with_increments(const Plan& /*plan*/, const F& f) const {
    f(static_cast<const increment_list<typename Composition::space>&>(compositions_),
      compositions_.chains);
  }

  template <class X>
  void reserve([[maybe_unused]] std::size_t count, [[maybe_unused]] const X& x) {
    if constexpr (shows_increments)
      if (!compositions_.is_large()) compositions_.reserve(count, x); // A large one may keep none.
  }

  /// In the form that `sum` takes.
  static const auto& weights(const step_plan<typename Composition::value_type>& plan,
                             weight_set set) {
    return plan.table->weights[set];
  }

  template <class... Arguments>
  BOOST_FORCEINLINE void sum(Arguments&&... arguments) {
    compositions_.sum(arguments...);
  }
  template <class... Arguments>
  BOOST_FORCEINLINE void sum_chains(Arguments&&... arguments) {
    compositions_.chains.sum(arguments...);
  }
  template <class... Arguments>
  BOOST_FORCEINLINE void sum_states(Arguments&&... arguments) {
    compositions_.sum_states(arguments...);
  }
  template <class X>
  void prepare_states(const X& x) {
    compositions_.prepare_states(x);
  }
  template <class State>
  void start_slope(const typename Composition::time_type& h, State& out) const {
    compositions_.start_slope(h, out);
  }

protected:
  template <class Base, class X>
  set_holder(const Base& prototype, const X& x, std::size_t capacity, std::size_t shares)
      : compositions_(prototype, x, capacity, shares) {}

  set_type compositions_;
};

} // namespace gex::detail

#endif
