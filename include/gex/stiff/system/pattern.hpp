// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_SYSTEM_PATTERN_HPP
#define GEX_STIFF_SYSTEM_PATTERN_HPP

#include <gex/detail/message.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <stdexcept>
#include <utility>
#include <vector>

namespace gex::detail {

/// What a `sparsity` holds: a list of entries, or else a band of any size.
struct jacobian_pattern {
  using entry_list = std::vector<std::pair<std::size_t, std::size_t>>;

  /// A `sparsity` lets this reach its private base.
  template <class Sparsity>
  static const jacobian_pattern& of(const Sparsity& given) {
    return given;
  }

  /// Whether both were made from the same arguments.
  bool is_like(const jacobian_pattern& other) const {
    return size == other.size && lower == other.lower && upper == other.upper &&
           (entries == other.entries || (entries && other.entries && *entries == *other.entries));
  }

  void require_size(std::size_t equations) const {
    if (entries && size != equations)
      fail_with<std::invalid_argument>(
          {"gex: the pattern is for ", size, " equations, but the state has ", equations});
  }

  /// About how many entries a row has.
  double row_length(std::size_t equations) const {
    const auto n = static_cast<double>(equations);
    if (entries) return static_cast<double>(entries->size()) / n;
    return (std::min)(n, 1 + static_cast<double>(lower) + static_cast<double>(upper));
  }

  /// Calls `f(row, column)` for each entry.
  template <class F>
  void for_each(std::size_t equations, const F& f) const {
    require_size(equations);
    if (entries) {
      for (const auto& [row, column] : *entries) f(row, column);
      return;
    }
    for (std::size_t j = 0; j < equations; ++j)
      for (std::size_t i = j - (std::min)(j, upper); i < equations && (i < j || i - j <= lower);
           ++i)
        f(i, j);
  }

  std::shared_ptr<const entry_list> entries;
  std::size_t size = 0, lower = 0, upper = 0;
};

} // namespace gex::detail

#endif
