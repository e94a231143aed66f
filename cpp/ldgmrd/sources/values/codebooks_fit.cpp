// Fits codebooks to a sample: Lloyd's iteration on a histogram, from several uniform grids.
#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "ldgmrd/base/portable_math.h"
#include "ldgmrd/sources/entropy/integers.h"
#include "ldgmrd/sources/values/codebooks.h"
#include "ldgmrd/sources/values/sample_summaries.h"

namespace ldgmrd::sources {
namespace {

// The best step at high rates, in noises, for each number of planes.
constexpr double kStepByPlanes[] = {3.46, 2.6, 1.8};
constexpr double kNarrowestOfFour = 0.65;  // of that step; Lloyd's iteration narrows them further
constexpr int kLeastEffortForTwoPlanes = 3;

// Lengths in units, and densities in shares of the values for each unit.
constexpr double kCoreRadius = 112;
constexpr double kDenseEnoughForCore = 0.01;
constexpr double kTooDenseForBell = 0.02;     // to forecast the indices from the values alone
constexpr double kDenseEnoughToMove = 0.055;  // A Gaussian is below it from 2.9 bits on.
constexpr double kMostEntries = 512;

constexpr double kPriorCount = 0.05;   // keeps every entry within reach of a stray value
constexpr double kShiftNats = 8;       // what a shifted point costs to store
constexpr double kLeastSpread = 0.05;  // of the reconstruction, as a share of the variance
constexpr double kLeastCount = 0.3;    // of an entry that is likely to be used
constexpr double kRarestNats = 15;
constexpr int kTrialRounds = 5;
constexpr int kRoundsPerEffort = 6;

class CodebookFit {
 public:
  CodebookFit(const Sample& sample, const Codebooks& blank, double noise)
      : sample_(sample), books_(blank), noise_(noise) {}

  // A uniform grid with a point this share of a step above `through`.
  void start(uint32_t planes, double step, double through, double phase) {
    const double grain = books_.type.grain(through);
    const double core_width = books_.bins.empty() ? 0 : books_.high - books_.low;
    step = std::max({step, core_width / kMostEntries, sample_.largest_size() * 0x1p-52});
    Lattice& lattice = books_.lattice;
    lattice = {planes, Lattice::storable(step < 1.4 * grain ? grain : step)};
    if (step >= 1.4 * grain) {
      const double steps = through / lattice.step + phase;
      const int64_t shifts = std::lround((steps - std::floor(steps)) * Lattice::kShiftsPerStep);
      lattice.offset = static_cast<int32_t>(shifts % Lattice::kShiftsPerStep);
    }
    books_.rounds = lattice.step < 16 * grain;
    count_outside();
    if (books_.bins.empty()) return;

    const int64_t labels = lattice.labels();
    const auto index_of = [&](double value) {
      return static_cast<int64_t>(std::floor(value / lattice.step));
    };
    books_.first_entry = (index_of(books_.low) - labels) & -labels;
    books_.entries.resize(index_of(books_.high) + labels + 1 - books_.first_entry);
    for (size_t k = 0; k < books_.entries.size(); ++k) books_.entries[k] = {stored_place(k), 0};
  }

  // Starts from the probabilities of a Gaussian, as equal ones take many rounds to narrow.
  void concentrate(double mean, double variance) {
    for (Entry& entry : books_.entries) {
      entry.nats =
          std::min((entry.place - mean) * (entry.place - mean) / (2 * variance), kRarestNats);
    }
  }

  void refine(int rounds, bool moving) {
    const uint32_t labels = books_.lattice.labels();
    for (int round = 0; round < rounds && !books_.bins.empty(); ++round) {
      tally_ = Tally(books_.bins, books_.entries, books_.lattice.planes, books_.stiffness(noise_));
      const auto totals = tally_.codebook_counts(labels, books_.outside_count);
      for (size_t k = 0; k < books_.entries.size(); ++k) {
        const double count = tally_.counts[k];
        Entry& entry = books_.entries[k];
        entry.nats = portable::log((totals[k % labels] + 1) / (count + kPriorCount));
        if (moving && count > 0.5 && may_move(k)) entry.place = tally_.sums[k] / count;
      }
    }
  }

  // Keeps the moves that pay for their own bits.
  void store_moves() {
    Lattice& lattice = books_.lattice;
    const double shifts_per_unit = Lattice::kShiftsPerStep * (books_.unit / lattice.step);
    // Where the noise dwarfs the data, moves would be judged worthless, but they are all there is.
    const double stiffness = std::max(books_.stiffness(noise_), 0.5);
    std::vector<int32_t> shifts(books_.entries.size());
    for (size_t k = 0; k < shifts.size(); ++k) {
      const double move = books_.entries[k].place - books_.place(lattice.point(index(k)));
      if (tally_.counts[k] * move * move * stiffness < kShiftNats || !may_move(k)) continue;
      shifts[k] = static_cast<int32_t>(std::lround(move * shifts_per_unit));
    }
    const auto moved = [](int32_t shift) { return shift != 0; };
    const auto first = std::find_if(shifts.begin(), shifts.end(), moved);
    lattice.first_shifted = index(first - shifts.begin());
    lattice.shifts.assign(
        first, std::max(first, std::find_if(shifts.rbegin(), shifts.rend(), moved).base()));
    for (size_t k = 0; k < shifts.size(); ++k) books_.entries[k].place = stored_place(k);
  }

