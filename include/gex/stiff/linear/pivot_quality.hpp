// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_LINEAR_PIVOT_QUALITY_HPP
#define GEX_STIFF_LINEAR_PIVOT_QUALITY_HPP

#include <gex/stiff/linear/packs.hpp>

namespace gex::detail {
inline namespace GEX_DETAIL_WIDTH {

/// How the pivots of an LU have served, in each lane.
template <class Value>
class pivot_quality {
  using ops = packs<Value>;
  using pack = typename ops::type;

public:
  /// The `original` entry has become the `pivot`, which has that `inverse`.
  BOOST_FORCEINLINE void note_pivot(const pack& original, const pack& pivot, const pack& inverse) {
    const pack ratio = ops::absolute(pack(original * inverse));
    least_pivot_ = ops::smaller(least_pivot_, ops::absolute(pivot));
    least_ratio_ = ops::smaller(least_ratio_, ratio);
    most_ratio_ = ops::larger(most_ratio_, ratio);
    negatives_ += pivot < Value(0) ? one() : pack{};
  }

  /// An entry of the upper triangle, over its pivot.
  BOOST_FORCEINLINE void note_multiplier(const pack& scaled) {
    multiplier_ = ops::larger(multiplier_, ops::absolute(scaled));
  }

  /// What is left of it for a solver. Each is a pack, stored as numbers.
  struct summary {
    /// 2 for a singular matrix, 1 for poor pivots, and else 0.
    typename ops::lanes fault;
    /// By about what factor the rounding of a solve exceeds that of its result.
    typename ops::lanes loss;
    typename ops::lanes negative_pivots;
  };

  /// A small pivot makes a later one grow. Either sign alone may be just a matter of units.
  BOOST_FORCEINLINE summary result() const {
    constexpr int most_growth = 1000;
    const pack growth = ops::smaller(multiplier_, pack(one() / least_ratio_));
    const pack fault = growth > Value(most_growth) ? one() : pack{};
    return {ops::split(least_pivot_ > Value(0) ? fault : ops::all(Value(2))),
            ops::split(ops::larger(growth, most_ratio_)), ops::split(negatives_)};
  }

private:
  BOOST_FORCEINLINE static pack one() { return ops::all(Value(1)); }

  pack least_pivot_ = one(), multiplier_ = one(), negatives_{};
  pack least_ratio_ = one(), most_ratio_ = one(); // Of an entry to the pivot that it became.
};

} // namespace GEX_DETAIL_WIDTH
} // namespace gex::detail

#endif
