// The bytes of one block: plain bits from the front, and from the back those of an rANS coder
// (Duda, 2013), so that neither needs a length. Stored files depend on all of it; docs/format.md
// defines it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "ldgmrd/base/bit_length.h"
#include "ldgmrd/base/huge_pages.h"

namespace ldgmrd::sources {

// A symbol's probability is its share of this many slots.
constexpr uint32_t kSlotBits = 24;
constexpr uint32_t kSlots = 1U << kSlotBits;
// A state of the coder stays from here up to a word more, and gains or sheds a word at a time.
constexpr uint64_t kLeastState = uint64_t{1} << 32;
constexpr uint32_t kWordBytes = 3;

// About what the coder takes beyond the information of its symbols, if there are any.
constexpr double kFlushBits = 38;

// Of the container that a block is in. A Writer writes the latest.
enum class Version : uint8_t { two, three };

// 0, −1, 1, −2 ... as 0, 1, 2, 3 ...
inline uint64_t zigzag(int64_t value) {
  return value < 0 ? ~(static_cast<uint64_t>(value) << 1) : static_cast<uint64_t>(value) << 1;
}

// What Writer::number() takes.
inline uint32_t number_bits(uint64_t value) {
  const uint32_t length = bit_length(value);
  return 2 * bit_length(length + 1) - 1 + (length > 0 ? length - 1 : 0);
}

// Throws std::invalid_argument: the bytes are no block that any encoder wrote.
[[noreturn]] void invalid(const char* fault);

class Writer {
 public:
  // The lowest `count` ≤ 64 bits of `value`, highest first.
  void bits(uint64_t value, uint32_t count) {
    if (count > 32) {
      bits(value >> 32, count - 32);
      count = 32;
    }
    held_ = held_ << count | (value & ((uint64_t{1} << count) - 1));
    held_count_ += count;
    if (held_count_ < 32) return;
    held_count_ -= 32;
    plain_.push_back(static_cast<uint32_t>(held_ >> held_count_));
  }
  // Any size, in few bits if it is small.
  void number(uint64_t value);
  void signed_number(int64_t value) { number(zigzag(value)); }

  // The symbol that has the slots first ... first + count − 1.
  void symbol(uint32_t first, uint32_t count) { symbols_.push_back(uint64_t{count} << 32 | first); }

  void expect_symbols(size_t count) { reserve_huge(symbols_, symbols_.size() + count); }

  // Takes longer over many symbols, and saves about nine bytes.
  void keep_one_state() { may_pair_ = false; }

  size_t plain_bits() const { return 32 * plain_.size() + held_count_; }
  // The bytes of all so far.
  std::vector<uint8_t> bytes() const;

 private:
  std::vector<uint32_t> plain_;
  uint64_t held_ = 0;
  uint32_t held_count_ = 0;
  bool may_pair_ = true;
  std::vector<uint64_t> symbols_;  // kept, as the coder takes the last one first
};

// Safe on any bytes.
class Reader {
 public:
  Reader(const uint8_t* data, size_t size, Version version = Version::three);

  Version version() const { return version_; }

  uint64_t bits(uint32_t count) {
    const uint64_t high = count > 32 ? few_bits(count - 32) << 32 : 0;
    return high | few_bits(count > 32 ? 32 : count);
  }
  uint64_t number(uint64_t most = UINT64_MAX);
  int64_t signed_number();

  // The next symbol is the one that has this slot.
  uint32_t slot() const { return state_ % kSlots; }
  // Moves past it.
  void symbol(uint32_t first, uint32_t count) {
    state_ = count * (state_ >> kSlotBits) + slot() - first;
    if (state_ < kLeastState) take_word();
    // As a branch, which is foreseen, this lets the work on two symbols overlap.
    if (__builtin_expect(static_cast<long>(paired_), 1) != 0) std::swap(state_, waiting_);
  }

 private:
  uint64_t few_bits(uint32_t count) {
    for (; held_count_ < count; held_count_ += 8) {
      if (front_ == size_) invalid("a block ends too early");
      held_ = held_ << 8 | data_[front_++];
    }
    held_count_ -= count;
    return held_ >> held_count_ & ((uint64_t{1} << count) - 1);
  }
  void take_word() {
    if (back_ < kWordBytes) return take(kWordBytes);
    back_ -= kWordBytes;
    const uint8_t* word = data_ + back_;
    state_ = state_ << 24 | uint32_t{word[2]} << 16 | uint32_t{word[1]} << 8 | word[0];
  }
  void take(uint32_t bytes) {
    for (; bytes > 0; --bytes) state_ = state_ << 8 | (back_ > 0 ? data_[--back_] : 0);
  }

  const uint8_t* data_;
  size_t size_;
  size_t front_ = 0;
  uint64_t held_ = 0;
  uint32_t held_count_ = 0;
  Version version_;
  bool paired_ = false;  // whether two states take turns
  size_t back_;
  uint64_t state_ = 0;
  uint64_t waiting_ = 0;
};

}  // namespace ldgmrd::sources
