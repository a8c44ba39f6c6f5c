// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Runs the named cases, or all of them.

#include "benchmark/cases.hpp"
#include "harness/race.hpp"

#include <gsl/gsl_errno.h>

#include <iostream>

int main(int argc, char** argv) try {
  const std::vector<std::pair<std::string, void (*)()>> all{
      {"ordinary", cases::ordinary},
      {"detest", cases::detest},
      {"step_control", cases::step_control},
      {"stiff", cases::stiff},
      {"stiff_bands", cases::stiff_bands},
      {"stiff_planar", cases::stiff_planar},
      {"stiff_arrays", cases::stiff_arrays},
      {"automatic", cases::automatic},
      {"kepler", cases::kepler},
      {"solar_system", cases::solar_system},
      {"disc", cases::disc},
      {"cluster", cases::cluster},
      {"vectorized", cases::vectorized},
      {"chain", cases::chain},
      {"schrodinger", cases::schrodinger},
      {"float128", cases::quadruple},
      {"pleiades", cases::pleiades},
      {"eccentric", cases::eccentric},
      {"last_digits", cases::last_digits},
      {"ensembles", cases::ensembles},
      {"own_base", cases::own_base},
      {"overhead", cases::overhead},
      {"scaling", cases::scaling},
      {"threads", cases::threads},
      {"cores", cases::cores},
  };
  auto chosen = argc > 1 ? decltype(all)() : all;
  for (int i = 1; i < argc; ++i) {
    const auto c =
        std::find_if(all.begin(), all.end(), [&](auto& x) { return x.first == argv[i]; });
    if (c == all.end()) {
      std::cerr << "There is no case " << argv[i] << ". There are:";
      for (const auto& known : all) std::cerr << ' ' << known.first;
      std::cerr << '\n';
      return 2;
    }
    chosen.push_back(*c);
  }

  gsl_set_error_handler_off();
  for (std::size_t i = 0; i < chosen.size(); ++i) {
    std::cout << "\n[" << i + 1 << '/' << chosen.size() << "] " << chosen[i].first << std::endl;
    const double time = harness::seconds(chosen[i].second);
    std::cout << '(' << std::lround(time) << " s)\n";
  }
  return 0;
} catch (const std::exception& e) {
  std::cerr << "benchmark: " << e.what() << '\n';
  return 1;
}
