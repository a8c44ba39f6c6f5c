// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_SIZE_CONTROL_RECORD_HPP
#define GEX_CONTROL_SIZE_CONTROL_RECORD_HPP

#include <gex/control/size/step_limits.hpp>
#include <gex/control/step_control.hpp>

namespace gex::detail {

/// What a user sets on a control and reads from it. The two controls of an automatic run share one.
template <class Time>
class control_record {
public:
  explicit control_record(const step_limits<Time>& given) : own_{given} {}

  step_limits<Time>& limits() { return get().limits; }
  const step_limits<Time>& limits() const { return get().limits; }
  step_statistics& statistics() { return get().statistics; }
  const step_statistics& statistics() const { return get().statistics; }
  /// Of the last step that stood, in units of the aim.
  double& last_error() { return get().last_error; }
  double last_error() const { return get().last_error; }

  /// Whether short steps are to be more accurate than they need be, and so keep their order.
  bool& keeps_order() { return get().keeps_order; }

  /// Uses those of `owner` from now on. After a copy or a move of either, call it again first.
  void share(control_record& owner) { shared_ = &owner.own_; }

private:
  struct entries {
    step_limits<Time> limits;
    step_statistics statistics{};
    double last_error = 0;
    bool keeps_order = false;
  };

  entries& get() { return shared_ != nullptr ? *shared_ : own_; }
  const entries& get() const { return shared_ != nullptr ? *shared_ : own_; }

  entries own_;
  entries* shared_ = nullptr;
};

} // namespace gex::detail

#endif
