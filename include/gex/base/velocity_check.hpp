// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_BASE_VELOCITY_CHECK_HPP
#define GEX_BASE_VELOCITY_CHECK_HPP

#include <gex/algebra/state_space.hpp>
#include <gex/detail/config.hpp>
#include <gex/detail/finite.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <stdexcept>
#include <utility>

namespace gex::detail {

/// Finds a force that depends on the velocity. Velocity Verlet is then of order 1, and step control
/// would crawl to a wrong result. `Space` is that of the pair (q, v), of numbers or of packs.
template <class Space>
class velocity_check {
  using value = typename Space::value_type;
  using velocity = typename Space::second_space::state_type;

public:
  /// How many looks the step from `t` needs. The start of a run gets two, with the velocity pushed
  /// either way. Later steps get one now and then, since friction may set in, as in a contact.
  template <class Real>
  int looks_due(const Real& t) {
    bool is_new = false, has_moved = false;
    std::size_t lane = 0;
    for (const auto& number : detail::lanes_of(t)) {
      const double now = detail::to_double(number);
      if (!starts_[lane]) starts_[lane] = now;
      const double reach = std::abs(now - *starts_[lane]),
                   last = std::exchange(reaches_[lane], reach);
      is_new = is_new || reach == 0 || reach < last;
      has_moved = has_moved || reach > last;
      ++lane;
    }
    if (is_new || is_refused_) return 2;
    return has_moved && ++steps_ % steps_between_looks == 2 ? 1 : 0;
  }

  /// `force(v, a)` is at the position of `x`, where it has given `known`. Each of the `looks` takes
  /// one more call unless the results differ. `other` and `spare` are scratch.
  template <class Force, class X, class Acceleration>
  BOOST_NOINLINE void run(int looks, const Force& force, const X& x, const Acceleration& known,
                          velocity& other, std::array<Acceleration, 2>& spare) {
    const auto largest = [&x](const auto&... terms) {
      return Space::global_max(x, largest_of(terms...));
    };
    const double size = largest(known);
    const double speed =
        (std::max)(largest(x.second), std::sqrt(size) * std::sqrt(largest(x.first)));
    // A force may be noisy, or keep something from call to call. So it is blamed only if each of
    // the two velocities gives its own result again and again, in an order without a period.
    const auto repeats = [&](double gap) {
      for (std::uint32_t order = 0x96696996, left = 32; left-- > 0; order >>= 1U) {
        const bool is_other = (order & 1U) != 0;
        force(is_other ? other : x.second, spare[1]);
        if (largest(spare[1], is_other ? spare[0] : known) > gap / 8) return false;
      }
      return true;
    };
    for (;; --looks) {
      if (looks == 0) return;
      vector_ops<typename Space::second_space>::copy(other, x.second);
      sign_ = -sign_;
      push(other, sign_ * (speed > 0 && speed < unlimited ? speed : 1));
      force(std::as_const(other), spare[0]);
      if (const double gap = largest(spare[0], known); gap > rounding() * size && repeats(gap))
        break;
    }
    is_refused_ = true;
    throw std::invalid_argument(
        "gex: the force depends on the velocity, and velocity_verlet is then not symmetric; write "
        "the system as f(x, dxdt, t) on x = (q, v), and take gex::explicit_extrapolation");
  }

private:
  static constexpr unsigned steps_between_looks = 16;
  static constexpr double unlimited = (std::numeric_limits<double>::max)();

  static constexpr std::size_t lanes = std::tuple_size_v<lanes_type<value>>;

  static double rounding() {
    constexpr double units = 16;
    if constexpr (is_pack<value>)
      return units * double{lane_epsilon<value>()};
    else
      return units * detail::to_double(state_epsilon<Space>());
  }

  /// The largest magnitude in `a`, or in its difference from `b`. What is not finite counts as
  /// `unlimited`, unless it is so in both.
  template <class A, class... B>
  static double largest_of(const A& a, const B&... b) {
    double most = 0;
    auto look = [&most](const auto& e, const auto&... f) {
      if constexpr (sizeof...(f) > 0) {
        const auto flaws = [](const auto& x) {
          std::size_t count = 0;
          for (const auto& number : detail::lanes_of(x)) count += detail::is_finite(number) ? 0 : 1;
          return count;
        };
        if (flaws(e) != flaws(f...)) most = unlimited;
      }
      for (const auto& number : detail::lanes_of(bare<decltype(e)>((e - ... - f))))
        if (detail::is_finite(number)) most = (std::max)(most, magnitude<double>(number));
    };
    Space::first_space::visit_any(look, a, b...);
    return most;
  }

  template <class Number>
  static Number constant(double x) {
    if constexpr (is_pack<Number> || is_complex<Number>)
      return Number(constant<typename Number::value_type>(x));
    else
      return static_cast<Number>(x);
  }

  /// By over `speed`, so that components change their sign, and by another amount in each, so that
  /// no difference of velocities stays.
  static void push(velocity& v, double speed) {
    const auto share = [at = 0.0]() mutable {
      return 1.1 + (at += at < 0.381966 ? 0.618034 : -0.381966) / 4;
    };
    if constexpr (Space::second_space::is_plain) {
      auto add = [speed, next = share](auto& e) mutable {
        e += constant<bare<decltype(e)>>(speed * next());
      };
      Space::second_space::visit_any(add, v);
    } else {
      auto factor = [speed, next = share]() mutable {
        return static_cast<value>(speed < 0 ? -next() : next());
      };
      multiplier<value, decltype(factor)> scale{factor};
      Space::second_space::visit_any(scale, v);
    }
  }

  std::array<std::optional<double>, lanes> starts_{}; // Of the first run.
  std::array<double, lanes> reaches_{};               // How far from there the last step began.
  unsigned steps_ = 0;
  double sign_ = 1; // Of the last push.
  bool is_refused_ = false;
};

} // namespace gex::detail

#endif
