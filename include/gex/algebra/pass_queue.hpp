// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_ALGEBRA_PASS_QUEUE_HPP
#define GEX_ALGEBRA_PASS_QUEUE_HPP

#include <gex/algebra/loops.hpp>
#include <gex/detail/config.hpp>
#include <gex/detail/finite.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <new>

namespace gex::detail {

/// Kernels that wait to be run over large arrays. `run` takes each block through all of them while
/// it is in the cache, so together they cost one pass over memory. A kernel has one copy of machine
/// code, and so gives the same bits whichever others it runs with.
class pass_queue {
public:
  /// From so many bytes on an array is large. A few of them then overflow the second cache.
  static constexpr std::size_t least_bytes = std::size_t{1} << 19U;

  /// A task that runs the kernels over one piece of the arrays.
  struct piece_task {
    void operator()(std::size_t piece) const { queue.run_piece(piece); }
    const pass_queue& queue;
  };

  /// Calls the task for each index under a count, perhaps on several threads.
  struct spreader {
    void* executor = nullptr;
    void (*call)(void*, std::size_t, piece_task) = nullptr;
  };

  explicit pass_queue(spreader threads) : spread_(threads) {}

  /// The arrays must outlive the next `run`. The states that own them may be swapped after
  /// `prepare_swap`.
  template <class Value, class Kernel, class T, class... U>
  BOOST_NOINLINE void push(const Kernel kernel, std::size_t size, T* first, U*... others) {
    add(size, first, [=](std::size_t at, auto count) GEX_DETAIL_INLINE_LAMBDA {
      detail::element_loop(kernel, element_arithmetic<Value>(), 0, count, first + at,
                           (others + at)...);
    });
  }

  /// out = the sum of the terms, which are added in their order. `out` may be the first.
  template <class Value, class T>
  BOOST_NOINLINE void push_sum(std::size_t size, T* out, const term_list<T, Value>& terms) {
    add(size, out, sum_loop<T, Value>{out, terms});
  }

  /// A `State` that cannot be moved is swapped by copies, and its arrays change.
  template <class State>
  void prepare_swap() {
    if constexpr (!std::is_nothrow_move_constructible_v<State> ||
                  !std::is_nothrow_move_assignable_v<State>)
      run();
  }

  BOOST_NOINLINE void run() {
    if (count_ == 0) return;
    const std::size_t pieces = (size_ + shift_ + piece_size - 1) / piece_size;
    if (spread_.call != nullptr)
      spread_.call(spread_.executor, pieces, {*this});
    else
      for (std::size_t piece = 0; piece < pieces; ++piece) run_piece(piece);
    count_ = used_ = size_ = 0;
  }

private:
  static constexpr std::size_t line = 64; // The bytes of a cache line.
  /// A block is so short that the processor fetches for the next kernels while it waits for this
  /// one. With 256 elements a pass over many arrays takes a third longer. A piece is worth a task.
  static constexpr std::size_t block_size = 64, piece_size = 4096;

  using function = void (*)(const void*, std::size_t, std::size_t);
  struct entry {
    function call;
    const void* closure;
    std::size_t size;
  };

  template <class Loop>
  GEX_DETAIL_OPAQUE static void call(const void* closure, std::size_t at, std::size_t end) {
    const Loop& loop = *static_cast<const Loop*>(closure);
    for (; at + block_size <= end; at += block_size)
      loop(at, std::integral_constant<std::size_t, block_size>());
    for (; at < end; ++at) loop(hidden(at), std::integral_constant<std::size_t, 1>());
  }

  /// `loop(at, count)` works on so many elements. Their count is a constant, so that GCC vectorizes
  /// it at -O2 too.
  template <class T, class Loop>
  BOOST_FORCEINLINE void add(std::size_t size, const T* first, const Loop& loop) {
    static_assert(std::is_trivially_destructible_v<Loop> && alignof(Loop) <= line);
    const std::size_t shift = reinterpret_cast<std::uintptr_t>(first) % line / sizeof(T);
    ::new (place_for(call<Loop>, sizeof loop, size, shift % block_size)) Loop(loop);
  }

  BOOST_NOINLINE void* place_for(function f, std::size_t bytes, std::size_t size,
                                 std::size_t shift) {
    if (count_ == entries_.size() || used_ + bytes > closures_.size()) run();
    if (count_ == 0) shift_ = shift;
    size_ = (std::max)(size_, size);
    void* const place = closures_.data() + used_;
    entries_[count_++] = {f, place, size};
    used_ += (bytes + line - 1) / line * line;
    return place;
  }

  BOOST_NOINLINE void run_piece(std::size_t piece) const {
    const std::size_t step = count_ == 1 ? piece_size : block_size;
    for (std::size_t at = piece * piece_size; at < (piece + 1) * piece_size; at += step)
      for (std::size_t i = 0; i < count_; ++i)
        entries_[i].call(entries_[i].closure, (std::max)(at, shift_) - shift_,
                         (std::min)(at + step - shift_, entries_[i].size));
  }

  alignas(line) std::array<std::byte, 8192> closures_;
  std::array<entry, 64> entries_;
  spreader spread_;
  std::size_t count_ = 0, used_ = 0, size_ = 0;
  /// Blocks start at cache lines of the first array. Large arrays mostly start at one place in a
  /// line, and stores that straddle two lines cost a tenth of the time.
  std::size_t shift_ = 0;
};

} // namespace gex::detail

#endif
