// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_ALGEBRA_NORM_OF_SUMS_HPP
#define GEX_ALGEBRA_NORM_OF_SUMS_HPP

#include <gex/algebra/flat.hpp>
#include <gex/algebra/norm.hpp>
#include <gex/algebra/pass_queue.hpp>
#include <gex/detail/chunk.hpp>

#include <array>
#include <vector>

namespace gex::detail {
inline namespace GEX_DETAIL_WIDTH {

/// A linear map and `norms` in one, for a state that `holds_numbers`: the norms of weighted sums of
/// increments that are never stored. With `Chains`, the last sum is that of the increments less the
/// chains, with the factors of the first. Both have the `load` of an `increment_list`.
template <class Space, std::size_t Sums, class Increments, class Chains, class Weights>
class norm_of_sums {
  using value = typename Space::value_type;
  using state = typename Space::state_type;
  using wide = chunk<value>;
  /// The sums of one number fill one or more of these.
  using across = std::conditional_t<wide::size <= Sums, wide, single<value>>;
  static constexpr bool has_chains = is_given<Chains>;
  static constexpr std::size_t groups = Sums / across::size, gap = Sums - 1;

public:
  /// For each increment, its factor in each sum.
  using matrix = std::vector<std::array<value, Sums>>;

  /// The first sum is y - x, and the increment `nearest` is about that.
  norm_of_sums(const Increments& increments, const Chains& chains, const matrix& factors,
               std::size_t nearest, const Weights& weights)
      : increments_(increments), chains_(chains), factors_(factors), nearest_(nearest),
        weights_(weights) {}

  /// Calls `take(n, norm)` for each sum, and returns the larger norm of x and y.
  template <class Take>
  BOOST_FORCEINLINE value run(block part, const typename Space::view_type& x, const Take& take) {
    if constexpr (is_pair<state>) {
      half<0>(x.first, part, 0);
      half<1>(x.second, part, flat_size<value>(x.first));
    } else {
      half<0>(x, part, 0);
    }
    std::array<value, Sums> largest;
    for (std::size_t g = 0; g < groups; ++g)
      across::store(largest.data() + g * across::size, largest_[g]);
    for (std::size_t n = 0; n < Sums; ++n)
      take(n, has_chains && n == gap ? largest_gap_ : largest[n]);
    return largest_state_;
  }

private:
  /// `first` is the index of its first component.
  template <std::size_t Half, class X>
  BOOST_FORCEINLINE void half(const X& x, block part, std::size_t first) {
    const value* const from = detail::array_of<0>(x);
    const std::size_t count = flat_size<value>(x), end = (std::min)(part.end, count);
    std::size_t i = Space::has_blocks ? part.begin : 0;
    if constexpr (fixed_size<X> != 0 && fixed_size<X> <= 4 && Space::is_small)
      return across_sums<Half, fixed_size<X>>(from, 0, first);
    if constexpr (wide::size > 1 && !Space::is_small)
      if (count >= 2 * wide::size && weights_.is_uniform) i = chunks<Half>(from, i, end);
    for (const std::size_t last = Space::has_blocks ? end : count; i < last; ++i)
      across_sums<Half, 1>(from, i, first);
  }

  /// All sums of one number at once, for `Count` numbers. The nearest increment stands in for
  /// y - x, so that the division need not wait for that.
  template <std::size_t Half, std::size_t Count>
  BOOST_FORCEINLINE void across_sums(const value* from, std::size_t at, std::size_t first) {
    using one = single<value>;
    std::array<value, Count> sizes, scales;
    GEX_DETAIL_UNROLL
    for (std::size_t n = 0; n < Count; ++n) {
      const value& x = from[at + n];
      const value change = increments_.template load<Half, one>(nearest_, at + n);
      sizes[n] = larger_of(magnitude<value>(x), magnitude<value>(value(x + change)));
      scales[n] = weights_(first + at + n, sizes[n], magnitude<value>(change));
    }
    std::array<std::array<typename across::type, groups>, Count> sums{};
    [[maybe_unused]] std::array<value, Count> gaps{};
    std::size_t i = 0;
    for (const auto& factors : factors_) {
      GEX_DETAIL_UNROLL
      for (std::size_t n = 0; n < Count; ++n) {
        const value increment = increments_.template load<Half, one>(i, at + n);
        if constexpr (has_chains)
          gaps[n] += factors[0] * (increment - chains_.template load<Half, one>(i, at + n));
        GEX_DETAIL_UNROLL
        for (std::size_t g = 0; g < groups; ++g)
          sums[n][g] += increment * across::load(factors.data() + g * across::size);
      }
      ++i;
    }
    GEX_DETAIL_UNROLL
    for (std::size_t n = 0; n < Count; ++n) {
      GEX_DETAIL_UNROLL
      for (std::size_t g = 0; g < groups; ++g)
        largest_[g] =
            larger_of(largest_[g], typename across::type(absolute_of(sums[n][g]) * scales[n]));
      if constexpr (has_chains)
        largest_gap_ = larger_of(largest_gap_, value(magnitude<value>(gaps[n]) * scales[n]));
      largest_state_ = larger_of(largest_state_, value(sizes[n] * scales[n]));
    }
  }

  /// Several numbers at once. Returns where the rest begins.
  template <std::size_t Half>
  BOOST_FORCEINLINE std::size_t chunks(const value* from, std::size_t at, std::size_t end) {
    using numbers = typename wide::type;
    std::array<numbers, Sums + 1> most{};
    for (; at + wide::size <= end; at += wide::size) {
      std::array<numbers, Sums> sums{};
      std::size_t i = 0;
      for (const auto& factors : factors_) {
        const numbers increment = increments_.template load<Half, wide>(i, at);
        GEX_DETAIL_UNROLL
        for (std::size_t n = 0; n < (has_chains ? gap : Sums); ++n)
          sums[n] += factors[n] * increment;
        if constexpr (has_chains)
          sums[gap] += factors[0] * (increment - chains_.template load<Half, wide>(i, at));
        ++i;
      }
      const numbers x = wide::load(from + at), y = x + sums[0];
      const numbers size = larger_of(absolute_of(x), absolute_of(y));
      const numbers scale = weights_(0, size, absolute_of(y - x));
      GEX_DETAIL_UNROLL
      for (std::size_t n = 0; n < Sums; ++n)
        most[n] = larger_of(most[n], absolute_of(sums[n]) * scale);
      most[Sums] = larger_of(most[Sums], size * scale);
    }
    for (std::size_t lane = 0; lane < wide::size; ++lane) {
      std::array<value, Sums> one;
      for (std::size_t n = 0; n < Sums; ++n) one[n] = most[n][lane];
      for (std::size_t g = 0; g < groups; ++g)
        largest_[g] = larger_of(largest_[g], across::load(one.data() + g * across::size));
      largest_gap_ = larger_of(largest_gap_, one[gap]);
      largest_state_ = larger_of(largest_state_, value(most[Sums][lane]));
    }
    return at;
  }

  const Increments& increments_;
  const Chains& chains_;
  const matrix& factors_;
  std::size_t nearest_;
  const Weights& weights_;
  std::array<typename across::type, groups> largest_{};
  value largest_gap_{0}, largest_state_{0};
};

} // namespace GEX_DETAIL_WIDTH
} // namespace gex::detail

#endif
