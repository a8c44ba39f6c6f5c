// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Events where rounding, or a round number, puts a zero in doubt.

#include "support/control.hpp"

using namespace control;
using gex::crossing, gex::on_event;

namespace {

using vec = std::vector<double>;
using event = gex::event<vec>;

auto run(const vector_function& system, vec x, double t, double t_end,
         const std::vector<event>& events) {
  int steps = 0;
  return gex::integrate_with_events(
      odeint::make_dense_output(1e-12, 1e-12, 1.0, gragg<vec>()), system, x, t, t_end, 1, events,
      [&](const vec&, double) { BOOST_TEST_REQUIRE(++steps < 3000); });
}

const vector_function clock_hand = [](const vec& /*x*/, vec& dxdt, double /*t*/) { dxdt[0] = 1; };

/// Dropped from 1 above a sphere as large as the Earth, with g = 2.
auto bounce_on_earth(double angle, double restitution, double t_end) {
  constexpr double radius = 6.371e6;
  const vector_function fall = [](const vec& x, vec& dxdt, double) {
    const double r = std::hypot(x[0], x[1]);
    dxdt = {x[2], x[3], -2 * x[0] / r, -2 * x[1] / r};
  };
  return run(fall, {(radius + 1) * std::cos(angle), (radius + 1) * std::sin(angle), 0, 0}, 0, t_end,
             {{[](const vec& x, double) { return std::sqrt(x[0] * x[0] + x[1] * x[1]) - radius; },
               crossing::either, on_event::record,
               [=](vec& x, double) { x[2] *= -restitution, x[3] *= -restitution; }}});
}

} // namespace

BOOST_AUTO_TEST_CASE(a_noisy_function_fires_once_for_each_impact) {
  for (int i = 1; i <= 20; ++i) {
    const auto log = bounce_on_earth(0.07 * i, 1, 20);
    BOOST_TEST_REQUIRE(log.events.size() == 10U);
    BOOST_TEST(std::abs(log.events.back().time - 19) < 1e-6);
  }
}

BOOST_AUTO_TEST_CASE(bounces_that_sink_into_its_noise_end_the_run) {
  for (const double restitution : {0.1, 0.5, 0.9})
    BOOST_CHECK_EXCEPTION(bounce_on_earth(0.49, restitution, 30), gex::control_error,
                          says("ever faster"));
}

BOOST_AUTO_TEST_CASE(a_few_short_gaps_are_no_pile_up) {
  const vec kicks{1, 2, 2.9, 3.7, 3.700001, 6, 99};
  std::size_t next = 0;
  const event kick([&](const vec&, double t) { return t - kicks[next]; }, crossing::rising,
                   on_event::record, [&](vec&, double) { ++next; });
  BOOST_TEST(run(clock_hand, {0}, 0, 10, {kick}).events.size() == 6U);
}

BOOST_AUTO_TEST_CASE(the_order_of_the_list_does_not_matter) {
  const auto height = [](const vec& x, double) { return x[0]; };
  const vector_function fall = [](const vec& x, vec& dxdt, double) { dxdt = {x[1], -9.81}; };
  const event watch(height);
  const event bounce(height, crossing::falling, on_event::record,
                     [](vec& x, double) { x[1] *= -1; });
  for (int i = 0; i < 10; ++i) {
    const vec start{1 + 0.03 * i, 0};
    BOOST_TEST(run(fall, start, 0, 3, {watch, bounce}).events.size() == 6U);
    BOOST_TEST(run(fall, start, 0, 3, {bounce, watch}).events.size() == 6U);
  }
}

BOOST_AUTO_TEST_CASE(a_zero_on_a_sample_hides_no_neighbour) {
  for (const double a : {0.5, 1.0})
    for (const double b : {a - 0.04, a + 0.04}) {
      const auto log = run(clock_hand, {0}, 0, 2,
                           {event([=](const vec&, double t) { return (t - a) * (t - b); })});
      BOOST_TEST_REQUIRE(log.events.size() == 2U);
      BOOST_TEST(std::abs(log.events[0].time - std::min(a, b)) < 1e-14);
      BOOST_TEST(std::abs(log.events[1].time - std::max(a, b)) < 1e-14);
      BOOST_TEST((log.events[1].direction == crossing::rising));
    }
}

BOOST_AUTO_TEST_CASE(a_zero_soon_after_a_late_start_is_found) {
  for (const double soon : {3e-5, 1e-4, 3e-4}) {
    const event passed([=](const vec& x, double) { return x[0] - soon; });
    BOOST_TEST(run(clock_hand, {0}, 1.7e9, 1.7e9 + 1, {passed}).events.size() == 1U);
  }
}

BOOST_AUTO_TEST_CASE(a_run_in_pieces_finds_each_event_once) {
  for (const double d : {1, -1})
    for (const double cut : {0.3, 1.0, 1e-3, 1.7e9 + 0.3})
      for (int ticks = -150; ticks <= 150; ticks += ticks > 40 && ticks < 56 ? 1 : 7) {
        double zero = d * cut;
        for (int i = 0; i < std::abs(ticks); ++i) zero = std::nextafter(zero, d * ticks * HUGE_VAL);
        const double start = d * (cut - std::min(cut, 1.0));
        for (const event& e : {event([=](const vec&, double t) { return t - zero; }),
                               event([=](const vec&x, double) { return x[0] - (zero - start); })})
          // With the shorter maximum step, the first piece can end in a sliver.
          for (const double max_dt : {0.0, 0.1}) {
            const auto dense = odeint::make_dense_output(1e-12, 1e-12, max_dt, gragg<vec>());
            vec x{0};
            const auto piece = [&](double from, double to) {
              return gex::integrate_with_events(dense, clock_hand, x, from, to, d, {e})
                  .events.size();
            };
            const std::size_t first = piece(start, d * cut);
            BOOST_TEST(first + piece(d * cut, d * (cut + 1)) == 1U,
                       ticks << " ticks past " << d * cut);
          }
      }
}

BOOST_AUTO_TEST_CASE(a_bounce_between_runs_does_not_fire_again) {
  const vector_function fall = [](const vec& x, vec& dxdt, double) { dxdt = {x[1], -9.81}; };
  const event floor([](const vec& x, double) { return x[0]; }, crossing::either, on_event::stop);
  for (int i = 1; i < 40; ++i) {
    const double height = std::pow(0.7, i), drop = std::sqrt(height / 4.905);
    vec x{height, 0};
    double t = i % 2 == 0 ? 0 : -drop;
    const double first = t + drop;
    for (int impact = 0; impact < 3; ++impact, x[1] *= -1) {
      t = gex::integrate_with_events(odeint::make_dense_output(1e-12, 1e-12, gragg<vec>()), fall, x,
                                     t, 100, 10, {floor})
              .time;
      BOOST_TEST(std::abs(t - (first + 2 * impact * drop)) < 1e-10);
    }
  }
}

BOOST_AUTO_TEST_CASE(a_zero_that_is_never_reached_is_not_reported_at_the_end) {
  const auto settle = [](const vec& x, vec& dxdt, double) { dxdt[0] = 1 - x[0]; };
  for (double end = 25; end < 34; end += 0.5)
    BOOST_TEST(run(settle, {0}, 0, end, {event([](const vec& x, double) { return x[0] - 1; })})
                   .events.empty());
}
