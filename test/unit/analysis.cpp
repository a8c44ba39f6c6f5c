// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// The paper's formulas and stated values, against the analysis.

#include "support/checks.hpp"
#include "support/methods.hpp"

#include <gex/analysis.hpp>

#include <random>

namespace {

using real = gex::method_analysis::real;

bool is_zero(const real& x) {
  return abs(x) < real("1e-68");
}

real ratio(int numerator, int denominator) {
  return real(numerator) / denominator;
}

/// Calls `check(G, a, b)` with the terms of seeded random compositions `stages(a, b)`. An identity
/// that holds for each composition holds for every sum whose weights add up to 1.
template <class Stages, class Check>
void for_random(Stages stages, Check check) {
  std::mt19937 random(7);
  for (int trial = 0; trial < 8; ++trial) {
    const real a = ratio(int(random() % 3000) - 1000, 1000);
    const real b = ratio(int(random() % 3000) - 1000, 1000);
    auto terms = gex::detail::error_terms_of<real>(stages(a, b));
    check([&](int n) { return terms.at("G" + std::to_string(n)); }, a);
  }
}

template <class Method>
void check_method(unsigned pseudo_symplectic, const std::vector<std::string>& vanishing) {
  const auto method = gex::analyse<Method>();
  BOOST_TEST_INFO_SCOPE(boost::core::demangle(typeid(Method).name()));
  BOOST_TEST(method.order() == Method::order);
  BOOST_TEST(method.digits() >= Method::digits);
  BOOST_TEST(method.is_forward() == Method::forward);
  BOOST_TEST(method.pseudo_symplectic_order() == pseudo_symplectic);
  for (const auto& [name, value] : method.terms())
    if (name != "G00" && unsigned(name[1] - '0') <= Method::order) BOOST_TEST(is_zero(value), name);
  for (const auto& name : vanishing) BOOST_TEST(is_zero(method.term(name)), name);
}

template <class Method>
double term(const char* name) {
  return static_cast<double>(gex::analyse<Method>().term(name));
}

/// G_2r, from its definition and from the paper's closed form.
template <class Sequence>
real leading_term(unsigned order, std::size_t& stages) {
  const auto table = gex::detail::mpe_table<Sequence>(order, 2);
  real sum = 0;
  real closed_form = -1;
  stages = 0;
  for (std::size_t i = 0; i < table.size(); ++i) {
    const std::size_t m = table.stages(i).size();
    sum += table.template weight<real>(i) / pow(real(m), order);
    closed_form /= -real(m) * m;
    stages += m;
  }
  BOOST_TEST(is_zero(sum / closed_form - 1));
  return sum;
}

template <class Sequence>
double efficiency(unsigned order) {
  std::size_t stages = 0;
  const real g = leading_term<Sequence>(order, stages);
  return double(stages) * std::pow(std::abs(double(g)), 1.0 / order);
}

} // namespace

BOOST_AUTO_TEST_CASE(every_method_meets_its_conditions) {
  check_method<order4_k2>(5, {});
  check_method<order4_k3>(5, {"G51"});
  check_method<order4_k3_ps7>(7, {"G63", "G75"});
  check_method<order6_k3>(7, {});
  check_method<order6_k4>(7, {"G71", "G87"});
  check_method<order6_k4_ps8>(8, {"G87", "G88"});
  check_method<order6_k4_asymmetric>(7, {"G71", "G72", "G74", "G75"});
  check_method<order6_k5>(7, {"G71", "G87", "G91"});
  check_method<order6_k5_ps9>(9, {"G87", "G88", "G99"});
  check_method<order8_k4>(8, {"G91"});
  check_method<mpe<4>>(5, {"G52"});
  check_method<mpe<6, romberg>>(7, {"G72", "G73", "G74"});
  check_method<mpe<10, bulirsch>>(11, {});
}

