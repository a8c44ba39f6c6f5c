// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_DENSE_SHEET_FIT_HPP
#define GEX_CONTROL_DENSE_SHEET_FIT_HPP

#include <gex/control/dense/sample_parts.hpp>
#include <gex/control/dense/step_polynomial.hpp>
#include <gex/detail/scratch.hpp>
#include <gex/executor/sample_sheet.hpp>

#include <array>
#include <tuple>

namespace gex::detail {

/// The polynomials of a step whose samples are all kept, as rows of numbers.
template <class Composition, class Family>
class sheet_fit {
  using parts = sample_parts<Composition>;
  using space = typename Composition::space;
  using state = typename space::state_type;
  using value = typename space::value_type;

  template <std::size_t I, class X>
  static auto& part(X& x) {
    return parts::template get<I>(x);
  }

  using first_part = bare<decltype(part<0>(std::declval<state&>()))>;
  /// The numbers in a row, or 0 if the type does not fix that.
  static constexpr std::size_t fixed_count =
      parts::count == 1 || std::is_same_v<state, std::pair<first_part, first_part>>
          ? fixed_size<first_part>
          : 0;
  static constexpr std::size_t bytes = fixed_count > 0 && fixed_count * sizeof(value) <= 32 ? 32
                                                                                            : 64;
  static constexpr bool writes_directly =
      holds_numbers<state, value>() && (parts::count == 2 || !is_pair<state>);
  template <std::size_t I>
  using polynomial_type = step_polynomial<value, parts::where[I], Family::most, bytes>;
  using polynomials = std::tuple<polynomial_type<0>,
                                 std::conditional_t<parts::count == 2, polynomial_type<1>, none>>;

public:
  /// Returns the first row for the samples of a step from `x`.
  BOOST_FORCEINLINE value* prepare(const table_shape& table, const typename space::view_type& x) {
    count_ = detail::flat_size<value>(part<0>(x));
    if constexpr (parts::count == 2)
      count_ = (std::max)(count_, detail::flat_size<value>(x.second));
    const std::size_t size = (sample_sheet<value>::rows(table) + 1) * stride();
    if (!work_ || work_->numbers.size() < size || !space::same_size(space::view(work_->error), x))
      allocate(size, x);
    return work_->numbers.data() + stride();
  }

  std::size_t stride() const {
    return padded<value, bytes>(fixed_count > 0 ? fixed_count : count_);
  }

  /// Returns the error of the polynomials of a `proposed_step`. There are `weights` for each part.
  template <bool IsSecondOrder, class Proposal>
  BOOST_FORCEINLINE const state& fit(const sample_weights<value>* weights, const Proposal& step) {
    const auto h = static_cast<value>(without_unit(step.h));
    if constexpr (parts::count == 2) fit_part<1>(weights[1], step.x, step.core.proposal(), h);
    fit_part<0, IsSecondOrder>(weights[0], step.x, step.core.proposal(), h);
    return work_->error;
  }

  /// The last fit belongs to a step that stands.
  void accept() { taken_ = 1 - taken_; }

  BOOST_FORCEINLINE void evaluate(const value& theta, state& x) {
    evaluate_part<0>(theta, x);
    if constexpr (parts::count == 2) evaluate_part<1>(theta, x);
  }

private:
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

  BOOST_NOINLINE void allocate(std::size_t size, const typename space::view_type& x) {
    if (!writes_directly && out_.size() < stride()) out_.resize(stride());
    if (!work_) work_.emplace();
    space::resize(work_->error, x);
    // Past the lowest order there is room for the highest, whose pages stay untouched until then.
    if (size > (2 * Family::least * Family::least + 4) * stride())
      work_->numbers.reserve((2 * Family::most * Family::most + 4) * stride());
    work_->numbers.resize(size);
  }

  template <std::size_t I, bool IsIntegral = false>
  BOOST_FORCEINLINE void fit_part(const sample_weights<value>& weights,
                                  const typename space::view_type& x, const state& next,
                                  const value& h) {
    auto& polynomial = std::get<I>(polynomials_[1 - taken_]);
    value* const error = work_->numbers.data();
    polynomial.prepare(weights, count_);
    detail::flatten(polynomial.start(), part<I>(x));
    detail::flatten(polynomial.end(), part<I>(next));
    if constexpr (IsIntegral)
      polynomial.template integrate<fixed_count>(std::get<1>(polynomials_[1 - taken_]).end(), h,
                                                 error);
    else
      polynomial.template fit<fixed_count>(weights, error + stride(), h, error);
    detail::unflatten(error, part<I>(work_->error));
  }

  struct workspace {
    row_storage<value> numbers; // A row for the error, and the sheet.
    state error{};
  };

  /// Of the last step that stood, and of the one being tried.
  std::array<polynomials, 2> polynomials_;
  std::size_t taken_ = 0, count_ = 0;
  row_storage<value> out_;
  scratch<workspace> work_;
};

} // namespace gex::detail

#endif
