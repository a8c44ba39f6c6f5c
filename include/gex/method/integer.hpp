// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_METHOD_INTEGER_HPP
#define GEX_METHOD_INTEGER_HPP

#include <gex/detail/config.hpp>

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>
#include <utility>

namespace gex::detail {

/// An integer of any size, with the operations that exact tables need. Every program with a stepper
/// compiles it, and Boost's cpp_int would add about half of Odeint's own compile time. It runs only
/// while a table is set up, so its code is kept out of line.
class integer {
public:
  using limb = std::uint32_t;
  static constexpr unsigned limb_bits = 32;

  integer() = default;
  template <class T, std::enable_if_t<std::is_integral_v<T> && sizeof(T) <= 8, int> = 0>
  integer(T value) {
    auto bits = static_cast<wide>(value);
    if constexpr (std::is_signed_v<T>) negative_ = value < 0;
    if (negative_) bits = 0 - bits;
    local_.limbs[0] = low(bits);
    local_.limbs[1] = high(bits);
    size_ = local_.limbs[1] != 0 ? 2 : local_.limbs[0] != 0 ? 1 : 0;
  }

  GEX_DETAIL_COLD integer(const integer& other) : integer(other.size_, other.negative_) {
    std::memcpy(data(), other.data(), size_ * sizeof(limb));
  }
  integer(integer&& other) noexcept { swap(other); }
  integer& operator=(integer other) noexcept {
    swap(other);
    return *this;
  }
  GEX_DETAIL_COLD ~integer() { delete[] heap_; }

  GEX_DETAIL_COLD void swap(integer& other) noexcept {
    std::swap(heap_, other.heap_);
    std::swap(size_, other.size_);
    std::swap(negative_, other.negative_);
    std::swap(local_, other.local_);
  }

  bool is_zero() const { return size_ == 0; }
  int sign() const { return negative_ ? -1 : is_zero() ? 0 : 1; }

  /// The magnitude has `size()` limbs, the lowest first, and zeros beyond them.
  std::size_t size() const { return size_; }
  limb operator[](std::size_t i) const { return i < size_ ? data()[i] : 0; }

  /// The number of bits of the magnitude.
  GEX_DETAIL_COLD int width() const {
    if (is_zero()) return 0;
    auto bits = static_cast<int>((size_ - 1) * limb_bits);
    for (limb top = data()[size_ - 1]; top != 0; top >>= 1U) ++bits;
    return bits;
  }

  /// Negative, zero or positive as |a| is less than, equal to or greater than |b|.
  GEX_DETAIL_COLD static int compare_magnitudes(const integer& a, const integer& b) {
    if (a.size_ != b.size_) return a.size_ < b.size_ ? -1 : 1;
    for (std::size_t i = a.size_; i-- > 0;)
      if (a.data()[i] != b.data()[i]) return a.data()[i] < b.data()[i] ? -1 : 1;
    return 0;
  }

  friend bool operator==(const integer& a, const integer& b) {
    return a.negative_ == b.negative_ && compare_magnitudes(a, b) == 0;
  }
  friend integer abs(integer a) {
    a.negative_ = false;
    return a;
  }
  friend integer operator-(integer a) {
    a.negative_ = !a.negative_ && !a.is_zero();
    return a;
  }
  friend integer operator+(const integer& a, const integer& b) { return sum(a, b, b.negative_); }
  friend integer operator-(const integer& a, const integer& b) { return sum(a, b, !b.negative_); }
  friend integer operator*(const integer& a, const integer& b) { return product(a, b); }
  /// Rounds towards zero. `b` must not be zero.
  friend integer operator/(const integer& a, const integer& b) { return quotient(a, b); }
  friend integer operator%(const integer& a, const integer& b) { return a - a / b * b; }
  friend integer operator<<(const integer& a, std::size_t bits) { return shifted(a, bits); }

  integer& operator+=(const integer& b) { return *this = *this + b; }
  integer& operator*=(const integer& b) { return *this = *this * b; }

private:
  using wide = std::uint64_t;
  static limb low(wide x) { return static_cast<limb>(x); }
  static limb high(wide x) { return static_cast<limb>(x >> limb_bits); }

  /// With `size` limbs of zero.
  GEX_DETAIL_COLD integer(std::size_t size, bool negative)
      : heap_(size > local_limbs ? new limb[size]() : nullptr),
        size_(static_cast<std::uint32_t>(size)), negative_(negative) {}

