// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_PROBLEMS_STIFF_CORPUS_HPP
#define GEX_TEST_PROBLEMS_STIFF_CORPUS_HPP

#include "stiff_biology.hpp"
#include "stiff_detest.hpp"
#include "stiff_diffusion.hpp"
#include "stiff_ignition.hpp"
#include "stiff_model.hpp"
#include "stiff_test_set.hpp"

#include <cstddef>
#include <vector>

// The stiff corpus. No value of `end` comes from gex. ROBER, OREGO, VDPOL, HIRES, POLLU and
// CHEMAKZO have the Test Set's. The others were computed in 80-bit arithmetic:
//
// - Small models: Radau IIA of order 13, with step doubling. Checked against RADAU5 and LSODA.
// - Bands: the same at order 9.
// - Planar models: the classical Runge-Kutta method in 12,000 steps. Checked against LSODE.
//
// In the measure of `stiff_model::error`, small models are good to 1e-12, and the others to 1e-10.

namespace problems {

/// Up to 50 equations. Every second model is tuned on.
inline std::vector<stiff_model> small_stiff_models() {
  std::vector<stiff_model> all = detest::models();
  for (const auto make :
       {chemakzo_model, ringmod_model, stiff_model_of<rober>, stiff_model_of<orego>,
        stiff_model_of<vdpol>, stiff_model_of<hires>, stiff_model_of<pollu>, ignition::model,
        mapk_model, coagulation_model, egfr_model})
    all.push_back(make());
  for (std::size_t i = 0; i < all.size(); i += 2) all[i].is_tuned_on = true;
  return all;
}

/// Two diagonals on either side. One size of each problem is tuned on.
inline std::vector<stiff_model> banded_stiff_models() {
  std::vector<stiff_model> all{medakzo_model(200), medakzo_model(2000), brusselator_model(500),
                               brusselator_model(5000)};
  // MEDAKZO's samples crowd around its front.
  all[0].end = {
      {38, 0.0001112500925830876},  {78, 0.0002339942222956715},  {142, 0.0003619760743884753},
      {178, 0.0002698867201632268}, {198, 0.0001173741296163468}, {199, 6.190822024281443e-6},
      {202, 7.740788533205293e-5},  {203, 0.003489773565849178},  {204, 5.65711888406892e-5},
      {205, 0.03234526078919574},   {206, 3.643334774640082e-5},  {207, 0.1548747347865537},
      {208, 2.00315276668817e-5},   {209, 0.4026980530745671},    {210, 9.608297415729873e-6},
      {211, 0.6649744835067416},    {214, 1.753504300961372e-6},  {215, 0.9314946677060323},
      {222, 3.96514193438674e-8},   {223, 0.9984246531480061}};
  all[1].end = {
      {398, 0.0001111647723850458},  {798, 0.0002338096461876574},  {1438, 0.0003616577611694711},
      {1798, 0.0002696145286824855}, {1998, 0.0001172360920394244}, {1999, 6.044990907636021e-6},
      {2038, 7.732175319161402e-5},  {2039, 0.003396524113024998},  {2058, 5.658614237621949e-5},
      {2059, 0.0314660886795213},    {2078, 3.668060553017637e-5},  {2079, 0.1513619923110339},
      {2098, 2.038394748247314e-5},  {2099, 0.39804148476111},      {2118, 9.803710991760064e-6},
      {2119, 0.6639695822342573},    {2158, 1.731952650013326e-6},  {2159, 0.9340918444048685},
      {2238, 3.439255829283906e-8},  {2239, 0.9986749025078575}};
  all[2].end = {{50, 0.8678742259441267},  {51, 3.166512850828983},   {150, 0.6569004092468321},
                {151, 3.429917733657208},  {250, 0.5259665289986742}, {251, 3.58606004521249},
                {350, 0.4593270735406773}, {351, 3.657771603544175},  {450, 0.4327533120754681},
                {451, 3.68406345819623},   {550, 0.4331018200551424}, {551, 3.687541285518476},
                {650, 0.4605619904543332}, {651, 3.666473209277998},  {750, 0.5286130906966174},
                {751, 3.595399806600417},  {850, 0.6613992123996379}, {851, 3.43449526656844},
                {950, 0.8733998945970053}, {951, 3.163464563353254}};
  all[3].end = {{500, 0.8720732256823603},  {501, 3.161226031520083},   {1500, 0.6595293571573939},
                {1501, 3.426684349071359},  {2500, 0.527246111176529},  {2501, 3.584602645602908},
                {3500, 0.4598361793625413}, {3501, 3.657257710321587},  {4500, 0.432873649156042},
                {4501, 3.683928996276425},  {5500, 0.4329989593214264}, {5501, 3.687588419341237},
                {6500, 0.4602832128837486}, {6501, 3.666719815932829},  {7500, 0.528182557621286},
                {7501, 3.595884936459412},  {8500, 0.6609347325806506}, {8501, 3.435075129959679},
                {9500, 0.8731806869077635}, {9501, 3.163746005652082}};
  all[0].is_tuned_on = all[3].is_tuned_on = true;
  return all;
}

/// Two dimensions. Each has its whole `pattern`, and the `band` that holds it.
inline std::vector<stiff_model> planar_stiff_models() {
  std::vector<stiff_model> all{planar_brusselator_model(32), planar_brusselator_model(100)};
  all[0].end = {{0, 1.297626625269638},    {1, 1.890233110731805},    {240, 1.177029026669917},
                {241, 1.996704105434811},  {410, 1.243643838720857},  {411, 1.937692761843161},
                {646, 1.280189440782669},  {647, 1.905564847437432},  {886, 1.143192576228846},
                {887, 2.031061792884091},  {1122, 1.187169727354765}, {1123, 1.991191568191811},
                {1292, 1.241719962267481}, {1293, 1.940190894381127}, {1598, 1.101917538288399},
                {1599, 2.075518253031209}, {1768, 1.140201939858747}, {1769, 2.03814341808236},
                {2004, 1.203078475151053}, {2005, 1.97648893236037}};
  all[1].end = {{0, 1.296767043294226},     {1, 1.890922203833127},     {2354, 1.17475222674982},
                {2355, 1.99875192345627},   {4488, 1.236753408251047},  {4489, 1.943852803951837},
                {6622, 1.278335140734145},  {6623, 1.907145538576169},  {8976, 1.137928759860191},
                {8977, 2.036302099522221},  {11110, 1.183838136146655}, {11111, 1.994318198712278},
                {13244, 1.235902289510232}, {13245, 1.945500679842793}, {15598, 1.100746822242939},
                {15599, 2.076683811863746}, {17732, 1.133436001511423}, {17733, 2.04482925347144},
                {19866, 1.201101233800164}, {19867, 1.978320541657997}};
  all[0].is_tuned_on = true;
  return all;
}

} // namespace problems

#endif
