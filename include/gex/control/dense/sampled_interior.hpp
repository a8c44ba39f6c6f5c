// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_DENSE_SAMPLED_INTERIOR_HPP
#define GEX_CONTROL_DENSE_SAMPLED_INTERIOR_HPP

#include <gex/control/dense/folded_fit.hpp>
#include <gex/control/dense/kept_system.hpp>
#include <gex/control/dense/last_step.hpp>
#include <gex/control/dense/sheet_fit.hpp>
#include <gex/control/size/dual_time_control.hpp>
#include <gex/detail/scratch.hpp>

#include <memory>
#include <stdexcept>

namespace gex::detail {

/// States inside a step, from a polynomial through the evaluations that the step made anyway. Step
/// control keeps its error within the tolerance.
template <class Stepper, class Control = timed_control<Stepper, true>>
class sampled_interior {
public:
  using control_type = Control;
  static constexpr bool takes_samples = true, steers = false;

private:
  using space = typename control_type::space;
  using state = typename space::state_type;
  using value = typename space::value_type;
  using real_time = typename control_type::real_time;
  using ends = last_step<state, typename control_type::time>;
  using composition = typename control_type::core_type::composition_type;
  using family = typename control_type::family;
  using parts = sample_parts<composition>;

  static constexpr bool has_sheet = space::is_plain;
  static constexpr bool has_folds = !std::is_void_v<typename composition::sample_space>;
  template <class Fit>
  using fold_member = typename Fit::fold;
  using folded_type = std::conditional_t<has_folds, folded_fit<composition>, none>;
  using sheet_type = sample_sheet<value, detected_or<none, fold_member, folded_type>>;

public:
  template <class System>
  static System& hold(System& system, const state& /*x*/) {
    return system;
  }

  static bool is_costly() { return false; }

  void reset() {}

  /// Where a step from `x` is to leave its evaluations. It has `large_shares`.
  BOOST_FORCEINLINE sheet_type sheet(const table_shape& table, const typename space::view_type& x,
                                     [[maybe_unused]] std::size_t shares) {
    if constexpr (has_folds) {
      is_folding_ = !has_sheet || shares > 0;
      if (BOOST_UNLIKELY(is_folding_)) {
        if (last_ == folded) last_ = overwritten;
        shares = (std::min)(shares, table.size());
        return {nullptr, 0, folded_.prepare(shares, weights_for(table.size()), x), shares};
      }
    }
    if constexpr (has_sheet)
      return {sheet_.prepare(table, x), sheet_.stride()};
    else
      return {};
  }

  /// Fits a polynomial to a proposed step, and returns the size of its error.
  template <bool IsSecondOrder, class Proposal>
  BOOST_FORCEINLINE double fit(std::size_t compositions, const Proposal& step) {
    // Rounding errors partly cancel, so their worst sum is tolerated, but not aimed at.
    const double noise = aimed_fraction * amplification(compositions) / 2;
    if constexpr (has_folds)
      if (BOOST_UNLIKELY(is_folding_)) return folded_.template fit<IsSecondOrder>(step, noise);
    if constexpr (has_sheet)
      return step.size(sheet_.template fit<IsSecondOrder>(weights_for(compositions), step), noise);
    else
      return 0;
  }

  /// Of rounding, inside a step.
  double amplification(std::size_t compositions) const {
    return weights_for(compositions)->amplification;
  }

  /// The last fit belongs to a step that stands.
  void accept(control_type& /*control*/, const ends& /*step*/) {
    if constexpr (has_sheet) sheet_.accept();
    last_ = is_folding_ ? folded : on_sheet;
  }

  /// A step of another kind stands.
  void forget_step() { last_ = on_sheet; }

  /// After a try has thrown. If that has overwritten the polynomial of the last step, the system is
  /// kept to take the step again.
  template <class System>
  void recover([[maybe_unused]] System& system) {
    if constexpr (has_folds) {
      if (last_ != folded) folded_.clear(); // A NaN would stay where the system writes nothing.
      if (last_ == overwritten) system_.keep(std::move(system));
    }
  }

  template <class State>
  BOOST_FORCEINLINE void write(control_type& control, const ends& step, const real_time& when,
                               State& x) {
    if constexpr (std::is_same_v<State, state> &&
                  (is_real_array<state>() || is_number<state> || has_folds)) {
      detail::fit<space>(x, step.current);
      evaluate(control, step, when, x);
    } else {
      detail::assign<space>(x, accurate(control, step, when));
    }
  }

  const state& accurate(control_type& control, const ends& step, const real_time& when) {
    if (!result_ || !space::same_size(space::view(*result_), space::view(step.current)))
      result_.emplace(step.current);
    evaluate(control, step, when, *result_);
    return *result_;
  }

  const state& sketch(control_type& control, const ends& step, const real_time& when,
                      std::size_t /*level*/) {
    return accurate(control, step, when);
  }

  const state& outside(control_type& control, const ends& step, const real_time& when) {
    return accurate(control, step, when);
  }

private:
  BOOST_FORCEINLINE void evaluate([[maybe_unused]] control_type& control, const ends& step,
                                  const real_time& when, state& x) {
    const auto theta = static_cast<value>(step.fraction(when));
    if constexpr (has_folds)
      if (BOOST_UNLIKELY(last_ != on_sheet)) {
        if (last_ == overwritten) restore(control, step);
        return folded_.evaluate(control.core(), step, theta, x);
      }
    if constexpr (has_sheet) sheet_.evaluate(theta, x);
  }

  struct repetition {
    template <class System>
    bool operator()(System& system) const {
      return control.repeat(system, step.previous, without_unit(step.before), step.reached(),
                            without_unit(step.now), self);
    }

    control_type& control;
    const ends& step;
    sampled_interior& self;
  };

  GEX_DETAIL_COLD void restore(control_type& control, const ends& step) {
    if (!system_.run({control, step, *this}))
      throw std::runtime_error("gex: after a failed step, a state inside the one before needs that "
                               "step again, but the system no longer gives it");
    last_ = folded;
  }

  /// For each number of compositions, those of each part.
  using weights_type = stock<sample_weights<value>>;
  static std::shared_ptr<const weights_type> all_weights() {
    return computed_once<value>([] {
      weights_type all;
      all.reserve(parts::count * (family::most + 1 - family::least));
      for (std::size_t n = 0; n < all.capacity(); ++n)
        all.emplace_back(family::least + n / parts::count, parts::where[n % parts::count]);
      return all;
    });
  }

  const sample_weights<value>* weights_for(std::size_t compositions) const {
    return &(*weights_)[parts::count * (compositions - family::least)];
  }

  std::shared_ptr<const weights_type> weights_ = all_weights();
  std::conditional_t<has_sheet, sheet_fit<composition, family>, none> sheet_;
  folded_type folded_;
  std::conditional_t<has_folds, kept_system<repetition>, none> system_;
  scratch<state> result_;
  enum { on_sheet, folded, overwritten } last_ = on_sheet; // The polynomial of the last step.
  bool is_folding_ = false;                                // Of the last try.
};

} // namespace gex::detail

#endif
