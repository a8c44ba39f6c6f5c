// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_EXECUTOR_COMPOSITION_SET_HPP
#define GEX_EXECUTOR_COMPOSITION_SET_HPP

#include <gex/algebra/increment_list.hpp>
#include <gex/base/composition.hpp>
#include <gex/detail/config.hpp>
#include <gex/detail/off_stack.hpp>
#include <gex/detail/on_exit.hpp>
#include <gex/detail/stock.hpp>
#include <gex/executor/running_sums.hpp>
#include <gex/executor/sample_sheet.hpp>
#include <gex/executor/tasks.hpp>
#include <gex/method/rounded_table.hpp>

#include <cstdint>
#include <utility>
#include <vector>

namespace gex::detail {

/// Compositions with their scratch, and the loop that runs them. Every executor but the lanes
/// goes through this one loop, which is why they agree to the bit.
///
/// On a tiny state each composition has a slot of scratch. Otherwise those of one share of the work
/// take turns on one slot, and only their results are kept apart. On a large state, the passes
/// between two calls of the system are fused, and a lone share keeps no results but their `sums`.
template <class Composition>
class composition_set : public increment_list<typename Composition::space> {
  using space = typename Composition::space;
  using state_type = typename space::state_type;
  using view_type = typename space::view_type;
  using value_type = typename Composition::value_type;
  using time_type = typename Composition::time_type;
  using plan_type = step_plan<value_type>;
  using stage_list = std::vector<stage<value_type>>;
  static constexpr bool can_pool =
      (space::has_blocks && Composition::is_stateless) || Composition::defers;

public:
  /// For up to `capacity` compositions, likely split into `shares`.
  template <class Base>
  composition_set(const Base& prototype, const view_type& x, std::size_t capacity,
                  std::size_t shares)
      : capacity_(capacity), interleaved_(is_tiny(x) && capacity <= 64),
        pooled_(can_pool && !interleaved_) {
    if constexpr (Composition::defers) is_large_ = space::is_large(x);
    sizes_late_ = is_large_ && shares > 1;
    // A base of the user's is copied now. Other scratch waits until a step needs it.
    const std::size_t count =
        Composition::is_stateless ? (std::min)(pooled_ ? shares : few, capacity) : capacity;
    slots_.reserve(count);
    if constexpr (Composition::is_stateless)
      provide(count, x);
    else
      while (slots_.size() < count) slots_.emplace_back(prototype, x);
  }

  /// Makes room for this many compositions.
  BOOST_NOINLINE void reserve(std::size_t count, const view_type& x) {
    const std::size_t room = count <= few ? count : capacity_;
    this->increments.clear(); // They may move.
    chains.increments.clear();
    this->increments.reserve(room);
    if (pooled_) {
      keep(kept_, count, x);
    } else {
      slots_.reserve(room);
      provide(count, x);
    }
    for (std::size_t i = 0; i < count; ++i) this->increments.emplace_back(&increment(i));
  }

  state_type& increment(std::size_t i) {
    return pooled_ ? kept_[i] : slots_[i].composition.increment();
  }

  /// Makes sure that this many shares can run at once.
  void provide(std::size_t shares, const view_type& x) {
    if constexpr (Composition::is_stateless) {
      slots_.reserve(shares);
      while (slots_.size() < shares)
        slots_.emplace_back(none(), x, slots_.size() == 0 || !sizes_late_);
    }
  }

  time_window<time_type> window; ///< Of the coming step.
  increment_list<space> chains;  ///< Of the last step, if it `keeps_chains`.
  running_sums<space> sums;      ///< What the coming step is to form, if the state is large.
  bool is_alone = false;         ///< Whether one share will run all of its compositions.

  bool is_large() const { return Composition::defers && is_large_; }

