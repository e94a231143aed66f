#include "ldgmrd/syndromes/embedding/layout.h"

#include <algorithm>

#include "ldgmrd/base/bit_length.h"
#include "ldgmrd/graph/tuned.h"

namespace ldgmrd::embedding {
namespace {

// "LDGMemb" and the format's version. Another version would have other keys throughout.
constexpr uint64_t kFormatTag = 0x4C44474D656D6201U;
constexpr size_t kLeastFullBlock = size_t{1} << 18;
// From the least significant digit of the header to the most.
constexpr uint32_t Header::* kHeaderFields[] = {&Header::length, &Header::code, &Header::fold,
                                                &Header::split,  &Header::zone, &Header::patches};

uint32_t check_of(const std::vector<uint8_t>& message, uint64_t seed) {
  uint64_t hash = key_for(seed, Use::check, message.size());
  for (const uint8_t byte : message) hash = scramble(hash + byte + kGoldenGamma);
  return static_cast<uint32_t>(hash);
}

// So that a plain message in a plain cover is a random problem like any other.
void mask_bytes(std::vector<uint8_t>& bytes, uint64_t seed) {
  Random random(key_for(seed, Use::mask));
  for (uint8_t& byte : bytes) byte ^= static_cast<uint8_t>(random.next());
}

}  // namespace

uint64_t key_for(uint64_t seed, Use use, uint64_t variant) {
  return combine(combine(combine(seed, kFormatTag), static_cast<uint64_t>(use)), variant);
}

std::vector<uint8_t> frame_of(const std::vector<uint8_t>& message, uint64_t seed) {
  std::vector<uint8_t> bytes = message;
  const uint32_t check = check_of(message, seed);
  for (uint32_t at = 0; at < kCheckBits; at += 8)
    bytes.push_back(static_cast<uint8_t>(check >> at));
  mask_bytes(bytes, seed);
  std::vector<uint8_t> frame(8 * bytes.size());
  for (size_t k = 0; k < frame.size(); ++k) frame[k] = (bytes[k / 8] >> (7 - k % 8)) & 1;
  return frame;
}

std::optional<std::vector<uint8_t>> message_in(const std::vector<uint8_t>& frame, uint64_t seed) {
  std::vector<uint8_t> bytes(frame.size() / 8);
  for (size_t k = 0; k < bytes.size(); ++k) {
    uint32_t byte = 0;
    for (size_t bit = 0; bit < 8; ++bit) byte = 2 * byte + frame[8 * k + bit];
    bytes[k] = static_cast<uint8_t>(byte);
  }
  mask_bytes(bytes, seed);
  uint32_t check = 0;
  for (uint32_t at = 0; at < kCheckBits; at += 8) {
    check = check << 8 | bytes.back();
    bytes.pop_back();
  }
  if (check != check_of(bytes, seed)) return std::nullopt;
  return bytes;
}

HeaderForm::HeaderForm(size_t count) : elements(count) {
  const auto n = static_cast<uint32_t>(count);
  // No element carries more than log2(3) < 8 / 5 bits.
  limits = {n / 5 + 1, kCodes, kFolds, std::min(256U, n / 8 + 1), kZones, n / 4096 + 4};
  uint64_t choices = 1;
  for (const auto field : kHeaderFields) choices *= limits.*field;
  bits = bit_length(choices - 1);
}

uint64_t HeaderForm::pack(const Header& header) const {
  uint64_t word = 0;
  uint64_t unit = 1;
  for (const auto field : kHeaderFields) {
    word += unit * (header.*field);
    unit *= limits.*field;
  }
  return word;
}

std::optional<Header> HeaderForm::unpack(uint64_t word) const {
  Header header;
  for (const auto field : kHeaderFields) {
    header.*field = static_cast<uint32_t>(word % (limits.*field));
    word /= limits.*field;
  }
  if (word != 0) return std::nullopt;
  return header;
}

Layout::Layout(const HeaderForm& form, const Header& header)
    : code(header.code), zone(form.zone_size(header.zone)) {
  const size_t frame_bits = size_t{8} * header.length + kCheckBits;
  direction_bits = frame_bits * header.split / (size_t{2} * form.limits.split);
  parity_bits = frame_bits - direction_bits;
  if (zone + parity_bits > form.elements) return;
  body = form.elements - zone;
  if (banded()) {
    possible = header.fold == 0 && header.patches == 0;
    return;
  }
  const size_t span = std::min(body, parity_bits * groups_for_bit(header.fold));
  blocks = static_cast<uint32_t>(std::max<size_t>(1, span / kLeastFullBlock));
  block_bits = static_cast<uint32_t>(span / blocks);
  block_payload = static_cast<uint32_t>((parity_bits + blocks - 1) / blocks);
  patch_bits = bit_length(groups() - 1);
  patch_size = zone / (header.patches + 2);
  possible = block_payload < block_bits;
}

Graph Layout::graph(uint64_t seed, const Progress& progress) const {
  const Family family = code == kUnevenCode ? Family::uneven : Family::tuned;
  return tuned_of(family, block_bits, block_bits - block_payload, key_for(seed, Use::graph),
                  progress);
}

std::vector<uint8_t> Layout::fold(const uint8_t* body_parities, const Progress& progress) const {
  std::vector<uint8_t> folded(groups());
  uint8_t* sums = folded.data();
  for (size_t first = 0; first < body; first += groups()) {
    const size_t count = std::min(groups(), body - first);
    for (size_t group = 0; group < count; ++group) sums[group] ^= body_parities[first + group];
    progress.poll();
  }
  return folded;
}

}  // namespace ldgmrd::embedding
