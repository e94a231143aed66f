#include "ldgmrd/container/tiles/tile_writer.h"

#include <algorithm>
#include <iomanip>

#include "ldgmrd/container/bit_entries.h"
#include "ldgmrd/container/container_reader.h"
#include "ldgmrd/container/first_opening.h"
#include "ldgmrd/sources/compress.h"

namespace ldgmrd::container {
namespace {

constexpr uint64_t kAllowedBytes = 100;  // beyond a budget and 0.1 % of it
constexpr uint64_t kShortestRow = 16;
constexpr uint64_t kUsualRow = 256;

// The last axes that make a row long enough to have a scale, or else several short rows.
uint32_t row_length_of(const Shape& shape) {
  uint64_t length = 1;
  for (size_t a = shape.size(); a-- > 1;) {
    length *= std::max<uint64_t>(shape[a], 1);
    if (length >= kShortestRow) return static_cast<uint32_t>(std::min<uint64_t>(length, 1U << 31));
  }
  return static_cast<uint32_t>(length * (kUsualRow / length));
}

}  // namespace

ContainerInfo write_tiles(ByteSource& entries, ContainerInfo info, ByteSink& sink,
                          const CompressSettings& settings, const Progress& progress) {
  const Shape shape = info.form.shape.value_or(Shape{});
  const uint64_t total = info.entries = count_entries(shape);
  const sources::NumberType type =
      number_type_of(info.source == SourceKind::bits ? Dtype::boolean : info.form.dtype);
  info.version = 2;
  info.edition = 1;
  RecordWriter records(sink);
  write_first_opening(records, info);
  const uint64_t framing = std::min(kAllowedBytes, records.offset() + 26 + kChecksumBytes);
  sources::Compressor compressor(
      type, total,
      {settings.rate, settings.distortion, settings.effort, settings.seed, settings.threads,
       row_length_of(shape), static_cast<uint32_t>(kAllowedBytes - framing), 6 + 2 * kChecksumBytes,
       settings.cuts.block_values, settings.cuts.batch_values});
  Bytes buffer;
  for (int pass = compressor.surveys() ? 0 : 1; pass < 2; ++pass) {
    entries.restart(pass == 1);
    for (uint64_t first = 0; first < total; first += compressor.batch_values()) {
      const uint64_t count = std::min(compressor.batch_values(), total - first);
      const ByteSpan batch = entries.read_all(count * type.bytes(), buffer);
      require_same_length(batch.size == count * type.bytes());
      if (pass == 0) {
        compressor.survey(batch.data, count, progress.part(0));
        continue;
      }
      const double share = static_cast<double>(count) / static_cast<double>(total);
      for (const auto& block : compressor.encode(batch.data, count, progress.part(share))) {
        Bytes header;
        put_field(header, block.count, 3);
        put_field(header, block.bytes.size(), 3);
        records.put(header);
        records.put(block.bytes);
      }
    }
    require_same_length(entries.read(1).size == 0);
  }
  const sources::Errors& errors = compressor.errors();
  const auto ratio = static_cast<float>(errors.signal_to_noise());
  info.changed = errors.changed;
  info.rms_error = errors.root_mean_square();
  info.max_error = errors.largest;
  info.signal_to_noise = ratio;
  Bytes end;
  put_field(end, info.changed, 6);
  put_field(end, with_same_bits<uint64_t>(info.rms_error), 8);
  put_field(end, with_same_bits<uint64_t>(info.max_error), 8);
  put_field(end, with_same_bits<uint32_t>(ratio), 4);
  records.put(end);
  complete_info(info, records.offset());
  require(compressor.on_target(), "a rate of ", spelled(settings.rate.value_or(0)),
          " is too low for what must be kept exactly, such as where the NaNs and infinities are, "
          "and sizes above 1e298; give a rate above ",
          std::setprecision(3), static_cast<double>(info.code_bits) / static_cast<double>(total));
  return info;
}

}  // namespace ldgmrd::container
