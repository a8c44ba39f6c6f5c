// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STEP_EXTRAPOLATOR_HPP
#define GEX_STEP_EXTRAPOLATOR_HPP

#include <gex/algebra/summation.hpp>
#include <gex/algebra/transfer.hpp>
#include <gex/base/foreign_base.hpp>
#include <gex/base/velocity_verlet.hpp>
#include <gex/detail/config.hpp>
#include <gex/detail/off_stack.hpp>
#include <gex/detail/scratch.hpp>
#include <gex/executor/task_engine.hpp>
#include <gex/interface/step_forms.hpp>

#include <cmath>
#include <cstdint>
#include <optional>

namespace gex::detail {

template <class Executor>
using supervise_call =
    decltype(executor_access::supervise(std::declval<Executor&>(), std::declval<void (*)()>()));

template <class Engine>
using collective_member = std::enable_if_t<Engine::is_collective>;

/// Whether `Value` has all the digits of the numbers in `State`.
template <class State, class Value>
constexpr bool covers_precision() {
  using real = typename real_type_of<State>::type;
  if constexpr (std::is_void_v<real>)
    return true;
  else
    return !has_fixed_precision<real> || !has_fixed_precision<Value> ||
           std::numeric_limits<real>::digits10 <= std::numeric_limits<Value>::digits10;
}

/// A step in two phases, for any method: `propose` computes the next state aside, and `commit`
/// hands it over. Until then nothing that the user sees has changed.
template <class Base, class Executor, class Summation>
class extrapolator {
public:
  using composition_type = typename composition_for<Base>::type;
  using engine_type = typename engine_for<composition_type, Executor>::type;
  using plan_type = typename engine_type::plan_type;
  using space = typename composition_type::space;
  using state_type = typename space::state_type;
  using view_type = typename space::view_type;
  using value_type = typename composition_type::value_type;
  using time_type = typename composition_type::time_type;

  /// Whether other processes take each step together with this one.
  static constexpr bool is_collective = has<collective_member, engine_type>;

  /// Whether it has `for_increments`.
  static constexpr bool shows_increments = holds_numbers<state_type, value_type>() &&
                                           !space::is_distributed && space::is_plain &&
                                           engine_type::shows_increments;

  static_assert(covers_precision<state_type, value_type>(),
                "gex: the state has more digits than the base's Value, which would cap the "
                "accuracy; name the number type as Value, as in position_verlet<C, C, float128>");

  /// `capacity` is the most compositions that a plan will have.
  extrapolator(const Base& base, Executor executor, std::size_t capacity)
      : base_(std::in_place, base), executor_(std::move(executor)), capacity_(capacity) {}

  const Base& base() const { return *base_; }
  Executor& executor() { return executor_; }
  const Executor& executor() const { return executor_; }
  auto& sum() { return *sum_; }
  const auto& sum() const { return *sum_; }

  /// The user's state as our own type, with the scratch sized to it.
  template <class In>
  BOOST_FORCEINLINE view_type bind(const In& in) {
    view_type x = view_of<space>(in, input_);
    if (!work_ || is_spoiled_ || !space::same_size(space::view(work_->next), x)) allocate(x);
    return x;
  }

  /// An exception may have left the scratch half made. The next `bind` makes it anew.
  void spoil() { is_spoiled_ = true; }

  /// Allocates now what the steps would allocate as their order rises.
  template <class In>
  void reserve(const In& in) try {
    const view_type x = bind(in);
    work_->engine.reserve(capacity_, x);
  } catch (...) {
    spoil();
    throw;
  }

  /// Starts a step: checks its arguments, binds the state and runs `check` on it.
  template <class System, class In, class Check>
  BOOST_FORCEINLINE view_type open(const plan_type& plan, const In& in, const time_type& t,
                                   const time_type& dt, const Check& check) {
    return guarded([&]() -> view_type {
      require_finite_time(t, dt);
      if constexpr (composition_type::template forward_only<System>) require_forward(plan, dt);
      view_type x = bind(in);
      detail::require_precision<space>(x, plan.table->weights[of_solution][0]);
      check(x);
      return x;
    });
  }

