// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_DENSE_STEPPED_INTERIOR_HPP
#define GEX_CONTROL_DENSE_STEPPED_INTERIOR_HPP

#include <gex/control/dense/interpolant.hpp>
#include <gex/control/dense/kept_system.hpp>
#include <gex/control/dense/last_step.hpp>
#include <gex/control/size/step_control.hpp>
#include <gex/detail/scratch.hpp>

namespace gex::detail {

/// States inside a step, for any base and method.
///
/// One comes from a shorter step from the same start, which is at least as accurate as the whole.
/// For many states, a few such steps become the nodes of a polynomial, which grows until its last
/// two terms are within the tolerance. If they never are, each state takes its own step.
template <class Stepper>
class stepped_interior {
public:
  using control_type = step_control<Stepper>;
  static constexpr bool takes_samples = false, steers = false;

private:
  using space = typename control_type::space;
  using state = typename space::state_type;
  using value = typename control_type::value;
  using time = typename control_type::time;
  using real_time = typename control_type::real_time;
  using ends = last_step<state, time>;

public:
  template <class System>
  System& hold(System& system) {
    return system_.keep(std::move(system));
  }

  void accept(control_type& /*control*/, const ends& /*step*/) {
    if (work_) work_->clear();
  }

  static bool is_costly() { return true; }

  void reset() {
    nodes_needed_ = 0;
    last_output_ = 0;
  }

  /// By whichever way costs less for the outputs that seem to be coming.
  template <class State>
  void write(control_type& control, const ends& step, const real_time& when, State& x) {
    const real_time spacing = size(real_time(when - std::exchange(last_output_, when)));
    const real_time ahead = size(real_time(when - without_unit(step.now)));
    workspace& w = work(step);
    const auto price = static_cast<real_time>(nodes_needed_ ? nodes_needed_ : guess_nodes(control));
    const bool many = ahead > price * spacing || static_cast<real_time>(++w.single_outputs) > price;
    detail::assign<space>(x, many || w.status != growing ? accurate(control, step, when)
                                                         : outside(control, step, when));
  }

  /// From the polynomial if it converges.
  const state& accurate(control_type& control, const ends& step, const real_time& when) {
    workspace& w = work(step);
    while (w.status == growing) grow(control, step);
    if (w.status == failed) return outside(control, step, when);
    return evaluate(step, when, w.polynomial.terms());
  }

  const state& sketch(control_type& control, const ends& step, const real_time& when,
                      std::size_t level) {
    workspace& w = work(step);
    const std::size_t terms = (has_slope ? 4 : 3) + 2 * level;
    while (w.status == growing && w.polynomial.terms() < terms) grow(control, step);
    if (w.status == failed) return accurate(control, step, when);
    return evaluate(step, when, (std::min)(terms, w.polynomial.terms()));
  }

  /// By a step of its own, which may also end just outside the last.
  const state& outside(control_type& control, const ends& step, const real_time& when) {
    return by_step(control, step, real_time(when - without_unit(step.before)));
  }

private:
  static constexpr bool has_slope = control_type::core_type::composition_type::has_slope;
  static constexpr std::size_t terms_per_node = has_slope ? 2 : 1;
  enum progress { growing, converged, failed };

  /// A step that leaves no trace in the stepper. Without a plan it is `*slope = h dx/dt`.
  struct task {
    /// Returns whether the result is finite.
    template <class System>
    bool operator()(System& system) const {
      if constexpr (has_slope)
        if (plan == nullptr)
          return core.slope(system, x, t, h, *slope), space::is_finite({}, space::view(*slope));
      const auto& view = core.template open<System>(*plan, x, t, h, [](const auto&) {});
      return core.propose(*plan, system, view, none(), t, h, times);
    }

    typename control_type::core_type& core;
    const typename control_type::plan_type* plan;
    const state& x;
    time t, h;
    time_window<time> times;
    state* slope = nullptr;
  };

  struct workspace {
    void clear() {
      polynomial.clear();
      status = growing;
      single_outputs = small_terms = 0;
    }

