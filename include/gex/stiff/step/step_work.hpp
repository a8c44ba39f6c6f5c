// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_STEP_STEP_WORK_HPP
#define GEX_STIFF_STEP_STEP_WORK_HPP

#include <gex/method/rounded_table.hpp>

#include <algorithm>
#include <cstddef>

namespace gex::detail {

/// The counts that the time of a stiff step depends on.
struct step_work {
  /// For a step of that shape whose evaluations are shared by `workers`, in about the time of one.
  double cost(const table_shape& shape, std::size_t workers) const {
    const double call = of_call + of_call_by_number * size +
                        of_entry * (std::min)(entries, most_entries_a_row * size);
    const double stage = of_stage + of_stage_by_number * size + of_entry * fill;
    const double factors = of_pivot * size + of_factor_entry * fill + of_entry * updates;
    double calls = jacobian + calls_of_checks,
           rest = of_checks + of_checks_by_number * size + of_checks_by_entry * entries + stage;
    for (std::size_t j = 0; j < shape.size(); ++j) {
      const auto length = static_cast<double>(shape.lengths[shape.longest_first[j]]);
      calls += length - 1;
      if (j % span == 0) rest += factors + length * stage;
    }
    return calls / static_cast<double>((std::min)(workers, shape.size())) + rest / call;
  }

  double size = 0;
  double entries = 0, fill = 0; ///< Of the Jacobian, and of the factors.
  double updates = 0;           ///< Multiplications in a factorization.
  double jacobian = 0;          ///< Evaluations for one.
  std::size_t span = 1;         ///< Compositions that share a factorization.

private:
  // Measured times. In their unit, adding the product with one entry of a matrix takes `of_entry`.
  static constexpr double of_entry = 2;
  static constexpr double of_call = 30, of_call_by_number = 4;
  static constexpr double of_stage = 40, of_stage_by_number = 8;
  static constexpr double of_pivot = 15, of_factor_entry = 3;
  static constexpr double of_checks = 2500, of_checks_by_number = 40, of_checks_by_entry = 8;
  static constexpr double calls_of_checks = 3;
  /// A full Jacobian need not mean a costly system: all components may feel one sum.
  static constexpr double most_entries_a_row = 32;
};

} // namespace gex::detail

#endif
