// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// gex works beside Odeint's headers for Thrust, and without them. They do not compile with CUDA 13.
#ifdef WITH_ODEINTS_HEADERS
#include <boost/numeric/odeint.hpp>

#include <boost/numeric/odeint/external/thrust/thrust.hpp>
#endif

#include "support/back_end_cases.hpp"

#include <gex/external/thrust.hpp>

using doubles = thrust::device_vector<double>;

/// The hook for Thrust, with counters.
template <>
struct gex::state_algebra<doubles> : state_algebra<doubles, void> {
  static void transform(const linear_map<doubles, double>& map) {
    ++sealed::counts.launches;
    state_algebra<doubles, void>::transform(map);
  }
  static auto reduce(const weighted_max<doubles, double>& wanted) {
    ++sealed::counts.launches, ++sealed::counts.reads;
    return state_algebra<doubles, void>::reduce(wanted);
  }
};

namespace thrust { // For the cases to find.

template <class T>
std::vector<T> fetch(const device_vector<T>& x) {
  std::vector<T> numbers(x.size());
  thrust::copy(x.begin(), x.end(), numbers.begin());
  return numbers;
}

template <class T>
void store(device_vector<T>& x, const std::vector<T>& numbers) {
  x = numbers;
}

} // namespace thrust

using cases = back_end_cases<doubles>;

BOOST_AUTO_TEST_CASE(doubles_have_steps_control_dense_output_events_and_checks) {
  cases::all();
}

BOOST_AUTO_TEST_CASE(a_mass_for_each_component) {
  const cases::force spring = [](const doubles& q, doubles& a) {
    store(a, cases::mapped(fetch(q), [](double e, std::size_t) { return -e; }));
  };
  const cases::phase start{cases::made({1, 1}), cases::made({0, 0})};
  const auto end = [&](const cases::numbers& masses) {
    return fetch(
        integrated(cases::verlet(), gex::with_masses(cases::made(masses), spring), start, 0, 2, 4)
            .first);
  };
  BOOST_TEST(cases::distance(end({1, 4}), {std::cos(2.0), std::cos(1.0)}) < 1e-13);
  BOOST_CHECK_EXCEPTION(end({1, 2, 3}), std::invalid_argument, says("one mass for each"));
}

using others = mp_list<float, thrust::complex<double>>;

// x' = c x, on enough components for several threads. Only the last has a tight tolerance.
BOOST_AUTO_TEST_CASE_TEMPLATE(other_numbers, T, others) {
  using vector = thrust::device_vector<T>;
  using stepper = gex::explicit_extrapolation<vector>;
  using real = typename stepper::value_type;
  constexpr bool is_real = std::is_same_v<T, real>;
  T rate(-1);
  if constexpr (!is_real) rate = T(-0.1, 3);
  bool spoils = false;
  const auto f = [&](const vector& x, vector& dxdt, real /*t*/) {
    auto numbers = fetch(x);
    for (T& e : numbers) e *= rate;
    if constexpr (!is_real)
      if (spoils) numbers[77].imag(NAN);
    if (spoils && is_real) numbers[77] = NAN;
    store(dxdt, numbers);
  };
  const real tolerance = is_real ? real(1e-5) : real(1e-11);
  std::vector<real> each(301, real(1));
  each.back() = tolerance;
  gex::dense_output<stepper> dense{gex::tolerance<real>(each), gex::tolerance<real>(real(0))};
  vector x(each.size(), T(1));
  real worst = 0;
  odeint::integrate_const(std::ref(dense), f, x, real(0), real(2), real(0.125),
                          [&](const vector& y, real t) {
                            using std::abs, std::exp;
                            worst = std::max(worst, abs(fetch(y).back() - exp(rate * t)));
                          });
  BOOST_TEST(worst < 5 * tolerance);
  BOOST_TEST(dense.statistics().evaluations < 800U);
  spoils = true;
  BOOST_CHECK_THROW(stepper().do_step(f, x, real(0), real(0.1)), gex::non_finite_result);
}

#ifdef WITH_ODEINTS_HEADERS
BOOST_AUTO_TEST_CASE(odeints_own_stepper_agrees) {
  const cases::problem p(5);
  const doubles x =
      integrated(odeint::runge_kutta4<doubles>(), p.f(), cases::made(p.x(0)), 0, 1, 200);
  BOOST_TEST(cases::distance(fetch(x), p.x(1)) < 1e-7);
}
#endif
