// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_PROBLEMS_STIFF_BIOLOGY_HPP
#define GEX_TEST_PROBLEMS_STIFF_BIOLOGY_HPP

#include "stiff_make_model.hpp"

#include <vector>

// Networks of biochemical reactions, with the constants and starts of their entries in BioModels.
// The intervals are our own.

namespace problems {

/// C. Y. Huang and J. E. Ferrell, Ultrasensitivity in the mitogen-activated protein kinase cascade,
/// PNAS 93 (1996). BIOMD0000000009, 22 equations.
inline stiff_model mapk_model() {
  // clang-format off
  enum {
    e1, e2, kkk, p_kkk, kk, p_kk, pp_kk, k, p_k, pp_k, kpase, kkpase, e1_kkk, e2_p_kkk, p_kkk_kk,
    p_kkk_p_kk, pp_kk_k, pp_kk_p_k, kkpase_pp_kk, kkpase_p_kk, kpase_pp_k, kpase_p_k, size
  };
  // clang-format on
  const auto system = [](const double* c, double* f, double /*t*/) {
    const double v1 = 1000 * c[e1] * c[kkk] - 150 * c[e1_kkk];
    const double v2 = 150 * c[e1_kkk];
    const double v3 = 1000 * c[e2] * c[p_kkk] - 150 * c[e2_p_kkk];
    const double v4 = 150 * c[e2_p_kkk];
    const double v5 = 1000 * c[kk] * c[p_kkk] - 150 * c[p_kkk_kk];
    const double v6 = 150 * c[p_kkk_kk];
    const double v7 = 1000 * c[p_kk] * c[kkpase] - 150 * c[kkpase_p_kk];
    const double v8 = 150 * c[kkpase_p_kk];
    const double v9 = 1000 * c[p_kk] * c[p_kkk] - 150 * c[p_kkk_p_kk];
    const double v10 = 150 * c[p_kkk_p_kk];
    const double v11 = 1000 * c[pp_kk] * c[kkpase] - 150 * c[kkpase_pp_kk];
    const double v12 = 150 * c[kkpase_pp_kk];
    const double v13 = 1000 * c[k] * c[pp_kk] - 150 * c[pp_kk_k];
    const double v14 = 150 * c[pp_kk_k];
    const double v15 = 1000 * c[p_k] * c[kpase] - 150 * c[kpase_p_k];
    const double v16 = 150 * c[kpase_p_k];
    const double v17 = 1000 * c[p_k] * c[pp_kk] - 150 * c[pp_kk_p_k];
    const double v18 = 150 * c[pp_kk_p_k];
    const double v19 = 1000 * c[pp_k] * c[kpase] - 150 * c[kpase_pp_k];
    const double v20 = 150 * c[kpase_pp_k];
    f[e1] = v2 - v1;
    f[e2] = v4 - v3;
    f[kkk] = v4 - v1;
    f[p_kkk] = v2 + v6 + v10 - v3 - v5 - v9;
    f[kk] = v8 - v5;
    f[p_kk] = v6 + v12 - v7 - v9;
    f[pp_kk] = v10 + v14 + v18 - v11 - v13 - v17;
    f[k] = v16 - v13;
    f[p_k] = v14 + v20 - v15 - v17;
    f[pp_k] = v18 - v19;
    f[kpase] = v16 + v20 - v15 - v19;
    f[kkpase] = v8 + v12 - v7 - v11;
    f[e1_kkk] = v1 - v2;
    f[e2_p_kkk] = v3 - v4;
    f[p_kkk_kk] = v5 - v6;
    f[p_kkk_p_kk] = v9 - v10;
    f[pp_kk_k] = v13 - v14;
    f[pp_kk_p_k] = v17 - v18;
    f[kkpase_pp_kk] = v11 - v12;
    f[kkpase_p_kk] = v7 - v8;
    f[kpase_pp_k] = v19 - v20;
    f[kpase_p_k] = v15 - v16;
  };
  std::vector<double> start(size);
  start[e1] = 3e-5;
  start[e2] = 3e-4;
  start[kkk] = 0.003;
  start[kk] = 1.2;
  start[k] = 1.2;
  start[kpase] = 0.12;
  start[kkpase] = 3e-4;
  return make_stiff_model(
      "MAPK", 100, 1e-5, start, system,
      {2.975009969416238e-5, 0.0002997499065773543, 0.002519994735503082, 0.000250301391894716,
       0.05664855442097966,  0.2180656315399184,    0.8322260616427204,   0.001064037626054467,
       0.03231530663829344,  0.9814261078562162,    0.02740265289675075,  6.665225867891959e-5,
       2.499003058376191e-7, 2.500934226456245e-7,  4.72636772166307e-5,  0.0001819402016570879,
       0.002951727720648255, 0.08964547305553838,   0.000184899403373251, 4.84483379478294e-5,
       0.0896456017528333,   0.00295174535041594});
}

/// M. F. Hockin, K. C. Jones, S. J. Everse and K. G. Mann, A model for the stoichiometric
/// regulation of blood coagulation, J. Biol. Chem. 277 (2002). BIOMD0000000335, 34 equations.
inline stiff_model coagulation_model() {
  // clang-format off
  enum {
    tf, tf_vii, vii, tf_viia, viia, xa, iia, tf_viia_x, x, tf_viia_xa, ix, tf_viia_ix, ixa, ii,
    viii, viiia, ixa_viiia, ixa_viiia_x, viiia1_l, viiia2, v, va, xa_va, xa_va_ii, miia, tfpi,
    xa_tfpi, tf_viia_xa_tfpi, atiii, xa_atiii, miia_atiii, ixa_atiii, iia_atiii, tf_viia_atiii,
    size
  };
  // clang-format on
  const auto system = [](const double* c, double* f, double /*t*/) {
    const double v1 = 3.2e6 * c[tf] * c[vii] - 0.0031 * c[tf_vii];
    const double v2 = 2.3e7 * c[tf] * c[viia] - 0.0031 * c[tf_viia];
    const double v3 = 4.4e5 * c[tf_viia] * c[vii];
    const double v4 = 1.3e7 * c[xa] * c[vii];
    const double v5 = 2.3e4 * c[iia] * c[vii];
    const double v6 = 2.5e7 * c[tf_viia] * c[x] - 1.05 * c[tf_viia_x];
    const double v7 = 2.2e7 * c[tf_viia] * c[xa] - 19 * c[tf_viia_xa];
    const double v8 = 1e7 * c[tf_viia] * c[ix] - 2.4 * c[tf_viia_ix];
    const double v9 = 7500 * c[xa] * c[ii];
    const double v10 = 2e7 * c[iia] * c[viii];
    const double v11 = 1e7 * c[ixa] * c[viiia] - 0.005 * c[ixa_viiia];
    const double v12 = 1e8 * c[ixa_viiia] * c[x] - 0.001 * c[ixa_viiia_x];
    const double v13 = 0.006 * c[viiia] - 2.2e4 * c[viiia1_l] * c[viiia2];
    const double v14 = 0.001 * c[ixa_viiia_x];
    const double v15 = 0.001 * c[ixa_viiia];
    const double v16 = 2e7 * c[iia] * c[v];
    const double v17 = 4e8 * c[xa] * c[va] - 0.2 * c[xa_va];
    const double v18 = 1e8 * c[xa_va] * c[ii] - 103 * c[xa_va_ii];
    const double v19 = 1.5e7 * c[miia] * c[xa_va];
    const double v20 = 9e5 * c[xa] * c[tfpi] - 3.6e-4 * c[xa_tfpi];
    const double v21 = 3.2e8 * c[tf_viia_xa] * c[tfpi] - 1.1e-4 * c[tf_viia_xa_tfpi];
    const double v22 = 5e7 * c[tf_viia] * c[xa_tfpi];
    const double v23 = 1500 * c[xa] * c[atiii];
    const double v24 = 7100 * c[miia] * c[atiii];
    const double v25 = 490 * c[ixa] * c[atiii];
    const double v26 = 7100 * c[iia] * c[atiii];
    const double v27 = 230 * c[tf_viia] * c[atiii];
    const double v28 = 6 * c[tf_viia_x];
    const double v29 = 1.8 * c[tf_viia_ix];
    const double v30 = 8.2 * c[ixa_viiia_x];
    const double v31 = 63.5 * c[xa_va_ii];
    f[tf] = -v1 - v2;
    f[tf_vii] = v1;
    f[vii] = -v1 - v3 - v4 - v5;
    f[tf_viia] = v2 + v29 - v6 - v7 - v8 - v22 - v27;
    f[viia] = v3 + v4 + v5 - v2;
    f[xa] = v30 - v7 - v17 - v20 - v23;
    f[iia] = v9 + v19 - v26;
    f[tf_viia_x] = v6 - v28;
    f[x] = v14 - v6 - v12;
    f[tf_viia_xa] = v7 + v28 - v21;
    f[ix] = -v8;
    f[tf_viia_ix] = v8 - v29;
    f[ixa] = v14 + v15 + v29 - v11 - v25;
    f[ii] = -v9 - v18;
    f[viii] = -v10;
    f[viiia] = v10 - v11 - v13;
    f[ixa_viiia] = v11 + v30 - v12 - v15;
    f[ixa_viiia_x] = v12 - v14 - v30;
    f[viiia1_l] = v13 + v14 + v15;
    f[viiia2] = v13 + v14 + v15;
    f[v] = -v16;
    f[va] = v16 - v17;
    f[xa_va] = v17 + v31 - v18;
    f[xa_va_ii] = v18 - v31;
    f[miia] = v31 - v19 - v24;
    f[tfpi] = -v20 - v21;
    f[xa_tfpi] = v20 - v22;
    f[tf_viia_xa_tfpi] = v21 + v22;
    f[atiii] = -v23 - v24 - v25 - v26 - v27;
    f[xa_atiii] = v23;
    f[miia_atiii] = v24;
    f[ixa_atiii] = v25;
    f[iia_atiii] = v26;
    f[tf_viia_atiii] = v27;
  };
  std::vector<double> start(size);
  start[tf] = 2.5e-11;
  start[vii] = 1e-8;
  start[viia] = 1e-10;
  start[x] = 1.6e-7;
  start[ix] = 9e-8;
  start[ii] = 1.4e-6;
  start[viii] = 7e-10;
  start[v] = 2e-8;
  start[tfpi] = 2.5e-9;
  start[atiii] = 3.4e-6;
  return make_stiff_model("COAGULATION", 700, 1e-13, start, system,
                          {8.31499218532419e-14,
                           5.722031092380701e-12,
                           4.269653749833907e-10,
                           1.661687186004612e-13,
                           9.648117774938463e-9,
                           1.30484317361769e-9,
                           1.85580339759395e-9,
                           8.448614337067769e-14,
                           1.433240239208954e-7,
                           2.611021307554756e-14,
                           8.99433832424979e-8,
                           3.560580679709377e-14,
                           3.621299595512112e-11,
                           0,
                           0,
                           3.352133473577562e-11,
                           2.638490873261154e-12,
                           4.611270611349627e-12,
                           6.592289037796136e-10,
                           6.592289037796136e-10,
                           0,
                           5.574210080457477e-9,
                           1.442578991954252e-8,
                           0,
                           0,
                           2.121824009123896e-9,
                           3.593769763034912e-10,
                           1.879901457261277e-11,
                           2.001280156441707e-6,
                           5.624451281005409e-10,
                           8.264048572982356e-7,
                           1.311839425557423e-11,
                           5.717393393041703e-7,
                           8.343353130950453e-14});
}

/// B. N. Kholodenko, O. V. Demin, G. Moehren and J. B. Hoek, Quantification of short term signaling
/// by the epidermal growth factor receptor, J. Biol. Chem. 274 (1999). BIOMD0000000048, 23
/// equations.
inline stiff_model egfr_model() {
  // clang-format off
  enum {
    egf, r, ra, r2, rp, plcg, rplcg, rplcgp, plcgp, grb, rg, sos, rgs, gs, shc, rsh, rshp, shp,
    rshg, shg, rshgs, shgs, plcgl, size
  };
  // clang-format on
  const auto system = [](const double* c, double* f, double /*t*/) {
    const double v1 = 0.003 * c[r] * c[egf] - 0.06 * c[ra];
    const double v2 = 0.01 * c[ra] * c[ra] - 0.1 * c[r2];
    const double v3 = c[r2] - 0.01 * c[rp];
    const double v4 = 450 * c[rp] / (50 + c[rp]);
    const double v5 = 0.06 * c[rp] * c[plcg] - 0.2 * c[rplcg];
    const double v6 = c[rplcg] - 0.05 * c[rplcgp];
    const double v7 = 0.3 * c[rplcgp] - 0.006 * c[rp] * c[plcgp];
    const double v8 = c[plcgp] / (100 + c[plcgp]);
    const double v9 = 0.003 * c[rp] * c[grb] - 0.05 * c[rg];
    const double v10 = 0.01 * c[rg] * c[sos] - 0.06 * c[rgs];
    const double v11 = 0.03 * c[rgs] - 0.0045 * c[rp] * c[gs];
    const double v12 = 0.0015 * c[gs] - 1e-4 * c[grb] * c[sos];
    const double v13 = 0.09 * c[rp] * c[shc] - 0.6 * c[rsh];
    const double v14 = 6 * c[rsh] - 0.06 * c[rshp];
    const double v15 = 0.3 * c[rshp] - 9e-4 * c[shp] * c[rp];
    const double v16 = 1.7 * c[shp] / (340 + c[shp]);
    const double v17 = 0.003 * c[rshp] * c[grb] - 0.1 * c[rshg];
    const double v18 = 0.3 * c[rshg] - 9e-4 * c[rp] * c[shg];
    const double v19 = 0.01 * c[rshg] * c[sos] - 0.0214 * c[rshgs];
    const double v20 = 0.12 * c[rshgs] - 2.4e-4 * c[shgs] * c[rp];
    const double v21 = 0.003 * c[shp] * c[grb] - 0.1 * c[shg];
    const double v22 = 0.03 * c[shg] * c[sos] - 0.064 * c[shgs];
    const double v23 = 0.1 * c[shgs] - 0.021 * c[shp] * c[gs];
    const double v24 = 0.009 * c[rshp] * c[gs] - 0.0429 * c[rshgs];
    const double v25 = c[plcgp] - 0.03 * c[plcgl];
    f[egf] = -v1;
    f[r] = -v1;
    f[ra] = v1 - 2 * v2;
    f[r2] = v2 + v4 - v3;
    f[rp] = v3 + v7 + v11 + v15 + v18 + v20 - v4 - v5 - v9 - v13;
    f[plcg] = v8 - v5;
    f[rplcg] = v5 - v6;
    f[rplcgp] = v6 - v7;
    f[plcgp] = v7 - v8 - v25;
    f[grb] = v12 - v9 - v17 - v21;
    f[rg] = v9 - v10;
    f[sos] = v12 - v10 - v19 - v22;
    f[rgs] = v10 - v11;
    f[gs] = v11 + v23 - v12 - v24;
    f[shc] = v16 - v13;
    f[rsh] = v13 - v14;
    f[rshp] = v14 - v15 - v17 - v24;
    f[shp] = v15 + v23 - v16 - v21;
    f[rshg] = v17 - v18 - v19;
    f[shg] = v18 + v21 - v22;
    f[rshgs] = v19 + v24 - v20;
    f[shgs] = v20 + v22 - v23;
    f[plcgl] = v25;
  };
  std::vector<double> start(size);
  start[egf] = 680;
  start[r] = 100;
  start[plcg] = 105;
  start[grb] = 85;
  start[sos] = 34;
  start[shc] = 150;
  return make_stiff_model(
      "EGFR", 300, 1e-2, start, system,
      {580.5997959759248,  0.5997959759248078, 17.41207104080686,   30.31802160330526,
       3.607415396901496,  0.1783871300249265, 0.04542293489371991, 0.3179306621959564,
       3.042473570975908,  14.16824303791905,  3.069580136291662,   1.779959288803449,
       0.9130696407911943, 1.696446216110242,  1.150788167529097,   0.07330967332795144,
       1.837007636926537,  81.78623355332857,  0.476574587541447,   35.06556152705129,
       0.3357342194589408, 29.27479063483617,  101.4157857019095});
}

} // namespace problems

#endif
