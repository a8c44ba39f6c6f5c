// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_DENSE_FOLDED_POLYNOMIAL_HPP
#define GEX_CONTROL_DENSE_FOLDED_POLYNOMIAL_HPP

#include <gex/algebra/state_space.hpp>
#include <gex/control/dense/sample_weights.hpp>

#include <algorithm>
#include <array>
#include <vector>

namespace gex::detail {

/// A `step_polynomial` for a large state. It keeps only a few samples, and then folds them into the
/// weighted sums that become its coefficients. So it holds at most 18 states up to order 16.
///
/// Row 0 has the rough value at the middle, and row 1 + n has coefficient n of R. Samples wait in
/// the rows that have no sum yet.
template <class Space>
class folded_polynomial {
  using state = typename Space::state_type;
  using value = typename Space::value_type;
  using queue_type = typename Space::queue_type;
  using sum = term_sum<Space>;

public:
  /// For a step of states like `x`.
  void prepare(const sample_weights<value>& weights, sampling where, const state& x) {
    weights_ = &weights, where_ = where, like_ = &x;
    if (!rows_.empty() && !Space::same_size(Space::view(rows_[0]), Space::view(x))) rows_.clear();
    const std::size_t k = weights.compositions;
    // The rows of a Verlet base are half states.
    const std::size_t usual = where == sampling::all ? 18 : 20;
    size_ = (std::max)(usual, 2 * k + 2);
    rows_.reserve(size_); // A queue may point to them.
  }

  /// Begins the step, perhaps anew. The `slope` counts if the part has samples at the ends, and
  /// must last until `finish`.
  void start(const state& slope) {
    start_ = &slope;
    is_set_.assign(size_, false);
    sums_ = 0;
  }

  /// The samples of composition j will follow, in their order.
  void open(std::size_t j, queue_type* queue) {
    j_ = j, queue_ = queue;
    sums_ = (std::max)(sums_, 2 + (std::min)(2 * j + 2, weights_->derivatives(where_)));
    waiting_ = stored_ = 0;
    next_ = -last();
    if (has_slopes())
      wait(*start_);
    else
      ++next_;
  }

  /// It may swap the sample for another state, which is zero where all samples are.
  BOOST_NOINLINE void take(state& sample) {
    if (!has_room() || next_ + stride() > last()) {
      wait(sample);
      return fold();
    }
    state& kept = free_row();
    queue_->template prepare_swap<state>();
    using std::swap;
    swap(kept, sample);
    wait(kept);
  }

  BOOST_NOINLINE void take_copy(const state& sample) {
    state& kept = free_row();
    sum(queue_, kept).add(value(1), sample).finish();
    wait(kept);
    if (!has_room() || next_ > last()) fold();
  }

  /// Adds the sums of another share of the step.
  void absorb(const folded_polynomial& other, queue_type* queue) {
    for (std::size_t i = 0; i < size_; ++i) {
      if (!other.is_set_[i]) continue;
      extended(i, queue).add(value(1), other.rows_[i]).finish();
      is_set_[i] = true;
    }
  }

  /// Turns the sums into the coefficients, as `step_polynomial::divide` does. The step has the
  /// length `h` and the increment `rise`.
  void finish(const state& rise, const value& h, queue_type* queue) {
    const value half = h / 2;
    const std::size_t taylor = 1 + weights_->derivatives(where_);
    const auto scaled = [&](std::size_t i, const value& factor) {
      return sum(queue, row(i)).add(factor, row(i));
    };
    scaled(0, half).add(-half, row(1)).finish();
    scaled(1, half).finish();
    scaled(2, half).add(value(-0.5), rise).finish();
    for (std::size_t n = 2; n < taylor; ++n) scaled(1 + n, half).add(value(1), row(n - 1)).finish();

    count_ = has_slopes() ? taylor + 2 : taylor;
    if (has_slopes()) { // y'(1) and y'(-1) fix R(1) and R(-1).
      sum odd(queue, row(count_ - 1));
      odd.add(-half / 2, row(count_)).add(-half / 4, *start_).add(value(0.25), rise);
      for (std::size_t n = 1; n < taylor; n += 2) odd.add(value(-1), row(1 + n));
      odd.finish();
      sum even = scaled(count_, -half / 2).add(half / 4, *start_);
      for (std::size_t n = 0; n < taylor; n += 2) even.add(value(-1), row(1 + n));
      even.finish();
    }
    const value earlier = weights_->reach[1] * static_cast<value>(weights_->share_of_earlier);
    tail_factors_ = {weights_->reach[0], weights_->reach[1], earlier, earlier};
    for (std::size_t i = 0; i < tail(); ++i) scaled(count_ - i, tail_factors_[i]).finish();
    has_rise_ = false, slope_factor_ = 0;
  }

  /// Takes the place of `finish`, if this is the integral of the finished `slope`.
  void integrate(const folded_polynomial& slope, const value& h, queue_type* queue) {
    const value factor = h * value(sample_weights<value>::share_of_integral);
    count_ = slope.tail() + 1;
    for (std::size_t i = 0; i <= tail(); ++i)
      sum(queue, row(i < tail() ? count_ - i : 0)).add(factor, slope.error(i)).finish();
    has_rise_ = false, slope_factor_ = h / 2;
  }

