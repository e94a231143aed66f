#include "ldgmrd/sources/control/passes.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

#include "ldgmrd/sources/control/crossing.h"
#include "ldgmrd/sources/control/tuning.h"

namespace ldgmrd::sources {
namespace {

// A small miss is made up by a few of the blocks, which costs only its square.
constexpr size_t kLeastMending = 2;
constexpr size_t kBlocksForEachMending = 8;
constexpr double kLargestMending = 0.06;  // octaves
constexpr int kMostPasses = 12;
constexpr int kPassesBeforeMixing = 2;  // after the window has been missed on both sides
constexpr int kMostCuts = 8;
constexpr double kClearOfAJump = 0.02;  // octaves
constexpr double kFarthest = 100;       // octaves

// What a stretch has become: one block, or two.
struct Piece {
  std::vector<CodedBlock> blocks;
  Noise noise;
  double amount = 0;
  size_t bytes = 0;

  void add(const Job& job, CodedBlock block) {
    amount += job.amount(block);
    bytes += block.bytes.size() + static_cast<size_t>(job.frame_bits / 8);
    blocks.push_back(std::move(block));
  }
};
using Pass = std::vector<Piece>;

double amount_of(const Pass& pass) {
  double total = 0;
  for (const Piece& piece : pass) total += piece.amount;
  return total;
}

size_t bytes_of(const Pass& pass) {
  size_t total = 0;
  for (const Piece& piece : pass) total += piece.bytes;
  return total;
}

double count_of(const std::vector<Stretch>& stretches) {
  double total = 0;
  for (const Stretch& stretch : stretches) total += stretch.count;
  return total;
}

std::vector<CodedBlock> blocks_of(Pass pass) {
  std::vector<CodedBlock> blocks;
  for (Piece& piece : pass)
    std::move(piece.blocks.begin(), piece.blocks.end(), std::back_inserter(blocks));
  return blocks;
}

CodedBlock encode_alone(const Job& job, const Stretch& stretch, Noise noise,
                        const Progress& progress) {
  const std::unique_ptr<Model> model = model_of(stretch);
  return encode_block(stretch, *model->design(Noise::of(noise.fitted), job.effort),
                      Noise::of(noise.used), job.seed, job.effort, progress);
}

class Passes {
 public:
  Passes(const Job& job, std::vector<Stretch> stretches, Tuning tuning, const Progress& progress)
      : job_(job),
        stretches_(std::move(stretches)),
        count_(count_of(stretches_)),
        tuning_(std::move(tuning)),
        progress_(progress) {}

  Pass lossless() {
    Tuning exact = tuning_;
    exact.set({});
    return encode(exact, 0);
  }

  Pass first(const Window& window) {
    tuning_.aim_at(window.aim);
    return encode(tuning_, 1);
  }

  // Encodes a few of the largest blocks again.
  void mend(Pass& pass, const Window& window) const {
    const size_t wanted = std::max(kLeastMending, pass.size() / kBlocksForEachMending);
    const double miss = job_.excess(amount_of(pass), window.aim, count_);
    if (2 * wanted > pass.size() || std::abs(miss) * static_cast<double>(pass.size()) >
                                        kLargestMending * static_cast<double>(wanted))
      return;
    std::vector<size_t> chosen(pass.size());
    std::iota(chosen.begin(), chosen.end(), 0);
    std::stable_sort(chosen.begin(), chosen.end(),
                     [&](size_t a, size_t b) { return pass[a].amount > pass[b].amount; });
    chosen.resize(wanted);
    std::vector<Stretch> stretches;
    Pass part;
    for (const size_t k : chosen) {
      stretches.push_back(stretches_[k]);
      part.push_back(pass[k]);
    }
    const Window left = window.less(amount_of(pass) - amount_of(part));
    if (left.aim <= 0) return;
    part = Passes(job_, stretches, tuning_.subset(chosen, count_of(stretches)), progress_)
               .repeat(part, left);
    for (size_t k = 0; k < wanted; ++k) pass[chosen[k]] = std::move(part[k]);
  }

  // Moves the aim of the forecasts by what the measurements missed.
  Pass repeat(Pass pass, const Window& window) {
    const double start = tuning_.forecast();
    Crossing crossing(0, -kFarthest, kFarthest);
    std::optional<Pass> allowed;
    std::optional<Pass> over;
    for (int passes = 0, inside = 0; !window.holds(amount_of(pass)); ++passes) {
      const double amount = amount_of(pass);
      if (amount > window.high) {
        if (!over || amount < amount_of(*over)) over = pass;
      } else if (!allowed || better(pass, *allowed)) {
        allowed = pass;
      }
      const double excess = job_.excess(amount, window.aim, count_);
      const Noise before = tuning_.noise();
      const bool at_limit =
          excess > 0 ? before.fitted >= tuning_.coarsest() : before.fitted <= Noise::kLossless;
      inside += allowed && over ? 1 : 0;
      if (at_limit || inside > kPassesBeforeMixing || passes == kMostPasses ||
          !crossing.take(excess)) {
        return conclude(allowed, over, window);
      }
      tuning_.aim_at(job_.coarsened(start, crossing.next(), count_));
      if (!(tuning_.noise() == before)) pass = encode(tuning_, 0);
    }
    return pass;
  }