  /// The work that comes before all shares: the evaluation at the start. This process will `run`
  /// the listed compositions.
  template <class Executor, class System, class Deriv, class Samples>
  BOOST_FORCEINLINE void begin(Executor& executor, const std::size_t* /*ids*/, std::size_t count,
                               const plan_type& plan, System& system, const view_type& x,
                               const Deriv& dxdt, const time_type& t, const time_type& /*h*/,
                               [[maybe_unused]] const Samples& samples) {
    if (this->increments.size() < plan.table->size() && !sums_at_once())
      reserve(plan.table->size(), x);
    if constexpr (Composition::has_chains) provide_chains(plan.table->size(), x);
    // Step control and dense output read it even if there are none.
    if (count == 0 && !Composition::is_first_order && !is_given<Samples>) return;
    if constexpr (Composition::template has_start<System>)
      detail::run_tasks<space>(executor, 1, [&](std::size_t) { start(system, x, dxdt, t); });
    if constexpr (may_fold<Samples>)
      for (std::size_t share = 0; share < samples.shares; ++share)
        samples.folds[share].start(Composition::template first_sample<System>(x, start_));
    if constexpr (is_given<Samples> && space::is_plain)
      if (samples.shares == 0)
        detail::flatten(samples.row(0), Composition::template first_sample<System>(x, start_));
  }

  /// Runs the listed compositions. `samples` is a `sample_sheet` or `none`.
  template <class System, class Samples>
  void run(std::size_t share, const std::size_t* ids, std::size_t count, const plan_type& plan,
           System& system, const view_type& x, const time_type& t, const time_type& h,
           Samples samples) {
    const auto& table = *plan.table;
    if (interleaved_) {
      run_stages(table.interleaved, {ids, count, 0, 1}, plan, system, x, t, h, samples);
      return;
    }
    if constexpr (may_fold<Samples>)
      if (samples.shares > 0) samples.folds += share;
    const auto run_one = [&](std::size_t id) {
      run_stages(table.rows[id], {&id, 1, pooled_ ? share : id, 0}, plan, system, x, t, h, samples);
    };
    if constexpr (Composition::defers)
      if (is_large_) return run_large(share, ids, count, table, x, run_one);
    for (const std::size_t* id = ids; id != ids + count; ++id) {
      run_one(*id);
      if constexpr (can_pool) put_aside(share, *id);
    }
  }

  /// Of the last step, unless they were formed at once. The executor is not within a task.
  template <class Executor>
  void complete_sums(Executor& executor, const rounded_table<value_type>& table) {
    if (sums_at_once()) return;
    detail::in_one_pass<space>(executor, space::view(kept_[0]), [&](auto* queue) {
      for (std::size_t i = 0; i < table.size(); ++i)
        sums.add(queue, table, i, kept_[i], keeps_chains() ? &kept_chains_[i] : nullptr);
    });
  }

  pass_queue::spreader nested; ///< For the passes within a share of the coming step.

  /// out = h dx/dt at the start of the last step, for a first-order system.
  void start_slope(const time_type& h, state_type& out) const {
    vector_ops<space>::scale(out, h, start_);
  }

  /// Passes all that composition `i` has yielded to `take(state)` and `take_numbers(first, count)`.
  template <class Samples, class Take, class TakeNumbers>
  void for_results(std::size_t i, [[maybe_unused]] const plan_type& plan,
                   [[maybe_unused]] const Samples& samples, const Take& take,
                   [[maybe_unused]] const TakeNumbers& take_numbers) {
    take(increment(i));
    if constexpr (Composition::has_chains) {
      provide_chains(i + 1, space::view(increment(i)));
      if (keeps_chains()) take(chain(i));
    }
    if constexpr (is_given<Samples>)
      take_numbers(samples.row(samples.rows_before(*plan.table, i)),
                   2 * plan.table->lengths[i] * samples.stride);
  }

  /// Calls `f(block)` for the parts of a state that `sum` takes.
  template <class Executor, class F>
  BOOST_FORCEINLINE static bool for_blocks(Executor& executor, const view_type& x, const F& f) {
    return detail::for_blocks<space>(executor, x, f);
  }

  /// For work outside a step.
  Composition& any() { return slots_[0].composition; }

