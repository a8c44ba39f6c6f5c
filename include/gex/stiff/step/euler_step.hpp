// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_STEP_EULER_STEP_HPP
#define GEX_STIFF_STEP_EULER_STEP_HPP

#include <gex/detail/time_window.hpp>
#include <gex/stiff/jacobian/linearization.hpp>
#include <gex/stiff/linear/pack_solver.hpp>
#include <gex/stiff/step/row_norm.hpp>
#include <gex/stiff/step/stage_rows.hpp>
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
class euler_step : public stage_rows<Value, Size> {
  using ops = packs<Value>;
  using pack = typename ops::type;
  using base = stage_rows<Value, Size>;
  using base::kept_at_an_end, base::members_, base::row_of, base::sheet_;
  static constexpr std::size_t width = ops::width;

public:
  using value_type = Value;
  using solver_type = pack_solver<Value, Size>;
  using rows_type = row_block<Value, Size>;
  using norm_type = row_norm<Value, Size>;
  using lane_set = typename solver_type::lane_set;

  using workspace = row_block<Value>;
  using base::stride, base::substep, base::table;

  std::size_t size() const { return Size > 0 ? Size : linear.matrices.size; }

  /// Starts a step whose Jacobian has been formed. `basic` is its length over the plan's delay.
  void lay_out(const step_plan<Value>& plan, const Value& start, const Value& basic,
               const time_window<Value>& times) {
    is_kept = false;
    this->lay_out_rows(plan, basic, size(), guidance && guidance->keeps_all);
    t = start, h = basic * static_cast<Value>(plan.delay), window = times;
    pivots.update(linear.matrices, substep(0));
    span_ = linear.matrices.keeps_zeros || pivots.pivots ? width : 1;
    if (solvers_.size() < groups()) solvers_.resize(groups());
    factorizations += table->size();
  }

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
    solvers_[group].factor(linear.matrices, pivots, substeps, count);
  }

  /// For one substep that is none of the step's. Returns false if the matrix is singular.
  BOOST_NOINLINE bool factor_aside(solver_type& solver, const Value& length) try {
    ++factorizations;
    typename ops::lanes substeps;
    substeps.fill(length);
    pivots.update(linear.matrices, length);
    solver.factor(linear.matrices, pivots, substeps, 1);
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

  /// Runs the `wanted` lanes of a group. For each stage, `evaluate(last, times, busy, slopes,
  /// spare)` must write the slopes of those among the first `busy`. Their changes so far are in the
  /// rows `last`. The last two are rows of packs.
  template <class Evaluate>
  BOOST_FORCEINLINE void run(std::size_t group, lane_set wanted, workspace& work,
                             const Evaluate& evaluate) {
    const solver_type& solver = solvers_[group];
    const std::size_t n = size(), first = member(group, 0);
    provide(work);
    // On the stack, the rows of a fixed size can stay in registers.
    std::array<Value, ops::stride(Size) * width> own_sums{}, own_b{}, own_d{};
    Value *const sums = Size > 0 ? own_sums.data() : work[moved],
                 *const b = Size > 0 ? own_b.data() : work[slopes],
                 *const d = Size > 0 ? own_d.data() : work[solution];
    const Value* const start = linear.slope();
    std::size_t busy = members_of(group);
    while ((wanted >> (busy - 1) & 1U) == 0) --busy;
    pack steps = ops::keep_first(ops::load(solver.substeps.data()), busy), reached{};
    for (std::size_t i = 0; i < n; ++i)
      ops::store(sums + i * width, pack{}), ops::store(b + i * width, ops::all(start[i]));
    std::array<Value*, width> last{}; // Null for the lanes that are not wanted.
    for (std::size_t lane = 0; lane < busy; ++lane)
      if ((wanted >> lane & 1U) != 0) last[lane] = sheet_[0];
    for (std::size_t stage = 1;; ++stage) {
      solve_stage(solver, n, wanted, steps, b, d, work);
      for (std::size_t lane = 0; lane < width; ++lane)
        if (last[lane] != nullptr) last[lane] = sheet_[row_of(first - lane, stage)];
      const auto advance = [&](std::size_t i) GEX_DETAIL_INLINE_LAMBDA {
        if (i >= n * width) return pack{};
        const pack sum = ops::load(sums + i) + steps * ops::load(d + i);
        ops::store(sums + i, sum);
        return sum;
      };
      ops::unzip(stride(), advance, last);
      if (stage == members_[first - (busy - 1)].count) {
        do {
          last[--busy] = nullptr;
          wanted &= ~(lane_set{1} << busy);
        } while (busy > 0 && (wanted >> (busy - 1) & 1U) == 0);
        if (busy == 0) return;
        steps = ops::keep_first(steps, busy);
      }
      reached += Value(1);
      evaluate(last, times_after(pack(reached * steps)), busy, b, work[spare]);
    }
  }

  /// Runs all groups, for a system of `Count` numbers that takes rows of packs: `evaluate(times,
  /// busy, moved, slopes)`. The groups take turns, so that a stage need not wait for the last.
  template <std::size_t Count, class Evaluate>
  BOOST_FORCEINLINE void run_in_lanes(const Evaluate& evaluate) {
    constexpr std::size_t length = ops::stride(Count), row = Count * width;
    const std::size_t k = table->size();
    provide(own_work);
    changes_.provide(2 * groups(), row);
    Value *from = changes_[0], *to = changes_[groups()];
    const auto* const members = members_.data();
    const bool keeps_all = guidance && guidance->keeps_all;
    pack reached{};
    // The compositions before `ended` have ended.
    for (std::size_t stage = 1, ended = 0; ended < k; ++stage, std::swap(from, to)) {
      for (std::size_t group = 0; group * width < k - ended; ++group) {
        const solver_type& solver = solvers_[group];
        const std::size_t busy = (std::min)(width, k - ended - group * width);
        const pack steps = ops::keep_first(ops::load(solver.substeps.data()), busy);
        const Value* const before = from + group * row;
        Value* const now = to + group * row;
        std::array<Value, Count * width> b, d;
        if (stage == 1) {
          for (std::size_t i = 0; i < Count; ++i) {
            ops::store(from + group * row + i * width, pack{});
            ops::store(&b[i * width], ops::all(linear.slope()[i]));
          }
        } else {
          evaluate(times_after(pack(reached * steps)), busy, before, b.data());
        }
        solve_stage(solver, Count, (lane_set{1} << busy) - 1, steps, b.data(), d.data(), own_work);
        for (std::size_t i = 0; i < Count * width; i += width)
          ops::store(now + i, pack(ops::load(before + i) + steps * ops::load(&d[i])));
        if (stage > kept_at_an_end && !keeps_all) continue;
        std::array<Value*, width> rows{};
        for (std::size_t lane = 0; lane < width; ++lane)
          if (lane < busy) rows[lane] = sheet_[members[k - 1 - group * width - lane].row + stage];
        const auto change = [now](std::size_t i) GEX_DETAIL_INLINE_LAMBDA {
          return i < row ? ops::load(now + i) : pack{};
        };
        ops::unzip(length, change, rows);
      }
      for (; ended < k && members[ended].count == stage; ++ended) {
        const std::size_t place = k - 1 - ended, at = place / width * row + place % width;
        Value* const last = sheet_[members[ended].last_row];
        ops::template take_lane<Count>(from + at, last - length);
        ops::template take_lane<Count>(to + at, last);
      }
      reached += Value(1);
    }
  }

  /// The composition in a lane.
  std::size_t member(std::size_t group, std::size_t lane) const {
    return table->size() - 1 - group * span_ - lane;
  }

  /// out += J v
  BOOST_FORCEINLINE void add_jacobian_times(const Value* BOOST_RESTRICT v,
                                            Value* BOOST_RESTRICT out) const {
    if constexpr (Size > 0)
      if (linear.matrices.keeps_zeros) {
        const Value* const full = linear.matrices.jacobian.data();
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
    const auto jacobian = static_cast<double>(linear.cost());
    // An entry takes a `fixed_lu` about a quarter of the time.
    if (linear.matrices.keeps_zeros)
      return {n, n * n / 2, n * n / 4, n * n * n / 12, jacobian, span_};
    const elimination* const e = pivots.pivots.get();
    return {n,
            static_cast<double>(linear.matrices.pattern.rows.size()),
            e != nullptr ? static_cast<double>(e->lower.columns.size() + e->upper.columns.size())
                         : n * n / 4,
            e != nullptr ? e->updates : n * n * n / 48,
            jacobian,
            span_};
  }

  linearization<Value> linear;
  usual_pivots<Value> pivots;
  std::optional<step_guidance<Value, Size>> guidance; ///< Without it, a step forgets those before.
  workspace own_work;
  bool is_kept = false; ///< Set by whoever comes back for the rows, and cleared when they are lost.
  std::uint64_t factorizations = 0;

  // Of the last step.
  Value t{0}, h{0};
  time_window<Value> window;

private:
  /// The rows of packs of one worker.
  enum : std::size_t { moved, slopes, solution, spare };

  void provide(workspace& work) const {
    work.provide(spare + (refinements_ > 0 ? 3 : 1), stride() * width);
  }

  BOOST_FORCEINLINE pack times_after(const pack& passed) const {
    return ops::smaller(ops::larger(pack(t + passed), ops::all(window.earliest)),
                        ops::all(window.latest));
  }

  /// From the slopes `b` of `n` numbers to the velocities `d`.
  BOOST_FORCEINLINE void solve_stage(const solver_type& solver, std::size_t n, lane_set wanted,
                                     const pack& steps, Value* b, Value* d, workspace& work) const {
    if (const Value* const drive = linear.time_derivative())
      for (std::size_t i = 0; i < n; ++i)
        ops::store(b + i * width, pack(ops::load(b + i * width) + drive[i] * steps));
    if constexpr (Size > 0) {
      if (BOOST_LIKELY(solver.fixed() != nullptr && refinements_ == 0))
        return solver.fixed()->solve(b, d);
      // The copies let `b` and `d` stay in registers on the other path.
      for (std::size_t i = 0; i < Size * width; i += width)
        ops::store(work[slopes] + i, ops::load(b + i));
      solve_and_refine(solver, wanted, work[slopes], work[solution], work[spare]);
      for (std::size_t i = 0; i < Size * width; i += width)
        ops::store(d + i, ops::load(work[solution] + i));
    } else {
      solve_and_refine(solver, wanted, b, d, work[spare]);
    }
  }

  BOOST_FORCEINLINE void solve_and_refine(const solver_type& solver, lane_set wanted,
                                          const Value* b, Value* d, Value* rows) const {
    solver.solve(b, d, wanted, rows);
    for (unsigned i = 0; i < refinements_; ++i) solver.refine(linear.matrices, b, d, wanted, rows);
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

  std::size_t members_of(std::size_t group) const {
    return (std::min)(span_, table->size() - group * span_);
  }

  std::vector<solver_type> solvers_;
  workspace changes_; // Of each group before and after a stage, in `run_in_lanes`.
  std::size_t span_ = width;
  unsigned refinements_ = 0;
};

} // namespace GEX_DETAIL_WIDTH
} // namespace gex::detail

#endif
