// Chooses how a tile is coded for a rate or a distortion: as values or as a field, and with which
// marks. Each tile chooses as if the target were its own, and then keeps its way at any noise.
#pragma once

#include <memory>

#include "ldgmrd/sources/control/job.h"
#include "ldgmrd/sources/tiles/tile_model.h"

namespace ldgmrd::sources {

// A smaller one is too near the least noise that the coders have.
constexpr double kLeastCodedRange = 0x1p-950;

std::unique_ptr<TileModel> choose_model(const Job& job, const Stretch& stretch,
                                        const Progress& progress);

// What is kept of a tile in a few kilobytes.
struct Sketch {
  std::unique_ptr<Model> model;  // a quicker one, that can only forecast
  double count = 0;
  double least_lossless_bits = 0;  // if the target is a rate
  bool has_bound = false;
};

Sketch sketch_of(const Job& job, const Stretch& stretch, const Progress& progress);

// Whether a tile has enough that differs for a transform to be tried.
bool may_be_a_field(const MarkedTile& tile);

}  // namespace ldgmrd::sources
