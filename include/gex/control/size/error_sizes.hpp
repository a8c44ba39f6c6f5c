// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_SIZE_ERROR_SIZES_HPP
#define GEX_CONTROL_SIZE_ERROR_SIZES_HPP

#include <gex/algebra/flat.hpp>
#include <gex/control/size/error_norm.hpp>
#include <gex/detail/chunk.hpp>
#include <gex/method/rounded_table.hpp>

#include <array>
#include <atomic>

namespace gex::detail {

/// By `weight_set`: the sizes of the increment and of the three estimates. Then that of a unit of
/// rounding. All are in units of the aim.
using error_sizes = std::array<double, weight_sets + 1>;
inline constexpr std::size_t of_rounding = weight_sets;
/// With chains, the size of their gap takes the place of the third estimate.
inline constexpr weight_set of_gap = of_coarse_estimate;

/// Sizes are cut off here, so that their products stay finite.
inline constexpr double largest_size = 1e30;

template <class Value>
double as_size(const Value& size) {
  return size < static_cast<Value>(largest_size) ? detail::to_double(size) : largest_size;
}

/// For any kind of state, from the weighted `sums` of the increments of a step from `x` to `y`.
template <class Space, class State>
error_sizes sizes_of_sums(const std::array<const State*, weight_sets>& sums,
                          const error_norm<Space>& norm, const typename Space::view_type& x,
                          const State& y, double amplification) {
  using value = typename Space::value_type;
  std::array<value, weight_sets + 1> largest{};
  if constexpr (Space::is_plain) { // One pass, and one division for each number.
    std::size_t i = 0;
    auto grow = [&](const auto& from, const auto& to, const auto&... e) {
      const value size = (std::max)(magnitude<value>(from), magnitude<value>(to));
      const value scale =
          norm.scale(norm.of_component(i++), size, apart<value>(from, to), amplification);
      std::size_t n = 0;
      for (const value& one : {magnitude<value>(e)..., size})
        largest[n] = (std::max)(largest[n], value(one * scale)), ++n;
    };
    detail::visit_all<value>(grow, x, y, *sums[0], *sums[1], *sums[2], *sums[3]);
  } else {
    for (std::size_t n = 0; n <= weight_sets; ++n)
      largest[n] = norm(n < weight_sets ? *sums[n] : y, x, y, amplification);
  }
  largest[of_rounding] *= state_epsilon<Space>();
  error_sizes sizes{};
  for (std::size_t n = 0; n < sizes.size(); ++n) sizes[n] = as_size(largest[n]);
  return sizes;
}

inline namespace GEX_DETAIL_WIDTH {

/// The same for arrays of real numbers, straight from the increments. No sum is stored.
template <class Space, class Increments, class Chains>
class increment_scan {
  using value = typename Space::value_type;
  using state = typename Space::state_type;
  using wide = chunk<value>;
  /// The sums of one number fill one or more of these.
  using across = std::conditional_t<wide::size <= weight_sets, wide, single<value>>;
  static constexpr bool has_chains = is_given<Chains>;
  static constexpr std::size_t groups = weight_sets / across::size;

public:
  GEX_DETAIL_OPAQUE static void run(error_sizes& sizes, const Increments& increments,
                                    const Chains& chains, const rounded_table<value>& table,
                                    const error_norm<Space>& norm,
                                    const typename Space::view_type& x, const state& y,
                                    block part) {
    increment_scan scan{increments, chains, table, norm};
    if constexpr (is_pair<state>) {
      scan.template half<0>(x.first, y.first, part, 0);
      scan.template half<1>(x.second, y.second, part, flat_size<value>(x.first));
    } else {
      scan.template half<0>(x, y, part, 0);
    }
    std::array<value, weight_sets> largest;
    for (std::size_t g = 0; g < groups; ++g)
      across::store(largest.data() + g * across::size, scan.largest_[g]);
    for (std::size_t n = 0; n < weight_sets; ++n)
      sizes[n] = as_size(has_chains && n == of_gap ? scan.largest_gap_ : largest[n]);
    sizes[of_rounding] = as_size(value(scan.largest_state_ * state_epsilon<Space>()));
  }

private:
  increment_scan(const Increments& increments, const Chains& chains,
                 const rounded_table<value>& table, const error_norm<Space>& norm)
      : increments_(increments), chains_(chains), table_(table), norm_(norm) {}

  template <class T>
  BOOST_FORCEINLINE static T larger(const T& a, const T& b) {
    return a < b ? b : a;
  }
  template <class T>
  BOOST_FORCEINLINE static T absolute(const T& a) {
    return larger(a, T(-a));
  }

  /// `first` is the index of its first component.
  template <std::size_t Half, class X>
  BOOST_FORCEINLINE void half(const X& x, [[maybe_unused]] const X& y, block part,
                              std::size_t first) {
    const value* const from = detail::array_of<0>(x);
    const std::size_t count = flat_size<value>(x), end = (std::min)(part.end, count);
    std::size_t i = Space::has_blocks ? part.begin : 0;
    if constexpr (fixed_size<X> != 0 && fixed_size<X> <= 4 && Space::is_small)
      return across_sums<Half, fixed_size<X>>(from, 0, first);
    if constexpr (wide::size > 1 && !Space::is_small)
      if (count >= 2 * wide::size && norm_.is_uniform())
        i = chunks<Half>(from, detail::array_of<0>(y), i, end);
    for (const std::size_t last = Space::has_blocks ? end : count; i < last; ++i)
      across_sums<Half, 1>(from, i, first);
  }

  /// All sums of one number at once, for `Count` numbers. The longest composition stands in for the
  /// result, so that the division need not wait for that.
  template <std::size_t Half, std::size_t Count>
  BOOST_FORCEINLINE void across_sums(const value* from, std::size_t at, std::size_t first) {
    using one = single<value>;
    std::array<value, Count> sizes, scales;
    GEX_DETAIL_UNROLL
    for (std::size_t n = 0; n < Count; ++n) {
      const value& x = from[at + n];
      const value change = increments_.template load<Half, one>(table_.longest_first[0], at + n);
      sizes[n] = larger(magnitude<value>(x), magnitude<value>(value(x + change)));
      scales[n] = norm_.scale(norm_.of_component(first + at + n), sizes[n],
                              magnitude<value>(change), table_.estimate_amplification);
    }
    std::array<std::array<typename across::type, groups>, Count> sums{};
    [[maybe_unused]] std::array<value, Count> gaps{};
    std::size_t i = 0;
    for (const auto& weights : table_.weights_by_row) {
      GEX_DETAIL_UNROLL
      for (std::size_t n = 0; n < Count; ++n) {
        const value increment = increments_.template load<Half, one>(i, at + n);
        if constexpr (has_chains)
          gaps[n] +=
              weights[of_solution] * (increment - chains_.template load<Half, one>(i, at + n));
        GEX_DETAIL_UNROLL
        for (std::size_t g = 0; g < groups; ++g)
          sums[n][g] += increment * across::load(weights.data() + g * across::size);
      }
      ++i;
    }
    GEX_DETAIL_UNROLL
    for (std::size_t n = 0; n < Count; ++n) {
      GEX_DETAIL_UNROLL
      for (std::size_t g = 0; g < groups; ++g)
        largest_[g] = larger(largest_[g], typename across::type(absolute(sums[n][g]) * scales[n]));
      if constexpr (has_chains)
        largest_gap_ = larger(largest_gap_, value(magnitude<value>(gaps[n]) * scales[n]));
      largest_state_ = larger(largest_state_, value(sizes[n] * scales[n]));
    }
  }

  /// Several numbers at once. Returns where the rest begins.
  template <std::size_t Half>
  BOOST_FORCEINLINE std::size_t chunks(const value* from, const value* to, std::size_t at,
                                       std::size_t end) {
    using numbers = typename wide::type;
    std::array<numbers, weight_sets + 1> most{};
    for (; at + wide::size <= end; at += wide::size) {
      const numbers x = wide::load(from + at), y = wide::load(to + at);
      const numbers size = larger(absolute(x), absolute(y));
      const numbers scale =
          norm_.scale(norm_.of_component(0), size, absolute(y - x), table_.estimate_amplification);
      std::array<numbers, weight_sets> sums{};
      std::size_t i = 0;
      for (const auto& weights : table_.weights_by_row) {
        const numbers increment = increments_.template load<Half, wide>(i, at);
        GEX_DETAIL_UNROLL
        for (std::size_t n = 0; n < (has_chains ? of_gap : weight_sets); ++n)
          sums[n] += weights[n] * increment;
        if constexpr (has_chains)
          sums[of_gap] +=
              weights[of_solution] * (increment - chains_.template load<Half, wide>(i, at));
        ++i;
      }
      GEX_DETAIL_UNROLL
      for (std::size_t n = 0; n < weight_sets; ++n)
        most[n] = larger(most[n], absolute(sums[n]) * scale);
      most[of_rounding] = larger(most[of_rounding], size * scale);
    }
    for (std::size_t lane = 0; lane < wide::size; ++lane) {
      const std::array<value, weight_sets> one{most[0][lane], most[1][lane], most[2][lane],
                                               most[3][lane]};
      for (std::size_t g = 0; g < groups; ++g)
        largest_[g] = larger(largest_[g], across::load(one.data() + g * across::size));
      largest_gap_ = larger(largest_gap_, one[of_gap]);
      largest_state_ = larger(largest_state_, value(most[of_rounding][lane]));
    }
    return at;
  }

  const Increments& increments_;
  const Chains& chains_;
  const rounded_table<value>& table_;
  const error_norm<Space>& norm_;
  std::array<typename across::type, groups> largest_{};
  value largest_gap_{0}, largest_state_{0};
};

} // namespace GEX_DETAIL_WIDTH

/// Of the step from `x` that a core that `shows_increments` has proposed.
template <class Core, class Space>
BOOST_FORCEINLINE error_sizes sizes_of_increments(Core& core, const typename Core::plan_type& plan,
                                                  const error_norm<Space>& norm,
                                                  const typename Space::view_type& x) {
  error_sizes sizes{};
  [[maybe_unused]] std::atomic_flag is_taken = ATOMIC_FLAG_INIT;
  core.for_increments(plan, [&](const auto& increments, [[maybe_unused]] const auto& chains,
                                block part) GEX_DETAIL_INLINE_LAMBDA {
    error_sizes found;
    const bool is_all = part.end == block().end;
    const auto scan = [&](const auto& second) GEX_DETAIL_INLINE_LAMBDA {
      increment_scan<Space, bare<decltype(increments)>, bare<decltype(second)>>::run(
          is_all ? sizes : found, increments, second, *plan.table, norm, x, core.proposal(), part);
    };
    if constexpr (Core::composition_type::has_chains)
      scan(chains);
    else
      scan(none());
    if (is_all) return;
    while (is_taken.test_and_set(std::memory_order_acquire)) {
    } // By a thread with another block.
    for (std::size_t n = 0; n < sizes.size(); ++n) sizes[n] = (std::max)(sizes[n], found[n]);
    is_taken.clear(std::memory_order_release);
  });
  return sizes;
}

} // namespace gex::detail

#endif
