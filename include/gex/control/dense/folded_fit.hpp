// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_DENSE_FOLDED_FIT_HPP
#define GEX_CONTROL_DENSE_FOLDED_FIT_HPP

#include <gex/control/dense/folded_polynomial.hpp>
#include <gex/control/dense/sample_parts.hpp>
#include <gex/control/size/error_sizes.hpp>

#include <array>
#include <vector>

namespace gex::detail {

/// The polynomials of a step of a large state. Unlike a `sheet_fit`, it has no room for those of
/// the last step beside those of a try.
template <class Composition>
class folded_fit {
  using parts = sample_parts<Composition>;
  using space = typename Composition::space;
  using state = typename space::state_type;
  using value = typename space::value_type;
  using polynomial = folded_polynomial<typename Composition::sample_space>;
  using sample = typename Composition::sample_space::state_type;

public:
  /// Takes the samples of one share of the work.
  struct fold {
    void start(const sample& slope) {
      for (polynomial& p : own) p.start(slope);
    }

    void open(std::size_t j, typename space::queue_type* queue) {
      for (polynomial& p : own) p.open(j, queue);
      wants_velocity = parts::count == 2;
    }

    void take(sample& slope) {
      if constexpr (parts::count == 2)
        if (std::exchange(wants_velocity, !wants_velocity)) return own[0].take_copy(slope);
      own.back().take(slope);
    }

    void skip() { wants_velocity = false; }

    std::array<polynomial, parts::count> own;
    bool wants_velocity = false;
  };

  /// Returns one for each share. There are `weights` for each part.
  BOOST_NOINLINE fold* prepare(std::size_t shares, const sample_weights<value>* weights,
                               const typename space::view_type& x) {
    shares_ = shares;
    if (folds_.size() < shares) folds_.resize(shares);
    for (std::size_t share = 0; share < shares; ++share)
      parts::each([&](auto i) {
        folds_[share].own[i].prepare(weights[i], parts::where[i], parts::template get<i>(x));
      });
    return folds_.data();
  }

  /// Returns the size of the error of the polynomials of a `proposed_step`.
  template <bool IsSecondOrder, class Proposal>
  BOOST_NOINLINE double fit(const Proposal& step, double amplification) {
    const state& rise = step.core.combine(step.plan, of_solution);
    const auto h = static_cast<value>(without_unit(step.h));
    step.core.in_one_pass(step.x, [&](auto* queue) {
      auto& whole = folds_[0].own;
      parts::each([&](auto i) {
        if constexpr (!IsSecondOrder || decltype(i)::value == 1) {
          for (std::size_t share = 1; share < shares_; ++share)
            whole[i].absorb(folds_[share].own[i], queue);
          whole[i].finish(parts::template get<i>(rise), h, queue);
        }
      });
      if constexpr (IsSecondOrder) whole[0].integrate(whole[1], h, queue);
    });
    const auto sizes =
        step.core.norms(step.norm.weights(amplification), step.x, step.core.proposal(), error(0),
                        error(1), error(2), error(3), error(4));
    return as_size(*std::max_element(sizes.begin(), sizes.end()));
  }

  template <class Core, class Ends>
  BOOST_NOINLINE void evaluate(Core& core, const Ends& step, const value& theta, state& out) {
    core.in_one_pass(space::view(step.current), [&](auto* queue) {
      auto& whole = folds_[0].own;
      parts::each([&](auto n) {
        constexpr std::size_t i = parts::count - 1 - n; // A slope comes before its integral.
        whole[i].evaluate(theta, parts::template get<i>(step.previous),
                          parts::template get<i>(step.reached()), whole.back(),
                          parts::template get<i>(out), queue);
      });
    });
  }

  void clear() { folds_.clear(); }

private:
  decltype(auto) error(std::size_t i) const {
    const auto& own = folds_[0].own;
    if constexpr (parts::count == 1)
      return own[0].error(i);
    else
      return typename space::view_type(own[0].error(i), own[1].error(i));
  }

  std::vector<fold> folds_;
  std::size_t shares_ = 0;
};

} // namespace gex::detail

#endif
