// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_ALGEBRA_STATE_SPACE_HPP
#define GEX_ALGEBRA_STATE_SPACE_HPP

#include <gex/algebra/arithmetic.hpp>
#include <gex/algebra/flat.hpp>
#include <gex/algebra/ownership.hpp>
#include <gex/algebra/scalars.hpp>
#include <gex/algebra/state_algebra.hpp>
#include <gex/detail/finite.hpp>

#include <boost/range/has_range_iterator.hpp>

#include <algorithm>
#include <cstddef>
#include <tuple>

namespace gex::detail {

/// A range of element indices; by default all.
struct block {
  std::size_t begin = 0;
  std::size_t end = ~std::size_t{0};
};

/// Whether a `T` is best kept in registers.
template <class T, class Value>
inline constexpr bool fits_registers = std::is_trivially_copyable_v<T> &&
                                       sizeof(T) <= 8 * sizeof(Value);

template <class Kernel, class Op, class... T>
BOOST_FORCEINLINE void element_loop(const Kernel kernel, Op op, std::size_t begin, std::size_t end,
                                    T* BOOST_RESTRICT... data) {
  GEX_DETAIL_GCC_PRAGMA("GCC ivdep")
  for (std::size_t i = begin; i < end; ++i) kernel(op, data[i]...);
}

/// The same for a few elements. Unrolled, they can stay in registers, at -O2 too.
template <class Kernel, class Op, class... T>
BOOST_FORCEINLINE void short_loop(const Kernel kernel, Op op, std::size_t size, T*... data) {
  GEX_DETAIL_GCC_PRAGMA("GCC unroll 8")
  for (std::size_t i = 0; i < size; ++i) kernel(op, data[i]...);
}

template <class Hook>
using odeint_algebra_member = typename Hook::odeint_algebra;
template <class Hook, class State>
using global_max_call = decltype(Hook::global_max(std::declval<const State&>(), 0));

/// All that the library does with a state that is no pair.
template <class State, class Value, class Algebra, class Operations>
struct single_space {
  using state_type = State;
  using value_type = Value;
  using view_type = const State&;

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

  static_assert(!is_view<State>(),
                "gex: the state type must own its numbers, which a pointer such as gsl_vector* or "
                "a view does not; give the base a container such as std::vector<double>, and pass "
                "the pointer, range or map to do_step as x");
  static_assert(!is_opencl<State> || std::is_void_v<algebra>,
                "gex: states of Boost.Compute and ViennaCL are not supported; use Odeint's own "
                "steppers, or a std::vector that the system copies to the device");

public:
  static constexpr bool is_small = fits_registers<State, Value>;
  /// Whether `visit` finds each number, in any count of states at once.
  static constexpr bool is_plain = !std::is_void_v<algebra> && shows_numbers<Value, State>();
  /// Whether work on a state can be split into blocks. If not, pass the default block.
  static constexpr bool has_blocks = is_loop && !is_small;

  template <class X>
  static constexpr bool is_native = std::is_same_v<bare<unwrapped<X>>, State>;

  template <class X>
  static view_type view(const X& x) {
    return detail::unwrap(x);
  }

  static std::size_t extent(const State& x) { return size_of(x); }

  static bool same_size(const State& x, const State& y) {
    if constexpr (has<same_size_call, hook, State>)
      return hook::same_size(x, y);
    else
      return detail::same_size(x, y);
  }

  /// Makes `x` a copy of `like`, whatever its size was.
  static void resize(State& x, const State& like) {
    detail::resize(x, like);
    if constexpr (!std::is_void_v<algebra>) detail::require_own_numbers(x, like);
  }

  /// Whether each process holds only a part of a state.
  static constexpr bool is_distributed = has<global_max_call, hook, State>;

  /// The largest of the values that the processes with a part of `x` pass.
  template <class T>
  static T global_max([[maybe_unused]] const State& x, const T& local) {
    if constexpr (is_distributed)
      return hook::global_max(x, local);
    else
      return local;
  }

