// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_EXECUTOR_LANE_SCHEDULE_HPP
#define GEX_EXECUTOR_LANE_SCHEDULE_HPP

#include <gex/executor/partition.hpp>
#include <gex/executor/sample_sheet.hpp>
#include <gex/method/rounded_table.hpp>

#include <algorithm>
#include <array>
#include <numeric>
#include <vector>

namespace gex::detail {

/// Which composition runs in which of `Width` lanes, and when.
///
/// A lane runs several compositions one after another, so that all lanes have about the same load.
/// All end together. A lane with time to spare first does what lane 0 does,
/// and throws that away: the system thus never sees a state that a sequential run
/// would not give it.
///
/// Time is cut into phases of `delay` stages, since compositions can only end between those. The
/// size of the schedule does not grow with the delay.
template <class Real, std::size_t Width>
struct lane_schedule {
  using lanes = std::array<Real, Width>;
  static constexpr std::size_t nobody = ~std::size_t{0};

  struct row {
    lanes size, next;
  };
  /// The lanes where `take` is 1 save their increment in a bank.
  struct deposit {
    lanes take;
    std::size_t bank;
    bool first; ///< Whether the bank holds nothing yet.
  };
  struct phase {
    lanes keep;      ///< 0 where a composition starts with this phase, else 1.
    lanes first;     ///< The first stage where a composition starts, else 0.
    lanes last_next; ///< `next` of the phase's last stage: 0 where a composition ends.
    std::array<std::size_t, Width> sample_rows; ///< In a `sample_sheet`, if there is no delay.
    std::size_t busy;                           ///< The lanes from this one on do what lane 0 does.
    bool restarts;
    std::size_t deposit_begin, deposit_end; ///< Deposits that precede this phase.
    std::size_t row_begin, row_end;         ///< Its stages cycle through these rows.
  };

  std::vector<phase> phases;
  std::vector<row> rows;
  std::vector<deposit> deposits;
  /// The composition that each lane leaves in each bank. Bank 0 is the lane itself at the end.
  std::vector<std::array<std::size_t, Width>> banks;
  /// The bank and the lane of each composition.
  std::vector<std::pair<std::size_t, std::size_t>> places;
  /// The table's weights, laid out like the banks.
  std::array<std::vector<lanes>, weight_sets> weights;

  template <class Value>
  lane_schedule(const rounded_table<Value>& table, std::size_t delay) {
    const auto timeline = lay_out(table);
    std::vector<bool> used(banks.size(), false);
    for (std::size_t s = 0; s < timeline[0].size(); ++s) {
      phase& p = phases.emplace_back();
      p.deposit_begin = deposits.size();
      for (std::size_t bank = 1; s > 0 && bank < banks.size(); ++bank) {
        deposit h{{}, bank, !used[bank]};
        for (std::size_t lane = 0; lane < Width; ++lane)
          if (timeline[lane][s].index == 0 && timeline[lane][s - 1].bank == bank) h.take[lane] = 1;
        if (h.take == lanes{}) continue;
        deposits.push_back(h);
        used[bank] = true;
      }
      p.deposit_end = deposits.size();
      add_rows(p, table, timeline, s, delay);
    }
    for (std::size_t set = 0; set < weight_sets; ++set)
      for (const auto& bank : banks) {
        lanes& values = weights[set].emplace_back();
        for (std::size_t lane = 0; lane < Width; ++lane)
          if (bank[lane] < table.weights[set].size())
            values[lane] = static_cast<Real>(table.weights[set][bank[lane]]);
      }
  }

private:
  /// What a lane does in a phase.
  struct entry {
    std::size_t composition, index, bank;
    bool last;
  };
  using timeline_type = std::array<std::vector<entry>, Width>;

  template <class Table>
  timeline_type lay_out(const Table& table) {
    partition split;
    split.assign(table, Width, true);        // So that few lanes are busy at first, and then all.
    std::array<std::size_t, Width> shares{}; // The busiest first.
    for (std::size_t i = 0; i < Width; ++i) {
      std::size_t place = i;
      for (; place > 0 && split.load(shares[place - 1]) < split.load(i); --place)
        shares[place] = shares[place - 1];
      shares[place] = i;
    }
    std::array<std::size_t, Width> empty{};
    empty.fill(nobody);

    timeline_type timeline;
    places.resize(table.size());
    for (std::size_t lane = 0; lane < Width; ++lane) {
      auto& line = timeline[lane];
      const std::size_t share = shares[lane];
      for (std::size_t s = 0; s < split.max_load() - split.load(share); ++s) {
        line.push_back(timeline[0][s]);
        line.back().bank = nobody;
      }
      if (banks.size() < split.count(share)) banks.resize(split.count(share), empty);
      for (std::size_t bank = split.count(share); bank-- > 0;) {
        const std::size_t i = split.members(share)[bank];
        banks[bank][lane] = i;
        places[i] = {bank, lane};
        for (std::size_t index = 0; index < table.lengths[i]; ++index)
          line.push_back({i, index, bank, index + 1 == table.lengths[i]});
      }
    }
    return timeline;
  }

  template <class Table>
  void add_rows(phase& p, const Table& table, const timeline_type& timeline, std::size_t s,
                std::size_t delay) {
    std::size_t period = 1;
    for (const auto& line : timeline) {
      const auto& stages = table.rows[line[s].composition];
      const auto differs = [](const auto& stage) { return stage.size != stage.next; };
      if (std::any_of(stages.begin(), stages.end(), differs))
        period = (std::min)(delay, std::lcm(period, stages.size()));
    }
    p.row_begin = rows.size();
    p.row_end = p.row_begin + period;
    rows.resize(p.row_end);
    p.restarts = false;

    for (std::size_t lane = 0; lane < Width; ++lane) {
      const entry& e = timeline[lane][s];
      const auto& stages = table.rows[e.composition];
      const auto stage_at = [&](std::size_t n) {
        return stages[(e.index * (delay % stages.size()) + n) % stages.size()];
      };
      for (std::size_t n = 0; n < period; ++n) {
        rows[p.row_begin + n].size[lane] = static_cast<Real>(stage_at(n).size);
        rows[p.row_begin + n].next[lane] = static_cast<Real>(stage_at(n).next);
      }
      if (e.bank != nobody) p.busy = lane + 1;
      const bool starts = e.index == 0;
      p.restarts = p.restarts || (starts && s > 0);
      p.sample_rows[lane] =
          e.bank == nobody ? sample_sheet<Real>::rows_before(table, table.size())
                           : sample_sheet<Real>::rows_before(table, e.composition) + 2 * e.index;
      p.keep[lane] = starts ? 0 : 1;
      p.first[lane] = starts ? static_cast<Real>(stages[0].size) : 0;
      p.last_next[lane] = e.last ? 0 : static_cast<Real>(stage_at(delay - 1).next);
    }
  }
};

} // namespace gex::detail

#endif
