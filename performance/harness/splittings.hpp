// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_PERFORMANCE_HARNESS_SPLITTINGS_HPP
#define GEX_PERFORMANCE_HARNESS_SPLITTINGS_HPP

#include "harness/contenders.hpp"

#include <numeric>

// Symplectic splitting methods, as peers.

namespace harness {

/// A step is the kicks and the drifts in turn. The longer list starts and ends it.
template <class Real>
struct splitting {
  const char* name;
  std::vector<Real> kicks, drifts;

  /// `steps` of `h`, with the parts that meet between two steps merged. `stage(b, a)` is a kick and
  /// then a drift.
  template <class Drift, class Stage>
  void run(int steps, const Real& h, const Drift& drift, const Stage& stage) const {
    const bool drifts_first = drifts.size() > kicks.size();
    const std::size_t count = std::min(drifts.size(), kicks.size());
    if (drifts_first) drift(Real(h * drifts[0]));
    for (int step = 0; step < steps; ++step)
      for (std::size_t j = 0; j < count; ++j) {
        const bool joins = drifts_first ? j + 1 == count && step + 1 < steps : j == 0 && step > 0;
        const Real kick = h * kicks[j], next = h * drifts[drifts_first ? j + 1 : j];
        stage(joins && !drifts_first ? 2 * kick : kick, joins && drifts_first ? 2 * next : next);
      }
    if (!drifts_first) stage(Real(h * kicks.back()), Real(0));
  }
};

/// s17odr8a, of order 8: W. Kahan and R.-C. Li, Math. Comp. 66 (1997), 1089-1099.
template <class Real>
std::vector<Real> kahan_li_stages() {
  std::vector<gex::coefficient> stages{
      "0.13020248308889008087881763",  "0.56116298177510838456196441",
      "-0.38947496264484728640807860", "0.15884190655515560089621075",
      "-0.39590389413323757733623154", "0.18453964097831570709183254",
      "0.25837438768632204729397911",  "0.29501172360931029887096624",
      "-0.60550853383003451169892108"};
  for (std::size_t i = 8; i-- > 0;) stages.push_back(stages[i]);
  return gex::method_table(8, {{1, stages}}).stages<Real>(0); // It checks the order.
}

/// A palindrome of `size` numbers that add up to 1, from those before its middle.
inline std::vector<double> palindrome(std::vector<double> list, std::size_t size) {
  const std::size_t given = list.size(), middle = size - 2 * given;
  list.resize(given + middle,
              (1 - 2 * std::accumulate(list.begin(), list.end(), 0.0)) / double(middle));
  for (std::size_t i = given; i-- > 0;) list.push_back(list[i]);
  return list;
}

/// Two more have too few digits for anything but `double`:
/// - A19, of order 8: S. Blanes, F. Casas and A. Escorihuela-Tomàs, arXiv:2202.01541.
/// - SRKN11b, of order 6: S. Blanes and P. C. Moan, J. Comput. Appl. Math. 142 (2002), 313-330.
template <class Real>
std::vector<splitting<Real>> splittings() {
  const std::vector<Real> stages = kahan_li_stages<Real>();
  std::vector<Real> drifts(stages.size() + 1, Real(0));
  for (std::size_t j = 0; j < stages.size(); ++j)
    drifts[j] += stages[j] / 2, drifts[j + 1] = stages[j] / 2;
  std::vector<splitting<Real>> all{{"Kahan-Li 8", stages, drifts}};
  if constexpr (std::is_same_v<Real, double>) {
    all.push_back({"A19",
                   palindrome({0.12947860656053672, 0.22225726009267113, -0.05775148933251472,
                               -0.05783122621039249, 0.10308729743717536, -0.14081961255409076,
                               0.023446260349282627, 0.1348545173566841, 0.02879738210737793},
                              19),
                   palindrome({0.0505805, 0.149999, -0.055179551077161555, 0.42375589883533793,
                               -0.21349535358465904, -0.06807697745740326, 0.22791705697401343,
                               -0.2353736193810589, 0.387413869179878},
                              20)});
    all.push_back({"SRKN11b",
                   palindrome({0.0414649985182624, 0.198128671918067, -0.0400061921041533,
                               0.0752539843015807, -0.0115113874206879},
                              12),
                   palindrome({0.123229775946271, 0.290553797799558, -0.127049212625417,
                               -0.246331761062075, 0.357208872795928},
                              11)});
  }
  return all;
}

/// A plain loop, with one force and one pass over the state for each stage.
template <class Problem, class Real>
contender in_place(const splitting<Real>& method, const Problem& problem) {
  return {"fixed", method.name, [&problem, method](int level) {
            auto q = problem.q, v = problem.v, a = problem.v;
            const int n = steps_at(level);
            method.run(
                n, Real(problem.t_end / n),
                [&](const Real drift) {
                  for (std::size_t i = 0; i < q.size(); ++i) q[i] += drift * v[i];
                },
                [&](const Real kick, const Real drift) {
                  problem.force(q, a);
                  for (std::size_t i = 0; i < q.size(); ++i) q[i] += drift * (v[i] += kick * a[i]);
                });
            return problem.error(q);
          }};
}

} // namespace harness

#endif
