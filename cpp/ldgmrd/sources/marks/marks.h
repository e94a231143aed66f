// The entries of a tile that are stored apart from the others: the masked ones, and those that
// come back as an exact pattern. They are holes to the stages that follow.
#pragma once

#include <cstdint>
#include <vector>

#include "ldgmrd/sources/marks/mask_coder.h"
#include "ldgmrd/sources/source_model.h"

namespace ldgmrd::sources {

class Marks {
 public:
  Marks() = default;
  // With the masked entries of the stretch, and no others.
  explicit Marks(const Stretch& stretch);

  // These mark entries that have no mark yet, which then come back as they are.
  void keep(const Stretch& stretch, Ranks ranks);
  void keep_entry(const Stretch& stretch, uint32_t place);
  // Ends the marking, and chooses how to write the masks.
  void finish(const Stretch& stretch);

  // A byte for each entry, not 0 where it is marked; null if none is.
  const uint8_t* holes() const { return labels_.empty() ? nullptr : labels_.data(); }
  // Of the entries that have no mark.
  RankSurvey survey(const Stretch& stretch, Ranks within) const {
    return stretch.type.survey(stretch.data, stretch.count, holes(), within);
  }
  uint32_t count() const { return count_; }
  // About what write() takes.
  double bits() const { return bits_; }
  // Keeps only those two numbers.
  void thin();

  void write(Writer& writer, const Stretch& stretch) const;
  // The row length of a run is stored with its marks.
  static Marks read(Reader& reader, const NumberType& type, uint32_t count,
                    const std::vector<uint32_t>& shape);
  // Stores the marked entries, the masked ones as zeros.
  void stamp(const NumberType& type, uint8_t* out) const;
  // Sets the bytes of the masked entries to 1.
  void flag_masked(uint8_t* masked) const;

 private:
  // A common pattern is a layer, with a mask of its own. The rare ones share a last mask.
  static constexpr uint32_t kMaxLayers = 32;
  // Masks are written in the order of their labels.
  static constexpr uint8_t kMaskedLabel = 1;
  static constexpr uint8_t kFirstLayerLabel = 2;
  static constexpr uint8_t kRareLabel = 255;

  void label(const Stretch& stretch, Ranks ranks, uint8_t label);

  std::vector<uint8_t> labels_;
  bool masks_ = false;
  std::vector<uint64_t> layers_;
  std::vector<uint64_t> rare_;
  std::vector<MaskCode> codes_;
  uint32_t count_ = 0;
  double bits_ = 1;
};

}  // namespace ldgmrd::sources