BOOST_AUTO_TEST_CASE_TEMPLATE(a_change_in_the_30th_digit_shows, Method, method_lists::published) {
  const auto table = Method::table();
  const auto text = [](const real& x) { return x.str(80); };
  std::vector<gex::composition> rows;
  for (std::size_t i = 0; i < table.size(); ++i) {
    rows.push_back({text(table.template weight<real>(i)), {}});
    for (const real& a : table.template stages<real>(i)) rows.back().stages.emplace_back(text(a));
  }
  // Two stages move in opposite ways, so that only the order conditions can tell.
  rows[1].stages[0] = text(table.template stages<real>(1)[0] + real("1e-30"));
  rows[1].stages[1] = text(table.template stages<real>(1)[1] - real("1e-30"));
  const int digits = gex::method_table(Method::order, rows).digits();
  BOOST_TEST((digits > 25 && digits < 35), digits);
}

BOOST_AUTO_TEST_CASE(stated_values, *boost::unit_test::tolerance(1e-14)) {
  BOOST_TEST(term<mpe<4>>("G51") == -0.25);
  BOOST_TEST(term<order4_k3>("G52") == 1.0 / 60);
  BOOST_TEST(term<mpe<6>>("G71") == 1.0 / 36);
  BOOST_TEST(term<order6_k5_ps9>("G71") == 13.0 / 90);
  BOOST_TEST(term<order6_k4_asymmetric>("G73") == 1.0 / 10080);
  BOOST_TEST(std::abs(term<order4_k2>("G51") + 0.20895) < 5e-6);
  BOOST_TEST(std::abs(term<order4_k2>("G52") - 0.0027) < 5e-5);
  BOOST_TEST(std::abs(term<order6_k3>("G71") - 0.01986) < 5e-6);
}

BOOST_AUTO_TEST_CASE(closed_form_and_efficiency_of_the_sequences) {
  for (unsigned order = 4; order <= 24; order += 2) {
    BOOST_TEST(efficiency<harmonic>(order) <= efficiency<bulirsch>(order));
    BOOST_TEST(efficiency<bulirsch>(order) <= efficiency<romberg>(order));
  }
}

BOOST_AUTO_TEST_CASE(two_stages_have_a_fifth_order_barrier) {
  for_random(
      [](const real& a, const real&) {
        return std::vector<real>{a, 1 - a};
      },
      [](auto g, const real& a) {
        BOOST_TEST(is_zero(g(31) - pow(1 - a, 3) - pow(a, 3)));
        BOOST_TEST(is_zero(g(41) - a * (2 * a - 1) * (1 - a) / 2));
        BOOST_TEST(is_zero(g(51) - pow(1 - a, 5) - pow(a, 5)));
        BOOST_TEST(is_zero(g(52) - a * pow(2 * a - 1, 2) * (a - 1) / 12 - g(31) / 24));
        BOOST_TEST(is_zero(g(31) * 5 / 2 - 4 * g(51) + 60 * g(52) - 1));
      });
}

BOOST_AUTO_TEST_CASE(three_stages_have_a_seventh_order_barrier) {
  for_random(
      [](const real& a, const real& b) {
        return std::vector<real>{1 - a - b, b, a};
      },
      [](auto g, const real&) {
        BOOST_TEST(is_zero(g(31) * 35 / 4 - g(51) * 63 / 2 + 35 * g(63) + 36 * g(71) - 420 * g(72) +
                           10080 * g(73) - 420 * g(74) - 1));
      });
}

BOOST_AUTO_TEST_CASE(four_symmetric_stages_have_a_barrier) {
  for_random(
      [](const real& a, const real&) {
        return std::vector<real>{a, 0.5 - a, 0.5 - a, a};
      },
      [](auto g, const real&) { BOOST_TEST(is_zero(20 * g(31) - 144 * g(51) + 80 * g(63) - 1)); });
}