  /// Runs a kernel (see arithmetic.hpp) over distinct states.
  template <class Kernel, class X, class... Y>
  BOOST_FORCEINLINE static void sweep(block part, const Kernel& kernel, X& x, Y&... y) {
    constexpr bool loops = is_loop && are_aligned<X, Y...>;
    if constexpr (loops && is_small) {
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

  /// Calls `f` with the corresponding numbers of up to three states, in a fixed order.
  template <class F, class X, class... Y>
  static void visit(F& f, X& x, const Y&... y) {
    if constexpr (!std::is_void_v<algebra> && (has_structure<State> || by_operators))
      detail::visit_scalars<Value>(f, x, y...);
    else
      hook::for_each([&f](auto&... e) { detail::visit_scalars<Value>(f, e...); }, x, y...);
  }

  BOOST_FORCEINLINE static bool is_finite(block part, const State& x) {
    bool finite = true;
    auto look = [&finite](const auto& number) { finite &= detail::is_finite(number); };
    if constexpr (has_blocks) {
      const std::size_t end = (std::min)(part.end, size_of(x)), begin = (std::min)(part.begin, end);
      if constexpr (is_number<bare<decltype(*data_of(x))>>)
        finite = detail::all_finite(data_of(x) + begin, end - begin);
      else
        detail::visit_range<Value>(look, data_of(x) + begin, data_of(x) + end);
    } else {
      visit(look, x);
    }
    return global_max(x, finite ? 0 : 1) == 0;
  }
};

/// The same for a pair of values or of references, half by half.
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

  template <class Kernel, class... X>
  BOOST_FORCEINLINE static void sweep(block part, const Kernel& kernel, X&... x) {
    First::sweep(part, kernel, detail::first(x)...);
    Second::sweep(part, kernel, detail::second(x)...);
  }

  template <class F, class... X>
  static void visit(F& f, X&... x) {
    First::visit(f, detail::first(x)...);
    Second::visit(f, detail::second(x)...);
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
};

/// `Chosen`, or `void` if it is only what Odeint would pick for `State` anyway.
template <class Chosen, class State>
using unless_default = std::conditional_t<
    std::is_same_v<Chosen, default_algebra<State>> ||
        std::is_same_v<Chosen, typename odeint::algebra_dispatcher<State>::algebra_type>,
    void, Chosen>;

template <class State, class Value, class Algebra, class Operations>
struct space_of {
  using algebra = unless_default<Algebra, State>;
  using type = single_space<
      State, Value, std::conditional_t<std::is_void_v<algebra>, default_algebra<State>, algebra>,
      std::conditional_t<std::is_void_v<Operations>, default_operations<State>, Operations>>;
};

// As in Odeint's symplectic steppers, the algebra of a pair is that of its first half.
template <class A, class B, class Value, class Algebra, class Operations>
struct space_of<std::pair<A, B>, Value, Algebra, Operations> {
  using algebra = unless_default<Algebra, A>;
  using type = pair_space<typename space_of<A, Value, algebra, Operations>::type,
                          typename space_of<B, Value, algebra, Operations>::type>;
};

/// `void` stands for Odeint's own choice.
template <class State, class Value, class Algebra = void, class Operations = void>
using state_space = typename space_of<State, Value, Algebra, Operations>::type;

/// The relative rounding of a state, which may have fewer digits than the coefficients.
template <class Space, class Value = typename Space::value_type>
Value state_epsilon() {
  using real = typename real_type_of<typename Space::state_type>::type;
  if constexpr (std::is_floating_point_v<real>)
    return (std::max)(Value(std::numeric_limits<Value>::epsilon()),
                      static_cast<Value>(std::numeric_limits<real>::epsilon()));
  else
    return std::numeric_limits<Value>::epsilon();
}

/// Sizes what a system writes to. It starts at zero as in Odeint, where programs count on that and
/// leave the entries of fixed components unwritten.
template <class Space, class Deriv, class State>
void resize_derivative(Deriv& d, const State& like) {
  detail::resize(d, like);
  [[maybe_unused]] multiplier<typename Space::value_type, none> clear{};
  if constexpr (std::is_same_v<Deriv, State>) // Then it is a copy.
    Space::visit(clear, d);
  else if constexpr (is_matrix<Deriv> || has_inner_sizes<Deriv>)
    detail::visit_scalars<typename Space::value_type>(clear, d);
}

/// Single statements on whole states, or on a block of them.
template <class Space>
struct vector_ops {
  using value_type = typename Space::value_type;

  template <class Out, class X>
  BOOST_FORCEINLINE static void copy(Out& out, const X& x, block part = {}) {
    Space::sweep(
        part, [](auto op, auto& o, const auto& a) { op.copy(o, a); }, out, x);
  }
  template <class Out, class A, class X>
  BOOST_FORCEINLINE static void scale(Out& out, const A& a, const X& x, block part = {}) {
    Space::sweep(
        part, [a](auto op, auto& o, const auto& e) { op.scale(o, a, e); }, out, x);
  }
  template <class Out, class A, class X>
  BOOST_FORCEINLINE static void add_scaled(Out& out, const A& a, const X& x, block part = {}) {
    Space::sweep(
        part, [a](auto op, auto& o, const auto& e) { op.add_scaled(o, a, e); }, out, x);
  }
  /// out += x
  template <class Out, class X>
  BOOST_FORCEINLINE static void add(Out& out, const X& x, block part = {}) {
    Space::sweep(
        part, [](auto op, auto& o, const auto& e) { op.add(o, o, e); }, out, x);
  }
  template <class Out, class X, class Y>
  BOOST_FORCEINLINE static void sum(Out& out, const X& x, const Y& y, block part = {}) {
    Space::sweep(
        part, [](auto op, auto& o, const auto& a, const auto& b) { op.add(o, a, b); }, out, x, y);
  }
  template <class Out, class X, class Y>
  BOOST_FORCEINLINE static void difference(Out& out, const X& x, const Y& y, block part = {}) {
    Space::sweep(
        part, [](auto op, auto& o, const auto& a, const auto& b) { op.subtract(o, a, b); }, out, x,
        y);
  }

  /// The largest magnitude of a number in `x`, which must be finite.
  template <class X>
  static value_type max_norm(const X& x) {
    return Space::global_max(x, local_max_norm(x));
  }

  /// The same for this process's part of `x`.
  template <class X>
  static value_type local_max_norm(const X& x) {
    value_type norm(0);
    auto grow = [&norm](const auto& e) { norm = (std::max)(norm, magnitude<value_type>(e)); };
    Space::visit(grow, x);
    return norm;
  }
};

} // namespace gex::detail

#endif
