#include "ldgmrd/container/tiles/tile_writer.h"

#include <algorithm>
#include <cmath>

#include "ldgmrd/base/cores.h"
#include "ldgmrd/container/bit_entries.h"
#include "ldgmrd/container/container_reader.h"
#include "ldgmrd/container/tiles/box_choice.h"
#include "ldgmrd/container/tiles/recorded_errors.h"
#include "ldgmrd/container/tiles/tile_cutter.h"
#include "ldgmrd/container/tiles/tile_records.h"
#include "ldgmrd/container/tiles/tile_rules.h"
#include "ldgmrd/sources/control/batches.h"

namespace ldgmrd::container {
namespace {

constexpr double kAllowedBytes = 100;   // beyond a budget and 0.1 % of it
constexpr double kMostSpareBytes = 48;  // of those, for the tiles
// A budget below this keeps a single tile short, with all that is allowed beyond it.
constexpr double kShortBudgetBytes = 64000;

class TileWriter final : public sources::TileTraffic {
 public:
  TileWriter(TileCutter& cutter, TileOpening opening, ByteSink& sink,
             const CompressSettings& settings)
      : cutter_(cutter), opening_(std::move(opening)), records_(sink) {
    const double budget =
        settings.rate.value_or(0) * static_cast<double>(opening_.info.entries) / 8;
    if (cutter.tiles() <= 1 && budget < kShortBudgetBytes) opening_.only_tile.emplace();
  }

  // What the container adds to each tile, and at most to all of them.
  double frame_bytes() const {
    return opening_.only_tile ? 0 : kTileHeaderBytes + 2 * kChecksumBytes;
  }
  double framing_bytes() const {
    MemorySink sink;
    RecordWriter records(sink);
    TileOpening bare{opening_.info, opening_.grid};
    write_tile_opening(records, bare);
    return static_cast<double>(records.offset() + (opening_.only_tile
                                                       ? kMostShortErrorBytes
                                                       : kTileEndBytes + kChecksumBytes));
  }

  void restart(bool last) override { cutter_.restart(last); }
  std::vector<sources::Stretch> take(uint64_t tiles) override { return cutter_.take(tiles); }

  void store(sources::CodedBlock block) override {
    opening_.info.is_field = opening_.info.is_field || block.is_field;
    if (opening_.only_tile && block.bytes.size() <= kMostShortTileBytes) {
      opening_.only_tile = std::move(block.bytes);
      return;
    }
    opening_.only_tile.reset();
    if (records_.offset() == 0) write_tile_opening(records_, opening_);
    write_tile_header(records_, {block.count, block.bytes.size()});
    records_.put(block.bytes);
  }

  ContainerInfo finish(const sources::Errors& errors) {
    cutter_.expect_end();
    ContainerInfo& info = opening_.info;
    info.changed = errors.changed;
    info.rms_error = errors.root_mean_square();
    info.max_error = errors.largest;
    info.signal_to_noise = static_cast<float>(errors.signal_to_noise());
    if (opening_.only_tile) {
      write_tile_opening(records_, opening_);
    } else {
      write_tile_end(records_, info);
    }
    complete_info(info, records_.offset());
    return info;
  }

 private:
  TileCutter& cutter_;
  TileOpening opening_;
  RecordWriter records_;
};

bool is_lossless(const CompressSettings& settings, const sources::NumberType& type) {
  // A bit that changes is off by 1, and becomes the other value or was it.
  const bool binds = type.kind() == sources::NumberType::Kind::bit &&
                     (settings.max_error.value_or(1) < 1 || !settings.missing.empty());
  return binds || settings.max_error == 0.0 || settings.distortion == 0.0 ||
         settings.rate.value_or(0) >= type.width();
}

[[noreturn]] void refuse_budget(const CompressSettings& settings, const ContainerInfo& info) {
  const std::string cause =
      settings.max_error ? "a max_error of " + spelled(*settings.max_error)
      : settings.missing.empty() && !info.masked
          ? "what must be kept exactly, such as where the NaNs and infinities are, and sizes above "
            "1e298"
          : "what must be kept exactly, such as where the missing entries are";
  const double needed = static_cast<double>(info.code_bits) / static_cast<double>(info.entries);
  refuse("a rate of ", spelled(settings.rate.value_or(0)), " is too low for ", cause,
         "; give a rate above ", std::ceil(100 * needed) / 100);
}

}  // namespace

ContainerInfo write_tiles(ByteSource& entries, const uint8_t* masked, ContainerInfo info,
                          ByteSink& sink, const CompressSettings& settings,
                          const Progress& progress) {
  const Shape shape = info.form.shape.value_or(Shape{});
  const Dtype dtype = coded_dtype_of(info);
  const sources::NumberType type = number_type_of(dtype);
  const bool of_bits = dtype == Dtype::boolean;
  sources::Rules rules = rules_of(settings, dtype);
  if (of_bits) rules = {};
  info.version = 3;
  info.edition = 1;
  info.entries = count_entries(shape);
  const std::optional<BoxGrid> grid =
      of_bits ? std::nullopt : choose_boxes(entries, masked, dtype, shape, settings.cuts, progress);
  if (grid) info.tile_shape = grid->box(0).sides;
  TileCutter cutter(entries, shape, {type, nullptr, 0, 0, 1, {}, masked, &rules}, grid, settings);
  TileWriter writer(cutter, {info, grid}, sink, settings);

  sources::BatchOptions options{settings.rate, settings.distortion, is_lossless(settings, type),
                                settings.effort, settings.seed};
  if (of_bits && !settings.rate && !settings.distortion) options.distortion = 1;
  options.threads = settings.threads == 0 ? available_cores() : settings.threads;
  options.spare_bytes = std::min(kMostSpareBytes, kAllowedBytes - writer.framing_bytes());
  options.frame_bytes = writer.frame_bytes();
  options.values = info.entries;
  options.tiles = cutter.tiles();
  options.batch_tiles = cutter.batch_tiles();
  const sources::BatchOutcome outcome = sources::encode_in_batches(writer, options, progress);
  info = writer.finish(outcome.errors);
  if (!outcome.on_target && info.entries > 0) refuse_budget(settings, info);
  return info;
}

}  // namespace ldgmrd::container
