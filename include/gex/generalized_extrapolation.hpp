// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_GENERALIZED_EXTRAPOLATION_HPP
#define GEX_GENERALIZED_EXTRAPOLATION_HPP

#include <gex/detail/off_stack.hpp>
#include <gex/executor/sequential.hpp>
#include <gex/interface/step_forms.hpp>
#include <gex/interface/stepper_types.hpp>
#include <gex/method/rounded_table.hpp>
#include <gex/method/variable_mpe.hpp>
#include <gex/step/extrapolator.hpp>

#include <boost/numeric/odeint/stepper/stepper_categories.hpp>

#include <memory>
#include <stdexcept>
#include <string>

namespace gex {
namespace detail {

template <class Base>
using types_of_base =
    stepper_types<typename composition_for<Base>::type, detected_or<void, algebra_member, Base>,
                  detected_or<void, operations_member, Base>,
                  detected_or<odeint::always_resizer, resizer_member, Base>>;

struct stepper_access;

} // namespace detail

/// An Odeint stepper of high order, made from a symmetric base S:
///
///     x_next = x + sum over i of b_i ((S(a_im h) o ... o S(a_i1 h))^p (x) - x),   h = dt / p
///
/// A step is all or nothing: if it throws, the state is unchanged and the stepper is still usable.
///
/// \tparam Base       `position_verlet`, `strang_splitting`, `gragg_midpoint`, `implicit_midpoint`,
///                    Odeint's `velocity_verlet`, or a symmetric stepper of your own.
/// \tparam Method     One of `gex::methods`, a class with `static method_table table()`, or
///                    `method_table` itself for a method chosen at run time.
/// \tparam Executor   `sequential`, `tbb_tasks`, `simd_lanes` or `mpi_ranks`.
/// \tparam Summation  `increment_sum`, `compensated_sum` or `plain_sum`.
template <class Base, class Method, class Executor = sequential, class Summation = increment_sum>
class generalized_extrapolation
    : public detail::types_of_base<Base>,
      public detail::step_forms<generalized_extrapolation<Base, Method, Executor, Summation>,
                                typename detail::composition_for<Base>::type> {
  using core_type = detail::extrapolator<Base, Executor, Summation>;
  using composition_type = typename core_type::composition_type;
  using plan_type = typename core_type::plan_type;
  using space = typename core_type::space;
  using fixed_method = typename detail::fixed_method<Method, typename core_type::value_type>::type;
  using traits = detail::method_traits<fixed_method>;

public:
  using state_type = typename core_type::state_type; ///< The base's state.
  using value_type = typename core_type::value_type; ///< The type of the coefficients.
  using time_type = typename core_type::time_type;   ///< The type of `t` and `dt`.
  using order_type = unsigned short;                 ///< The type of `order()`.
  using stepper_type = generalized_extrapolation;    ///< This class.
  using base_type = Base;                            ///< The base.
  using method_type = Method;                        ///< The method.
  using executor_type = Executor;                    ///< The executor.
  using summation_type = Summation;                  ///< The summation.
  /// The Odeint concept that this class models.
  using stepper_category = std::conditional_t<composition_type::is_first_order,
                                              boost::numeric::odeint::explicit_error_stepper_tag,
                                              boost::numeric::odeint::error_stepper_tag>;

  /// The order, or 0 if the method does not state it at compile time.
  static constexpr order_type order_value = traits::order;

  static_assert(traits::is_method,
                "gex: Method must be one of gex::methods, such as gex::methods::mpe<8>, a class "
                "with static gex::method_table table(), or gex::method_table");
  static_assert(!detail::has_fixed_precision<value_type> ||
                    std::numeric_limits<value_type>::digits10 <= traits::digits,
                "gex: the number type has more digits than this method's table; use "
                "gex::methods::mpe, which is exact, or pass "
                "Method::table().with_limited_precision() as a gex::method_table");

  /// With a default base and executor.
  generalized_extrapolation() : generalized_extrapolation(*detail::off_stack<Base>(), Executor()) {}
  /// Each composition gets a copy of `base`.
  explicit generalized_extrapolation(const Base& base)
      : generalized_extrapolation(base, Executor()) {}
  /// With a default base.
  explicit generalized_extrapolation(Executor executor)
      : generalized_extrapolation(*detail::off_stack<Base>(), std::move(executor)) {}
  /// Each composition gets a copy of `base`.
  generalized_extrapolation(const Base& base, Executor executor)
      : generalized_extrapolation(fixed_plan(), base, std::move(executor)) {}

  /// For a `Method` of `method_table`.
  explicit generalized_extrapolation(const method_table& table, const Base& base = Base(),
                                     Executor executor = Executor())
      : generalized_extrapolation(plan_for(table), base, std::move(executor)) {}
  /// For a `Method` of `method_table`.
  generalized_extrapolation(const method_table& table, Executor executor)
      : generalized_extrapolation(table, *detail::off_stack<Base>(), std::move(executor)) {}

  /// The order of the method.
  order_type order() const { return static_cast<order_type>(plan_.table->order); }

  /// The same as `order()`.
  order_type stepper_order() const { return order(); }

  /// The estimate of a step's error goes as `dt` to the power `error_order() + 1`. It is 0 if the
  /// method has no estimate.
  order_type error_order() const { return static_cast<order_type>(plan_.table->error_order()); }

  /// Odeint's algebra for the state, as its `controlled_runge_kutta` asks for it.
  auto& algebra() { return algebra_; }

  /// The method's weights and stages.
  const method_table& table() const {
    if constexpr (traits::is_expansion) {
      static const method_table exact = fixed_method::table();
      return exact;
    } else {
      return *plan_.table->exact;
    }
  }

  /// From now on a step of `dt` runs each composition `p` times with `h = dt / p`, and sums once.
  /// Throws `std::invalid_argument` if `p` is under 1.
  template <class Integer>
  void set_delay(Integer p) {
    static_assert(std::is_integral_v<Integer>, "gex: the delay must be a whole number");
    // An unsigned count that went below zero is no delay either.
    if (static_cast<std::ptrdiff_t>(p) < 1)
      detail::fail_with<std::invalid_argument>(
          {"gex: the delay must be at least 1, not ", static_cast<std::ptrdiff_t>(p)});
    plan_ = plan_type(plan_.table, static_cast<std::size_t>(p));
  }

  /// Basic steps between two sums.
  std::size_t delay() const { return plan_.delay; }

  /// From now on `project(x, t)` changes `x` in place after each step that stands, and in each
  /// output and event. If it throws or gives NaN, the step fails. It is copied with the stepper,
  /// unless it is wrapped in `std::ref`. `nullptr` removes it.
  template <class Project>
  void set_projection(Project project) {
    projection_.set(std::move(project));
  }

  /// Sizes the scratch for states like `x`, or like `(x, x)` if `x` is half of a pair. There is no
  /// need to call it: each step adapts to the size of its state.
  template <class State>
  void adjust_size(const State& x) {
    if constexpr (!detail::is_pair<state_type> ||
                  detail::is_pair<detail::bare<detail::unwrapped<const State>>>)
      core_.reserve(x);
    else if constexpr (std::is_same_v<state_type, std::pair<State, State>>)
      core_.reserve(std::make_pair(std::cref(x), std::cref(x)));
  }

  /// Forgets the carry of `compensated_sum`. Nothing else that is kept between steps changes them.
  void reset() { core_.sum().reset(); }

  /// The rounding carry that a step from `x` would use: zero unless `x` is the result of the last
  /// step. With `x` it is all that a bit-exact restart needs. Only for `compensated_sum`.
  template <class State>
  state_type carry(const State& x) const {
    require_carry<State>();
    detail::scratch<state_type> buffer;
    return core_.sum().carry(detail::view_of<space>(x, buffer));
  }

  /// Makes `carry` the rounding carry of a step from `x`. Only for `compensated_sum`.
  template <class State>
  void set_carry(const State& x, const state_type& carry) {
    require_carry<State>();
    detail::scratch<state_type> buffer;
    core_.sum().set_carry(detail::view_of<space>(x, buffer), space::view(carry));
  }

  /// The base that the compositions copy.
  const Base& base() const { return core_.base(); }
  /// The executor.
  Executor& executor() { return core_.executor(); }
  /// The executor.
  const Executor& executor() const { return core_.executor(); }

private:
  friend detail::step_forms<generalized_extrapolation, composition_type>;
  friend detail::stepper_access;

  generalized_extrapolation(plan_type plan, const Base& base, Executor executor)
      : plan_(std::move(plan)), core_(base, std::move(executor), plan_.table->size()) {
    constexpr unsigned known = composition_type::base_order;
    static_assert(traits::base_order == 2 || known == 0 || known >= traits::base_order,
                  "gex: this method needs a base of higher order; leave out mpe's BaseOrder");
    if constexpr (!traits::is_expansion)
      if (const unsigned needed = plan_.table->base_order;
          needed > 2 && known != 0 && known < needed)
        detail::fail_with<std::invalid_argument>(
            {"gex: the method needs a base of order ", needed});
  }

  static plan_type fixed_plan() {
    static_assert(!traits::at_run_time,
                  "gex: with gex::method_table as Method, pass the table to the constructor");
    if constexpr (traits::at_run_time || !traits::is_method)
      return plan_type(nullptr, 1);
    else
      return detail::plan_of<plan_type, fixed_method, value_type>();
  }

  static plan_type plan_for(const method_table& table) {
    static_assert(traits::at_run_time,
                  "gex: to pass a table to the constructor, use gex::method_table as Method");
    return plan_type(detail::rounded<value_type>(table), 1);
  }

  template <class State>
  static void require_carry() {
    static_assert(std::is_same_v<Summation, compensated_sum> || detail::always_false<State>,
                  "gex: only compensated_sum has a carry; name it as the Summation");
  }

  template <class System>
  static constexpr bool accepts() {
    static_assert(traits::forward || !composition_type::template forward_only<System>,
                  "gex: the method has negative substeps, but the base or a flow is "
                  "forward-only; use gex::methods::mpe");
    return core_type::engine_type::template accepts<System>();
  }

  /// Every form of `do_step`. The formula is `propose`, in step/extrapolator.hpp.
  template <class System, class In, class Deriv, class Out, class Error>
  void do_step_impl(System& system, const In& in, const Deriv& dxdt, const time_type& t, Out& out,
                    const time_type& dt, Error& error) try {
    constexpr bool needs_control = detail::is_automatic<generalized_extrapolation>;
    static_assert(!needs_control,
                  "gex: automatic_extrapolation needs gex's step control; pass it to "
                  "odeint::make_controlled or make_dense_output, or for fixed steps take "
                  "explicit_extrapolation or stiff_extrapolation");
    if constexpr (needs_control) {
      return;
    } else if constexpr (accepts<System>()) {
      const auto& x =
          core_.template open<System>(plan_, in, t, dt, [&]([[maybe_unused]] const auto& start) {
            detail::require_same_front<space>(detail::unwrap(in), detail::unwrap(out));
            if constexpr (detail::is_given<Error>) {
              plan_.table->require_estimate();
              if constexpr (!space::template is_native<Error>)
                detail::fit<space>(detail::unwrap(error), start);
            }
          });
      if (detail::is_no_time(dt)) {
        core_.idle(t);
        if constexpr (detail::is_given<Error>) detail::assign<space>(error, zero_like(x));
        return detail::assign<space>(out, x);
      }
      auto window = core_.window_of(plan_, t, dt);
      window.is_checked = detail::is_given<Error> && composition_type::has_chains;
      constexpr auto use =
          detail::is_given<Error> ? detail::step_use::estimated : detail::step_use::plain;
      if (!core_.template propose<use>(plan_, system, x, dxdt, t, dt, window))
        detail::throw_non_finite(t, dt);
      if constexpr (detail::is_given<Error>) detail::assign<space>(error, estimate());
      if (BOOST_UNLIKELY(!!projection_)) core_.project(projection_, x, t + dt);
      core_.commit(out);
    }
  } catch (...) {
    core_.spoil();
    throw;
  }

  const state_type& zero_like(const typename space::view_type& x) {
    state_type& zero = core_.spare(detail::of_estimate);
    detail::vector_ops<space>::scale(zero, value_type(0), x);
    return zero;
  }

  /// For each component the estimate, or the gap between the chains if that is larger.
  const state_type& estimate() {
    state_type& error = embedded_estimate();
    if constexpr (composition_type::has_chains)
      space::take_larger(error, core_.gap(plan_, core_.combine(plan_, detail::of_solution)));
    return error;
  }

  state_type& embedded_estimate() {
    using ops = detail::vector_ops<space>;
    if (!plan_.table->blends()) return core_.combine(plan_, detail::of_estimate);
    const value_type rough = ops::max_norm(core_.combine(plan_, detail::of_rough_estimate));
    state_type& error = core_.combine(plan_, detail::of_estimate);
    if (const value_type fine = ops::max_norm(error); fine > 0)
      ops::rescale(error, value_type(plan_.table->blend(fine, rough) / fine));
    return error;
  }

  plan_type plan_;
  core_type core_;
  typename core_type::projection_type projection_;
  typename detail::types_of_base<Base>::algebra_type algebra_;
};

namespace detail {

/// The parts of a stepper that step control works on.
struct stepper_access {
  template <class Stepper>
  static auto& core(Stepper& stepper) {
    return stepper.core_;
  }

  template <class Stepper>
  static const auto& plan(const Stepper& stepper) {
    return stepper.plan_;
  }

  template <class Stepper>
  static auto& projection(Stepper& stepper) {
    return stepper.projection_;
  }

  template <class Stepper, class System>
  static constexpr bool accepts() {
    return Stepper::template accepts<System>();
  }
};

template <class T>
inline constexpr bool is_extrapolation = false;
template <class... Parameters>
inline constexpr bool is_extrapolation<generalized_extrapolation<Parameters...>> = true;

} // namespace detail
} // namespace gex

#endif
