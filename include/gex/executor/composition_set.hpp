// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_EXECUTOR_COMPOSITION_SET_HPP
#define GEX_EXECUTOR_COMPOSITION_SET_HPP

#include <gex/base/composition.hpp>
#include <gex/detail/config.hpp>
#include <gex/method/rounded_table.hpp>

#include <cstdint>
#include <vector>

namespace gex::detail {

/// Compositions with their scratch, and the loop that runs them. Every executor but the lanes
/// goes through this one loop, which is why they agree to the bit.
template <class Composition>
class composition_set {
  using space = typename Composition::space;
  using view_type = typename space::view_type;
  using value_type = typename Composition::value_type;
  using time_type = typename Composition::time_type;
  using plan_type = step_plan<value_type>;

public:
  template <class Base>
  composition_set(const Base& prototype, std::size_t count) {
    slots_.reserve(count);
    for (std::size_t i = 0; i < count; ++i)
      slots_.push_back({make_composition<Composition>(prototype)});
  }

  Composition& operator[](std::size_t i) { return slots_[i].composition; }

  /// Makes the evaluation that the compositions share, with the scratch of number `i`.
  template <class System, class Deriv>
  void start(std::size_t i, System& system, const view_type& x, const Deriv& dxdt, time_type t) {
    if constexpr (Composition::template has_start<System>) {
      if constexpr (Composition::is_first_order &&
                    std::is_same_v<Deriv, typename Composition::start_type>) {
        if (!detail::same_size(dxdt, x))
          throw std::invalid_argument("gex: the sizes of x and dxdt differ");
        start_ = dxdt;
      } else {
        evaluate_start(i, system, x, t);
      }
    }
  }

  /// Runs the listed compositions, which come longest first.
  template <class System>
  void run(const std::size_t* ids, std::size_t count, const plan_type& plan, System& system,
           const view_type& x, const time_type& t, const time_type& h) {
    const std::size_t group = interleaves(x) ? count : 1;
    for (std::size_t i = 0; i < count; i += group)
      run_together(ids + i, group, plan, system, x, t, h);
  }

  std::uint64_t take_evaluations() {
    std::uint64_t total = 0;
    for (slot& s : slots_) total += std::exchange(s.composition.evaluations, 0);
    return total;
  }

private:
  // Its own cache lines, so that threads do not share any.
  struct alignas(128) slot {
    Composition composition;
  };

  /// A small system spends its time waiting for results, not computing. Taking a stage of each
  /// composition in turn fills the waits. A large one is better off keeping its cache.
  static bool interleaves(const view_type& x) {
    if constexpr (space::has_blocks)
      return space::extent(x) <= 32;
    else
      return space::is_small;
  }

  template <class System>
  GEX_DETAIL_OPAQUE void evaluate_start(std::size_t i, System& system, const view_type& x,
                                        time_type t) {
    slots_[i].composition.evaluate_start(system, x, t, start_);
  }

  template <class System>
  GEX_DETAIL_OPAQUE void run_together(const std::size_t* ids, std::size_t count,
                                      const plan_type& plan, System& system, const view_type& state,
                                      const time_type t, const time_type h) {
    const std::conditional_t<space::is_small, typename space::state_type, view_type> x = state;
    const auto* const rows = plan.table->rows.data();
    slot* const slots = slots_.data();

    for (std::size_t n = 0; n < count; ++n)
      slots[ids[n]].composition.begin(system, x, start_, t, rows[ids[n]][0].size * h);
    for (std::size_t repeat = 0; repeat < plan.delay; ++repeat) {
      const time_type t_repeat = t + static_cast<value_type>(repeat) * h;
      const bool last_repeat = repeat + 1 == plan.delay;
      for (std::size_t j = 0, running = count; running > 0; ++j) {
        for (std::size_t n = 0, all = running; n < all; ++n) {
          const auto& row = rows[ids[n]];
          const bool last = j + 1 == row.size();
          running -= last ? 1 : 0;
          slots[ids[n]].composition.stage(system, x, start_, t_repeat + row[j].start * h,
                                          row[j].size * h,
                                          last && last_repeat ? time_type() : row[j].next * h);
        }
      }
    }
    for (std::size_t n = 0; n < count; ++n) slots[ids[n]].composition.end(system, x);
  }

  std::vector<slot> slots_;
  typename Composition::start_type start_{};
};

} // namespace gex::detail

#endif
