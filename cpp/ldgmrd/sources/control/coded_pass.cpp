#include "ldgmrd/sources/control/coded_pass.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "ldgmrd/sources/control/crossing.h"

namespace ldgmrd::sources {
namespace {

constexpr int kMostCuts = 8;
// A part has its jump at a slightly different noise from the whole, and now and then at a very
// different one. These are in octaves.
constexpr double kClearOfAJump[] = {0.02, 0.4};

Piece cut_in_two(const Job& job, const TileModel& model, const Piece& allowed, const Piece& over,
                 double apart, const Window& window, const Progress& progress) {
  const auto moved = [](Noise noise, double by) -> TileModel::BlockNoise {
    if (noise.used <= Noise::kLossless) return {0, 0};
    return {Noise::of(noise.fitted + by), Noise::of(noise.used + by)};
  };
  const double count = allowed.block.count;
  const double span = over.amount - allowed.amount;
  Piece best = allowed;
  Crossing crossing((window.aim - allowed.amount) / span, 0, 1);
  for (int cuts = 0; cuts < kMostCuts && !window.holds(best.amount); ++cuts) {
    const auto cut = static_cast<uint32_t>(std::clamp(crossing.next() * count, 1.0, count - 1));
    Piece piece =
        piece_of(job,
                 model.encode_in_two(cut, moved(over.noise, -apart), moved(allowed.noise, apart),
                                     {job.seed, job.effort, progress}),
                 allowed.noise);
    const double shortfall = (window.aim - piece.amount) / span;
    if (piece.amount <= window.high && piece.amount > best.amount) best = std::move(piece);
    if (!crossing.take(shortfall)) break;
  }
  return best;
}

}  // namespace

double amount_of(const Pass& pass) {
  double total = 0;
  for (const Piece& piece : pass) total += piece.amount;
  return total;
}

size_t bytes_of(const Pass& pass) {
  size_t total = 0;
  for (const Piece& piece : pass) total += piece.block.bytes.size();
  return total;
}

bool is_lossless(const Pass& pass) {
  return std::all_of(pass.begin(), pass.end(),
                     [](const Piece& piece) { return piece.block.errors.changed == 0; });
}

Pass mixed_pass(const Job& job, const TileModels& models, Pass allowed, const Pass& over,
                const Window& window, const Progress& progress) {
  std::optional<size_t> to_cut;
  for (size_t k = 0; k < allowed.size() && amount_of(allowed) < window.low; ++k) {
    const double more = over[k].amount - allowed[k].amount;
    if (more <= 0) continue;
    if (amount_of(allowed) + more <= window.high) {
      allowed[k] = over[k];
    } else if (!to_cut && models[k]->way() == Way::values && models[k]->tile().rest.count > 1) {
      to_cut = k;
    }
  }
  if (to_cut && amount_of(allowed) < window.low) {
    Piece& piece = allowed[*to_cut];
    const Piece whole = piece;
    const Window left = window.less(amount_of(allowed) - piece.amount);
    for (const double apart : kClearOfAJump) {
      Piece cut = cut_in_two(job, *models[*to_cut], whole, over[*to_cut],
                             job.by_rate ? apart : -apart, left, progress);
      if (cut.amount > piece.amount) piece = std::move(cut);
      // Only a budget is promised to be used.
      if (left.holds(piece.amount) || !job.by_rate) break;
    }
  }
  return allowed;
}

}  // namespace ldgmrd::sources
