#include "ldgmrd/container/tiles/tile_records.h"

#include "ldgmrd/container/bit_entries.h"
#include "ldgmrd/container/tiles/recorded_errors.h"
#include "ldgmrd/sources/coded_block.h"

namespace ldgmrd::container {
namespace {

constexpr size_t kOpeningBytesInHeader = 8;
constexpr size_t kBytesWorthExactErrors = 1U << 15;
constexpr uint32_t kTileCountBits = 22;
static_assert(sources::kMaxTileValues == 1U << kTileCountBits);

void write_form(sources::Writer& out, const ContainerInfo& info) {
  const ArrayForm& form = info.form;
  out.bits(static_cast<uint64_t>(info.source), 1);
  out.bits(form.big_endian ? 1 : 0, 1);
  out.bits(info.masked ? 1 : 0, 1);
  out.bits(static_cast<uint64_t>(form.dtype), 5);
  out.bits(static_cast<uint64_t>(form.kind), 2);
  if (form.kind == FileKind::text) {
    out.bits(form.separator, 3);
    out.number(form.width);
  }
  const Shape shape = form.shape.value_or(Shape{});
  out.number(shape.size());
  for (const uint64_t side : shape) out.number(side);
}

// Returns the shape.
Shape read_form(DescriptionReader& in, ContainerInfo& info) {
  ArrayForm& form = info.form;
  info.source = static_cast<SourceKind>(in.bits(1));
  form.big_endian = in.flag();
  info.masked = in.flag();
  form.dtype = static_cast<Dtype>(in.bits(5));
  form.kind = static_cast<FileKind>(in.bits(2));
  if (form.kind == FileKind::text) {
    form.separator = static_cast<uint8_t>(in.bits(3));
    form.width = in.number();
  }
  const bool is_array = form.kind == FileKind::npy;
  if (form.dtype > Dtype::bfloat16 || form.kind > FileKind::text || form.separator > 4 ||
      (!is_array && form.dtype != Dtype::uint8) ||
      (info.source == SourceKind::values ? !is_array || form.dtype == Dtype::long_double
                                         : info.masked)) {
    invalid("its kind of input is unknown");
  }
  Shape shape(in.number(255));
  for (uint64_t& side : shape) side = in.number();
  form.shape = shape;
  form.validate();
  info.entries = count_entries(shape);
  return shape;
}

BoxGrid read_grid(DescriptionReader& in, const Shape& shape, const ContainerInfo& info) {
  if (shape.empty() || info.entries == 0) invalid("it cuts nothing into boxes");
  if (coded_dtype_of(info) == Dtype::boolean) invalid("it cuts bits into boxes");
  Shape parts;
  for (const uint64_t side : shape) parts.push_back(in.number(side - 1) + 1);
  BoxGrid grid(shape, parts);
  if (grid.box(0).count > sources::kMaxTileValues || grid.slab_of(0).count > kMaxSlabEntries) {
    invalid("its boxes or their slabs are past the limit");
  }
  return grid;
}

}  // namespace

void write_tile_opening(RecordWriter& records, TileOpening& opening) {
  ContainerInfo& info = opening.info;
  sources::Writer out;
  out.number(info.edition - 1);
  out.number(info.seed);
  write_form(out, info);
  out.bits(opening.grid ? 1 : 0, 1);
  for (const uint64_t parts : opening.grid ? opening.grid->parts() : Shape{}) out.number(parts - 1);
  out.bits(opening.only_tile ? 1 : 0, 1);
  if (opening.only_tile) {
    write_short_errors(out, info, opening.only_tile->size() >= kBytesWorthExactErrors);
  }
  Bytes content = out.bytes();
  if (opening.only_tile) {
    content.insert(content.end(), opening.only_tile->begin(), opening.only_tile->end());
  }
  Bytes header = start_of_header(info.version);
  put_field(header, content.size(), 2);
  if (content.size() < kOpeningBytesInHeader) content.resize(kOpeningBytesInHeader);
  header.insert(header.end(), content.begin(), content.begin() + kOpeningBytesInHeader);
  records.put(header);
  records.put({content.data() + kOpeningBytesInHeader, content.size() - kOpeningBytesInHeader},
              header);
}

TileOpening read_tile_opening(RecordReader& records) {
  const Bytes& header = records.header();
  const size_t size = field_at(header, kHeaderFieldsAt, 2);
  Bytes content = records.take(size - std::min(size, kOpeningBytesInHeader), "opening", header);
  content.insert(content.begin(), header.end() - kOpeningBytesInHeader, header.end());
  content.resize(size);

  DescriptionReader in(content);
  TileOpening opening;
  ContainerInfo& info = opening.info;
  info.version = records.version();
  info.edition = static_cast<uint32_t>(in.number(UINT32_MAX - 1) + 1);
  require_edition(info.edition);
  info.seed = in.number();
  const Shape shape = read_form(in, info);
  if (in.flag()) opening.grid = read_grid(in, shape, info);
  if (in.flag()) {
    if (info.entries > sources::kMaxTileValues || (opening.grid && opening.grid->boxes() > 1)) {
      invalid("one tile cannot hold all of it");
    }
    read_short_errors(in, info);
    opening.only_tile.emplace(content.begin() + static_cast<ptrdiff_t>(in.bytes_used()),
                              content.end());
  }
  if ((!opening.only_tile || info.entries == 0) && in.bytes_used() < size) {
    invalid("more data follows its description");
  }
  return opening;
}

void write_tile_header(RecordWriter& records, TileHeader header) {
  require(header.bytes >> (8 * kTileHeaderBytes - kTileCountBits) == 0, "a tile is too long");
  Bytes record;
  put_field(record, header.bytes << kTileCountBits | (header.count - 1), kTileHeaderBytes);
  records.put(record);
}

TileHeader read_tile_header(RecordReader& records) {
  if (records.version() > 2) {
    const uint64_t both =
        field_at(records.take(kTileHeaderBytes, "tile header"), 0, kTileHeaderBytes);
    return {static_cast<uint32_t>(both % sources::kMaxTileValues + 1), both >> kTileCountBits};
  }
  const Bytes record = records.take(kTileHeaderBytes, "block header");
  const auto count = static_cast<uint32_t>(field_at(record, 0, 3));
  if (count == 0 || count > sources::kMaxBlockValues) {
    invalid("a block of ", count, " values is empty or past the limit");
  }
  return {count, field_at(record, 3, 3)};
}

}  // namespace ldgmrd::container
