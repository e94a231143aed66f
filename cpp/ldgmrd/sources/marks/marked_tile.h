// A tile, with the entries that its coder is not to see.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "ldgmrd/sources/corrections/stride.h"
#include "ldgmrd/sources/marks/marks.h"

namespace ldgmrd::sources {

struct MarkedTile {
  Stretch stretch;
  std::optional<ErrorBound> bound;
  std::vector<Ranks> missing;
  Marks marks;
  uint32_t counted;  // the entries that count in the mean error
  RankSurvey rest;   // those without a mark
  // Some of those, in rising order. A run has them only if it has a bound.
  std::vector<uint64_t> sample;

  // Marks what must be, whichever way the tile is coded: masked entries, missing values, NaN, the
  // infinities, and ends that stand far from all others.
  explicit MarkedTile(const Stretch& whole, bool lossless = false);

  // Brings all else up to date with `marks`.
  void finish_marks();

  // The stretch with the marked entries masked.
  Stretch unmarked() const;
  double least() const { return stretch.type.value_of_rank(rest.ends.low); }
  double greatest() const { return stretch.type.value_of_rank(rest.ends.high); }
  // The type's, as a geometric mean over the sample.
  double usual_grain() const;

 private:
  void mark_far_ends();
};

}  // namespace ldgmrd::sources
