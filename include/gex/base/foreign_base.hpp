// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_BASE_FOREIGN_BASE_HPP
#define GEX_BASE_FOREIGN_BASE_HPP

#include <gex/base/composition.hpp>

#include <optional>

namespace gex::detail {

template <class Base>
using state_member = typename Base::state_type;
template <class Base>
using deriv_member = typename Base::deriv_type;
template <class Base>
using time_member = typename Base::time_type;
template <class Base>
using coor_member = typename Base::coor_type;
template <class Base>
using algebra_member = typename Base::algebra_type;
template <class Base>
using operations_member = typename Base::operations_type;
template <class Base>
using order_value_member = std::integral_constant<unsigned, Base::order_value>;
template <class Base>
using forward_only_member = std::bool_constant<Base::forward_only>;
template <class Base>
using reset_call = decltype(std::declval<Base&>().reset());

template <class Base>
using base_value = detected_or<double, value_member, Base>;

template <class Base>
using foreign_composition_base =
    composition_base<state_space<typename Base::state_type, plain_type<base_value<Base>>,
                                 detected_or<void, algebra_member, Base>,
                                 detected_or<void, operations_member, Base>>,
                     detected_or<typename Base::state_type, deriv_member, Base>,
                     detected_or<base_value<Base>, time_member, Base>>;

/// Runs any stepper that has `do_step(system, x, t, h)` or `do_increment(system, x, dx, t, h)`.
template <class Base>
class foreign_composition : public foreign_composition_base<Base> {
  using common = foreign_composition_base<Base>;

public:
  using space = typename common::space;

private:
  using state = typename common::state_type;
  using time = typename common::time_type;
  using ops = vector_ops<space>;

  template <class B, class System>
  using step_call = decltype(std::declval<B&>().do_step(std::declval<System&>(),
                                                        std::declval<state&>(), time(), time()));
  template <class B, class System>
  using step_by_reference_call = decltype(std::declval<B&>().template do_step<System&>(
      std::declval<System&>(), std::declval<state&>(), time(), time()));
  template <class B, class System>
  using increment_call =
      decltype(std::declval<B&>().do_increment(std::declval<System&>(),
                                               std::declval<const state&>(), std::declval<state&>(),
                                               time(), time()));
  template <class B, class System>
  using increment_by_reference_call = decltype(std::declval<B&>().template do_increment<System&>(
      std::declval<System&>(), std::declval<const state&>(), std::declval<state&>(), time(),
      time()));

  // Odeint's convention takes the system by value. Naming a reference as the template argument
  // saves a copy in each stage, where a copy costs something.
  template <class System>
  static constexpr bool avoid_copy = !std::is_trivially_copy_constructible_v<System>;

public:
  static constexpr bool is_stateless = false;
  static constexpr unsigned base_order =
      detected_or<std::integral_constant<unsigned, 0>, order_value_member, Base>::value;
  template <class System>
  static constexpr bool forward_only =
      detected_or<std::false_type, forward_only_member, Base>::value;

  using base_type = Base;
  template <class Widen, class B = Base>
  using rebind = foreign_composition<typename B::template rebind<typename Widen::pack>>;

  template <class System>
  static constexpr bool can_call() {
    return has<step_call, Base, System> || has<increment_call, Base, System>;
  }

  template <class System>
  static constexpr bool accepts() {
    constexpr bool ok = can_call<System>();
    static_assert(ok, "gex: the base needs do_step(system, x, t, dt) or "
                      "do_increment(system, x, dx, t, dt) that accepts this system");
    return ok;
  }

  explicit foreign_composition(const Base& prototype) : prototype_(&prototype), base_(prototype) {}

  template <class X>
  void resize(const X& x) {
    if constexpr (is_pair<state> && has<coor_member, Base>) require_same_size(x.first, x.second);
    space::resize(y_, x);
    space::resize(increment_, x);
  }

  template <class System, class X>
  void begin(System& /*system*/, const X& x, none /*start*/, time /*t*/, time /*h*/) {
    restart_base();
    ops::copy(y_, x);
    if constexpr (has<increment_call, Base, System>) {
      if (!dx_) detail::resize_derivative<space>(dx_.emplace(), y_);
      ops::scale(increment_, typename common::value_type(0), x);
    }
  }

  template <class System, class X>
  void restart(System& /*system*/, const X& x, none /*start*/,
               const typename common::value_type& keep, time /*h*/) {
    restart_base();
    detail::restart_lanes<space>(y_, x, keep);
    vector_ops<space>::rescale(increment_, keep);
  }

  template <class System, class X>
  void stage(System& system, const X& x, none /*start*/, time t, time h, time /*h_next*/) {
    ++this->evaluations;
    this->window.fit(t, h);
    if constexpr (has<increment_call, Base, System>) {
      if constexpr (avoid_copy<System> && has<increment_by_reference_call, Base, System>)
        base_->template do_increment<System&>(system, std::as_const(y_), *dx_, t, h);
      else
        base_->do_increment(system, std::as_const(y_), *dx_, t, h);
      ops::add(increment_, *dx_);
      ops::sum(y_, x, increment_);
    } else if constexpr (avoid_copy<System> && has<step_by_reference_call, Base, System>) {
      base_->template do_step<System&>(system, y_, t, h);
    } else {
      base_->do_step(system, y_, t, h);
    }
  }

  template <class System, class X>
  void end(System& /*system*/, const X& x) {
    if constexpr (!has<increment_call, Base, System>) ops::difference(increment_, y_, x);
  }

  state& increment() { return increment_; }

private:
  // Whatever the base cached belongs to the end of its own composition, not to the sum.
  void restart_base() {
    if constexpr (has<reset_call, Base>)
      base_->reset();
    else if constexpr (std::is_copy_assignable_v<Base>)
      *base_ = *prototype_;
    else
      base_.emplace(*prototype_);
  }

  const Base* prototype_;
  std::optional<Base> base_;
  state y_{}, increment_{};
  std::optional<state> dx_;
};

/// The composition that runs a base. Shipped bases specialize it for their exact type, so a class
/// derived from one is run through its own `do_step`.
template <class Base>
struct composition_for {
  static_assert(has<state_member, Base>,
                "gex: Base must be a stepper with a state_type, such as "
                "gex::position_verlet<std::vector<double>>, and not the state itself");
  using type = foreign_composition<Base>;
};

} // namespace gex::detail

#endif
