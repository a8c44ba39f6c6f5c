// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_AUTOMATIC_SPECTRAL_RADIUS_HPP
#define GEX_STIFF_AUTOMATIC_SPECTRAL_RADIUS_HPP

#include <gex/stiff/linear/pencil.hpp>
#include <gex/stiff/linear/row_block.hpp>

#include <cmath>
#include <vector>

namespace gex::detail {

/// Estimates the largest |λ| of a Jacobian by the power method. A norm would not do: where the
/// components differ in scale, it is many times larger.
template <class Value>
class spectral_radius {
public:
  /// A lower bound that costs next to nothing: the mean of the eigenvalues.
  static Value at_least(const pencil<Value>& p) {
    Value trace(0);
    for (const std::uint32_t place : p.diagonal) trace += p.jacobian[place];
    return magnitude<Value>(trace) / static_cast<Value>((std::max)(p.size, std::size_t{1}));
  }

  Value operator()(const pencil<Value>& p) {
    using std::sqrt;
    numbers_.resize(2 * p.size);
    Value *v = numbers_.data(), *image = v + p.size;
    for (std::size_t i = 0; i < p.size; ++i) v[i] = uneven<Value>(i, 1);
    Value radius(0), last(0);
    for (int round = 0; round < rounds; ++round) {
      std::fill_n(image, p.size, Value(0));
      p.add_jacobian_times(v, image);
      Value growth(0);
      for (std::size_t i = 0; i < p.size; ++i)
        growth = (std::max)(growth, magnitude<Value>(image[i]));
      if (!(growth > (std::numeric_limits<Value>::min)())) return Value(0);
      for (std::size_t i = 0; i < p.size; ++i) image[i] *= 1 / growth;
      std::swap(v, image);
      // An oscillation takes two rounds to come back to the same components.
      radius = sqrt(growth) * sqrt(std::exchange(last, growth));
    }
    return radius;
  }

private:
  static constexpr int rounds = 6;

  std::vector<Value> numbers_;
};

} // namespace gex::detail

#endif
