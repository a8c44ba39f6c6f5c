// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_STEP_CONTROL_HPP
#define GEX_CONTROL_STEP_CONTROL_HPP

#include <gex/control/error_norm.hpp>
#include <gex/control/order_ladder.hpp>
#include <gex/control/step_filter.hpp>
#include <gex/generalized_extrapolation.hpp>

#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>

namespace gex {

/// What a controlled stepper has done so far. Copies of a stepper count on their own, so pass it
/// to Odeint's drivers by `std::ref` to read these afterwards.
struct step_statistics {
  std::uint64_t accepted = 0; ///< Steps that stood.
  std::uint64_t rejected = 0; ///< Steps that were too inaccurate, or failed.
  /// Calls of the force, the right-hand side, a flow, or a base of your own, on all workers and
  /// for dense output too. A call with packs counts once.
  std::uint64_t evaluations = 0;
};

namespace detail {

/// Tries steps and judges them, for `controlled` and `dense_output`.
template <class Stepper>
class step_control {
  static_assert(is_extrapolation<Stepper>,
                "gex: step control needs a generalized_extrapolation as its stepper");

public:
  using core_type = extrapolator<typename Stepper::base_type, typename Stepper::executor_type,
                                 typename Stepper::summation_type>;
  using plan_type = typename core_type::plan_type;
  using space = typename core_type::space;
  using value = typename core_type::value_type;
  using time = typename core_type::time_type;
  using real_time = unitless<time>;

  step_control(const tolerance<value>& absolute, const tolerance<value>& relative,
               const time& max_dt, const Stepper& prototype)
      : stepper(prototype), norm(absolute, relative),
        max_dt_(magnitude<real_time>(without_unit(max_dt))) {
    if (!(max_dt_ >= 0)) throw std::invalid_argument("gex: the maximum step is NaN");
    stepper_access::plan(stepper).table->require_estimate();
    if constexpr (is_variable) build_ladder();
  }

  core_type& core() { return stepper_access::core(stepper); }

  /// The plan of the next step.
  const plan_type& plan() const {
    if constexpr (is_variable)
      return ladder_->plan();
    else
      return stepper_access::plan(stepper);
  }

  /// The plan of the last accepted step.
  const plan_type& last_plan() const {
    if constexpr (is_variable)
      return ladder_->last_plan();
    else
      return plan();
  }

  /// Forgets the steps so far, but not their counts.
  void reset() {
    forget_sizes();
    failures_left_ = 0;
    if constexpr (is_variable) ladder_->rewind();
  }

  /// Returns whether the step stands. If so `out` and `t` are at its end. `dt` is what to try next.
  template <class System, class In, class Deriv, class Out>
  bool attempt(System& system, const In& in, const Deriv& dxdt, time& t, Out& out, time& dt) {
    if constexpr (!suits_state<typename space::state_type, In>()) {
      return false;
    } else if constexpr (stepper_access::accepts<Stepper, System>()) {
      follow_delay();
      const real_time now = without_unit(t);
      const auto& x = core().template open<System>(plan(), in, t, dt, [&](const auto& start) {
        detail::require_same_front<space>(detail::unwrap(in), detail::unwrap(out));
        norm.check(start, t, core_type::is_collective);
        check_progress(now, without_unit(dt));
      });
      const real_time wanted = limited(without_unit(dt));
      const real_time end = now + wanted;
      const real_time h = end - now; // Exactly what the clock advances by.
      if (h == 0) {
        core().idle(t);
        detail::assign<space>(out, x);
        dt = with_unit<time>(limited(real_time(4 * wanted)));
        return true;
      }
      const bool stands = judge(system, x, dxdt, t, h, wanted);
      if (stands) {
        core().commit(out);
        t = with_unit<time>(end);
      }
      ++(stands ? statistics.accepted : statistics.rejected);
      last_.time = without_unit(t);
      dt = with_unit<time>(last_.suggestion);
      return stands;
    } else {
      return false;
    }
  }

  /// Adds the evaluations since the last call to the statistics when it goes out of scope.
  struct tally {
    explicit tally(step_control& owner) : control(owner) {}
    tally(const tally&) = delete;
    tally& operator=(const tally&) = delete;
    ~tally() { control.statistics.evaluations += control.core().take_evaluations(); }
    step_control& control;
  };

  Stepper stepper;
  error_norm<space> norm;
  step_statistics statistics;

private:
  using method = fixed_method<typename Stepper::method_type, value>;
  static constexpr bool is_variable = method::is_variable;
  static constexpr unsigned most_rejections = 100;

  /// What the last try left behind.
  struct outcome {
    real_time time{0}, suggestion{0};
    bool shrinks = false;
    unsigned rejections = 0; ///< In a row.
  };

  void forget_sizes() {
    filter_ = {};
    last_ = {};
  }

  void build_ladder() { ladder_.emplace(stepper.delay(), norm.tightest(), state_epsilon<space>()); }

  void follow_delay() {
    if constexpr (is_variable)
      if (plan().delay != stepper.delay()) build_ladder();
  }

