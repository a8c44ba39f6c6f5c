// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_DETAIL_OFF_STACK_HPP
#define GEX_DETAIL_OFF_STACK_HPP

#include <memory>
#include <type_traits>
#include <utility>

namespace gex::detail {

/// A `T` that lies on the heap if it is large. A state of fixed size may have megabytes, several
/// times that in lanes, and a worker's stack is small. Copies are deep.
template <class T, bool IsLarge = (sizeof(T) > 16384)>
class off_stack {
public:
  off_stack() : value_() {}
  template <class... Args>
  explicit off_stack(std::in_place_t /*tag*/, Args&&... args)
      : value_(std::forward<Args>(args)...) {}

  T& operator*() { return value_; }
  const T& operator*() const { return value_; }
  T* operator->() { return std::addressof(value_); }
  const T* operator->() const { return std::addressof(value_); }

private:
  T value_;
};

template <class T>
class off_stack<T, true> {
public:
  off_stack() : off_stack(std::in_place) {}
  template <class... Args>
  explicit off_stack(std::in_place_t /*tag*/, Args&&... args)
      : value_(std::make_unique<T>(std::forward<Args>(args)...)) {}
  off_stack(const off_stack& other) : off_stack(std::in_place, *other) {}
  off_stack& operator=(const off_stack& other) {
    if (this != &other) *value_ = *other;
    return *this;
  }
  ~off_stack() = default;

  T& operator*() { return *value_; }
  const T& operator*() const { return *value_; }
  T* operator->() { return value_.get(); }
  const T* operator->() const { return value_.get(); }

private:
  std::unique_ptr<T> value_;
};

} // namespace gex::detail

#endif
