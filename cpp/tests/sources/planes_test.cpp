#include "ldgmrd/sources/planes.h"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "ldgmrd/base/random.h"
#include "ldgmrd/graph/decode.h"
#include "ldgmrd/graph/tuned.h"
#include "ldgmrd/sources/planes/plane_kernels.h"

using namespace ldgmrd;
using namespace ldgmrd::sources;

namespace {

std::vector<float> even_gaps(uint32_t count, double largest, Random& random) {
  std::vector<float> gaps(count);
  for (float& gap : gaps) gap = static_cast<float>(largest * (2 * random.uniform() - 1));
  return gaps;
}

// A plane of 2^15 bits whose factors all have this notch.
std::vector<uint8_t> forged_plane(uint32_t code_bits, uint32_t notch) {
  Writer writer;
  writer.bits(code_bits / 64, 10);
  writer.bits(1, 1);
  for (int k = 0; k < 6; ++k) writer.bits(notch, 5);
  for (uint32_t k = 0; k < code_bits; ++k) writer.bits(1, 1);
  const std::vector<uint8_t> bytes = writer.bytes();
  Reader reader(bytes.data(), bytes.size());
  return PlaneReader(reader, 0).read(32768);
}

}  // namespace

TEST_CASE("a word that is decoded without its graph is the graph's") {
  Random random(1);
  for (int run = 0; run < 40; ++run) {
    const uint32_t length = 400 + random.below(3000);
    const uint32_t dropped = run % 4 == 0 ? run : 16 + random.below(length - 399);
    const uint32_t code_bits = length - (dropped < 16 ? 0 : std::min(dropped, length - 384));
    DegreeShares shares{};
    for (uint32_t& share : shares) share = random.below(1000);
    std::vector<uint8_t> bits(code_bits);
    std::vector<uint16_t> code(rows_for(code_bits));
    for (uint32_t k = 0; k < code_bits; ++k) {
      bits[k] = random.coin() ? 1 : 0;
      code[k / 16] |= bits[k] << (15 - k % 16);
    }
    std::vector<uint8_t> expected(length);
    decode(tuned_with(length, code_bits, shares, run).unlifted(), bits.data(), expected.data());
    std::vector<uint16_t> word(rows_for(length));
    add_tuned_word(length, code_bits, shares, run, code.data(), word.data());
    std::vector<uint8_t> found(length);
    for (uint32_t k = 0; k < length; ++k) found[k] = word[k / 16] >> (15 - k % 16) & 1;
    CHECK(found == expected);
  }
}

TEST_CASE("the sums over gaps are those of the formulas, and the same at every level") {
  Random random(2);
  const SimdLevel usual = simd_level();
  for (const uint32_t count : {1, 16, 37, 5001}) {
    const std::vector<float> gaps = even_gaps(count, count > 100 ? 30 : 3, random);
    double entropy = 0;
    double square = 0;
    for (const float gap : gaps) {
      const double upset = 1 / (1 + std::exp(std::abs(double{gap})));
      entropy -= upset * std::log(upset) + (1 - upset) * std::log1p(-upset);
      square += std::pow(std::tanh(gap / 2), 2);
    }
    const GapSums first = LDGMRD_KERNEL(sum_gaps)(gaps.data(), count);
    CHECK(std::abs(first.entropy - entropy) < 1e-4 * count);
    CHECK(std::abs(first.square - square) < 1e-4 * count);
    for (const SimdLevel level : supported_simd_levels()) {
      set_simd_level(level);
      const GapSums sums = LDGMRD_KERNEL(sum_gaps)(gaps.data(), count);
      CHECK((sums.weight == first.weight && sums.entropy == first.entropy &&
             sums.square == first.square));
    }
    set_simd_level(usual);
  }
}

// No code can do better on average than 1 − log₂(1 + exp(−|gap|)) bits for each gap.
TEST_CASE("a plane comes back, and costs little more than an ideal one") {
  Random random(3);
  for (const uint32_t length : {1, 45, 5003, 40001}) {
    for (const double largest : {0.0, 0.9, 3.4, 8.0, 1000.0}) {
      const std::vector<float> gaps = even_gaps(length, largest, random);
      Writer writer;
      const std::vector<uint8_t> plane = PlaneWriter(writer, 7, 2, {}).write(gaps, 1);
      const std::vector<uint8_t> bytes = writer.bytes();
      Reader reader(bytes.data(), bytes.size());
      CHECK(PlaneReader(reader, 7).read(length) == plane);
      double loss = static_cast<double>(writer.plain_bits()) - length;
      for (uint32_t k = 0; k < length; ++k) {
        const double size = std::abs(gaps[k]);
        const bool dearer = (plane[k] == 1) == (gaps[k] > 0);
        loss += (std::log1p(std::exp(-size)) + (dearer ? std::min(size, 24.0) : 0)) / std::log(2);
      }
      CAPTURE(length);
      CAPTURE(largest);
      CHECK(loss < 0.016 * length + 2 * std::sqrt(length) + 20);
    }
  }
}

TEST_CASE("factors that would make a graph costly are refused") {
  CHECK(forged_plane(16384, 17).size() == 32768);
  CHECK(forged_plane(64, 16).size() == 32768);
  CHECK_THROWS_WITH(forged_plane(16384, 31), doctest::Contains("past its limits"));
  CHECK_THROWS_WITH(forged_plane(64, 17), doctest::Contains("past its limits"));
  CHECK_THROWS_WITH(forged_plane(32832, 16), doctest::Contains("more code bits than values"));
}
