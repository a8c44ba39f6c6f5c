// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "problems/n_body.hpp"
#include "support/checks.hpp"
#include "support/user_bases.hpp"

#include <gex/external/simd.hpp>
#include <gex/external/tbb.hpp>

#include <atomic>
#include <cstdlib>
#include <new>

namespace {

std::atomic<std::size_t> allocated_bytes{0};

void* allocate(std::size_t size, std::size_t alignment) {
  allocated_bytes += size;
  if (void* p = std::aligned_alloc(alignment, (size / alignment + 1) * alignment)) return p;
  throw std::bad_alloc();
}

} // namespace

// NOLINTBEGIN(cppcoreguidelines-no-malloc)
// clang-format off
void* operator new(std::size_t n) { return allocate(n, alignof(std::max_align_t)); }
void* operator new(std::size_t n, const std::nothrow_t&) noexcept { return operator new(n); }
void* operator new(std::size_t n, std::align_val_t a) { return allocate(n, std::size_t(a)); }
BOOST_NOINLINE void operator delete(void* p) noexcept { std::free(p); }
BOOST_NOINLINE void operator delete(void* p, std::size_t) noexcept { std::free(p); }
BOOST_NOINLINE void operator delete(void* p, std::align_val_t) noexcept { std::free(p); }
BOOST_NOINLINE void operator delete(void* p, std::size_t, std::align_val_t) noexcept { std::free(p); }
// clang-format on
// NOLINTEND(cppcoreguidelines-no-malloc)

namespace {

using vec = std::vector<double>;
using phase = std::pair<vec, vec>;
using verlet = gex::position_verlet<vec>;

template <class F>
std::size_t bytes_allocated_by(F f) {
  const std::size_t before = allocated_bytes;
  f();
  return allocated_bytes - before;
}

template <class Stepper, class System>
void check_steady(Stepper s, System system) {
  const problems::cluster bodies(5);
  phase x{bodies.q, bodies.v};
  BOOST_TEST(bytes_allocated_by([&] { s.do_step(system, x, 0.0, 0.01); }) > 0U);
  for (const int delay : {1, 9}) {
    s.set_delay(delay);
    BOOST_TEST(bytes_allocated_by([&] {
                 for (int i = 0; i < 50; ++i) s.do_step(system, x, 0.0, 0.01);
               }) == 0U);
  }
}

} // namespace

BOOST_AUTO_TEST_CASE(none_after_the_first_step) {
  const auto force = problems::cluster(5).force; // It owns a vector, so a copy would show.
  const auto timed = [force](const vec& q, vec& a, double) { force(q, a); };
  using gex::generalized_extrapolation;
  using gex::sequential;
  check_steady(generalized_extrapolation<verlet, mpe<8>>(), force);
  check_steady(generalized_extrapolation<verlet, mpe<8>, sequential, gex::plain_sum>(), force);
  check_steady(generalized_extrapolation<verlet, mpe<8>, sequential, gex::compensated_sum>(),
               force);
  check_steady(generalized_extrapolation<verlet, mpe<12>, gex::simd_lanes>(), force);
  check_steady(generalized_extrapolation<verlet, mpe<8>, gex::tbb_tasks>(
                   gex::tbb_tasks(gex::threading::always)),
               std::cref(force));
  check_steady(generalized_extrapolation<cached_leapfrog<vec>, mpe<8>>(), timed);
  check_steady(generalized_extrapolation<odeint::velocity_verlet<vec>, mpe<8>>(),
               [force](const vec& q, const vec&, vec& a, double) { force(q, a); });
  check_steady(generalized_extrapolation<gex::strang_splitting<phase>, mpe<8>>(),
               gex::flows([](phase& x, double, double h) { x.first[0] += h * x.second[0]; },
                          [](const phase& x, phase& dx, double, double h) {
                            dx.second[0] = -h * x.first[0];
                          }));
}

BOOST_AUTO_TEST_CASE(none_in_a_dense_run_once_it_has_interpolated) {
  const problems::cluster bodies(5);
  auto dense =
      odeint::make_dense_output(1e-9, 1e-9, gex::generalized_extrapolation<verlet, mpe<8>>());
  phase x{bodies.q, bodies.v};
  const auto run = [&] {
    odeint::integrate_const(std::ref(dense), std::cref(bodies.force), x, 0.0, 2.0, 0.002,
                            [](const phase&, double) {});
  };
  run();
  x = {bodies.q, bodies.v};
  BOOST_TEST(bytes_allocated_by(run) == 0U);
}

BOOST_AUTO_TEST_CASE(memory_is_k_plus_3_states_whatever_the_delay_and_copies_take_none) {
  constexpr std::size_t n = 20000;
  phase x{vec(n), vec(n)};
  for (const int delay : {1, 100}) {
    gex::generalized_extrapolation<verlet, mpe<8>> s;
    s.set_delay(delay);
    const auto bytes = bytes_allocated_by([&] { s.do_step([](const vec&, vec&) {}, x, 0.0, 0.1); });
    BOOST_TEST(bytes / (2 * n * sizeof(double)) == 4 + 3U);
    BOOST_TEST(bytes_allocated_by([&] { return decltype(s)(s).delay(); }) == 0U);
  }
}

BOOST_AUTO_TEST_CASE(a_large_state_takes_a_bounded_number_of_states_at_any_order) {
  constexpr std::size_t n = 65536;
  phase z{vec(n), vec(n)};
  const std::size_t of_verlet = bytes_allocated_by(
      [&] { gex::verlet_extrapolation<vec>().do_step([](const vec&, vec&) {}, z, 0.0, 0.1); });
  BOOST_TEST(of_verlet / (2 * n * sizeof(double)) == 3U);

  const std::function<void(const vec&, vec&, double)> f = [](const vec& x, vec& dxdt, double t) {
    dxdt[0] = x[0] * std::cos(t);
  };
  vec x(n, 1.0);
  gex::explicit_extrapolation<vec> stepper;
  BOOST_TEST(bytes_allocated_by([&] { stepper.do_step(f, x, 0.0, 0.1); }) / (n * sizeof(double)) ==
             6U);
  for (const double tolerance : {1e-6, 1e-12}) {
    const std::size_t bytes = bytes_allocated_by([&] {
      odeint::integrate_const(odeint::make_dense_output(tolerance, tolerance, stepper), f, x, 0.0,
                              2.0, 0.5, [](const vec&, double) {});
    });
    BOOST_TEST(bytes / (n * sizeof(double)) <= 30U);
  }
}