  // Fits the distribution that the indices would be stored under, to see what it adds to their
  // entropy. That is only guessed if some values are outside the core.
  void weigh_model() {
    if (books_.outside_count > 0 || books_.bins.empty()) return;
    const uint32_t labels = books_.lattice.labels();
    const auto totals = tally_.codebook_counts(labels, 0);
    std::vector<Count> counts;
    double entropy = 0;
    for (size_t k = 0; k < tally_.counts.size(); ++k) {
      if (tally_.counts[k] < kLeastCount) continue;
      counts.push_back({index(k), tally_.counts[k]});
      entropy += surprise_bits(tally_.counts[k], totals[k % labels]);
    }
    if (counts.empty()) return;
    const double flush =
        counts.size() > labels ? kFlushBits * books_.count / books_.plane_length : 0;
    books_.model_bits =
        IntegerCode(std::move(counts), books_.lattice.planes).bits() - entropy + flush;
  }

  double nats() const { return books_.forecast(noise_).nats(); }
  Codebooks& books() { return books_; }

 private:
  int64_t index(size_t entry) const { return books_.first_entry + static_cast<int64_t>(entry); }
  double stored_place(size_t entry) const {
    return books_.place(books_.type.rounded(books_.lattice.point(index(entry))));
  }

  // Values outside the core count on finding the points at its edge in their places.
  bool may_move(size_t entry) const {
    const size_t edge = size_t{4} * books_.lattice.labels();
    return (entry >= edge || *sample_.first >= books_.low) &&
           (entry + edge < books_.entries.size() || sample_.last[-1] <= books_.high);
  }

  void count_outside() {
    const Sample below = sample_.below(books_.low);
    const Sample above = books_.bins.empty() ? Sample{} : sample_.above(books_.high);
    books_.outside_count = below.count() + above.count();
    if (!below.empty()) {
      books_.outside_bits +=
          index_bits(below.first, std::min(below.last, sample_.last - 1), below.weight, books_);
    }
    if (!above.empty())
      books_.outside_bits += index_bits(above.first - 1, above.last - 1, above.weight, books_);
  }

  Sample sample_;
  Codebooks books_;
  double noise_;
  Tally tally_;
};

}  // namespace

Codebooks fit_codebooks(const Sample& sample, const NumberType& type, double noise, int effort,
                        double plane_length) {
  const auto [centre, width] = densest(sample);
  const double unit = std::min(noise, std::max({sample.range(), type.grain(centre), 0x1p-1000}));
  Codebooks blank{type, effort, plane_length, sample.count(), centre, unit};
  const auto denser_than = [&, width = width](double density) {
    return unit > 16 * width * density;
  };
  double mean = 0;
  double variance = 0;
  if (denser_than(kDenseEnoughForCore)) {
    const Sample core = sample.within(centre - kCoreRadius * unit, centre + kCoreRadius * unit);
    blank.low = *core.first;
    blank.high = core.last[-1];
    blank.bins = bins_of(core, blank);
    for (const auto [place, count] : blank.bins) mean += place * count / core.count();
    for (const auto [place, count] : blank.bins)
      variance += (place - mean) * (place - mean) * count / core.count();
  }

  blank.variance = variance;
  if (!denser_than(kTooDenseForBell)) blank.bell_bits = bits_under_bell(sample, blank);

  const bool moving = denser_than(kDenseEnoughToMove);
  const auto started = [&, centre = centre](uint32_t planes, double step, double phase) {
    CodebookFit fit(sample, blank, noise);
    fit.start(planes, step * unit, centre + mean * unit, phase);
    return fit;
  };
  CodebookFit best(sample, blank, noise);
  std::optional<double> least;
  const auto attempt = [&](CodebookFit fit, int rounds, bool moves) {
    fit.refine(rounds, moves);
    if (!moves) fit.weigh_model();
    const double nats = fit.nats();
    if (least && nats >= *least) return;
    least = nats;
    best = std::move(fit);
  };

  // An ideal reconstruction has the variance of the values less that of the noise.
  const double spread = std::max(variance - 1, kLeastSpread * variance + 1e-9);
  const uint32_t most = effort >= kLeastEffortForTwoPlanes ? 2 : 1;
  for (uint32_t planes = 0; planes <= most; ++planes) {
    const double step = kStepByPlanes[planes];
    attempt(started(planes, step, 0), moving ? kTrialRounds : 2, moving);
    // At low rates the middle point of each codebook does most of the work.
    const double narrow =
        planes == 0 ? HUGE_VAL : std::sqrt(12 * spread / ((1U << 2 * planes) - 1));
    if (!moving || narrow > 2 * step) continue;
    CodebookFit fit =
        started(planes, std::clamp(narrow, planes == 2 ? kNarrowestOfFour * step : 0, step), 0.5);
    fit.concentrate(mean, spread);
    attempt(std::move(fit), kTrialRounds, true);
  }
  if (moving) {
    CodebookFit moved = best;
    least.reset();
    moved.refine(kRoundsPerEffort * effort, true);
    moved.store_moves();
    const uint32_t planes = moved.books().lattice.planes;
    attempt(std::move(moved), 2, false);
    // From about two bits on, moves do little but scale the grid.
    attempt(started(planes, kStepByPlanes[planes], 0), kTrialRounds, false);
  }
  return std::move(best.books());
}

}  // namespace ldgmrd::sources
