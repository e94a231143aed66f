// A whole tile as a model: its marks, and one way to code the rest.
#pragma once

#include <cstdint>
#include <memory>

#include "ldgmrd/sources/tiles/tile_format.h"

namespace ldgmrd::sources {

class TileModel : public Model {
 public:
  // `body` is the model of the unmarked entries, if there are any. It may refer to the tile. Below
  // its `finest` noise, corrections do the rest.
  TileModel(std::shared_ptr<MarkedTile> tile, Way way, std::unique_ptr<Model> body,
            double finest = 0);
  // With the coder of values, or that of bits.
  explicit TileModel(const std::shared_ptr<MarkedTile>& tile);

  std::unique_ptr<Design> design(double noise, int effort) const override;
  double noise_at_rate(double rate) const override;
  double noise_at_error(double error) const override;
  double coarsest_noise() const override;
  double least_lossless_bits() const override;
  void thin() override;

  const MarkedTile& tile() const { return *tile_; }
  Way way() const { return way_; }

  // With one of its designs.
  CodedBlock encode(const Design& design, double noise, const Coding& coding) const;

  // The noises at which a block of values is fitted and coded.
  struct BlockNoise {
    double fitted;
    double used;
  };
  // As two blocks of values, of which the first has `cut` entries. Neither may be empty.
  CodedBlock encode_in_two(uint32_t cut, BlockNoise head, BlockNoise tail,
                           const Coding& coding) const;

 private:
  std::shared_ptr<MarkedTile> tile_;
  Way way_;
  std::unique_ptr<Model> body_;
  double finest_;
};

}  // namespace ldgmrd::sources
