// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "problems/kepler.hpp"
#include "problems/lotka_volterra.hpp"
#include "problems/n_body.hpp"
#include "support/ranks.hpp"

#include <gex/external/ceres.hpp>

#include <boost/multiprecision/cpp_bin_float.hpp>

namespace {

using vec = std::vector<double>;
using coor = std::array<double, 2>;
using verlet = gex::position_verlet<coor>;

int sends = 0;

template <class Base, class Method, class System, class State>
void check_bits(const System& system, const State& start, int delay) {
  gex::generalized_extrapolation<Base, Method> alone;
  spread<Base, Method> together;
  alone.set_delay(delay);
  together.set_delay(delay);
  sends = 0;
  const State x = integrated(together, system, start, 0, 1, 5);
  BOOST_TEST((x == integrated(alone, system, start, 0, 1, 5) && x != start));
  BOOST_TEST(sends == 5 * (mpi::communicator().size() - 1));
}

} // namespace

// MPI's profiling interface, to count the messages.
extern "C" int MPI_Isend(const void* data, int count, MPI_Datatype type, int to, int tag,
                         MPI_Comm ranks, MPI_Request* request) {
  ++sends;
  return PMPI_Isend(data, count, type, to, tag, ranks, request);
}

BOOST_FIXTURE_TEST_SUITE(results, on_ranks)

BOOST_AUTO_TEST_CASE(every_rank_has_the_sequential_bits_after_one_exchange_a_step) {
  const problems::kepler<> kepler;
  check_bits<verlet, mpe<16>>(kepler, kepler.start(), 1);
  check_bits<gex::strang_splitting<coor>, order4_k3_ps7>(problems::lotka_volterra::flows(),
                                                         coor{1, 1}, 20);
  const auto decay = [](const auto& x, auto& dxdt, const auto& t) {
    std::transform(x.begin(), x.end(), dxdt.begin(), [&](const auto& e) { return t - e * e / 4; });
  };
  check_bits<gex::gragg_midpoint<vec>, mpe<8>>(decay, problems::cluster(9000).q, 2);
  check_bits<gex::gragg_midpoint<vec>, mpe<8>>(decay, vec(65536 + 3, 0.7), 1); // It is large.
  using digits = boost::multiprecision::cpp_bin_float_50;
  check_bits<gex::gragg_midpoint<std::vector<digits>, digits>, mpe<6>>(
      decay, std::vector<digits>{1, 2}, 1);
}

BOOST_AUTO_TEST_CASE(derivatives_travel_with_their_values) {
  using jet = ceres::Jet<double, 2>;
  spread<gex::gragg_midpoint<jet>, mpe<10>> stepper;
  stepper.set_projection([](jet& y, double /*t*/) { y.v[0] = 0; });
  const auto growth = [](const jet& y, jet& dydt, double /*t*/) { dydt = jet(1, 1) * y; };
  const jet x = integrated(stepper, growth, jet(1, 0), 0, 2, 10);
  BOOST_TEST((x.v[0] == 0 && std::abs(x.v[1] - 2 * std::exp(2)) < 1e-11));
}

BOOST_AUTO_TEST_CASE(the_work_is_shared) {
  int calls = 0;
  double q = 1, p = 0;
  spread<gex::position_verlet<double>, mpe<12>>().do_step(
      [&](double x, double& a) { a = -x, ++calls; }, q, p, 0.0, 0.1);
  BOOST_TEST(mpi::all_reduce(world, calls, std::plus<int>()) == 21);
  BOOST_TEST(calls <= std::max(6, (21 + world.size() - 1) / world.size()));
}

BOOST_AUTO_TEST_CASE(step_control_and_events_take_the_sequential_decisions) {
  const problems::kepler<> kepler{0.9};
  const auto run = [&](const auto& stepper, std::uint64_t ranks) {
    auto dense = odeint::make_dense_output(1e-12, 1e-12, stepper);
    auto x = kepler.start();
    odeint::integrate_adaptive(std::ref(dense), kepler, x, 0.0, 3.0, 1.0);
    const auto [accepted, rejected, evaluations] = dense.statistics();
    const auto log = gex::integrate_with_events(dense, kepler, decltype(x)(x), 3, 7, 0.1,
                                                {{[](auto& y, double) { return y.first[1]; }}});
    BOOST_TEST(std::abs(log.events.at(1).time - 2 * std::acos(-1.0)) < 1e-9);
    // Each rank that has a composition evaluates the start of a step.
    return std::tuple(x, accepted, rejected, evaluations - ranks * (accepted + rejected));
  };
  std::uint64_t is_busy = 0;
  auto x = kepler.start();
  spread<verlet, mpe<16>>().do_step([&](const coor& q, coor& a) { is_busy = 1, a = q; }, x, 0.0,
                                    0.1);
  BOOST_TEST((
      run(spread<verlet, mpe<16>>(), mpi::all_reduce(world, is_busy, std::plus<std::uint64_t>())) ==
      run(gex::generalized_extrapolation<verlet, mpe<16>>(), 1U)));
}

BOOST_AUTO_TEST_CASE(the_chains_of_all_ranks_show_a_limiter) {
  const auto tanks = [](const vec& x, vec& dxdt, double /*t*/) {
    for (std::size_t i = 0; i < x.size(); ++i) dxdt[i] = 1 - 30 * std::max(0.0, x[i] - 1);
  };
  for (const std::size_t size : {1U, 100U}) {
    const auto filled = [&](const auto& stepper) {
      vec x(size);
      odeint::integrate_adaptive(odeint::make_controlled(1e-8, 1e-8, stepper), tanks, x, 0.0, 5.0,
                                 0.01);
      return x;
    };
    const vec x = filled(spread<gex::gragg_midpoint<vec>, mpe<8>>());
    BOOST_TEST(std::abs(x.back() - 31.0 / 30) < 1e-7);
    BOOST_TEST(x == filled(gex::generalized_extrapolation<gex::gragg_midpoint<vec>, mpe<8>>()));
  }
}

BOOST_AUTO_TEST_CASE(every_rank_can_look_into_a_step) {
  const problems::kepler<> kepler{0.5};
  auto x = kepler.start();
  odeint::integrate_const(
      odeint::make_dense_output(1e-12, 1e-12, gex::verlet_extrapolation<coor, gex::mpi_ranks>()),
      kepler, x, 0.0, 4.0, 0.0625,
      [&](const auto& y, double t) { BOOST_TEST(kepler.error(y, t) < 1e-10); });
}

BOOST_AUTO_TEST_CASE(the_users_messages_and_other_ranks_are_left_alone) {
  const mpi::communicator half = world.split(world.rank() % 2);
  int token = 0;
  mpi::request waiting = half.irecv(mpi::any_source, mpi::any_tag, token);
  const problems::kepler<> kepler{0.1 * (world.rank() % 2)};
  const auto x =
      integrated(spread<verlet, mpe<16>>(gex::mpi_ranks(half)), kepler, kepler.start(), 0, 1, 5);
  BOOST_TEST(kepler.error(x, 1) < 1e-13);
  half.send(half.rank(), 0, 42);
  waiting.wait();
  BOOST_TEST(token == 42);
}

BOOST_AUTO_TEST_SUITE_END()
