#include "ldgmrd/sources/palettes/palette.h"

#include <algorithm>
#include <cmath>

#include "ldgmrd/sources/entropy/integers.h"
#include "ldgmrd/sources/entropy/short_numbers.h"

namespace ldgmrd::sources {

void Palette::write(Writer& writer, const NumberType& type) const {
  writer.number(loose.size());
  for (const uint64_t pattern : loose) write_short(writer, type, pattern);
  write_double(writer, grid.origin);
  write_double(writer, grid.step);
  writer.bits(gaps.empty() ? 0 : 1, 1);
  write_integers(writer, gaps);
  write_integers(writer, shifts);
}

size_t Palette::bytes(const NumberType& type) const {
  Writer writer;
  write(writer, type);
  return writer.bytes().size();
}

void read_palette(Reader& reader, const NumberType& type, const std::vector<uint32_t>& indices,
                  uint8_t* out) {
  const uint32_t highest = *std::max_element(indices.begin(), indices.end());
  if (highest >= index_limit(static_cast<uint32_t>(indices.size())))
    invalid("an index is past its limit");
  std::vector<uint64_t> patterns(size_t{highest} + 1);
  for (const uint32_t index : indices) patterns[index] = 1;
  std::vector<uint32_t> used;
  for (uint32_t index = 0; index <= highest; ++index) {
    if (patterns[index] != 0) used.push_back(index);
  }

  const size_t loose = reader.number(used.size() - 1);
  for (size_t k = 0; k < loose; ++k) patterns[used[k]] = read_short(reader, type);
  const LevelGrid grid{read_double(reader), read_double(reader)};
  if (!std::isfinite(grid.origin) || !std::isfinite(grid.step)) invalid("a grid is not finite");
  const uint32_t* levels = &used[loose];
  std::vector<int64_t> shifts(used.size() - loose);
  std::vector<int64_t> gaps(reader.bits(1) != 0 ? shifts.size() - 1 : 0);
  read_integers(reader, gaps);
  read_integers(reader, shifts);
  uint64_t place = 0;
  uint64_t rank = 0;
  for (size_t k = 0; k < shifts.size(); ++k) {
    if (k > 0) place += gaps.empty() ? levels[k] - levels[k - 1] : gaps[k - 1];
    rank = (grid.guess(type, place, rank) + shifts[k]) & type.all_ranks().high;
    patterns[levels[k]] = type.of_rank(rank);
  }
  for (size_t k = 0; k < indices.size(); ++k) type.store(out, k, patterns[indices[k]]);
}

}  // namespace ldgmrd::sources
