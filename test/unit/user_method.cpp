// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "problems/kepler.hpp"
#include "support/checks.hpp"
#include "support/threads.hpp"

#include <gex/external/simd.hpp>

namespace {

using base = gex::position_verlet<std::array<double, 2>>;

struct own_method {
  static gex::method_table table() {
    return {6,
            {{std::ratio<1, 24>(), {1}},
             {" -16/15", {"5e-1", "+.5"}},
             {"2.025", {"1/3", std::ratio<1, 3>(), "0.1/0.3"}}}};
  }
};

/// order4_k3 as its authors published it.
gex::method_table ten_digits() {
  return {4,
          {{"1.6695904863554585", {"-0.04434757509312394", "1.04434757509312394"}},
           {"-2.8736983117936976", {"0.9496091048602", "0.0503908951398"}},
           {"2.204107825438239", {"0.536", "0.464"}}}};
}

void refused(unsigned order, const std::vector<gex::composition>& rows, const char* text) {
  BOOST_CHECK_EXCEPTION(gex::method_table(order, rows), std::invalid_argument, says(text));
}

using executors = mp_list<gex::sequential, forced_threads, gex::simd_lanes>;

} // namespace

BOOST_AUTO_TEST_CASE_TEMPLATE(works_as_a_type_and_as_a_value, Executor, executors) {
  const auto run = [](auto stepper) {
    BOOST_TEST(stepper.order() == 6);
    return integrated(stepper, problems::kepler<>(), problems::kepler<>().start(), 0, 3, 30);
  };
  const auto expected = run(gex::generalized_extrapolation<base, mpe<6>, Executor>());
  BOOST_TEST((run(gex::generalized_extrapolation<base, own_method, Executor>()) == expected));
  BOOST_TEST((run(gex::generalized_extrapolation<base, gex::method_table, Executor>(
                  own_method::table(), Executor())) == expected));
  BOOST_TEST(own_method::table().digits() == gex::exact_digits);
}

BOOST_AUTO_TEST_CASE(bad_tables_are_refused_by_row_or_condition) {
  refused(2, {}, "empty");
  refused(2, {{"1/2", {1}}, {"1/2", {}}}, "stages of row 2 sum to 0");
  refused(2, {{1, {"0.5", "0.6"}}}, "stages of row 1 sum to 1.1");
  refused(2, {{"0.5", {1}}, {"0.25", {1}}}, "weights sum to 0.75");
  for (const char* bad : {"nan", "inf", "1/0", "", "0,5", "1.5x", "1e", "--1", "1e99999", "1/2/3"})
    refused(2, {{"1/2", {1}}, {"1/2", {bad}}}, "in row 2 is not a finite");
  refused(2, {{std::nan(""), {1}}}, "in row 1 is not a finite");
  refused(4, {{"-1/2", {1}}, {"3/2", {"1/2", "1/2"}}}, "order-3 condition on Y3 is off by -0.125");
  refused(6, {{"-1/3", {1}}, {"4/3", {"1/2", "1/2"}}}, "short of order 6");
  refused(0, {{1, {1}}}, "order 0");
  refused(1000, {{1, {1}}}, "1 to 16");
  BOOST_CHECK_EXCEPTION(gex::method_table(4, {{1, {1}}}, 3), std::invalid_argument, says("even"));
}

BOOST_AUTO_TEST_CASE(a_short_table_never_caps_in_silence) {
  using stepper = gex::generalized_extrapolation<base, gex::method_table>;
  BOOST_CHECK_EXCEPTION(stepper{ten_digits()}, std::invalid_argument, says("type has 15"));
  BOOST_TEST(stepper(ten_digits().with_limited_precision()).order() == 4);
  using floats = gex::position_verlet<float, float, float>;
  BOOST_TEST(
      (gex::generalized_extrapolation<floats, gex::method_table>(ten_digits()).order() == 4));
}

BOOST_AUTO_TEST_CASE(a_table_for_a_higher_base_is_refused_on_verlet) {
  using stepper = gex::generalized_extrapolation<base, gex::method_table>;
  BOOST_CHECK_EXCEPTION((stepper{mpe<8, harmonic, 4>::table()}), std::invalid_argument,
                        says("base of order 4"));
}
