// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_LINEAR_PACK_LU_HPP
#define GEX_STIFF_LINEAR_PACK_LU_HPP

#include <gex/stiff/linear/elimination.hpp>
#include <gex/stiff/linear/pivot_quality.hpp>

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
    const std::size_t count = (e.lower.columns.size() + e.upper.columns.size() + p.size) * width;
    if (numbers_.size() < count) numbers_.resize(count);
    Value* const inverses = numbers_.data();
    Value* const lower = inverses + p.size * width;
    Value* const upper = lower + e.lower.columns.size() * width;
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
    const elimination& e = *pivots;
    const std::size_t n = e.step_of.size();
    const Value* const inverses = numbers_.data();
    const Value* const lower = inverses + n * width;
    const Value* const upper = lower + e.lower.columns.size() * width;
    const std::uint32_t *left = e.lower.columns.data(), *right = e.upper.columns.data();
    const elimination::step* const steps = e.steps.data();
    for (std::size_t s = 1, i = 0; s <= n; ++s) {
      pack sum = ops::load(b + steps[s].row * width) * ops::load(inverses + (s - 1) * width);
      for (const std::size_t end = steps[s].lower_end; i < end; ++i)
        sum -= ops::load(lower + i * width) * ops::load(d + left[i] * width);
      ops::store(d + steps[s].column * width, sum);
    }
    for (std::size_t s = n; s > 0; --s) {
      std::size_t i = steps[s - 1].upper_end;
      const std::size_t end = steps[s].upper_end;
      if (i == end) continue;
      Value* const target = d + steps[s].column * width;
      pack sum = ops::load(target);
      for (; i < end; ++i) sum -= ops::load(upper + i * width) * ops::load(d + right[i] * width);
      ops::store(target, sum);
    }
  }

  std::shared_ptr<const elimination> pivots;

private:
  row_storage<Value> numbers_; // The inverse pivots, and both triangles divided by the pivots.
};

} // namespace GEX_DETAIL_WIDTH
} // namespace gex::detail

#endif
