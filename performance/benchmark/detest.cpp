// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// The ordinary program once more, on the 25 problems of DETEST: a function on a std::vector.

#include "problems/detest.hpp"
#include "benchmark/cases.hpp"
#include "benchmark/cells.hpp"
#include "harness/ordinary_gex.hpp"
#include "harness/ordinary_peers.hpp"
#include "harness/report.hpp"

namespace {

using namespace harness;

constexpr double seconds_a_race = 0.1;

/// In the form that the solvers take.
template <class Real>
struct runnable {
  using state = std::vector<Real>;
  const problems::detest_problem<Real>* problem;

  state start() const { return problem->start; }
  void operator()(const state& x, state& dxdt, Real t) const { problem->f(x, dxdt, t); }
};

/// Of the speeds of gex over those of a peer, where that reaches the error.
struct geometric_mean {
  double logarithms = 0, count = 0;

  void add(double peer, double ours) {
    if (std::isinf(peer)) return;
    logarithms += std::log(peer / ours);
    ++count;
  }
  double value() const { return std::exp(logarithms / count); }
};

/// Against Odeint for each number of outputs, and then against DOP853.
using table_row = std::array<geometric_mean, 2 * output_counts.size()>;

void measure(runnable<double> problem, runnable<long double> wide,
             std::array<table_row, targets.size()>& rows) {
  const std::vector<solver> peers = odeint_solvers(problem);
  std::vector<solver> all = peers;
  all.push_back(dop853_solver(problem));
  all.push_back(gex_solver<gex::sequential>("gex", problem));
  for (std::size_t column = 0; column < output_counts.size(); ++column) {
    const auto times = output_times(problems::detest_problem<>::t_end, output_counts[column]);
    course track(all, times, wide_states(wide, times));
    for (std::size_t row = 0; row < targets.size(); ++row) {
      auto seconds = track.seconds_to(targets[row], seconds_a_race);
      double best = HUGE_VAL;
      for (const solver& peer : peers) best = std::min(best, seconds[peer.name]);
      rows[row][column].add(best, seconds["gex"]);
      rows[row][output_counts.size() + column].add(seconds["DOP853"], seconds["gex"]);
    }
  }
}

} // namespace

void cases::detest() {
  const auto narrow = problems::detest_problems<>();
  const auto wide = problems::detest_problems<long double>();
  std::array<std::array<table_row, targets.size()>, 2> halves; // The first is tuned on.
  for (std::size_t i = 0; i < narrow.size(); ++i) {
    std::cerr << '.' << std::flush;
    measure({&narrow[i]}, {&wide[i]}, halves[i % 2]);
  }
  std::cerr << '\n';

  section out("detest");
  out.text("| Error | Problems | Against Odeint: end only | 100 outputs | 2000 outputs "
           "| Against DOP853: end only | 100 outputs | 2000 outputs |");
  out.text("|---|---|--:|--:|--:|--:|--:|--:|");
  for (std::size_t row = 0; row < targets.size(); ++row)
    for (const std::size_t half : {1, 0}) {
      std::string text =
          format("| %s | %s |", target_names[row], half == 0 ? "13 tuned on" : "12 not tuned on");
      for (const geometric_mean& speed : halves[half][row])
        text += format(" %.2f |", speed.value());
      out.text(text.c_str());
    }
}