  std::uint64_t take_evaluations() {
    std::uint64_t total = 0;
    for (slot& s : slots_) total += std::exchange(s.composition.evaluations, 0);
    return total;
  }

private:
  struct slot {
    template <class Base>
    slot(const Base& prototype, const view_type& x, bool sized = true)
        : composition(make_composition<Composition>(prototype)), is_sized(sized) {
      if (sized) composition.resize(x);
    }
    Composition composition;
    bool is_sized;
    value_type* next_row = nullptr;
    // So that threads share no cache line. Aligned memory is slow to allocate.
    std::array<char, 128> padding;
  };

  /// The compositions to run. Number i uses the slot `offset + stride * i`.
  struct selection {
    const std::size_t* ids;
    std::size_t count, offset, stride;
  };

  /// A tiny system spends its time waiting for results, not computing. Taking a stage of each
  /// composition in turn fills the waits. A large one is better off keeping its cache.
  static bool is_tiny(const view_type& x) {
    if constexpr (space::has_blocks)
      return space::extent(x) <= (Composition::pieces > 1 ? 64 : 32);
    else
      return space::is_small;
  }

  BOOST_FORCEINLINE bool keeps_chains() const {
    return Composition::has_chains && window.is_checked;
  }

  bool sums_at_once() const { return is_large() && is_alone && sums.are_wanted(); }

  template <class RunOne>
  BOOST_NOINLINE void run_large(std::size_t share, const std::size_t* ids, std::size_t count,
                                const rounded_table<value_type>& table, const view_type& x,
                                const RunOne& run_one) {
    Composition& own = slots_[share].composition;
    if (!slots_[share].is_sized) own.resize(x), slots_[share].is_sized = true;
    typename space::queue_type queue(nested);
    own.queue = &queue;
    const on_exit release([&own] { own.queue = nullptr; });
    for (std::size_t n = 0; n < count; ++n) {
      if (sums_at_once()) {
        run_one(n);
        const state_type* second = nullptr;
        if constexpr (Composition::has_chains) second = keeps_chains() ? &own.chain() : nullptr;
        sums.add(&queue, table, n, own.increment(), second);
      } else {
        run_one(ids[n]);
        size_late(kept_[ids[n]], x);
        if (keeps_chains()) size_late(kept_chains_[ids[n]], x);
        queue.template prepare_swap<state_type>();
        put_aside(share, ids[n]);
      }
    }
    queue.run();
  }

  static void size_late(state_type& kept, const view_type& x) {
    if (!space::same_size(space::view(kept), x)) space::resize(kept, x);
  }

  void put_aside(std::size_t share, std::size_t id) {
    using std::swap;
    swap(kept_[id], slots_[share].composition.increment());
    if constexpr (Composition::has_chains)
      if (keeps_chains()) swap(kept_chains_[id], slots_[share].composition.chain());
  }

  state_type& chain(std::size_t i) {
    return pooled_ ? kept_chains_[i] : slots_[i].composition.chain();
  }

  BOOST_FORCEINLINE void provide_chains(std::size_t count, const view_type& x) {
    if (keeps_chains() && chains.increments.size() < count && !sums_at_once()) reserve_chains(x);
  }

  BOOST_NOINLINE void reserve_chains(const view_type& x) {
    const std::size_t count = this->increments.size();
    chains.increments.clear();
    chains.increments.reserve(this->increments.capacity());
    if (pooled_) keep(kept_chains_, count, x);
    for (std::size_t i = 0; i < count; ++i) chains.increments.emplace_back(&chain(i));
  }

  void keep([[maybe_unused]] stock<state_type>& states, [[maybe_unused]] std::size_t count,
            [[maybe_unused]] const view_type& x) const {
    if constexpr (can_pool) {
      states.reserve(this->increments.capacity());
      while (states.size() < count) {
        off_stack<state_type> blank;
        if (!sizes_late_) space::resize(*blank, x);
        states.emplace_back(std::move(*blank));
      }
    }
  }

  template <class System, class Deriv>
  void start(System& system, const view_type& x, const Deriv& dxdt, time_type t) {
    if constexpr (Composition::is_first_order &&
                  std::is_same_v<Deriv, typename Composition::start_type>) {
      if (!detail::same_size(dxdt, x))
        throw std::invalid_argument("gex: the sizes of x and dxdt differ");
      detail::copy_state(start_, dxdt);
    } else {
      evaluate_start(system, x, t);
    }
  }

