#include <doctest/doctest.h>

#include <vector>

#include "ldgmrd/base/random.h"
#include "ldgmrd/sources/entropy/integers.h"

using namespace ldgmrd;
using namespace ldgmrd::sources;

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
