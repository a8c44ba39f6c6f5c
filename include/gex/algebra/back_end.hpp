// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_ALGEBRA_BACK_END_HPP
#define GEX_ALGEBRA_BACK_END_HPP

#include <array>
#include <cstddef>

// The arguments of the two operations through which gex reaches a state on a back end of its own.

namespace gex {

/// For each component and each `r` under `rows`:
///
///     *outputs[r] = matrix[r][0] * *inputs[0] + matrix[r][1] * *inputs[1] + ...
///
/// The terms are to be added in that order, and without any the sum is zero. An output may be an
/// input too, so all inputs of a component must be read before an output is written. All states
/// have one size.
template <class State, class Value>
struct linear_map {
  static constexpr std::size_t max_rows = 8;     ///< The most outputs.
  static constexpr std::size_t max_columns = 16; ///< The most inputs.

  std::size_t rows = 0;                           ///< The number of outputs.
  std::size_t columns = 0;                        ///< The number of inputs.
  std::array<State*, max_rows> outputs{};         ///< They are distinct.
  std::array<const State*, max_columns> inputs{}; ///< They are distinct.
  /// The coefficients.
  std::array<std::array<Value, max_columns>, max_rows> matrix{};
};

/// For each `r` under `rows`, the largest value over the components i of
///
///     |states[r][i]| / (a + b max(|x[i]|, |y[i]|) + of_change |y[i] - x[i]|)
///
/// where a = absolute + absolutes[i] and b = relative + relatives[i]. For a complex number, |z| is
/// the size of its larger part. If a state has a number that is not finite, its result must be
/// infinite, NaN or the largest `Value`.
template <class State, class Value>
struct weighted_max {
  static constexpr std::size_t max_rows = 6; ///< The most states.
  /// The results.
  using result_type = std::array<Value, max_rows>;

  std::size_t rows = 0;                        ///< The number of states.
  std::array<const State*, max_rows> states{}; ///< Those to be measured.
  const State* x = nullptr;                    ///< The start of a step.
  const State* y = nullptr;                    ///< Its end.
  Value absolute{};                            ///< It is positive.
  Value relative{};                            ///< It is not negative.
  Value of_change{};                           ///< It is not negative.
  const State* absolutes = nullptr;            ///< Null, unless components have their own.
  const State* relatives = nullptr;            ///< Null if `absolutes` is.
};

} // namespace gex

#endif
