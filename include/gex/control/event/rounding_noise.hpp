// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_EVENT_ROUNDING_NOISE_HPP
#define GEX_CONTROL_EVENT_ROUNDING_NOISE_HPP

#include <gex/algebra/state_space.hpp>
#include <gex/detail/finite.hpp>

#include <algorithm>
#include <cstdint>

namespace gex::detail {

/// How far `g` moves when each number in `x` is off by up to 16 units of rounding. The pattern is
/// irregular, so that a difference of components moves too, and it is the same in each call.
template <class Space, class G>
auto rounding_noise(const G& g, const typename Space::state_type& x,
                    typename Space::state_type& scratch) {
  using value = typename Space::value_type;
  using real = decltype(g(x));
  auto factor = [phase = std::uint32_t{0}, epsilon = state_epsilon<Space>()]() mutable {
    phase = 1664525U * phase + 1013904223U;
    return value(1 + static_cast<value>(static_cast<int>(phase >> 27U) - 16) * epsilon);
  };
  multiplier<value, decltype(factor)> shake{factor};
  const real centre = g(x);
  real worst(0);
  for (int trial = 0; trial < 4; ++trial) {
    detail::copy_state(scratch, x);
    [[maybe_unused]] const bool is_shaken = Space::multiply(scratch, shake);
    if constexpr (!Space::is_plain)
      if (!is_shaken) { // Then the rounding of a multiple of x makes the pattern.
        const value multiple = static_cast<value>(17.3 + 3.7 * trial);
        vector_ops<Space>::scale(scratch, multiple, x);
        vector_ops<Space>::add_scaled(scratch, value(1 - multiple), x);
        vector_ops<Space>::rescale(scratch, shake.next());
      }
    const real change = g(scratch) - centre;
    if (detail::is_finite(change)) worst = (std::max)(worst, magnitude<real>(change));
  }
  return worst;
}

} // namespace gex::detail

#endif
