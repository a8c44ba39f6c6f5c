// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_DENSE_SAMPLED_INTERIOR_HPP
#define GEX_CONTROL_DENSE_SAMPLED_INTERIOR_HPP

#include <gex/control/dense/last_step.hpp>
#include <gex/control/dense/step_polynomial.hpp>
#include <gex/control/size/step_control.hpp>
#include <gex/detail/scratch.hpp>

#include <array>
#include <memory>
#include <tuple>
#include <vector>

namespace gex::detail {

/// States inside a step, from a polynomial through the evaluations that the step made anyway. Step
/// control keeps its error within the tolerance.
template <class Stepper>
class sampled_interior {
public:
  using control_type = step_control<Stepper, true>;
  static constexpr bool takes_samples = true, steers = false;

private:
  using space = typename control_type::space;
  using state = typename space::state_type;
  using value = typename space::value_type;
  using real_time = typename control_type::real_time;
  using ends = last_step<state, typename control_type::time>;
  using composition = typename control_type::core_type::composition_type;
  /// A Verlet base samples q and p at different times, and each gets a polynomial of its own.
  static constexpr std::size_t parts = composition::is_first_order ? 1 : 2;

  template <std::size_t I, class X>
  static auto& part(X& x) {
    if constexpr (parts == 1)
      return x;
    else
      return std::get<I>(x);
  }

  using family = typename control_type::family;
  using part_weights = sample_weights<value>;
  using first_part = bare<decltype(part<0>(std::declval<state&>()))>;
  /// The numbers in a row, or 0 if the type does not fix that.
  static constexpr std::size_t fixed_count =
      parts == 1 || std::is_same_v<state, std::pair<first_part, first_part>>
          ? fixed_size<first_part>
          : 0;
  static constexpr std::size_t bytes = fixed_count > 0 && fixed_count * sizeof(value) <= 32 ? 32
                                                                                            : 64;
  static constexpr bool writes_directly =
      holds_numbers<state, value>() && (parts == 2 || !is_pair<state>);
  static constexpr std::array<sampling, 2> where{parts == 1 ? sampling::all : sampling::even,
                                                 sampling::odd};
  template <std::size_t I>
  using polynomial_type = step_polynomial<value, where[I], family::most, bytes>;
  using polynomials =
      std::tuple<polynomial_type<0>, std::conditional_t<parts == 2, polynomial_type<1>, none>>;

public:
  template <class System>
  static System& hold(System& system, const state& /*x*/) {
    return system;
  }

  static bool is_costly() { return false; }

  void reset() {}

  /// Where a step from `x` is to leave its evaluations.
  BOOST_FORCEINLINE sample_sheet<value> sheet(const table_shape& table,
                                              const typename space::view_type& x) {
    count_ = detail::flat_size<value>(part<0>(x));
    if constexpr (parts == 2) count_ = (std::max)(count_, detail::flat_size<value>(x.second));
    const std::size_t size = (sample_sheet<value>::rows(table) + 1) * stride();
    if (!work_ || work_->numbers.size() < size || !space::same_size(space::view(work_->error), x))
      allocate(size, x);
    return {work_->numbers.data() + stride(), stride()};
  }

  /// Fits a polynomial to a proposed step, and returns the size of its error.
  template <class Proposal>
  BOOST_FORCEINLINE double fit(std::size_t compositions, const Proposal& step) {
    const part_weights* const weights = weights_for(compositions);
    const auto h = static_cast<value>(without_unit(step.h));
    fit_part<0>(weights[0], step.x, step.core.proposal(), h);
    if constexpr (parts == 2) fit_part<1>(weights[1], step.x, step.core.proposal(), h);
    // Rounding errors partly cancel, so their worst sum is tolerated, but not aimed at.
    return step.size(work_->error, aimed_fraction * amplification(compositions) / 2);
  }

  /// Of rounding, inside a step.
  double amplification(std::size_t compositions) const {
    return weights_for(compositions)->amplification;
  }

