// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_DENSE_STEPPED_INTERIOR_HPP
#define GEX_CONTROL_DENSE_STEPPED_INTERIOR_HPP

#include <gex/control/dense/coarse_path.hpp>
#include <gex/control/dense/interpolant.hpp>
#include <gex/control/dense/kept_system.hpp>
#include <gex/control/dense/last_step.hpp>
#include <gex/control/size/dual_time_control.hpp>
#include <gex/detail/scratch.hpp>

#include <cmath>

namespace gex::detail {

/// States inside a step, for any base and method.
///
/// One comes from a shorter step from the same start, which is checked as any step is. For many
/// states, a few such steps become the nodes of a polynomial, which grows until its last two terms
/// are within the tolerance. If they never are, each state takes its own step.
template <class Stepper>
class stepped_interior {
public:
  using control_type = timed_control<Stepper>;
  static constexpr bool takes_samples = false, steers = false;

private:
  using space = typename control_type::space;
  using state = typename space::state_type;
  using value = typename control_type::value;
  using time = typename control_type::time;
  using real_time = typename control_type::real_time;
  using plan_type = typename control_type::plan_type;
  using ends = last_step<state, time>;

public:
  template <class System>
  System& hold(System& system, const state& /*x*/) {
    return system_.keep(std::move(system));
  }

  void accept(control_type& /*control*/, const ends& /*step*/) {
    if (work_) work_->clear();
  }

  static bool is_costly() { return true; }

  void reset() {
    nodes_needed_ = 0;
    last_output_ = 0;
    is_clock_noisy_ = false;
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
    return evaluate(control, step, when, w.polynomial.terms());
  }

  const state& sketch(control_type& control, const ends& step, const real_time& when,
                      std::size_t level) {
    workspace& w = work(step);
    if (w.path_status == growing) w.path_status = trace(control, step) ? converged : failed;
    if (w.path_status == failed) return accurate(control, step, when);
    control.core().in_one_pass(space::view(w.out), [&](auto part) {
      w.path.evaluate(static_cast<value>(step.fraction(when)), level == 0, w.out, part);
    });
    return w.out;
  }

  /// By a step of its own, which may also end just outside the last. The polynomial stands in for a
  /// sliver, and for a step that fails.
  const state& outside(control_type& control, const ends& step, const real_time& when) {
    const real_time start = without_unit(step.before), offset = when - start;
    const double theta = std::abs(detail::to_double(step.fraction(when)));
    if (theta > shortest_share) {
      const real_time exact =
          control.exactly_timed(control.last_plan(), start, offset, tolerated_noise / theta);
      if ((exact == offset || !is_clock_noisy_) &&
          run(task::checked_step, control, step.previous, start, offset))
        return control.core().proposal();
      if (exact != offset) return is_clock_noisy_ = true, in_parts(control, step, offset, exact);
    }
    workspace& w = work(step);
    while (w.status == growing && w.error_at(theta) > 1) grow(control, step);
    if (w.status == converged) return evaluate(control, step, when, w.polynomial.terms());
    if (w.error_at(theta) <= control_type::tolerated_aside)
      return evaluate(control, step, when, w.best_terms);
    return in_parts(control, step, offset, offset);
  }

private:
  static constexpr bool has_slope = control_type::core_type::composition_type::has_slope;
  static constexpr std::size_t terms_per_node = has_slope ? 2 : 1;
  static constexpr double shortest_share = 1.0 / 256; // Of the step, in one that is not a sliver.
  /// In tolerances, if rounded times do their worst. Below this the clock is not to blame.
  static constexpr double tolerated_noise = 16;
  static constexpr unsigned most_parts = 500;
  enum progress { growing, converged, failed };

  /// Something to do with the kept system. None leaves a trace in the stepper.
  struct task {
    enum kind { checked_step, unchecked_substep, slope };

    /// Returns whether the result is good.
    template <class System>
    bool operator()(System& system) const {
      if (what == checked_step) return control.try_aside(system, x, t, h) != nullptr;
      if (what == unchecked_substep) return control.propose_aside(*self.alone_, system, x, t, h);
      if constexpr (has_slope) {
        const auto counted = control.tally();
        control.core().slope(system, x, with_unit<time>(t), with_unit<time>(h), self.work_->out);
      }
      return space::is_finite({}, space::view(self.work_->out));
    }

    kind what;
    stepped_interior& self; // Its `out` gets h dx/dt.
    control_type& control;
    const state& x;
    real_time t, h;
  };

  bool run(typename task::kind what, control_type& control, const state& x, const real_time& t,
           const real_time& h) {
    return system_.run({what, *this, control, x, t, h});
  }

  struct workspace {
    void clear() {
      polynomial.clear();
      status = path_status = growing;
      single_outputs = small_terms = best_terms = 0;
    }

