// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_PERFORMANCE_HARNESS_STIFF_PIECE_HPP
#define GEX_PERFORMANCE_HARNESS_STIFF_PIECE_HPP

#include "harness/stiff_solver.hpp"

namespace harness {

/// The part of a peer's run between two switches. The peer starts afresh in each.
struct stiff_piece {
  const stiff_model& model;
  const std::vector<double>& times;
  recorder record;
  std::vector<double> x = model.start;
  double from = 0, to = 0;
  std::size_t next_output = 0;
  /// The system is called only from this side of a switch, as gex calls it.
  double earliest = -HUGE_VAL, latest = HUGE_VAL;

  int size() const { return static_cast<int>(x.size()); }
  bool is_last() const { return to == times.back(); }
  bool has_output_by(double t) const {
    return next_output < times.size() && times[next_output] <= t;
  }
  void output(const std::vector<double>& state) { record(state, times[next_output++]); }

  void evaluate(const double* state, double* dxdt, double t) const {
    model.f(state, dxdt, std::clamp(t, earliest, latest));
  }

  /// Calls `advance(t)`, which takes `x` to `t`, for each output and for the end of the piece.
  template <class Advance>
  void visit_outputs(Advance advance) {
    for (double t = from; t < to;) {
      t = std::min(times[next_output], to);
      advance(t);
      if (has_output_by(t)) output(x);
    }
  }
};

/// Calls `solve(piece)`, which takes the piece's state to its end and records its outputs.
template <class Solve>
void for_pieces(const stiff_model& model, const std::vector<double>& times, recorder record,
                Solve solve) {
  stiff_piece piece{model, times, record};
  piece.output(piece.x);
  for (const double t : model.switches) {
    if (t <= piece.from || t >= times.back()) continue;
    piece.to = t, piece.latest = std::nextafter(t, -HUGE_VAL);
    solve(piece);
    piece.from = t, piece.earliest = std::nextafter(t, HUGE_VAL);
  }
  piece.to = times.back(), piece.latest = HUGE_VAL;
  solve(piece);
}

} // namespace harness

#endif
