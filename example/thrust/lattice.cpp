// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// A ring of coupled oscillators, q_i'' = q_{i-1} - 3 q_i + q_{i+1}, that stays on the device.
//
//   nvcc -std=c++17 -O3 -x cu -Iinclude example/thrust/lattice.cpp
//   g++ -std=c++17 -O3 -DTHRUST_DEVICE_SYSTEM=THRUST_DEVICE_SYSTEM_CPP -Iinclude
//   example/thrust/lattice.cpp

#include <gex/external/thrust.hpp>

#include <thrust/tabulate.h>

#include <cmath>
#include <iostream>

//[lattice
using field = thrust::device_vector<double>;

struct springs {
  const double* q;
  std::size_t n;

  __host__ __device__ double operator()(std::size_t i) const {
    return q[i == 0 ? n - 1 : i - 1] - 3 * q[i] + q[i + 1 == n ? 0 : i + 1];
  }
};

void force(const field& q, field& a) {
  thrust::tabulate(a.begin(), a.end(), springs{thrust::raw_pointer_cast(q.data()), q.size()});
}

using integrator = gex::verlet_extrapolation<field>;
//]

int main() {
  namespace odeint = boost::numeric::odeint;
  constexpr std::size_t n = 1000;
  const double k = 2 * std::acos(-1.0) * 123 / n, frequency = std::sqrt(3 - 2 * std::cos(k));
  std::vector<double> standing_wave(n);
  for (std::size_t i = 0; i < n; ++i) standing_wave[i] = std::cos(k * double(i));

  std::pair<field, field> x(standing_wave, field(n, 0.0));
  double error = 0;
  const auto observe = [&](const std::pair<field, field>& now, double t) {
    const double first = now.first[0]; // The only number that is copied to the host.
    error = std::max(error, std::abs(first - std::cos(frequency * t)));
  };
  odeint::integrate_const(odeint::make_dense_output(1e-10, 1e-10, integrator()), force, x, 0.0,
                          10.0, 0.25, observe);
  std::cout << "error " << error << '\n';
  return error < 1e-9 ? 0 : 1;
}
