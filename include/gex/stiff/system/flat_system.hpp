// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_SYSTEM_FLAT_SYSTEM_HPP
#define GEX_STIFF_SYSTEM_FLAT_SYSTEM_HPP

#include <gex/detail/config.hpp>
#include <gex/detail/width.hpp>

#include <algorithm>
#include <cstddef>

namespace gex::detail {
inline namespace GEX_DETAIL_WIDTH {

template <class Value>
class linearization;

/// A system on rows of real numbers, whatever its type and that of its state. A complex number
/// counts as two real ones, so a system need not be holomorphic.
template <class Value>
class flat_system {
public:
  /// Work that workers can share.
  class job {
  public:
    /// Does the items from `first` on, `stride` apart.
    virtual void run(flat_system& own, std::size_t first, std::size_t stride) const = 0;

  protected:
    ~job() = default;
  };

  /// f at `point`. The row lasts until the next call.
  virtual const Value* slope(const Value& t) = 0;

  /// Runs a job of `count` items, with a system for each worker.
  virtual void share(const job& work, std::size_t /*count*/) { work.run(*this, 0, 1); }

  /// Writes the user's Jacobian at `point`. Returns false if there is none.
  virtual bool write_jacobian(linearization<Value>& /*out*/, const Value& /*t*/) { return false; }

  Value* const point;

protected:
  explicit flat_system(Value* argument) : point(argument) {}
  ~flat_system() = default;
};

} // namespace GEX_DETAIL_WIDTH
} // namespace gex::detail

#endif
