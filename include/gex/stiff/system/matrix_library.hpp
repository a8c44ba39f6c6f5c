// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_SYSTEM_MATRIX_LIBRARY_HPP
#define GEX_STIFF_SYSTEM_MATRIX_LIBRARY_HPP

#include <gex/detail/message.hpp>

#include <cstddef>
#include <stdexcept>

namespace gex::detail {

/// All that stiff steps on a `Space` need from a library of matrices.
/// external/stiff/eigen_library.hpp defines it, with these members:
///
///     jacobian_call          // A class that calls the user's Jacobian with the matrix it takes.
///     for_each(matrix, f)    // Calls f(row, column, entry) for what that call returns.
///     sparse_ordering()      // An `ordering` for a large pattern that is no band.
///     full_lu_maker()        // For large matrices that are nearly full. It may be null.
template <class Space>
struct matrix_library;

inline void require_square(std::size_t rows, std::size_t columns, std::size_t size,
                           const char* name) {
  if (rows != size || columns != size)
    fail_with<std::invalid_argument>({"gex: the size of the ", name, " is not that of the state: ",
                                      rows, " by ", columns, ", for ", size, " equations"});
}

} // namespace gex::detail

#endif
