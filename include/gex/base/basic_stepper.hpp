// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_BASE_BASIC_STEPPER_HPP
#define GEX_BASE_BASIC_STEPPER_HPP

#include <gex/algebra/transfer.hpp>
#include <gex/base/foreign_base.hpp>
#include <gex/detail/scratch.hpp>
#include <gex/interface/step_forms.hpp>
#include <gex/interface/stepper_types.hpp>

#include <boost/numeric/odeint/stepper/stepper_categories.hpp>

namespace gex::detail {

/// Makes a second-order Odeint stepper of a composition: one step is one stage.
template <class Composition, class Algebra, class Operations, class Resizer>
class basic_stepper
    : public stepper_types<Composition, Algebra, Operations, Resizer>,
      public step_forms<basic_stepper<Composition, Algebra, Operations, Resizer>, Composition> {
  using space = typename Composition::space;
  using time = typename Composition::time_type;

public:
  using stepper_category = odeint::stepper_tag;
  static constexpr unsigned short order_value = 2;

  unsigned short order() const { return order_value; }

  /// Does nothing: each step adapts to the size of its state.
  template <class State>
  void adjust_size(const State& /*x*/) {}

  /// Does nothing: no value is kept between steps.
  void reset() {}

private:
  friend step_forms<basic_stepper, Composition>;
  template <class>
  friend struct shipped_composition;
  using composition_type = Composition;

  struct workspace {
    explicit workspace(const typename space::view_type& x) {
      composition.resize(x);
      space::resize(next, x);
    }
    Composition composition;
    typename Composition::start_type start{};
    typename space::state_type next{};
  };

  template <class System, class In, class Deriv, class Out, class Error>
  void do_step_impl(System& system, const In& in, const Deriv& /*dxdt*/, time t, Out& out, time dt,
                    Error& /*error*/) {
    static_assert(!is_given<Error>, "gex: a base has no error estimate of its own; wrap it in "
                                    "generalized_extrapolation");
    if constexpr (Composition::template accepts<System>()) {
      require_finite_time(t, dt);
      detail::require_same_front<space>(detail::unwrap(in), detail::unwrap(out));
      const auto& x = view_of<space>(in, input_);
      if (!work_ || !space::same_size(space::view(work_->next), x)) work_.emplace(x);
      if (detail::is_no_time(dt)) return detail::assign<space>(out, x);

      Composition& composition = work_->composition;
      composition.window = time_window<time>::of_step(t, dt);
      if constexpr (Composition::template has_start<System>)
        composition.evaluate_start(system, x, t, work_->start);
      composition.begin(system, x, work_->start, t, dt);
      composition.stage(system, x, work_->start, t, dt, zero_time<time>());
      composition.end(system, x);
      vector_ops<space>::sum(work_->next, x, composition.increment());
      if (!space::is_finite({}, space::view(work_->next))) throw_non_finite(t, dt);
      detail::assign<space>(out, work_->next);
    }
  }

  scratch<workspace> work_;
  scratch<typename space::state_type> input_;
};

/// The `composition_for` of a base that derives from `basic_stepper`.
template <class Base>
struct shipped_composition {
  using type = typename Base::composition_type;
};

} // namespace gex::detail

#endif
