// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_STEP_STIFF_SET_HPP
#define GEX_STIFF_STEP_STIFF_SET_HPP

#include <gex/executor/set_holder.hpp>
#include <gex/stiff/step/euler_step.hpp>
#include <gex/stiff/step/system_adapter.hpp>

namespace gex::detail {
inline namespace GEX_DETAIL_WIDTH {

/// What the rest of the library needs to know of linearly implicit Euler. A `stiff_set` runs it.
template <class State, class Value>
struct linearly_implicit_composition : composition_base<state_space<State, Value>, State, Value> {
  using space = state_space<State, Value>;
  static_assert(!space::is_mapped,
                "gex: stiff steps factor their matrices on the host, and take no state of a back "
                "end such as Thrust; use a std::vector, or explicit_extrapolation");
  static_assert(!is_dual<number_type_of<State>>,
                "gex: stiff steps take real and complex numbers, and none with derivatives; use "
                "explicit_extrapolation, or add the equations of the derivatives to the system");
  static_assert(space::is_mapped || (space::is_plain && !is_pair<State> && !space::is_distributed),
                "gex: stiff_extrapolation needs a number or a container of numbers on one process "
                "as its state, such as a std::vector");
  static constexpr unsigned base_order = 1;
  static constexpr bool is_first_order = true, is_implicit = true, fills_lanes = true;

  template <class System>
  static auto& function(System& system) {
    return detail::right_hand_side(system);
  }

  template <class System>
  static constexpr bool accepts() {
    constexpr bool ok = std::is_invocable_v<decltype(function(std::declval<System&>())),
                                            const State&, State&, Value>;
    static_assert(ok, "gex: stiff_extrapolation needs a system f(x, dxdt, t) with x const, or "
                      "std::make_pair(f, jacobian)");
    return ok && system_adapter<space>::template accepts<System>();
  }
};

/// An `euler_step` in the place of a `composition_set`.
template <class State, class Value>
class stiff_set {
  using space = state_space<State, Value>;
  using adapter_type = system_adapter<space>;
  using plan_type = step_plan<Value>;
  static constexpr std::size_t width = packs<Value>::width;

public:
  static constexpr std::size_t parts = adapter_type::parts;
  using step_type = euler_step<Value, adapter_type::fixed_count>;

  template <class Base>
  stiff_set(const Base& /*prototype*/, const State& x, std::size_t /*capacity*/, std::size_t shares)
      : adapter_(x, shares) {
    total_.provide(1, adapter_.size());
  }

  /// The system on rows of numbers, with `x` as its point.
  template <class System, class Executor>
  auto flat(System& system, Executor& executor, const State& x) {
    adapter_.describe(system, step.linear, step.pivots);
    detail::flatten(adapter_.port_of(0).point(), x);
    return typename adapter_type::template flat<System, Executor>(adapter_, system, executor);
  }

  /// Forms the Jacobian unless step control has, and factors the groups that will be needed.
  template <class Executor, class System, class Deriv>
  void begin(Executor& executor, const std::size_t* ids, std::size_t count, const plan_type& plan,
             System& system, const State& x, const Deriv& /*dxdt*/, const Value& t, const Value& h,
             none /*samples*/) {
    auto rows = flat(system, executor, x);
    begin(rows, plan, t, h);
    const auto factor = [&](std::size_t group) {
      if (group == 0 || group + 1 == step.groups() || step.lanes_of(group, ids, count) != 0)
        step.factor(group);
    };
    detail::run_tasks<space>(executor, step.groups(), factor);
    step.plan_refinements();
  }

  void provide(std::size_t shares, const State& x) {
    adapter_.provide(shares, x);
    if (works_.size() + 1 < shares) works_.resize(shares - 1);
  }

  template <class System>
  GEX_DETAIL_OPAQUE void run(std::size_t share, const std::size_t* ids, std::size_t count,
                             const plan_type& /*plan*/, System& system, const State& /*x*/,
                             const Value& /*t*/, const Value& /*h*/, none /*samples*/) {
    system_port<space>& port = adapter_.port_of(share);
    const std::size_t n = step.size();
    for (std::size_t group = 0; group < step.groups(); ++group) {
      const auto wanted = step.lanes_of(group, ids, count);
      const auto evaluate = [&](const auto& last, const auto& times, std::size_t busy,
                                Value* slopes, Value* rows) GEX_DETAIL_INLINE_LAMBDA {
        const auto time = packs<Value>::split(times);
        const Value* const x = step.linear.x();
        for (std::size_t lane = 0; lane < busy; ++lane) {
          if (last[lane] == nullptr) continue;
          add_rows(n, x, last[lane], port.point());
          const Value* const slope = port.slope(system, time[lane]);
          if (n > few)
            std::copy_n(slope, n, rows + lane * step.stride());
          else
            spread(n, slope, slopes + lane);
        }
        if (n > few) packs<Value>::zip(step.stride(), rows, slopes);
      };
      if (wanted != 0)
        step.run(group, wanted, share == 0 ? step.own_work : works_[share - 1], evaluate);
    }
  }

  void sum(block /*all*/, const std::vector<Value>& weights, State& out) {
    step.sum(weights, total_[0]);
    detail::unflatten(total_[0], out);
  }

  template <class Executor, class F>
  static bool for_blocks(Executor& /*executor*/, const State& /*x*/, const F& f) {
    return f(block{});
  }

  template <class Take, class TakeNumbers>
  void for_results(std::size_t i, const plan_type& /*plan*/, none /*samples*/, const Take& /*take*/,
                   const TakeNumbers& take_numbers) {
    const auto [first, count] = step.rows_of(i);
    take_numbers(first, count);
  }

  std::uint64_t take_evaluations() { return adapter_.take_evaluations(); }

  step_type step;
  time_window<Value> window; ///< Of the coming step.

private:
  /// Up to this many numbers are moved one by one, as the system reads and writes them.
  static constexpr std::size_t few = 16;

  template <class F>
  BOOST_FORCEINLINE static void for_few(std::size_t n, const F& f) {
    GEX_DETAIL_UNROLL
    for (std::size_t i = 0; i < few; ++i) {
      if (i == n) return;
      f(i);
    }
  }

  BOOST_FORCEINLINE static void add_rows(std::size_t n, const Value* a, const Value* b,
                                         Value* BOOST_RESTRICT sum) {
    if (n > few)
      for (std::size_t i = 0; i < n; ++i) sum[i] = a[i] + b[i];
    else
      for_few(n, [&](std::size_t i) GEX_DETAIL_INLINE_LAMBDA { sum[i] = a[i] + b[i]; });
  }

  BOOST_FORCEINLINE static void spread(std::size_t n, const Value* row,
                                       Value* BOOST_RESTRICT lane) {
    for_few(n, [&](std::size_t i) GEX_DETAIL_INLINE_LAMBDA { lane[i * width] = row[i]; });
  }

  void begin(flat_system<Value>& system, const plan_type& plan, const Value& t, const Value& h) {
    linearization<Value>& linear = step.linear;
    if (!step.guidance) step.forget();
    if (!linear.is_at(system.point, window(t))) {
      linear.move(system, window(t));
      linear.form(system, h, step.guidance ? step.guidance->norm.absolutes() : nullptr);
    }
    step.lay_out(plan, t, h, window);
    linear.differentiate_in_time(system, step.h, window);
  }

  adapter_type adapter_;
  std::vector<typename step_type::workspace> works_; // Of the shares but the first.
  row_block<Value> total_;
};

} // namespace GEX_DETAIL_WIDTH

template <class State, class Value>
struct set_for<linearly_implicit_composition<State, Value>> {
  using type = stiff_set<State, Value>;
};

} // namespace gex::detail

#endif
