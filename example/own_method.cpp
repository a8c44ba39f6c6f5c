// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// A method of one's own, as a type and as a value, and what the analysis says of it.

#include <gex/analysis.hpp>
#include <gex/gex.hpp>

#include <cmath>
#include <iostream>

//[method
struct richardson { // known at compile time
  static gex::method_table table() { return {4, {{"-1/3", {"1"}}, {"4/3", {"0.5", "0.5"}}}}; }
};
using base = gex::position_verlet<double>;
using fixed = gex::generalized_extrapolation<base, richardson>;
using chosen = gex::generalized_extrapolation<base, gex::method_table>; // chosen(table) at run time
//]

int main() {
  //[analysis
  const gex::method_analysis method({{"-1/3", {"1"}}, {"4/3", {"0.5", "0.5"}}});
  std::cout << method.order() << ' '                   // 4
            << method.pseudo_symplectic_order() << ' ' // 5
            << method.term("G51") << '\n';             // -0.25
  //]

  const auto spring = [](double q, double& a) { a = -q; };
  std::pair x(1.0, 0.0);
  fixed().do_step(spring, x, 0.0, 0.01);
  chosen(richardson::table()).do_step(spring, x, 0.01, 0.01);
  return method.order() == 4 && std::abs(x.first - std::cos(0.02)) < 1e-12 ? 0 : 1;
}
