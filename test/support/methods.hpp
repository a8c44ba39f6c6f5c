// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_SUPPORT_METHODS_HPP
#define GEX_TEST_SUPPORT_METHODS_HPP

#include <gex/gex.hpp>

#include <boost/mp11.hpp>

namespace method_lists {

using namespace gex::methods;

using published =
    boost::mp11::mp_list<order4_k2, order4_k3, order4_k3_ps7, order6_k3, order6_k4, order6_k4_ps8,
                         order6_k4_asymmetric, order6_k5, order6_k5_ps9, order8_k4>;

using tested = boost::mp11::mp_push_back<published, mpe<2>, mpe<4>, mpe<6>, mpe<8>,
                                         mpe<8, bulirsch>, mpe<6, romberg>>;

} // namespace method_lists

#endif
