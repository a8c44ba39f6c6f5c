// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_AUTOMATIC_TURN_RULE_HPP
#define GEX_STIFF_AUTOMATIC_TURN_RULE_HPP

#include <algorithm>
#include <array>
#include <cmath>

namespace gex::detail {

/// Decides when a run turns from one kind of step to the other, from what each try has cost and
/// what the other kind would have spent to get as far.
///
/// It turns once the other kind would have saved the price of a turn, as in Page's cumulative sum
/// test. Those savings are only predicted. If a phase of steps did not pay, the next of its kind
/// needs several times the evidence, so the turns at a border grow only as the logarithm of the
/// steps.
class turn_rule {
public:
  bool is_stiff() const { return is_stiff_; }

  /// What the other kind would have saved lately.
  double lead() const { return lead_; }

  bool has_paid() const { return balance_ > 0; }

  void note(double own, double other) {
    // At the limit of stability some explicit steps come out short, and must not undo all the rest.
    lead_ = (std::max)(lead_ + (is_stiff_ ? own - other : (std::max)(own - other, -own / 2)), 0.0);
    balance_ += other - own;
    if (has_turned_ && !is_stiff_) forgone_ += (std::max)(own - other, 0.0);
  }

  bool is_due(double price) const {
    if (!is_stiff_) return (std::max)(lead_, forgone_ / 8) > price * caution_[1];
    // Stiff steps may need a while to outgrow a fast mode, so each trial is longer than the last.
    return lead_ > price * (std::max)(caution_[0], std::sqrt(caution_[1]));
  }

  /// The phase that ends has paid if it has saved `enough`.
  void turn(double enough) {
    double& caution = caution_[is_stiff_ ? 1 : 0];
    if (balance_ > enough)
      caution = 1;
    else if (has_turned_)
      caution *= 3;
    is_stiff_ = !is_stiff_;
    has_turned_ = true;
    lead_ = forgone_ = balance_ = 0;
  }

private:
  double lead_ = 0;
  // All that stiff steps would have saved in this phase. With a drive, their lead comes and goes.
  double forgone_ = 0;
  double balance_ = 0;                  // What this phase has saved.
  std::array<double, 2> caution_{1, 1}; // Against an explicit phase, and against a stiff one.
  bool is_stiff_ = false, has_turned_ = false;
};

} // namespace gex::detail

#endif
