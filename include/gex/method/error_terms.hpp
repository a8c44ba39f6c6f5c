// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_METHOD_ERROR_TERMS_HPP
#define GEX_METHOD_ERROR_TERMS_HPP

#include <gex/method/polynomial.hpp>

#include <map>
#include <string>
#include <vector>

namespace gex::detail {

/// What one composition adds, times its weight, to each G and G-tilde term of Blanes, Casas and
/// Shaw (arXiv:2311.11581, section 3), by name.
template <class Real>
std::map<std::string, Real> error_terms_of(const std::vector<Real>& stages) {
  constexpr unsigned degree = 8;
  static const std::vector<word> words = words_up_to(degree);

  polynomial<Real> half_back; // exp(-Y1 / 2)
  Real term = 1;
  for (unsigned n = 0; n <= degree; term /= -2 * static_cast<int>(++n))
    half_back[std::string(n, 1)] = term;

  // z = exp(W) - 1 starts at degree 3, so two terms of the logarithm are enough.
  auto z = product(product(half_back, series_of(stages, words), degree), half_back, degree);
  z.erase("");
  auto w = z;
  add_multiple(w, Real(-0.5), product(z, z, degree));

  // No two elements of the paper's basis have the same letters, so one word identifies each.
  const auto at = [&w](std::string letters) {
    for (char& letter : letters) letter = static_cast<char>(letter - '0');
    return coefficient_of(w, letters);
  };
  const Real w31 = at("3"), w41 = at("13"), w51 = at("5"), w52 = at("113");
  Real w91 = 0;
  for (const Real& a : stages) w91 += pow(a, 9);

  // clang-format off
  return {{"G00", 1}, {"G31", w31}, {"G41", w41}, {"G51", w51}, {"G52", w52},
          {"G61", at("15")}, {"G62", at("1113")}, {"G63", w31 * w31},
          {"G71", at("7")}, {"G72", at("115")}, {"G73", at("11113")}, {"G74", -at("133")},
          {"G75", w31 * w41},
          {"G81", at("17")}, {"G82", at("1115")}, {"G83", at("111113")}, {"G84", -at("1133")},
          {"G85", at("35")}, {"G86", w41 * w41}, {"G87", w31 * w51}, {"G88", w31 * w52},
          {"G91", w91}, {"G99", w31 * w31 * w31}};
  // clang-format on
}

} // namespace gex::detail

#endif
