// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "problems/kepler.hpp"
#include "support/checks.hpp"
#include "support/threads.hpp"

namespace {

using vec = std::vector<double>;
using phase = std::pair<vec, vec>;

/// Leapfrog for a spring. It has no default constructor, cannot be assigned, and caches its force.
class spring_base {
public:
  using state_type = std::array<double, 2>;
  explicit spring_base(double stiffness) : stiffness_(stiffness) {}

  void do_step(int /*system*/, state_type& x, double /*t*/, double h) {
    if (!force_) force_ = -stiffness_ * x[0];
    x[0] += h * (x[1] += h / 2 * *force_);
    x[1] += h / 2 * *(force_ = -stiffness_ * x[0]);
  }

private:
  const double stiffness_;
  std::optional<double> force_;
};

/// The paper's increment form of Verlet, with no do_step at all.
struct increment_base {
  using state_type = problems::kepler<>::state;

  template <class Force>
  void do_increment(Force force, const state_type& x, state_type& dx, double /*t*/,
                    double h) const {
    auto& [dq, dp] = dx;
    for (std::size_t i = 0; i < 2; ++i) dq[i] = x.first[i] + h / 2 * x.second[i];
    force(dq, dp);
    for (std::size_t i = 0; i < 2; ++i) dq[i] = h * (x.second[i] + (dp[i] *= h) / 2);
  }
};

struct resettable : gex::position_verlet<vec> {
  int* resets;
  void reset() const { ++*resets; }
};

template <class Base>
struct one_way : Base {
  static constexpr bool forward_only = true;
};

/// Of second order, but not symmetric.
struct explicit_midpoint {
  using state_type = vec;

  template <class System>
  void do_step(System f, vec& x, double t, double h) const {
    vec k(2);
    f(x, k, t);
    f({x[0] + h / 2 * k[0], x[1] + h / 2 * k[1]}, k, t + h / 2);
    x = {x[0] + h * k[0], x[1] + h * k[1]};
  }
};

void pendulum(const vec& x, vec& dxdt, double /*t*/) {
  dxdt = {x[1], -std::sin(x[0])};
}

auto damped(double friction) {
  return [=](const vec& q, const vec& v, vec& a, double) { a[0] = -q[0] - friction * v[0]; };
}

} // namespace

BOOST_AUTO_TEST_CASE(constructor_arguments_and_caches) {
  gex::generalized_extrapolation<spring_base, mpe<6>, forced_threads> s(spring_base(4));
  const auto error = [&](int n) {
    return std::abs(integrated(s, 0, std::array{1.0, 0.0}, 0, 1, n)[0] - std::cos(2.0));
  };
  BOOST_TEST(is_order(measured_order(error, 2, 1e-13), 6));
}

BOOST_AUTO_TEST_CASE(reset_is_called_for_each_composition_and_step) {
  int resets = 0;
  gex::generalized_extrapolation<resettable, mpe<6>> s(resettable{{}, &resets});
  integrated(
      s, [](const vec&, vec&) {}, phase{{1}, {0}}, 0, 1, 5);
  BOOST_TEST(resets == 3 * 5);
}

BOOST_AUTO_TEST_CASE(a_base_that_gives_its_increment_rounds_less) {
  const problems::kepler<> kepler;
  gex::generalized_extrapolation<increment_base, mpe<8>, gex::sequential, gex::compensated_sum> s;
  BOOST_TEST(kepler.error(integrated(s, kepler, kepler.start(), 0, 4, 8192), 4.0) < 1e-14);
}

BOOST_AUTO_TEST_CASE(masses) {
  gex::generalized_extrapolation<gex::position_verlet<vec>, mpe<10>> s;
  const auto spring = [](const vec& q, vec& f) { f = {-q[0], -q[1]}; };
  phase x = integrated(s, gex::with_masses(vec{4, 0.25}, spring), phase{{1, 1}, {0, 0}}, 0, 1, 10);
  BOOST_TEST(std::abs(x.first[0] - std::cos(0.5)) < 1e-13);
  BOOST_TEST(std::abs(x.second[1] + std::sin(2.0) / 2) < 1e-13);
  const phase y = integrated(s, gex::with_masses(4.0, spring), phase{{1, 1}, {0, 0}}, 0, 1, 10);
  BOOST_TEST(std::abs(y.first[1] - std::cos(0.5)) < 1e-10);
  BOOST_CHECK_EXCEPTION(s.do_step(gex::with_masses(vec{1}, spring), x, 0.0, 0.1),
                        std::invalid_argument, says("one mass for each"));
}

BOOST_AUTO_TEST_CASE(the_check_passes_symmetric_bases) {
  for (const auto& report :
       {gex::check_base(spring_base(4), 0, std::array{1.0, 1.0}, 0, 0.1),
        gex::check_base(odeint::velocity_verlet<vec>(), damped(0), phase{{1}, {1}}, 0, 0.1),
        gex::check_base(gex::gragg_midpoint<vec>(), pendulum, vec{1, 1}, 0, 0.1),
        gex::check_base(one_way<gex::implicit_midpoint<vec>>(), pendulum, vec{1, 1}, 0, 0.1)}) {
    BOOST_TEST(bool(report), report.message);
    BOOST_TEST(std::abs(report.order - 2) < 0.05);
  }
}

BOOST_AUTO_TEST_CASE(the_check_catches_the_others) {
  const auto friction =
      gex::check_base(odeint::velocity_verlet<vec>(), damped(1), phase{{1}, {1}}, 0, 0.002);
  BOOST_TEST((!friction && !friction.symmetric));
  BOOST_TEST(std::abs(friction.order - 1) < 0.3);
  BOOST_TEST(friction.message.find("not symmetric") != std::string::npos);

  for (const auto& report :
       {gex::check_base(odeint::modified_midpoint<vec>(), pendulum, vec{1, 1}, 0, 0.1),
        gex::check_base(odeint::euler<vec>(), pendulum, vec{1, 1}, 0, 0.1),
        gex::check_base(one_way<explicit_midpoint>(), pendulum, vec{1, 1}, 0, 0.1)})
    BOOST_TEST((report.conclusive && !report.symmetric), report.message);

  const auto too_short = gex::check_base(odeint::euler<vec>(), pendulum, vec{1, 1}, 0, 1e-9);
  BOOST_TEST((!too_short && !too_short.conclusive));
}
