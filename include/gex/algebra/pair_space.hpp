// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_ALGEBRA_PAIR_SPACE_HPP
#define GEX_ALGEBRA_PAIR_SPACE_HPP

#include <gex/algebra/norm.hpp>
#include <gex/algebra/pass_queue.hpp>
#include <gex/detail/traits.hpp>

#include <algorithm>
#include <utility>

namespace gex::detail {

/// The space of a pair of values or of references, half by half.
template <class First, class Second>
struct pair_space {
  using first_space = First;
  using second_space = Second;
  using state_type = std::pair<typename First::state_type, typename Second::state_type>;
  using value_type = typename First::value_type;
  using view_type = std::pair<typename First::view_type, typename Second::view_type>;

  static constexpr bool is_small = First::is_small && Second::is_small;
  static constexpr bool is_plain = First::is_plain && Second::is_plain;
  static constexpr bool has_blocks = First::has_blocks && Second::has_blocks;
  static constexpr bool is_mapped = First::is_mapped || Second::is_mapped;
  using queue_type =
      std::conditional_t<std::is_same_v<typename First::queue_type, typename Second::queue_type>,
                         typename First::queue_type, void>;

  template <class X>
  static constexpr bool is_native =
      First::template is_native<first_t<X>>&& Second::template is_native<second_t<X>>;

  template <class X>
  static view_type view(const X& x) {
    return {First::view(detail::first(x)), Second::view(detail::second(x))};
  }

  static std::size_t extent(const view_type& x) {
    return (std::max)(First::extent(x.first), Second::extent(x.second));
  }

  static bool is_large(const view_type& x) {
    return First::is_large(x.first) || Second::is_large(x.second);
  }

  static bool same_size(const view_type& x, const view_type& y) {
    return First::same_size(x.first, y.first) && Second::same_size(x.second, y.second);
  }

  static void resize(state_type& x, const view_type& like) {
    First::resize(x.first, like.first);
    Second::resize(x.second, like.second);
  }

  static constexpr bool is_distributed = First::is_distributed || Second::is_distributed;

  template <class X, class T>
  static T global_max(const X& x, const T& local) {
    if constexpr (First::is_distributed)
      return First::global_max(detail::first(x), local);
    else
      return Second::global_max(detail::second(x), local);
  }

  template <class Part = block, class Kernel, class... X>
  BOOST_FORCEINLINE static void sweep(Part part, const Kernel& kernel, X&... x) {
    First::sweep(part, kernel, detail::first(x)...);
    Second::sweep(part, kernel, detail::second(x)...);
  }

  template <class Queue>
  static void push_sum(Queue& queue, state_type& out,
                       const term_list<state_type, value_type>& terms) {
    term_list<typename First::state_type, value_type> firsts{terms.count, terms.factors, {}};
    term_list<typename Second::state_type, value_type> seconds{terms.count, terms.factors, {}};
    for (std::size_t n = 0; n < terms.count; ++n)
      firsts.operands[n] = &terms.operands[n]->first,
      seconds.operands[n] = &terms.operands[n]->second;
    First::push_sum(queue, out.first, firsts);
    Second::push_sum(queue, out.second, seconds);
  }

  template <class Weights, class X, class... Y>
  static auto norms(block part, const Weights& weights, const X& x, const Y&... y) {
    const auto front = [](const state_type& whole) -> auto& {
      return whole.first;
    };
    const auto back = [](const state_type& whole) -> auto& {
      return whole.second;
    };
    const std::size_t skipped = weights.is_uniform ? 0 : First::components(x.first);
    auto largest = First::norms(part, weights.of(front, 0), x.first, y.first...);
    detail::keep_larger(largest,
                        Second::norms(part, weights.of(back, skipped), x.second, y.second...));
    return largest;
  }

  BOOST_FORCEINLINE static bool is_finite(block part, const view_type& x) {
    if constexpr (First::is_distributed == Second::is_distributed) {
      return First::is_finite(part, x.first) && Second::is_finite(part, x.second);
    } else { // All processes must make the same calls, and learn of a NaN in the other half.
      const bool first = First::is_finite(part, x.first),
                 second = Second::is_finite(part, x.second);
      return global_max(x, first && second ? 0 : 1) == 0;
    }
  }

  static std::size_t components(const view_type& x) {
    return First::components(x.first) + Second::components(x.second);
  }

  static void upload(state_type& x, const value_type* numbers) {
    First::upload(x.first, numbers);
    Second::upload(x.second, numbers + First::components(x.first));
  }

  template <class Multiplier>
  static bool multiply(state_type& x, Multiplier& by) {
    const bool first = First::multiply(x.first, by);
    return Second::multiply(x.second, by) && first;
  }

  static void take_larger(state_type& x, const state_type& other) {
    First::take_larger(x.first, other.first);
    Second::take_larger(x.second, other.second);
  }

  template <class F, class... X>
  static bool visit_any(F& f, X&... x) {
    const bool first = First::visit_any(f, detail::first(x)...);
    return Second::visit_any(f, detail::second(x)...) && first;
  }
};

} // namespace gex::detail

#endif
