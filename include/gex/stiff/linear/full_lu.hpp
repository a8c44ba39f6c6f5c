// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_LINEAR_FULL_LU_HPP
#define GEX_STIFF_LINEAR_FULL_LU_HPP

#include <gex/stiff/linear/elimination.hpp>

#include <memory>

namespace gex::detail {

/// The factors of M - hJ for one h. Where they are large and nearly full, a blocked LU is
/// faster than a `pack_lu`.
template <class Value>
class full_lu {
public:
  using maker = std::unique_ptr<full_lu> (*)();

  full_lu() = default;
  full_lu(const full_lu&) = delete;
  full_lu& operator=(const full_lu&) = delete;
  virtual ~full_lu() = default;

  /// Returns by about what factor the rounding of a solve exceeds that of its result.
  virtual Value factor(const pencil<Value>& p, const Value& h) = 0;
  virtual bool has_negative_determinant() const = 0;

  /// The numbers of `b` and `d` are `stride` apart.
  virtual void solve(const Value* b, Value* d, std::size_t stride) const = 0;
};

} // namespace gex::detail

#endif