  static real_time size(const real_time& h) { return magnitude<real_time>(h); }

  real_time limited(const real_time& h) const {
    if (max_dt_ == 0 || size(h) <= max_dt_) return h;
    return h < 0 ? real_time(-max_dt_) : max_dt_;
  }

  bool continues(const real_time& now) const { return last_.suggestion != 0 && last_.time == now; }

  /// A sliver that a driver asks for is fine. One that the errors call for is the end.
  BOOST_FORCEINLINE void check_progress(const real_time& now, const real_time& dt) {
    using limits = std::numeric_limits<real_time>;
    const real_time least = (std::max)(real_time(4 * limits::epsilon() * size(now)),
                                       real_time((limits::min)() / limits::epsilon()));
    if (max_dt_ != 0 && max_dt_ <= least)
      throw_control_error(now, "step underflow, as the maximum step is lost in the rounding of t");
    if (last_.shrinks && continues(now) && size(dt) <= size(last_.suggestion) &&
        (size(last_.suggestion) <= least || last_.rejections >= most_rejections))
      give_up(now);
  }

  [[noreturn]] BOOST_NOINLINE void give_up(const real_time& now) {
    const std::string step = "step underflow (dt = " + to_text(last_.suggestion, 3) + ")";
    const bool failed = failures_left_ > 0;
    reset();
    throw_control_error(now, step + (failed ? ", as trial steps fail: " + failure_
                                            : "; the solution blows up or is not smooth here, or "
                                              "the tolerance is unreachable"));
  }

  template <class System, class Deriv>
  BOOST_FORCEINLINE bool judge(System& system, const typename space::view_type& x,
                               const Deriv& dxdt, const time& t, const real_time& h,
                               const real_time& wanted) {
    const plan_type& used = plan();
    const auto& table = *used.table;
    if (!continues(without_unit(t))) forget_sizes();
    if (!succeeds(system, x, dxdt, t, with_unit<time>(h)))
      return reject(h, wanted, filter_.after_rejection(std::log(0.25)));

    const auto measure = [&](weight_set set) {
      return norm(core().combine(used, set), x, core().proposal(), table.estimate_amplification);
    };
    auto error = static_cast<double>((std::min)(measure(of_estimate), huge()));
    double rough = 0;
    if (table.blends() || (is_variable && table.rough_order > 0))
      rough = static_cast<double>((std::min)(measure(of_rough_estimate), huge()));
    if (table.blends()) error = table.blend(error, rough);
    const double correction = step_filter::correction(error, table.error_order() + 1);
    if (error > 1 / aimed_fraction) return reject(h, wanted, filter_.after_rejection(correction));

    if constexpr (is_variable) ladder_->accept();
    // A step that was cut short to land on a given time says little about the next.
    if (size(h) < size(last_.suggestion) / 2 && (h < 0) == (last_.suggestion < 0) &&
        correction > 0.3) {
      last_.shrinks = false;
      return true;
    }
    double factor = filter_.after_acceptance(static_cast<double>(size(h)), correction);
    if constexpr (is_variable) factor *= change_order(error, rough, correction);
    failures_left_ -= failures_left_ > 0 ? 1 : 0;
    last_ = {{}, limited(real_time(h * static_cast<real_time>(factor))), factor < 1, 0};
    return true;
  }

  static value huge() { return static_cast<value>(1e30); }

  template <class System, class Deriv>
  BOOST_FORCEINLINE bool succeeds(System& system, const typename space::view_type& x,
                                  const Deriv& dxdt, const time& t, const time& h) {
    const tally counted(*this);
    try {
      if (core().propose(plan(), system, x, dxdt, t, h)) return true;
      failure_ = "the result is non-finite";
    } catch (const step_error& e) {
      failure_ = e.what();
    }
    if (!space::is_finite({}, x))
      throw non_finite_result("gex: the state at t = " + to_text(t) + " is non-finite");
    failures_left_ = 4;
    return false;
  }

  bool reject(const real_time& h, const real_time& wanted, double factor) {
    const real_time& shorter = size(h) < size(wanted) ? h : wanted;
    last_ = {{}, shorter * static_cast<real_time>(factor), true, last_.rejections + 1};
    return false;
  }

  double change_order(double error, double rough, double correction) {
    if (!ladder_->knows_width())
      ladder_->set_width(core_type::engine_type::width(core().executor()));
    const plan_type* before = &plan();
    const double change = ladder_->choose(error, rough, correction);
    if (&plan() == before) return 1;
    filter_.rescale(change);
    return std::exp(change);
  }

  real_time max_dt_; // Zero for none, as in Odeint.
  step_filter filter_;
  outcome last_;
  std::string failure_;
  unsigned failures_left_ = 0; // For how many more steps `failure_` counts as the cause.
  std::conditional_t<is_variable,
                     std::optional<order_ladder<plan_type, value, Stepper::order_value>>, none>
      ladder_;
};

} // namespace detail
} // namespace gex

#endif
