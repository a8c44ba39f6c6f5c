// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_PROBLEMS_STIFF_DETEST_HPP
#define GEX_TEST_PROBLEMS_STIFF_DETEST_HPP

#include "stiff_make_model.hpp"

#include <cmath>
#include <cstddef>
#include <vector>

// Stiff DETEST. Classes A to E are from W. H. Enright, T. E. Hull and B. Lindberg, Comparing
// numerical methods for stiff systems of ODEs, BIT 15 (1975). Class F and the intervals are those
// of ACM TOMS Algorithm 648, unscaled.

namespace problems::detest {

// Class A: linear, with real eigenvalues.

inline void a1(const double* x, double* f, double /*t*/) {
  f[0] = -0.5 * x[0];
  f[1] = -x[1];
  f[2] = -100 * x[2];
  f[3] = -90 * x[3];
}

inline void a2(const double* x, double* f, double /*t*/) {
  f[0] = 900 * (x[1] - 2 * x[0]);
  for (int i = 1; i < 8; ++i) f[i] = x[i - 1] - 2 * x[i] + x[i + 1];
  f[8] = 1000 * (x[7] - 2 * x[8] + 1);
}

inline void a3(const double* x, double* f, double /*t*/) {
  f[0] = -1e4 * x[0] + 100 * x[1] - 10 * x[2] + x[3];
  f[1] = -1000 * x[1] + 10 * (x[2] - x[3]);
  f[2] = -x[2] + 10 * x[3];
  f[3] = -0.1 * x[3];
}

inline void a4(const double* x, double* f, double /*t*/) {
  static constexpr double rate[] = {1, 32, 243, 1024, 3125, 7776, 16807, 32768, 59049, 100000};
  for (int i = 0; i < 10; ++i) f[i] = -rate[i] * x[i];
}

// Class B: linear, with complex eigenvalues.

inline void b1(const double* x, double* f, double /*t*/) {
  f[0] = x[1] - x[0];
  f[1] = -100 * x[0] - x[1];
  f[2] = x[3] - 100 * x[2];
  f[3] = -1e4 * x[2] - 100 * x[3];
}

struct b2_to_b5 {
  double frequency;

  void operator()(const double* x, double* f, double /*t*/) const {
    f[0] = frequency * x[1] - 10 * x[0];
    f[1] = -frequency * x[0] - 10 * x[1];
    f[2] = -4 * x[2];
    f[3] = -x[3];
    f[4] = -0.5 * x[4];
    f[5] = -0.1 * x[5];
  }
};

// Class C: nonlinear coupling, from fast components to slow ones in C1, and the other way after it.

inline void c1(const double* x, double* f, double /*t*/) {
  const double one = x[3] * x[3], two = one + x[2] * x[2], three = two + x[1] * x[1];
  f[0] = three - x[0];
  f[1] = 10 * (two - x[1]);
  f[2] = 40 * (one - x[2]);
  f[3] = 2 - 100 * x[3];
}

struct c2_to_c5 {
  double coupling;

