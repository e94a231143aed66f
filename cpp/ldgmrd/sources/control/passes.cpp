#include "ldgmrd/sources/control/passes.h"

#include <memory>
#include <numeric>
#include <utility>

#include "ldgmrd/sources/control/retries.h"
#include "ldgmrd/sources/control/smallest_tile.h"
#include "ldgmrd/sources/control/top_up.h"
#include "ldgmrd/sources/control/way_choice.h"

namespace ldgmrd::sources {
namespace {

// A distortion's root must be below this share of a bound to make a file larger than the bound
// does.
constexpr double kBindingError = 0.25;

std::vector<CodedBlock> blocks_of(Pass pass) {
  std::vector<CodedBlock> blocks;
  for (Piece& piece : pass) blocks.push_back(std::move(piece.block));
  return blocks;
}

Pass smallest_pass(const Job& job, const std::vector<Stretch>& stretches, bool lossless,
                   const Progress& progress) {
  Pass pass(stretches.size());
  job.for_each(pass.size(), progress, [&](size_t k) {
    const Progress part = progress.part(1.0 / static_cast<double>(pass.size()));
    pass[k] = piece_of(job, smallest_tile(job, stretches[k], lossless, part), {});
  });
  return pass;
}

Pass tuned_pass(const Job& job, const std::vector<Stretch>& stretches, const Window& window,
                const Progress& progress) {
  std::vector<std::unique_ptr<TileModel>> owned(stretches.size());
  std::vector<double> lossless_bits(stretches.size());
  TileModels models(stretches.size());
  job.for_each(owned.size(), progress, [&](size_t k) {
    owned[k] = choose_model(job, stretches[k], progress.part(0));
    models[k] = owned[k].get();
    lossless_bits[k] = owned[k]->least_lossless_bits();
  });
  const double least_lossless = std::accumulate(lossless_bits.begin(), lossless_bits.end(), 0.0);
  if (job.by_rate && least_lossless <= window.high) {
    Pass lossless = smallest_pass(job, stretches, true, progress.part(0));
    if (amount_of(lossless) <= window.high) {
      progress.advance(1);
      return lossless;
    }
  }
  Pass pass = pass_in_window(job, models, window, progress);
  if (job.by_rate || least_lossless > 8 * static_cast<double>(bytes_of(pass))) return pass;
  Pass lossless = smallest_pass(job, stretches, true, progress.part(0));
  return bytes_of(lossless) <= bytes_of(pass) ? lossless : pass;
}

// The smallest tiles within a bound may meet a loose distortion, and are a budget's last resort.
Pass bounded_pass(const Job& job, const std::vector<Stretch>& stretches, const Window& window,
                  const Progress& progress) {
  const Rules* rules = stretches.front().rules;
  if (rules == nullptr || !rules->max_error) return tuned_pass(job, stretches, window, progress);
  const double bound = ErrorBound(stretches.front().type, *rules->max_error).size();
  if (bound == 0) return smallest_pass(job, stretches, false, progress);
  if (!job.by_rate && job.target_error > kBindingError * bound) {
    Pass smallest = smallest_pass(job, stretches, false, progress.part(0.5));
    if (amount_of(smallest) > window.high)
      return tuned_pass(job, stretches, window, progress.part(0.5));
    progress.advance(0.5);
    return smallest;
  }
  Pass pass = tuned_pass(job, stretches, window, progress);
  if (amount_of(pass) <= window.high) return pass;
  Pass smallest = smallest_pass(job, stretches, false, progress.part(0));
  return amount_of(smallest) < amount_of(pass) ? smallest : pass;
}

Pass pass_within(const Job& job, const std::vector<Stretch>& stretches, const Window& window,
                 const Progress& progress) {
  Pass pass = bounded_pass(job, stretches, window, progress);
  if (job.by_rate && amount_of(pass) < window.low - kFieldScatter * values_in(stretches))
    top_up(job, stretches, pass, window, progress);
  return pass;
}

}  // namespace

std::vector<CodedBlock> encode_within(const Job& job, const std::vector<Stretch>& stretches,
                                      const Window& window, const Progress& progress) {
  Pass pass = pass_within(job, stretches, window, progress);
  Rules rules = stretches.front().rules != nullptr ? *stretches.front().rules : Rules{};
  std::vector<Stretch> relaxed = stretches;
  for (Stretch& stretch : relaxed) stretch.rules = &rules;
  while (job.by_rate && amount_of(pass) > window.high && (rules.keeps_far_ends || rules.fill)) {
    if (!std::exchange(rules.keeps_far_ends, false)) rules.fill.reset();
    Pass other = pass_within(job, relaxed, window, progress.part(0));
    if (amount_of(other) <= window.high) pass = std::move(other);
  }
  return blocks_of(std::move(pass));
}

std::vector<CodedBlock> encode_smallest(const Job& job, const std::vector<Stretch>& stretches,
                                        const Progress& progress) {
  return blocks_of(smallest_pass(job, stretches, false, progress));
}

std::vector<CodedBlock> encode_lossless(const Job& job, const std::vector<Stretch>& stretches,
                                        const Progress& progress) {
  return blocks_of(smallest_pass(job, stretches, true, progress));
}

}  // namespace ldgmrd::sources
