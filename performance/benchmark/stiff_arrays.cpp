// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

// Five problems of the Test Set for IVP Solvers, on `std::array`, beside Rosenbrock methods. All
// solvers get the same function and Jacobian.

#include "benchmark/stiff_arrays.hpp"
#include "benchmark/cases.hpp"
#include "harness/report.hpp"
#include "harness/rodas5.hpp"

#include <boost/numeric/odeint.hpp>

namespace {

using namespace harness;
using cases::array_solver;
namespace odeint = boost::numeric::odeint;

template <class Problem>
solver by_rosenbrock4() {
  return array_solver<Problem>("rosenbrock4", [](double absolute, double relative) {
    using stepper = odeint::rosenbrock4<double>;
    stepper::state_type x(Problem::start.size());
    std::copy(Problem::start.begin(), Problem::start.end(), x.begin());
    const auto jacobian = [](const auto& y, stepper::matrix_type& j, double /*t*/, auto& dfdt) {
      j.clear(), dfdt.clear();
      Problem::jacobian(y, j);
    };
    odeint::integrate_adaptive(odeint::rosenbrock4_controller<stepper>(absolute, relative),
                               std::make_pair(Problem(), jacobian), x, 0.0, Problem::t_end,
                               first_stiff_step, [steps = 0](const auto&, double) mutable {
                                 if (++steps > 1000000) throw std::runtime_error("too many steps");
                               });
    return x;
  });
}

template <class Problem>
solver by_rodas5() {
  return array_solver<Problem>("Rodas5", [](double absolute, double relative) {
    return rodas5<Problem>().integrate(absolute, relative, first_stiff_step);
  });
}

constexpr std::array stiff_targets{1e-3, 1e-6, 1e-10};
constexpr std::array racers{"sequential", "simd_lanes", "Rodas5"};

} // namespace

void cases::stiff_arrays() {
  auto entries = stiff_array_entries();
  std::array<std::array<double, racers.size()>, stiff_targets.size()> logs{};
  section out("stiff_arrays");
  out.text("| Problem | Error 1e-3 | 1e-6 | 1e-10 |");
  out.text("|---|---|---|---|");
  for_stiff_problems([&](auto problem) {
    using type = decltype(problem);
    std::vector<solver> all = entries[type::name];
    all.insert(all.end(), {by_rosenbrock4<type>(), by_rodas5<type>()});
    course track(all, {}, {0});
    std::string text = format("| %s |", type::name);
    for (std::size_t column = 0; column < stiff_targets.size(); ++column) {
      auto times = track.seconds_to(stiff_targets[column], 0.3);
      const double theirs = times["rosenbrock4"];
      for (std::size_t i = 0; i < racers.size(); ++i) {
        const double speed = theirs / times[racers[i]];
        text += format(i == 0 ? " %.1f" : " / %.1f", speed);
        logs[column][i] += std::log(speed) / static_cast<double>(entries.size());
      }
      text += format(" (%.0f) |", 1e6 * theirs);
    }
    out.text(text.c_str());
  });
  std::string text = "| **Geometric mean** |";
  for (std::size_t column = 0; column < stiff_targets.size(); ++column) {
    const auto mean = [&](std::size_t i) { return std::exp(logs[column][i]); };
    text += format(" **%.1f** / **%.1f** / %.1f |", mean(0), mean(1), mean(2));
    summarize("stiff_arrays", "Five stiff problems on arrays, against `rosenbrock4`",
              stiff_targets[column], {mean(0), 0, mean(1), mean(2)});
  }
  out.text(text.c_str());
}