  limb* data() { return heap_ != nullptr ? heap_ : local_.limbs; }
  const limb* data() const { return heap_ != nullptr ? heap_ : local_.limbs; }

  GEX_DETAIL_COLD void trim() {
    while (size_ > 0 && data()[size_ - 1] == 0) --size_;
    if (size_ == 0) negative_ = false;
  }

  /// a + |b|, or a - |b| if `minus`.
  GEX_DETAIL_COLD static integer sum(const integer& a, const integer& b, bool minus) {
    const bool a_leads = compare_magnitudes(a, b) >= 0;
    const integer& larger = a_leads ? a : b;
    const integer& lesser = a_leads ? b : a;
    integer result(larger.size() + 1, a_leads ? a.negative_ : minus);
    // A difference is the sum with the two's complement.
    const limb flip = a.negative_ == minus ? 0 : ~limb{0};
    limb carry = flip & 1U;
    for (std::size_t i = 0; i < result.size_; ++i) {
      const wide total = wide{larger[i]} + (lesser[i] ^ flip) + carry;
      result.data()[i] = low(total);
      carry = high(total);
    }
    result.trim();
    return result;
  }

  GEX_DETAIL_COLD static integer product(const integer& a, const integer& b) {
    const std::size_t m = a.size_, n = b.size_;
    integer result(m + n, a.negative_ != b.negative_);
    const limb* const x = a.data();
    const limb* const y = b.data();
    limb* const out = result.data();
    for (std::size_t i = 0; i < m; ++i) {
      const wide factor = x[i];
      wide total = 0;
      for (std::size_t j = 0; j < n; ++j) {
        total = factor * y[j] + out[i + j] + high(total);
        out[i + j] = low(total);
      }
      out[i + n] = high(total);
    }
    result.trim();
    return result;
  }

  GEX_DETAIL_COLD static integer shifted(const integer& a, std::size_t bits) {
    const std::size_t whole = bits / limb_bits;
    integer result(a.size_ + whole + 1, a.negative_);
    limb* const out = result.data() + whole;
    for (std::size_t i = 0; i < a.size_; ++i) {
      const wide moved = wide{a.data()[i]} << (bits % limb_bits);
      out[i] |= low(moved);
      out[i + 1] = high(moved);
    }
    result.trim();
    return result;
  }

  /// Long division. Once the divisor's top bit is set, the leading limbs give a guess of each limb
  /// of the quotient that is at most 2 too large.
  GEX_DETAIL_COLD static integer quotient(const integer& a, const integer& b) {
    const std::size_t n = b.size_, shift = n * limb_bits - static_cast<std::size_t>(b.width());
    const integer divisor = abs(b << shift);
    integer rest(a.size_ + 2, false); // With room for the limb that the shift adds.
    const integer dividend = a << shift;
    std::memcpy(rest.data(), dividend.data(), dividend.size_ * sizeof(limb));
    integer result(dividend.size_ < n ? 0 : dividend.size_ - n + 1, a.negative_ != b.negative_);
    const limb* const d = divisor.data();
    for (std::size_t i = result.size_; i-- > 0;) {
      limb* const r = rest.data() + i;
      const wide guess = ((wide{r[n]} << limb_bits) | r[n - 1]) / d[n - 1];
      limb digit = high(guess) != 0 ? ~limb{0} : low(guess);
      wide owed = 0;
      for (std::size_t j = 0; j < n; ++j) {
        owed += wide{digit} * d[j];
        const limb borrow = r[j] < low(owed) ? 1 : 0;
        r[j] -= low(owed);
        owed = wide{high(owed)} + borrow;
      }
      for (wide top = r[n]; top < owed; --digit) { // The rest is negative.
        wide total = 0;
        for (std::size_t j = 0; j < n; ++j) r[j] = low(total = wide{r[j]} + d[j] + high(total));
        top += high(total);
      }
      result.data()[i] = digit;
    }
    result.trim();
    return result;
  }

  // Enough to set up mpe<16> in double without allocating a number.
  static constexpr std::size_t local_limbs = 8;
  struct buffer {
    limb limbs[local_limbs];
  };

  limb* heap_ = nullptr;
  std::uint32_t size_ = 0;
  bool negative_ = false; // Never for zero.
  buffer local_{};
};

} // namespace gex::detail

#endif
