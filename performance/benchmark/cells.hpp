// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_PERFORMANCE_BENCHMARK_CELLS_HPP
#define GEX_PERFORMANCE_BENCHMARK_CELLS_HPP

#include <array>

namespace harness {

// The rows and columns of the tables for problems that are not stiff.
inline constexpr std::array targets{1e-10, 1e-6};
inline constexpr std::array target_names{"1e-10", "1e-6"};
inline constexpr std::array output_counts{1, 100, 2000};

} // namespace harness

#endif
