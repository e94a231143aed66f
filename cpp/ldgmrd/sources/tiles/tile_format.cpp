#include "ldgmrd/sources/tiles/tile_format.h"

#include <algorithm>
#include <cmath>

#include "ldgmrd/sources/biased_bits.h"
#include "ldgmrd/sources/corrections/corrections.h"
#include "ldgmrd/sources/corrections/step_coder.h"
#include "ldgmrd/sources/fields/field_coder.h"
#include "ldgmrd/sources/fields/split_tree.h"
#include "ldgmrd/sources/tiles/patch_coder.h"
#include "ldgmrd/sources/tiles/result_limits.h"
#include "ldgmrd/sources/tiles/rounding_coder.h"
#include "ldgmrd/sources/values/value_block.h"

namespace ldgmrd::sources {
namespace {

constexpr double kLimitSlack = 0.25;  // of the noise

bool holds_bits(const NumberType& type) { return type.kind() == NumberType::Kind::bit; }

// Where few errors are past the bound, they are only just past it.
double first_step_share(double noise, const ErrorBound& bound) {
  return noise < 0.45 * bound.reach() ? 0.6 : noise < 0.65 * bound.reach() ? 0.75 : 1;
}

void read_inner_tile(Reader& reader, const TileForm& form, uint8_t* out, uint8_t* masked) {
  std::vector<uint8_t> bytes;
  for (uint64_t left = reader.number(); left > 0; --left) bytes.push_back(reader.bits(8));
  read_tile(Reader(bytes.data(), bytes.size()), form, out, masked);
}

void read_body(Reader& reader, const TileForm& form, const uint8_t* holes, uint8_t* out,
               uint8_t* masked) {
  const NumberType& type = form.type;
  const uint32_t count = form.count;
  const std::vector<uint32_t>& shape = form.shape;
  PlaneReader planes(reader, form.seed);
  const auto read_block = [&](uint32_t first, uint32_t end) {
    uint8_t* part = out + size_t{first} * type.bytes();
    if (holds_bits(type)) return read_bits(reader, planes, end - first, part);
    read_values(reader, planes, type, end - first, part,
                holes == nullptr ? nullptr : holes + first);
  };
  const auto way = static_cast<Way>(reader.number(UINT8_MAX));
  if (way > (holds_bits(type) ? Way::two_blocks : form.last_way) ||
      (shape.empty() && (way == Way::field || way == Way::patches))) {
    invalid("a tile is coded in an unknown way");
  }
  if (way == Way::values) {
    read_block(0, count);
  } else if (way == Way::two_blocks) {
    const auto cut = static_cast<uint32_t>(reader.number(count - 1));
    if (cut == 0) invalid("a tile has an empty block");
    read_block(0, cut);
    read_block(cut, count);
  } else if (way == Way::rounded) {
    read_rounded(reader, type, count, holes, out);
  } else if (way == Way::field) {
    const fields::Doubles values(count);
    fields::read_field(reader, planes, shape, values.data());
    type.narrow(values.data(), count, out);
  } else if (way == Way::patches) {
    read_patches(reader, type, count, shape, holes, out);
  } else if (way == Way::indexed) {
    std::vector<uint32_t> indices(count);
    read_inner_tile(reader, {index_type(), count, shape, form.seed, Way::patches},
                    reinterpret_cast<uint8_t*>(indices.data()), masked);
    read_palette(reader, type, indices, out);
  } else {
    read_inner_tile(reader, {type, count, shape, form.seed, Way::indexed}, out, masked);
  }
}

}  // namespace

void write_finish(Writer& writer, const MarkedTile& tile, double noise, uint8_t* results,
                  const Progress& progress) {
  const Stretch& stretch = tile.stretch;
  const uint8_t* holes = tile.marks.holes();
  const double allowed = tile.bound ? tile.bound->size() : HUGE_VAL;
  // A correction may overshoot the range.
  const bool overshoots = tile.bound && allowed > 0 && noise > 0;
  const ResultLimits limits(
      stretch, holes,
      {tile.rest.ends, tile.missing, kLimitSlack * std::min(noise, allowed), overshoots}, results);
  const bool follows = tile.bound || limits.any();
  writer.bits(follows ? 1 : 0, 1);
  if (follows) limits.write(writer);
  if (tile.bound) {
    const Stride stride(stretch.type, *tile.bound, tile.least(), tile.greatest(),
                        first_step_share(noise, *tile.bound));
    write_corrections(writer, tile, stride, limits.ranks(), results, progress);
  } else if (follows) {
    write_no_corrections(writer);
  }
  progress.poll();
  tile.marks.stamp(stretch.type, results);
}

CodedBlock write_tile(const MarkedTile& tile, Way way, double noise, const Coding& coding,
                      const Body& body) {
  const Stretch& stretch = tile.stretch;
  Writer writer;
  PlaneWriter planes(writer, coding.seed, coding.effort, coding.progress);
  // Making room for the corrections later would hold the body's symbols twice.
  if (tile.bound && way == Way::field)
    writer.expect_symbols((kSymbolsForEachStep + 4) * stretch.count);
  std::vector<uint8_t> results(size_t{stretch.count} * stretch.type.bytes());
  if (!holds_bits(stretch.type)) tile.marks.write(writer, stretch);
  if (tile.rest.count > 0) {
    writer.number(static_cast<uint64_t>(way));
    body(writer, planes, results.data());
    if (!holds_bits(stretch.type))
      write_finish(writer, tile, noise, results.data(), coding.progress);
  } else {
    tile.marks.stamp(stretch.type, results.data());
  }
  planes.finish();
  return {stretch.count, writer.bytes(), Errors(stretch, tile.missing, results.data()),
          way == Way::field || way == Way::patches};
}

Writer around(const CodedBlock& inner, Way way) {
  Writer writer;
  writer.bits(0, 1);
  writer.number(static_cast<uint64_t>(way));
  writer.number(inner.bytes.size());
  for (const uint8_t byte : inner.bytes) writer.bits(byte, 8);
  return writer;
}

CodedBlock write_indexed_tile(const MarkedTile& tile, const CodedBlock& indices,
                              const Palette& palette, const uint8_t* results) {
  Writer writer = around(indices, Way::indexed);
  palette.write(writer, tile.stretch.type);
  writer.bits(0, 1);
  return {indices.count, writer.bytes(), Errors(tile.stretch, tile.missing, results),
          indices.is_field};
}

void read_tile(Reader reader, const TileForm& form, uint8_t* out, uint8_t* masked) {
  const NumberType& type = form.type;
  const uint32_t count = form.count;
  if (holds_bits(type)) return read_body(reader, form, nullptr, out, masked);
  const Marks marks = Marks::read(reader, type, count, form.shape);
  if (marks.count() < count) read_body(reader, form, marks.holes(), out, masked);
  if (marks.count() < count && reader.bits(1) != 0) {
    const ResultLimits limits = ResultLimits::read(reader, type);
    limits.apply(out, count);
    read_corrections(reader, type, count, form.shape, marks.holes(), limits.ranks(), out);
  }
  marks.stamp(type, out);
  if (masked != nullptr) marks.flag_masked(masked);
}

}  // namespace ldgmrd::sources
