// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_BASE_VELOCITY_VERLET_HPP
#define GEX_BASE_VELOCITY_VERLET_HPP

#include <gex/base/foreign_base.hpp>
#include <gex/base/velocity_check.hpp>

#include <boost/numeric/odeint/util/bind.hpp>
#include <boost/numeric/odeint/util/unwrap_reference.hpp>

#include <boost/numeric/odeint/stepper/velocity_verlet.hpp>

namespace gex::detail {

/// Runs Odeint's `velocity_verlet`. All compositions start from one shared acceleration, and each
/// stage hands its last acceleration to the next.
template <class Base>
class velocity_verlet_composition : public foreign_composition_base<Base> {
  using common = foreign_composition_base<Base>;

public:
  using space = typename common::space;

private:
  using state = typename common::state_type;
  using time = typename common::time_type;

public:
  static constexpr bool is_stateless = false;
  static constexpr bool has_slope = true;
  using start_type = typename Base::acceleration_type;
  template <class System>
  static constexpr bool has_start = true;

  template <class Widen, class Pack = typename Widen::pack,
            class Coor = typename Widen::template apply<typename Base::coor_type>>
  using rebind = velocity_verlet_composition<odeint::velocity_verlet<
      Coor, typename Widen::template apply<typename Base::velocity_type>, Pack,
      typename Widen::template apply<start_type>, Pack, Pack, default_algebra<Coor>>>;

  template <class System>
  static constexpr bool can_call() {
    return std::is_invocable_v<unwrapped<System>&, typename Base::coor_type&,
                               typename Base::velocity_type&, start_type&, time>;
  }

  template <class System>
  static constexpr bool accepts() {
    constexpr bool ok = can_call<System>();
    static_assert(ok, "gex: velocity_verlet needs a system f(q, v, a, t)");
    return ok;
  }

  velocity_verlet_composition() = default;
  explicit velocity_verlet_composition(const Base& prototype) : base_(prototype) {}

  template <class X>
  void resize(const X& x) {
    require_same_size(x.first, x.second);
    space::resize(y_, x);
    space::resize(increment_, x);
    for (start_type& a : accelerations_) resize_acceleration(a, x.first);
  }

  template <class System, class X>
  void evaluate_start(System& system, const X& x, time t, start_type& start) {
    if (!detail::same_size(start, x.first)) resize_acceleration(start, x.first);
    ++this->evaluations;
    detail::unwrap(system)(x.first, x.second, start, this->window(t));
  }

  template <class System, class X>
  void check_system(System& system, const X& x, time t, const start_type& start) {
    const auto force = [&](const auto& v, start_type& a) {
      ++this->evaluations;
      detail::unwrap(system)(x.first, v, a, this->window(t));
    };
    if (const int looks = check_.looks_due(without_unit(t)); looks > 0)
      check_.run(looks, force, x, start, y_.second, accelerations_);
  }

  template <class System, class X>
  void begin(System& /*system*/, const X& x, const start_type& /*start*/, time /*t*/, time /*h*/) {
    vector_ops<space>::copy(y_, x);
    done_ = 0;
  }

  template <class System, class X>
  void restart(System& /*system*/, const X& x, const start_type& start,
               const typename common::value_type& keep, time /*h*/) {
    detail::restart_lanes<space>(y_, x, keep);
    detail::restart_lanes<typename space::first_space>(accelerations_[(done_ + 1) % 2], start,
                                                       keep);
  }

  template <class System, class X>
  void stage(System& system, const X& /*x*/, const start_type& start, time t, time h,
             time /*h_next*/) {
    const start_type& before = done_ == 0 ? start : accelerations_[(done_ + 1) % 2];
    ++this->evaluations;
    const auto force = [&](auto& q, auto& v, auto& a, const time& when) {
      detail::unwrap(system)(q, v, a, this->window(when));
    };
    base_.do_step(force, y_.first, y_.second, before, y_.first, y_.second,
                  accelerations_[done_ % 2], t, h);
    ++done_;
  }

  template <class System, class X>
  void end(System& /*system*/, const X& x) {
    vector_ops<space>::difference(increment_, y_, x);
  }

  template <class System>
  void slope(System& system, const state& x, time t, time h, state& out) {
    ++this->evaluations;
    detail::unwrap(system)(x.first, x.second, accelerations_[0], t);
    vector_ops<typename space::first_space>::scale(out.first, h, x.second);
    vector_ops<typename space::second_space>::scale(out.second, h, accelerations_[0]);
  }

  state& increment() { return increment_; }

private:
  static void resize_acceleration(start_type& a, const typename Base::coor_type& q) {
    detail::resize_derivative<typename space::first_space>(a, q);
  }

  Base base_;
  velocity_check<space> check_;
  state y_{}, increment_{};
  std::array<start_type, 2> accelerations_{};
  std::size_t done_ = 0;
};

template <class... Parameters>
struct composition_for<odeint::velocity_verlet<Parameters...>> {
  using type = velocity_verlet_composition<odeint::velocity_verlet<Parameters...>>;
};

} // namespace gex::detail

#endif
