// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_LINEAR_PACK_LU_HPP
#define GEX_STIFF_LINEAR_PACK_LU_HPP

#include <gex/stiff/linear/elimination.hpp>
#include <gex/stiff/linear/pivot_quality.hpp>

#include <boost/mp11/algorithm.hpp>

namespace gex::detail {
inline namespace GEX_DETAIL_WIDTH {

/// The LU factors of M - hJ, with another h in each lane and the same pivots in all. No lane has an
/// effect on another.
template <class Value>
class pack_lu {
  using ops = packs<Value>;
  using pack = typename ops::type;
  static constexpr std::size_t width = ops::width;

public:
  /// `work` is a row of packs.
  GEX_DETAIL_OPAQUE typename pivot_quality<Value>::summary
  factor(const pencil<Value>& p, const Value* substeps, Value* work) {
    const elimination& e = *pivots;
    const std::size_t count = upper_start() + e.upper.columns.size() * width;
    if (numbers_.size() < count) numbers_.resize(count);
    Value* const inverses = numbers_.data();
    Value *const lower = inverses + lower_start(), *const upper = inverses + upper_start();
    const std::uint32_t *left = e.lower.columns.data(), *right = e.upper.columns.data();
    const std::uint32_t *left_sources = e.lower.sources.data(), *step_of = e.step_of.data();
    const std::uint32_t* right_sources = e.upper.sources.data();
    const elimination::step* const steps = e.steps.data();
    const Value *mass = p.mass.data(), *jacobian = p.jacobian.data();

    const pack h = ops::load(substeps), one = ops::all(Value(1));
    const auto entry = [&](std::size_t source) GEX_DETAIL_INLINE_LAMBDA {
      return pack(mass[source] - h * jacobian[source]);
    };
    pivot_quality<Value> quality;
    for (std::size_t s = 1, n = p.size; s <= n; ++s) {
      const elimination::step last = steps[s - 1], now = steps[s];
      for (std::size_t i = last.lower_end; i < now.lower_end; ++i)
        ops::store(work + left[i] * width, entry(left_sources[i]));
      for (std::size_t i = last.upper_end; i < now.upper_end; ++i)
        ops::store(work + right[i] * width, entry(right_sources[i]));
      const pack original = entry(now.source);
      ops::store(work + now.column * width, original);

      for (std::size_t i = last.lower_end; i < now.lower_end; ++i) {
        const pack lead = ops::load(work + left[i] * width);
        const elimination::step* const earlier = steps + step_of[left[i]];
        for (std::size_t j = earlier[-1].upper_end, end = earlier->upper_end; j < end; ++j) {
          Value* const target = work + right[j] * width;
          ops::store(target, pack(ops::load(target) - lead * ops::load(upper + j * width)));
        }
      }

      const pack pivot = ops::load(work + now.column * width), inverse = one / pivot;
      ops::store(inverses + (s - 1) * width, inverse);
      for (std::size_t i = last.upper_end; i < now.upper_end; ++i) {
        const pack scaled = ops::load(work + right[i] * width) * inverse;
        ops::store(upper + i * width, scaled);
        quality.note_multiplier(scaled);
      }
      for (std::size_t i = last.lower_end; i < now.lower_end; ++i)
        ops::store(lower + i * width, pack(ops::load(work + left[i] * width) * inverse));
      quality.note_pivot(original, pivot, inverse);
    }
    return quality.result();
  }

  /// (M - hJ) d = b, for two rows of packs.
  GEX_DETAIL_OPAQUE void solve(const Value* BOOST_RESTRICT b, Value* BOOST_RESTRICT d) const {
    const std::size_t end = pivots->steps.size(), reach = pivots->band.reach;
    if constexpr (width > 1)
      if (reach > 0 && reach <= most_reach) return solve_band(b, d);
    forward(1, end, b, d), backward(1, end, d);
  }

  std::shared_ptr<const elimination> pivots;

private:
  /// Of a band whose latest unknowns fit in registers.
  static constexpr std::size_t most_reach = 4;

  /// Where each triangle starts in the `numbers_`.
  std::size_t lower_start() const { return pivots->step_of.size() * width; }
  std::size_t upper_start() const { return lower_start() + pivots->lower.columns.size() * width; }
  const Value* lower() const { return numbers_.data() + lower_start(); }
  const Value* upper() const { return numbers_.data() + upper_start(); }

  /// Substitutes in the steps from `first` to before `last`.
  BOOST_FORCEINLINE void forward(std::size_t first, std::size_t last, const Value* BOOST_RESTRICT b,
                                 Value* BOOST_RESTRICT d) const {
    const Value *const inverses = numbers_.data(), *const entries = lower();
    const std::uint32_t* const columns = pivots->lower.columns.data();
    const elimination::step* const steps = pivots->steps.data();
    for (std::size_t s = first, i = steps[s - 1].lower_end; s < last; ++s) {
      pack sum = ops::load(b + steps[s].row * width) * ops::load(inverses + (s - 1) * width);
      for (const std::size_t end = steps[s].lower_end; i < end; ++i)
        sum -= ops::load(entries + i * width) * ops::load(d + columns[i] * width);
      ops::store(d + steps[s].column * width, sum);
    }
  }

  BOOST_FORCEINLINE void backward(std::size_t first, std::size_t last,
                                  Value* BOOST_RESTRICT d) const {
    const Value* const entries = upper();
    const std::uint32_t* const columns = pivots->upper.columns.data();
    const elimination::step* const steps = pivots->steps.data();
    for (std::size_t s = last - 1; s >= first; --s) {
      std::size_t i = steps[s - 1].upper_end;
      const std::size_t end = steps[s].upper_end;
      if (i == end) continue;
      Value* const target = d + steps[s].column * width;
      pack sum = ops::load(target);
      for (; i < end; ++i)
        sum -= ops::load(entries + i * width) * ops::load(d + columns[i] * width);
      ops::store(target, sum);
    }
  }

  BOOST_NOINLINE void solve_band(const Value* BOOST_RESTRICT b, Value* BOOST_RESTRICT d) const {
    const elimination::band_steps band = pivots->band;
    const std::size_t end = pivots->steps.size();
    const auto sweep = [&](auto is_forward) {
      boost::mp11::mp_with_index<most_reach>(band.reach - 1, [&](auto less) {
        this->sweep_band<less + 1, decltype(is_forward)::value>(b, d);
      });
    };
    forward(1, band.first, b, d), sweep(std::true_type()), forward(band.last, end, b, d);
    backward(band.last, end, d), sweep(std::false_type()), backward(1, band.first, d);
  }

  /// As `forward` or `backward`, with no indices to follow and no wait for a stored unknown.
  template <std::size_t Reach, bool IsForward>
  void sweep_band(const Value* BOOST_RESTRICT b, Value* BOOST_RESTRICT d) const {
    constexpr std::ptrdiff_t way = IsForward ? 1 : -1;
    constexpr auto row = static_cast<std::ptrdiff_t>(Reach * width);
    const elimination::band_steps band = pivots->band;
    const elimination::step* step = &pivots->steps[IsForward ? band.first : band.last - 1];
    const Value* entries =
        IsForward ? lower() + step[-1].lower_end * width : upper() + step[-1].upper_end * width;
    const Value* inverse = numbers_.data() + (band.first - 1) * width;
    std::array<pack, 2 * Reach> known; // The latest comes last.
    for (std::size_t j = 0; j < known.size(); ++j)
      known[j] =
          ops::load(d + step[-way * static_cast<std::ptrdiff_t>(2 * Reach - j)].column * width);
    for (std::size_t left = band.last - band.first; left > 0; --left) {
      Value* const target = d + step->column * width;
      pack sum =
          IsForward ? ops::load(b + step->row * width) * ops::load(inverse) : ops::load(target);
      GEX_DETAIL_UNROLL
      for (std::size_t j = 0; j < Reach; ++j) sum -= ops::load(entries + j * width) * known[2 * j];
      ops::store(target, sum);
      GEX_DETAIL_UNROLL
      for (std::size_t j = 1; j < 2 * Reach; ++j) known[j - 1] = known[j];
      known.back() = sum;
      step += way, entries += way * row, inverse += width;
    }
  }

  row_storage<Value> numbers_; // The inverse pivots, and both triangles divided by the pivots.
};

} // namespace GEX_DETAIL_WIDTH
} // namespace gex::detail

#endif
