#include "ldgmrd/sources/entropy/stream.h"

#include <algorithm>
#include <memory>

#include "ldgmrd/base/require.h"

namespace ldgmrd::sources {
namespace {

// The last byte of a block has a tag over the highest digits of the first state. The tag counts the
// state's other bytes from kFewestStateBytes, unless the byte is one of these two.
constexpr uint32_t kTagShift = 6;
constexpr uint32_t kFewestStateBytes = 4;
constexpr uint32_t kOneWholeState = 3 << kTagShift;
constexpr uint32_t kTwoWholeStates = kOneWholeState + 1;
constexpr uint32_t kStateBytes = 4 + kWordBytes;
// A second state costs about nine bytes, and halves the time.
constexpr size_t kSymbolsForTwoStates = 100000;

// Always writes a word at `out`, but moves past it only if the state had to shed one.
inline uint64_t with_symbol(uint64_t state, uint64_t symbol, uint8_t*& out) {
  __extension__ using Wide = unsigned __int128;
  const uint64_t count = symbol >> 32;
  for (uint32_t k = 0; k <= kWordBytes; ++k) out[k] = static_cast<uint8_t>(state >> 8 * k);
  const uint32_t shed = kWordBytes * static_cast<uint32_t>(state >> 32 >= count);
  out += shed;
  state >>= 8 * shed;
  // An integer division would hold up the next symbol. This quotient is right or 1 short.
  const auto inverse = static_cast<int64_t>(0x1p63 * (1 - 0x1p-45) /
                                            static_cast<double>(static_cast<int64_t>(count)));
  auto quotient = static_cast<uint64_t>(Wide{2 * state} * static_cast<uint64_t>(inverse) >> 64);
  quotient += static_cast<uint64_t>(state - count >= quotient * count);
  return state + static_cast<uint32_t>(symbol) + quotient * (kSlots - count);
}

}  // namespace

void invalid(const char* fault) { refuse("the container is invalid: ", fault); }

void Writer::number(uint64_t value) {
  const uint32_t length = bit_length(value);
  bits(length + 1, 2 * bit_length(length + 1) - 1);
  if (length > 1) bits(value, length - 1);
}

std::vector<uint8_t> Writer::bytes() const {
  const size_t most =
      4 * plain_.size() + kWordBytes * symbols_.size() + 2 * size_t{kStateBytes} + 8;
  const std::unique_ptr<uint8_t[]> room(new uint8_t[most]);  // Most of it is never touched.
  uint8_t* out = room.get();
  const auto put_plain = [&](uint64_t word, uint32_t bytes) {
    for (uint32_t k = 0; k < bytes; ++k) *out++ = static_cast<uint8_t>(word >> (24 - 8 * k));
  };
  for (const uint32_t word : plain_) put_plain(word, 4);
  put_plain(held_ << (32 - held_count_), (held_count_ + 7) / 8);
  if (symbols_.empty()) return {room.get(), out};

  const uint64_t* symbols = symbols_.data();
  size_t left = symbols_.size();
  const bool paired = may_pair_ && left >= kSymbolsForTwoStates;
  uint64_t even = kLeastState;
  uint64_t odd = kLeastState;
  if (paired && left % 2 == 1) even = with_symbol(even, symbols[--left], out);
  while (left > 0) {
    if (paired) odd = with_symbol(odd, symbols[--left], out);
    even = with_symbol(even, symbols[--left], out);
  }

  const auto put_state = [&](uint64_t state, uint32_t bytes) {
    for (; bytes > 0; --bytes, state >>= 8) *out++ = static_cast<uint8_t>(state);
    return state;
  };
  const uint32_t bytes = (bit_length(even) - kTagShift + 7) / 8;
  if (paired || bytes == kStateBytes) {
    if (paired) put_state(odd, kStateBytes);
    put_state(even, kStateBytes);
    *out++ = paired ? kTwoWholeStates : kOneWholeState;
  } else {
    const uint64_t highest = put_state(even, bytes);
    *out++ = static_cast<uint8_t>((bytes - kFewestStateBytes) << kTagShift | highest);
  }
  return {room.get(), out};
}

Reader::Reader(const uint8_t* data, size_t size, Version version)
    : data_(data), size_(size), version_(version), back_(size) {
  uint64_t last = kOneWholeState;
  if (version != Version::two) {
    take(1);
    last = std::exchange(state_, 0);
  }
  if (last < kOneWholeState) {
    state_ = last % (1U << kTagShift);
    take(kFewestStateBytes + static_cast<uint32_t>(last >> kTagShift));
    return;
  }
  take(kStateBytes);
  paired_ = last == kTwoWholeStates;
  if (!paired_) return;
  std::swap(state_, waiting_);
  take(kStateBytes);
  std::swap(state_, waiting_);
}

uint64_t Reader::number(uint64_t most) {
  uint32_t zeros = 0;
  while (zeros < 7 && bits(1) == 0) ++zeros;
  const uint64_t length = (uint64_t{1} << zeros | bits(zeros)) - 1;
  if (length > 64) invalid("a block holds a number of over 64 bits");
  const auto rest = static_cast<uint32_t>(length > 0 ? length - 1 : 0);
  const uint64_t value = length == 0 ? 0 : uint64_t{1} << rest | bits(rest);
  if (value > most) invalid("a block holds a number past its limit");
  return value;
}

int64_t Reader::signed_number() {
  const uint64_t value = number();
  return static_cast<int64_t>(value % 2 == 0 ? value >> 1 : ~(value >> 1));
}

}  // namespace ldgmrd::sources
