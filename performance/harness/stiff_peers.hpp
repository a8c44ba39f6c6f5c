// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_PERFORMANCE_HARNESS_STIFF_PEERS_HPP
#define GEX_PERFORMANCE_HARNESS_STIFF_PEERS_HPP

#include "harness/stiff_piece.hpp"
#include "support/desolve.hpp"

#include <climits>
#include <numeric>
#include <tuple>

// RADAU5, LSODA, VODE and LSODES, each as a `stiff_method`. They form their Jacobians by
// differences, interpolate their outputs, and have no limit on their steps.

namespace harness {

namespace fortran {

inline constexpr int zero = 0, one = 1;

/// Only the options at its start are cleared, so room that a solver does not use costs nothing.
template <class T>
struct work_array {
  explicit work_array(int length) : size(length), data(new T[length]) { clear_options(); }
  void clear_options() { std::fill_n(data.get(), 20, T()); }

  int size;
  std::unique_ptr<T[]> data;
};

inline void evaluate(const int* /*n*/, const double* t, const double* x, double* dxdt, void* piece,
                     int* /*ipar*/) {
  static_cast<const stiff_piece*>(piece)->evaluate(x, dxdt, *t);
}

inline void radau5_outputs(const int* /*step*/, const double* /*t_old*/, const double* t,
                           const double* /*x*/, const double* cont, const int* lrc, const int* n,
                           void* rpar, int* /*ipar*/, int* /*irtrn*/) {
  auto& piece = *static_cast<stiff_piece*>(rpar);
  for (; piece.has_output_by(*t); piece.record.next += *n)
    desolve::library().contr5(n, &piece.times[piece.next_output++], cont, lrc, piece.record.next);
}

/// Drives a code with the interface of ODEPACK. It chooses its own first step.
template <class Routine>
void run_multistep(Routine routine, int method, work_array<double> reals, work_array<int> integers,
                   const stiff_model& model, double tolerance, const std::vector<double>& times,
                   recorder record) {
  const double absolute = model.scale * tolerance;
  for_pieces(model, times, record, [&](stiff_piece& piece) {
    reals.clear_options(), integers.clear_options();
    integers.data[0] = integers.data[1] = static_cast<int>(model.band);
    integers.data[5] = INT_MAX; // The most steps.
    reals.data[0] = piece.to;   // Task 4 does not step over this time.
    const int n = piece.size(), task = piece.is_last() ? 1 : 4;
    int status = 1;
    double t = piece.from;
    piece.visit_outputs([&](double t_out) {
      // They refuse a first output that is only a rounding away from the start.
      if (t_out - t <= 1e-15 * t_out) return;
      routine(evaluate, &n, piece.x.data(), &t, &t_out, &one, &tolerance, &absolute, &task, &status,
              &one, reals.data.get(), &reals.size, integers.data.get(), &integers.size, nullptr,
              &method, &piece, nullptr);
      if (status < 0) throw std::runtime_error("ISTATE is " + std::to_string(status));
    });
  });
}

} // namespace fortran

/// The implicit Runge-Kutta code of Hairer and Wanner.
inline void by_radau5(const stiff_model& model, double tolerance, const std::vector<double>& times,
                      recorder record) {
  using namespace fortran;
  const int n = static_cast<int>(model.start.size()), band = static_cast<int>(model.band);
  const int jacobian_rows = band > 0 ? 2 * band + 1 : n, factor_rows = band > 0 ? 3 * band + 1 : n;
  work_array<double> reals(20 + n * (jacobian_rows + 3 * factor_rows + 12));
  work_array<int> integers(20 + 3 * n);
  for_pieces(model, times, record, [&](stiff_piece& piece) {
    reals.clear_options(), integers.clear_options();
    integers.data[1] = INT_MAX; // The most steps.
    // It refuses a step that is lost in the rounding of the time.
    double t = piece.from, dt = std::max(first_stiff_step, 1e-10 * t);
    double relative = tolerance, absolute = model.scale * tolerance;
    int lower = band > 0 ? band : n, upper = lower, mass_band = 0, status = 0;
    desolve::library().radau5(&n, evaluate, &t, piece.x.data(), &piece.to, &dt, &relative,
                              &absolute, &zero, nullptr, &zero, &lower, &upper, nullptr, &zero,
                              &mass_band, &mass_band, radau5_outputs,
                              times.size() > 2 ? &one : &zero, reals.data.get(), &reals.size,
                              integers.data.get(), &integers.size, &piece, nullptr, &status);
    if (status < 0) throw std::runtime_error("IDID is " + std::to_string(status));
    if (piece.has_output_by(piece.to)) piece.output(piece.x);
  });
}

/// The code of Petzold and Hindmarsh, which moves between Adams methods and BDF.
inline void by_lsoda(const stiff_model& model, double tolerance, const std::vector<double>& times,
                     recorder record) {
  using namespace fortran;
  const int n = static_cast<int>(model.start.size()), band = static_cast<int>(model.band);
  work_array<double> reals(22 + n * std::max(16, band > 0 ? 10 + 3 * band : 9 + n));
  work_array<int> integers(20 + n);
  run_multistep(desolve::library().lsoda, band > 0 ? 5 : 2, std::move(reals), std::move(integers),
                model, tolerance, times, record);
}

/// The BDF code of Brown, Byrne and Hindmarsh, from which CVODE descends. It keeps its Jacobian
/// when it factors again.
inline void by_vode(const stiff_model& model, double tolerance, const std::vector<double>& times,
                    recorder record) {
  using namespace fortran;
  const int n = static_cast<int>(model.start.size()), band = static_cast<int>(model.band);
  work_array<double> reals(22 + n * (band > 0 ? 11 + 5 * band : 9 + 2 * n));
  work_array<int> integers(30 + n);
  run_multistep(desolve::library().vode, band > 0 ? 25 : 22, std::move(reals), std::move(integers),
                model, tolerance, times, record);
}

/// The BDF code of Hindmarsh and Sherman, with the sparse LU of the Yale package.
inline void by_lsodes(const stiff_model& model, double tolerance, const std::vector<double>& times,
                      recorder record) {
  using namespace fortran;
  const int n = static_cast<int>(model.start.size());
  const int entries = static_cast<int>(model.pattern.size());
  // The fill is not known in advance, and this leaves ample room for it.
  work_array<double> reals(20 + 40 * n + 100 * entries);
  work_array<int> integers(31 + n + entries);

  // The pattern follows the options: the start of each column, then the rows, all counted from 1.
  std::vector<int> places(n + 1);
  for (const auto& entry : model.pattern) ++places[entry.second + 1];
  std::partial_sum(places.begin(), places.end(), places.begin());
  for (int j = 0; j <= n; ++j) integers.data[30 + j] = places[j] + 1;
  for (const auto& [row, column] : model.pattern)
    integers.data[31 + n + places[column]++] = static_cast<int>(row) + 1;

  const auto routine = [](auto... arguments) {
    const auto [f, size, x, t, t_out, itol, rtol, atol, task, status, iopt, rwork, lrw, iwork, liw,
                jacobian, method, rpar, ipar] = std::tuple(arguments...);
    desolve::library().lsodes(f, size, x, t, t_out, itol, rtol, atol, task, status, iopt, rwork,
                              lrw, iwork, liw, rwork, jacobian, method, rpar, ipar);
  };
  run_multistep(routine, 22, std::move(reals), std::move(integers), model, tolerance, times,
                record);
}

} // namespace harness

#endif
