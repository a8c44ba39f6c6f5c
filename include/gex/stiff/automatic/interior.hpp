// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_AUTOMATIC_INTERIOR_HPP
#define GEX_STIFF_AUTOMATIC_INTERIOR_HPP

#include <gex/stiff/automatic/control.hpp>

namespace gex::detail {

/// States inside a step of an `automatic_extrapolation`, from the interior of that step's kind. As
/// a `sampled_interior` it takes the samples of explicit tries.
template <class Stepper>
class automatic_interior : public sampled_interior<Stepper, automatic_control<Stepper, true>> {
  using base = sampled_interior<Stepper, automatic_control<Stepper, true>>;
  using state = typename Stepper::state_type;
  using value = typename Stepper::value_type;
  using ends = last_step<state, value>;

public:
  using control_type = automatic_control<Stepper, true>;
  static constexpr bool steers = true;

  template <class System>
  System& hold(System& system, const state& x) {
    return stiff_.hold(system, x);
  }

  bool is_costly() const { return is_stiff_; }

  void reset() { stiff_.reset(); }

  std::optional<value> stop_for(control_type& control, const ends& step, const value& dt,
                                const value& when) {
    if (!is_stiff_ || step.length() == 0) return std::nullopt;
    return stiff_.stop_for(control.stiff(), step, dt, when);
  }

  void accept(control_type& control, const ends& step) {
    is_stiff_ = control.was_stiff();
    if (is_stiff_) base::forget_step();
    by_kind(control, [&](auto& interior, auto& own) { interior.accept(own, step); });
  }

  template <class State>
  BOOST_FORCEINLINE void write(control_type& control, const ends& step, const value& when,
                               State& x) {
    by_kind(control, [&](auto& interior, auto& own)
                         GEX_DETAIL_INLINE_LAMBDA { interior.write(own, step, when, x); });
  }

  const state& accurate(control_type& control, const ends& step, const value& when) {
    return *by_kind(control,
                    [&](auto& interior, auto& own) { return &interior.accurate(own, step, when); });
  }

  const state& sketch(control_type& control, const ends& step, const value& when,
                      std::size_t level) {
    return *by_kind(control, [&](auto& interior, auto& own) {
      return &interior.sketch(own, step, when, level);
    });
  }

  const state& outside(control_type& control, const ends& step, const value& when) {
    return *by_kind(control,
                    [&](auto& interior, auto& own) { return &interior.outside(own, step, when); });
  }

private:
  /// Returns `f(interior, control)` with those of the last step.
  template <class F>
  BOOST_FORCEINLINE auto by_kind(control_type& control, const F& f) {
    if (!is_stiff_) return f(static_cast<base&>(*this), control);
    return f(stiff_, control.stiff());
  }

  stiff_interior<stiff_counterpart<Stepper>> stiff_;
  bool is_stiff_ = false;
};

template <class Stepper>
struct interior_for<Stepper, variable_mpe_or_stiff> {
  using type = automatic_interior<Stepper>;
};

} // namespace gex::detail

#endif
