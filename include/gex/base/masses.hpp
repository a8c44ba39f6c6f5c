// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_BASE_MASSES_HPP
#define GEX_BASE_MASSES_HPP

#include <gex/detail/number.hpp>

#include <cstddef>
#include <stdexcept>
#include <utility>

namespace gex {
namespace detail {

template <class Masses>
struct divide_by_masses {
  Masses masses;

  template <class Momentum, class Velocity>
  void operator()(const Momentum& p, Velocity& dqdt) const {
    const auto& m = detail::unwrap(masses);
    if constexpr (!is_real<bare<decltype(m)>>) {
      if (static_cast<std::size_t>(m.size()) != static_cast<std::size_t>(p.size()))
        throw std::invalid_argument("gex: with_masses needs one mass for each element of p");
      for (decltype(p.size()) i = 0; i < p.size(); ++i) dqdt[i] = p[i] / m[i];
    } else if constexpr (is_number<Momentum>) {
      dqdt = p / m;
    } else {
      for (decltype(p.size()) i = 0; i < p.size(); ++i) dqdt[i] = p[i] / m;
    }
  }
};

} // namespace detail

/// A system for `position_verlet` with dq/dt = p / m: Odeint's pair of functions, ready made.
/// `masses` is one number, or a container with a mass for each element of p, or a `std::ref` to
/// either.
template <class Masses, class Force>
auto with_masses(Masses masses, Force force) {
  return std::make_pair(detail::divide_by_masses<Masses>{std::move(masses)}, std::move(force));
}

} // namespace gex

#endif
