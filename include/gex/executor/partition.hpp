// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_EXECUTOR_PARTITION_HPP
#define GEX_EXECUTOR_PARTITION_HPP

#include <gex/method/rounded_table.hpp>

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <vector>

namespace gex::detail {

/// A split of compositions over workers that keeps the largest load low: first fit, longest first,
/// under the least limit at which all fit. A worker may be left with nothing.
class partition {
public:
  /// With room for `capacity` compositions and workers, so that `assign` need not allocate.
  explicit partition(std::size_t capacity = 0) {
    if (capacity == 0) return;
    for (auto* v : {&owner_, &load_, &members_, &bounds_}) v->reserve(capacity + 1);
  }

  /// With `spread`, each goes to the worker with the least load instead, if that keeps the limit.
  void assign(const table_shape& table, std::size_t workers, bool spread = false) {
    const auto total =
        std::accumulate(table.lengths.begin(), table.lengths.end(), table.setup * table.size());
    std::size_t limit =
        (std::max)((total + workers - 1) / workers, table.lengths[table.longest_first[0]]);
    while (!fit(table, workers, limit, false)) ++limit;
    if (spread && !fit(table, workers, limit, true)) fit(table, workers, limit, false);

    members_.clear();
    bounds_.assign(1, 0);
    for (std::size_t worker = 0; worker < workers; ++worker) {
      for (const std::size_t i : table.longest_first)
        if (owner_[i] == worker) members_.push_back(i);
      bounds_.push_back(members_.size());
    }
  }

  std::size_t workers() const { return load_.size(); }
  std::size_t load(std::size_t worker) const { return load_[worker]; }
  std::size_t max_load() const { return *std::max_element(load_.begin(), load_.end()); }

  /// A worker's compositions, longest first.
  const std::size_t* members(std::size_t worker) const { return members_.data() + bounds_[worker]; }
  std::size_t count(std::size_t worker) const { return bounds_[worker + 1] - bounds_[worker]; }

private:
  bool fit(const table_shape& table, std::size_t workers, std::size_t limit, bool spread) {
    owner_.resize(table.lengths.size());
    load_.assign(workers, 0);
    for (const std::size_t i : table.longest_first) {
      auto worker = static_cast<std::size_t>(
          spread ? std::min_element(load_.begin(), load_.end()) - load_.begin() : 0);
      const std::size_t load = table.lengths[i] + table.setup;
      while (load_[worker] + load > limit)
        if (++worker == workers) return false;
      owner_[i] = worker;
      load_[worker] += load;
    }
    return true;
  }

  std::vector<std::size_t> owner_, load_, members_, bounds_;
};

/// Stages that the busiest of `workers` runs.
inline std::size_t busiest_load(const table_shape& table, std::size_t workers) {
  partition split;
  split.assign(table, (std::min)(workers, table.lengths.size()));
  return split.max_load();
}

} // namespace gex::detail

#endif
