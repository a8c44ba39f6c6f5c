// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_DETAIL_DUAL_TIME_HPP
#define GEX_DETAIL_DUAL_TIME_HPP

#include <gex/detail/message.hpp>
#include <gex/detail/number.hpp>

#include <array>
#include <cstring>
#include <stdexcept>

// A time with derivatives is a constant and an offset, whose value is zero.

namespace gex::detail {

/// Whether gex can tell the two apart.
template <class Time>
inline constexpr bool has_offset = is_dual<Time> || looks_dual<Time>();

template <class Time>
Time constant_of(const Time& t) {
  if constexpr (is_dual<Time>)
    return Time(detail::plain_value(t));
  else if constexpr (has_offset<Time>)
    return Time(detail::to_double(t));
  else
    return t;
}

template <class Time>
unitless<Time> time_value(const Time& t) {
  return without_unit(detail::constant_of(t));
}

template <class Time>
Time offset_of(const Time& t) {
  return Time(t - detail::constant_of(t));
}

/// Calls `f` with the corresponding parts of two offsets. Those of a lower order come first.
template <class F, class Time>
void for_offset_parts(const F& f, const Time& a, const Time& b) {
  if constexpr (is_dual<Time>) {
    detail::for_parts(f, a, b);
  } else {
    std::array<double, sizeof(Time) / sizeof(double)> first{}, second{};
    std::memcpy(first.data(), &a, sizeof a), std::memcpy(second.data(), &b, sizeof b);
    for (std::size_t i = 0; i < first.size(); ++i) f(first[i], second[i]);
  }
}

template <class Time>
bool has_derivatives([[maybe_unused]] const Time& t) {
  bool found = false;
  if constexpr (has_offset<Time>) {
    const Time offset = detail::offset_of(t);
    detail::for_offset_parts([&](const auto& e, const auto&) { found = found || e != 0; }, offset,
                             offset);
  }
  return found;
}

template <class Time>
bool is_no_time(const Time& dt) {
  return without_unit(dt) == 0 && !detail::has_derivatives(dt);
}

/// Whether the parts of an offset are its derivatives, and not, say, its place on a tape.
template <class Time>
bool is_readable([[maybe_unused]] const Time& offset) {
  bool is_linear = true;
  if constexpr (!is_dual<Time>)
    detail::for_offset_parts(
        [&](double e, double twice) { is_linear = is_linear && twice == 2 * e; }, offset,
        Time(offset + offset));
  return is_linear;
}

/// Whether two times have the same derivatives, to half their digits or for all that is known.
template <class Time>
bool move_alike(const Time& a, const Time& b) {
  if (!detail::is_readable(detail::offset_of(a)) || !detail::is_readable(detail::offset_of(b)))
    return true;
  double size = 0, gap = 0;
  detail::for_offset_parts(
      [&](const auto& e, const auto& f) {
        size = (std::max)(size, magnitude<double>(e));
        gap = (std::max)(gap, apart<double>(e, f));
      },
      detail::offset_of(a), detail::offset_of(b));
  return gap * gap <= detail::to_double(std::numeric_limits<Time>::epsilon()) * size * size;
}

/// A parameter that takes a dual time, or a plain one.
template <class Time>
class any_time {
public:
  template <class T, std::enable_if_t<std::is_constructible_v<Time, const T&>, int> = 0>
  any_time(const T& t) : t_(t) {}

  operator const Time&() const { return t_; }

private:
  Time t_;
};

template <class Time>
using time_argument = std::conditional_t<is_dual<Time>, any_time<Time>, Time>;

template <class Time, class T>
Time as_time(const T& t) {
  if constexpr (std::is_same_v<T, any_time<Time>>)
    return t.operator const Time&();
  else
    return static_cast<Time>(t);
}

/// The type of the time that `F` takes after these arguments.
template <class Time, class F, class... Arguments>
using time_taken =
    std::conditional_t<std::conjunction_v<std::bool_constant<is_dual<Time>>,
                                          std::negation<std::is_invocable<F, Arguments..., Time>>>,
                       plain_type<Time>, Time>;

/// `t` for a function of the user's that takes it as `Taken`.
template <class Taken, class Time>
BOOST_FORCEINLINE decltype(auto) time_as(Time&& t) {
  if constexpr (std::is_same_v<Taken, bare<Time>>) {
    return std::forward<Time>(t);
  } else {
    if (detail::has_derivatives(t))
      fail_with<std::invalid_argument>(
          {"gex: the time t = ", t,
           " has derivatives, which a function that takes it as a plain number would lose; take it "
           "as the stepper's time_type"});
    return detail::plain_value(t);
  }
}

} // namespace gex::detail

#endif
