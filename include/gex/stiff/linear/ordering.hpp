// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_LINEAR_ORDERING_HPP
#define GEX_STIFF_LINEAR_ORDERING_HPP

#include <gex/stiff/linear/pencil.hpp>

// Orders in which to eliminate the equations, so that the factors gain few entries.

namespace gex::detail {

using ordering = index_list (*)(const column_pattern&);

/// Those that are coupled to the fewest others come first. That is enough where the Jacobian is
/// small enough to be stored in full, and takes next to no time.
inline index_list by_degree(const column_pattern& pattern) {
  const std::size_t n = pattern.size();
  index_list order(n), in_row(n);
  for (const std::uint32_t i : pattern.rows) ++in_row[i];
  const auto degree = [&](std::size_t i) {
    return std::size_t{in_row[i] - 1} * (pattern.starts[i + 1] - pattern.starts[i] - 1);
  };
  for (std::size_t i = 0; i < n; ++i) {
    std::size_t place = i;
    for (; place > 0 && degree(order[place - 1]) > degree(i); --place)
      order[place] = order[place - 1];
    order[place] = to_index(i);
  }
  return order;
}

/// A band is taken from both ends at once. That adds no entries, and each row of a solve waits for
/// the last but one, not for the last. Any other pattern is ordered `Otherwise`.
template <ordering Otherwise>
index_list for_sparse(const column_pattern& pattern) {
  const std::size_t n = pattern.size();
  std::size_t below = 0, above = 0;
  pattern.for_each([&](std::size_t i, std::size_t j, std::size_t /*place*/) {
    std::size_t& reach = i > j ? below : above;
    reach = (std::max)(reach, i > j ? i - j : j - i);
  });
  if (n * (below + above + 1) > 2 * pattern.rows.size()) return Otherwise(pattern);
  index_list order(n);
  for (std::size_t i = 0; i < n; ++i) order[i] = to_index(i % 2 == 0 ? i / 2 : n - 1 - i / 2);
  return order;
}

} // namespace gex::detail

#endif
