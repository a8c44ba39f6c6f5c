// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// The stiff corpus, against optimized builds of the classic codes. All solvers call the same
// `std::function`, and form their Jacobians by differences.

#include "benchmark/stiff.hpp"
#include "benchmark/cases.hpp"
#include "harness/cvode.hpp"
#include "harness/stiff_peers.hpp"
#include "harness/stiff_report.hpp"
#include "problems/stiff_corpus.hpp"

#include <cstdlib>

namespace {

using namespace harness;
using models = std::vector<stiff_model>;

std::string restriction() {
  const char* const only = std::getenv("GEX_STIFF_ONLY");
  return only != nullptr ? only : "";
}

bool is_one_problem() {
  return !restriction().empty() && restriction() != "tuned";
}

models chosen_of(const models& all) {
  const std::string only = restriction();
  models chosen;
  std::string names;
  for (const stiff_model& model : all) {
    if (only.empty() || (only == "tuned" ? model.is_tuned_on : only == model.name))
      chosen.push_back(model);
    names += ", " + model.name;
  }
  if (chosen.empty()) throw std::runtime_error("GEX_STIFF_ONLY must be one of: tuned" + names);
  return chosen;
}

std::string title_of(const stiff_model& model) {
  return format("%s (%zu)%s", model.name.c_str(), model.start.size(),
                model.is_tuned_on ? " †" : "");
}

struct reference {
  trajectory states;
  double evaluations = 0;
};

/// RADAU5 at a tight tolerance. It stops at each output, since its interpolant has fewer digits.
reference reference_of(const stiff_model& model, const std::vector<double>& times) {
  reference exact{trajectory(times.size() * model.start.size())};
  stiff_model stopping = model;
  stopping.f = [&](const double* x, double* dxdt, double t) {
    ++exact.evaluations;
    model.f(x, dxdt, t);
  };
  stopping.switches.insert(stopping.switches.end(), times.begin(), times.end());
  std::sort(stopping.switches.begin(), stopping.switches.end());
  by_radau5(stopping, 1e-14, times, recorder{exact.states.data()});
  return exact;
}

struct column {
  int outputs;
  double error;
  const char* title;
};

constexpr std::array<column, 4> columns{{{1, 1e-4, "End only, 1e-4"},
                                         {1, 1e-8, "End only, 1e-8"},
                                         {200, 1e-4, "200 outputs, 1e-4"},
                                         {200, 1e-8, "200 outputs, 1e-8"}}};

/// The results of a model in the four columns.
std::vector<stiff_results> race_columns(const stiff_model& model,
                                        const std::vector<stiff_solver>& ours,
                                        const stiff_rules& rules) {
  const std::vector<stiff_solver> peers{
      {"RADAU5", by_radau5}, {"LSODA", by_lsoda}, {"VODE", by_vode}};
  std::vector<stiff_results> results;
  for (std::size_t c = 0; c < columns.size(); c += 2) {
    const auto times = output_times(model.t_end, columns[c].outputs);
    if (rules.prints_trials) std::cerr << "Outputs: " << columns[c].outputs << '\n';
    const reference exact = reference_of(model, times);
    const double doubt = model.error(
        {exact.states.end() - static_cast<long>(model.start.size()), exact.states.end()});
    if (doubt > 1e-9)
      std::cerr << format("%s: the reference is %.1e from the listed end\n", model.name.c_str(),
                          doubt);
    const double most = 3 * exact.evaluations + 1e7 / static_cast<double>(model.start.size());
    stiff_task task(model, times, exact.states, most);
    stiff_race race(task, peers, ours, rules);
    results.push_back(race.to(columns[c].error));
    results.push_back(race.to(columns[c + 1].error));
  }
  return results;
}

void column_titles(section& out, const char* first, const char* rule) {
  out.line("| %s | %s | %s | %s | %s |", first, columns[0].title, columns[1].title,
           columns[2].title, columns[3].title);
  out.text(rule);
}

/// By the executor and the column.
using means = std::vector<std::array<mean_speed, columns.size()>>;

void print_means(section& out, const char* half, const std::vector<stiff_solver>& ours,
                 const means& speeds) {
  for (std::size_t i = 0; i < ours.size(); ++i) {
    std::string row = format("| %s | %s |", i == 0 ? half : "", ours[i].name.c_str());
    for (const mean_speed& speed : speeds[i]) row += " " + speed.text() + " |";
    out.text(row.c_str());
  }
}

/// Writes the table of problems to NAME_problems.md, and that of the means to NAME.md. `ours` is
/// `sequential`, `simd_lanes`, and perhaps `tbb_tasks`.
void race_corpus(const std::string& name, const char* title, const models& all,
                 const std::vector<stiff_solver>& ours, const stiff_rules& rules) {
  desolve::library();
  const models chosen = chosen_of(all);
  means tuned(ours.size()), others(ours.size());
  std::vector<std::string> notes;
  section table(name + "_problems");
  column_titles(table, "Problem (equations)", "|---|---|---|---|---|");
  for (const stiff_model& model : chosen) {
    const auto results = race_columns(model, ours, rules);
    std::string row = "| " + title_of(model) + " |";
    for (std::size_t c = 0; c < columns.size(); ++c) {
      row += " " + cell_text(results[c]) + " |";
      for (std::size_t i = 0; i < ours.size(); ++i)
        (model.is_tuned_on ? tuned : others)[i][c].add(results[c], results[c].ours[i]);
      for (const stiff_result& peer : results[c].peers)
        if (!peer.is_reached() && peer.outcome != stiff_result::kind::too_slow)
          notes.push_back(format("- %s %s on %s. %s.", peer.name.c_str(), outcome_text(peer),
                                 model.name.c_str(), columns[c].title));
    }
    table.text(row.c_str());
  }
  if (!notes.empty()) table.text("");
  for (const std::string& note : notes) table.text(note.c_str());
  if (is_one_problem()) return;

  std::cout << '\n';
  section out(name);
  column_titles(out, "Problems | Executor", "|---|---|--:|--:|--:|--:|");
  const bool has_both_halves = restriction().empty();
  if (has_both_halves) print_means(out, "Not tuned on", ours, others);
  print_means(out, "Tuned on", ours, tuned);
  for (std::size_t c = 0; has_both_halves && c < columns.size(); ++c)
    summarize(name, format("%s, %s", title, columns[c].outputs > 1 ? "200 outputs" : "end only"),
              columns[c].error,
              {others[0][c].value(), ours.size() > 2 ? others[2][c].value() : 0,
               others[1][c].value(), 0});
}

std::vector<stiff_solver> planar_peers(const stiff_model& model) {
  std::vector<stiff_solver> peers{{"LSODES", by_lsodes}, {"CVODE, GMRES", by_matrix_free_cvode}};
  // On a wide band a run of the band codes takes far longer than all the rest.
  if (model.band <= 100)
    peers.insert(peers.end(), {{"RADAU5", by_radau5}, {"LSODA", by_lsoda}, {"VODE", by_vode}});
  return peers;
}

std::string planar_cells(const stiff_results& results, const stiff_result& own) {
  if (!own.is_reached()) return format(" %s | | |", outcome_text(own));
  return format(" %s | %.0f | %s |", milliseconds(own.seconds).c_str(), own.evaluations,
                speed_text(results, own).c_str());
}

} // namespace

