// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_DENSE_INTERIOR_HPP
#define GEX_STIFF_DENSE_INTERIOR_HPP

#include <gex/stiff/check/estimator.hpp>
#include <gex/stiff/dense/inner_run.hpp>
#include <gex/stiff/dense/node_polynomial.hpp>
#include <gex/stiff/step/euler_expansion.hpp>

#include <optional>

namespace gex::detail {

/// States inside a stiff step, from a polynomial through the states that its compositions passed.
///
/// A stiff step can be right at its end while that polynomial is poor. It then stands, and an
/// `inner_run` goes through it. Where the solution is smooth, a few of its states are the nodes of
/// a better polynomial. Elsewhere it goes in pieces, each with a polynomial of its own. Either way
/// a state depends on its time alone.
///
/// A driver that knows its outputs asks for each once. So steps end at them if that costs less.
template <class Stepper>
class stiff_interior {
public:
  using control_type = step_control<Stepper, true>;
  static constexpr bool takes_samples = false, steers = true;

private:
  using space = typename control_type::space;
  using state = typename space::state_type;
  using value = typename space::value_type;
  using family = typename control_type::family;
  using ends = last_step<state, value>;
  /// One process may ask for a state without the others.
  using executor = std::conditional_t<control_type::core_type::is_collective, sequential,
                                      typename Stepper::executor_type>;
  using inner_stepper = generalized_extrapolation<typename Stepper::base_type,
                                                  typename Stepper::method_type, executor>;
  using inner_type = inner_run<step_control<inner_stepper, true>>;

public:
  template <class System>
  System& hold(System& system, [[maybe_unused]] const state& x) {
    if constexpr (is_mass_system<bare<unwrapped<System>>>) // `accept` must not fail.
      if (!space::same_size(states_.previous, x)) space::resize(states_.previous, x);
    return system_.keep(std::move(system));
  }

  static bool is_costly() { return true; }

  void reset() {
    last_output_ = aimed_at_ = 0;
    is_steered_ = false, is_smooth_ = true;
    fit_.forget();
  }

  /// Where to cut a step of `dt` short, if an output at `when` needs that.
  std::optional<value> stop_for(control_type& control, const ends& step, const value& dt,
                                const value& when) {
    is_steered_ = true;
    const value gap = size(when - step.now),
                spacing = size(when - (step.now == aimed_at_ ? step.now : last_output_));
    if (gap >= size(dt) || step.length() == 0 || fit(control, step) == lost) return std::nullopt;
    const value length = piece_length(step.length(), error_, family::most_growth);
    const bool takes_nodes = is_smooth_ && (std::max)(length, spacing) < node_spacing(control, dt);
    if (length >= size(dt) || takes_nodes) return std::nullopt;
    if (gap + spacing >= length) return aimed_at_ = when;
    control.skip_low_orders(); // Their polynomials would be poorer still.
    return value(dt < 0 ? step.now - length : step.now + length);
  }

  void accept(control_type& control, const ends& step) {
    const state& start = control.start_of_step(step.previous);
    is_moved_ = &start != &step.previous;
    if (is_moved_) detail::copy_state(states_.previous, start);
    control.core().compositions()->step.is_kept = true;
    status_ = unfitted;
    source_ = undecided;
  }

  template <class State>
  BOOST_FORCEINLINE void write(control_type& control, const ends& step, const value& when,
                               State& x) {
    const value spacing = size(when - std::exchange(last_output_, when));
    const value* const row = fit(control, step) == good
                                 ? whole_.at(step.fraction(when))
                                 : by_inner_run(control, step, when, spacing);
    if constexpr (std::is_same_v<State, state> && (is_real_array<state>() || is_number<state>)) {
      detail::fit<space>(x, step.current);
      detail::unflatten(row, x);
    } else {
      detail::assign<space>(x, as_state(step, row));
    }
  }

  const state& accurate(control_type& control, const ends& step, const value& when) {
    return as_state(step, fit(control, step) == good ? whole_.at(step.fraction(when))
                                                     : by_inner_run(control, step, when, value(0)));
  }

  const state& sketch(control_type& control, const ends& step, const value& when,
                      std::size_t level) {
    if (fit(control, step) == lost) return accurate(control, step, when);
    return as_state(step, whole_.at(step.fraction(when), level == 0 && status_ == poor));
  }

  const state& outside(control_type& control, const ends& step, const value& when) {
    if (fit(control, step) != lost) return as_state(step, whole_.at(step.fraction(when)));
    return size(when - step.now) < size(when - step.before) ? step.current : step.previous;
  }

private:
  /// The rows of a step are `lost` to a copy of the stepper, and to a later try that has thrown.
  enum status { unfitted, good, poor, lost };

  /// Of the states where it is not good.
  enum source { undecided, outputs, nodes, pieces };

  /// One try of the inner run.
  struct task {
    template <class System>
    bool operator()(System& system) const {
      return run.control.attempt(system, run.x, none(), t, run.next, run.dt, interior);
    }

    inner_type& run;
    value& t;
    stiff_interior& interior; // As in the outer run, so that both share their code.
  };

  /// With more, the run has met something that the nodes would not show.
  static constexpr std::size_t tries_for_a_node = 8;
  /// Beyond the order. The last two terms are the error, and the step may be as long as that
  /// allows.
  static constexpr std::size_t extra_nodes = 4;

  static value size(const value& x) { return magnitude<value>(x); }

  BOOST_FORCEINLINE status fit(control_type& control, const ends& step) {
    if (status_ == unfitted) fit_anew(control, step);
    return status_;
  }

