#include "ldgmrd/sources/marks/marks.h"

#include <algorithm>
#include <cstring>

#include "ldgmrd/sources/entropy/short_numbers.h"
#include "ldgmrd/sources/values/kept_values.h"

namespace ldgmrd::sources {
namespace {

constexpr uint32_t kLeastLayer = 16;  // entries, unless it is the only pattern

// Calls visit(place) for each entry that has this label.
template <class Visit>
void for_each_labelled(const std::vector<uint8_t>& labels, uint8_t label, const Visit& visit) {
  for (size_t place = 0; place < labels.size(); ++place) {
    if (labels[place] != label) {
      const void* next = std::memchr(&labels[place], label, labels.size() - place);
      if (next == nullptr) return;
      place = static_cast<const uint8_t*>(next) - labels.data();
    }
    visit(place);
  }
}

}  // namespace

Marks::Marks(const Stretch& stretch) {
  const uint8_t* masked = stretch.masked;
  if (masked == nullptr || std::count(masked, masked + stretch.count, 0) == stretch.count) return;
  masks_ = true;
  labels_.resize(stretch.count);
  std::transform(masked, masked + stretch.count, labels_.begin(),
                 [](uint8_t byte) { return byte != 0 ? kMaskedLabel : 0; });
}

void Marks::label(const Stretch& stretch, Ranks ranks, uint8_t label) {
  labels_.resize(stretch.count);
  LDGMRD_KERNEL(label_ranks)
  (stretch.type.ranking(), stretch.data, stretch.count, ranks, label, labels_.data());
}

void Marks::keep(const Stretch& stretch, Ranks ranks) {
  const RankSurvey all = survey(stretch, ranks);
  if (all.count == 0) return;
  uint32_t left = all.count;
  // The common patterns, such as an infinity and the usual NaN, are at the ends.
  for (const uint64_t end : {all.ends.low, all.ends.high}) {
    if (left == 0 || layers_.size() == kMaxLayers) break;
    const bool alone = all.ends.low == all.ends.high;
    const uint32_t count = alone ? left : survey(stretch, {end, end}).count;
    if (!alone && count < kLeastLayer) continue;
    label(stretch, {end, end}, static_cast<uint8_t>(kFirstLayerLabel + layers_.size()));
    layers_.push_back(stretch.type.of_rank(end));
    left -= count;
  }
  if (left > 0) label(stretch, ranks, kRareLabel);
}

void Marks::keep_entry(const Stretch& stretch, uint32_t place) {
  labels_.resize(stretch.count);
  labels_[place] = kRareLabel;
}

void Marks::finish(const Stretch& stretch) {
  if (labels_.empty()) return;
  count_ = stretch.count - static_cast<uint32_t>(std::count(labels_.begin(), labels_.end(), 0));
  rare_.clear();
  for_each_labelled(labels_, kRareLabel,
                    [&](size_t place) { rare_.push_back(stretch.type.load(stretch.data, place)); });
  const TileGrid grid(stretch.count, stretch.shape, stretch.row_length);
  Writer patterns;
  for (const uint64_t pattern : layers_) write_short(patterns, stretch.type, pattern);
  write_patterns(patterns, stretch.type, rare_);
  bits_ = 8 * static_cast<double>(1 + patterns.bytes().size());
  codes_.clear();
  const auto plan = [&](size_t label) {
    const MaskPlan found = plan_mask({grid, labels_.data(), static_cast<uint8_t>(label)});
    codes_.push_back(found.code);
    bits_ += found.bits;
  };
  if (masks_) plan(kMaskedLabel);
  for (size_t k = 0; k < layers_.size(); ++k) plan(kFirstLayerLabel + k);
  if (!rare_.empty()) plan(kRareLabel);
}

void Marks::thin() {
  labels_ = std::vector<uint8_t>();
  rare_ = std::vector<uint64_t>();
}

void Marks::write(Writer& writer, const Stretch& stretch) const {
  writer.bits(labels_.empty() ? 0 : 1, 1);
  if (labels_.empty()) return;
  const TileGrid grid(stretch.count, stretch.shape, stretch.row_length);
  const bool needs_rows = std::count(codes_.begin(), codes_.end(), MaskCode::regions) > 0;
  if (stretch.shape.empty()) writer.number(needs_rows ? grid.row : 0);
  writer.bits(masks_ ? 1 : 0, 1);
  writer.number(layers_.size());
  writer.bits(rare_.empty() ? 0 : 1, 1);
  auto code = codes_.begin();
  const auto write_label = [&](size_t label) {
    write_mask(writer, {grid, labels_.data(), static_cast<uint8_t>(label)}, *code++);
  };
  if (masks_) write_label(kMaskedLabel);
  for (size_t k = 0; k < layers_.size(); ++k) {
    write_short(writer, stretch.type, layers_[k]);
    write_label(kFirstLayerLabel + k);
  }
  if (rare_.empty()) return;
  write_label(kRareLabel);
  write_patterns(writer, stretch.type, rare_);
}

Marks Marks::read(Reader& reader, const NumberType& type, uint32_t count,
                  const std::vector<uint32_t>& shape) {
  Marks marks;
  if (reader.bits(1) == 0) return marks;
  const TileGrid grid(count, shape,
                      shape.empty() ? static_cast<uint32_t>(reader.number(count)) : 0);
  marks.labels_.resize(count);
  marks.masks_ = reader.bits(1) != 0;
  marks.layers_.resize(reader.number(kMaxLayers));
  const bool has_rare = reader.bits(1) != 0;
  const auto read_label = [&](size_t label) {
    const uint32_t found =
        read_mask(reader, grid, static_cast<uint8_t>(label), marks.labels_.data());
    marks.count_ += found;
    return found;
  };
  if (marks.masks_) read_label(kMaskedLabel);
  for (size_t k = 0; k < marks.layers_.size(); ++k) {
    marks.layers_[k] = read_short(reader, type);
    read_label(kFirstLayerLabel + k);
  }
  if (has_rare) marks.rare_ = read_patterns(reader, type, read_label(kRareLabel));
  return marks;
}

void Marks::stamp(const NumberType& type, uint8_t* out) const {
  const NumberType local = type;  // which no store can change
  const auto stamp_all = [&](size_t label, uint64_t pattern) {
    for_each_labelled(labels_, static_cast<uint8_t>(label),
                      [&](size_t place) { local.store(out, place, pattern); });
  };
  if (masks_) stamp_all(kMaskedLabel, 0);
  for (size_t k = 0; k < layers_.size(); ++k) stamp_all(kFirstLayerLabel + k, layers_[k]);
  auto pattern = rare_.begin();
  for_each_labelled(labels_, kRareLabel,
                    [&](size_t place) { local.store(out, place, *pattern++); });
}

void Marks::flag_masked(uint8_t* masked) const {
  if (masks_) for_each_labelled(labels_, kMaskedLabel, [&](size_t place) { masked[place] = 1; });
}

}  // namespace ldgmrd::sources
