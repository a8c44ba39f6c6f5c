// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_AUTOMATIC_CONTROL_HPP
#define GEX_STIFF_AUTOMATIC_CONTROL_HPP

#include <gex/control/size/dual_time_control.hpp>
#include <gex/control/size/step_control.hpp>
#include <gex/stiff/automatic/explicit_system.hpp>
#include <gex/stiff/automatic/step_costs.hpp>
#include <gex/stiff/stepper.hpp>

#include <new>
#include <optional>

namespace gex::detail {

template <class Stepper>
using stiff_counterpart =
    stiff_stepper<typename Stepper::state_type, typename Stepper::executor_type>;

/// The explicit `step_control` of an `automatic_extrapolation`, with a stiff one that is made when
/// it is first needed. It passes each try to one of them, and hands the run over when its
/// `step_costs` say so.
template <class Stepper, bool Sampled>
class automatic_control : public step_control<Stepper, Sampled> {
  using base = step_control<Stepper, Sampled>;
  using state = typename Stepper::state_type;
  using stiff_control = step_control<stiff_counterpart<Stepper>, Sampled>;

public:
  using base::base;
  using typename base::space;
  using typename base::value;

  /// As in `step_control`. Only explicit tries need the `interior`.
  template <class System, class In, class Deriv, class Out, class Interior>
  BOOST_FORCEINLINE bool attempt(System& system, const In& in, const Deriv& dxdt, value& t,
                                 Out& out, value& dt, [[maybe_unused]] Interior& interior) {
    has_mass_ = is_mass_system<bare<unwrapped<System>>>;
    if constexpr (!stepper_access::accepts<stiff_counterpart<Stepper>, System>()) {
      return false;
    } else if constexpr (is_mass_system<bare<unwrapped<System>>>) {
      return attempt_stiff(system, in, dxdt, t, out, dt, none());
    } else {
      if (BOOST_UNLIKELY(t != last_time_)) resume_at(t);
      const bool stands = costs_.rule.is_stiff()
                              ? attempt_and_weigh_stiff(system, in, dxdt, t, out, dt)
                              : attempt_explicit(system, in, dxdt, t, out, dt, interior);
      // A try that is merely too long looks stiff too, so only a step that stands can decide.
      if (stands && costs_.is_turn_due()) turn(dt);
      last_time_ = t, suggested_ = size(dt);
      return stands;
    }
  }

  template <class System>
  auto try_aside(System& system, const state& x, const value& now, const value& h) {
    return by_form(system, [&](auto& own, auto& f) { return own.try_aside(f, x, now, h); });
  }

  template <class System, class... Arguments>
  bool repeat([[maybe_unused]] System& system, [[maybe_unused]] Arguments&&... arguments) {
    if constexpr (is_mass_system<bare<unwrapped<System>>>) {
      return false; // It has no explicit steps.
    } else {
      auto&& f = detail::explicit_system<Stepper>(system);
      return base::repeat(f, arguments...);
    }
  }

  template <class System>
  bool follow_slope(System& system, const state& x, const value& t, const value& h, state& out) {
    return by_form(system, [&](auto& own, auto& f) { return own.follow_slope(f, x, t, h, out); });
  }

  template <class In, class Out>
  void write_rejected(const In& in, Out& out) {
    was_stiff_ ? stiff().write_rejected(in, out) : base::write_rejected(in, out);
  }

  /// The next step is explicit again.
  void reset() {
    restart();
    base::reset();
    costs_ = {};
  }

  /// The next step is of the same kind.
  void restart() {
    base::restart();
    if (stiff_) stiff().reset();
    suggested_ = 0;
  }

  unsigned order() const {
    return stiff_ && (costs_.rule.is_stiff() || has_mass_) ? stiff_->order() : base::order();
  }

  /// Whether the last try was stiff.
  bool was_stiff() const { return was_stiff_; }

  /// It shares the limits and the statistics of this one.
  stiff_control& stiff() {
    if (!stiff_)
      stiff_.emplace(this->norm, this->limits(),
                     stiff_counterpart<Stepper>(this->stepper.executor()));
    stiff_->share(*this);
    return *stiff_;
  }

  /// Whether an output, a switch or the maximum step has set a step, as it would for either kind.
  bool is_cut(const value& h) const {
    return 10 * size(h) < 9 * suggested_ || 10 * size(h) > 9 * this->limits().longest();
  }

private:
  /// Returns `work(control, system)`, with the explicit ones unless there is a mass matrix.
  template <class System, class Work>
  auto by_form(System& system, const Work& work) {
    if constexpr (is_mass_system<bare<unwrapped<System>>>) {
      return work(stiff(), system);
    } else {
      auto&& f = detail::explicit_system<Stepper>(system);
      return work(static_cast<base&>(*this), f);
    }
  }

