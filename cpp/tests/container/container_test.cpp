#include "ldgmrd/container/container.h"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <vector>

#include "ldgmrd/base/random.h"
#include "random_bits.h"

using namespace ldgmrd;

namespace {

// Near a Gaussian of variance 1, by arithmetic that is the same everywhere.
std::vector<float> bell_values(size_t count, uint64_t seed) {
  Random random(seed);
  std::vector<float> values(count, -6);
  for (float& value : values) {
    for (int k = 0; k < 12; ++k) value += static_cast<float>(random.uniform());
  }
  return values;
}

std::vector<float> random_walks(size_t rows, size_t columns) {
  std::vector<float> values = bell_values(rows * columns, 1);
  for (size_t k = 0; k < values.size(); ++k) values[k] += k % columns > 0 ? values[k - 1] : 0;
  for (size_t k = columns; k < values.size(); ++k) values[k] += values[k - columns];
  return values;
}

// Every processor must give the same bytes. Update the hashes when an encoder changes on purpose.
uint64_t hash_of(const std::vector<uint8_t>& bytes) {
  uint64_t hash = 0;
  for (const uint8_t byte : bytes) hash = combine(hash, byte);
  return hash;
}

// The most that was taken or given at once shows how many tiles the threads had to share.
struct WatchedStreams final : ByteSource, ByteSink {
  explicit WatchedStreams(ByteSpan bytes) : source(bytes) {}

  ByteSpan read(size_t most) override {
    if (in_last_pass) most_read = std::max(most_read, most);
    return source.read(most);
  }
  void restart(bool last) override {
    in_last_pass = last;
    source.restart(last);
  }
  void write(ByteSpan bytes) override { most_written = std::max(most_written, bytes.size); }

  MemorySource source;
  bool in_last_pass = false;
  size_t most_read = 0;
  size_t most_written = 0;
};

}  // namespace

TEST_CASE("values come back within their budget, with the errors that were reported") {
  const std::vector<float> values = bell_values(20000, 2);
  CompressSettings settings = at_rate(2);
  settings.effort = 3;
  const std::vector<uint8_t> blob = compress(values, settings);
  CHECK(blob.size() <= 5005 + 100);
  const std::vector<float> back = decompress(blob).as<float>();
  REQUIRE(back.size() == values.size());
  double squares = 0;
  for (size_t k = 0; k < back.size(); ++k) squares += std::pow(double{values[k]} - back[k], 2);
  CHECK(container_info(blob).rms_error == doctest::Approx(std::sqrt(squares / 20000)));
  CHECK(squares / 20000 < 1.1 / 16);
  CHECK_THROWS_AS(decompress(blob).as<double>(), std::invalid_argument);
  CHECK(hash_of(blob) == 15721871745244325649U);
}

TEST_CASE("a field in boxes keeps its bound, its gaps and its mask, and can be sliced") {
  std::vector<float> values = random_walks(60, 70);
  std::vector<uint8_t> masked(values.size());
  for (size_t k = 0; k + 1 < values.size(); k += 37) {
    values[k] = -9999;
    masked[k + 1] = 1;
  }
  CompressSettings settings = at_max_error(0.25);
  settings.missing = {-9999};
  settings.effort = 3;
  settings.cuts.box_values = 1500;
  ArrayView array(values, {60, 70});
  array.masked = masked.data();
  const std::vector<uint8_t> blob = compress(array, settings);
  CHECK(container_info(blob).is_field);
  CHECK(container_info(blob).tile_shape == Shape{30, 35});
  CHECK(hash_of(blob) == 2325252010891264850U);

  const Decompressed whole = decompress(blob);
  CHECK(whole.masked == masked);
  const std::vector<float> back = whole.as<float>();
  double largest = 0;
  for (size_t k = 0; k < back.size(); ++k) {
    if (masked[k] == 0) largest = std::max(largest, std::abs(double{values[k]} - back[k]));
    if (values[k] == -9999) CHECK(back[k] == -9999);
  }
  CHECK(largest <= 0.25);
  CHECK(largest == container_info(blob).max_error);

  DecompressSettings part;
  part.at = {{29, 31}, {1, 99, 68}};
  CHECK(decompress(blob, part).as<float>() ==
        std::vector<float>{back[29 * 70 + 1], back[29 * 70 + 69], back[30 * 70 + 1],
                           back[30 * 70 + 69]});
  part.max_bytes = 15;
  CHECK_THROWS_AS(decompress(blob, part), std::invalid_argument);
}

TEST_CASE("a batch has a tile for each of any number of threads") {
  constexpr size_t kTile = 64;
  constexpr unsigned kThreads = 40;
  const std::vector<float> values = bell_values(80 * kTile, 3);
  CompressSettings settings = at_rate(8);
  settings.effort = 1;
  settings.threads = kThreads;
  settings.cuts.block_values = kTile;
  settings.cuts.batch_values = 4 * kTile;
  WatchedStreams entries({values.data(), values.size() * sizeof(float)});
  MemorySink blob;
  compress(entries, {Dtype::float32, Shape{values.size()}}, blob, settings);
  CHECK(entries.most_read >= kThreads * kTile * sizeof(float));
  settings.threads = 1;
  CHECK(compress(values, settings) == blob.bytes);

  WatchedStreams container(blob.bytes);
  decompress(container, container, kThreads);
  CHECK(container.most_written >= kThreads * kTile * sizeof(float));
}

TEST_CASE("the frames of balanced bits do not cap the threads that decode them") {
  constexpr size_t kFrame = 128;
  constexpr unsigned kThreads = 40;
  const std::vector<uint8_t> bits = random_bits(200 * kFrame + 77, 4);
  CompressSettings settings = at_rate(1);
  settings.cuts.block_bits = kFrame / 2;
  settings.cuts.segment_blocks = 2;
  settings.cuts.frame_code_bits = 1;
  const std::vector<uint8_t> blob = compress(bits, settings);
  REQUIRE(container_info(blob).version == 1);
  WatchedStreams container(blob);
  decompress(container, container, kThreads);
  CHECK(container.most_written >= kThreads * kFrame);
  DecompressSettings threaded;
  threaded.threads = 3;
  CHECK(decompress(blob, threaded).bytes == bits);
}
