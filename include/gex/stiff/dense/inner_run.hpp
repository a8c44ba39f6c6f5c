// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_DENSE_INNER_RUN_HPP
#define GEX_STIFF_DENSE_INNER_RUN_HPP

#include <gex/control/dense/dense_run.hpp>
#include <gex/stiff/dense/step_fit.hpp>

#include <algorithm>
#include <vector>

namespace gex::detail {

/// In units of the aim, for a polynomial inside a stiff step.
inline constexpr double tolerated_inside = 0.6 * measured_error::tolerated;

/// The length at which a polynomial with that `error` over `h` would have a small one. On a stiff
/// problem the error falls as about the fourth power, whatever the degree.
template <class Value>
Value piece_length(const Value& h, double error, double most_growth = 2) {
  const double ratio = tolerated_inside / (3 * error + 1 / largest_size);
  return magnitude<Value>(h) *
         static_cast<Value>((std::min)(std::sqrt(std::sqrt(ratio)), most_growth));
}

/// A controlled run through a stiff step that has already been taken. It needs all the checks of a
/// step, since it can meet what the long one has passed over.
///
/// `try_step(t)` is one `attempt` of its `control` from `x` to `next`, which moves `t` if it
/// stands.
template <class Control>
class inner_run {
  using state = typename Control::space::state_type;
  using value = typename Control::value;

public:
  struct piece {
    value from{0}, to{0};
    row_polynomial<value> polynomial;
  };

  template <class Outer, class Stepper>
  inner_run(const Outer& outer, const Stepper& stepper)
      : control(outer.norm, outer.limits(), stepper) {}

  /// Nothing that it has done before has an effect on what follows. The first piece has that
  /// `length` at most.
  template <class Outer>
  void start(const Outer& outer, const state& from, const value& t, const value& end,
             const value& length) {
    detail::copy_state(x, from);
    t_ = t, end_ = end, dt = end - t, length_ = length, count_ = 0;
    fit_.forget();
    control.reset();
    control.take_over(outer);
  }

  /// Whether it can give the state at `when` without a new start: by `advance_to`, or from a piece.
  bool can_advance_to(const value& when) const { return !precedes(when, t_, dt); }
  bool can_find(const value& when) const {
    return count_ == 0 || precedes(pieces_[0].from, when, dt);
  }

  /// Takes `x` to `when`. Returns false if that needs more than so many `tries`, which it counts
  /// down.
  template <class Try>
  bool advance_to(const value& when, const Try& try_step, std::size_t& tries) {
    while (t_ != when) {
      if (tries-- == 0) return false;
      if (const auto t = try_towards(when, size(dt), try_step)) move_to(*t);
    }
    return true;
  }

  /// The piece that holds `when`. Each is as long as a polynomial allows.
  template <class Outer, class Try>
  piece& find(const Outer& outer, const value& when, const Try& try_step) {
    while (precedes(t_, when, dt)) add_piece(outer, try_step);
    return *std::partition_point(pieces_.data(), pieces_.data() + count_,
                                 [&](const piece& p) { return precedes(p.to, when, dt); });
  }

  Control control;
  state x{}, next{};
  value dt{0}; ///< That the control suggests.

private:
  /// An error that so many shorter pieces keep is that of their start, and is tolerated further.
  static constexpr unsigned patient_cuts = 4;
  /// For each coefficient, in all pieces. Beyond it, an earlier state takes the same pieces again.
  static constexpr std::size_t most_kept_numbers = std::size_t{1} << 18U;

  static value size(const value& h) { return magnitude<value>(h); }

  /// Returns the end of the step if it stands.
  template <class Try>
  std::optional<value> try_towards(const value& goal, const value& most, const Try& try_step) {
    const value left = goal - t_;
    dt = towards(left, at_least_a_tick(t_, value(left < 0 ? -most : most)));
    const bool is_last = dt == left;
    const value aim = t_ + dt;
    value t = t_;
    if (!try_step(t)) return std::nullopt;
    return is_last && t == aim ? goal : t;
  }

  void move_to(const value& t) {
    using std::swap;
    swap(x, next);
    t_ = t;
  }

  template <class Outer, class Try>
  void add_piece(const Outer& outer, const Try& try_step) {
    if (count_ > 1 && count_ * row_.count() > most_kept_numbers) {
      std::swap(pieces_[0], pieces_[count_ - 1]);
      count_ = 1;
    }
    if (pieces_.size() == count_) pieces_.emplace_back();
    piece& added = pieces_[count_];
    for (unsigned cuts = 0;;) {
      control.skip_low_orders(); // Their polynomials would be poorer still.
      const auto t = try_towards(end_, (std::min)(length_, size(dt)), try_step);
      if (!t) continue;
      auto& step = control.core().compositions()->step;
      row_.provide(1, step.size());
      detail::flatten(row_[0], next);
      const double error = fit_.fit(step, row_[0], added.polynomial);
      length_ = piece_length(value(*t - t_), error);
      if (error <= (++cuts > patient_cuts ? Control::tolerated_aside : tolerated_inside) ||
          size(value(*t - t_)) <= least_step(*t)) {
        added.from = t_, added.to = *t;
        ++count_;
        return move_to(*t);
      }
      control.take_over(outer);
    }
  }

  value t_{0}, end_{0}, length_{0};
  std::vector<piece>
      pieces_; // The first `count_` lead up to `t_`. The rest only keep their memory.
  std::size_t count_ = 0;
  step_fit<value> fit_;
  row_block<value> row_;
};

} // namespace gex::detail

#endif