  /// The last fit belongs to a step that stands.
  void accept(control_type& /*control*/, const ends& /*step*/) { taken_ = 1 - taken_; }

  template <class State>
  BOOST_FORCEINLINE void write(control_type& control, const ends& step, const real_time& when,
                               State& x) {
    if constexpr (std::is_same_v<State, state> && (is_real_array<state>() || is_number<state>)) {
      detail::fit<space>(x, step.current);
      evaluate(static_cast<value>(step.fraction(when)), x);
    } else {
      detail::assign<space>(x, accurate(control, step, when));
    }
  }

  const state& accurate(control_type& /*control*/, const ends& step, const real_time& when) {
    if (!result_ || !space::same_size(space::view(*result_), space::view(step.current)))
      result_.emplace(step.current);
    evaluate(static_cast<value>(step.fraction(when)), *result_);
    return *result_;
  }

  const state& sketch(control_type& control, const ends& step, const real_time& when,
                      std::size_t /*level*/) {
    return accurate(control, step, when);
  }

  const state& outside(control_type& control, const ends& step, const real_time& when) {
    return accurate(control, step, when);
  }

private:
  std::size_t stride() const {
    return padded<value, bytes>(fixed_count > 0 ? fixed_count : count_);
  }

  BOOST_FORCEINLINE void evaluate(const value& theta, state& x) {
    evaluate_part<0>(theta, x);
    if constexpr (parts == 2) evaluate_part<1>(theta, x);
  }

  template <std::size_t I>
  BOOST_FORCEINLINE void evaluate_part(const value& theta, state& x) {
    const auto& polynomial = std::get<I>(polynomials_[taken_]);
    if constexpr (writes_directly) {
      polynomial.template evaluate<fixed_count>(theta, detail::array_of<0>(part<I>(x)));
    } else {
      polynomial.template evaluate<fixed_count>(theta, out_.data());
      detail::unflatten(out_.data(), part<I>(x));
    }
  }

  /// For each number of compositions, those of each part.
  using weights_type = stock<part_weights>;
  static std::shared_ptr<const weights_type> all_weights() {
    return computed_once<value>([] {
      weights_type all;
      all.reserve(parts * (family::most + 1 - family::least));
      for (std::size_t n = 0; n < all.capacity(); ++n)
        all.emplace_back(family::least + n / parts, where[n % parts]);
      return all;
    });
  }

  const part_weights* weights_for(std::size_t compositions) const {
    return &(*weights_)[parts * (compositions - family::least)];
  }

  BOOST_NOINLINE void allocate(std::size_t size, const typename space::view_type& x) {
    if (!writes_directly && out_.size() < stride()) out_.resize(stride());
    if (!work_) work_.emplace();
    space::resize(work_->error, x);
    // Past the lowest order there is room for the highest, whose pages stay untouched until then.
    if (size > (2 * family::least * family::least + 4) * stride())
      work_->numbers.reserve((2 * family::most * family::most + 4) * stride());
    work_->numbers.resize(size);
  }

  template <std::size_t I>
  BOOST_FORCEINLINE void fit_part(const part_weights& weights, const typename space::view_type& x,
                                  const state& next, const value& h) {
    auto& polynomial = std::get<I>(polynomials_[1 - taken_]);
    value* const error = work_->numbers.data();
    polynomial.prepare(weights, count_);
    detail::flatten(polynomial.start(), part<I>(x));
    detail::flatten(polynomial.end(), part<I>(next));
    polynomial.template fit<fixed_count>(weights, error + stride(), h, error);
    detail::unflatten(error, part<I>(work_->error));
  }

  struct workspace {
    row_storage<value> numbers; // A row for the error, and the sheet.
    state error{};
  };

  std::shared_ptr<const weights_type> weights_ = all_weights();
  /// Of the last step that stood, and of the one being tried.
  std::array<polynomials, 2> polynomials_;
  std::size_t taken_ = 0, count_ = 0;
  row_storage<value> out_;
  scratch<workspace> work_;
  scratch<state> result_;
};

} // namespace gex::detail

#endif
