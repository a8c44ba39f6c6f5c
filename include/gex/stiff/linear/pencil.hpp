// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_LINEAR_PENCIL_HPP
#define GEX_STIFF_LINEAR_PENCIL_HPP

#include <gex/detail/number.hpp>
#include <gex/stiff/system/forms.hpp>

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

namespace gex::detail {

using index_list = std::vector<std::uint32_t>;

inline std::uint32_t to_index(std::size_t i) {
  return static_cast<std::uint32_t>(i);
}

/// The places of a square matrix's entries, column by column and with rising rows.
struct column_pattern {
  std::size_t size() const { return starts.size() - 1; }

  /// Calls `f(row, column, place)` for each entry.
  template <class F>
  BOOST_FORCEINLINE void for_each(const F& f) const {
    for (std::size_t j = 0, n = size(), place = 0; j < n; ++j)
      for (const std::size_t end = starts[j + 1]; place < end; ++place)
        f(std::size_t{rows[place]}, j, place);
  }

  /// `rows.size()` if the entry has none.
  std::size_t place_of(std::size_t i, std::size_t j) const {
    const auto last = rows.begin() + starts[j + 1];
    const auto found = std::lower_bound(rows.begin() + starts[j], last, i);
    return found != last && *found == i ? static_cast<std::size_t>(found - rows.begin())
                                        : rows.size();
  }

  /// Of the entries that `each(f)` passes to `f(row, column)`, in any order and perhaps twice.
  template <class Each>
  static column_pattern of(std::size_t size, const Each& each) {
    column_pattern p{index_list(size + 2), {}};
    each([&](std::size_t /*i*/, std::size_t j) { ++p.starts[j + 2]; });
    std::partial_sum(p.starts.begin(), p.starts.end(), p.starts.begin());
    p.rows.resize(p.starts.back());
    p.starts.pop_back();
    each([&](std::size_t i, std::size_t j) { p.rows[p.starts[j + 1]++] = to_index(i); });
    p.tidy();
    return p;
  }

  index_list starts, rows;

private:
  BOOST_NOINLINE void tidy() {
    std::uint32_t kept = 0;
    for (std::size_t j = 0, place = 0; j < size(); ++j) {
      const std::size_t end = starts[j + 1];
      if (!std::is_sorted(rows.data() + place, rows.data() + end))
        std::sort(rows.data() + place, rows.data() + end);
      for (; place < end; ++place)
        if (kept == starts[j] || rows[kept - 1] != rows[place]) rows[kept++] = rows[place];
      starts[j + 1] = kept;
    }
    rows.resize(kept);
  }
};

/// The real matrices M and J of M - hJ, on one pattern. That has the diagonal and the entries of M,
/// and grows by those of J as they show up.
template <class Value>
class pencil {
public:
  /// Without entries of J. M is the identity unless it `is_given`.
  void reset(std::size_t count, bool is_given, std::vector<matrix_entry<Value>> entries) {
    size = count;
    has_mass = is_given;
    mass_entries = std::move(entries);
    mass_rows.assign(size, Value(has_mass ? 0 : 1));
    for (const matrix_entry<Value>& e : mass_entries) mass_rows[e.row] += magnitude<Value>(e.value);
    forget_pattern();
  }

  void forget_pattern() { pattern.starts.clear(); }

  /// The next `set_sparse` forgets it, but keeps its analysis if it finds the same again.
  void doubt_pattern() { is_doubted_ = true; }

  /// Adds the entries that `each(f)` passes to `f(row, column)`, and sets J to zero.
  template <class Each>
  void widen(const Each& each) {
    pattern = widened(each);
    place_mass();
  }

  /// Takes J from a full matrix, stored by columns.
  void set_dense(const Value* full) {
    if (pattern.starts.empty() && keeps_zeros) widen_to(full);
    if (!pattern.starts.empty() && pattern.rows.size() == size * size)
      return void(std::copy_n(full, size * size, jacobian.data()));
    std::size_t left = 0;
    for (std::size_t i = 0; i < size * size; ++i) left += full[i] != 0 ? 1 : 0;
    const auto gather = [&] {
      pattern.for_each([&](std::size_t i, std::size_t j, std::size_t place) {
        jacobian[place] = full[j * size + i];
        left -= jacobian[place] != 0 ? 1 : 0;
      });
    };
    if (!pattern.starts.empty()) gather();
    if (left == 0 && !pattern.starts.empty()) return;
    widen_to(full);
    gather();
  }