  /// The largest of five is the error of the polynomial. They last until `evaluate`.
  const state& error(std::size_t i) const { return rows_[i < tail() ? count_ - i : 0]; }

  /// At the share `theta` of the step from `x` to `y`. If it is an integral, its `slope` must have
  /// been evaluated.
  void evaluate(const value& theta, const state& x, const state& y, const folded_polynomial& slope,
                state& out, queue_type* queue) {
    if (!has_rise_) {
      sum(queue, rows_[0]).add(value(1), y).add(value(-1), x).finish();
      if (Space::is_mapped) queue->run(); // Or a map would weigh x and y apart, and lose digits.
      has_rise_ = true;
    }
    const value u = 2 * theta - 1, rest = 4 * theta * (1 - theta);
    sum total(queue, out);
    if (slope_factor_ == 0) {
      add_terms(total, [&](std::size_t n) { return value(rest * power(u, n)); });
    } else {
      const auto integral = [&](std::size_t n) { // Of u^n, less the line through its ends.
        return value(slope_factor_ * (power(u, n + 1) - power(u, (n + 1) % 2)) /
                     from_count<value>(n + 1));
      };
      slope.add_terms(total, [&](std::size_t n) { return value(integral(n) - integral(n + 2)); });
      total.add(-slope_factor_ * rest / 4, slope.rows_[0]);
    }
    total.add(theta, rows_[0]).add(value(1), x).finish();
  }

private:
  /// A fold passes over all sums, so it should have several samples. With the two that it borrows
  /// and a sum, these fill a `term_list`.
  static constexpr std::size_t most_waiting = 9;

  struct waiting_sample {
    const state* numbers;
    int place;
  };

  bool has_slopes() const { return where_ != sampling::even; }
  int last() const { return static_cast<int>(2 * j_ + 1); }
  int stride() const { return where_ == sampling::all ? 1 : 2; }
  /// The coefficients that are kept as errors, times the `tail_factors_`.
  std::size_t tail() const { return (std::min)(tail_factors_.size(), count_ - 1); }
  /// It has half the slope at the end.
  std::size_t end_row() const { return has_slopes() ? weights_->derivatives(where_) + 3 : size_; }

  static value power(const value& u, std::size_t n) {
    value product(1);
    while (n-- > 0) product *= u;
    return product;
  }

  /// Adds each coefficient n of R, times `factor(n)`.
  template <class Factor>
  void add_terms(sum& total, const Factor& factor) const {
    for (std::size_t i = count_; i > 0; --i)
      total.add(factor(i - 1) / (count_ - i < tail() ? tail_factors_[count_ - i] : value(1)),
                rows_[i]);
  }

  state& row(std::size_t i) {
    while (rows_.size() <= i) {
      state blank;
      detail::resize_derivative<Space>(blank, *like_);
      rows_.push_back(std::move(blank));
    }
    return rows_[i];
  }

  std::size_t first_free() const { return sums_ + stored_ + (sums_ + stored_ < end_row() ? 0 : 1); }
  bool has_room() const { return stored_ < most_waiting && first_free() < size_; }
  state& free_row() {
    state& found = row(first_free());
    return ++stored_, found;
  }

  void wait(const state& sample) {
    samples_[waiting_++] = {&sample, next_};
    next_ += stride();
  }

  value weight(std::size_t i, int p) const {
    if (i == end_row()) return weights_->in_end_slope(j_, p);
    if (i < 2) return weights_->in_middle(where_, j_, p, i == 0);
    return weights_->in_derivative(where_, j_, p, i - 2);
  }

  /// A sum that adds to row i.
  sum extended(std::size_t i, queue_type* queue) {
    sum total(queue, row(i));
    return is_set_[i] ? total.add(value(1), rows_[i]) : total;
  }

  void fold() {
    for (std::size_t i = 0; i < size_; ++i) {
      if (i >= sums_ && i != end_row()) continue;
      sum total = extended(i, queue_);
      const std::size_t before = total.count();
      for (std::size_t n = 0; n < waiting_; ++n)
        if (const value w = weight(i, samples_[n].place); w != 0)
          total.add(w, *samples_[n].numbers);
      if (total.count() > before) total.finish(), is_set_[i] = true;
    }
    waiting_ = stored_ = 0;
  }

  std::vector<state> rows_;
  std::size_t count_ = 0; // Of the coefficients.
  std::array<value, 4> tail_factors_{};
  value slope_factor_{0}; // h / 2 in an integral.
  bool has_rise_ = false; // Whether row 0 has y - x.

  // Of the step that is being taken.
  const sample_weights<value>* weights_ = nullptr;
  sampling where_ = sampling::all;
  const state *like_ = nullptr, *start_ = nullptr;
  std::vector<char> is_set_;
  std::size_t size_ = 0, sums_ = 0; // The rows that it may use, and those from 0 on that have sums.

  // Of the composition that is running.
  queue_type* queue_ = nullptr;
  std::size_t j_ = 0, waiting_ = 0, stored_ = 0;
  int next_ = 0;
  std::array<waiting_sample, most_waiting + 2> samples_{};
};

} // namespace gex::detail

#endif
