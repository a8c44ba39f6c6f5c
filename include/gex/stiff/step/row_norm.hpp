// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_STEP_ROW_NORM_HPP
#define GEX_STIFF_STEP_ROW_NORM_HPP

#include <gex/control/size/error_sizes.hpp>
#include <gex/stiff/linear/row_block.hpp>

namespace gex::detail {
inline namespace GEX_DETAIL_WIDTH {

/// An `error_norm` for rows of numbers, which divides only once for all errors of a step.
template <class Value, std::size_t Size = 0>
class row_norm {
  using ops = packs<Value>;
  using pack = typename ops::type;

public:
  /// A component is `parts` of the `count` numbers.
  template <class Norm>
  void assign(const Norm& norm, std::size_t count, std::size_t parts) {
    parts_ = parts;
    rows_.provide(rows, count);
    for (std::size_t i = 0; i < rows_.stride(); ++i) {
      rows_[absolute][i] = i < count ? norm.of_component(i / parts).absolute : Value(1);
      rows_[relative][i] = i < count ? norm.of_component(i / parts).relative : Value(0);
      rows_[of_change][i] = i < count ? norm.of_component(i / parts).of_change : Value(0);
    }
  }

  /// Null before `assign`.
  const Value* absolutes() const { return parts_ > 0 ? rows_[absolute] : nullptr; }

  /// For errors on the way from `x` to `y`, beyond a relative `noise`. A stiff step can change a
  /// component by many digits, so its larger size counts only up to some times that at the end, or
  /// at either end if the errors are `inside`. Returns the size of the state.
  double set(const Value* x, const Value* y, const Value& noise, bool is_inside = false) {
    const auto aim = static_cast<Value>(aimed_fraction);
    Value *const sizes = rows_[scale], *const least = rows_[spare];
    const std::size_t length = rows_.stride();
    for (std::size_t i = 0; i < length; i += ops::width) {
      const pack from = ops::load(x + i), to = ops::load(y + i);
      const pack a = ops::absolute(from), b = ops::absolute(to), most = ops::larger(a, b);
      const pack lesser = is_inside ? ops::smaller(a, b) : b;
      ops::store(sizes + i, most);
      ops::store(least + i,
                 from * to < Value(0) ? most : ops::smaller(most, pack(Value(most_fall) * lesser)));
    }
    for (std::size_t i = 0; parts_ == 2 && i < rows_.count(); i += 2)
      for (Value* const row : {sizes, least}) row[i] = row[i + 1] = (std::max)(row[i], row[i + 1]);
    pack most{};
    for (std::size_t i = 0; i < length; i += ops::width) {
      const pack size = ops::load(sizes + i);
      const pack change = ops::absolute(pack(ops::load(y + i) - ops::load(x + i)));
      const pack inverse =
          Value(1) / (aim * (ops::load(rows_[absolute] + i) +
                             ops::load(rows_[relative] + i) * ops::load(least + i) +
                             ops::load(rows_[of_change] + i) * change) +
                      noise * size);
      ops::store(sizes + i, inverse);
      most = ops::larger(most, pack(size * inverse));
    }
    return largest(most);
  }

  /// In units of the aim. It overlooks NaN.
  BOOST_FORCEINLINE double operator()(const Value* e) const {
    pack most{};
    for (std::size_t i = 0, length = rows_.stride(); i < length; i += ops::width)
      most = ops::larger(most, ops::absolute(pack(ops::load(e + i) * ops::load(rows_[scale] + i))));
    return largest(most);
  }

  /// What each number is multiplied by.
  const Value* scales() const { return rows_[scale]; }

  /// Of an error in number `i` alone.
  double operator()(std::size_t i, const Value& e) const {
    return as_size(magnitude<Value>(Value(e * rows_[scale][i])));
  }

private:
  enum : std::size_t { absolute, relative, of_change, scale, spare, rows };

  /// The size at the start counts up to so many times that at the end.
  static constexpr int most_fall = 4;

  BOOST_FORCEINLINE static double largest(const pack& sizes) {
    return as_size(ops::largest(sizes));
  }

  row_block<Value, Size> rows_;
  std::size_t parts_ = 0;
};

} // namespace GEX_DETAIL_WIDTH
} // namespace gex::detail

#endif
