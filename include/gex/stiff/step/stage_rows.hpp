// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_STEP_STAGE_ROWS_HPP
#define GEX_STIFF_STEP_STAGE_ROWS_HPP

#include <gex/method/rounded_table.hpp>
#include <gex/stiff/linear/row_block.hpp>

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

namespace gex::detail {
inline namespace GEX_DETAIL_WIDTH {

/// The increments that the compositions of an `euler_step` leave, and their weighted sums.
template <class Value, std::size_t Size>
class stage_rows {
  using ops = packs<Value>;
  using pack = typename ops::type;
  using scaled_row = typename ops::scaled_row;
  static constexpr std::size_t width = ops::width;

public:
  std::size_t stride() const { return sheet_.stride(); }
  const Value& substep(std::size_t j) const { return members_[j].substep; }
  const Value& least_substep() const { return substep(table->size() - 1); }

  /// How far composition `j` has moved the state after a `stage`. Unless the layout `keeps_all`,
  /// only the first two and the last two last.
  const Value* after(std::size_t j, std::size_t stage) const { return sheet_[row_of(j, stage)]; }

  /// How far the longest composition has moved it in all.
  const Value* finest_change() const { return sheet_[members_[table->size() - 1].last_row]; }

  /// All the rows of composition `j`, as their start and their count of numbers.
  std::pair<Value*, std::size_t> rows_of(std::size_t j) {
    const composition& c = members_[j];
    return {sheet_[c.row + 1], (c.last_row - c.row) * stride()};
  }

  /// The weighted sum of the whole increments.
  GEX_DETAIL_OPAQUE void sum(const std::vector<Value>& weights, Value* out) const {
    ops::sum_rows(stride(), weights.size(), out, [&](std::size_t j) {
      return scaled_row{weights[j], sheet_[members_[j].last_row]};
    });
  }

  /// The three estimates, in rows that follow each other. One that the method lacks is the first.
  GEX_DETAIL_OPAQUE void sum_estimates(Value* out) const {
    std::array<const Value*, 3> weights{};
    for (std::size_t i = 0; i < 3; ++i)
      weights[i] = table
                       ->weights[table->orders[of_estimate + i] > 0 ? of_estimate + i
                                                                    : std::size_t{of_estimate}]
                       .data();
    for (std::size_t i = 0, k = table->size(); i < stride(); i += width) {
      pack fine{}, rough{}, coarse{};
      for (std::size_t j = 0; j < k; ++j) {
        const pack change = ops::load(sheet_[members_[j].last_row] + i);
        fine += weights[0][j] * change, rough += weights[1][j] * change,
            coarse += weights[2][j] * change;
      }
      ops::store(out + i, fine), ops::store(out + stride() + i, rough),
          ops::store(out + 2 * stride() + i, coarse);
    }
  }

  /// The weighted sum of the increments after two stages.
  void sum_of_starts(const std::vector<Value>& weights, Value* out) const {
    ops::sum_rows(stride(), weights.size(), out, [&](std::size_t j) {
      return scaled_row{weights[j], sheet_[members_[j].row + 2]};
    });
  }

  /// The weighted sum of the slopes in the second stage, or in the last.
  void sum_of_slopes(const std::vector<Value>& weights, bool is_at_end, Value* out) const {
    ops::sum_rows(stride(), weights.size(), out, [&](std::size_t j) {
      const composition& c = members_[j];
      const Value* const to = sheet_[is_at_end ? c.last_row : c.row + 2];
      return [weight = Value(weights[j] * c.rate), to, from = to - stride()](std::size_t i) {
        return pack(weight * pack(ops::load(to + i) - ops::load(from + i)));
      };
    });
  }

  /// That of the last stage of the longest composition.
  void last_change(Value* out) const {
    const Value *const to = finest_change(), *const from = to - stride();
    for (std::size_t i = 0; i < stride(); i += width)
      ops::store(out + i, pack(ops::load(to + i) - ops::load(from + i)));
  }

  const rounded_table<Value>* table = nullptr; ///< Of the last step.

protected:
  static constexpr std::size_t kept_at_an_end = 2;
  /// A small system gets room for so many at once, as allocations are much of a short run.
  static constexpr std::size_t small_size = 64, usual_compositions = 12, usual_rows = 45;

  struct composition {
    std::size_t count, row, last_row; // Its stages, the row before its own, and the last of those.
    Value substep, rate;              // The latter is the inverse.
  };

  void lay_out_rows(const step_plan<Value>& plan, const Value& basic, std::size_t size,
                    bool keeps_all) {
    table = plan.table.get();
    const std::size_t k = table->size();
    if (members_.size() < k) members_.resize((std::max)(k, usual_compositions));
    const Value rate = 1 / basic;
    std::size_t rows = 0;
    for (std::size_t j = 0; j < k; ++j) {
      const std::size_t count = table->lengths[j] * plan.delay;
      const std::size_t kept = keeps_all ? count : (std::min)(count, 2 * kept_at_an_end);
      const auto length = static_cast<Value>(table->lengths[j]);
      members_[j] = {count, rows, rows + kept, basic / length, length * rate};
      rows += kept;
    }
    sheet_.provide((std::max)(rows + 1, size <= small_size ? usual_rows : 0), size);
  }

  /// Row 0 is zero.
  std::size_t row_of(std::size_t j, std::size_t stage) const {
    const composition& c = members_[j];
    if (stage <= kept_at_an_end) return stage == 0 ? 0 : c.row + stage;
    return (std::max)(c.last_row + stage, c.row + kept_at_an_end + 1 + c.count) - c.count;
  }

  std::vector<composition> members_;
  row_block<Value, Size> sheet_;
};

} // namespace GEX_DETAIL_WIDTH
} // namespace gex::detail

#endif