void cases::stiff() {
  race_corpus("stiff", "Stiff, up to 50 equations", problems::small_stiff_models(),
              {stiff_sequential(), stiff_lanes()}, {3, 3, true, is_one_problem()});
}

void cases::stiff_bands() {
  race_corpus("stiff_bands", "Stiff bands", problems::banded_stiff_models(),
              {stiff_sequential(), stiff_lanes(), stiff_tasks()}, {2, 2, true, is_one_problem()});
}

void cases::stiff_planar() {
  desolve::library();
  const models chosen = chosen_of(problems::planar_stiff_models());
  section out("stiff_planar");
  out.text("| Problem (equations) | Solver | Error 1e-4: ms | Evaluations | Speed | 1e-6: ms | "
           "Evaluations | Speed | Memory, MB |");
  out.text("|---|---|--:|--:|--:|--:|--:|--:|--:|");
  for (const stiff_model& model : chosen) {
    // A tight run of a peer would take longer than the race, so the listed end is the judge.
    stiff_task task(model, output_times(model.t_end, 1), {}, 1e5);
    stiff_race race(task, planar_peers(model), {stiff_sequential(), stiff_lanes(), stiff_tasks()},
                    {1, 1, false, is_one_problem()});
    const stiff_results loose = race.to(1e-4), tight = race.to(1e-6);
    const auto print = [&](const std::string& title, const stiff_result& a, const stiff_result& b,
                           const std::string& memory) {
      out.line("| %s | %s |%s%s %s |", title.c_str(), a.name.c_str(),
               planar_cells(loose, a).c_str(), planar_cells(tight, b).c_str(), memory.c_str());
    };
    for (std::size_t i = 0; i < loose.peers.size(); ++i)
      print(i == 0 ? title_of(model) : "", loose.peers[i], tight.peers[i], "");
    for (std::size_t i = 0; i < loose.ours.size(); ++i) {
      const double bytes = std::max(loose.ours[i].nearest.bytes, tight.ours[i].nearest.bytes);
      print("", loose.ours[i], tight.ours[i], format("%.1f", bytes / 1e6));
    }
    if (model.is_tuned_on) continue;
    for (const auto& [error, results] : {std::pair(1e-4, loose), std::pair(1e-6, tight)}) {
      std::array<mean_speed, 3> speeds;
      for (std::size_t i = 0; i < speeds.size(); ++i) speeds[i].add(results, results.ours[i]);
      summarize("stiff_planar",
                format("Stiff, in two dimensions, %zu equations", model.start.size()), error,
                {speeds[0].value(), speeds[2].value(), speeds[1].value(), 0});
    }
  }
}
