// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_SUPPORT_SEALED_HPP
#define GEX_TEST_SUPPORT_SEALED_HPP

#include <gex/gex.hpp>

#include <cmath>
#include <limits>
#include <vector>

/// What a state has asked of its back end.
struct traffic {
  std::size_t launches = 0, reads = 0;
};

/// A state whose numbers gex can reach only through `transform` and `reduce`. It has no iterators,
/// no size and no arithmetic.
class sealed {
public:
  static inline traffic counts;

  sealed() = default;
  sealed(const sealed& other) : numbers_(other.numbers_) { ++counts.launches; }
  sealed(sealed&&) = default;
  sealed& operator=(const sealed& other) { return *this = sealed(other); }
  sealed& operator=(sealed&&) = default;
  ~sealed() = default;

  friend std::vector<double> fetch(const sealed& x) { return x.numbers_; }
  friend void store(sealed& x, const std::vector<double>& numbers) { x.numbers_ = numbers; }

private:
  template <class, class>
  friend struct gex::state_algebra;
  std::vector<double> numbers_;
};

template <>
struct gex::state_algebra<sealed> {
  static bool same_size(const sealed& x, const sealed& y) { return size(x) == size(y); }
  static std::size_t size(const sealed& x) { return x.numbers_.size(); }
  static void assign(sealed& x, const double* numbers) {
    x.numbers_.assign(numbers, numbers + size(x));
  }

  static void transform(const linear_map<sealed, double>& map) {
    ++sealed::counts.launches;
    for (std::size_t i = 0; i < size(*map.outputs[0]); ++i) {
      std::vector<double> sums(map.rows);
      for (std::size_t r = 0; r < map.rows; ++r)
        for (std::size_t j = 0; j < map.columns; ++j)
          sums[r] += map.matrix.at(r).at(j) * map.inputs[j]->numbers_.at(i);
      for (std::size_t r = 0; r < map.rows; ++r) map.outputs[r]->numbers_.at(i) = sums[r];
    }
  }

  static auto reduce(const weighted_max<sealed, double>& wanted) {
    ++sealed::counts.launches, ++sealed::counts.reads;
    weighted_max<sealed, double>::result_type largest{};
    for (std::size_t i = 0; i < size(*wanted.x); ++i) {
      const auto at = [i](const sealed* x) { return x != nullptr ? x->numbers_.at(i) : 0.0; };
      const double x = at(wanted.x), y = at(wanted.y);
      const double bound =
          wanted.absolute + at(wanted.absolutes) + wanted.of_change * std::abs(y - x) +
          (wanted.relative + at(wanted.relatives)) * std::max(std::abs(x), std::abs(y));
      for (std::size_t r = 0; r < wanted.rows; ++r) {
        const double e = at(wanted.states.at(r));
        largest[r] = std::max(largest[r], std::isfinite(e) ? std::abs(e) / bound : HUGE_VAL);
      }
    }
    return largest;
  }
};

#endif
