// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include <cmath>
#include <cstddef>
#include <vector>

void take_sines(float* x, std::size_t count);

int main(int argc, char** /*argv*/) {
  std::vector<float> x(63 + static_cast<std::size_t>(argc));
  for (std::size_t i = 0; i < x.size(); ++i) x[i] = static_cast<float>(i);
  take_sines(x.data(), x.size());
  volatile double angle = 0;
  for (const float sine : x) {
    if (std::abs(sine - std::sin(angle)) > 1e-6) return 1;
    angle = angle + 1;
  }
}
