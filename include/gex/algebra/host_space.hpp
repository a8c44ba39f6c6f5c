// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_ALGEBRA_HOST_SPACE_HPP
#define GEX_ALGEBRA_HOST_SPACE_HPP

#include <gex/algebra/arithmetic.hpp>
#include <gex/algebra/flat.hpp>
#include <gex/algebra/norm.hpp>
#include <gex/algebra/ownership.hpp>
#include <gex/algebra/pass_queue.hpp>
#include <gex/algebra/scalars.hpp>
#include <gex/algebra/single_space.hpp>
#include <gex/detail/finite.hpp>
#include <gex/detail/turnstile.hpp>

#include <boost/range/has_range_iterator.hpp>

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <stdexcept>

namespace gex::detail {

/// Whether a `T` is best kept in registers.
template <class T, class Value>
inline constexpr bool fits_registers = std::is_trivially_copyable_v<T> &&
                                       sizeof(T) <= 8 * sizeof(Value);

template <class T>
using integer_product = decltype(std::declval<const T&>() * 0);
template <class T>
using derivatives_call = decltype(std::declval<const T&>().derivatives());

/// Whether a state has the numbers of Ceres, or a stepper those of Eigen, without their header.
template <class Number, class Value>
inline constexpr bool lacks_dual_traits = (std::is_class_v<Number> && !is_pack<Number> &&
                                           !is_dual<Number> && !has<integer_product, Number>) ||
                                          has<derivatives_call, Value>;

template <class Hook>
using odeint_algebra_member = typename Hook::odeint_algebra;

[[noreturn]] BOOST_NOINLINE inline void throw_unordered() {
  throw std::invalid_argument(
      "gex: the for_each of this state_algebra runs on several threads, but tolerances for each "
      "component, mpi_ranks and Jacobians need its elements in a fixed order");
}

/// The space of a state whose numbers can be read where they lie: a number, a container, one of
/// packs, or a type with a `for_each`.
template <class State, class Value, class Algebra, class Operations>
struct host_space : single_space<State, Value, state_algebra<State, Algebra>> {
private:
  using hook = state_algebra<State, Algebra>;
  using algebra = detected_or<void, odeint_algebra_member, hook>;
  static constexpr bool by_operators = std::is_same_v<algebra, odeint::vector_space_algebra>;

  // Where Odeint's stock algebra and operations amount to a plain loop, that loop is run directly.
  static constexpr bool stock = std::is_same_v<Operations, odeint::default_operations>;
  static constexpr bool by_elements =
      stock && is_container<State> &&
      boost::mp11::mp_contains<
          boost::mp11::mp_list<odeint::range_algebra, odeint::array_algebra, odeint::fusion_algebra,
                               odeint::multi_array_algebra>,
          algebra>::value;
  static constexpr bool is_loop =
      is_contiguous<State> &&
      ((by_elements && !is_nested<Value, State>) ||
       (stock && by_operators && (is_eigen<State> || has<ublas_data, State>)));
  // Those algebras take only Boost's ranges, go one level deep, and ignore the storage order.
  static constexpr bool is_walked =
      by_elements && (is_nested<Value, State> || is_multi_array<State> || is_matrix<State> ||
                      !(boost::has_range_iterator<State>::value ||
                        std::is_same_v<algebra, odeint::fusion_algebra>));
  /// Whether only `for_each` finds the numbers. It may run on several threads.
  static constexpr bool by_hook =
      std::is_void_v<algebra> || !(has_structure<State> || by_operators);
  using element = boost::mp11::mp_eval_or<void, boost::mp11::mp_front, element_types<State>>;

  static_assert(!is_view<State>(),
                "gex: the state type must own its numbers, which a pointer such as gsl_vector* or "
                "a view does not; give the base a container such as std::vector<double>, and pass "
                "the pointer, range or map to do_step as x");
  static_assert(!lacks_dual_traits<number_type_of<State>, Value>,
                "gex: for numbers with derivatives include <gex/external/ceres.hpp> or "
                "eigen_autodiff.hpp first, or specialize gex::dual_traits");
  static_assert(!is_opencl<State> || std::is_void_v<algebra>,
                "gex: states of Boost.Compute and ViennaCL need a gex::state_algebra of your own, "
                "with transform and reduce");

public:
  static constexpr bool is_small = fits_registers<State, Value>;
  static constexpr bool is_plain = !std::is_void_v<algebra> && shows_numbers<Value, State>();
  static constexpr bool has_blocks = is_loop && !is_small;
  /// The elements of a large state lie on the heap, and kernels hold a few `Value`s.
  using queue_type =
      std::conditional_t<has_blocks && std::is_trivially_destructible_v<element> &&
                             !std::is_trivially_destructible_v<State> && sizeof(State) <= 64 &&
                             std::is_trivially_destructible_v<Value> && sizeof(Value) <= 256 &&
                             !is_pack<Value>,
                         pass_queue, void>;

  static std::size_t extent(const State& x) { return size_of(x); }
  static bool is_large(const State& x) {
    return size_of(x) * sizeof *data_of(x) >= pass_queue::least_bytes;
  }

  static void resize(State& x, const State& like) {
    detail::resize(x, like);
    if constexpr (!std::is_void_v<algebra>) detail::require_own_numbers(x, like);
  }

