// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_ALGEBRA_PRECISION_HPP
#define GEX_ALGEBRA_PRECISION_HPP

#include <gex/detail/number.hpp>
#include <gex/detail/traits.hpp>

#include <algorithm>
#include <stdexcept>
#include <string>

// Number types whose precision is chosen at run time, such as mpfr_float.

namespace gex::detail {

template <class T>
using default_precision_call =
    std::enable_if_t<is_real<T> && !has_fixed_precision<T>, decltype(T::default_precision())>;
template <class T>
using thread_precision_call =
    std::void_t<default_precision_call<T>, decltype(T::thread_default_precision())>;

/// Whether each thread has a default precision of its own, as in newer versions of Boost.
template <class T>
inline constexpr bool has_thread_precision = has<thread_precision_call, T>;

/// The settings of the thread that makes it.
template <class T>
struct thread_precision {
  void apply() const {
    T::thread_default_precision(digits);
    T::thread_default_variable_precision_options(options);
  }

  unsigned digits = T::thread_default_precision();
  decltype(T::thread_default_variable_precision_options()) options =
      T::thread_default_variable_precision_options();
};

/// Lends settings to this thread, which may be a worker with other jobs.
template <class T>
class scoped_precision {
public:
  explicit scoped_precision(const thread_precision<T>& lent) { lent.apply(); }
  scoped_precision(const scoped_precision&) = delete;
  scoped_precision& operator=(const scoped_precision&) = delete;
  ~scoped_precision() { own_.apply(); }

private:
  thread_precision<T> own_;
};

/// Throws if `x` has more digits than the stepper's `coefficient`, or than new numbers get. For
/// types of fixed precision a static_assert does that.
template <class Space, class X, class Value>
void require_precision([[maybe_unused]] const X& x, [[maybe_unused]] const Value& coefficient) {
  if constexpr (has<default_precision_call, Value>) {
    const unsigned offered = (std::min)(coefficient.precision(), Value(0).precision());
    unsigned needed = 0;
    auto look = [&needed](const auto& number) {
      if constexpr (std::is_same_v<bare<decltype(number)>, Value>)
        needed = (std::max)(needed, number.precision());
    };
    Space::visit_any(look, x);
    constexpr unsigned slack = 2; // Digits are converted to bits and back.
    if (needed > offered + slack)
      throw std::invalid_argument("gex: the state has " + std::to_string(needed) +
                                  " digits, but the stepper works with " + std::to_string(offered) +
                                  "; set the default precision before making the stepper, and "
                                  "keep it while stepping");
  }
}

} // namespace gex::detail

#endif
