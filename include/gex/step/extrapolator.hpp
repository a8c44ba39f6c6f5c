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
#include <gex/step/projection.hpp>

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

/// What is to follow the proposal of a step.
enum class step_use {
  plain,
  estimated, ///< Its error estimates are wanted.
  controlled ///< Its `error_sizes` are.
};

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
  using projection_type = projection<space, time_type>;

  /// Whether other processes take each step together with this one.
  static constexpr bool is_collective = has<collective_member, engine_type>;

  /// Whether it has `for_increments`.
  static constexpr bool shows_increments = holds_numbers<state_type, value_type>() &&
                                           !space::is_distributed && space::is_plain &&
                                           engine_type::shows_increments;

  static constexpr bool can_be_large = composition_type::defers;

  /// Whether a controlled proposal is left for its `norms` to test for finite numbers. That saves
  /// a wait for the device.
  static constexpr bool tested_by_norm = space::is_mapped && has_queue<space>;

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
  template <step_use Use = step_use::plain, class System, class Deriv, class Samples = none>
  BOOST_FORCEINLINE bool propose(const plan_type& plan, System& system, const view_type& x,
                                 const Deriv& dxdt, const time_type& t, const time_type& dt,
                                 const time_window<time_type>& window,
                                 const Samples& samples = {}) {
    const time_type h = plan.delay == 1 ? dt : time_type(dt / from_count<value_type>(plan.delay));
    engine_type& engine = work_->engine;
    state_type& next = work_->next;
    bool finite = false;

    sum_->prepare(x);
    // With one state to a composition, it moves less memory to keep them than to update four sums.
    constexpr bool scans = Use == step_use::controlled && shows_increments &&
                           !composition_type::has_chains && !is_given<Samples>;
    [[maybe_unused]] auto* const large = sum_on<System, scans>(plan, x, Use != step_use::plain);
    supervise([&]() GEX_DETAIL_INLINE_LAMBDA {
      engine.run(executor_, plan, system, x, dxdt, t, h, window, samples);
      if constexpr (forms_sums)
        if (BOOST_UNLIKELY(large != nullptr))
          return void(finite = scans || add_sums(*large, plan, x, Use == step_use::controlled));
      finite = engine.for_blocks(executor_, x, [&](block part) GEX_DETAIL_INLINE_LAMBDA {
        sum_->propose(part, engine, engine.weights(plan, of_solution), x, next);
        return space::is_finite(part, space::view(next));
      });
    });
    return finite;
  }

  /// Whether the last proposal has left the sums of its increments, and maybe not those themselves.
  bool has_sums() const { return forms_sums && work_->has_sums; }

  /// Into how many shares a step is split at most, if it is that of a large state on one process,
  /// and else 0.
  template <class System>
  BOOST_FORCEINLINE std::size_t large_shares([[maybe_unused]] const view_type& x) {
    if constexpr (can_be_large && !is_collective)
      if (BOOST_UNLIKELY(work_->engine.template large_set<System>(x) != nullptr))
        return width<System>();
    return 0;
  }

  /// See tasks.hpp.
  template <class F>
  BOOST_FORCEINLINE void in_one_pass(const view_type& x, const F& f) {
    detail::in_one_pass<space>(executor_, x, f);
  }

  /// Those of the space, over all processes.
  template <class Weights, class... E>
  BOOST_FORCEINLINE auto norms(const Weights& weights, const view_type& x, const state_type& y,
                               const E&... e) {
    return detail::norms_of<space>(host_threads(), weights, x, space::view(y), space::view(e)...);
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

  /// Projects the proposal, which is from `x` and ends at `t`.
  BOOST_NOINLINE void project(const projection_type& projection, const view_type& x,
                              const time_type& t) {
    if constexpr (is_collective)
      together(t, [&](auto& /*executor*/) { projection(work_->next, x, t); });
    else
      projection(work_->next, x, t);
    sum_->follow(work_->next);
  }

  /// Moves the proposal towards `x`, to this share of its distance.
  void shorten(const view_type& x, const value_type& share) {
    state_type& increment = spare(of_solution);
    vector_ops<space>::difference(increment, work_->next, x);
    vector_ops<space>::copy(work_->next, x);
    vector_ops<space>::add_scaled(work_->next, share, increment);
  }

  /// The sum of w_i (composition_i(x) - x) for the last proposal, whose use was not `plain`. It is
  /// the `spare` of those weights, and cannot be had again once that has been written to.
  BOOST_FORCEINLINE state_type& combine(const plan_type& plan, weight_set w) {
    state_type& out = spare(w);
    if (has_sums()) return out;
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
    if (has_sums()) return out;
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

  /// One that no proposal touches.
  state_type& lasting_spare() { return spare(weight_sets); }

  /// Calls `f(increments, chains, block)` for the blocks of the last proposal, perhaps on several
  /// threads. The first two are `increment_list`s, or have its `load`. For a large state this
  /// completes a controlled proposal, and throws `step_error` if that is not finite.
  template <class F>
  BOOST_FORCEINLINE void for_increments(const plan_type& plan, [[maybe_unused]] const view_type& x,
                                        const F& f) {
    if constexpr (forms_sums && !composition_type::has_chains)
      if (BOOST_UNLIKELY(work_->owes_sum)) return sum_while(plan, x, f);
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
    return time_window<time_type>::of_step(t, dt);
  }

  /// A state that `IsOurs` may be swapped with the proposal. A user's keeps its memory, as
  /// pointers, views and FFT plans may refer to that.
  template <bool IsOurs = false, class Out>
  BOOST_FORCEINLINE void commit(Out& out) {
    const state_type& next = work_->next;
    detail::fit<space>(detail::unwrap(out), next);
    sum_->accept(next);
    if constexpr (IsOurs && can_be_large) {
      using std::swap;
      if (has_sums()) return swap(out, work_->next);
    }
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
    std::array<std::optional<state_type>, weight_sets + 1> combined;
    bool has_sums = false, owes_sum = false; // The latter is paid by `for_increments`.
  };

  static constexpr bool forms_sums = can_be_large && !std::is_same_v<Summation, plain_sum>;

  /// Returns the set that is to form the sums of the coming step, if there is one.
  template <class System, bool Scans>
  BOOST_FORCEINLINE auto* sum_on([[maybe_unused]] const plan_type& plan,
                                 [[maybe_unused]] const view_type& x,
                                 [[maybe_unused]] bool with_estimates) {
    if constexpr (forms_sums) {
      auto* const set = work_->engine.template large_set<System>(x);
      work_->has_sums = set != nullptr && !Scans;
      work_->owes_sum = set != nullptr && Scans;
      if (BOOST_UNLIKELY(set != nullptr))
        set->sums = Scans ? running_sums<space>() : sums_for(plan, with_estimates);
      return set;
    } else {
      return static_cast<none*>(nullptr);
    }
  }

  BOOST_NOINLINE running_sums<space> sums_for(const plan_type& plan, bool with_estimates) {
    running_sums<space> sums{{&work_->next}};
    for (const weight_set w : {of_solution, of_estimate, of_rough_estimate, of_coarse_estimate})
      if (with_estimates && (!plan.table->weights[w].empty() ||
                             (composition_type::has_chains && w == of_coarse_estimate)))
        sums.targets[w] = &spare(w);
    return sums;
  }

  /// The end of `propose` for a large state.
  template <class Set>
  BOOST_NOINLINE bool add_sums(Set& set, const plan_type& plan, const view_type& x,
                               bool is_controlled) {
    set.complete_sums(executor_, *plan.table);
    known_sum<space> total{*set.sums.targets[of_solution]};
    return detail::for_blocks<space>(host_threads(), x, [&](block part) {
      sum_->propose(part, total, none(), x, work_->next);
      return (tested_by_norm && is_controlled) || space::is_finite(part, space::view(work_->next));
    });
  }

  template <class F>
  BOOST_NOINLINE void sum_while(const plan_type& plan, const view_type& x, const F& f) {
    engine_type& engine = work_->engine;
    bool finite = false;
    engine.with_increments(plan, [&](const auto&... lists) {
      finite = engine.for_blocks(executor_, x, [&](block part) {
        f(lists..., part); // It has work to do while it waits for the memory.
        sum_->propose(part, engine, engine.weights(plan, of_solution), x, work_->next);
        return space::is_finite(part, space::view(work_->next));
      });
    });
    if (!finite) throw step_error(non_finite_cause);
  }

  auto& host_threads() {
    static sequential caller;
    if constexpr (has<run_call, Executor>)
      return executor_;
    else
      return caller;
  }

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