// These relations hold once the conditions of order 6 do. Five random palindromes, with the weights
// that solve those linear conditions, make a random method of order 6.
BOOST_AUTO_TEST_CASE(relations_between_the_terms_of_palindromes_of_order_six) {
  std::mt19937 random(11);
  for (int trial = 0; trial < 4; ++trial) {
    std::vector<std::map<std::string, real>> sums;
    for (int i = 0; i < 5; ++i) {
      const real a = ratio(int(random() % 3000) - 1000, 1000);
      sums.push_back(gex::detail::error_terms_of<real>({a, 1 - 2 * a, a}));
    }
    for (const char* condition : {"G31", "G51", "G52", "G63"}) {
      const auto pivot = sums.back();
      sums.pop_back();
      for (auto& sum : sums) {
        const real factor = sum.at(condition) / pivot.at(condition);
        for (auto& [name, value] : sum) value -= factor * pivot.at(name);
      }
    }
    const auto g = [&](int n) { return sums[0].at("G" + std::to_string(n)) / sums[0].at("G00"); };
    BOOST_TEST(is_zero(g(72) + ratio(5, 4536) - g(71) * 5 / 126));
    BOOST_TEST(is_zero(g(73) + ratio(1, 90720) - g(71) / 2520));
    BOOST_TEST(is_zero(g(74) + ratio(1, 648) - g(71) / 18));
    // The paper prints the last relation with twice these factors of G87 and G88.
    const real rest = g(71) / 30 + g(72) + 6 * g(73) - g(74) * 3 / 2;
    BOOST_TEST(is_zero(-g(87) / 30 + g(88) + rest));
    BOOST_TEST(!is_zero(-g(87) / 15 + 2 * g(88) + rest));
  }
}

BOOST_AUTO_TEST_CASE(costs_and_amplification) {
  const auto method = gex::analyse<mpe<8>>();
  BOOST_TEST(method.cost() == 10U);
  BOOST_TEST(method.cost(2) == 5U);
  BOOST_TEST(method.cost(99) == 4U);
  BOOST_TEST(method.amplification() == 1.0 / 360 + 16.0 / 45 + 729.0 / 280 + 1024.0 / 315,
             boost::test_tools::tolerance(1e-15));
  BOOST_CHECK_THROW(method.cost(0), std::invalid_argument);
  BOOST_CHECK_EXCEPTION(method.term("G12"), std::invalid_argument, says("G31"));
}

BOOST_AUTO_TEST_CASE_TEMPLATE(the_embedded_weights_make_a_method_of_their_order, Method,
                              method_lists::published) {
  const auto table = Method::table();
  const gex::method_analysis analysis(table);
  const auto weights = analysis.embedded_weights();
  std::vector<gex::composition> rows;
  for (std::size_t i = 0; i < table.size(); ++i) {
    rows.push_back({weights[i].str(), {}});
    for (const real& a : table.template stages<real>(i)) rows.back().stages.emplace_back(a.str());
  }
  BOOST_TEST(gex::method_analysis(rows).order() == analysis.embedded_order());
  BOOST_TEST(analysis.embedded_order() >= 2U);
}

BOOST_AUTO_TEST_CASE(rows_of_unknown_order) {
  const double a = 1 / (2 - std::cbrt(2.0));
  const gex::method_analysis triple_jump({{1, {a, 1 - 2 * a, a}}});
  BOOST_TEST(triple_jump.order() == 4U);
  BOOST_TEST(triple_jump.pseudo_symplectic_order() == gex::method_analysis::symplectic);
  BOOST_TEST(!triple_jump.is_forward());
  BOOST_TEST((gex::analyse<mpe<10, harmonic, 4>>().order() == 10U));
  BOOST_TEST((gex::analyse<mpe<12, bulirsch, 6>>().order() == 12U));
  BOOST_CHECK_EXCEPTION(gex::method_analysis{mpe<40>::table()}, std::invalid_argument,
                        says("order 40"));
}
