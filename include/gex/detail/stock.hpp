// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_DETAIL_STOCK_HPP
#define GEX_DETAIL_STOCK_HPP

#include <boost/assert.hpp>

#include <cstddef>
#include <memory>
#include <new>
#include <utility>

namespace gex::detail {

/// A list that grows only within the room that it was given, and is not copied. Each stepper has
/// several, and as `std::vector`s they would take a fifth of the time of its compilation.
template <class T>
class stock {
public:
  stock() = default;
  stock(stock&& other) noexcept { swap(other); }
  stock& operator=(stock&&) = delete;
  ~stock() {
    clear();
    if (first_ != nullptr) std::allocator<T>().deallocate(first_, room_);
  }

  /// The elements move if that takes more room.
  void reserve(std::size_t room) {
    if (room <= room_) return;
    stock larger;
    larger.first_ = std::allocator<T>().allocate(room);
    larger.room_ = room;
    for (T& element : *this) larger.emplace_back(std::move_if_noexcept(element));
    swap(larger);
  }

  template <class... Arguments>
  T& emplace_back(Arguments&&... arguments) {
    BOOST_ASSERT(size_ < room_);
    ::new (static_cast<void*>(first_ + size_)) T(static_cast<Arguments&&>(arguments)...);
    return first_[size_++];
  }

  void clear() noexcept {
    while (size_ > 0) first_[--size_].~T();
  }

  std::size_t size() const { return size_; }
  std::size_t capacity() const { return room_; }
  T* begin() { return first_; }
  T* end() { return first_ + size_; }
  T& operator[](std::size_t i) { return first_[i]; }
  const T& operator[](std::size_t i) const { return first_[i]; }

private:
  void swap(stock& other) noexcept {
    T* const first = first_;
    first_ = other.first_, other.first_ = first;
    std::swap(size_, other.size_);
    std::swap(room_, other.room_);
  }

  T* first_ = nullptr;
  std::size_t size_ = 0, room_ = 0;
};

} // namespace gex::detail

#endif
