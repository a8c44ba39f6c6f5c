// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_METHOD_PUBLISHED_HPP
#define GEX_METHOD_PUBLISHED_HPP

#include <gex/method/method_table.hpp>

// The appendix of Blanes, Casas and Shaw, arXiv:2311.11581.

namespace gex::methods {

struct order4_k3_ps7 {
  static constexpr unsigned order = 4;
  static constexpr bool forward = false;
  static method_table table() {
    return method_table(order,
                        {{"0.09012936855999465", {"-0.19220568886474299", "1.19220568886474299"}},
                         {"-1.8742613286568583", {"0.7952090547057717", "0.2047909452942283"}},
                         {"2.7841319600968637", {"0.615", "0.385"}}})
        .with_limited_precision();
  }
};

struct order6_k5_ps9 {
  static constexpr unsigned order = 6;
  static constexpr bool forward = false;
  static method_table table() {
    return method_table(order,
                        {{"0.7482993205697204",
                          {"0.7702669932516844", "-0.5405339865033688", "0.7702669932516844"}},
                         {"-0.34096002148336635", {"0.02", "0.96", "0.02"}},
                         {"-1.5697387622875072",
                          {"0.5133170199053506", "-0.0266340398107012", "0.5133170199053506"}},
                         {"-0.11572553679884676",
                          {"1.1686905913031624", "-1.3373811826063248", "1.1686905913031624"}},
                         {"2.2781249999999997",
                          {"0.3333333333333333", "0.3333333333333334", "0.3333333333333333"}}})
        .with_limited_precision();
  }
};

struct order8_k4 {
  static constexpr unsigned order = 8;
  static constexpr bool forward = false;
  static method_table table() {
    return method_table(order, {{"0.6402721677360648",
                                 {"-0.2539842055534987", "0.4514159659747628", "0.6051364791574718",
                                  "0.4514159659747628", "-0.2539842055534987"}},
                                {"-0.4488395035838362",
                                 {"-0.1297472147351918", "0.5893868250930246", "0.0807207792843344",
                                  "0.5893868250930246", "-0.1297472147351918"}},
                                {"-11.611098146500447",
                                 {"0.283267969084071", "0.0411275969512266", "0.3512088679294048",
                                  "0.0411275969512266", "0.283267969084071"}},
                                {"12.419665482348218",
                                 {"0.0671551220219572", "0.3228966120312048", "0.2198965318936760",
                                  "0.3228966120312048", "0.0671551220219572"}}})
        .with_limited_precision();
  }
};

} // namespace gex::methods

#endif
