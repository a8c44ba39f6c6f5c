// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "support/ranks.hpp"

namespace {

using vec = std::vector<double>;
using method = spread<gex::gragg_midpoint<vec>, gex::method_table>;

/// All that a run is given.
struct arguments {
  gex::ensemble_report run() {
    method stepper(table);
    stepper.set_delay(delay);
    gex::controlled<method> controlled(atol, 1e-9, max_dt, stepper);
    controlled.set_switch_times(switches);
    const auto decay = [](const std::array<double, 1>& rate) {
      return [rate](const vec& x, vec& dxdt, double) {
        for (std::size_t i = 0; i < x.size(); ++i) dxdt[i] = -rate[0] * x[i];
      };
    };
    return gex::integrate_ensemble(controlled, decay, states, t0, t1, dt, gex::each_with(rates),
                                   gex::outputs_at(outputs, [](auto&&...) {}),
                                   gex::with_progress(progress));
  }

  std::vector<vec> states = std::vector<vec>(7, {1, 2});
  std::vector<std::array<double, 1>> rates = std::vector<std::array<double, 1>>(7, {1});
  double t0 = 0, t1 = 1, dt = 0.1, max_dt = 0;
  gex::tolerance<> atol = 1e-9;
  vec outputs{0.5}, switches;
  gex::method_table table = mpe<8>::table();
  int delay = 1;
  std::function<bool(std::size_t, std::size_t)> progress = [](auto...) { return true; };
};

struct differing : on_ranks {
  /// The last rank changes its arguments. Nothing may have changed when all have thrown.
  template <class Exception>
  void check(const char* message, void (*change)(arguments&)) const {
    arguments given;
    if (is_last) change(given);
    const auto before = given.states;
    BOOST_CHECK_EXCEPTION((void)given.run(), Exception, says(message));
    BOOST_TEST(given.states == before);
  }
};

} // namespace

BOOST_FIXTURE_TEST_SUITE(ensembles, differing)

BOOST_AUTO_TEST_CASE(bad_input_on_one_rank_reaches_all) {
  const auto bad = [this](auto... given) { check<std::exception>(given...); };
  bad("dt must lead", [](arguments& a) { a.dt = 0; });
  bad("must be finite", [](arguments& a) { a.t1 = HUGE_VAL; });
  bad("member 3 differs in size", [](arguments& a) { a.states[3].clear(); });
  bad("6 parameters", [](arguments& a) { a.rates.pop_back(); });
  bad("output 0", [](arguments& a) { a.outputs = {2}; });
  bad("3 tolerances", [](arguments& a) { a.atol = {1, 1, 1}; });
}

BOOST_AUTO_TEST_CASE(disagreements_are_named) {
  arguments same;
  BOOST_TEST((same.run().done == 7 && std::abs(same.states[6][1] - 2 * std::exp(-1.0)) < 1e-8));
  if (world.size() == 1) return;
  const auto differ = [this](auto... given) { check<std::invalid_argument>(given...); };
  differ("disagree on t0", [](arguments& a) { a.t0 = -1; });
  differ("disagree on t1", [](arguments& a) { a.t1 = 2; });
  differ("disagree on dt", [](arguments& a) { a.dt = 0.2; });
  differ("number of members", [](arguments& a) { a.states.clear(), a.rates.clear(); });
  differ("size of the members", [](arguments& a) { a.states.assign(7, {1}); });
  differ("values of the members", [](arguments& a) { a.states[2] = {2, 1}; });
  differ("values of the members", [](arguments& a) { a.states[0] = {8, 1}; });
  differ("parameters", [](arguments& a) { a.rates[6][0] = 2; });
  differ("output times", [](arguments& a) { a.outputs = {0.25}; });
  differ("tolerances", [](arguments& a) { a.atol = 1e-3; });
  differ("maximum step", [](arguments& a) { a.max_dt = 0.5; });
  differ("switch times", [](arguments& a) { a.switches = {0}; });
  differ("method", [](arguments& a) { a.table = mpe<6>::table(); });
  differ("delay", [](arguments& a) { a.delay = 2; });
}

BOOST_AUTO_TEST_CASE(one_rank_can_cancel_or_throw_for_all) {
  arguments many;
  many.states.resize(1000, {1, 2}), many.rates.resize(1000, {1});
  many.progress = [this](auto...) { return !is_last; };
  BOOST_TEST(many.run().done == 64U * unsigned(world.size()));
  many.progress = [this](auto...) { return is_last ? throw std::range_error("disk full") : true; };
  BOOST_CHECK_EXCEPTION((void)many.run(), std::runtime_error, says("disk full"));
}

BOOST_AUTO_TEST_CASE(rounds_are_sized_by_bytes) {
  for (std::size_t size = 1; size < std::size_t{1} << 40U; size *= 3)
    for (const std::size_t members : {0, 64, 1000000}) {
      const std::size_t round = gex::detail::members_in_a_round(members, size);
      BOOST_TEST((round >= (size < 1000000 ? 64 : 1) && (round == 1 || round * size < 300000000)));
    }
}

BOOST_AUTO_TEST_CASE(long_messages_go_in_pieces) {
  using namespace gex::detail;
  constexpr std::size_t piece = sizeof(step_header) + 8;
  const rank_network network(world, piece);
  const auto message = [](int rank, std::size_t length) {
    bytes text(length + std::size_t(rank));
    std::iota(text.begin(), text.end(), char(rank));
    return text;
  };
  for (const std::size_t length : {std::size_t{0}, std::size_t{7}, piece + 8}) {
    rank_network::buffers buffers{bytes(sizeof(step_header)), {}, {}};
    const bytes own = message(world.rank(), length);
    wire_writer(buffers.out, world).raw(own.data(), own.size());
    verdict result;
    int received = 0;
    network.exchange({}, buffers, result, [&](int peer, wire_reader in) {
      bytes text(length + std::size_t(peer));
      in.raw(text.data(), text.size());
      received += text == message(peer, length) ? 1 : 0;
    });
    BOOST_TEST(received == world.size() - 1);
  }
}

BOOST_AUTO_TEST_SUITE_END()
