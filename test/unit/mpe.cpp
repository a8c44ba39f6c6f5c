// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#include "support/checks.hpp"

BOOST_AUTO_TEST_CASE(weights_are_those_of_the_paper_correctly_rounded) {
  const auto table = mpe<8>::table();
  BOOST_TEST(table.weight(0) == -1.0 / 360);
  BOOST_TEST(table.weight(1) == 16.0 / 45);
  BOOST_TEST(table.weight<float>(2) == -729.0F / 280);
  BOOST_TEST(table.weight<long double>(3) == 1024.0L / 315);
  BOOST_TEST(table.stages(2) == std::vector<double>(3, 1.0 / 3));
}

BOOST_AUTO_TEST_CASE(the_quick_weights_are_within_a_last_digit_of_the_exact_ones) {
  using namespace gex::detail;
  if (!has_quick_weights<double>) return;
  const auto agrees = [](long double quick, const rational& exact) {
    const auto expected = round_to<double>(exact);
    return std::nextafter(expected, static_cast<double>(quick)) == static_cast<double>(quick);
  };
  for (const unsigned base_order : {1U, 2U, 4U, 6U})
    for (const std::size_t stride : {1U, 2U, 7U}) {
      for (std::size_t k = 2; k <= 14; ++k) {
        expansion e{std::vector<std::size_t>(k), base_order};
        for (std::size_t i = 0; i < k; ++i) e.counts[i] = 1 + stride * i;
        auto all = exact_weights(e, 0, k);
        const auto without_first = exact_weights(e, 1, k);
        for (std::size_t i = 0; i < k; ++i) {
          BOOST_TEST(agrees(quick_weight(e, k, i, false), all[i]));
          add_to(all[i], -without_first[i].numerator, without_first[i].denominator);
          BOOST_TEST(agrees(quick_weight(e, k, i, true), all[i]));
        }
      }
    }
}

BOOST_AUTO_TEST_CASE(sequences) {
  const auto counts = [](const gex::method_table& table) {
    std::vector<std::size_t> result(table.size());
    for (std::size_t i = 0; i < table.size(); ++i) result[i] = table.stages(i).size();
    return result;
  };
  using list = std::vector<std::size_t>;
  BOOST_TEST(counts(mpe<10>::table()) == list({1, 2, 3, 4, 5}));
  BOOST_TEST(counts(mpe<20, bulirsch>::table()) == list({1, 2, 3, 4, 6, 8, 12, 16, 24, 32}));
  BOOST_TEST(counts(mpe<10, romberg>::table()) == list({1, 2, 4, 8, 16}));
  BOOST_CHECK_EXCEPTION((mpe<140, romberg>::table()), std::invalid_argument, says("harmonic"));
}

BOOST_AUTO_TEST_CASE(counts_of_ones_own_have_exact_weights) {
  // 4/(4-9) 4/(4-36), 9/(9-4) 9/(9-36) and 36/(36-4) 36/(36-9)
  for (const auto& table : {mpe<6, counts<2, 3, 6, 7>>::table(), mpe_on({2, 3, 6})})
    BOOST_TEST((table.size() == 3 && table.order() == 6 && table.weight(0) == 0.1 &&
                table.weight(1) == -0.6 && table.weight(2) == 1.5));
  BOOST_CHECK_EXCEPTION(mpe_on({1, 3, 3}), std::invalid_argument, says("must rise"));
  BOOST_CHECK_EXCEPTION(mpe_on({0, 1}), std::invalid_argument, says("must rise"));
}
