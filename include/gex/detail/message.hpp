// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_DETAIL_MESSAGE_HPP
#define GEX_DETAIL_MESSAGE_HPP

#include <gex/detail/config.hpp>
#include <gex/detail/number.hpp>

#include <initializer_list>
#include <sstream>
#include <string>
#include <type_traits>

// Messages are put together in one function. Sums of strings would be compiled at each place that
// can throw, and again for each type of stepper.
namespace gex::detail {

/// Text, or a number with or without a unit.
struct phrase {
  phrase(const char* words) : text(words) {}
  phrase(const std::string& words) : text(words.c_str()) {}
  template <class T, std::enable_if_t<!std::is_convertible_v<const T&, const char*>, int> = 0>
  phrase(const T& x, int precision = 15)
      : number(detail::to_double(without_unit(x))), digits(precision) {}

  const char* text = nullptr;
  double number = 0;
  int digits = 0;
};

GEX_DETAIL_COLD inline std::string message(std::initializer_list<phrase> phrases) {
  std::ostringstream out;
  for (const phrase& p : phrases) {
    out.precision(p.digits);
    p.text != nullptr ? out << p.text : out << p.number;
  }
  return out.str();
}

template <class Error>
[[noreturn]] GEX_DETAIL_COLD void fail_with(std::initializer_list<phrase> phrases) {
  throw Error(detail::message(phrases));
}

} // namespace gex::detail

#endif
