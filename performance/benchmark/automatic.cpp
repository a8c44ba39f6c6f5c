// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// automatic_extrapolation against the two types that it is made of, and against LSODA.

#include "benchmark/cases.hpp"
#include "benchmark/stiff.hpp"
#include "harness/stiff_columns.hpp"
#include "problems/detest_models.hpp"
#include "problems/partly_stiff.hpp"
#include "problems/stiff_corpus.hpp"

namespace {

using namespace harness;

constexpr stiff_rules race_rules{3, 3, false, false};

struct corpus {
  const char* name;
  std::vector<stiff_model> models;
  stiff_solver suited;
};

/// Of the automatic type over those of the suited one, at an equal tolerance.
struct count_ratios {
  void add(const stiff_model& model, const stiff_trial& own, const stiff_trial& other) {
    const double ratio = own.evaluations / other.evaluations, floor = own.tolerance / 100;
    work += std::log(ratio), error += std::log((own.error + floor) / (other.error + floor)),
        ++count;
    if (ratio > most) most = ratio, worst = model.name;
  }

  double work = 0, error = 0, count = 0, most = 0;
  std::string worst;
};

void count_evaluations(const std::vector<corpus>& corpora) {
  constexpr std::array tolerances{1e-4, 1e-6, 1e-8};
  section out("automatic_counts");
  out.text("| Problems | | Tolerance 1e-4 | 1e-6 | 1e-8 |");
  out.text("|---|---|---|---|---|");
  for (const corpus& c : corpora)
    for (const bool is_tuned_on : {false, true}) {
      std::array<count_ratios, tolerances.size()> cells;
      for (const stiff_model& model : c.models) {
        if (model.is_tuned_on != is_tuned_on) continue;
        const auto times = output_times(model.t_end, 1);
        stiff_task task(model, times, reference_of(model, times).states, HUGE_VAL);
        for (std::size_t i = 0; i < cells.size(); ++i)
          cells[i].add(model, task.attempt(cases::automatic_sequential(), tolerances[i]),
                       task.attempt(c.suited, tolerances[i]));
      }
      std::string row = format("| %s | %s |", is_tuned_on ? "" : c.name,
                               is_tuned_on ? "Tuned on" : "Not tuned on");
      for (const count_ratios& r : cells)
        row += format(" %.2f / %.2f (%s %.2f) |", std::exp(r.work / r.count),
                      std::exp(r.error / r.count), r.worst.c_str(), r.most);
      out.text(row.c_str());
    }
}

void race_both_types() {
  section out("automatic_partly");
  column_titles(out, "Problem", "|---|--:|--:|--:|--:|");
  for (const stiff_model& model : problems::partly_stiff_models()) {
    std::string row = "| " + model.name + " |";
    for (const stiff_results& r : race_columns(
             model, {cases::explicit_sequential(), cases::stiff_sequential(), {"LSODA", by_lsoda}},
             {cases::automatic_sequential()}, race_rules)) {
      for (std::size_t i = 0; i < r.peers.size(); ++i)
        row += format("%s%s%.2f", i == 0 ? " " : " / ", r.peers[i].is_reached() ? "" : "> ",
                      r.peers[i].seconds / r.ours[0].seconds);
      row += " |";
    }
    out.text(row.c_str());
  }
}

/// Speeds against LSODA in the four columns, by the executor.
struct lsoda_speeds {
  void add(const std::vector<stiff_results>& results) {
    for (std::size_t i = 0; i < of.size(); ++i)
      for (std::size_t c = 0; c < columns.size(); ++c) of[i][c].add(results[c], results[c].ours[i]);
  }

  void print(section& out, const std::string& name) const {
    std::string row = "| " + name + " |";
    for (std::size_t c = 0; c < columns.size(); ++c)
      row += " " + of[0][c].text() + " / " + of[1][c].text() + " |";
    out.text(row.c_str());
  }

  std::array<std::array<mean_speed, columns.size()>, 2> of;
};

void race_lsoda(const std::vector<corpus>& corpora) {
  lsoda_speeds all, others;
  std::vector<lsoda_speeds> each(corpora.size());
  std::array<std::vector<std::pair<double, std::string>>, columns.size()> speeds;
  for (std::size_t k = 0; k < corpora.size(); ++k)
    for (const stiff_model& model : corpora[k].models) {
      std::cerr << '.' << std::flush;
      const auto results =
          race_columns(model, {{"LSODA", by_lsoda}},
                       {cases::automatic_sequential(), cases::automatic_lanes()}, race_rules);
      all.add(results), each[k].add(results);
      if (!model.is_tuned_on) others.add(results);
      for (std::size_t c = 0; c < columns.size(); ++c)
        if (const stiff_result* const peer = results[c].best_peer())
          speeds[c].emplace_back(peer->seconds / results[c].ours[1].seconds,
                                 (k > 0 ? "stiff " : "") + model.name);
    }
  std::cerr << '\n';

  section out("automatic");
  column_titles(out, "Problems", "|---|--:|--:|--:|--:|");
  all.print(out, "Both corpora");
  others.print(out, "Of those, not tuned on");
  for (std::size_t k = 0; k < corpora.size(); ++k) each[k].print(out, corpora[k].name);
  std::string losses = "| Losses on lanes, and the worst |";
  for (std::size_t c = 0; c < columns.size(); ++c) {
    const auto& worst = *std::min_element(speeds[c].begin(), speeds[c].end());
    const auto count = std::count_if(speeds[c].begin(), speeds[c].end(),
                                     [](const auto& s) { return s.first < 1; });
    losses += format(" %td of %zu; %s %.2f |", count, speeds[c].size(), worst.second.c_str(),
                     worst.first);
    summarize("automatic",
              format("Stiff or not, against LSODA, %s",
                     columns[c].outputs > 1 ? "200 outputs" : "end only"),
              columns[c].error, {others.of[0][c].value(), 0, others.of[1][c].value(), 0});
  }
  out.text(losses.c_str());
}

} // namespace

void cases::automatic() {
  desolve::library();
  const std::vector<corpus> corpora{
      {"Non-stiff", problems::non_stiff_models(), explicit_sequential()},
      {"Stiff", problems::small_stiff_models(), stiff_sequential()}};
  count_evaluations(corpora);
  std::cout << '\n';
  race_both_types();
  std::cout << '\n';
  race_lsoda(corpora);
}
