// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// deSolve prints through R, and ends some failures with R's error handler, but R does not run here.
// These routines take the place of those that it calls. Its solvers also return each failure as a
// code, so nothing is lost.

extern "C" {
void xerrwd_() {}
void dblepr_() {}
void intpr_() {}
void Rprintf() {}
}
