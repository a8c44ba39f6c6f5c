// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_SIZE_ERROR_NORM_HPP
#define GEX_CONTROL_SIZE_ERROR_NORM_HPP

#include <gex/algebra/state_space.hpp>
#include <gex/control/clock/control_failure.hpp>
#include <gex/control/tolerance.hpp>
#include <gex/detail/finite.hpp>
#include <gex/detail/message.hpp>
#include <gex/errors.hpp>

#include <algorithm>
#include <limits>
#include <memory>
#include <string>
#include <vector>

namespace gex::detail {

/// Steps aim at this fraction of the tolerance. At high order that takes only a little more steps
/// than aiming at all of it, and saves most rejections.
inline constexpr double aimed_fraction = 0.02;

/// Measures errors in units of that aim: the largest |e| / (atol + rtol |x|) of a component, over
/// `aimed_fraction`.
template <class Space>
class error_norm {
  using value = typename Space::value_type;
  using state = typename Space::state_type;
  using view = typename Space::view_type;

public:
  /// The same tolerances for all components. It allocates nothing.
  error_norm(const value& absolute, const value& relative, const value& of_change = value(0)) {
    all_ = add({checked_tolerance(absolute), checked_tolerance(relative), of_change}, 0);
  }

  error_norm(const tolerance<value>& absolute, const tolerance<value>& relative) {
    const auto absolutes = tolerance_access::values_for<state>(absolute);
    const auto relatives = tolerance_access::values_for<state>(relative);
    const std::size_t a = absolutes.size(), r = relatives.size();
    if (!absolute.is_uniform() && !relative.is_uniform() && a != r)
      fail_with<std::invalid_argument>(
          {"gex: there are ", a, " absolute and ", r, " relative tolerances"});
    const bool uniform = absolute.is_uniform() && relative.is_uniform();
    std::vector<bound> each(absolute.is_uniform() ? r : a);
    for (std::size_t i = 0; i < each.size(); ++i)
      each[i] =
          add({absolutes[absolute.is_uniform() ? 0 : i], relatives[relative.is_uniform() ? 0 : i]},
              uniform ? 0 : i + 1);
    if (uniform)
      all_ = each[0];
    else
      each_ = std::make_shared<const std::vector<bound>>(std::move(each));
  }

  /// The tolerance that matters most for components of size 1.
  const value& tightest() const { return tightest_; }

  const value& least_absolute() const { return least_absolute_; }

  using bound = error_bound<value>;
  const bound& of_component(std::size_t i) const { return each_ ? (*each_)[i] : all_; }

  /// How many different ones there may be.
  std::size_t bounds() const { return each_ ? each_->size() : 1; }

  /// Throws unless these tolerances suit the state. With `local`, only on the processes whose part
  /// of it they do not suit.
  template <class Time>
  BOOST_FORCEINLINE void check(const view& x, const Time& t, bool local) const {
    if (each_ || below_rounding_) check_components(x, t, local);
  }

  /// Throws unless there is one tolerance, or one for each component.
  void require_count(const view& x) const {
    if (!each_) return;
    if (const std::size_t count = Space::components(x); count != each_->size())
      fail_with<std::invalid_argument>(
          {"gex: there are ", each_->size(), " tolerances for ", count, " components"});
  }

  /// For errors that were summed with weights that amplify rounding by `amplification`. That much
  /// rounding is tolerated too. A `check` must have come first.
  BOOST_FORCEINLINE norm_weights<state, value> weights(double amplification) const {
    norm_weights<state, value> found{each_ ? each_->data() : &all_, !each_, aim(),
                                     noise(amplification)};
    if constexpr (Space::is_mapped)
      if (each_) found.absolutes = &uploaded_->first, found.relatives = &uploaded_->second;
    return found;
  }

  /// The weight of a component of this `size` and `change`, which may be packs.
  template <class Size>
  BOOST_FORCEINLINE static Size scale(const bound& within, const Size& size, const Size& change,
                                      double amplification) {
    return detail::weight_of(within, size, change, aim(), noise(amplification));
  }

  bool is_uniform() const { return !each_; }

private:
  static value epsilon() { return state_epsilon<Space>(); }
  static value aim() { return static_cast<value>(aimed_fraction); }
  static value noise(double amplification) { return static_cast<value>(amplification) * epsilon(); }

  /// `component` is for the message, and counts from 1. It is 0 if these serve all.
  bound add(bound b, std::size_t component) {
    if (b.absolute == 0 && b.relative == 0) throw_both_zero(component);
    tightest_ = (std::min)(tightest_, (std::max)({b.absolute, b.relative, b.of_change}));
    least_absolute_ = (std::min)(least_absolute_, b.absolute);
    below_rounding_ = below_rounding_ || b.relative < epsilon() / 4;
    // So that neither 0 / 0 nor infinity times 0 comes up.
    b.absolute = (std::max)(b.absolute, value(64 * (std::numeric_limits<value>::min)()));
    return detail::is_finite(b.relative) ? b : bound{b.relative, value(0)};
  }

  [[noreturn]] BOOST_NOINLINE static void throw_both_zero(std::size_t component) {
    const char* const both = "gex: the absolute and the relative tolerance";
    if (component == 0) fail_with<std::invalid_argument>({both, " are both zero"});
    fail_with<std::invalid_argument>({both, " of component ", component - 1, " are both zero"});
  }

  template <class Time>
  BOOST_NOINLINE void check_components(const view& x, const Time& t, bool local) const {
    require_count(x);
    if constexpr (Space::is_mapped)
      if (each_ && !uploaded_) upload(x);
    // A tolerance is unreachable if it is under a quarter of the rounding.
    const auto is_lost = [](const value& size) { return aim() * epsilon() * size > 4; };
    const value own = Space::norms({}, weights(0), x, x, x)[0];
    if (!is_lost(local ? own : Space::global_max(x, own))) return;

    std::size_t first = 0;
    if constexpr (!Space::is_mapped) {
      auto look = [&, count = std::size_t{0}](const auto& number) mutable {
        const auto size = magnitude<value>(number);
        if (is_lost(size * weights(0)(count++, size, value(0))) && first == 0) first = count;
      };
      if (!Space::visit_any(look, x)) first = 0;
      if (!local) first = Space::global_max(x, first);
    }
    if constexpr (Space::is_mapped)
      if (!Space::is_finite({}, x)) return; // The step will say so.
    const std::string component = first == 0 ? "a component" : message({"component ", first - 1});
    throw_control_error(t,
                        {"the tolerance is unreachable, as it is below the rounding of ",
                         component.c_str(), "; raise it, or use a number type with more digits"});
  }

  void upload(const view& x) const {
    auto fields = std::make_shared<std::pair<state, state>>();
    std::vector<value> numbers(each_->size());
    for (const auto& [field, member] : {std::pair(&fields->first, &bound::absolute),
                                        std::pair(&fields->second, &bound::relative)}) {
      for (std::size_t i = 0; i < numbers.size(); ++i) numbers[i] = aim() * (*each_)[i].*member;
      Space::resize(*field, x);
      Space::upload(*field, numbers.data());
    }
    uploaded_ = std::move(fields);
  }

  bound all_{};
  std::shared_ptr<const std::vector<bound>> each_; // Shared, since drivers copy steppers.
  mutable std::conditional_t<Space::is_mapped, std::shared_ptr<const std::pair<state, state>>, none>
      uploaded_;
  value tightest_{1}, least_absolute_{(std::numeric_limits<value>::max)()};
  bool below_rounding_ = false;
};

} // namespace gex::detail

#endif
