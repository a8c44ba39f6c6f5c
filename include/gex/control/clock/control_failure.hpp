// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_CLOCK_CONTROL_FAILURE_HPP
#define GEX_CONTROL_CLOCK_CONTROL_FAILURE_HPP

#include <gex/detail/message.hpp>
#include <gex/errors.hpp>

namespace gex::detail {

template <class Time>
[[noreturn]] GEX_DETAIL_COLD void throw_control_error(const Time& t,
                                                      std::initializer_list<phrase> cause) {
  throw control_error(message({"gex: cannot go on from t = ", {t, 17}, ": ", message(cause)}),
                      detail::to_double(without_unit(t)));
}

} // namespace gex::detail

#endif
