// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_DENSE_ROWS_HPP
#define GEX_CONTROL_DENSE_ROWS_HPP

#include <gex/detail/chunk.hpp>

#include <boost/align/aligned_allocator_adaptor.hpp>
#include <boost/core/default_allocator.hpp>

#include <memory>
#include <vector>

namespace gex::detail {

/// Rows of numbers, each padded to whole chunks. No chunk then lies across two cache lines.
///
/// From `std::allocator` the adaptor would inherit C++23's `allocate_at_least`, whose blocks it
/// cannot free.
template <class Value>
using row_storage =
    std::vector<Value,
                boost::alignment::aligned_allocator_adaptor<boost::default_allocator<Value>, 64>>;

} // namespace gex::detail

#endif