  template <class Part = block, class Kernel, class X, class... Y>
  BOOST_FORCEINLINE static void sweep([[maybe_unused]] Part part, const Kernel& kernel, X& x,
                                      Y&... y) {
    constexpr bool loops = is_loop && are_aligned<X, Y...>;
    constexpr bool may_wait = std::is_pointer_v<Part>;
    if constexpr (may_wait && !loops) detail::settle(part);
    if constexpr (loops && may_wait) {
      if (BOOST_UNLIKELY(part != nullptr))
        return part->template push<Value>(kernel, size_of(x), data_of(x), data_of(y)...);
      detail::element_loop(kernel, element_arithmetic<Value>(), 0, size_of(x), data_of(x),
                           data_of(y)...);
    } else if constexpr (loops && is_small) {
      detail::short_loop(kernel, element_arithmetic<Value>(), size_of(x), data_of(x),
                         data_of(y)...);
    } else if constexpr (loops) {
      detail::element_loop(kernel, element_arithmetic<Value>(), part.begin,
                           (std::min)(part.end, size_of(x)), data_of(x), data_of(y)...);
    } else if constexpr (is_walked) {
      detail::for_each_operand<Value>(
          [&kernel](auto&... e) { kernel(element_arithmetic<Value>(), e...); }, x, y...);
    } else if constexpr (stock && by_operators && is_number<State>) {
      kernel(element_arithmetic<Value>(), x, y...);
    } else {
      kernel(whole_arithmetic<Value, hook, Operations>(), x, y...);
    }
  }

  /// Only for a `queue_type`.
  static void push_sum(pass_queue& queue, State& out, const term_list<State, Value>& terms) {
    term_list<element, Value> arrays{terms.count, terms.factors, {}};
    for (std::size_t n = 0; n < terms.count; ++n) arrays.operands[n] = data_of(*terms.operands[n]);
    queue.push_sum(size_of(out), data_of(out), arrays);
  }

  template <class Weights, class... E>
  static std::array<Value, sizeof...(E)> norms(block part, const Weights& weights, const State& x,
                                               const State& y, const E&... e) {
    norm_visitor<Value, sizeof...(E), Weights> norm{weights, part.begin};
    if constexpr (has_blocks && is_number<element>) {
      const std::size_t end = (std::min)(part.end, size_of(x));
      if constexpr (std::is_same_v<element, Value> && is_ieee<Value>)
        if (weights.is_uniform)
          detail::visit_chunks(norm, end, data_of(x), data_of(y), data_of(e)...);
      for (std::size_t i = norm.next; i < end; ++i)
        norm(data_of(x)[i], data_of(y)[i], data_of(e)[i]...);
    } else if (part.begin == 0) { // Which components another block holds is not known.
      if constexpr (by_hook)
        return {norm_by_hook(weights, x, y, e)...};
      else
        detail::visit_scalars<Value>(norm, x, y, e...);
    }
    return norm.largest;
  }

  BOOST_FORCEINLINE static bool is_finite([[maybe_unused]] block part, const State& x) {
    bool finite = true;
    [[maybe_unused]] auto look = [&finite](const auto& e) { finite &= detail::is_finite(e); };
    if constexpr (has_blocks) {
      const std::size_t end = (std::min)(part.end, size_of(x)), begin = (std::min)(part.begin, end);
      if constexpr (is_number<element>)
        finite = detail::all_finite(data_of(x) + begin, end - begin);
      else
        detail::visit_range<Value>(look, data_of(x) + begin, data_of(x) + end);
    } else if constexpr (by_hook) {
      std::atomic<bool> has_flaw{false};
      visit_at_once([&](const auto& e) { detail::is_finite(e) ? void() : has_flaw.store(true); },
                    x);
      finite = !has_flaw;
    } else {
      detail::visit_scalars<Value>(look, x);
    }
    return host_space::global_max(x, finite ? 0 : 1) == 0;
  }

  static std::size_t components(const State& x) {
    std::size_t count = 0;
    auto look = [&count](const auto& /*number*/) { ++count; };
    visit_any(look, x);
    return count;
  }

  static void upload(State& /*x*/, const Value* /*numbers*/) {}

  template <class Factor>
  static bool multiply(State& x, multiplier<Value, Factor>& by) {
    visit_any(by, x);
    return !by.has_missed;
  }

  static void take_larger(State& x, const State& other) {
    auto take = [](auto& e, const auto& f) {
      if (magnitude<Value>(e) < magnitude<Value>(f)) e = f;
    };
    visit_any(take, x, other);
  }

  template <class F, class X, class... Y>
  static bool visit_any(F& f, X& x, const Y&... y) {
    bool is_in_order = true;
    if constexpr (by_hook) {
      turnstile alone;
      hook::for_each(
          [&, caller = thread_mark()](auto&... e) {
            alone([&] {
              is_in_order = is_in_order && thread_mark() == caller;
              detail::visit_scalars<Value>(f, e...);
            });
          },
          x, y...);
    } else {
      detail::visit_scalars<Value>(f, x, y...);
    }
    return is_in_order;
  }

private:
  template <class F, class X, class... Y>
  static void visit_at_once(const F& f, X& x, const Y&... y) {
    hook::for_each([&f](auto&... e) { detail::visit_scalars<Value>(f, e...); }, x, y...);
  }

  /// Odeint's algebras were promised no more than three states at a time.
  template <class Weights>
  static Value norm_by_hook(const Weights& weights, const State& x, const State& y,
                            const State& e) {
    using visitor = norm_visitor<Value, 1, Weights>;
    if constexpr (is_ieee<Value>)
      if (weights.is_uniform) { // Threads then need not take turns.
        std::atomic<Value> most{0};
        const auto raise = [&](const auto&... numbers) {
          visitor own{weights};
          own(numbers...);
          for (Value seen = most; seen < own.largest[0];)
            if (most.compare_exchange_weak(seen, own.largest[0])) break;
        };
        return visit_at_once(raise, x, y, e), most.load();
      }
    visitor norm{weights};
    if (!visit_any(norm, x, y, e) && !weights.is_uniform) throw_unordered();
    return norm.largest[0];
  }
};

} // namespace gex::detail

#endif
