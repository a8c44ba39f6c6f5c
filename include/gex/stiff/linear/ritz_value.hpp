// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_LINEAR_RITZ_VALUE_HPP
#define GEX_STIFF_LINEAR_RITZ_VALUE_HPP

#include <gex/detail/finite.hpp>
#include <gex/detail/number.hpp>

#include <algorithm>
#include <cmath>
#include <complex>
#include <utility>

namespace gex::detail {

/// The larger Ritz value of three iterates of the power method, and the residual of their fit as a
/// share of the last.
template <class Value>
std::pair<std::complex<double>, double> dominant_ritz_value(const Value* a, const Value* b,
                                                            const Value* c, std::size_t n) {
  double aa = 0, ab = 0, ac = 0, bb = 0, bc = 0, cc = 0;
  for (std::size_t i = 0; i < n; ++i) {
    const double u = detail::to_double(a[i]), v = detail::to_double(b[i]),
                 w = detail::to_double(c[i]);
    aa += u * u, ab += u * v, ac += u * w, bb += v * v, bc += v * w, cc += w * w;
  }
  if (!detail::is_finite(aa * bb * cc) || !(bb * cc > 0)) return {1, 0};
  const auto share = [cc](double fitted) { return std::sqrt((std::max)(1 - fitted / cc, 0.0)); };
  constexpr double parallel = 1e-6; // The square of an angle at which a second mode is noise.
  const double area = aa * bb - ab * ab;
  if (area <= parallel * aa * bb) return {bc / bb, share(bc * bc / bb)};
  // c = sum b - product a
  const double sum = (aa * bc - ab * ac) / area, product = (ab * bc - bb * ac) / area;
  const double discriminant = sum * sum / 4 - product, root = std::sqrt(std::abs(discriminant));
  return {discriminant < 0 ? std::complex<double>(sum / 2, root)
                           : sum / 2 + std::copysign(root, sum),
          share(sum * bc - product * ac)};
}

} // namespace gex::detail

#endif
