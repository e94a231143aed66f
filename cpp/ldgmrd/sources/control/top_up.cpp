#include "ldgmrd/sources/control/top_up.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "ldgmrd/base/portable_math.h"
#include "ldgmrd/sources/control/crossing.h"
#include "ldgmrd/sources/tiles/refinement.h"

namespace ldgmrd::sources {
namespace {

constexpr int kMostPrefixes = 12;
constexpr int kMostTightenings = 7;  // before a bound of 0

Piece topped_up(const Job& job, const Stretch& stretch, const Piece& piece, const Window& window,
                const Progress& progress) {
  const Refinement refinement(stretch, piece.block, job.seed);
  const auto refined = [&](double bound, double share) {
    progress.poll();
    return piece_of(job, refinement.of(static_cast<uint32_t>(share * stretch.count), bound), {});
  };
  const auto tightened = [&](double octaves) {
    return kBoundInDeviations * piece.block.errors.root_mean_square() *
           portable::exp(-kLn2 * octaves);
  };
  // The loosest of these bounds that is too dear for the whole tile.
  double octaves = 1 + (window.aim - piece.amount) / stretch.count;
  double bound = tightened(octaves);
  Piece best = piece;
  Piece whole = refined(bound, 1);
  for (int step = 1; whole.amount <= window.high; ++step) {
    best = whole;
    if (best.amount >= window.low || bound == 0 || best.block.errors.changed == 0) return best;
    bound = step < kMostTightenings ? tightened(octaves *= 2) : 0;
    whole = refined(bound, 1);
  }
  const double span = whole.amount - piece.amount;
  Crossing crossing((window.aim - piece.amount) / span, 0, 1);
  for (int tries = 0; tries < kMostPrefixes && best.amount < window.low; ++tries) {
    Piece part = refined(bound, crossing.next());
    const double shortfall = (window.aim - part.amount) / span;
    if (part.amount <= window.high && part.amount > best.amount) best = std::move(part);
    if (!crossing.take(shortfall)) break;
  }
  return best.block.errors.norm < piece.block.errors.norm ? best : piece;
}

}  // namespace

void top_up(const Job& job, const std::vector<Stretch>& stretches, Pass& pass, const Window& window,
            const Progress& progress) {
  // Tiles that are nearly lossless come first, as they may not need their share.
  std::vector<size_t> order;
  double values = 0;
  for (size_t k = 0; k < pass.size(); ++k) {
    if (pass[k].block.errors.changed == 0 || stretches[k].type.kind() == NumberType::Kind::bit)
      continue;
    order.push_back(k);
    values += stretches[k].count;
  }
  std::stable_sort(order.begin(), order.end(), [&](size_t a, size_t b) {
    return pass[a].block.errors.changed < pass[b].block.errors.changed;
  });
  for (const size_t k : order) {
    const Window left = window.less(amount_of(pass));
    if (left.low <= 0) return;
    const double share = stretches[k].count / values;
    const Window own{left.low * share, left.aim * share, left.high * share};
    pass[k] = topped_up(job, stretches[k], pass[k], own.less(-pass[k].amount), progress);
    values -= stretches[k].count;
  }
}

}  // namespace ldgmrd::sources
