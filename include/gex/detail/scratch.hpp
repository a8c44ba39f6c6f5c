// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_DETAIL_SCRATCH_HPP
#define GEX_DETAIL_SCRATCH_HPP

#include <memory>
#include <utility>

namespace gex::detail {

/// Working memory that is made on demand and never copied. Odeint's drivers copy steppers
/// freely; this keeps the copies cheap and independent.
template <class T>
class scratch {
public:
  scratch() = default;
  scratch(const scratch&) noexcept {}
  scratch(scratch&&) noexcept = default;
  scratch& operator=(const scratch& other) noexcept {
    if (this != &other) clear();
    return *this;
  }
  scratch& operator=(scratch&&) noexcept = default;
  ~scratch() = default;

  template <class... Args>
  T& emplace(Args&&... args) {
    value_ = std::make_unique<T>(std::forward<Args>(args)...);
    return *value_;
  }
  void clear() noexcept { value_.reset(); }

  explicit operator bool() const noexcept { return value_ != nullptr; }
  T& operator*() const noexcept { return *value_; }
  T* operator->() const noexcept { return value_.get(); }

private:
  std::unique_ptr<T> value_;
};

} // namespace gex::detail

#endif
