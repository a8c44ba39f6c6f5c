// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_LINEAR_ELIMINATION_HPP
#define GEX_STIFF_LINEAR_ELIMINATION_HPP

#include <gex/errors.hpp>
#include <gex/stiff/linear/pencil.hpp>

#include <functional>
#include <limits>
#include <memory>

namespace gex::detail {

/// The pivots of M - hJ and the places of its LU factors, row by row. Rows and columns keep their
/// own numbers, so a solve needs no permutation.
struct elimination {
  struct step {
    std::uint32_t row, column, source;  ///< Of the pivot. A source is a place in the pencil.
    std::uint32_t lower_end, upper_end; ///< Of the row's entries. They start where the last ended.
  };
  struct triangle {
    index_list columns, sources;
  };
  /// The steps from `first` to before `last` are those of a band that is taken from both ends: in
  /// each triangle, a row's entries belong to the steps 2, 4, ..., 2 `reach` away.
  struct band_steps {
    std::size_t first = 1, last = 1, reach = 0;
  };

  std::vector<step> steps; ///< From 1 on. Step 0 is empty.
  index_list step_of;      ///< That has its pivot in each column.
  /// In each row, the entry whose unknown a solve finds last comes last.
  triangle lower, upper;
  band_steps band;
  double updates = 0; ///< Multiplications in a factorization.
};

[[noreturn]] inline void throw_singular() {
  throw step_error("gex: the matrix of a stiff step is singular");
}

/// Finds an `elimination` by carrying it out for one h.
template <class Value>
class eliminator {
public:
  /// Takes the rows in the given `order`. A diagonal entry is the pivot unless it is at most
  /// `threshold` times the largest of its row. Returns null if it takes over `most_updates`.
  static std::shared_ptr<const elimination>
  run(const pencil<Value>& p, const index_list& order, const Value& h, const Value& threshold,
      double most_updates = (std::numeric_limits<double>::max)()) {
    eliminator self(p);
    for (const std::uint32_t row : order) {
      self.load(p, row, h);
      self.reduce();
      self.pivot(row, threshold);
      if (self.found_->updates > most_updates) return nullptr;
    }
    self.sort_upper();
    self.find_band();
    return std::move(self.found_);
  }

private:
  struct cell {
    Value value{0};
    std::uint32_t seen_in = 0, source = 0;
  };

  explicit eliminator(const pencil<Value>& p)
      : starts_(p.size + 2), entries_(p.pattern.rows.size()), cells_(p.size),
        nowhere_(to_index(p.pattern.rows.size())) {
    for (const std::uint32_t i : p.pattern.rows) ++starts_[i + 2];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    p.pattern.for_each([&](std::size_t i, std::size_t j, std::size_t place) {
      entries_[starts_[i + 1]++] = {to_index(j), to_index(place)};
    });
    found_->steps.reserve(p.size + 1);
    found_->steps.push_back({});
    found_->step_of.resize(p.size);
    for (index_list* list : {&found_->lower.columns, &found_->lower.sources, &found_->upper.columns,
                             &found_->upper.sources})
      list->reserve(2 * std::size_t{nowhere_});
    upper_.reserve(2 * std::size_t{nowhere_}), waiting_.reserve(p.size), open_.reserve(p.size);
  }

  std::uint32_t current() const { return to_index(found_->steps.size()); }

  void enter(std::uint32_t column, const Value& value, std::uint32_t source) {
    cells_[column] = {value, current(), source};
    if (found_->step_of[column] == 0) return open_.push_back(column);
    waiting_.push_back(found_->step_of[column]);
    std::push_heap(waiting_.begin(), waiting_.end(), std::greater<>());
  }

  void load(const pencil<Value>& p, std::size_t row, const Value& h) {
    open_.clear();
    for (std::size_t e = starts_[row]; e < starts_[row + 1]; ++e) {
      const auto [column, place] = entries_[e];
      enter(column, p.mass[place] - h * p.jacobian[place], place);
    }
  }

