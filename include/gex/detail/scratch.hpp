// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_DETAIL_SCRATCH_HPP
#define GEX_DETAIL_SCRATCH_HPP

#include <utility>

namespace gex::detail {

/// Working memory that is made on demand and never copied. Odeint's drivers copy steppers
/// freely; this keeps the copies cheap and independent. A `std::unique_ptr` would do, but is slow
/// to compile.
template <class T>
class scratch {
public:
  scratch() = default;
  scratch(const scratch&) noexcept {}
  scratch(scratch&& other) noexcept : value_(other.value_) { other.value_ = nullptr; }
  scratch& operator=(const scratch& other) noexcept {
    if (this != &other) clear();
    return *this;
  }
  scratch& operator=(scratch&& other) noexcept {
    take(std::exchange(other.value_, nullptr));
    return *this;
  }
  ~scratch() { delete value_; }

  template <class Made = T, class... Args>
  T& emplace(Args&&... args) {
    take(new Made(static_cast<Args&&>(args)...));
    return *value_;
  }

  /// The value, which is made from `args` if there is none.
  template <class... Args>
  T& get_or_emplace(const Args&... args) {
    return value_ != nullptr ? *value_ : emplace(args...);
  }

  void clear() noexcept { take(nullptr); }

  explicit operator bool() const noexcept { return value_ != nullptr; }
  T& operator*() const noexcept { return *value_; }
  T* operator->() const noexcept { return value_; }

private:
  void take(T* value) noexcept {
    delete value_;
    value_ = value;
  }

  T* value_ = nullptr;
};

} // namespace gex::detail

#endif
