// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Seeded sweeps of events on the explicit, the stiff and the automatic type. None may be
// miscounted.

#include "random/problem.hpp"
#include "support/stiff.hpp"

#include <cstdlib>

using namespace stiff;
using gex::crossing, gex::on_event;
using random_problems::dice;

namespace {

using event = gex::event<vec>;
using action = std::function<void(vec&, double)>;

enum class kind { explicit_steps, stiff_steps, automatic_steps };
enum class handling { record, callback, stop_and_restart };
constexpr std::array kinds{kind::explicit_steps, kind::stiff_steps, kind::automatic_steps};

/// GEX_SEED gives fresh ones.
dice seeded() {
  const char* const seed = std::getenv("GEX_SEED");
  return dice(seed != nullptr ? static_cast<std::uint32_t>(std::stoul(seed)) : 1);
}

struct setting {
  kind type;
  handling how;
  double tolerance, dt;
};

std::ostream& operator<<(std::ostream& out, const setting& s) {
  return out << "type " << int(s.type) << ", handling " << int(s.how) << ", at " << s.tolerance
             << " from a step of " << s.dt;
}

struct tally {
  std::vector<std::vector<double>> times; // Of each event.
  double evaluations = 0;
};

/// The callbacks run inside the run or between two, or not at all.
template <class Stepper, class System>
tally count_with(const setting& s, const System& system, vec x, double end,
                 std::vector<event> events) {
  std::vector<action> actions;
  for (event& e : events) {
    actions.push_back(e.callback ? e.callback : [](vec&, double) {});
    e.callback = s.how == handling::callback ? actions.back() : nullptr;
    if (s.how == handling::stop_and_restart) e.action = on_event::stop;
  }
  tally found{std::vector<std::vector<double>>(events.size())};
  for (double t = 0, runs = 0; t < end;) {
    BOOST_TEST_REQUIRE(++runs < 1000);
    auto dense = odeint::make_dense_output(s.tolerance, s.tolerance, Stepper());
    const auto log = gex::integrate_with_events(std::ref(dense), system, x, t, end, s.dt, events);
    for (const auto& e : log.events) {
      found.times[e.index].push_back(e.time);
      if (log.stopped) actions[e.index](x, e.time);
    }
    t = log.time;
    found.evaluations += double(dense.statistics().evaluations);
  }
  return found;
}

tally count(const setting& s, const function& f, const vec& x, double end,
            const std::vector<event>& events) {
  if (s.type == kind::stiff_steps) return count_with<stepper>(s, f, x, end, events);
  if (s.type == kind::automatic_steps) return count_with<automatic>(s, f, x, end, events);
  return count_with<gex::explicit_extrapolation<vec>>(s, f, x, end, events);
}

/// x[0] = cos t is algebraic.
auto tied() {
  const function f = [](const vec& x, vec& d, double t) {
    d = {x[0] - x[1] * x[1] * x[1] - std::cos(t) + std::pow(std::sin(t), 3), std::cos(t)};
  };
  return gex::with_mass_matrix(Eigen::Vector2d(0, 1).asDiagonal(), f);
}

/// Two cells v' = 1.3 - v + s, s' = -2s + r, r' = -2r, from the exact solution between their
/// spikes.
std::array<std::size_t, 2> exact_spikes(vec x, double inhibition, double end) {
  const auto advanced = [](const vec& y, double t) {
    vec z(6);
    for (const std::size_t i : {0U, 3U}) {
      const double v = y[i], s = y[i + 1], r = y[i + 2], fade = std::exp(-2 * t);
      z[i] = 1.3 + (v - 1.3 + s + r) * std::exp(-t) - (s + r + r * t) * fade;
      z[i + 1] = (s + r * t) * fade, z[i + 2] = r * fade;
    }
    return z;
  };
  const auto fires = [](const vec& y) { return std::max(y[0], y[3]) >= 1; };
  std::array<std::size_t, 2> spikes{};
  for (double t = 0;;) {
    double wait = 0;
    for (double h = 0.01; h > 1e-14;) fires(advanced(x, wait + h)) ? h /= 2 : wait += h;
    if ((t += wait) > end) return spikes;
    x = advanced(x, wait);
    const std::size_t i = x[0] > x[3] ? 0 : 3;
    ++spikes[i / 3], x[i] = 0, x[5 - i] -= inhibition;
  }
}

/// Brette and Gerstner's adaptive exponential neuron, with its voltage capped at the `peak`.
function neuron(double peak, double current) {
  return [=](const vec& x, vec& d, double) {
    const double u = std::min(x[0], peak);
    d[0] = (-30 * (u + 70.6) + 60 * std::exp((u + 50.4) / 2) - x[1] + current) / 281;
    d[1] = (4 * (u + 70.6) - x[1]) / 144;
  };
}

/// By the classical Runge-Kutta method, along the arc length of the voltage.
vec spike_times(const function& f, double peak, double end) {
  const auto along_arc = [&f](const vec& x, vec& d, double) {
    f(x, d, 0), d[2] = 1;
    const double speed = std::hypot(1, d[0]);
    for (double& e : d) e /= speed;
  };
  odeint::runge_kutta4<vec> classical;
  vec times, x{-70.6, 0, 0};
  while (x[2] < end) {
    classical.do_step(along_arc, x, 0, 0.2);
    if (x[0] >= peak) times.push_back(x[2]), x[0] = -60, x[1] += 80.5;
  }
  return times;
}

} // namespace

