// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_PERFORMANCE_HARNESS_CVODE_HPP
#define GEX_PERFORMANCE_HARNESS_CVODE_HPP

#include "harness/stiff_piece.hpp"

#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_spgmr.h>

namespace harness {

/// CVODE's BDF with GMRES and no preconditioner, so that it needs no matrix.
class matrix_free_cvode {
public:
  matrix_free_cvode(stiff_piece& piece, double tolerance) {
    SUNContext_Create({}, &context_);
    vector_ = N_VMake_Serial(piece.size(), piece.x.data(), context_);
    solver_ = SUNLinSol_SPGMR(vector_, SUN_PREC_NONE, 0, context_);
    memory_ = CVodeCreate(CV_BDF, context_);
    CVodeInit(memory_, evaluate, piece.from, vector_);
    CVodeSStolerances(memory_, tolerance, piece.model.scale * tolerance);
    CVodeSetUserData(memory_, &piece);
    CVodeSetLinearSolver(memory_, solver_, nullptr);
    CVodeSetMaxNumSteps(memory_, -1);
    if (!piece.is_last()) CVodeSetStopTime(memory_, piece.to);
#if SUNDIALS_VERSION_MAJOR < 7
    CVodeSetErrFile(memory_, nullptr);
#endif
  }
  matrix_free_cvode(const matrix_free_cvode&) = delete;
  matrix_free_cvode& operator=(const matrix_free_cvode&) = delete;
  ~matrix_free_cvode() {
    CVodeFree(&memory_);
    SUNLinSolFree(solver_);
    N_VDestroy(vector_);
    SUNContext_Free(&context_);
  }

  void advance(double t_out) {
    double t = 0;
    if (const int status = CVode(memory_, t_out, vector_, &t, CV_NORMAL); status < 0)
      throw std::runtime_error("CVode returns " + std::to_string(status));
  }

private:
  static int evaluate(double t, N_Vector x, N_Vector dxdt, void* piece) {
    static_cast<const stiff_piece*>(piece)->evaluate(NV_DATA_S(x), NV_DATA_S(dxdt), t);
    return 0;
  }

  SUNContext context_ = nullptr;
  N_Vector vector_ = nullptr;
  SUNLinearSolver solver_ = nullptr;
  void* memory_ = nullptr;
};

/// A `stiff_method`.
inline void by_matrix_free_cvode(const stiff_model& model, double tolerance,
                                 const std::vector<double>& times, recorder record) {
  for_pieces(model, times, record, [&](stiff_piece& piece) {
    matrix_free_cvode peer(piece, tolerance);
    piece.visit_outputs([&](double t) { peer.advance(t); });
  });
}

} // namespace harness

#endif
