#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <set>
#include <stdexcept>
#include <utility>
#include <vector>

#include "ldgmrd/base/random.h"
#include "ldgmrd/sources/entropy/integers.h"
#include "ldgmrd/sources/entropy/mask.h"

using namespace ldgmrd;
using namespace ldgmrd::sources;

namespace {

// Writes random symbols of any probability, reads them back, and gives the bytes.
std::vector<uint8_t> symbols_both_ways(size_t count, Random& random, double& information) {
  std::vector<std::pair<uint32_t, uint32_t>> symbols(count);
  Writer writer;
  information = 0;
  for (auto& [first, slots] : symbols) {
    slots = random.below(8) == 0 ? kSlots : 1 + random.below(1U << random.below(kSlotBits + 1));
    first = random.below(kSlots - slots + 1);
    writer.symbol(first, slots);
    information += kSlotBits - std::log2(slots);
  }
  const std::vector<uint8_t> bytes = writer.bytes();
  Reader reader(bytes.data(), bytes.size());
  size_t wrong = 0;
  for (const auto& [first, slots] : symbols) {
    wrong += reader.slot() - first < slots ? 0 : 1;
    reader.symbol(first, slots);
  }
  CHECK(wrong == 0);
  return bytes;
}

}  // namespace

TEST_CASE("a few symbols take their information and under six bytes, however the state ends") {
  Random random(1);
  std::set<int> tags;
  for (size_t count = 1; count <= 200; ++count) {
    double information = 0;
    const std::vector<uint8_t> bytes = symbols_both_ways(count, random, information);
    CHECK(8.0 * bytes.size() - information < 44);
    tags.insert(bytes.back() / 64);
  }
  CHECK(tags.size() == 4);
}

TEST_CASE("two states take turns over many symbols, whether those are odd or even") {
  Random random(2);
  for (const size_t count : {100000, 100001}) {
    double information = 0;
    const std::vector<uint8_t> bytes = symbols_both_ways(count, random, information);
    CHECK(bytes.back() == 193);
    CHECK(8.0 * bytes.size() - information < 140);
  }
}

TEST_CASE("a short list of a common shape takes a few bytes more than its true model would") {
  constexpr double kPi = 3.141592653589793;
  Random random(4);
  const auto exponential = [&] { return -std::log(1 - random.uniform()); };
  const auto gauss = [&] {
    const double radius = std::sqrt(2 * exponential());
    return radius * std::cos(2 * kPi * random.uniform());
  };
  const auto laplace = [&] {
    const double size = exponential();
    return random.coin() ? size : -size;
  };
  const auto student = [&] {  // with 5 degrees
    double squares = 0;
    for (int k = 0; k < 5; ++k) squares += std::pow(gauss(), 2);
    return gauss() / std::sqrt(squares / 5);
  };
  const std::pair<std::function<double()>, std::function<double(double)>> laws[] = {
      {gauss, [&](double z) { return std::exp(-z * z / 2) / std::sqrt(2 * kPi); }},
      {laplace, [](double z) { return std::exp(-std::abs(z)) / 2; }},
      {student,
       [&](double z) { return 8 / (3 * kPi * std::sqrt(5) * std::pow(1 + z * z / 5, 3)); }},
  };
  for (const auto& [draw, density] : laws) {
    for (const double scale : {3.0, 70.0, 1e7}) {
      std::vector<int64_t> values(2000);
      double ideal = 0;
      for (int64_t& value : values) {
        value = std::llround(scale * (draw() - 2.3));
        ideal -= std::log2(density(static_cast<double>(value) / scale + 2.3) / scale);
      }
      Writer writer;
      write_integers(writer, values);
      const std::vector<uint8_t> bytes = writer.bytes();
      CHECK(8.0 * bytes.size() < ideal + 90);
      CHECK(std::abs(IntegerCode(counts_of(values)).bits() + kFlushBits - 8.0 * bytes.size()) < 14);
      std::vector<int64_t> back(values.size());
      Reader reader(bytes.data(), bytes.size());
      read_integers(reader, back);
      CHECK(back == values);
    }
  }
}

TEST_CASE("values are sorted whether few or many of them differ") {
  Random random(6);
  for (const uint32_t distinct : {1, 5, 256, 257, 3000}) {
    std::vector<double> values(6000);
    for (double& value : values) value = 0.37 * (random.below(distinct) - 2.0);
    std::vector<double> expected = values;
    std::sort(expected.begin(), expected.end());
    radix_sort(values);
    CHECK(values == expected);
  }
}

TEST_CASE("a mask takes about what was forecast") {
  Random random(7);
  for (const uint32_t run : {2, 40, 5000}) {
    std::vector<uint8_t> mask(20000);
    for (size_t k = 1; k < mask.size(); ++k) mask[k] = mask[k - 1] ^ (random.below(run) == 0);
    Writer writer;
    write_mask(writer, mask, 100);
    CHECK(std::abs(bits_of_mask(mask, 100) - 8.0 * writer.bytes().size()) < 16);
  }
}

TEST_CASE("any bytes are integers with the known bits, or are refused") {
  Random random(5);
  int refused = 0;
  for (int run = 0; run < 1000; ++run) {
    std::vector<uint8_t> bytes(random.below(200));
    for (uint8_t& byte : bytes) byte = static_cast<uint8_t>(random.next());
    std::vector<int64_t> values{0, 1, 2, 3, 3, 2, 1, 0};
    const std::vector<int64_t> known = values;
    try {
      Reader reader(bytes.data(), bytes.size());
      read_integers(reader, values, 2);
      for (int64_t& value : values) value &= 3;
      CHECK(values == known);
    } catch (const std::invalid_argument&) {
      ++refused;
    }
  }
  CHECK(refused > 100);
  CHECK(refused < 900);
}

TEST_CASE("integers of any size come back, with any number of known bits") {
  Random random(3);
  for (uint32_t width = 1; width <= 64; ++width) {
    const uint32_t known_bits = width % 3;
    std::vector<int64_t> values(1 + random.below(300));
    for (int64_t& value : values) {
      value = static_cast<int64_t>(random.next()) >> (63 - random.below(width));
    }
    Writer writer;
    write_integers(writer, values, known_bits);
    const std::vector<uint8_t> bytes = writer.bytes();
    std::vector<int64_t> back = values;
    for (int64_t& value : back) value &= (1 << known_bits) - 1;
    Reader reader(bytes.data(), bytes.size());
    read_integers(reader, back, known_bits);
    CHECK(back == values);
  }
}