BOOST_AUTO_TEST_CASE(a_fast_component_crosses_a_level_once) {
  dice any = seeded();
  for (int i = 0; i < 180; ++i) {
    const setting s{kinds[i % 3], handling(i / 3 % 3), any.scale(1e-9, 1e-3), any.scale(1e-7, 1)};
    const bool is_explicit = s.type == kind::explicit_steps;
    const double rate = any.scale(10, is_explicit ? 1e4 : 1e9), level = any.between(-0.8, 0.9);
    const double first = std::acos(level);
    const vec zeros{first, 2 * M_PI - first, 2 * M_PI + first};
    const std::vector<event> events{{[level](const vec& x, double) { return x[0] - level; }}};
    const auto check = [&](const char* name, const tally& found, std::size_t expected,
                           double most) {
      BOOST_TEST_CONTEXT(name << ", " << s << ", rate " << rate << ", level " << level) {
        BOOST_TEST(found.times[0].size() == expected);
        for (std::size_t n = 0; n < std::min(expected, found.times[0].size()); ++n)
          BOOST_TEST(std::abs(found.times[0][n] - zeros[n]) < 100 * s.tolerance);
        BOOST_TEST(found.evaluations < most);
      }
    };
    if (is_explicit)
      check("follower", count(s, follower(-rate), {1}, 3, events), 1, 5000 + 60 * rate);
    else
      check("follower", count(s, follower(-rate), {1}, 9.5, events), 3, 20000);
    if (s.type != kind::stiff_steps) continue;
    check("algebraic", count_with<stepper>(s, tied(), {1, 0}, 9.5, events), 3, 20000);
  }
}

BOOST_AUTO_TEST_CASE(a_tiny_first_step_does_not_meet_an_algebraic_zero_again) {
  dice any = seeded();
  for (int i = 0; i < 150; ++i) {
    const setting s{kind::stiff_steps, handling::stop_and_restart, any.scale(1e-5, 1e-3),
                    any.scale(1e-7, 3e-6)};
    const event level([at = any.between(-0.8, 0.9)](const vec& x, double) { return x[0] - at; });
    BOOST_TEST(count_with<stepper>(s, tied(), {1, 0}, 9.5, {level}).times[0].size() == 3U, s);
  }
}

BOOST_AUTO_TEST_CASE(cells_that_fall_into_step_lose_no_spike) {
  const function cells = [](const vec& x, vec& d, double) {
    for (const std::size_t i : {0U, 3U})
      d[i] = 1.3 - x[i] + x[i + 1], d[i + 1] = x[i + 2] - 2 * x[i + 1], d[i + 2] = -2 * x[i + 2];
  };
  dice any = seeded();
  for (int i = 0; i < 18; ++i) {
    const bool is_sample = i < 6;
    const setting s{kinds[i % 3], handling(1 + i / 3 % 2), is_sample ? 1e-6 : any.scale(1e-9, 1e-4),
                    any.scale(1e-4, 1)};
    const double inhibition = is_sample ? 1.6 : any.between(1.2, 1.7);
    const vec start{0, 0, 0, is_sample ? 1e-3 : any.scale(1e-9, 1e-3), 0, 0};
    std::vector<event> events;
    for (const std::size_t own : {0U, 3U})
      events.emplace_back([own](const vec& x, double) { return x[own] - 1; }, crossing::rising,
                          on_event::record,
                          [=](vec& x, double) { x[own] = 0, x[5 - own] -= inhibition; });
    double end = 200; // It is to lie between two spikes.
    while (exact_spikes(start, inhibition, end - 0.2) != exact_spikes(start, inhibition, end + 0.2))
      end += 0.5;
    const auto expected = exact_spikes(start, inhibition, end);
    const tally found = count(s, cells, start, end, events);
    BOOST_TEST_CONTEXT(s << ", inhibition " << inhibition << ", lead " << start[3]) {
      BOOST_TEST(found.times[0].size() == expected[0]);
      BOOST_TEST(found.times[1].size() == expected[1]);
      BOOST_TEST(found.evaluations < 2e5);
    }
  }
  BOOST_TEST((exact_spikes({0, 0, 0, 1e-3, 0, 0}, 1.6, 200) == std::array<std::size_t, 2>{97, 97}));
}

