// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_ENSEMBLE_OPTIONS_HPP
#define GEX_ENSEMBLE_OPTIONS_HPP

#include <gex/detail/traits.hpp>
#include <gex/lane_report.hpp>

#include <cstddef>
#include <iterator>
#include <string>
#include <tuple>
#include <vector>

namespace gex {

/// A member that ended early. Its state is that at `time`.
struct member_end {
  std::size_t index = 0; ///< In the range of states.
  double time = 0;       ///< Of its last good step.
  std::string cause;     ///< The message of the exception, if it failed.
};

/// What became of an ensemble.
struct [[nodiscard]] ensemble_report {
  /// The members before this one have been run, and the others are untouched. It is all of them
  /// unless the run was cancelled.
  std::size_t done = 0;
  std::vector<member_end> failed;  ///< Those that blew up or threw, by index.
  std::vector<member_end> stopped; ///< Those that met `stop_when`, by index.
  lane_report lanes{};             ///< Whether the members ran in lanes, and if not, why.

  /// A structured binding takes `done`, `failed` and `stopped`.
  template <std::size_t I>
  auto& get() {
    return std::get<I>(std::tie(done, failed, stopped));
  }
  /// A structured binding takes `done`, `failed` and `stopped`.
  template <std::size_t I>
  const auto& get() const {
    return std::get<I>(std::tie(done, failed, stopped));
  }
};

namespace detail {

enum class option_kind { parameters, outputs, stop, progress, spread };

template <option_kind Kind, class T>
struct option {
  T value;
};

template <class T>
inline constexpr bool is_option = false;
template <option_kind Kind, class T>
inline constexpr bool is_option<option<Kind, T>> = true;

/// The value of the option of this kind, or a `none`.
template <option_kind Kind>
none& find_option() {
  static none missing;
  return missing;
}
template <option_kind Kind, option_kind First, class T, class... Rest>
auto& find_option([[maybe_unused]] option<First, T>& first, [[maybe_unused]] Rest&... rest) {
  if constexpr (First == Kind)
    return first.value;
  else
    return detail::find_option<Kind>(rest...);
}

} // namespace detail

/// Gives member i the system `system(parameters[i])`. The range is not copied.
template <class Range>
auto each_with(const Range& parameters) {
  return detail::option<detail::option_kind::parameters, const Range*>{&parameters};
}

/// Steps land on each of `times`, and `observer(i, x, t)` is called there for member i.
template <class Range, class Observer>
auto outputs_at(const Range& times, Observer observer) {
  using list = std::vector<detail::bare<decltype(*std::begin(times))>>;
  return detail::option<detail::option_kind::outputs, std::pair<list, Observer>>{
      {list(std::begin(times), std::end(times)), std::move(observer)}};
}

/// Member i stops at the start, or at the end of the first step, where `condition(i, x, t)` is
/// true.
template <class Condition>
auto stop_when(Condition condition) {
  return detail::option<detail::option_kind::stop, Condition>{std::move(condition)};
}

/// `callback(done, total)` is called as members end, by one thread at a time. Once it returns
/// false, no further members start.
template <class Callback>
auto with_progress(Callback callback) {
  return detail::option<detail::option_kind::progress, Callback>{std::move(callback)};
}

/// Spreads the members over the threads or ranks of `executor`, for a stepper on `simd_lanes` or
/// `sequential`.
template <class Executor>
auto spread_over(Executor executor) {
  return detail::option<detail::option_kind::spread, Executor>{std::move(executor)};
}

} // namespace gex

/// \cond
template <>
struct std::tuple_size<gex::ensemble_report> : std::integral_constant<std::size_t, 3> {};
template <std::size_t I>
struct std::tuple_element<I, gex::ensemble_report> {
  using type = std::conditional_t<I == 0, std::size_t, std::vector<gex::member_end>>;
};
/// \endcond

#endif