  template <class System, class In, class Deriv, class Out, class Interior>
  BOOST_FORCEINLINE bool attempt_explicit(System& system, const In& in, const Deriv& dxdt, value& t,
                                          Out& out, value& dt, Interior& interior) {
    auto&& f = detail::explicit_system<Stepper>(system);
    const value asked = size(dt);
    was_stiff_ = false;
    costs_.stable = 0;
    const auto review = [&](const auto& step, measured_error& error) GEX_DETAIL_INLINE_LAMBDA {
      if constexpr (system_adapter<space>::template has_pattern<System>)
        jacobian_pattern::of(detail::jacobian_of(system))
            .require_size(detail::flat_size<value>(step.x) / system_adapter<space>::parts);
      costs_.note_explicit(*this, system, f, step, error);
      // Stiff steps get their chance before the last resort of explicit ones, which may throw.
      if (BOOST_UNLIKELY(!error.is_tolerated()) && needs_stiff_steps(step.t, step.h))
        error = measured_error::of_failure();
    };
    const bool stands = base::attempt(f, in, dxdt, t, out, dt, interior, review);
    if (stands) ++this->statistics().explicit_steps;
    if (BOOST_UNLIKELY(costs_.can_turn()) && size(dt) <= asked) shorten(t, dt);
    return stands;
  }

  /// Whether stiffness, and not a blow-up, has brought the step down to the rounding of `t`.
  bool needs_stiff_steps(const value& t, const value& h) const {
    return costs_.can_turn() && size(h) <= 4 * least_step(t) && !this->speeds_up();
  }

  /// Saves the rejections on the way down to the limit of stability, or turns if that is too far.
  BOOST_NOINLINE void shorten(const value& t, value& dt) {
    const value most = (std::max)(costs_.stable, least_step(t));
    if (costs_.stable > 0) dt = std::clamp(dt, value(-most), most);
    if (!needs_stiff_steps(t, dt)) return;
    turn(dt);
    stiff().reset(); // They start as a run does, with a step that the clock resolves.
    const value safe = underflow_guard<value>::safe_step(t);
    dt = this->limits().limited(dt < 0 ? value(-safe) : safe);
  }

  template <class System, class In, class Deriv, class Out, class Review>
  bool attempt_stiff(System& system, const In& in, const Deriv& dxdt, value& t, Out& out, value& dt,
                     const Review& review) {
    was_stiff_ = true;
    const no_interior interior{};
    const bool stands = stiff().attempt(system, in, dxdt, t, out, dt, interior, review);
    if (stands) ++this->statistics().stiff_steps;
    return stands;
  }

  template <class System, class In, class Deriv, class Out>
  BOOST_NOINLINE bool attempt_and_weigh_stiff(System& system, const In& in, const Deriv& dxdt,
                                              value& t, Out& out, value& dt) try {
    const value from = t;
    double own = 0;
    const bool stands = attempt_stiff(system, in, dxdt, t, out, dt,
                                      [&](const auto& step, const measured_error& /*error*/) {
                                        own = stiff_->template cost<System>(*step.plan.table);
                                      });
    if (!stands) costs_.note_stiff_rejection(own);
    if (!stands || own == 0) return stands;
    // Steps that are still growing are judged by the next.
    const value h = size(value(t - from));
    costs_.note_stiff(stiff_->core().compositions()->step.linear.matrices, own,
                      stiff_->template cost<System>(*stiff_->plan().table), t,
                      is_cut(h) ? h : (std::max)(h, size(dt)), stability_limit(this->plan()));
    return stands;
  } catch (const std::bad_alloc&) {
    if (base::core_type::is_collective) throw;
    stiff_.reset();
    costs_.block(this->statistics());
    was_stiff_ = false;
    base::reset();
    ++this->statistics().turns;
    return false;
  }

  BOOST_NOINLINE void turn(value& dt) {
    costs_.turn();
    ++this->statistics().turns;
    if (costs_.rule.is_stiff()) {
      stiff().take_over();
      // A far longer step would damp a fast oscillation that the explicit ones have kept.
      dt = this->limits().limited(value(3 * dt));
    } else {
      base::take_over();
      dt = std::clamp(dt, value(-costs_.stable), costs_.stable);
    }
  }

  static value size(const value& h) { return magnitude<value>(h); }

  /// A step from another time starts another run. Drivers and users' loops change its last digits.
  BOOST_NOINLINE void resume_at(const value& t) {
    using std::sqrt;
    const value slack = sqrt(std::numeric_limits<value>::epsilon()) * size(t);
    if (costs_.are_known() && suggested_ != 0 && size(value(t - last_time_)) > slack) reset();
  }

  std::optional<stiff_control> stiff_;
  step_costs<value> costs_;
  value last_time_{0}, suggested_{0}; // Where the last try left off, and the size of its dt.
  bool was_stiff_ = false, has_mass_ = false;
};

template <class Base, class Executor>
struct control_for<generalized_extrapolation<Base, variable_mpe_or_stiff, Executor>> {
  using type =
      automatic_control<generalized_extrapolation<Base, variable_mpe_or_stiff, Executor>, false>;
};

} // namespace gex::detail

#endif
