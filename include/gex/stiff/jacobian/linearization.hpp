// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_JACOBIAN_LINEARIZATION_HPP
#define GEX_STIFF_JACOBIAN_LINEARIZATION_HPP

#include <gex/detail/finite.hpp>
#include <gex/detail/time_window.hpp>
#include <gex/errors.hpp>
#include <gex/stiff/jacobian/differences.hpp>

namespace gex::detail {
inline namespace GEX_DETAIL_WIDTH {

/// The system at the start of a step: its slope, its derivatives and its mass matrix.
template <class Value>
class linearization {
public:
  /// For the `matrices` as they are now. `groups` is for differences in their pattern.
  void reset(bool is_full, const Value& rounding, std::vector<index_list> groups = {}) {
    const std::size_t n = matrices.size;
    epsilon = rounding;
    full.assign(is_full ? n * n : 0, Value(0));
    rows_.provide(rows, n);
    if (n == 0) matrices.widen([](const auto& /*add*/) {});
    differences_.reset(n, epsilon, std::move(groups));
    forget();
  }

  /// What earlier steps have taught.
  void forget() {
    is_valid_ = knows_reach_ = false;
    differences_.forget();
    full.empty() ? matrices.doubt_pattern() : matrices.forget_pattern();
  }

  const Value* x() const { return rows_[state]; }
  const Value* slope() const { return rows_[derivative]; }
  /// df/dt, or null if it is zero.
  const Value* time_derivative() const { return is_driven_ ? rows_[in_time] : nullptr; }
  /// No eigenvalue of J is larger.
  const Value& bound_on_rates() const { return bound_on_rates_; }
  bool is_valid() const { return is_valid_; }
  bool is_given() const { return is_given_; }
  bool is_at(const Value* y, const Value& t) const {
    return is_valid_ && t == t_ && std::equal(y, y + matrices.size, x());
  }
  bool is_reviewed() const { return is_reviewed_; }

  /// Evaluations for a Jacobian, or about as much work.
  std::size_t cost() const { return is_given_ ? 2 : differences_.evaluations(); }

  /// Takes the slope at the system's `point`. The matrices stay until `form`.
  void move(flat_system<Value>& system, const Value& t) {
    knows_reach_ = std::exchange(is_valid_, false) && !matrices.has_mass;
    t_ = t;
    Value *const own = rows_[state], *const moved = rows_[reach];
    for (std::size_t i = 0; i < matrices.size; ++i) {
      moved[i] = magnitude<Value>(Value(system.point[i] - own[i]));
      own[i] = system.point[i];
    }
    std::copy_n(system.slope(t), matrices.size, rows_[derivative]);
  }

  /// Forms the Jacobian for a step of `h`, after `move`. Components matter down to `least`, which
  /// may be null. Throws `step_error` if it is not finite.
  void form(flat_system<Value>& system, const Value& h, const Value* least) {
    ++updates;
    h_ = matrices.has_mass ? Value(0) : h;
    std::copy_n(x(), matrices.size, system.point);
    is_reviewed_ = is_given_ = system.write_jacobian(*this, t_);
    const auto at = task(system);
    if (!is_given_)
      differences_.form(at, knows_reach_ ? rows_[reach] : nullptr, least, matrices.has_mass);
    if (!is_finite(at)) {
      if (!is_given_) differences_.turn_failed_columns(at);
      if (!is_finite(at)) throw step_error("gex: the Jacobian is non-finite");
    }
    if (!is_given_) {
      age_ = knows_reach_ ? age_ + 1 : 0;
      is_reviewed_ = age_ % steps_between_reviews == 0;
      if (is_reviewed_) differences_.review(at);
    }
    finish();
  }

  /// Finds df/dt for a step of `h`, whose `window` keeps the difference clear of switches.
  void differentiate_in_time(flat_system<Value>& system, const Value& h,
                             const time_window<Value>& window) {
    // The system's own rounding of the time, as in sin(w t), must not drown the difference.
    constexpr int least_ticks = 1024, least_parts = 16;
    const auto length = magnitude<Value>(h);
    const Value wanted = (std::max)(Value(differences_.larger_share() * length),
                                    Value(least_ticks * epsilon * magnitude<Value>(t_)));
    const Value increment = (std::min)(wanted, Value(length / least_parts));
    const Value later = window(h < 0 ? Value(t_ - increment) : Value(t_ + increment));
    is_driven_ = false;
    if (later == t_) return;
    std::copy_n(x(), matrices.size, system.point);
    const Value* const moved = system.slope(later);
    if (std::equal(moved, moved + matrices.size, slope())) return;
    for (std::size_t i = 0; i < matrices.size; ++i)
      rows_[in_time][i] = (moved[i] - slope()[i]) / (later - t_);
    is_driven_ = true;
  }

  /// After a step has failed: looks for flaws in the differences, unless that has been done.
  void review(flat_system<Value>& system) {
    if (std::exchange(is_reviewed_, true)) return;
    is_valid_ = false;
    differences_.review(task(system));
    finish();
  }

  /// Drops differences whose `row` is too large. The largest of them may have crossed a kink.
  void discard(std::size_t row) {
    is_valid_ = false;
    Value largest(0);
    const auto for_terms = [&](const auto& f) {
      matrices.for_each([&](std::size_t i, std::size_t j, const Value& e) {
        if (i == row) f(j, magnitude<Value>(Value(e * x()[j])));
      });
    };
    for_terms([&](std::size_t, const Value& term) { largest = (std::max)(largest, term); });
    for_terms([&](std::size_t j, const Value& term) {
      if (large_terms * term > largest || (largest == 0 && j == row)) differences_.turn(j);
    });
  }

  pencil<Value> matrices;
  std::vector<Value> full; ///< J by columns, unless it is sparse.
  Value epsilon{0};
  std::uint64_t updates = 0;

private:
  enum : std::size_t { state, derivative, in_time, reach, rows };
  static constexpr unsigned steps_between_reviews = 8;
  /// Terms down to one part in so many of the largest may be what makes a row too large.
  static constexpr int large_terms = 100;
  using task_type = typename difference_jacobian<Value>::task;

  void finish() {
    if (!full.empty()) matrices.set_dense(full.data());
    bound_on_rates_ =
        packs<Value>::sum_of_sizes(matrices.jacobian.data(), matrices.jacobian.size());
    is_valid_ = true;
  }

  task_type task(flat_system<Value>& system) {
    if (full.empty())
      return {system, x(), slope(), t_, h_, &matrices.pattern, matrices.jacobian.data()};
    return {system, x(), slope(), t_, h_, nullptr, full.data()};
  }

  bool is_finite(const task_type& at) const {
    return all_finite(at.entries, full.empty() ? matrices.jacobian.size() : full.size());
  }

  row_block<Value> rows_;
  difference_jacobian<Value> differences_;
  Value t_{0}, h_{0}, bound_on_rates_{0};
  unsigned age_ = 0; // Of the run, in Jacobians.
  bool is_valid_ = false, is_given_ = false, is_reviewed_ = false, knows_reach_ = false;
  bool is_driven_ = false;
};

} // namespace GEX_DETAIL_WIDTH
} // namespace gex::detail

#endif