    /// That of the `best_terms`. It is zero at the start, and by Markov's inequality grows no
    /// faster.
    double error_at(double theta) const {
      const auto n = static_cast<double>(best_terms);
      return n > 2 ? least_error * (std::min)(2 * n * n * theta, 1.0) : largest_size;
    }

    interpolant<space> polynomial;
    double last_error = 0, least_error = 0; // Of the last term, and of the least two in a row.
    std::size_t best_terms = 0;             // Up to those two.
    state out{}, halt{};
    coarse_path<space> path;
    progress status = growing, path_status = growing;
    std::size_t single_outputs = 0, small_terms = 0;
  };

  static real_time size(const real_time& h) { return magnitude<real_time>(h); }

  workspace& work(const ends& step) {
    if (!work_) work_.emplace();
    if (!work_->polynomial.terms()) detail::copy_state(work_->out, step.current);
    return *work_;
  }

  std::size_t guess_nodes(const control_type& control) const {
    return control.last_plan().table->order / terms_per_node;
  }

  bool trace(control_type& control, const ends& step) {
    if (!alone_) alone_.emplace(detail::rounded<value>(expansion{{1}}), 1);
    const auto substep = [&](const state& x, const value& from, const value& to) -> const state* {
      const real_time t = without_unit(step.before) + static_cast<real_time>(from) * step.length();
      const real_time h = static_cast<real_time>(to - from) * step.length();
      return run(task::unchecked_substep, control, x, t, h) ? &control.core().proposal() : nullptr;
    };
    return work_->path.trace(step, *control.last_plan().table, substep);
  }

  /// At a kink, or where the clock is so coarse that a sliver must follow an exactly timed step.
  /// The first part to try is `h`.
  BOOST_NOINLINE const state& in_parts(control_type& control, const ends& step, real_time left,
                                       real_time h) {
    state& x = work(step).halt;
    detail::copy_state(x, step.previous);
    real_time t = without_unit(step.before);
    for (unsigned tries = 0; left != 0; ++tries) {
      if (tries == most_parts)
        throw_control_error(t, {"no step to a state inside the last one meets the tolerance"});
      if (run(task::checked_step, control, x, t, h)) {
        vector_ops<space>::copy(x, control.core().proposal());
        t += h, left -= h;
        h = towards(left, real_time(2 * h));
      } else {
        const real_time exact = control.exactly_timed(control.last_plan(), t, h, 1);
        h = exact != h ? exact : real_time(h / 4);
      }
    }
    return x;
  }

  const state& evaluate(control_type& control, const ends& step, const real_time& when,
                        std::size_t terms) {
    const auto theta = static_cast<value>(step.fraction(when));
    control.core().in_one_pass(space::view(work_->out), [&](auto part) {
      work_->polynomial.evaluate(theta, terms, work_->out, part);
    });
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
    if (node > 1 && !run(task::checked_step, control, step.previous, start, offset))
      return void(w.status = failed);
    const state& x = node == 0   ? step.previous
                     : node == 1 ? step.reached()
                                 : control.core().proposal();
    if constexpr (has_slope) {
      const auto inside = control.window(control.last_plan(), start, without_unit(step.now));
      const real_time t = without_unit(inside(with_unit<time>(real_time(start + offset))));
      if (!run(task::slope, control, x, t, step.length())) return void(w.status = failed);
    }
    add_term(control, step, theta, x);
    if constexpr (has_slope) add_term(control, step, theta, w.out);
    if (node >= 2 && w.small_terms >= 2 && w.polynomial.terms() >= 5)
      w.status = converged;
    else if (w.polynomial.terms() >= (std::min)(3 * control.last_plan().table->order + 8, 120U))
      w.status = failed;
    if (w.status != growing) nodes_needed_ = node - 1;
  }

  void add_term(control_type& control, const ends& step, const value& theta, const state& data) {
    interpolant<space>& p = work_->polynomial;
    const auto& start = space::view(step.previous);
    control.core().in_one_pass(start, [&](auto part) {
      vector_ops<space>::copy(p.next(step.current), data, part);
      p.add(theta, part);
    });
    const auto& table = *control.last_plan().table;
    const auto weights = control.norm.weights(table.amplification);
    const value error =
        p.last_weight() * control.core().norms(weights, start, step.reached(), p.last())[0];
    const double both = as_size(error) + std::exchange(work_->last_error, as_size(error));
    if (p.terms() <= 5 || both < work_->least_error)
      work_->least_error = both, work_->best_terms = p.terms();
    // Beyond the method's order, the terms measure the nodes' own errors, which may be the limit.
    const bool negligible = error <= (p.terms() > table.order + 4 ? 8 : 1);
    work_->small_terms = negligible ? work_->small_terms + 1 : 0;
  }

  kept_system<task> system_;

  scratch<workspace> work_;
  scratch<plan_type> alone_; // The base as a method.
  real_time last_output_{0};
  std::size_t nodes_needed_ = 0;
  bool is_clock_noisy_ = false; // Whether a step with rounded times has failed.
};

} // namespace gex::detail

#endif