  void reduce() {
    const std::uint32_t now = current();
    while (!waiting_.empty()) {
      std::pop_heap(waiting_.begin(), waiting_.end(), std::greater<>());
      const elimination::step* const earlier = &found_->steps[waiting_.back()];
      waiting_.pop_back();
      const cell lead = cells_[earlier->column];
      found_->lower.columns.push_back(earlier->column);
      found_->lower.sources.push_back(lead.source);
      const std::size_t first = earlier[-1].upper_end, last = earlier->upper_end;
      for (std::size_t e = first; e < last; ++e) {
        const std::uint32_t column = found_->upper.columns[e];
        if (cells_[column].seen_in != now) enter(column, Value(0), nowhere_);
        cells_[column].value -= lead.value * upper_[e];
      }
      found_->updates += static_cast<double>(last - first);
    }
  }

  void pivot(std::uint32_t row, const Value& threshold) {
    std::uint32_t best = row;
    Value largest(0), own(0);
    for (const std::uint32_t column : open_) {
      const auto size = magnitude<Value>(cells_[column].value);
      if (size > largest) largest = size, best = column;
      if (column == row) own = size;
    }
    if (!(largest > 0)) throw_singular();
    if (own > threshold * largest) best = row;
    const Value inverse = 1 / cells_[best].value;
    for (const std::uint32_t column : open_) {
      if (column == best) continue;
      found_->upper.columns.push_back(column);
      found_->upper.sources.push_back(cells_[column].source);
      upper_.push_back(cells_[column].value * inverse);
    }
    found_->step_of[best] = current();
    found_->steps.push_back({row, best, cells_[best].source, to_index(found_->lower.columns.size()),
                             to_index(upper_.size())});
  }

  void sort_upper() {
    auto& [columns, sources] = found_->upper;
    const auto& steps = found_->steps;
    for (std::size_t s = 1; s < steps.size(); ++s) {
      const std::size_t first = steps[s - 1].upper_end, last = steps[s].upper_end;
      open_.clear();
      for (std::size_t e = first; e < last; ++e) {
        cells_[columns[e]].source = sources[e];
        open_.push_back(found_->step_of[columns[e]]);
      }
      std::sort(open_.data(), open_.data() + open_.size());
      for (std::size_t e = first; e < last; ++e) {
        columns[e] = steps[open_[last - 1 - e]].column;
        sources[e] = cells_[columns[e]].source;
      }
    }
  }

  /// Around the middle step.
  void find_band() {
    const elimination& e = *found_;
    const std::size_t n = e.step_of.size(), middle = (n + 1) / 2;
    if (n == 0) return;
    const std::size_t reach = e.steps[middle].lower_end - e.steps[middle - 1].lower_end;
    const auto is_in_band = [&](std::size_t s) {
      const elimination::step &last = e.steps[s - 1], &now = e.steps[s];
      bool is = now.lower_end - last.lower_end == reach && now.upper_end - last.upper_end == reach;
      for (std::size_t j = 0; is && j < reach; ++j)
        is = e.step_of[e.lower.columns[last.lower_end + j]] + 2 * (reach - j) == s &&
             e.step_of[e.upper.columns[last.upper_end + j]] == s + 2 * (reach - j);
      return is;
    };
    if (reach == 0 || !is_in_band(middle)) return;
    std::size_t first = middle, last = middle + 1;
    while (is_in_band(first - 1)) --first; // The first and the last row lack a triangle.
    while (is_in_band(last)) ++last;
    found_->band = {first, last, reach};
  }

  std::shared_ptr<elimination> found_ = std::make_shared<elimination>();
  index_list starts_;                                            // Of the rows' entries.
  std::vector<std::pair<std::uint32_t, std::uint32_t>> entries_; // Their columns and places.
  std::vector<cell> cells_;                                      // The current row, by column.
  std::vector<Value> upper_;                                     // Divided by their pivots.
  index_list waiting_; // The steps that have yet to act on the row, as a heap.
  index_list open_;    // The row's columns that have no pivot.
  std::uint32_t nowhere_;
};

} // namespace gex::detail

#endif
