#include "ldgmrd/sources/tiles/patch_coder.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "ldgmrd/base/random.h"
#include "ldgmrd/sources/entropy/learned_bit.h"
#include "ldgmrd/sources/tile_grid.h"
#include "ldgmrd/sources/tiles/sample_costs.h"
#include "ldgmrd/sources/values/kept_values.h"

namespace ldgmrd::sources {
namespace {

constexpr uint32_t kRepeatSample = 1024;
constexpr double kMostFresh = 0.9;  // of the entries
constexpr uint32_t kOffers = 4;
constexpr uint32_t kLikenesses = 9;

// How far back the neighbours are that an entry may repeat, in the order in which they are offered.
std::array<uint32_t, kOffers> offers_of(const TileGrid& grid) {
  return {1, grid.back(0, 1, 0), grid.plane > 0 ? grid.back(1, 0, 0) : grid.back(0, 1, -2),
          grid.back(0, 1, -1)};
}

// fresh(place) gives the pattern of an entry that repeats none. The writer's `results` hold the
// true patterns from the start.
template <class Coder, class Fresh>
void code_patches(const Coder& coder, const NumberType type, const TileGrid& grid,
                  const uint8_t* holes, uint8_t* results, const Fresh& fresh) {
  const std::array<uint32_t, kOffers> backs = offers_of(grid);
  std::vector<LearnedBit> models(kOffers << kLikenesses);
  for (uint32_t k = 0; k < grid.count; ++k) {
    const auto at = [&](uint32_t back) { return back <= k ? type.load(results, k - back) : 0; };
    const uint64_t left = at(1);
    if (holes != nullptr && holes[k] != 0) {
      type.store(results, k, left);
      continue;
    }
    const std::array<uint64_t, kOffers> offers{left, at(backs[1]), at(backs[2]), at(backs[3])};
    const uint64_t corner = at(backs[1] + 1);
    const uint64_t beside = at(backs[2] + 1);
    uint32_t context = 0;
    for (const bool alike : {left == offers[1], left == offers[2], left == offers[3],
                             offers[1] == offers[2], offers[1] == offers[3], left == corner,
                             offers[1] == corner, offers[2] == beside, left == at(2)}) {
      context = 2 * context + (alike ? 1 : 0);
    }
    const uint64_t own = type.load(results, k);
    uint32_t offer = 0;
    for (; offer < kOffers; ++offer) {
      const auto* const before = offers.data() + offer;
      if (std::find(offers.data(), before, *before) != before) continue;
      if (!code_bit(coder, models[context * kOffers + offer], own != *before)) break;
    }
    type.store(results, k, offer < kOffers ? offers[offer] : fresh(k));
  }
}

}  // namespace

double patch_bits(const MarkedTile& tile) {
  const Stretch stretch = tile.unmarked();
  const auto backs = offers_of(TileGrid(stretch.count, stretch.shape, 0));
  const uint32_t looks = std::min(kRepeatSample, stretch.count);
  Random random(0);
  std::vector<uint64_t> fresh;
  for (uint32_t k = 0; k < looks; ++k) {
    const auto place =
        static_cast<uint32_t>((uint64_t{k} * stretch.count + random.below(stretch.count)) / looks);
    if (stretch.masked != nullptr && stretch.masked[place] != 0) continue;
    const uint64_t own = stretch.type.load(stretch.data, place);
    const auto repeats = [&](uint32_t back) {
      return back <= place && stretch.type.load(stretch.data, place - back) == own;
    };
    if (std::none_of(backs.begin(), backs.end(), repeats)) fresh.push_back(own);
  }
  std::sort(fresh.begin(), fresh.end());
  const double count = static_cast<double>(fresh.size()) * stretch.count / looks;
  if (count > kMostFresh * tile.rest.count) return HUGE_VAL;
  return count * (1 + sample_entropy(fresh, count));
}

void write_patches(Writer& writer, const Stretch& stretch, uint8_t* results) {
  const NumberType& type = stretch.type;
  const TileGrid grid(stretch.count, stretch.shape, 0);
  std::copy_n(stretch.data, size_t{stretch.count} * type.bytes(), results);
  // The reader needs the fresh patterns first, so the symbols wait for them.
  std::vector<uint32_t> symbols;
  symbols.reserve(stretch.count + stretch.count / 4);
  std::vector<uint64_t> patterns;
  const auto hold = [&](uint32_t zero_slots, bool bit) {
    symbols.push_back(2 * zero_slots + (bit ? 1 : 0));
    return bit;
  };
  code_patches(hold, type, grid, stretch.masked, results,
               [&](uint32_t place) { return patterns.emplace_back(type.load(results, place)); });
  writer.number(patterns.size());
  write_patterns(writer, type, patterns);
  writer.expect_symbols(symbols.size());
  for (const uint32_t symbol : symbols) BitWriter{writer}(symbol / 2, symbol % 2 != 0);
}

void read_patches(Reader& reader, const NumberType& type, uint32_t count,
                  const std::vector<uint32_t>& shape, const uint8_t* holes, uint8_t* results) {
  const std::vector<uint64_t> patterns =
      read_patterns(reader, type, static_cast<uint32_t>(reader.number(count)));
  auto next = patterns.begin();
  code_patches(BitReader{reader}, type, TileGrid(count, shape, 0), holes, results, [&](uint32_t) {
    if (next == patterns.end()) invalid("a tile has too few patterns");
    return *next++;
  });
}

}  // namespace ldgmrd::sources
