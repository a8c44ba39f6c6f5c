// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_DENSE_FITTED_WEIGHTS_HPP
#define GEX_STIFF_DENSE_FITTED_WEIGHTS_HPP

#include <gex/detail/config.hpp>
#include <gex/detail/number.hpp>

#include <array>
#include <cmath>
#include <cstddef>
#include <memory>
#include <mutex>
#include <numeric>
#include <vector>

// Dense output for linearly implicit Euler. The states that the compositions pass through lie near
// one polynomial in the time and the substep h, in stiff components too (Hairer and Ostermann,
// Numer. Math. 58 (1990), 419-439). Its part for h = 0 is the solution. Their interpolant takes
// differences at the end of the step; a fit by least squares has the same order and amplifies
// rounding far less.

namespace gex::detail {

/// The coefficients in u = 2θ - 1 of the change of the state, as sums over the changes after each
/// substep of each composition.
template <class Value>
struct fitted_weights {
  /// It leaves out the `first_states` of each composition, and loses as many orders.
  fitted_weights(const std::vector<std::size_t>& lengths, std::size_t first_states)
      : counts(lengths), skipped(first_states), degree(lengths.size() - skipped),
        samples(std::accumulate(lengths.begin(), lengths.end(), std::size_t{0})), fading{Value(1)} {
    const std::vector<column> all = fit(skipped), fewer = fit(skipped + 1);
    for (const column& w : all) weights.insert(weights.end(), w.begin(), w.end());
    for (const double u : {-0.5, 0.5}) {
      column difference = at(all, Value(u));
      add(difference, Value(-1), at(fewer, Value(u)));
      for (const Value& w : difference) weights.push_back(w / 2);
    }
    weights.resize(weights.size() + 3 * samples);
    for (const Value& w : at(all, Value(-1))) amplification += magnitude<double>(w);
    for (std::size_t a = 0; a < degree; ++a) fading[0] /= 2;
    for (std::size_t a = 0; a < degree; ++a)
      fading.push_back(-fading[a] * Value(degree - a) / Value(a + 1));
  }

  std::vector<std::size_t> counts;
  std::size_t skipped, degree, samples;
  /// For each coefficient in turn, then for two estimates of the error inside, and three sets of
  /// zeros. The estimates compare with the fit of the next lower order.
  std::vector<Value> weights;
  /// The coefficients of (1 - θ)^degree. The fit misses the start most, and that miss fades so.
  std::vector<Value> fading;
  double amplification = 0; ///< Of rounding, in the polynomial.

private:
  using column = std::vector<Value>;

  /// The weights of each coefficient, from the compositions from `first` on.
  std::vector<column> fit(std::size_t first) const {
    const std::size_t k = counts.size();
    // The functions u^a h^m at the states after each substep. Those with m = 0 come first.
    column times, substeps, of_substep;
    for (std::size_t j = 0; j < k; ++j)
      for (std::size_t i = 1, n = counts[j]; i <= n; ++i) {
        times.push_back(Value(2 * i) / Value(n) - 1);
        substeps.push_back(Value(2) / Value(n));
        of_substep.push_back(Value(j < first || i <= skipped ? 0 : 1));
      }
    const std::size_t order = k - first;
    std::vector<column> basis;
    for (std::size_t m = 0; m < order; ++m, multiply(of_substep, substeps)) {
      column function = of_substep;
      for (std::size_t a = 0; a + m <= order; ++a, multiply(function, times))
        basis.push_back(function);
    }

    const std::vector<column> triangle = orthonormalize(basis);
    std::vector<column> result;
    for (std::size_t a = 0; a <= order; ++a) result.push_back(row_of_inverse(basis, triangle, a));
    return result;
  }

  static column at(const std::vector<column>& coefficients, const Value& u) {
    column sum(coefficients[0].size());
    Value power(1);
    for (const column& w : coefficients) add(sum, power, w), power *= u;
    return sum;
  }

  static void multiply(column& x, const column& factors) {
    for (std::size_t i = 0; i < x.size(); ++i) x[i] *= factors[i];
  }
  static Value dot(const column& x, const column& y) {
    return std::inner_product(x.begin(), x.end(), y.begin(), Value(0));
  }
  static void add(column& x, const Value& factor, const column& y) {
    for (std::size_t i = 0; i < x.size(); ++i) x[i] += factor * y[i];
  }

  /// Gram-Schmidt, twice over. It leaves Q, and returns the columns of R.
  static std::vector<column> orthonormalize(std::vector<column>& q) {
    using std::sqrt;
    std::vector<column> r(q.size(), column(q.size()));
    for (std::size_t j = 0; j < q.size(); ++j) {
      for (std::size_t n = 0; n < 2 * j; ++n) {
        const Value part = dot(q[n % j], q[j]);
        add(q[j], -part, q[n % j]);
        r[j][n % j] += part;
      }
      r[j][j] = sqrt(dot(q[j], q[j]));
      for (Value& e : q[j]) e /= r[j][j];
    }
    return r;
  }

  /// Row `a` of R^-1 Q^T.
  static column row_of_inverse(const std::vector<column>& q, const std::vector<column>& r,
                               std::size_t a) {
    column z(q.size()), w(q[0].size());
    for (std::size_t j = a; j < q.size(); ++j) {
      z[j] = (Value(j == a ? 1 : 0) - dot(r[j], z)) / r[j][j];
      add(w, z[j], q[j]);
    }
    return w;
  }
};

/// Computes the weights of a method when they are first needed: once in a program, unless the
/// precision of `Value` can change.
template <class Value>
class weight_store {
  using handle = std::shared_ptr<const fitted_weights<Value>>;

public:
  static constexpr std::size_t most_skipped = 2;

  const fitted_weights<Value>& of(const std::vector<std::size_t>& counts, std::size_t skipped) {
    handle& last = last_[skipped];
    if (!last || last->counts != counts) last = find(counts, skipped);
    return *last;
  }

private:
  BOOST_NOINLINE handle find(const std::vector<std::size_t>& counts, std::size_t skipped) {
    if constexpr (has_fixed_precision<Value>) {
      static std::vector<handle> all;
      static std::mutex mutex;
      const std::lock_guard<std::mutex> lock(mutex);
      return find_in(all, counts, skipped);
    } else {
      return find_in(own_, counts, skipped);
    }
  }

  static handle find_in(std::vector<handle>& known, const std::vector<std::size_t>& counts,
                        std::size_t skipped) {
    for (const handle& weights : known)
      if (weights->counts == counts && weights->skipped == skipped) return weights;
    return known.emplace_back(std::make_shared<const fitted_weights<Value>>(counts, skipped));
  }

  std::array<handle, most_skipped + 1> last_;
  std::vector<handle> own_;
};

} // namespace gex::detail

#endif
