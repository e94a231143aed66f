#include <doctest/doctest.h>

#include <cstdlib>
#include <fstream>
#include <iterator>
#include <stdexcept>
#include <string>
#include <vector>

#include "ldgmrd/base/random.h"
#include "ldgmrd/container/container.h"
#include "ldgmrd/container/crc32.h"
#include "ldgmrd/container/records.h"

using namespace ldgmrd;
using namespace ldgmrd::container;

namespace {

struct Golden {
  std::string name;
  uint32_t expected = 0;  // the checksum of its entries, and then of its mask
  Bytes blob;
};

std::vector<Golden> golden_containers() {
  std::vector<Golden> all;
  std::ifstream list(LDGMRD_GOLDEN "/decoded_crc32.txt");
  for (Golden golden; list >> golden.name >> std::hex >> golden.expected;) {
    std::ifstream file(LDGMRD_GOLDEN "/" + golden.name, std::ios::binary);
    golden.blob.assign(std::istreambuf_iterator<char>(file), {});
    all.push_back(golden);
  }
  return all;
}

// What the checksum of the record at `start` continues from.
uint32_t checksum_before(const Bytes& blob, size_t start) {
  const bool is_opening = start == kHeaderBytes + kChecksumBytes && blob[kHeaderFieldsAt - 1] > 2;
  return is_opening ? crc32({blob.data(), kHeaderBytes}, 0) : static_cast<uint32_t>(start);
}

std::vector<size_t> places_of_checksums(const Bytes& blob) {
  std::vector<size_t> places;
  uint32_t sum = 0;
  for (size_t at = 0; at + kChecksumBytes <= blob.size();) {
    if (at > 0 && field_at(blob, at, kChecksumBytes) == sum) {
      places.push_back(at);
      sum = checksum_before(blob, at += kChecksumBytes);
    } else {
      sum = crc32({&blob[at++], 1}, sum);
    }
  }
  return places;
}

void repair(Bytes& blob, const std::vector<size_t>& places) {
  size_t start = 0;
  for (const size_t place : places) {
    const uint32_t sum = crc32({&blob[start], place - start}, checksum_before(blob, start));
    for (size_t k = 0; k < kChecksumBytes; ++k)
      blob[place + k] = static_cast<uint8_t>(sum >> 8 * k);
    start = place + kChecksumBytes;
  }
}

}  // namespace

TEST_CASE("every golden container decodes as ever") {
  const std::vector<Golden> all = golden_containers();
  REQUIRE(all.size() >= 27);
  for (const Golden& golden : all) {
    INFO(golden.name);
    const Decompressed array = decompress(golden.blob);
    CHECK(crc32(array.masked, crc32(array.bytes, 0)) == golden.expected);
  }
}

// fuzz/containers goes much further. This keeps some of it under the sanitizers of every build.
TEST_CASE("a changed container with right checksums decodes or is refused") {
  constexpr int kChangesOfEach = 40;
  DecompressSettings settings;
  settings.threads = 1;
  settings.max_bytes = 1U << 16;
  Random random(1);
  int decoded = 0;
  int refused = 0;
  for (const Golden& golden : golden_containers()) {
    if (golden.blob.size() > 4000) continue;
    const std::vector<size_t> places = places_of_checksums(golden.blob);
    REQUIRE(places.back() + kChecksumBytes == golden.blob.size());
    for (int run = 0; run < kChangesOfEach; ++run) {
      Bytes blob = golden.blob;
      for (uint32_t changes = 1 + random.below(3); changes > 0; --changes) {
        // Most of the structure is near the front.
        const size_t at = 8 + random.below(1 + random.below(blob.size() - 8));
        blob[at] ^= random.coin() ? 1U << random.below(8) : random.below(256);
      }
      repair(blob, places);
      try {
        decompress(blob, settings);
        ++decoded;
      } catch (const std::invalid_argument& error) {
        refused += std::string(error.what()).find("checksum") == std::string::npos ? 1 : 0;
      }
    }
  }
  CHECK(refused > decoded / 10);
  CHECK(decoded > refused / 10);
}