BOOST_AUTO_TEST_CASE(a_function_may_leave_its_domain_past_a_stop) {
  const function drain = [](const vec& /*x*/, vec& d, double) { d[0] = -1.0 / 3600; };
  dice any = seeded();
  for (int i = 0; i < 60; ++i) {
    const double offset = i < 3 ? 0.2 : any.between(0, 2), dt = any.scale(1e-3, 1e5);
    const event empty(
        [=](const vec& x, double) { return offset + 0.1 * std::log(x[0] / (1 - x[0])); },
        crossing::either, on_event::stop);
    const auto run = [&](auto type, const event& e) {
      return gex::integrate_with_events(odeint::make_dense_output(1e-6, 1e-6, type), drain,
                                        vec{0.9}, 0.0, 1e5, dt, {e});
    };
    const auto by_kind = [&](const event& e) {
      return i % 3 == 0   ? run(gex::explicit_extrapolation<vec>(), e)
             : i % 3 == 1 ? run(stepper(), e)
                          : run(automatic(), e);
    };
    const auto log = by_kind(empty);
    BOOST_TEST(log.stopped);
    BOOST_TEST(std::abs(log.time - 3600 * (0.9 - 1 / (1 + std::exp(10 * offset)))) < 1e-6);
    BOOST_CHECK_EXCEPTION(by_kind(event(empty.g)), gex::non_finite_result, says("t = 32"));
  }
}

BOOST_AUTO_TEST_CASE(a_spike_that_outruns_the_clock_is_found) {
  dice any = seeded();
  for (int i = 0; i < 18; ++i) {
    const bool is_sample = i < 3;
    const setting s{kinds[i % 3], handling(1 + i / 3 % 2),
                    is_sample ? 1e-8 : any.scale(1e-10, 1e-4), any.scale(1e-4, 1)};
    const double peak = is_sample ? 0 : any.between(-20, 40);
    const function f = neuron(peak, is_sample ? 1000 : any.between(800, 1200));
    const event spike([peak](const vec& x, double) { return x[0] - peak; }, crossing::rising,
                      on_event::record, [](vec& x, double) { x[0] = -60, x[1] += 80.5; });
    vec expected = spike_times(f, peak, 600);
    while (expected.size() > 18 || expected.back() > 550) expected.pop_back();
    if (is_sample) BOOST_TEST((expected.size() == 18U && expected.back() < 500));
    const tally found = count(s, f, {-70.6, 0}, expected.back() + 2, {spike});
    BOOST_TEST_CONTEXT(s << ", peak " << peak) {
      BOOST_TEST_REQUIRE(found.times[0].size() == expected.size());
      BOOST_TEST(std::abs(found.times[0].back() - expected.back()) < 0.01 + 1e4 * s.tolerance);
      BOOST_TEST(found.evaluations < 1e6);
    }
  }
}

BOOST_AUTO_TEST_CASE(a_blow_up_that_no_event_ends_is_still_refused) {
  const function pole = [](const vec& x, vec& d, double) { d[0] = x[0] * x[0]; };
  const event never([](const vec& x, double) { return x[0] + 1; });
  for (const kind type : kinds)
    BOOST_CHECK_EXCEPTION(count({type, handling::callback, 1e-8, 0.1}, pole, {1}, 2, {never}),
                          gex::control_error, says("blows up"));
}

BOOST_AUTO_TEST_CASE(a_state_inside_a_step_depends_on_its_time_alone) {
  int pieced = 0;
  for (const double tolerance : {1e-3, 1e-6, 1e-9}) {
    auto forwards = odeint::make_dense_output(tolerance, tolerance, stepper()),
         backwards = forwards;
    forwards.initialize(vec{1}, 0.0, 0.01), backwards.initialize(vec{1}, 0.0, 0.01);
    while (forwards.current_time() < 20) {
      const auto [from, to] = forwards.do_step(fitful_follower(-1e5));
      backwards.do_step(fitful_follower(-1e5));
      const auto before = forwards.statistics().evaluations;
      std::vector<vec> first(20, vec(1)), second = first;
      for (std::size_t i = 0; i < 20; ++i) {
        forwards.calc_state(from + (to - from) * double(i) / 20, first[i]);
        backwards.calc_state(from + (to - from) * double(19 - i) / 20, second[19 - i]);
      }
      BOOST_TEST((first == second));
      vec x(1);
      decltype(forwards)(forwards).calc_state(from + (to - from) * 10 / 20, x);
      BOOST_TEST((x == first[10])); // So does that of a copy.
      pieced += forwards.statistics().evaluations > before ? 1 : 0;
    }
  }
  BOOST_TEST(pieced > 5);
}
