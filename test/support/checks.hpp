// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_SUPPORT_CHECKS_HPP
#define GEX_TEST_SUPPORT_CHECKS_HPP

#include <gex/gex.hpp>

#include <boost/mp11.hpp>
#include <boost/test/unit_test.hpp>

#include <algorithm>
#include <cmath>
#include <string>

namespace odeint = boost::numeric::odeint;
using boost::mp11::mp_list;
using namespace gex::methods;

/// For BOOST_CHECK_EXCEPTION: whether the message holds this text.
inline auto says(const std::string& text) {
  return [text](const std::exception& e) {
    const bool found = std::string(e.what()).find(text) != std::string::npos;
    if (!found) BOOST_ERROR("the message was: " << e.what());
    return found;
  };
}

/// The state after `n` equal steps from `t` to `t_end`.
template <class Stepper, class System, class State>
State integrated(Stepper&& stepper, const System& system, State x, double t, double t_end, int n) {
  using time = typename std::decay_t<Stepper>::time_type;
  const time dt = (time(t_end) - time(t)) / time(n);
  for (int i = 0; i < n; ++i) stepper.do_step(system, x, time(t) + time(i) * dt, dt);
  return x;
}

/// The order of `error(n)`, from the last doubling of n that stays above `floor`.
template <class Error>
double measured_order(Error error, int n, double floor) {
  double order = 0;
  double coarse = error(n);
  for (int doubling = 0; doubling < 6; ++doubling) {
    const double fine = error(n *= 2);
    if (!(fine > floor)) break;
    order = std::log2(coarse / fine);
    coarse = fine;
  }
  return order;
}

/// Before the asymptotic range the next, odd term often leads, so some more is fine too.
inline boost::test_tools::predicate_result is_order(double measured, unsigned order,
                                                    double more = 1.35) {
  boost::test_tools::predicate_result result(measured > order - 0.35 && measured < order + more);
  result.message() << "measured order " << measured << ", expected " << order;
  return result;
}

#endif
