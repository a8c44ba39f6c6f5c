// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_EXECUTOR_SAMPLE_SHEET_HPP
#define GEX_EXECUTOR_SAMPLE_SHEET_HPP

#include <gex/algebra/flat.hpp>
#include <gex/detail/config.hpp>
#include <gex/method/rounded_table.hpp>

#include <cstddef>

namespace gex::detail {

/// Where a step leaves its evaluations for dense output, one to a row. Row 0 has the slope at the
/// start. Two rows for each stage follow, composition by composition, and two for idle lanes. The
/// step must have no delay.
///
/// The rows of a large state would take too much memory. There each share of the work passes its
/// samples to a `Fold` instead.
template <class Value, class Fold = none>
struct sample_sheet {
  static std::size_t rows_before(const table_shape& table, std::size_t composition) {
    std::size_t rows = 1;
    for (std::size_t i = 0; i < composition; ++i) rows += 2 * table.lengths[i];
    return rows;
  }

  static std::size_t rows(const table_shape& table) { return rows_before(table, table.size()) + 2; }

  Value* row(std::size_t index) const { return numbers + index * stride; }

  Value* numbers;
  std::size_t stride;
  Fold* folds = nullptr;
  std::size_t shares = 0; ///< The number of those.
};

/// Whether the samples of some steps go to folds.
template <class Samples>
inline constexpr bool may_fold = false;
template <class Value, class Fold>
inline constexpr bool may_fold<sample_sheet<Value, Fold>> = is_given<Fold>;

/// The `note` that fills rows, one after another, or else feeds a fold.
template <class Value, class Fold, bool HasRows>
struct sample_writer {
  template <class X>
  BOOST_FORCEINLINE void operator()(X& slope) {
    if constexpr (is_given<Fold>)
      if (BOOST_UNLIKELY(fold != nullptr)) return fold->take(slope);
    if constexpr (HasRows) detail::flatten(next, slope);
    next += stride;
  }

  BOOST_FORCEINLINE void skip() {
    if constexpr (is_given<Fold>)
      if (BOOST_UNLIKELY(fold != nullptr)) return fold->skip();
    next += stride;
  }

  Value* next;
  std::size_t stride;
  Fold* fold;
};

} // namespace gex::detail

#endif
