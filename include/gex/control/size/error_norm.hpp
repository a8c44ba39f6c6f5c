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

  struct bound {
    value absolute, relative;
    value of_change{0}; ///< Relative to the change in a step. Only Odeint's checker asks for it.
  };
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
    std::size_t count = 0;
    auto look = [&count](const auto& /*number*/) { ++count; };
    if (each_) Space::visit(look, x);
    if (each_ && count != each_->size())
      fail_with<std::invalid_argument>(
          {"gex: there are ", each_->size(), " tolerances for ", count, " components"});
  }

  /// The size of an error `e` on the way from `x` to `y`. It was summed with weights that amplify
  /// rounding by `amplification`, and that much rounding is tolerated too.
  value operator()(const state& e, const view& x, const state& y, double amplification) const {
    value worst(0);
    std::size_t i = 0;
    auto grow = [&](const auto& error, const auto& from, const auto& to) {
      const value size = (std::max)(magnitude<value>(from), magnitude<value>(to));
      const value factor = scale(of_component(i++), size, apart<value>(from, to), amplification);
      worst = (std::max)(worst, value(magnitude<value>(error) * factor));
    };
    Space::visit(grow, e, x, y);
    return Space::global_max(e, worst);
  }

  /// The inverse of the aim for a component of this `size` and `change`, which may be packs or
  /// chunks.
  template <class Size>
  BOOST_FORCEINLINE static Size scale(const bound& within, const Size& size, const Size& change,
                                      double amplification) {
    const auto aim = static_cast<value>(aimed_fraction);
    const value noise = static_cast<value>(amplification) * epsilon();
    return value(1) / (aim * within.absolute + aim * within.of_change * change +
                       (aim * within.relative + noise) * size);
  }

  bool is_uniform() const { return !each_; }

private:
  static value epsilon() { return state_epsilon<Space>(); }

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
    std::size_t count = 0, unreachable = 0;
    auto look = [&](const auto& number) {
      const bound& b = each_ && count < each_->size() ? (*each_)[count] : all_;
      const auto size = magnitude<value>(number);
      ++count;
      if (unreachable == 0 && b.absolute + b.relative * size < epsilon() / 4 * size)
        unreachable = count;
    };
    Space::visit(look, x);
    require_count(x);
    if (!local) unreachable = Space::global_max(x, unreachable);
    if (unreachable > 0)
      throw_control_error(
          t, {"the tolerance is unreachable, as it is below the rounding of component ",
              unreachable - 1, "; raise it, or use a number type with more digits"});
  }

  bound all_{};
  std::shared_ptr<const std::vector<bound>> each_; // Shared, since drivers copy steppers.
  value tightest_{1}, least_absolute_{(std::numeric_limits<value>::max)()};
  bool below_rounding_ = false;
};

} // namespace gex::detail

#endif
