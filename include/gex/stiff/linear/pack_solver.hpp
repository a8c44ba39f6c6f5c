// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_LINEAR_PACK_SOLVER_HPP
#define GEX_STIFF_LINEAR_PACK_SOLVER_HPP

#include <gex/detail/finite.hpp>
#include <gex/stiff/linear/fixed_lu.hpp>
#include <gex/stiff/linear/full_lu.hpp>
#include <gex/stiff/linear/ordering.hpp>
#include <gex/stiff/linear/pack_lu.hpp>
#include <gex/stiff/linear/residual.hpp>
#include <gex/stiff/linear/row_block.hpp>

#include <cmath>
#include <limits>

namespace gex::detail {
inline namespace GEX_DETAIL_WIDTH {

/// What all factorizations of a pencil start from: the order of the equations, and the diagonal
/// pivots in that order.
template <class Value>
struct usual_pivots {
  /// From here on a blocked LU is faster, if the factors are nearly full.
  static constexpr std::size_t least_full_size = 96;

  /// Follows the pattern of `p`.
  void update(const pencil<Value>& p, const Value& h) {
    if (patterns == p.patterns) return;
    const auto n = static_cast<double>(p.size);
    const bool may_be_full = make_full != nullptr && p.size >= least_full_size;
    pivots = nullptr;
    if (p.keeps_zeros) {
      order.resize(p.size);
      std::iota(order.begin(), order.end(), 0U);
    } else if (!may_be_full || 2 * p.pattern.rows.size() < p.size * p.size) {
      order = find_order(p.pattern);
      pivots = eliminator<Value>::run(p, order, h, Value(0), n * n * n / (may_be_full ? 8 : 1));
    }
    patterns = p.patterns;
  }

  ordering find_order = by_degree;
  typename full_lu<Value>::maker make_full = nullptr;
  index_list order;
  std::shared_ptr<const elimination> pivots; ///< Null where another LU is faster.
  std::uint64_t patterns = 0;
};

/// Solves (M - hJ) d = b with another h in each lane. Nearly always one `pack_lu` serves them all.
/// Lanes for which its pivots are poor get another. For a pencil that `keeps_zeros`, a
/// `fixed_lu` is tried first.
template <class Value, std::size_t Size = 0>
class pack_solver {
  using ops = packs<Value>;
  static constexpr std::size_t width = ops::width;
  static constexpr bool may_be_fixed = fixed_capacity<Value, Size> > 0;

public:
  using lanes = typename ops::lanes;
  /// A set of lanes, as bits.
  using lane_set = std::uint32_t;

  /// For the first `count` lanes. Throws `step_error` if one is singular. The other lanes
  /// must repeat the last.
  void factor(const pencil<Value>& p, const usual_pivots<Value>& usual, const lanes& h,
              std::size_t count) {
    substeps = h;
    loss = 1;
    last_lane = count - 1;
    size_ = p.size;
    if constexpr (may_be_fixed) {
      if (is_fixed_ = p.keeps_zeros; is_fixed_) {
        const auto quality = fixed_.factor(p.size, p.jacobian.data(), h.data());
        loss = ops::largest(ops::load(quality.loss.data()));
        negative_pivots = quality.negative_pivots[last_lane];
        if (is_fixed_ = ops::largest(ops::load(quality.fault.data())) == 0; is_fixed_) return;
        loss = 1;
      }
    }
    if (std::exchange(patterns_, usual.patterns) != usual.patterns) forget();
    used_ = 0;
    if (!usual.pivots && !p.keeps_zeros) return factor_in_full(p, usual, count);
    work_.resize(size_ * width);
    for (lane_set left = (lane_set{1} << count) - 1; left != 0; left &= ~parts_[used_++].serves) {
      if (used_ == parts_.size()) parts_.emplace_back();
      part& own = parts_[used_];
      std::size_t lead = 0;
      while (!has(left, lead)) ++lead;
      if (!own.lu.pivots) own.lu.pivots = usual.pivots;
      typename pivot_quality<Value>::summary quality{};
      const auto factor_own = [&] {
        quality = own.lu.factor(p, h.data(), work_.data());
        if (own.lu.pivots != usual.pivots) note_backward_errors(p, own.lu, quality.fault);
      };
      if (own.lu.pivots) factor_own();
      if (!own.lu.pivots || quality.fault[lead] > 0) {
        own.lu.pivots = eliminator<Value>::run(p, usual.order, h[lead], Value(1) / pivot_threshold);
        factor_own();
        if (quality.fault[lead] > 1) throw_singular();
      }
      own.serves = 0;
      for (std::size_t lane = lead; lane < count; ++lane) {
        if (!has(left, lane) || (lane != lead && quality.fault[lane] > 0)) continue;
        own.serves |= lane_set{1} << lane;
        loss = (std::max)(loss, quality.loss[lane]);
        if (lane == last_lane) negative_pivots = quality.negative_pivots[lane];
      }
    }
  }

  /// Goes back to the usual pivots.
  void forget() {
    for (part& own : parts_) own.lu.pivots = nullptr;
  }

  /// The factors of all lanes, or null if they are not of that kind.
  const auto* fixed() const { return is_fixed_ ? &fixed_ : nullptr; }

  /// On rows of packs, in the `wanted` lanes at least. `spare` is such a row too.
  BOOST_FORCEINLINE void solve(const Value* b, Value* d, lane_set wanted, Value* spare) const {
    if constexpr (may_be_fixed)
      if (BOOST_LIKELY(is_fixed_)) return solve_fixed(b, d);
    if (BOOST_LIKELY(used_ == 1)) return parts_[0].lu.solve(b, d);
    solve_apart(b, d, wanted, spare);
  }

  /// On rows of numbers, for one lane. `d` must be padded to whole packs.
  BOOST_NOINLINE void solve_row(const Value* b, Value* d, row_block<Value>& work,
                                std::size_t lane = 0) const {
    if constexpr (may_be_fixed)
      if (BOOST_LIKELY(is_fixed_)) return fixed_.solve_row(b, d, lane);
    work.provide(4, ops::stride(size_) * width);
    for (std::size_t i = 0; i < size_; ++i) ops::store(work[0] + i * width, ops::all(b[i]));
    solve(work[0], work[1], lane_set{1} << lane, work[2]);
    for (std::size_t i = 0; i < size_; ++i) d[i] = work[1][i * width + lane];
  }

  /// Whether `refine` does anything.
  static constexpr bool can_refine = std::is_floating_point_v<Value>;

  /// Corrects `d` for the rounding of the matrix and its factors, which is that of hJ, and spoils
  /// slow rates and the invariants of reactions. `spare` is three rows of packs.
  GEX_DETAIL_OPAQUE void refine([[maybe_unused]] const pencil<Value>& p,
                                [[maybe_unused]] const Value* b, [[maybe_unused]] Value* d,
                                [[maybe_unused]] lane_set wanted,
                                [[maybe_unused]] Value* spare) const {
    if constexpr (can_refine && Size > 0)
      if (is_fixed_) {
        std::array<Value, Size * width> left;
        residual_in_full<Size>(p.jacobian.data(), substeps.data(), b, d, left.data());
        fixed_.solve(left.data(), left.data());
        for (std::size_t i = 0; i < Size * width; i += width)
          ops::store(d + i, ops::load(d + i) + ops::load(&left[i]));
        return;
      }
    if constexpr (can_refine) {
      const std::size_t count = size_ * width;
      Value *const left = spare, *const change = spare + count;
      detail::residual(p, substeps.data(), b, d, left, change);
      solve(left, change, wanted, change + count);
      for (std::size_t i = 0; i < count; ++i) d[i] += change[i];
    }
  }

  lanes substeps{};
  std::size_t last_lane = 0;
  /// In that lane. The count changes where 1 / h passes a real eigenvalue.
  Value negative_pivots{0};
  Value loss{1}; ///< By about what factor the rounding of a solve exceeds that of its result.

private:
  /// Where the usual pivots are poor, one on the diagonal may be so many times too small.
  static constexpr int pivot_threshold = 32;

  struct part {
    pack_lu<Value> lu;
    lane_set serves = 0;
  };

  static bool has(lane_set set, std::size_t lane) { return (set >> lane & 1U) != 0; }

  /// Pivots off the diagonal suit the h that they were chosen for. With another, entries can grow
  /// from row to row while no pivot shows it. So a trial solve finds the lanes at `fault`.
  BOOST_NOINLINE void note_backward_errors([[maybe_unused]] const pencil<Value>& p,
                                           [[maybe_unused]] const pack_lu<Value>& lu,
                                           [[maybe_unused]] lanes& fault) {
    if constexpr (is_ieee<Value>) {
      using pack = typename ops::type;
      constexpr Value allowed = 10000 * std::numeric_limits<Value>::epsilon(); // Of a row's terms.
      const std::size_t count = size_ * width;
      work_.assign(3 * count, Value(1));
      Value *const left = work_.data(), *const terms = left + count, *const d = terms + count;
      lu.solve(left, d);
      const pack h = ops::load(substeps.data());
      p.pattern.for_each([&](std::size_t i, std::size_t j, std::size_t place) {
        const pack term = (p.mass[place] - h * p.jacobian[place]) * ops::load(d + j * width);
        ops::store(left + i * width, pack(ops::load(left + i * width) - term));
        ops::store(terms + i * width, pack(ops::load(terms + i * width) + ops::absolute(term)));
      });
      for (std::size_t i = 0; i < count; ++i)
        if (!detail::is_finite(left[i]) || std::abs(left[i]) > allowed * terms[i])
          fault[i % width] = (std::max)(fault[i % width], Value(1));
    }
  }

  GEX_DETAIL_OPAQUE void solve_fixed([[maybe_unused]] const Value* b,
                                     [[maybe_unused]] Value* d) const {
    if constexpr (may_be_fixed) fixed_.solve(b, d);
  }

  BOOST_NOINLINE void factor_in_full(const pencil<Value>& p, const usual_pivots<Value>& usual,
                                     std::size_t count) {
    for (std::size_t lane = 0; lane < count; ++lane) {
      if (!full_[lane]) full_[lane] = usual.make_full();
      loss = (std::max)(loss, full_[lane]->factor(p, substeps[lane]));
    }
    negative_pivots = full_[last_lane]->has_negative_determinant() ? 1 : 0;
  }

  BOOST_NOINLINE void solve_apart(const Value* b, Value* d, lane_set wanted, Value* spare) const {
    for (std::size_t lane = 0; used_ == 0 && lane < width; ++lane)
      if (has(wanted, lane)) full_[lane]->solve(b + lane, d + lane, width);
    for (std::size_t n = 0; n < used_; ++n) {
      const lane_set served = parts_[n].serves & wanted;
      if (served != 0) parts_[n].lu.solve(b, spare);
      for (std::size_t lane = 0; lane < width; ++lane)
        for (std::size_t i = lane; has(served, lane) && i < size_ * width; i += width)
          d[i] = spare[i];
    }
  }

  std::conditional_t<may_be_fixed, fixed_lu<Value, Size>, none> fixed_{};
  bool is_fixed_ = false;
  std::vector<part> parts_;
  std::array<std::unique_ptr<full_lu<Value>>, width> full_;
  row_storage<Value> work_;
  std::size_t size_ = 0, used_ = 0; // Of the parts.
  std::uint64_t patterns_ = 0;
};

} // namespace GEX_DETAIL_WIDTH
} // namespace gex::detail

#endif