  template <class System>
  GEX_DETAIL_OPAQUE void evaluate_start(System& system, const view_type& x, time_type t) {
    slots_[0].composition.window.assign(window);
    detail::start_step(slots_[0].composition, system, x, t, start_);
  }

  /// Runs a piece of a stage, which may be all of it.
  template <std::size_t Piece, class Samples, class... Arguments>
  BOOST_FORCEINLINE static void advance(slot& own, [[maybe_unused]] const Samples& samples,
                                        Arguments&&... arguments) {
    if constexpr (is_given<Samples>) {
      sample_writer<value_type, bare<decltype(*samples.folds)>, space::is_plain> note{
          own.next_row, samples.stride, samples.folds};
      advance<Piece>(own, none(), arguments..., note);
      own.next_row = note.next;
    } else if constexpr (Composition::pieces == 1) {
      own.composition.stage(arguments...);
    } else {
      own.composition.template piece<Piece>(arguments...);
    }
  }

  template <class System, class Samples>
  GEX_DETAIL_OPAQUE void run_stages(const stage_list& stages, const selection& which,
                                    const plan_type& plan, System& system, const view_type& state,
                                    const time_type t, const time_type h,
                                    [[maybe_unused]] const Samples samples) {
    const std::conditional_t<space::is_small, state_type, view_type> x = state;
    const selection chosen{which.ids, which.count, which.offset, which.stride};
    slot* const first = slots_.begin() + chosen.offset;
    std::uint64_t mask = 0;
    for (std::size_t n = 0; n < chosen.count; ++n) {
      const std::size_t i = chosen.ids[n];
      mask |= std::uint64_t{1} << i % 64;
      first[chosen.stride * i].composition.window.assign(window);
      if constexpr (may_fold<Samples>)
        if (BOOST_UNLIKELY(samples.folds != nullptr))
          samples.folds->open(i, first->composition.queue);
      if constexpr (is_given<Samples>)
        first[chosen.stride * i].next_row = samples.row(samples.rows_before(*plan.table, i));
      first[chosen.stride * i].composition.begin(system, x, start_, t,
                                                 plan.table->rows[i][0].size * h);
    }
    for (std::size_t repeat = 0; repeat < plan.delay; ++repeat) {
      const time_type t_repeat = t + from_count<value_type>(repeat) * h;
      const auto next =
          repeat + 1 < plan.delay ? &stage<value_type>::next : &stage<value_type>::next_or_zero;
      const auto run_piece = [&](auto piece, const stage<value_type>* begin,
                                 const stage<value_type>* end) GEX_DETAIL_INLINE_LAMBDA {
        if constexpr (Composition::pieces > 1 && piece % 2 == 0)
          detail::settle(first->composition.passes());
        for (const stage<value_type>* s = begin; s != end; ++s)
          if ((mask >> s->composition % 64 & 1U) != 0)
            advance<piece>(first[chosen.stride * s->composition], samples, system, x, start_,
                           time_type(t_repeat + s->start * h), time_type(s->size * h),
                           time_type(s->*next * h));
      };
      for (const auto *s = stages.data(), *last = s + stages.size(); s != last;) {
        const auto* const end = Composition::pieces == 1 ? last : s + s->round;
        detail::for_indices([&](auto piece) GEX_DETAIL_INLINE_LAMBDA { run_piece(piece, s, end); },
                            std::make_index_sequence<Composition::pieces>());
        s = end;
      }
    }
    for (std::size_t n = 0; n < chosen.count; ++n)
      first[chosen.stride * chosen.ids[n]].composition.end(system, x);
  }

  /// So many compositions mostly do for a short run, and small blocks are quick to allocate.
  static constexpr std::size_t few = 2;

  std::size_t capacity_;
  bool interleaved_, pooled_, is_large_ = false;
  bool sizes_late_ = false; // Whether the shares allocate, since first touches of memory are slow.
  stock<slot> slots_;
  stock<state_type> kept_, kept_chains_;
  typename Composition::start_type start_{};
};

} // namespace gex::detail

#endif