  /// Returns `f()`. If it throws, so does the next step or `idle` of all other processes.
  template <class F>
  BOOST_FORCEINLINE decltype(auto) guarded(const F& f) {
    if constexpr (is_collective)
      return engine_type::guard(executor_, f);
    else
      return f();
  }

  /// Takes the place of `propose` in a step of length zero.
  void idle([[maybe_unused]] const time_type& t) {
    if constexpr (is_collective) engine_type::idle(executor_, t);
  }

  /// next = x + sum of b_i (composition_i(x) - x). Returns whether it is finite. The evaluations go
  /// to `samples` if that is a `sample_sheet`.
  template <class System, class Deriv, class Samples = none>
  BOOST_FORCEINLINE bool propose(const plan_type& plan, System& system, const view_type& x,
                                 const Deriv& dxdt, const time_type& t, const time_type& dt,
                                 const time_window<time_type>& window,
                                 const Samples& samples = {}) {
    const time_type h = plan.delay == 1 ? dt : dt / from_count<value_type>(plan.delay);
    engine_type& engine = work_->engine;
    state_type& next = work_->next;
    bool finite = false;

    sum_->prepare(x);
    supervise([&]() GEX_DETAIL_INLINE_LAMBDA {
      engine.run(executor_, plan, system, x, dxdt, t, h, window, samples);
      finite = engine.for_blocks(executor_, x, [&](block part) GEX_DETAIL_INLINE_LAMBDA {
        sum_->propose(part, engine, engine.weights(plan, of_solution), x, next);
        return space::is_finite(part, space::view(next));
      });
    });
    return finite;
  }

  /// Null before the first step.
  auto* compositions() { return work_ ? &work_->engine.compositions() : nullptr; }

  /// Calls `work(executor)` on each process, between steps. It may call the system.
  template <class Work>
  void together(const time_type& t, const Work& work) {
    supervise([&] { work_->engine.together(executor_, t, work); }, false);
  }

  /// How many compositions run at once.
  template <class System>
  std::size_t width() {
    return engine_type::template width<System>(executor_);
  }

  /// The time of a step in stages: those of the busiest worker, one for the evaluation at the
  /// start, which all wait for, and two for its control.
  template <class System>
  double cost(const table_shape& table) {
    double total = 0;
    for (const std::size_t length : table.lengths) total += static_cast<double>(length);
    return 3 + (std::max)(static_cast<double>(table.lengths[table.longest_first[0]]),
                          std::ceil(total / static_cast<double>(width<System>())));
  }

  const state_type& proposal() const { return work_->next; }

  /// Moves the proposal towards `x`, to this share of its distance.
  void shorten(const view_type& x, const value_type& share) {
    state_type& increment = spare(of_solution);
    vector_ops<space>::difference(increment, work_->next, x);
    vector_ops<space>::copy(work_->next, x);
    vector_ops<space>::add_scaled(work_->next, share, increment);
  }

  /// The sum of w_i (composition_i(x) - x) for the last proposal. It lasts until the next call with
  /// the same weights.
  BOOST_FORCEINLINE state_type& combine(const plan_type& plan, weight_set w) {
    state_type& out = spare(w);
    work_->engine.for_blocks(executor_, space::view(out), [&](block part) GEX_DETAIL_INLINE_LAMBDA {
      work_->engine.sum(part, work_->engine.weights(plan, w), out);
      return true;
    });
    return out;
  }

  /// Half the gap between the extrapolations of the two chains of the last proposal, whose window
  /// `is_checked`. `increment` is the sum `of_solution`. The gap takes the coarse estimate's place.
  state_type& gap(const plan_type& plan, const state_type& increment) {
    state_type& out = spare(of_coarse_estimate);
    work_->engine.for_blocks(executor_, space::view(out), [&](block part) {
      work_->engine.sum_chains(part, work_->engine.weights(plan, of_solution), out);
      vector_ops<space>::add_scaled(out, value_type(-1), increment, part);
      return true;
    });
    return out;
  }

