// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_PERFORMANCE_BENCHMARK_CASES_HPP
#define GEX_PERFORMANCE_BENCHMARK_CASES_HPP

// Each case prints its table, and writes NAME.md and any NAME.png into the working directory.

namespace cases {

void ordinary();
void detest();
void step_control();
void stiff();
void stiff_bands();
void stiff_planar();
void stiff_arrays();
void automatic();
void kepler();
void solar_system();
void disc();
void cluster();
void vectorized();
void chain();
void schrodinger();
void quadruple();
void pleiades();
void eccentric();
void last_digits();
void ensembles();
void own_base();
void overhead();
void scaling();
void threads();
void cores();

} // namespace cases

#endif