    interpolant<space> polynomial;
    state out{}, halt{};
    progress status = growing;
    std::size_t single_outputs = 0, small_terms = 0;
  };

  static real_time size(const real_time& h) { return magnitude<real_time>(h); }

  workspace& work(const ends& step) {
    if (!work_) work_.emplace();
    if (!work_->polynomial.terms()) detail::copy_state(work_->out, step.current);
    return *work_;
  }

  std::size_t guess_nodes(const control_type& control) const {
    return control.last_plan().table->exact.order() / terms_per_node;
  }

  /// The state at `h` past the start. Where the clock is coarse, a sliver follows a step that is
  /// exactly timed.
  const state& by_step(control_type& control, const ends& step, const real_time& h) {
    const real_time start = without_unit(step.before);
    const real_time most = control.exactly_timed(control.last_plan(), start, h, 1);
    const state& x = step_from(control, step.previous, start, most);
    if (most == h) return x;
    space::resize(work(step).halt, space::view(x));
    return step_from(control, work_->halt, real_time(start + most), real_time(h - most));
  }

  const state& step_from(control_type& control, const state& x, const real_time& t,
                         const real_time& h) {
    const auto counted = control.tally();
    const auto& plan = control.last_plan();
    const task own{control.core(),
                   &plan,
                   x,
                   with_unit<time>(t),
                   with_unit<time>(h),
                   control.window(plan, t, real_time(t + h))};
    if (!system_.run(own)) throw_non_finite(own.t, own.h);
    return control.core().proposal();
  }

  const state& evaluate(const ends& step, const real_time& when, std::size_t terms) {
    const auto theta = static_cast<value>(step.fraction(when));
    work_->polynomial.evaluate(theta, terms, work_->out);
    return work_->out;
  }

  /// Adds a node. If the system throws, the polynomial stays as it was.
  void grow(control_type& control, const ends& step) {
    workspace& w = *work_;
    const std::size_t node = w.polynomial.terms() / terms_per_node;
    const real_time start = without_unit(step.before);
    real_time offset = static_cast<real_time>(leja_point(node)) * step.length();
    if (node > 1) offset = control.exactly_timed(control.last_plan(), start, offset);
    const auto theta = static_cast<value>(offset / step.length());
    if (w.polynomial.has_node(theta)) return void(w.status = failed);
    const state& x = node == 0   ? step.previous
                     : node == 1 ? step.current
                                 : by_step(control, step, offset);
    if constexpr (has_slope) {
      const auto counted = control.tally();
      const auto inside = control.window(control.last_plan(), start, without_unit(step.now));
      if (!system_.run({control.core(), nullptr, x,
                        inside(with_unit<time>(real_time(start + offset))),
                        with_unit<time>(step.length()), inside, &w.out}))
        return void(w.status = failed);
    }
    add_term(control, step, theta, x);
    if constexpr (has_slope) add_term(control, step, theta, w.out);
    if (node >= 2 && w.small_terms >= 2 && w.polynomial.terms() >= 5)
      w.status = converged;
    else if (w.polynomial.terms() >=
             (std::min)(3 * control.last_plan().table->exact.order() + 8, 120U))
      w.status = failed;
    if (w.status != growing) nodes_needed_ = node - 1;
  }

  void add_term(control_type& control, const ends& step, const value& theta, const state& data) {
    interpolant<space>& p = work_->polynomial;
    vector_ops<space>::copy(p.next(step.current), data);
    p.add(theta);
    const auto& table = *control.last_plan().table;
    const value error = p.last_weight() * control.norm(p.last(), space::view(step.previous),
                                                       step.current, table.amplification);
    // Beyond the method's order, the terms measure the nodes' own errors, which may be the limit.
    const bool negligible = error <= (p.terms() > table.exact.order() + 4 ? 8 : 1);
    work_->small_terms = negligible ? work_->small_terms + 1 : 0;
  }

  kept_system<task> system_;

  scratch<workspace> work_;
  real_time last_output_{0};
  std::size_t nodes_needed_ = 0;
};

} // namespace gex::detail

#endif