 private:
  Pass encode(const Tuning& tuning, double share) const {
    Pass pass(stretches_.size());
    job_.for_each(pass.size(), progress_, [&](size_t k) {
      const Progress progress = progress_.part(share * stretches_[k].count / count_);
      pass[k].noise = tuning.noise();
      pass[k].add(job_,
                  encode_block(stretches_[k], tuning.design(k), Noise::of(tuning.noise().used),
                               job_.seed, job_.effort, progress));
    });
    return pass;
  }

  // Of two that are both allowed.
  bool better(const Pass& pass, const Pass& other) const {
    return job_.by_rate ? amount_of(pass) > amount_of(other) : bytes_of(pass) < bytes_of(other);
  }

  Pass conclude(std::optional<Pass> allowed, std::optional<Pass> over, const Window& window) {
    if (!allowed) {
      const double safest = job_.by_rate ? tuning_.coarsest() : Noise::kLossless;
      tuning_.set({safest, safest});
      allowed = encode(tuning_, 0);
    }
    if (!over || amount_of(*allowed) >= window.low) return *allowed;
    const Pass mixed = mix(*allowed, *over, window);
    return better(mixed, *allowed) ? mixed : *allowed;
  }

  // Where no noise gives the amount, as just short of lossless, some values get one and the rest
  // another.
  Pass mix(Pass pass, const Pass& over, const Window& window) const {
    std::optional<size_t> to_cut;
    for (size_t k = 0; k < pass.size() && amount_of(pass) < window.low; ++k) {
      const double more = over[k].amount - pass[k].amount;
      if (more <= 0) continue;
      if (amount_of(pass) + more <= window.high) {
        pass[k] = over[k];
      } else if (!to_cut) {
        to_cut = k;
      }
    }
    if (to_cut && amount_of(pass) < window.low) {
      Piece& piece = pass[*to_cut];
      piece = cut(stretches_[*to_cut], piece, over[*to_cut],
                  window.less(amount_of(pass) - piece.amount));
    }
    return pass;
  }

  Piece cut(const Stretch& stretch, const Piece& allowed, const Piece& over,
            const Window& window) const {
    // A part has its jump at a slightly different noise from the whole.
    const double apart = job_.by_rate ? kClearOfAJump : -kClearOfAJump;
    const Noise head{over.noise.fitted - apart, over.noise.used - apart};
    const Noise tail{allowed.noise.fitted + apart, allowed.noise.used + apart};
    const double span = over.amount - allowed.amount;
    Piece best = allowed;
    Crossing crossing((window.aim - allowed.amount) / span, 0, 1);
    for (int cuts = 0; cuts < kMostCuts && !window.holds(best.amount); ++cuts) {
      const auto count = static_cast<uint32_t>(crossing.next() * stretch.count);
      Piece piece{{}, allowed.noise};
      if (count > 0)
        piece.add(job_, encode_alone(job_, stretch.part(0, count), head, progress_.part(0)));
      if (count < stretch.count) {
        piece.add(job_, encode_alone(job_, stretch.part(count, stretch.count - count), tail,
                                     progress_.part(0)));
      }
      const double shortfall = (window.aim - piece.amount) / span;
      if (piece.amount <= window.high && piece.amount > best.amount) best = std::move(piece);
      if (!crossing.take(shortfall)) break;
    }
    return best;
  }

  const Job& job_;
  std::vector<Stretch> stretches_;
  double count_;
  Tuning tuning_;
  Progress progress_;
};

}  // namespace

std::vector<CodedBlock> encode_within(const Job& job, const std::vector<Stretch>& stretches,
                                      const Window& window, const Progress& progress) {
  std::vector<std::unique_ptr<Model>> owned(stretches.size());
  job.for_each(owned.size(), progress, [&](size_t k) { owned[k] = model_of(stretches[k]); });
  std::vector<const Model*> models;
  double least_lossless = 0;
  for (const auto& model : owned) {
    models.push_back(model.get());
    least_lossless += model->least_lossless_bits();
  }
  Passes passes(job, stretches, Tuning(job, models, count_of(stretches), progress), progress);
  std::optional<Pass> lossless;
  if (job.by_rate && least_lossless <= window.high) {
    lossless = passes.lossless();
    if (amount_of(*lossless) <= window.high) return blocks_of(std::move(*lossless));
    lossless.reset();
  }
  Pass pass = passes.first(window);
  if (!window.holds(amount_of(pass))) passes.mend(pass, window);
  pass = passes.repeat(std::move(pass), window);
  if (!job.by_rate && least_lossless <= 8 * static_cast<double>(bytes_of(pass))) {
    lossless = passes.lossless();
    if (bytes_of(*lossless) <= bytes_of(pass)) return blocks_of(std::move(*lossless));
  }
  return blocks_of(std::move(pass));
}

std::vector<CodedBlock> encode_smallest(const Job& job, const std::vector<Stretch>& stretches,
                                        const Progress& progress) {
  return encode_lossless(job, stretches, progress);
}

std::vector<CodedBlock> encode_lossless(const Job& job, const std::vector<Stretch>& stretches,
                                        const Progress& progress) {
  std::vector<CodedBlock> blocks(stretches.size());
  job.for_each(blocks.size(), progress, [&](size_t k) {
    blocks[k] = encode_alone(job, stretches[k], {},
                             progress.part(1.0 / static_cast<double>(blocks.size())));
  });
  return blocks;
}

}  // namespace ldgmrd::sources
