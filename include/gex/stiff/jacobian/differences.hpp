// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_JACOBIAN_DIFFERENCES_HPP
#define GEX_STIFF_JACOBIAN_DIFFERENCES_HPP

#include <gex/detail/finite.hpp>
#include <gex/stiff/linear/pencil.hpp>
#include <gex/stiff/linear/row_block.hpp>
#include <gex/stiff/system/flat_system.hpp>

#include <cmath>
#include <limits>

namespace gex::detail {
inline namespace GEX_DETAIL_WIDTH {

/// Groups of columns that share no row, so that one evaluation finds all of a group: first fit,
/// after Curtis, Powell and Reid, J. Inst. Maths Applics 13 (1974), 117-119.
GEX_DETAIL_ON_DEMAND
std::vector<index_list> column_groups(const column_pattern& pattern) {
  const std::size_t n = pattern.size();
  const auto rows = column_pattern::of(n, [&](const auto& f) {
    pattern.for_each([&](std::size_t i, std::size_t j, std::size_t /*place*/) { f(j, i); });
  });
  std::vector<index_list> groups;
  std::vector<std::size_t> group_of(n), barred_for;
  for (std::size_t j = 0; j < n; ++j) {
    for (std::size_t e = pattern.starts[j]; e < pattern.starts[j + 1]; ++e)
      for (std::size_t other = rows.starts[pattern.rows[e]]; rows.rows[other] < j; ++other)
        barred_for[group_of[rows.rows[other]]] = j;
    const auto open =
        std::find_if(barred_for.begin(), barred_for.end(), [j](std::size_t k) { return k != j; });
    group_of[j] = static_cast<std::size_t>(open - barred_for.begin());
    if (open == barred_for.end()) groups.emplace_back(), barred_for.push_back(n);
    groups[group_of[j]].push_back(to_index(j));
  }
  return groups;
}

/// A Jacobian by forward differences.
///
/// Each increment is relative to its component, however small, or to how far that moves. `review`
/// finds a column again with a larger one if rounding has swallowed it, and from the other side if
/// it crosses a kink, as at a stop that holds its component. Later Jacobians keep to what it found.
template <class Value>
class difference_jacobian {
public:
  /// Where the Jacobian is formed, and where it goes.
  struct task {
    flat_system<Value>& system;
    const Value *x, *slope;
    const Value &t, &h;
    const column_pattern* pattern; ///< Null for a full matrix.
    Value* entries;
  };

  /// Without `groups`, each column is one.
  void reset(std::size_t size, const Value& epsilon, std::vector<index_list> groups) {
    using std::sqrt;
    size_ = size;
    epsilon_ = epsilon;
    root_ = sqrt(epsilon), fourth_root_ = sqrt(root_), eighth_root_ = sqrt(fourth_root_);
    groups_ = std::move(groups);
    rows_.provide(rows, size);
    forget();
  }

  /// Increments then go away from zero, and have no floor.
  void forget() {
    marks_.assign(size_, mark());
    std::fill_n(rows_[floors], size_, Value(0));
  }

  /// For an increment whose rounding matters more than its truncation: epsilon to the power 3/8.
  Value larger_share() const { return root_ / eighth_root_; }

  std::size_t evaluations() const { return groups_.empty() ? size_ : groups_.size(); }

  /// Components are expected to move by at most `reach`, and matter down to `least`. Either may be
  /// null. Algebraic equations magnify rounding, so `has_mass` takes larger increments.
  void form(const task& at, const Value* reach, const Value* least, bool has_mass) {
    const Value &digits = fourth_root_, share = has_mass ? larger_share() : root_;
    largest_ = 0;
    for (std::size_t j = 0; j < size_; ++j) largest_ = (std::max)(largest_, size(at.x[j]));
    fallback_ = eighth_root_ * (largest_ > 0 ? largest_ : Value(1));
    for (std::size_t j = 0; j < size_; ++j) {
      const Value move = size(at.h * at.slope[j]);
      Value scale = size(at.x[j]);
      if (reach != nullptr) scale = (std::max)(scale, (std::min)(move, reach[j]));
      if (scale == 0) scale = move > 0 ? (std::min)(move, fallback_) : fallback_;
      if (least != nullptr)
        scale = (std::max)(scale, (std::min)(Value(digits * least[j]), fallback_));
      set_increment(at, j, (std::max)(Value(share * scale), rows_[floors][j]));
    }
    run(at, use::store, false);
  }

  /// Finds the columns that have left the domain of the system from the other side.
  void turn_failed_columns(const task& at) {
    for (std::size_t j = 0; j < size_; ++j) {
      bool has_failed = false;
      for_rows(at, j, [&](std::size_t, const Value& e) { has_failed |= !detail::is_finite(e); });
      if (has_failed) turn(at, j);
    }
    run(at, use::store, true);
  }

  void review(const task& at) {
    enlarge_increments(at);
    if (!is_any_row_bent(at)) return;
    run(at, use::compare, false);
    for (std::size_t j = 0; j < size_; ++j)
      if (std::exchange(marks_[j].is_bent, false)) turn(at, j);
    run(at, use::replace, true);
  }

  /// From the next Jacobian on, for a column that has crossed a kink.
  void turn(std::size_t j) { marks_[j].is_turned = !marks_[j].is_turned; }

private:
  enum : std::size_t { increments, floors, terms, expected, sizes, rows };
  /// An increment to compare with is so many times shorter, and at most so many roundings.
  static constexpr int shortening = 8, short_roundings = 16384;
  /// A row is bent if it misses by one part in so many, and by so many roundings of its terms.
  static constexpr int bend_in = 100, bend_roundings = 50;
  /// A component that is about to grow by this factor gets the increment of its new size.
  static constexpr int coming_growth = 1000;

  /// What becomes of a difference. One to `compare` with the matrix has a shorter increment.
  enum class use { store, replace, compare };

  struct mark {
    bool is_turned = false, is_chosen = false, is_bent = false, was_unseen = false;
  };

  /// Item `i` is the group `chosen_[i]`.
  struct columns final : flat_system<Value>::job {
    columns(difference_jacobian& owner, const task& where, use purpose)
        : self(owner), at(where), how(purpose) {}

    void run(flat_system<Value>& own, std::size_t first, std::size_t stride) const override {
      Value* const y = own.point;
      std::copy_n(at.x, self.size_, y);
      for (std::size_t i = first; i < self.chosen_.size(); i += stride) {
        self.for_columns(self.chosen_[i], [&](std::size_t j) { y[j] += increment(j); });
        const Value* const slope = own.slope(at.t);
        self.for_columns(self.chosen_[i], [&](std::size_t j) { y[j] = at.x[j], take(j, slope); });
      }
    }

    Value increment(std::size_t j) const {
      return how == use::compare ? self.short_increment(at, j) : self.rows_[increments][j];
    }

    void take(std::size_t j, const Value* slope) const {
      const Value length = increment(j);
      if (length == 0) return;
      const Value scale = 1 / length, *const start = at.slope;
      if (how == use::store)
        return self.for_rows(at, j,
                             [&](std::size_t i, Value& e) { e = (slope[i] - start[i]) * scale; });
      self.for_rows(at, j, [&](std::size_t i, Value& e) {
        const Value change = slope[i] - start[i];
        if (!detail::is_finite(change)) return;
        if (how == use::replace)
          e = change * scale;
        else if (self.is_bent(i, change, e * length, size(e * length)))
          self.marks_[j].is_bent = true;
      });
    }

    difference_jacobian& self;
    const task& at;
    use how;
  };

  static Value size(const Value& x) { return magnitude<Value>(x); }

  template <class F>
  BOOST_FORCEINLINE void for_columns(std::size_t group, const F& f) const {
    if (groups_.empty()) return f(group);
    for (const std::size_t j : groups_[group]) f(j);
  }

  template <class F>
  BOOST_FORCEINLINE void for_rows(const task& at, std::size_t j, const F& f) const {
    if (at.pattern == nullptr) {
      Value* const column = at.entries + j * size_;
      for (std::size_t i = 0, n = size_; i < n; ++i) f(i, column[i]);
    } else {
      for (std::size_t e = at.pattern->starts[j]; e < at.pattern->starts[j + 1]; ++e)
        f(std::size_t{at.pattern->rows[e]}, at.entries[e]);
    }
  }

  BOOST_NOINLINE void run(const task& at, use how, bool only_chosen) {
    chosen_.resize(evaluations());
    std::size_t count = 0;
    for (std::size_t group = 0; group < chosen_.size(); ++group) {
      bool is_chosen = !only_chosen;
      if (only_chosen)
        for_columns(group,
                    [&](std::size_t j) { is_chosen |= std::exchange(marks_[j].is_chosen, false); });
      if (is_chosen) chosen_[count++] = to_index(group);
    }
    chosen_.resize(count);
    if (count > 0) at.system.share(columns(*this, at, how), count);
  }

  /// Exactly representable.
  void set_increment(const task& at, std::size_t j, const Value& wanted) {
    const Value length = (std::max)(wanted, Value((std::numeric_limits<Value>::min)() / epsilon_));
    const Value& x = at.x[j];
    rows_[increments][j] =
        Value((x < 0) != marks_[j].is_turned ? Value(x - length) : Value(x + length)) - x;
  }

  void turn(const task& at, std::size_t j) {
    turn(j);
    set_increment(at, j, size(rows_[increments][j]));
    marks_[j].is_chosen = true;
  }

  /// Zero for a column that could not be turned without crossing zero.
  Value short_increment(const task& at, std::size_t j) const {
    const Value length = size(rows_[increments][j]), whole = size(at.x[j]);
    if (2 * shortening * length >= whole) return Value(0);
    const Value part =
        (std::min)(Value(length / shortening), Value(short_roundings * epsilon_ * whole));
    return rows_[increments][j] < 0 ? Value(-part) : part;
  }

  /// Whether a change of row `i` is not the one `foreseen` from terms of that `scale`.
  bool is_bent(std::size_t i, const Value& change, const Value& foreseen,
               const Value& scale) const {
    return size(change - foreseen) > scale / bend_in + bend_roundings * epsilon_ * rows_[terms][i];
  }

  /// The size of what each equation adds up.
  void find_terms(const task& at) {
    Value* const sums = rows_[terms];
    for (std::size_t i = 0; i < size_; ++i) sums[i] = size(at.slope[i]);
    for (std::size_t j = 0; j < size_; ++j)
      for_rows(at, j, [&, x = at.x[j]](std::size_t i, const Value& e) { sums[i] += size(e * x); });
  }

  /// One evaluation moves all components.
  bool is_any_row_bent(const task& at) {
    Value *const sums = rows_[expected], *const scales = rows_[sizes];
    std::fill_n(sums, size_, Value(0)), std::fill_n(scales, size_, Value(0));
    for (std::size_t j = 0; j < size_; ++j) {
      const Value length = short_increment(at, j);
      at.system.point[j] = at.x[j] + length;
      for_rows(at, j, [&](std::size_t i, const Value& e) {
        sums[i] += e * length;
        scales[i] += size(e * length);
      });
    }
    const Value* const slope = at.system.slope(at.t);
    for (std::size_t i = 0; i < size_; ++i)
      if (is_bent(i, slope[i] - at.slope[i], sums[i], scales[i])) return true;
    return false;
  }

  /// For components that are about to grow, or whose columns rounding has swallowed.
  void enlarge_increments(const task& at) {
    find_terms(at);
    const Value noise = root_ * fourth_root_;
    const auto is_seen = [&](std::size_t j, const Value& increment) {
      bool found = false;
      for_rows(at, j, [&](std::size_t i, const Value& e) {
        found |= size(e * increment) > noise * rows_[terms][i];
      });
      return found;
    };
    for (std::size_t j = 0; j < size_; ++j) {
      if (size(at.x[j]) >= fallback_ || is_seen(j, root_ * at.x[j])) rows_[floors][j] = 0;
      if (size(at.x[j]) >= fallback_) continue;
      const Value increment = size(rows_[increments][j]);
      const Value& rate =
          at.entries[at.pattern != nullptr ? at.pattern->place_of(j, j) : j * size_ + j];
      Value scale = size(at.h * at.slope[j]) / (1 + size(at.h * rate));
      if (largest_ > 0) scale = (std::min)(scale, largest_);
      const bool grows = root_ * scale > coming_growth * increment;
      if (!grows) scale = is_seen(j, increment) ? Value(0) : fallback_;
      if (root_ * scale <= 2 * increment) continue;
      set_increment(at, j, root_ * scale);
      marks_[j].is_chosen = true;
      marks_[j].was_unseen = !grows;
    }
    run(at, use::replace, true);
    if (chosen_.empty()) return;
    find_terms(at);
    for (std::size_t j = 0; j < size_; ++j)
      if (std::exchange(marks_[j].was_unseen, false) && is_seen(j, rows_[increments][j]))
        rows_[floors][j] = size(rows_[increments][j]);
  }

  std::vector<index_list> groups_;
  index_list chosen_;
  std::vector<mark> marks_; // Of the columns.
  row_block<Value> rows_;
  std::size_t size_ = 0;
  Value epsilon_{0}, root_{0}, fourth_root_{0}, eighth_root_{0};
  Value largest_{0}, fallback_{0}; // Of the components; and the scale of one that shows none.
};

} // namespace GEX_DETAIL_WIDTH
} // namespace gex::detail

#endif
