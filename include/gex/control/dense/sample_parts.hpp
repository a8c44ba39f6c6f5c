// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_DENSE_SAMPLE_PARTS_HPP
#define GEX_CONTROL_DENSE_SAMPLE_PARTS_HPP

#include <gex/control/dense/sample_weights.hpp>
#include <gex/detail/traits.hpp>

#include <array>
#include <tuple>

namespace gex::detail {

/// The parts of a state that get a polynomial each. A Verlet base samples q and p at different
/// times. If p is the slope of q, the polynomial of q needs no samples: it is the integral of that
/// of p, plus the line that takes it through both ends.
template <class Composition>
struct sample_parts {
  static constexpr std::size_t count = Composition::is_first_order ? 1 : 2;
  static constexpr std::array<sampling, 2> where{count == 1 ? sampling::all : sampling::even,
                                                 sampling::odd};

  template <std::size_t I, class X>
  static auto& get(X& x) {
    if constexpr (count == 1)
      return x;
    else
      return std::get<I>(x);
  }

  template <class F>
  BOOST_FORCEINLINE static void each(const F& f) {
    detail::for_indices(f, std::make_index_sequence<count>());
  }
};

} // namespace gex::detail

#endif