  /// The state that `combine` fills, for other uses.
  BOOST_FORCEINLINE state_type& spare(weight_set w) {
    std::optional<state_type>& kept = work_->combined[w];
    if (!kept) allocate(kept);
    return *kept;
  }

  /// Calls `f(increments, chains, block)` for the blocks of the last proposal, perhaps on several
  /// threads. The first two are `increment_list`s, or have its `load`.
  template <class F>
  BOOST_FORCEINLINE void for_increments(const plan_type& plan, const F& f) {
    work_->engine.with_increments(plan, [&](const auto&... lists) GEX_DETAIL_INLINE_LAMBDA {
      if constexpr (std::is_same_v<Executor, sequential>)
        f(lists..., block());
      else
        work_->engine.for_blocks(executor_, space::view(work_->next),
                                 [&](block part)
                                     GEX_DETAIL_INLINE_LAMBDA { return f(lists..., part), true; });
    });
  }

  /// out = h dx/dt, if the composition has `slope`.
  template <class System>
  void slope(System& system, const state_type& x, const time_type& t, const time_type& h,
             state_type& out) {
    bind(x);
    supervise([&] { work_->engine.slope(executor_, system, x, t, h, out); }, false);
  }

  /// The same at the start of the last proposal, for a first-order system. It costs no evaluation.
  void start_slope(const time_type& h, state_type& out) { work_->engine.start_slope(h, out); }

  /// The window of a step that has no reason to be narrower.
  static time_window<time_type> window_of(const plan_type& plan, const time_type& t,
                                          const time_type& dt) {
    if (!plan.table->forward) return time_window<time_type>::unbounded();
    return time_window<time_type>::between(without_unit(t), without_unit(time_type(t + dt)));
  }

  template <class Out>
  BOOST_FORCEINLINE void commit(Out& out) {
    const state_type& next = work_->next;
    detail::fit<space>(detail::unwrap(out), next);
    sum_->accept(next);
    if constexpr (space::has_blocks && space::template is_native<Out>) {
      work_->engine.for_blocks(executor_, space::view(next), [&](block part) {
        vector_ops<space>::copy(detail::unwrap(out), next, part);
        return true;
      });
    } else {
      detail::copy_values<space>(detail::unwrap(out), next);
    }
  }

  /// Evaluations since the last call.
  std::uint64_t take_evaluations() { return work_ ? work_->engine.take_evaluations() : 0; }

private:
  struct workspace {
    workspace(const Base& prototype, Executor& executor, const view_type& x, std::size_t capacity)
        : base(prototype), engine(base, executor, x, capacity) {
      space::resize(next, x);
      if constexpr (std::is_same_v<Summation, plain_sum>) engine.prepare_states(x);
    }
    Base base; // Compositions point to it; unlike base_, it stays put when the stepper moves.
    engine_type engine;
    state_type next{};
    std::array<std::optional<state_type>, weight_sets> combined;
  };

  BOOST_NOINLINE void allocate(const view_type& x) {
    work_.clear();
    work_.emplace(*base_, executor_, x, capacity_);
    is_spoiled_ = false;
  }

  BOOST_NOINLINE void allocate(std::optional<state_type>& like_next) {
    space::resize(like_next.emplace(), space::view(work_->next));
  }

  template <class Step>
  BOOST_FORCEINLINE void supervise(const Step& step, [[maybe_unused]] bool is_whole = true) {
    if constexpr (has<supervise_call, Executor>)
      executor_access::supervise(executor_, step, is_whole);
    else
      step();
  }

  static void require_forward(const plan_type& plan, const time_type& dt) {
    if (!plan.table->forward)
      throw std::invalid_argument("gex: the method has negative substeps, but the base or a flow "
                                  "is forward-only; use gex::methods::mpe");
    if (without_unit(dt) < 0)
      throw std::invalid_argument("gex: dt is negative, but the base or a flow is forward-only");
  }

  off_stack<Base> base_;
  Executor executor_;
  std::size_t capacity_;
  off_stack<summation<Summation, space>> sum_;
  scratch<workspace> work_;
  scratch<state_type> input_;
  bool is_spoiled_ = false;
};

} // namespace gex::detail

#endif
