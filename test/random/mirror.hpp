// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_RANDOM_MIRROR_HPP
#define GEX_TEST_RANDOM_MIRROR_HPP

#include "random/problem.hpp"

#include <numeric>

namespace random_problems {

inline state any_state(dice& any, std::size_t size, double low, double high) {
  state x(size);
  for (double& e : x) e = any.between(low, high);
  return x;
}

/// A Householder reflection, which mixes the modes of a linear system and is its own inverse.
class mirror {
public:
  mirror(dice& any, std::size_t size) : normal_(any_state(any, size, -1, 1)) {}

  void operator()(state& x) const {
    const double along = std::inner_product(x.begin(), x.end(), normal_.begin(), 0.0) / square_;
    for (std::size_t i = 0; i < x.size(); ++i) x[i] -= 2 * along * normal_[i];
  }

private:
  state normal_;
  double square_ = std::inner_product(normal_.begin(), normal_.end(), normal_.begin(), 0.0);
};

} // namespace random_problems

#endif
