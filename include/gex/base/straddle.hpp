// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_BASE_STRADDLE_HPP
#define GEX_BASE_STRADDLE_HPP

#include <boost/config.hpp>

// Where f turns round across a thin layer, as with friction or a relay, the solution stays in that
// layer. Gragg's scheme is two interleaved chains, each of which takes its slopes from the other.
// If the first half substep crosses the layer, they run away on either side of it, and their mean
// drifts as if the layer were not there. All compositions then agree, so no estimate shows the
// error.
//
// These tests are for one component, and take magnitudes as numbers or packs. `start` is the step
// times the slope at its start.

namespace gex::detail {

/// From the sum and the difference of the increments of the two chains. A smooth step passes this
/// test only by a rare chance, so it tells when the next one is worth its evaluation.
template <class Size>
BOOST_FORCEINLINE auto chains_part(const Size& sum, const Size& gap, const Size& start) {
  const auto are_opposed = sum < gap, is_wide = start < gap;
  return are_opposed & is_wide;
}

/// `bend` is the increment less `start`, and `early` is the step times the slope after half a
/// substep. Whether that slope has turned round, and has changed by as much as a smooth one does in
/// half a step.
template <class Size>
BOOST_FORCEINLINE auto straddles(const Size& bend, const Size& early_less_start,
                                 const Size& early_plus_start) {
  const auto has_turned = early_plus_start < early_less_start, is_abrupt = bend < early_less_start;
  return has_turned & is_abrupt;
}

} // namespace gex::detail

#endif