  void operator()(const double* x, double* f, double /*t*/) const {
    const double one = x[0] * x[0], two = one + x[1] * x[1], three = two + x[2] * x[2];
    f[0] = 2 - x[0];
    f[1] = coupling * one - 10 * x[1];
    f[2] = 4 * coupling * two - 40 * x[2];
    f[3] = 10 * coupling * three - 100 * x[3];
  }
};

// Class D: nonlinear, with real eigenvalues.

inline void d1(const double* x, double* f, double /*t*/) {
  f[0] = 0.2 * (x[1] - x[0]);
  f[1] = 10 * x[0] - (60 - 0.125 * x[2]) * x[1] + 0.125 * x[2];
  f[2] = 1;
}

inline void d2(const double* x, double* f, double /*t*/) {
  const double slow = 0.04 * x[0] - 0.01 * x[1] * x[2], fast = 30 * x[1] * x[1];
  f[0] = -slow;
  f[1] = 1e4 * slow - 100 * fast;
  f[2] = fast;
}

inline void d3(const double* x, double* f, double /*t*/) {
  const double binding = 100 * x[0] * x[1] - x[2], pairing = 1e4 * x[1] * x[1] - x[3];
  f[0] = -binding;
  f[1] = -binding - 2 * pairing;
  f[2] = binding;
  f[3] = pairing;
}

inline void d4(const double* x, double* f, double /*t*/) {
  f[0] = -(0.013 + 1000 * x[2]) * x[0];
  f[1] = -2500 * x[1] * x[2];
  f[2] = f[0] + f[1];
}

inline void d5(const double* x, double* f, double /*t*/) {
  const double sum = 0.01 + x[0] + x[1];
  f[0] = 0.01 - (1 + (x[0] + 1000) * (x[0] + 1)) * sum;
  f[1] = 0.01 - (1 + x[1] * x[1]) * sum;
}

inline void d6(const double* x, double* f, double /*t*/) {
  f[0] = 1e8 * x[2] * (1 - x[0]) - x[0];
  f[1] = 3e7 * x[2] * (1 - x[1]) - 10 * x[1];
  f[2] = -f[0] - f[1];
}

// Class E: nonlinear, with complex eigenvalues.

inline void e1(const double* x, double* f, double /*t*/) {
  const double square = x[0] * x[0];
  f[0] = x[1];
  f[1] = x[2];
  f[2] = x[3];
  f[3] = 1 + (square - std::sin(x[0]) - 1e8) * x[0] + (x[1] * x[2] / (square + 1) - 4e6) * x[1] +
         (1 - 6e4) * x[2] + (10 * std::exp(-x[3] * x[3]) - 400) * x[3];
}

inline void e2(const double* x, double* f, double /*t*/) {
  f[0] = x[1];
  f[1] = 5 * (1 - x[0] * x[0]) * x[1] - x[0];
}

inline void e3(const double* x, double* f, double /*t*/) {
  f[0] = 65 * x[1] - (55 + x[2]) * x[0];
  f[1] = 0.0785 * (x[0] - x[1]);
  f[2] = 0.1 * x[0];
}

/// A Riccati equation in each of z0 + i z1, z2 and z3, seen through a reflection.
inline void e4(const double* x, double* f, double /*t*/) {
  const double half = 0.5 * (x[0] + x[1] + x[2] + x[3]);
  const double z[] = {half - x[0], half - x[1], half - x[2], half - x[3]};
  const double dz[] = {10 * (z[0] + z[1]) + 0.5 * (z[0] * z[0] - z[1] * z[1]),
                       10 * (z[1] - z[0]) + z[0] * z[1], z[2] * (z[2] - 1000),
                       z[3] * (z[3] - 0.01)};
  const double half_slope = 0.5 * (dz[0] + dz[1] + dz[2] + dz[3]);
  for (int i = 0; i < 4; ++i) f[i] = half_slope - dz[i];
}

inline void e5(const double* x, double* f, double /*t*/) {
  const double decay = 7.89e-10 * x[0], binding = 1.1e7 * x[0] * x[2];
  f[0] = -decay - binding;
  f[1] = decay - 1.13e9 * x[1] * x[2];
  f[3] = binding - 1130 * x[3];
  f[2] = f[1] - f[3];
}

// Class F: chemical kinetics.

inline void f1(const double* x, double* f, double /*t*/) {
  const double rate = 0.006 * std::exp(20.7 - 15000 / x[0]);
  f[0] = 1.3 * (x[2] - x[0]) + 10400 * rate * x[1];
  f[1] = 1880 * (x[3] - (1 + rate) * x[1]);
  f[2] = 1752 + 267 * x[0] - 269 * x[2];
  f[3] = 0.1 + 320 * x[1] - 321 * x[3];
}

inline void f2(const double* x, double* f, double /*t*/) {
  f[0] = 294 * x[1] - x[0] * (1 + x[1]);
  f[1] = x[0] * (1 - x[1]) / 98 - 3 * x[1];
}

inline void f3(const double* x, double* f, double /*t*/) {
  const double binding = 1e7 * x[0] * x[1] - 10 * x[2], turnover = 1e4 * x[2] - 1e-3 * x[3],
               release = 10 * x[3] - 1e7 * x[1] * x[4];
  f[0] = -binding;
  f[1] = release - binding;
  f[2] = binding - turnover;
  f[3] = turnover - release;
  f[4] = release;
}

inline void f4(const double* x, double* f, double /*t*/) {
  f[0] = 77.27 * (x[1] + x[0] * (1 - 8.375e-6 * x[0] - x[1]));
  f[1] = (x[2] - (1 + x[0]) * x[1]) / 77.27;
  f[2] = 0.161 * (x[0] - x[2]);
}

inline void f5(const double* x, double* f, double /*t*/) {
  f[1] = 2e7 * x[3] - 3e11 * x[0] * x[1];
  f[2] = 1e8 * x[3] - 9e11 * x[0] * x[2];
  f[0] = f[1] + f[2];
  f[3] = -f[0];
}

/// A1 to F5, in order.
inline std::vector<stiff_model> models() {
  const auto ones = [](std::size_t size) { return std::vector<double>(size, 1); };
  std::vector<stiff_model> all;
  const auto add = [&](const char* name, double t_end, double scale,
                       const std::vector<double>& start, const decltype(stiff_model::f)& f,
                       const std::vector<double>& end) {
    all.push_back(make_stiff_model(name, t_end, scale, start, f, end));
  };
  add("A1", 20, 1e-4, ones(4), a1, {4.539992976248485e-5, 2.061153622438558e-9, 0, 0});
  add("A2", 120, 1, std::vector<double>(9), a2,
      {0.09999912552938292, 0.1999982511574009, 0.2999975543185246, 0.3999971057520932,
       0.499996950994161, 0.599997105754922, 0.6999975543238952, 0.799998251164768,
       0.8999991255379987});
  add("A3", 20, 1, ones(4), a3,
      {-0.001353352661867258, 0.01368526917891544, 1.503725348455143, 0.1353352832366127});
  add("A4", 1, 1, ones(10), a4,
      {0.3678794411714423, 1.266416555437065e-14, 0, 0, 0, 0, 0, 0, 0, 0});
  add("B1", 20, 1e-6, {1, 0, 1, 0}, b1, {1.004168641148109e-9, 1.799999887618427e-8, 0, 0});
  add("B2", 20, 1, ones(6), b2_to_b5{3},
      {0, 0, 0, 2.061153622438731e-9, 4.539992976248485e-5, 0.1353352832366127});
  add("B3", 20, 1, ones(6), b2_to_b5{8},
      {0, 0, 0, 2.061153622438807e-9, 4.539992976248485e-5, 0.1353352832366127});
  add("B4", 20, 1, ones(6), b2_to_b5{25},
      {0, 0, 0, 2.061153622438914e-9, 4.539992976248485e-5, 0.1353352832366127});
  add("B5", 20, 1, ones(6), b2_to_b5{100},
      {0, 0, 0, 2.061153622438794e-9, 4.539992976248485e-5, 0.1353352832366127});
  add("C1", 20, 1e-3, ones(4), c1, {0.0004003223926939235, 0.00040016, 0.0004, 0.02});
  add("C2", 20, 1, ones(4), c2_to_c5{0.1},
      {1.999999997938846, 0.03999999990839317, 0.04001599991536469, 0.04003201271913862});
  add("C3", 20, 1, ones(4), c2_to_c5{1},
      {1.999999997938846, 0.3999999990839317, 0.415999999079234, 0.4333055990158034});
  add("C4", 20, 1, ones(4), c2_to_c5{10},
      {1.999999997938846, 3.999999990839317, 19.99999991637941, 419.9999965390367});
  add("C5", 20, 1, ones(4), c2_to_c5{20},
      {1.999999997938846, 7.999999981678634, 135.9999993817713, 37127.99965967763});
  add("D1", 400, 1, {0, 0, 0}, d1, {22.2422201061724, 27.11071334484476, 400});
  add("D2", 40, 1, {1, 0, 0}, d2, {0.715827068719405, 0.09185534764557764, 28.41637457458303});
  add("D3", 20, 1e-2, {1, 1, 0, 0}, d3,
      {0.6397604446889963, 0.00563085070828798, 0.3602395553110038, 0.3170647969903541});
  add("D4", 50, 1e-3, {1, 1, 0}, d4,
      {0.5976546980655812, 1.402343408547878, -1.893386540435196e-6});
  add("D5", 100, 1, {0, 0}, d5, {-0.9916420698484719, 0.9833363588282796});
  add("D6", 1, 1e-6, {1, 0, 0}, d6, {0.8523995440749992, 0.1476003981941275, 5.773087333949988e-8});
  add("E1", 1, 1e-6, {0, 0, 0, 0}, e1, {9.999999999999999e-9, 0, 0, 0});
  add("E2", 10, 1, {2, 0}, e2, {-1.158701266030991, 0.4304698089791424});
  add("E3", 500, 1e-2, {1, 1, 0}, e3,
      {0.004253052196880126, 0.005317019547493398, 26.27647748749107});
  add("E4", 1000, 1, {0, -2, -1, -1}, e4,
      {19.99999977523777, -20.00000022476223, -2.247622306961247e-7, 2.247622306941151e-7});
  add("E5", 1000, 1e-11, {1.76e-3, 0, 0, 0}, e5,
      {0.001618076999907294, 1.382237030498374e-10, 8.251573500683834e-12, 1.299721295491535e-10});
  add("F1", 1000, 1e-3, {761, 0, 600, 0.1}, f1,
      {1211.129474696585, 1.271123619113052e-5, 1208.637804660361, 0.0003241981171933418});
  add("F2", 240, 1e-2, {1, 0}, f2, {0.3912699122292012, 0.00132996416608484});
  add("F3", 100, 1e-9, {4e-6, 1e-6, 0, 0, 0}, f3,
      {3.236067653893024e-13, 2.360679774997897e-7, 7.639319461070156e-14, 7.639319461070157e-7,
       3.236067653893024e-6});
  add("F4", 300, 1, {4, 1.1, 4}, f4, {4.418303324022597, 1.290244712916425, 3.019282584050493});
  add("F5", 100, 1e-6, {3.365e-7, 8.261e-3, 1.642e-3, 9.38e-6}, f5,
      {1.713564284690712e-7, 0.003713563071160675, 0.006189271785267792, 9.545143571530928e-6});
  return all;
}

} // namespace problems::detest

#endif
