// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STEP_PROJECTION_HPP
#define GEX_STEP_PROJECTION_HPP

#include <gex/algebra/state_space.hpp>
#include <gex/detail/message.hpp>
#include <gex/detail/scratch.hpp>
#include <gex/errors.hpp>

#include <functional>
#include <stdexcept>

namespace gex::detail {

/// The first parameter of a function that is no template.
template <class Result, class First, class... Rest>
First first_parameter_of(const std::function<Result(First, Rest...)>&);
template <class F>
using first_parameter = decltype(detail::first_parameter_of(std::function(std::declval<F&>())));

/// The user's `project(x, t)`, or none.
template <class Space, class Time>
class projection {
  using state = typename Space::state_type;
  using view = typename Space::view_type;

public:
  template <class Project>
  void set(Project project) {
    if constexpr (std::is_null_pointer_v<Project>) {
      project_ = nullptr;
    } else if constexpr (accepts<Project>()) {
      if constexpr (!can_inline<Project>)
        if (!project) return set(nullptr);
      project_ = checked<Project>{std::move(project)};
    }
  }

  explicit operator bool() const { return static_cast<bool>(project_); }

  /// `x` is scratch of the size of `like`. Throws `non_finite_result` unless it stays finite.
  void operator()(state& x, const view& like, const Time& t) const { project_(x, like, t); }

  scratch<state> unprojected; ///< The end of a step, for those who need it as it was.

private:
  template <class Project>
  static constexpr bool accepts() {
    constexpr bool can_call = std::is_invocable_v<Project&, state&, const Time&>;
    static_assert(can_call, "gex: a projection is project(x, t), with x of the stepper's "
                            "state_type, and t of its time_type");
    if constexpr (can_call) {
      using parameter = detected_or<state&, first_parameter, Project>;
      static_assert(std::is_void_v<std::invoke_result_t<Project&, state&, const Time&>> &&
                        !std::is_same_v<parameter, state> &&
                        !std::is_same_v<parameter, const state&>,
                    "gex: a projection must change x in place; take x by reference, and return "
                    "nothing");
    }
    return can_call;
  }

  template <class Project>
  struct checked {
    void operator()(state& x, const view& like, const Time& t) {
      project(x, t);
      if (!Space::same_size(Space::view(x), like))
        throw std::invalid_argument("gex: the projection has changed the size of the state");
      if (!Space::is_finite({}, Space::view(x)))
        fail_with<non_finite_result>({"gex: the projection at t = ", t, " is non-finite"});
    }

    Project project;
  };

  std::function<void(state&, const view&, const Time&)> project_;
};

} // namespace gex::detail

#endif
