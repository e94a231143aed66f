// What some tiles have become at one try.
#pragma once

#include <utility>
#include <vector>

#include "ldgmrd/sources/control/tuning.h"
#include "ldgmrd/sources/tiles/tile_model.h"

namespace ldgmrd::sources {

struct Piece {
  CodedBlock block;
  Noise noise;
  double amount;
};
using Pass = std::vector<Piece>;
using TileModels = std::vector<const TileModel*>;

inline Piece piece_of(const Job& job, CodedBlock block, Noise noise) {
  const double amount = job.amount(block);
  return {std::move(block), noise, amount};
}

double amount_of(const Pass& pass);
size_t bytes_of(const Pass& pass);
bool is_lossless(const Pass& pass);

// Where no noise gives an amount within the window, as just short of lossless, some values get the
// noise of a pass that is allowed and the rest that of one that is over.
Pass mixed_pass(const Job& job, const TileModels& models, Pass allowed, const Pass& over,
                const Window& window, const Progress& progress);

}  // namespace ldgmrd::sources
