// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_SYSTEM_MEMORY_HPP
#define GEX_STIFF_SYSTEM_MEMORY_HPP

#include <gex/detail/config.hpp>

#include <algorithm>
#include <cstddef>
#include <fstream>
#include <string>

#if __has_include(<unistd.h>)
#include <unistd.h>
#endif

namespace gex::detail {

/// In bytes, or a guess.
inline double physical_memory() {
#ifdef _SC_PHYS_PAGES
  if (const auto pages = sysconf(_SC_PHYS_PAGES); pages > 0)
    return static_cast<double>(pages) * static_cast<double>(sysconf(_SC_PAGESIZE));
#endif
  return 64e9;
}

/// The least of `bytes` and the limits of this process's control groups and their parents, which
/// Linux enforces by ending it. Containers and batch systems set them. `root` is where to find
/// /proc and /sys.
GEX_DETAIL_COLD inline double within_control_groups(double bytes, const std::string& root = "") {
  std::ifstream groups(root + "/proc/self/cgroup");
  for (std::string id, controllers, path; std::getline(groups, id, ':') &&
                                          std::getline(groups, controllers, ':') &&
                                          std::getline(groups, path);) {
    const bool is_unified = controllers.empty();
    if (!is_unified && (',' + controllers + ',').find(",memory,") == std::string::npos) continue;
    const std::string mount = root + (is_unified ? "/sys/fs/cgroup" : "/sys/fs/cgroup/memory");
    for (path.insert(0, mount); path.size() >= mount.size(); path.erase(path.rfind('/'))) {
      std::ifstream file(path + (is_unified ? "/memory.max" : "/memory.limit_in_bytes"));
      if (double limit = 0; file >> limit) bytes = (std::min)(bytes, limit);
    }
  }
  return bytes;
}

/// Of a dense Jacobian, the user's copy of it, and the factors of a few compositions.
template <class Value>
double dense_bytes(std::size_t size) {
  return static_cast<double>(size) * static_cast<double>(size) * sizeof(Value) * 8;
}

/// Any process gets so many.
inline constexpr double few_bytes = 1e8;

inline bool fits_in_memory(double needed) {
  return needed <= few_bytes || needed <= within_control_groups(physical_memory());
}

} // namespace gex::detail

#endif
