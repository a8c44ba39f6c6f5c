// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_METHOD_POLYNOMIAL_HPP
#define GEX_METHOD_POLYNOMIAL_HPP

#include <gex/method/words.hpp>

#include <cstdint>
#include <map>
#include <numeric>
#include <string>
#include <vector>

namespace gex::detail {

/// A polynomial in the letters Y1, Y3, ..., which do not commute: a coefficient for each word.
template <class Real>
using polynomial = std::map<std::string, Real>;

inline unsigned degree_of(const std::string& letters) {
  return static_cast<unsigned>(std::accumulate(letters.begin(), letters.end(), 0));
}

template <class Real>
Real coefficient_of(const polynomial<Real>& p, const std::string& letters) {
  const auto found = p.find(letters);
  return found == p.end() ? Real(0) : found->second;
}

/// sum += factor * p
template <class Real>
void add_multiple(polynomial<Real>& sum, const Real& factor, const polynomial<Real>& p) {
  for (const auto& [letters, value] : p) sum[letters] += factor * value;
}

template <class Real>
polynomial<Real> product(const polynomial<Real>& p, const polynomial<Real>& q,
                         unsigned max_degree) {
  polynomial<Real> result;
  for (const auto& [left, a] : p)
    for (const auto& [right, b] : q)
      if (degree_of(left) + degree_of(right) <= max_degree) result[left + right] += a * b;
  return result;
}

/// The series of a composition. As in the paper's formulas, the stage applied last stands first.
template <class Real>
polynomial<Real> series_of(const std::vector<Real>& stages, const std::vector<word>& words) {
  const auto scaled = compose(words, std::vector<Real>(stages.rbegin(), stages.rend()));
  polynomial<Real> series;
  for (std::size_t i = 0; i < words.size(); ++i) {
    std::uint64_t factorial = 1;
    for (std::size_t n = 2; n <= words[i].letters.size(); ++n) factorial *= n;
    series[words[i].letters] = scaled[i] / factorial;
  }
  return series;
}

/// Dynkin's map: the word a b c ... becomes degree(a) [[[a, b], c], ...].
template <class Real>
polynomial<Real> bracketed(const polynomial<Real>& p) {
  polynomial<Real> result;
  std::map<char, polynomial<Real>> by_last_letter;
  for (const auto& [letters, value] : p) {
    if (letters.size() == 1) result[letters] = value * degree_of(letters);
    if (letters.size() > 1)
      by_last_letter[letters.back()][letters.substr(0, letters.size() - 1)] = value;
  }
  for (const auto& [last, heads] : by_last_letter)
    for (const auto& [letters, value] : bracketed(heads)) {
      result[letters + last] += value;
      result[last + letters] -= value;
    }
  return result;
}

/// How far the part of one degree keeps a series from being the exponential of a Lie element, as
/// a symplectic map's is. Exactly those series satisfy degree * p = p bracketed(p).
template <class Real>
Real distance_from_group(const polynomial<Real>& p, unsigned degree) {
  const polynomial<Real> lie = bracketed(p);
  Real worst = 0;
  for (const auto& [letters, value] : p) {
    if (degree_of(letters) != degree) continue;
    Real defect = value * degree;
    for (std::size_t cut = 0; cut < letters.size(); ++cut)
      defect -= p.at(letters.substr(0, cut)) * coefficient_of(lie, letters.substr(cut));
    if (abs(defect) > worst) worst = abs(defect);
  }
  return worst;
}

} // namespace gex::detail

#endif
