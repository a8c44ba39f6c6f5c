// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_LINEAR_PACK_SOLVER_HPP
#define GEX_STIFF_LINEAR_PACK_SOLVER_HPP

#include <gex/detail/finite.hpp>
#include <gex/stiff/linear/full_lu.hpp>
#include <gex/stiff/linear/ordering.hpp>
#include <gex/stiff/linear/pack_lu.hpp>

#include <cmath>

namespace gex::detail {
inline namespace GEX_DETAIL_WIDTH {

/// What all factorizations of a pencil start from: the order of the equations, and the diagonal
/// pivots in that order.
template <class Value>
struct usual_pivots {
  /// Follows the pattern of `p`.
  void update(const pencil<Value>& p, const Value& h) {
    if (patterns == p.patterns) return;
    const auto n = static_cast<double>(p.size);
    const bool may_be_full = make_full != nullptr && p.size >= 96;
    pivots = nullptr;
    if (!may_be_full || 2 * p.pattern.rows.size() < p.size * p.size) {
      order = find_order(p.pattern);
      pivots = eliminator<Value>::run(p, order, h, Value(0), n * n * n / (may_be_full ? 8 : 1));
    }
    patterns = p.patterns;
  }

  ordering find_order = by_degree;
  typename full_lu<Value>::maker make_full = nullptr;
  index_list order;
  std::shared_ptr<const elimination> pivots; ///< Null where a `full_lu` is faster.
  std::uint64_t patterns = 0;
};

/// Solves (M - hJ) d = b with another h in each lane. Nearly always one `pack_lu` serves them all.
/// Lanes for which its pivots are poor get another.
template <class Value>
class pack_solver {
  using ops = packs<Value>;
  static constexpr std::size_t width = ops::width;

public:
  using lanes = typename ops::lanes;
  /// A set of lanes, as bits.
  using lane_set = std::uint32_t;

  /// For the first `count` lanes. Throws `step_error` if one is singular.
  void factor(const pencil<Value>& p, const usual_pivots<Value>& usual, const lanes& h,
              std::size_t count) {
    substeps = h;
    loss = 1;
    size_ = p.size;
    if (std::exchange(patterns_, usual.patterns) != usual.patterns) forget();
    used_ = 0;
    if (!usual.pivots) return factor_in_full(p, usual, count);
    work_.resize(size_ * width);
    for (lane_set left = (lane_set{1} << count) - 1; left != 0; left &= ~parts_[used_++].serves) {
      if (used_ == parts_.size()) parts_.emplace_back();
      part& own = parts_[used_];
      std::size_t lead = 0;
      while (!has(left, lead)) ++lead;
      if (!own.lu.pivots) own.lu.pivots = usual.pivots;
      auto quality = own.lu.factor(p, h.data(), work_.data());
      if (quality.is_poor(lead)) {
        own.lu.pivots = eliminator<Value>::run(p, usual.order, h[lead], Value(1) / 32);
        quality = own.lu.factor(p, h.data(), work_.data());
        if (!(quality.least_pivot[lead] > 0)) throw_singular();
      }
      own.serves = 0;
      for (std::size_t lane = lead; lane < count; ++lane) {
        if (!has(left, lane) || (lane != lead && quality.is_poor(lane))) continue;
        own.serves |= lane_set{1} << lane;
        loss = (std::max)(loss, quality.loss(lane));
      }
    }
  }

  /// Goes back to the usual pivots.
  void forget() {
    for (part& own : parts_) own.lu.pivots = nullptr;
  }

  /// On rows of packs, in the `wanted` lanes at least. `spare` is such a row too.
  BOOST_FORCEINLINE void solve(const Value* b, Value* d, lane_set wanted, Value* spare) const {
    if (BOOST_LIKELY(used_ == 1)) return parts_[0].lu.solve(b, d);
    solve_apart(b, d, wanted, spare);
  }

  /// On rows of numbers, for the first lane.
  void solve_row(const Value* b, Value* d, row_block<Value>& work) const {
    work.provide(4, ops::stride(size_) * width);
    for (std::size_t i = 0; i < size_; ++i) ops::store(work[0] + i * width, ops::all(b[i]));
    solve(work[0], work[1], 1, work[2]);
    for (std::size_t i = 0; i < size_; ++i) d[i] = work[1][i * width];
  }

  /// Whether `refine` does anything.
  static constexpr bool can_refine = std::is_floating_point_v<Value>;

  /// Corrects `d` for the rounding of the matrix and its factors, which is that of hJ, and spoils
  /// slow rates and the invariants of reactions. J d and M d are summed in twice the precision for
  /// that. `spare` is three rows of packs.
  GEX_DETAIL_OPAQUE void refine([[maybe_unused]] const pencil<Value>& p,
                                [[maybe_unused]] const Value* b, [[maybe_unused]] Value* d,
                                [[maybe_unused]] lane_set wanted,
                                [[maybe_unused]] Value* spare) const {
    if constexpr (can_refine) {
      const std::size_t count = size_ * width;
      Value *const high = spare, *const low = spare + count;
      std::fill_n(spare, 2 * count, Value(0));
      p.for_each([&](std::size_t i, std::size_t j, Value e) {
        add_product(e, d + j * width, high + i * width, low + i * width);
      });
      const auto h = ops::load(substeps.data());
      for (std::size_t i = 0; i < count; i += width)
        ops::store(high + i, ops::load(b + i) + h * (ops::load(high + i) + ops::load(low + i)));
      std::fill_n(low, count, Value(0));
      p.pattern.for_each([&](std::size_t i, std::size_t j, std::size_t place) {
        if (p.mass[place] != 0)
          add_product(-p.mass[place], d + j * width, high + i * width, low + i * width);
      });
      for (std::size_t i = 0; i < count; ++i) high[i] += low[i];
      solve(high, low, wanted, low + count);
      for (std::size_t i = 0; i < count; ++i) d[i] += low[i];
    }
  }

  lanes substeps{};
  Value loss{1}; ///< By about what factor the rounding of a solve exceeds that of its result.

private:
  struct part {
    pack_lu<Value> lu;
    lane_set serves = 0;
  };

  static bool has(lane_set set, std::size_t lane) { return (set >> lane & 1U) != 0; }

#if defined(__GNUC__) && (defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__))
  // These flags would cancel the terms that stand for the rounding, and split a fused operation.
  BOOST_FORCEINLINE static Value rounded(Value x) {
    __asm__("" : "+m"(x));
    return x;
  }
  BOOST_FORCEINLINE static Value rounding_of_product(Value a, Value b, Value product) {
    return detail::hidden<Value (*)(Value, Value, Value)>(std::fma)(a, b, -product);
  }
#else
  BOOST_FORCEINLINE static Value rounded(Value x) {
    return x;
  }
  BOOST_FORCEINLINE static Value rounding_of_product(Value a, Value b, Value product) {
    return std::fma(a, b, -product);
  }
#endif

  BOOST_FORCEINLINE static void add_product(Value e, const Value* BOOST_RESTRICT d,
                                            Value* BOOST_RESTRICT high, Value* BOOST_RESTRICT low) {
    for (std::size_t i = 0; i < width; ++i) {
      const Value product = rounded(e * d[i]), sum = rounded(high[i] + product),
                  taken = rounded(sum - high[i]);
      low[i] += rounding_of_product(e, d[i], product) +
                rounded(rounded(high[i] - rounded(sum - taken)) + rounded(product - taken));
      high[i] = sum;
    }
  }

  BOOST_NOINLINE void factor_in_full(const pencil<Value>& p, const usual_pivots<Value>& usual,
                                     std::size_t count) {
    for (std::size_t lane = 0; lane < count; ++lane) {
      if (!full_[lane]) full_[lane] = usual.make_full();
      loss = (std::max)(loss, full_[lane]->factor(p, substeps[lane]));
    }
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

  std::vector<part> parts_;
  std::array<std::unique_ptr<full_lu<Value>>, width> full_;
  row_storage<Value> work_;
  std::size_t size_ = 0, used_ = 0; // Of the parts.
  std::uint64_t patterns_ = 0;
};

} // namespace GEX_DETAIL_WIDTH
} // namespace gex::detail

#endif