  BOOST_NOINLINE void fit_anew(control_type& control, const ends& step) {
    auto* const set = control.core().compositions();
    status_ = lost;
    error_ = largest_size;
    if (set == nullptr || !set->step.is_kept) return;
    end_.provide(1, set->step.size());
    detail::flatten(end_[0], step.reached());
    error_ = fit_.fit(set->step, end_[0], whole_);
    status_ = error_ <= tolerated_inside ? good : poor;
    if (status_ == poor) norm_ = set->step.guidance->inner_norm;
  }

  const state& as_state(const ends& step, const value* row) {
    if (!result_ || !space::same_size(*result_, step.current)) result_.emplace(step.current);
    detail::unflatten(row, *result_);
    return *result_;
  }

  static std::size_t order(const control_type& control) {
    return control.last_plan().table->size();
  }

  /// Steps of this size cost about as much as the nodes in a step of `h`, which have lower orders.
  static value node_spacing(const control_type& control, const value& h) {
    return size(h) / from_count<value>(order(control) + 1);
  }

  void start_inner(control_type& control, const ends& step) {
    if constexpr (std::is_same_v<executor, sequential>) {
      if (!inner_) inner_.emplace(control, inner_stepper());
    } else {
      if (!inner_) inner_.emplace(control, inner_stepper(control.stepper.executor()));
    }
    inner_->start(control, is_moved_ ? states_.previous : step.previous, step.before, step.now,
                  piece_length(step.length(), error_));
  }

  auto inner_try() {
    return [this](value& t) { return system_.run({*inner_, t, *this}); };
  }

  /// The state at `when`, for outputs that are about `spacing` apart.
  BOOST_NOINLINE const value* by_inner_run(control_type& control, const ends& step,
                                           const value& when, const value& spacing) {
    if (source_ == nodes) return nodes_.at(when);
    const on_exit counted([&] {
      if (!inner_) return;
      step_statistics &own = inner_->control.statistics(), &all = control.statistics();
      all.evaluations += std::exchange(own.evaluations, 0);
      all.jacobians += std::exchange(own.jacobians, 0);
      all.factorizations += std::exchange(own.factorizations, 0);
    });
    // If the system throws, the next call chooses anew.
    const source last = std::exchange(source_, undecided);
    const bool goes_on = inner_ && last != undecided && (is_steered_ || last == pieces);
    const source chosen = goes_on ? last : choose_source(control, step, when, spacing);
    const value* const row = chosen == nodes     ? nodes_.at(when)
                             : chosen == outputs ? by_steps(control, step, when)
                                                 : by_pieces(control, step, when);
    source_ = chosen;
    return row;
  }

  /// Leaves the nodes fitted, or the inner run started.
  source choose_source(control_type& control, const ends& step, const value& when,
                       const value& spacing) {
    const value apart = node_spacing(control, step.length()),
                length = piece_length(step.length(), error_);
    const bool are_few = 2 * spacing >= (std::max)(length, apart) &&
                         size(step.now - when) * apart < spacing * size(step.length());
    // A driver has had the step chosen for its polynomial, so a few pieces are likely to do.
    if (is_steered_ && (are_few || length >= 2 * apart))
      return start_inner(control, step), are_few ? outputs : pieces;
    is_smooth_ = fit_nodes(control, step);
    if (!is_smooth_) start_inner(control, step);
    return is_smooth_ ? nodes : pieces;
  }

  const value* by_steps(control_type& control, const ends& step, const value& when) {
    if (!inner_->can_advance_to(when)) start_inner(control, step);
    std::size_t tries = (std::numeric_limits<std::size_t>::max)();
    inner_->advance_to(when, inner_try(), tries);
    end_.provide(1, detail::flat_size<value>(inner_->x));
    detail::flatten(end_[0], inner_->x);
    return end_[0];
  }

  const value* by_pieces(control_type& control, const ends& step, const value& when) {
    if (!inner_->can_find(when)) start_inner(control, step);
    auto& found = inner_->find(control, when, inner_try());
    return found.polynomial.at((when - found.from) / (found.to - found.from));
  }

  /// Returns whether their polynomial is good, at the first degree or at twice that.
  bool fit_nodes(control_type& control, const ends& step) {
    if (status_ == lost || size(step.length()) <= underflow_guard<value>::safe_step(step.now))
      return false;
    for (const std::size_t times : {1U, 2U}) {
      start_inner(control, step);
      nodes_.lay_out(times * (order(control) + extra_nodes), end_.count(), step.before, step.now);
      std::size_t tries = tries_for_a_node * nodes_.degree();
      for (std::size_t j = 0; j < nodes_.degree(); ++j) {
        if (!inner_->advance_to(nodes_.time(j), inner_try(), tries)) return false;
        detail::flatten(nodes_.row(j), inner_->x);
      }
      detail::flatten(nodes_.row(nodes_.degree()), step.reached());
      if (nodes_.error(norm_) <= tolerated_inside) return true;
    }
    return false;
  }

  kept_system<task> system_;
  step_fit<value> fit_;
  row_polynomial<value> whole_;
  double error_ = 0; // Of that.
  status status_ = lost;
  ends states_; // Its `previous` is the start, if algebraic variables were moved there.
  source source_ = undecided;
  node_polynomial<value> nodes_;
  typename stiff_set<state, value>::step_type::norm_type norm_; // Of a poor step, for the nodes.
  bool is_moved_ = false, is_steered_ = false;
  bool is_smooth_ = true; // Whether the last nodes gave a good polynomial.
  value last_output_{0}, aimed_at_{0};

  row_block<value> end_;
  scratch<inner_type> inner_;
  scratch<state> result_;
};

template <class Stepper, unsigned Order>
struct interior_for<Stepper, euler_expansion<Order>> {
  using type = stiff_interior<Stepper>;
};

} // namespace gex::detail

#endif
