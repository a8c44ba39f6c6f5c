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
    // A full Jacobian need not mean a costly system: all components may feel one sum.
    const double call = 30 + 4 * size + 2 * (std::min)(entries, 32 * size);
    const double stage = 40 + 8 * size + 2 * fill;
    const double factors = 15 * size + 3 * fill + 2 * updates;
    double calls = jacobian + 3, rest = 2500 + 40 * size + 8 * entries + stage;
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
};

} // namespace gex::detail

#endif
