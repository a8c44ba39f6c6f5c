// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_STEP_EULER_STEP_HPP
#define GEX_STIFF_STEP_EULER_STEP_HPP

#include <gex/detail/time_window.hpp>
#include <gex/method/rounded_table.hpp>
#include <gex/stiff/jacobian/linearization.hpp>
#include <gex/stiff/linear/pack_solver.hpp>
#include <gex/stiff/step/row_norm.hpp>
#include <gex/stiff/step/step_work.hpp>

namespace gex::detail {
inline namespace GEX_DETAIL_WIDTH {

/// What step control tells the steps that it runs.
template <class Value, std::size_t Size>
struct step_guidance {
  row_norm<Value, Size> norm, inner_norm; ///< Of the last step: for its end, and for dense output.
  double motion = 0;                      ///< About the size of the coming increment, in that norm.
  double fine_motion = 0; ///< The same, or its size over a tolerance that it must keep in the end.
  Value fine_scale{0};    ///< What turns a change into that.
  bool keeps_all = false; ///< Of the states that the compositions pass through.
};

/// The compositions of linearly implicit Euler, on rows of numbers. Each stage solves
/// (M - hJ) d = f(y, t) + h df/dt, and adds h d to y. The order holds for any J and df/dt;
/// stability needs good ones.
///
/// Compositions form groups, the longest first, and those of a group share the lanes of one
/// `pack_solver`. Groups do not depend on the executor, so neither do the bits. `Size` is the
/// count of numbers if that is small and fixed, and else 0.
template <class Value, std::size_t Size = 0>
class euler_step {
  using ops = packs<Value>;
  using pack = typename ops::type;
  static constexpr std::size_t width = ops::width;

public:
  using value_type = Value;
  using solver_type = pack_solver<Value, Size>;
  using rows_type = row_block<Value, Size>;
  using norm_type = row_norm<Value, Size>;
  using lane_set = typename solver_type::lane_set;

  using workspace = row_block<Value>;

  std::size_t size() const { return Size > 0 ? Size : linear.matrices.size; }
  std::size_t stride() const { return sheet_.stride(); }

  /// Starts a step whose Jacobian has been formed. `basic` is its length over the plan's delay.
  void lay_out(const step_plan<Value>& plan, const Value& start, const Value& basic,
               const time_window<Value>& times) {
    is_kept = false;
    table = plan.table.get();
    t = start, h = basic * static_cast<Value>(plan.delay), window = times;
    const std::size_t k = table->size();
    if (members_.size() < k)
      members_.resize((std::max)(k, usual_compositions)), terms_.resize(2 * members_.size());
    std::size_t rows = 0;
    for (std::size_t j = 0; j < k; ++j) {
      const std::size_t count = table->lengths[j] * plan.delay;
      const std::size_t kept =
          guidance && guidance->keeps_all ? count : (std::min)(count, 2 * kept_at_an_end);
      members_[j] = {count, rows, count - kept, basic / static_cast<Value>(table->lengths[j])};
      rows += kept;
    }
    sheet_.provide((std::max)(rows + 1, size() <= small_size ? usual_rows : 0), size());
    pivots.update(linear.matrices, substep(0));
    span_ = pivots.pivots ? width : 1;
    if (solvers_.size() < groups()) solvers_.resize(groups());
    factorizations += k;
  }

  const Value& substep(std::size_t j) const { return members_[j].substep; }
  const Value& least_substep() const { return substep(table->size() - 1); }
  std::size_t groups() const { return (table->size() + span_ - 1) / span_; }

  /// Those of the listed compositions that belong to a group.
  lane_set lanes_of(std::size_t group, const std::size_t* ids, std::size_t count) const {
    if (count == table->size()) return (lane_set{1} << members_of(group)) - 1;
    lane_set lanes = 0;
    for (const std::size_t* id = ids; id != ids + count; ++id)
      if (const std::size_t lane = member(group, 0) - *id; lane < span_)
        lanes |= lane_set{1} << lane;
    return lanes;
  }

  /// Throws `step_error` if a matrix is singular.
  void factor(std::size_t group) {
    typename ops::lanes substeps;
    const std::size_t count = members_of(group);
    for (std::size_t lane = 0; lane < width; ++lane)
      substeps[lane] = substep(member(group, (std::min)(lane, count - 1)));
    solvers_[group].factor(linear.matrices, pivots, substeps, count, full_jacobian());
  }

  /// For one substep that is none of the step's. Returns false if the matrix is singular.
  BOOST_NOINLINE bool factor_aside(solver_type& solver, const Value& length) try {
    ++factorizations;
    typename ops::lanes substeps;
    substeps.fill(length);
    pivots.update(linear.matrices, length);
    solver.factor(linear.matrices, pivots, substeps, 1, full_jacobian());
    return true;
  } catch (const step_error&) {
    return false;
  }

  /// After the first group has been factored: refines the solves as often as their rounding needs.
  void plan_refinements() {
    constexpr unsigned most = 6;
    constexpr double harmless_loss = 4; // Such a solve is as good as the slope that it is given.
    constexpr double unnoticed = 4;     // In units of the aim: the usual error of a stiff step.
    refinements_ = 0;
    const double loss = as_size(solvers_[0].loss);
    if (!solver_type::can_refine || !guidance || loss < harmless_loss) return;
    // The longest substep loses that much more than those of the first group.
    const double longer = static_cast<double>(table->lengths[member(0, members_of(0) - 1)]) / 2;
    const double rate = detail::to_double(linear.epsilon) * loss * longer;
    double rounding = rate * table->amplification; // As a share of the increment, at worst.
    if (rate >= 0.5 || rounding * guidance->fine_motion <= 1 || first_refinement() <= unnoticed)
      return;
    do ++refinements_, rounding *= rate;
    while (refinements_ < most && rounding * guidance->motion > 1);
  }

  /// Runs the `wanted` lanes of a group. For each stage, `evaluate(last, times, busy, moved,
  /// slopes, spare)` must write the slopes of those among the first `busy`. Their changes so far
  /// are in the rows `last`. The last three are rows of packs, and the first of them has the same
  /// changes.
  template <class Evaluate>
  BOOST_FORCEINLINE void run(std::size_t group, lane_set wanted, workspace& work,
                             const Evaluate& evaluate) {
    const solver_type& solver = solvers_[group];
    const std::size_t n = size(), first = member(group, 0);
    work.provide(spare + (refinements_ > 0 ? 3 : 1), stride() * width);
    // On the stack, the rows of a fixed size can stay in registers.
    std::array<Value, ops::stride(Size) * width> own_sums{}, own_b{}, own_d{};
    Value *const sums = Size > 0 ? own_sums.data() : work[moved],
                 *const b = Size > 0 ? own_b.data() : work[slopes],
                 *const d = Size > 0 ? own_d.data() : work[solution];
    const Value *const start = linear.slope(), *const drive = linear.time_derivative();
    std::size_t busy = members_of(group);
    while ((wanted >> (busy - 1) & 1U) == 0) --busy;
    pack steps = ops::keep_first(ops::load(solver.substeps.data()), busy), reached{};
    const pack earliest = ops::all(window.earliest), latest = ops::all(window.latest);
    for (std::size_t i = 0; i < n; ++i)
      ops::store(sums + i * width, pack{}), ops::store(b + i * width, ops::all(start[i]));
    std::array<Value*, width> last{}; // Null for the lanes that are not wanted.
    for (std::size_t lane = 0; lane < busy; ++lane)
      if ((wanted >> lane & 1U) != 0) last[lane] = sheet_[0];
    for (std::size_t stage = 1;; ++stage) {
      for (std::size_t i = 0; drive != nullptr && i < n; ++i)
        ops::store(b + i * width, pack(ops::load(b + i * width) + drive[i] * steps));
      solve_stage(solver, wanted, b, d, work);
      for (std::size_t i = 0; i < n * width; i += width)
        ops::store(sums + i, pack(ops::load(sums + i) + steps * ops::load(d + i)));
      for (std::size_t lane = 0; lane < width; ++lane)
        if (last[lane] != nullptr) last[lane] = sheet_[row_of(first - lane, stage)];
      ops::unzip(stride(), sums, last);
      if (stage == members_[first - (busy - 1)].count) {
        do {
          last[--busy] = nullptr;
          wanted &= ~(lane_set{1} << busy);
        } while (busy > 0 && (wanted >> (busy - 1) & 1U) == 0);
        if (busy == 0) return;
        steps = ops::keep_first(steps, busy);
      }
      reached += Value(1);
      evaluate(last, ops::smaller(ops::larger(pack(t + reached * steps), earliest), latest), busy,
               sums, b, work[spare]);
    }
  }

  /// The composition in a lane.
  std::size_t member(std::size_t group, std::size_t lane) const {
    return table->size() - 1 - group * span_ - lane;
  }

  /// How far composition `j` has moved the state after a `stage`. Unless the guidance `keeps_all`,
  /// only the first two and the last two last.
  const Value* after(std::size_t j, std::size_t stage) const { return sheet_[row_of(j, stage)]; }

  /// How far the longest composition has moved it in all.
  const Value* finest_change() const {
    return after(table->size() - 1, members_[table->size() - 1].count);
  }

  /// All the rows of composition `j`, as their start and their count of numbers.
  std::pair<Value*, std::size_t> rows_of(std::size_t j) {
    const composition& c = members_[j];
    return {sheet_[c.row + 1], (c.count - c.dropped) * stride()};
  }

  /// The weighted sum of the whole increments.
  GEX_DETAIL_OPAQUE void sum(const std::vector<Value>& weights, Value* out) {
    for (std::size_t j = 0; j < weights.size(); ++j)
      terms_[j] = {weights[j], after(j, members_[j].count)};
    sum_terms(weights.size(), out);
  }

  /// The three estimates, in rows that follow each other. One that the method lacks is the first.
  GEX_DETAIL_OPAQUE void sum_estimates(Value* out) const {
    std::array<const Value*, 3> weights{};
    for (std::size_t i = 0; i < 3; ++i)
      weights[i] = table
                       ->weights[table->orders[of_estimate + i] > 0 ? of_estimate + i
                                                                    : std::size_t{of_estimate}]
                       .data();
    for (std::size_t i = 0, k = table->size(); i < stride(); i += width) {
      pack fine{}, rough{}, coarse{};
      for (std::size_t j = 0; j < k; ++j) {
        const pack change =
            ops::load(sheet_[members_[j].row + members_[j].count - members_[j].dropped] + i);
        fine += weights[0][j] * change, rough += weights[1][j] * change,
            coarse += weights[2][j] * change;
      }
      ops::store(out + i, fine), ops::store(out + stride() + i, rough),
          ops::store(out + 2 * stride() + i, coarse);
    }
  }

  /// The weighted sum of the increments after two stages.
  void sum_of_starts(const std::vector<Value>& weights, Value* out) {
    for (std::size_t j = 0; j < weights.size(); ++j) terms_[j] = {weights[j], after(j, 2)};
    sum_terms(weights.size(), out);
  }

  /// The weighted sum of the slopes in the second stage, or in the last.
  void sum_of_slopes(const std::vector<Value>& weights, bool is_at_end, Value* out) {
    const Value inverse = 1 / h;
    for (std::size_t j = 0; j < weights.size(); ++j) {
      const std::size_t stage = is_at_end ? members_[j].count : 2;
      const Value weight = weights[j] * static_cast<Value>(members_[j].count) * inverse;
      terms_[2 * j] = {weight, after(j, stage)};
      terms_[2 * j + 1] = {Value(-weight), after(j, stage - 1)};
    }
    sum_terms(2 * weights.size(), out);
  }

  /// That of the last stage of the longest composition.
  void last_change(Value* out) const {
    const std::size_t j = table->size() - 1, count = members_[j].count;
    const Value *const to = after(j, count), *const from = after(j, count - 1);
    for (std::size_t i = 0; i < stride(); i += width)
      ops::store(out + i, pack(ops::load(to + i) - ops::load(from + i)));
  }

  /// out += J v
  BOOST_FORCEINLINE void add_jacobian_times(const Value* BOOST_RESTRICT v,
                                            Value* BOOST_RESTRICT out) const {
    if constexpr (Size > 0)
      if (const Value* const full = full_jacobian()) {
        for (std::size_t j = 0; j < Size; ++j)
          for (std::size_t i = 0; i < Size; ++i) out[i] += full[j * Size + i] * v[j];
        return;
      }
    linear.matrices.add_jacobian_times(v, out);
  }

  /// (M - hJ) d = b for the `least_substep`.
  void solve(const Value* b, Value* d) { solvers_[0].solve_row(b, d, own_work); }

  /// That of the longest substep, which is in its last lane.
  const solver_type& coarsest_solver() const { return solvers_[groups() - 1]; }

  /// What earlier steps have taught.
  void forget() {
    linear.forget();
    for (solver_type& solver : solvers_) solver.forget();
  }

  step_work work() const {
    const auto n = static_cast<double>(size());
    const elimination* const e = pivots.pivots.get();
    return {n,
            static_cast<double>(linear.matrices.pattern.rows.size()),
            e != nullptr ? static_cast<double>(e->lower.columns.size() + e->upper.columns.size())
                         : n * n / 4,
            e != nullptr ? e->updates : n * n * n / 48,
            static_cast<double>(linear.cost()),
            span_};
  }

  linearization<Value> linear;
  usual_pivots<Value> pivots;
  std::optional<step_guidance<Value, Size>> guidance; ///< Without it, a step forgets those before.
  workspace own_work;
  bool is_kept = false; ///< Set by whoever comes back for the rows, and cleared when they are lost.
  std::uint64_t factorizations = 0;

  // Of the last step.
  const rounded_table<Value>* table = nullptr;
  Value t{0}, h{0};
  time_window<Value> window;

private:
  /// The rows of packs of one worker.
  enum : std::size_t { moved, slopes, solution, spare };
  static constexpr std::size_t kept_at_an_end = 2;
  /// A small system gets room for so many at once, as allocations are much of a short run.
  static constexpr std::size_t small_size = 64, usual_compositions = 12, usual_rows = 45;

  struct composition {
    std::size_t count, row, dropped; // Its stages, the row before its own, and those not kept.
    Value substep;
  };
  struct term {
    Value weight;
    const Value* row;
  };

  BOOST_FORCEINLINE void solve_stage(const solver_type& solver, lane_set wanted,
                                     [[maybe_unused]] const Value* b, [[maybe_unused]] Value* d,
                                     workspace& work) const {
    if constexpr (Size > 0) {
      if (BOOST_LIKELY(solver.fixed() != nullptr && refinements_ == 0))
        return solver.fixed()->solve(b, d);
      for (std::size_t i = 0; i < Size * width; i += width)
        ops::store(work[slopes] + i, ops::load(b + i));
    }
    solver.solve(work[slopes], work[solution], wanted, work[spare]);
    for (unsigned i = 0; i < refinements_; ++i)
      solver.refine(linear.matrices, work[slopes], work[solution], wanted, work[spare]);
    if constexpr (Size > 0)
      for (std::size_t i = 0; i < Size * width; i += width)
        ops::store(d + i, ops::load(work[solution] + i));
  }

  /// What a refinement of the first stage would make of the whole step, in units of the aim.
  BOOST_NOINLINE double first_refinement() {
    workspace& work = own_work;
    work.provide(spare + 3, stride() * width);
    const solver_type& solver = solvers_[0];
    const lane_set all = (lane_set{1} << members_of(0)) - 1;
    for (std::size_t i = 0; i < size(); ++i)
      ops::store(work[slopes] + i * width, ops::all(linear.slope()[i]));
    solver.solve(work[slopes], work[solution], all, work[spare]);
    std::copy_n(work[solution], size() * width, work[moved]);
    solver.refine(linear.matrices, work[slopes], work[solution], all, work[spare]);
    Value most(0);
    for (std::size_t i = 0; i < size(); ++i) {
      const pack change =
          ops::load(work[solution] + i * width) - ops::load(work[moved] + i * width);
      most = (std::max)(most,
                        Value(ops::largest(ops::keep_first(ops::absolute(change), members_of(0))) *
                              (std::max)(guidance->norm.scales()[i], guidance->fine_scale)));
    }
    return as_size(Value(most * magnitude<Value>(h))) * table->amplification;
  }

  const Value* full_jacobian() const { return linear.full.empty() ? nullptr : linear.full.data(); }

  std::size_t members_of(std::size_t group) const {
    return (std::min)(span_, table->size() - group * span_);
  }

  /// Row 0 is zero.
  std::size_t row_of(std::size_t j, std::size_t stage) const {
    const composition& c = members_[j];
    return stage == 0
               ? 0
               : c.row + (stage <= kept_at_an_end
                              ? stage
                              : (std::max)(stage, kept_at_an_end + 1 + c.dropped) - c.dropped);
  }

  GEX_DETAIL_OPAQUE void sum_terms(std::size_t count, Value* out) const {
    const term* const terms = terms_.data();
    ops::sum_rows(
        stride(), count, [terms](std::size_t j) -> const Value& { return terms[j].weight; },
        [terms](std::size_t j) { return terms[j].row; }, out);
  }

  std::vector<composition> members_;
  std::vector<term> terms_;
  std::vector<solver_type> solvers_;
  rows_type sheet_;
  std::size_t span_ = width;
  unsigned refinements_ = 0;
};

} // namespace GEX_DETAIL_WIDTH
} // namespace gex::detail

#endif
