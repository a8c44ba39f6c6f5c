// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_BASE_POSITION_VERLET_HPP
#define GEX_BASE_POSITION_VERLET_HPP

#include <gex/base/basic_stepper.hpp>
#include <gex/base/composition.hpp>

#include <atomic>

namespace gex {
namespace detail {

/// Drift-kick-drift on the increments dq and dp. The last drift of a stage and the first of the
/// next are one, so a stage is one force and one pass over the state.
///
/// Where the window `is_checked`, as under step control, it is kick-drift-kick instead. That takes
/// one more force in a step, the one at the start, which all compositions share.
template <class Coor, class Momentum, class Value, class CoorDeriv, class MomentumDeriv, class Time,
          class Algebra, class Operations>
class verlet_composition
    : public composition_base<state_space<std::pair<Coor, Momentum>, Value, Algebra, Operations>,
                              std::pair<CoorDeriv, MomentumDeriv>, Time> {
public:
  using space = state_space<std::pair<Coor, Momentum>, Value, Algebra, Operations>;

private:
  using q_space = typename space::first_space;
  using p_space = typename space::second_space;

  template <class Force>
  using time_of = time_taken<Time, Force&, const Coor&, MomentumDeriv&>;
  template <class Force>
  static constexpr bool takes_time =
      std::is_invocable_v<Force&, const Coor&, MomentumDeriv&, time_of<Force>>;
  template <class System>
  static constexpr bool is_two_functions = is_pair<bare<unwrapped<System>>>;

public:
  struct start_type {
    CoorDeriv velocity{};  ///< Before a first drift, if the system has a function for it.
    MomentumDeriv force{}; ///< Before a first kick.
  };
  static constexpr bool has_slope = true;
  static constexpr bool defers = has_queue<space>;
  using sample_space =
      std::conditional_t<defers &&
                             boost::mp11::mp_same<Coor, Momentum, CoorDeriv, MomentumDeriv>::value,
                         q_space, void>;
  /// It notes the velocity, and then the force. The window must want the ends.
  static constexpr bool can_note =
      (space::is_plain && flattens_alike<Value, Coor, CoorDeriv> &&
       flattens_alike<Value, Coor, Momentum> && flattens_alike<Value, Momentum, MomentumDeriv>) ||
      (space::is_mapped && !std::is_void_v<sample_space>);
  template <class System>
  static constexpr bool has_start = true;
  template <class System>
  static constexpr bool is_second_order = !is_two_functions<System>;

  template <class System>
  static constexpr bool sees_time() {
    if constexpr (is_two_functions<System>)
      return takes_time<second_t<System>>;
    else
      return takes_time<unwrapped<System>>;
  }

  template <class Widen>
  using rebind = verlet_composition<
      typename Widen::template apply<Coor>, typename Widen::template apply<Momentum>,
      typename Widen::pack, typename Widen::template apply<CoorDeriv>,
      typename Widen::template apply<MomentumDeriv>, typename Widen::pack, void, void>;

  template <class System>
  static constexpr bool can_call() {
    if constexpr (is_two_functions<System>)
      return std::is_invocable_v<first_t<System>&, const Momentum&, CoorDeriv&> &&
             can_call<second_t<System>>();
    else if constexpr (takes_time<unwrapped<System>>)
      return true;
    else
      return std::is_invocable_v<unwrapped<System>&, const Coor&, MomentumDeriv&>;
  }

  template <class System>
  static constexpr bool accepts() {
    static_assert(can_call<System>(),
                  "gex: position_verlet needs a system f(q, dpdt), f(q, dpdt, t), or "
                  "std::make_pair(g(p, dqdt), f); for f(x, dxdt, t) use gragg_midpoint");
    return can_call<System>();
  }

  template <class X>
  void resize(const X& x) {
    require_same_size(x.first, x.second);
    space::resize(increment_, x);
    q_space::resize(q_, x.first);
    force_.resize(x.second);
  }

  template <class System, class X>
  BOOST_FORCEINLINE void evaluate_start(System& system, const X& x, const Time& t,
                                        start_type& start) {
    if (kicks_first()) {
      if (!force_sized_) detail::resize_derivative<p_space>(start.force, x.second);
      force_sized_ = true;
      if constexpr (!defers) vector_ops<q_space>::copy(q_, x.first);
      evaluate(system, defers ? x.first : q_, start.force, this->window(t));
    } else if constexpr (is_two_functions<System>) {
      if (!detail::same_size(start.velocity, x.first))
        detail::resize_derivative<q_space>(start.velocity, x.first);
      detail::first(system)(x.second, start.velocity);
    }
  }

  template <class System, class X>
  BOOST_FORCEINLINE void begin(System& /*system*/, const X& x, const start_type& start,
                               const Time& /*t*/, const Time& h) {
    const Time half = Value(0.5) * h;
    if (kicks_first())
      vector_ops<p_space>::scale(increment_.second, half, start.force, this->passes());
    else
      vector_ops<p_space>::scale(increment_.second, Value(0), x.second, this->passes());
    if constexpr (is_two_functions<System>) {
      prepare_velocity(x);
      vector_ops<q_space>::scale(increment_.first, Value(0), x.first, this->passes());
      if (!kicks_first())
        detail::advance<q_space>(increment_.first, q_, x.first, half, start.velocity,
                                 this->passes());
    } else {
      q_space::sweep(
          this->passes(),
          [drift = kicks_first() ? h : half](auto op, auto& dq, auto& y, const auto& q,
                                             const auto& p, const auto& dp) {
            op.scale(dq, drift, p);
            op.add_scaled(dq, drift, dp);
            op.add(y, q, dq);
          },
          increment_.first, q_, x.first, x.second, increment_.second);
    }
  }

  template <class System, class X>
  BOOST_FORCEINLINE void restart(System& /*system*/, const X& x, const start_type& start,
                                 const Value& keep, const Time& h) {
    const Time half = Value(0.5) * h;
    if constexpr (is_two_functions<System>) {
      vector_ops<space>::rescale(increment_, keep);
      if (kicks_first())
        vector_ops<p_space>::add_scaled(increment_.second, half, start.force);
      else
        detail::advance<q_space>(increment_.first, q_, x.first, half, start.velocity);
    } else if (kicks_first()) {
      q_space::sweep(
          {},
          [keep, h, half, both = h * half](auto op, auto& dq, auto& dp, auto& y, const auto& q,
                                           const auto& p, const auto& f) {
            op.scale(dp, keep, dp);
            op.add_scaled(dp, half, f);
            op.scale(dq, keep, dq);
            op.add_scaled(dq, h, p);
            op.add_scaled(dq, both, f);
            op.add(y, q, dq);
          },
          increment_.first, increment_.second, q_, x.first, x.second, start.force);
    } else {
      vector_ops<space>::rescale(increment_, keep);
      // The next force waits for y, and in the lanes that go on y is ready.
      q_space::sweep(
          {},
          [keep, half](auto op, auto& dq, auto& y, const auto& q, const auto& p) {
            op.add_scaled(dq, half, p);
            op.scale(y, keep, y);
            op.add_scaled(y, Value(Value(1) - keep), q);
            op.add_scaled(y, half, p);
          },
          increment_.first, q_, x.first, x.second);
    }
  }

  template <class System, class X, class Note = no_notes>
  BOOST_FORCEINLINE void stage(System& system, const X& x, const start_type& /*start*/,
                               const Time& t, const Time& h, const Time& h_next,
                               Note&& note = Note()) {
    const Time half = Value(0.5) * h, mean = Value(0.5) * (h + h_next);
    const Time when = this->window(t + (kicks_first() ? h : half));
    auto&& force = force_.get();
    if constexpr (is_two_functions<System>) {
      if (kicks_first()) drift_by(detail::first(system), x, h, note);
      evaluate(system, q_, force, when);
      vector_ops<p_space>::add_scaled(increment_.second, kicks_first() ? mean : h, force,
                                      this->passes());
      if (!kicks_first()) drift_by(detail::first(system), x, mean, no_notes());
    } else {
      note.skip();
      evaluate(system, q_, force, when);
      kick_and_drift(x, force, kicks_first() ? mean : h, kicks_first() ? h_next : mean);
    }
    note(force);
  }

  template <class System>
  void slope(System& system, const std::pair<Coor, Momentum>& x, const Time& t, const Time& h,
             std::pair<Coor, Momentum>& out) {
    auto&& force = force_.get();
    vector_ops<q_space>::copy(q_, x.first);
    if constexpr (is_two_functions<System>) {
      prepare_velocity(x);
      auto&& velocity = velocity_.get();
      detail::first(system)(x.second, velocity);
      vector_ops<q_space>::scale(out.first, h, velocity);
    } else {
      vector_ops<q_space>::scale(out.first, h, x.second);
    }
    evaluate(system, q_, force, t);
    vector_ops<p_space>::scale(out.second, h, force);
  }

  template <class System, class X>
  static const MomentumDeriv& first_sample(const X& /*x*/, const start_type& start) {
    return start.force;
  }

  std::pair<Coor, Momentum>& increment() { return increment_; }

private:
  bool kicks_first() const { return this->window.is_checked; }

  template <class X>
  BOOST_FORCEINLINE void prepare_velocity(const X& x) {
    if (sized_for_velocity_) return;
    p_.resize(x.second);
    velocity_.resize(x.first);
    sized_for_velocity_ = true;
  }

  template <class System>
  BOOST_FORCEINLINE void evaluate(System& system, const Coor& q, MomentumDeriv& force,
                                  [[maybe_unused]] Time t) {
    detail::settle(this->passes());
    ++this->evaluations;
    if constexpr (sees_time<System>())
      force_of(system)(q, force,
                       detail::time_as<time_of<decltype(force_of(system))>>(std::move(t)));
    else
      force_of(system)(q, force);
  }

  template <class System>
  BOOST_FORCEINLINE static auto& force_of(System& system) {
    if constexpr (is_two_functions<System>)
      return detail::second(system);
    else
      return detail::unwrap(system);
  }

  template <class X>
  BOOST_FORCEINLINE void kick_and_drift(const X& x, const MomentumDeriv& force, const Time& h,
                                        const Time& drift) {
    if constexpr (q_space::is_small) return kick_and_drift_early(x, force, h, drift);
    q_space::sweep(
        this->passes(),
        [h, drift](auto op, auto& dq, auto& dp, auto& y, const auto& q, const auto& p,
                   const auto& f) {
          op.add_scaled(dp, h, f);
          op.add_scaled_sum(dq, drift, p, dp);
          op.add(y, q, dq);
        },
        increment_.first, increment_.second, q_, x.first, x.second, force);
  }

  /// The same for a few numbers, where time goes into waiting: the next force waits for y, so y is
  /// made one operation away from this force.
  template <class X>
  BOOST_FORCEINLINE void kick_and_drift_early(const X& x, const MomentumDeriv& force, const Time& h,
                                              const Time& drift) {
    Coor dq = increment_.first;
    Momentum dp = increment_.second;
    q_space::sweep(
        {},
        [drift, both = drift * h](auto op, auto& d, auto& y, const auto& q, const auto& p,
                                  const auto& kicks, const auto& f) {
          op.add_scaled_sum(d, drift, p, kicks);
          op.add(y, q, d);
          op.add_scaled(y, both, f);
          op.add_scaled(d, both, f);
        },
        dq, q_, x.first, x.second, dp, force);
    increment_.first = dq;
    // Without the fence GCC packs scalars of dq and dp into one register, at the price of shuffles.
    if constexpr (!is_pack<Value>) std::atomic_signal_fence(std::memory_order_seq_cst);
    vector_ops<p_space>::add_scaled(dp, h, force);
    increment_.second = dp;
  }

  template <class Velocity, class X, class Note>
  BOOST_FORCEINLINE void drift_by(Velocity& g, const X& x, const Time& h, Note&& note) {
    auto&& p = p_.get();
    auto&& velocity = velocity_.get();
    vector_ops<p_space>::sum(p, x.second, increment_.second, this->passes());
    detail::settle(this->passes());
    g(std::as_const(p), velocity);
    note(velocity);
    detail::advance<q_space>(increment_.first, q_, x.first, h, velocity, this->passes());
  }

  std::pair<Coor, Momentum> increment_{};
  Coor q_{};
  temporary<MomentumDeriv, p_space> force_;
  temporary<Momentum, p_space> p_;
  temporary<CoorDeriv, q_space> velocity_;
  bool sized_for_velocity_ = false, force_sized_ = false;
};

} // namespace detail

/// Störmer-Verlet with one force a stage: in drift-kick-drift form for fixed steps, and in
/// kick-drift-kick form under step control, which must see both ends of a step. The state is a pair
/// `(q, p)`. The system is `f(q, dpdt)` or `f(q, dpdt, t)` for unit masses, or else Odeint's pair
/// of functions `std::make_pair(g, f)` with `g(p, dqdt)`. The parameters are those of Odeint's
/// symplectic steppers; `Resizer` is ignored, as every step adapts to the size of its state.
template <class Coor, class Momentum = Coor, class Value = double, class CoorDeriv = Coor,
          class MomentumDeriv = Momentum, class Time = Value,
          class Algebra = detail::default_algebra<Coor>,
          class Operations = detail::default_operations<Coor>,
          class Resizer = boost::numeric::odeint::always_resizer>
class position_verlet
    : public detail::basic_stepper<
          detail::verlet_composition<Coor, Momentum, detail::plain_type<Value>, CoorDeriv,
                                     MomentumDeriv, detail::usable_time<Time>, Algebra, Operations>,
          Algebra, Operations, Resizer> {};

namespace detail {

template <class... Parameters>
struct composition_for<position_verlet<Parameters...>>
    : shipped_composition<position_verlet<Parameters...>> {};

} // namespace detail
} // namespace gex

#endif
