// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_EVENT_CROSSINGS_HPP
#define GEX_CONTROL_EVENT_CROSSINGS_HPP

#include <gex/detail/number.hpp>

#include <boost/cstdint.hpp>
#include <boost/math/tools/minima.hpp>
#include <boost/math/tools/toms748_solve.hpp>

#include <algorithm>
#include <limits>
#include <vector>

// Finding the zeros of a function of time from samples of it, which are in the order of the run.

namespace gex::detail {

template <class Real>
struct sample {
  Real time, value;
};

template <class Real>
Real sign_of(const Real& x) {
  return x > 0 ? Real(1) : x < 0 ? Real(-1) : Real(0);
}

/// Whether the function may dip through zero and back around sample `i`: the sample is nearer to
/// zero than its neighbours, and no further from it than the function varies there.
template <class Real>
bool may_dip(const std::vector<sample<Real>>& samples, std::size_t i, const Real& uncertainty) {
  const Real sign = sign_of(samples[i].value);
  const Real height = sign * samples[i].value;
  Real variation(0);
  for (std::size_t j = i < 2 ? 0 : i - 2; j < (std::min)(i + 3, samples.size()); ++j) {
    const Real rise = sign * samples[j].value - height;
    if (rise < 0 && (j + 1 == i || j == i + 1)) return false;
    variation = (std::max)(variation, magnitude<Real>(rise));
  }
  return sign != 0 && height <= variation + uncertainty;
}

/// Whether the function keeps clear of zero even if each sample is off by `uncertainty`.
template <class Real>
bool keeps_clear(const std::vector<sample<Real>>& samples, const Real& uncertainty) {
  const Real sign = sign_of(samples[0].value);
  for (std::size_t i = 0; i < samples.size(); ++i)
    if (!(sign * samples[i].value > uncertainty) || may_dip(samples, i, uncertainty)) return false;
  return true;
}

/// In the order of a run in this `direction`. Equal times keep theirs.
template <class Timed, class Real>
void sort_by_time(std::vector<Timed>& list, const Real& direction) {
  std::stable_sort(list.begin(), list.end(), [&](const Timed& a, const Timed& b) {
    return direction * a.time < direction * b.time;
  });
}

template <class Real>
void merge_samples(std::vector<sample<Real>>& samples, const std::vector<sample<Real>>& more) {
  if (more.empty()) return;
  const Real direction = sign_of(Real(samples.back().time - samples[0].time));
  samples.insert(samples.end(), more.begin(), more.end());
  sort_by_time(samples, direction);
}

/// Adds a sample at the bottom of each dip that goes through zero.
template <class Real, class F>
void sample_dips(std::vector<sample<Real>>& samples, const F& g) {
  const std::size_t count = samples.size();
  std::vector<sample<Real>> found;
  for (std::size_t i = 0; i < count; ++i) {
    if (!may_dip(samples, i, Real(0))) continue;
    const Real from = samples[i == 0 ? 0 : i - 1].time;
    const Real span = samples[(std::min)(i + 1, count - 1)].time - from;
    const Real sign = sign_of(samples[i].value);
    boost::uintmax_t iterations = 200;
    const auto [where, depth] = boost::math::tools::brent_find_minima(
        [&](const Real& u) { return Real(sign * g(Real(from + u * span))); }, Real(0), Real(1),
        precision_bits<Real>() / 2, iterations);
    if (depth < 0) found.push_back({from + where * span, sign * depth});
  }
  merge_samples(samples, found);
}

/// Where a function has become zero, as one does that is clipped: it is not at `from`, and is at
/// `to`. A stretch no longer than rounding counts as a point.
template <class Real, class F>
Real start_of_zeros(Real from, Real to, const F& g) {
  using std::sqrt;
  const Real epsilon = std::numeric_limits<Real>::epsilon();
  if (const Real t = to - (to - from) * sqrt(epsilon); t == to || g(t) != 0) return to;
  for (int bit = 0; bit < precision_bits<Real>(); ++bit) {
    const Real t = (from + to) / 2;
    if (t == from || t == to) break;
    (g(t) == 0 ? to : from) = t;
  }
  return to;
}

/// The time of the zero between two samples, on the side of the second: the zero is then behind.
template <class Real, class F>
Real zero_between(const sample<Real>& first, const sample<Real>& second, const F& g) {
  if (first.time == second.time) return second.time;
  if (second.value == 0) return start_of_zeros(first.time, second.time, g);
  const bool forwards = first.time < second.time;
  const sample<Real>&low = forwards ? first : second, &high = forwards ? second : first;
  const Real epsilon = std::numeric_limits<Real>::epsilon();
  const auto is_tight = [&](const Real& a, const Real& b) {
    return b - a <=
           epsilon * (magnitude<Real>(a) + magnitude<Real>(b) + (high.time - low.time) / 1024);
  };
  auto iterations = 4 * static_cast<boost::uintmax_t>(precision_bits<Real>());
  const auto bracket = boost::math::tools::toms748_solve(g, low.time, high.time, low.value,
                                                         high.value, is_tight, iterations);
  return forwards ? bracket.second : bracket.first;
}

} // namespace gex::detail

#endif