  /// Takes J from the entries that `each(f)` passes to `f(row, column, entry)`.
  template <class Each>
  void set_sparse(const Each& each) {
    const auto places = [&](const auto& f) {
      each([&](std::size_t i, std::size_t j, const Value&) { f(i, j); });
    };
    if (std::exchange(is_doubted_, false)) {
      const column_pattern old = std::exchange(pattern, {});
      pattern = widened(places);
      if (pattern.starts != old.starts || pattern.rows != old.rows) place_mass();
    }
    bool fits = !pattern.starts.empty();
    const auto put = [&](std::size_t i, std::size_t j, const Value& e) {
      const std::size_t place = pattern.place_of(i, j);
      fits = fits && place < pattern.rows.size();
      if (fits) jacobian[place] = e;
    };
    std::fill(jacobian.begin(), jacobian.end(), Value(0));
    if (fits) each(put);
    if (fits) return;
    widen(places);
    fits = true;
    each(put);
  }

  /// Calls `f(row, column, entry)` for J.
  template <class F>
  BOOST_FORCEINLINE void for_each(const F& f) const {
    pattern.for_each(
        [&](std::size_t i, std::size_t j, std::size_t place) { f(i, j, jacobian[place]); });
  }

  /// out += factor M v
  void add_mass_times(const Value& factor, const Value* v, Value* out) const {
    if (!has_mass)
      for (std::size_t i = 0; i < size; ++i) out[i] += factor * v[i];
    for (const matrix_entry<Value>& e : mass_entries) out[e.row] += factor * e.value * v[e.column];
  }

  /// out += J v
  void add_jacobian_times(const Value* v, Value* out) const {
    for_each([&](std::size_t i, std::size_t j, const Value& e) { out[i] += e * v[j]; });
  }

  /// The sums of |J_ij v_j| over each row, or of |J_ij| if `v` is null.
  void terms(const Value* v, Value* out) const {
    std::fill_n(out, size, Value(0));
    for_each([&](std::size_t i, std::size_t j, const Value& e) {
      out[i] += magnitude<Value>(v != nullptr ? Value(e * v[j]) : e);
    });
  }

  /// Turns `f` into about the change that it makes in a time `h`, without a solve.
  void damp(Value* f, const Value& h, Value* spare) const {
    if (has_mass) terms(nullptr, spare);
    for (std::size_t i = 0; i < size; ++i) {
      const Value& rate = mass_rows[i] > 0 ? jacobian[diagonal[i]] : spare[i];
      if (f[i] != 0) f[i] *= h / (mass_rows[i] + magnitude<Value>(Value(h * rate)));
    }
  }

  std::size_t size = 0;
  bool has_mass = false;
  bool keeps_zeros = false; ///< Of a full J, for an LU that follows no pattern.
  std::vector<matrix_entry<Value>> mass_entries;
  column_pattern pattern;
  std::uint64_t patterns = 0; ///< How many it has had.
  index_list diagonal;        ///< Its places.
  /// By place. A last entry of zero stands for all that have none.
  std::vector<Value> jacobian, mass;
  std::vector<Value> mass_rows; ///< The sums of |M_ij| over each row.

private:
  template <class Each>
  column_pattern widened(const Each& each) const {
    return column_pattern::of(size, [&](const auto& f) {
      for_known(f);
      each(f);
    });
  }

  /// `widen` without sorting.
  BOOST_NOINLINE void widen_to(const Value* full) {
    std::vector<char> is_in(size * size);
    for_known([&](std::size_t i, std::size_t j) { is_in[j * size + i] = 1; });
    pattern.starts.assign(size + 1, 0);
    pattern.rows.resize(size * size);
    std::uint32_t count = 0;
    for (std::size_t j = 0; j < size; pattern.starts[++j] = count)
      for (std::size_t i = 0; i < size; ++i) {
        pattern.rows[count] = to_index(i);
        count += keeps_zeros || is_in[j * size + i] != 0 || full[j * size + i] != 0 ? 1U : 0U;
      }
    pattern.rows.resize(count);
    place_mass();
  }

  template <class F>
  void for_known(const F& f) const {
    if (!pattern.starts.empty())
      return pattern.for_each(
          [&](std::size_t i, std::size_t j, std::size_t /*place*/) { f(i, j); });
    for (std::size_t i = 0; i < size; ++i) f(i, i);
    for (const matrix_entry<Value>& e : mass_entries) f(e.row, e.column);
  }

  BOOST_NOINLINE void place_mass() {
    ++patterns;
    jacobian.assign(pattern.rows.size() + 1, Value(0));
    mass = jacobian;
    diagonal.resize(size);
    for (std::size_t i = 0; i < size; ++i) {
      diagonal[i] = to_index(pattern.place_of(i, i));
      if (!has_mass) mass[diagonal[i]] = 1;
    }
    for (const matrix_entry<Value>& e : mass_entries)
      mass[pattern.place_of(e.row, e.column)] = e.value;
  }

  bool is_doubted_ = false;
};

} // namespace gex::detail

#endif
