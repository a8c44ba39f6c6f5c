// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// A state on a back end with loops of its own. These are plain ones; yours may launch kernels.

#include <gex/gex.hpp>

#include <cmath>
#include <iostream>

//[back_end
struct buffer {
  std::vector<double> data;
};

template <>
struct gex::state_algebra<buffer> {
  static bool same_size(const buffer& x, const buffer& y) { return x.data.size() == y.data.size(); }

  static void transform(const linear_map<buffer, double>& map) {
    for (std::size_t i = 0; i < map.outputs[0]->data.size(); ++i) {
      std::array<double, linear_map<buffer, double>::max_rows> sums{};
      for (std::size_t r = 0; r < map.rows; ++r)
        for (std::size_t j = 0; j < map.columns; ++j)
          sums[r] += map.matrix[r][j] * map.inputs[j]->data[i];
      for (std::size_t r = 0; r < map.rows; ++r) map.outputs[r]->data[i] = sums[r];
    }
  }

  static auto reduce(const weighted_max<buffer, double>& max) {
    weighted_max<buffer, double>::result_type largest{};
    for (std::size_t i = 0; i < max.x->data.size(); ++i) {
      const double x = max.x->data[i], y = max.y->data[i];
      const double bound = max.absolute + max.relative * std::max(std::abs(x), std::abs(y)) +
                           max.of_change * std::abs(y - x);
      for (std::size_t r = 0; r < max.rows; ++r) {
        const double e = max.states[r]->data[i];
        largest[r] = std::max(largest[r], std::isfinite(e) ? std::abs(e) / bound : HUGE_VAL);
      }
    }
    return largest;
  }
};
//]

int main() {
  namespace odeint = boost::numeric::odeint;
  const auto spring = [](const buffer& x, buffer& dxdt, double /*t*/) {
    dxdt.data = {x.data[1], -x.data[0]};
  };
  buffer x{{0, 1}};
  odeint::integrate_adaptive(
      odeint::make_controlled(1e-12, 1e-12, gex::explicit_extrapolation<buffer>()), spring, x, 0.0,
      10.0, 0.1);
  const double error = std::abs(x.data[0] - std::sin(10.0));
  std::cout << "error " << error << '\n';
  return error < 1e-11 ? 0 : 1;
}
