// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_ALGEBRA_NORM_HPP
#define GEX_ALGEBRA_NORM_HPP

#include <gex/detail/chunk.hpp>
#include <gex/detail/config.hpp>
#include <gex/detail/number.hpp>

#include <algorithm>
#include <array>
#include <cstddef>

// The one norm of states: the largest magnitude of a component times its weight. The weight depends
// on the values x and y that the component has at the two ends of a step.

namespace gex::detail {

/// The error that a component may have.
template <class Value>
struct error_bound {
  Value absolute, relative;
  Value of_change{0}; ///< Relative to the change in a step. Only Odeint's checker asks for it.
};

/// The inverse of a `share` of that error, and of a relative `noise`, for a component of this
/// `size` and `change`. These may be packs or chunks.
template <class Value, class Size>
BOOST_FORCEINLINE Size weight_of(const error_bound<Value>& within, const Size& size,
                                 const Size& change, const Value& share, const Value& noise) {
  return Value(1) / (share * within.absolute + share * within.of_change * change +
                     (share * within.relative + noise) * size);
}

/// The weights of the components of a `State`.
template <class State, class Value>
struct norm_weights {
  template <class Size>
  BOOST_FORCEINLINE Size operator()(std::size_t i, const Size& size, const Size& change) const {
    return detail::weight_of(bounds[is_uniform ? 0 : i], size, change, share, noise);
  }

  /// Those of the `part(state)` that follows `skipped` components.
  template <class Part>
  auto of(const Part& part, std::size_t skipped) const {
    using result = norm_weights<bare<decltype(part(*absolutes))>, Value>;
    if (absolutes == nullptr) return result{bounds + skipped, is_uniform, share, noise};
    return result{bounds + skipped, is_uniform, share, noise, &part(*absolutes), &part(*relatives)};
  }

  const error_bound<Value>* bounds; ///< One if it `is_uniform`, else one for each component.
  bool is_uniform;
  Value share, noise;
  /// For a space that `is_mapped`: those of each component, times the share.
  const State *absolutes = nullptr, *relatives = nullptr;
};

/// Weights of 1.
struct unit_weights {
  template <class Size>
  BOOST_FORCEINLINE Size operator()(std::size_t /*i*/, const Size& /*size*/,
                                    const Size& /*change*/) const {
    return Size{} + 1;
  }

  template <class Part>
  unit_weights of(const Part& /*part*/, std::size_t /*skipped*/) const {
    return {};
  }

  static constexpr bool is_uniform = true;
};

/// For numbers and for chunks.
template <class T>
BOOST_FORCEINLINE T larger_of(const T& a, const T& b) {
  return a < b ? b : a;
}
template <class T>
BOOST_FORCEINLINE T absolute_of(const T& a) {
  return detail::larger_of(a, T(-a));
}

template <class T, std::size_t N>
BOOST_FORCEINLINE void keep_larger(std::array<T, N>& largest, const std::array<T, N>& others) {
  for (std::size_t n = 0; n < N; ++n) largest[n] = detail::larger_of(largest[n], others[n]);
}

/// The norms of `N` states, from one component after another.
template <class Value, std::size_t N, class Weights>
struct norm_visitor {
  template <class X, class Y, class... E>
  BOOST_FORCEINLINE void operator()(const X& x, const Y& y, const E&... e) {
    if constexpr (is_dual<X>) // Each derivative counts as a number of its own.
      detail::for_parts([this](const auto&... parts) { this->take(parts...); }, x, y, e...);
    else
      take(x, y, e...);
    ++next;
  }

  template <class X, class Y, class... E>
  BOOST_FORCEINLINE void take([[maybe_unused]] const X& x, [[maybe_unused]] const Y& y,
                              const E&... e) {
    Value weight(1);
    if constexpr (!std::is_same_v<Weights, unit_weights>)
      weight = weights(next, Value((std::max)(magnitude<Value>(x), magnitude<Value>(y))),
                       apart<Value>(x, y));
    detail::keep_larger(largest, {Value(magnitude<Value>(e) * weight)...});
  }

  const Weights& weights;
  std::size_t next = 0; ///< The index of the component.
  std::array<Value, N> largest{};
};

inline namespace GEX_DETAIL_WIDTH {

/// Shows that visitor the whole chunks of some arrays, up to `end`. Its weights must be uniform.
template <class Value, std::size_t N, class Weights, class... E>
void visit_chunks(norm_visitor<Value, N, Weights>& norm, std::size_t end, const Value* from,
                  const Value* to, const E*... e) {
  using wide = chunk<Value>;
  using numbers = typename wide::type;
  if constexpr (wide::size > 1) {
    std::array<numbers, N> most{};
    std::size_t at = norm.next;
    for (; at + wide::size <= end; at += wide::size) {
      const numbers x = wide::load(from + at), y = wide::load(to + at);
      const numbers weight =
          norm.weights(0, larger_of(absolute_of(x), absolute_of(y)), absolute_of(y - x));
      std::size_t n = 0;
      ((most[n] = larger_of(most[n], absolute_of(wide::load(e + at)) * weight), ++n), ...);
    }
    norm.next = at;
    for (std::size_t n = 0; n < N; ++n)
      for (std::size_t lane = 0; lane < wide::size; ++lane)
        norm.largest[n] = larger_of(norm.largest[n], Value(most[n][lane]));
  }
}

} // namespace GEX_DETAIL_WIDTH
} // namespace gex::detail

#endif
