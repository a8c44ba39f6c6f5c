// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// The stiff corpus, against optimized builds of the classic codes. All solvers call the same
// `std::function`, and form their Jacobians by differences.

#include "benchmark/stiff.hpp"
#include "benchmark/cases.hpp"
#include "harness/cvode.hpp"
#include "harness/stiff_columns.hpp"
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
  const std::vector<stiff_solver> peers{
      {"RADAU5", by_radau5}, {"LSODA", by_lsoda}, {"VODE", by_vode}};
  const models chosen = chosen_of(all);
  means tuned(ours.size()), others(ours.size());
  std::vector<std::string> notes;
  section table(name + "_problems");
  column_titles(table, "Problem (equations)", "|---|---|---|---|---|");
  for (const stiff_model& model : chosen) {
    const auto results = race_columns(model, peers, ours, rules);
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
