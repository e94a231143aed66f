#include "ldgmrd/encoding/soft.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "ldgmrd/base/portable_math.h"
#include "ldgmrd/base/random.h"
#include "ldgmrd/encoding/layered.h"
#include "ldgmrd/encoding/lifted.h"
#include "ldgmrd/encoding/ratios.h"
#include "ldgmrd/encoding/reinforcement_kernels.h"
#include "ldgmrd/graph/decode.h"
#include "ldgmrd/graph/tuned_design.h"

namespace ldgmrd {
namespace {

// Sweeps over all tries, at each effort.
constexpr uint32_t kWork[] = {38, 75, 150, 280, 560, 1100, 2400, 5500, 13000};
constexpr float kStartingField = 0.015F;  // breaks the symmetry of the all-zero fixed point
constexpr double kWakingSquare = 1e-3;    // checks sleep until their mean message² reaches this

constexpr double kBetaSpread = 0.1;

class Run {
 public:
  Run(const Graph& graph, const Block& block, uint32_t sweeps, const SoftSchedule& schedule,
      const Progress& progress)
      : graph_(graph), block_(block), sweeps_(sweeps), schedule_(schedule), progress_(progress) {}

  std::vector<uint8_t> lifted(const LiftedPlan& plan, Random& random) const {
    std::vector<FloatRow> fields = starting_fields(random);
    Lifted beliefs(graph_, plan, block_, fields, progress_);
    harden(beliefs.values(), fields, beliefs.holds_ratios(), [&](uint32_t awake, float sharpening) {
      beliefs.wake(awake);
      beliefs.sweep(sharpening);
    });
    return beliefs.decisions();
  }

  std::vector<uint8_t> unlifted(Random& random) const {
    std::vector<FloatRow> fields = starting_fields(random);
    Layered beliefs(graph_, block_, progress_);
    for (uint32_t bit = 0; bit < graph_.code_bits(); ++bit) {
      item(beliefs.ratios(), bit) = to_ratio(item(fields, bit));
    }
    beliefs.pack(0, graph_.chain().bit_positions(), {});
    harden(beliefs.ratios().data(), fields, true,
           [&](uint32_t /*awake*/, float sharpening) { beliefs.sweep(sharpening); });
    return beliefs.decisions();
  }

 private:
  std::vector<FloatRow> starting_fields(Random& random) const {
    std::vector<FloatRow> fields(rows_for(graph_.code_bits()));
    for (FloatRow& row : fields) {
      for (uint32_t k = 0; k < kLanes; k += 8) {
        const uint64_t draw = random.next();
        for (uint32_t j = 0; j < 8; ++j) {
          row.lane[k + j] =
              (static_cast<float>((draw >> (8 * j)) & 255) - 127.5F) * (kStartingField / 128);
        }
      }
    }
    return fields;
  }

  // The sharpening that takes the coupling of a check of weight 1 to tanh(factor × β).
  float sharpening(double factor) const {
    const double beta = std::clamp(block_.beta, 1e-3, 3.0);
    const double coupling = portable::tanh(beta);
    const double wanted = portable::tanh(factor * beta) - coupling;
    return static_cast<float>(
        std::clamp(wanted / (coupling * (1 - coupling * coupling)), -1.0, 0.5));
  }

  template <class Sweep>
  void harden(FloatRow* values, std::vector<FloatRow>& fields, bool ratios,
              const Sweep& sweep) const {
    // Plain copies are certain from the start, and would upset the pace.
    const bool tuned = graph_.data().family == Family::tuned;
    const uint32_t copies =
        tuned ? TunedDesign(graph_.source_bits(), graph_.code_bits()).copies : 0;
    const uint32_t first = copies / kLanes;
    const BitRows bits{values + first, fields.data() + first,
                       static_cast<uint32_t>(fields.size()) - first, ratios};
    // Lanes past the last code bit are fixed in a lifted graph, and unbiased otherwise.
    const double lanes = graph_.lifted() ? bits.rows * kLanes : graph_.code_bits() - first * kLanes;

    double square = 0;
    double integral = 0;
    uint32_t awake = 3;
    for (uint32_t t = 0; t < sweeps_; ++t) {
      const double time = (t + 1.0) / sweeps_;
      // A check of degree d sends messages whose mean square goes as square^(d − 1).
      const double reach =
          1 + portable::log(kWakingSquare) / portable::log(std::clamp(square, 1e-9, 0.999));
      awake = time > 0.85 ? UINT32_MAX : std::max(awake, static_cast<uint32_t>(reach));
      sweep(awake, sharpening(schedule_.beta_factor(time)));

      square = LDGMRD_KERNEL(sum_of_squares)(bits) / std::max(lanes, 1.0);
      const double shortfall = schedule_.wanted_square(time) - square;
      integral = std::max(0.0, integral + schedule_.integral_gain * shortfall);
      const double strength = std::max(0.0, integral + schedule_.gain * shortfall);
      LDGMRD_KERNEL(reinforce)(
          bits, {static_cast<float>(strength), static_cast<float>(strength * schedule_.cubic),
                 static_cast<float>(strength * schedule_.ninth),
                 static_cast<float>(schedule_.relaxation)});
      progress_.advance(1.0 / sweeps_);
    }
  }

  const Graph& graph_;
  const Block& block_;
  uint32_t sweeps_;
  const SoftSchedule& schedule_;
  Progress progress_;
};

double cost(const Graph& graph, const Block& block, const std::vector<uint8_t>& bits,
            const Progress& progress) {
  std::vector<uint8_t> reconstruction(graph.source_bits());
  decode(graph, bits.data(), reconstruction.data(), 1, progress);
  double total = 0;
  for (uint32_t a = 0; a < graph.source_bits(); ++a) {
    total += block.weight(a) * (reconstruction[a] ^ block.source[a]);
  }
  return total;
}

}  // namespace

Soft Soft::resolved(const Graph& graph, int effort) const {
  // Past some length of run, which grows with the block, another try gains more than more sweeps.
  const uint32_t work = kWork[effort - 1];
  const auto useful = static_cast<uint32_t>(std::max(30.0, 10 * std::sqrt(graph.source_bits())));
  Soft method = *this;
  if (tries == 0) method.tries = sweeps == 0 ? std::max(1U, work / useful) : 1;
  if (sweeps == 0) method.sweeps = tries == 0 ? work / method.tries : std::min(work, useful);
  if (!schedule) method.schedule = SoftSchedule::designed(graph, method.sweeps);
  return method;
}

Encoded encode_block(const Graph& graph, const std::optional<LiftedPlan>& plan, const Block& block,
                     const Soft& method, const Progress& progress) {
  const SoftSchedule schedule = method.schedule.value_or(SoftSchedule{});
  Random random(block.seed);
  Encoded best;
  double least = std::numeric_limits<double>::infinity();
  for (uint32_t attempt = 0; attempt < method.tries && least > 0; ++attempt) {
    // The start alone is soon forgotten, so tries would often end alike.
    Block varied = block;
    if (attempt > 0) varied.beta *= 1 + kBetaSpread * (2 * random.uniform() - 1);
    const Run run(graph, varied, method.sweeps, schedule, progress.part(1.0 / method.tries));
    std::vector<uint8_t> bits = plan ? run.lifted(*plan, random) : run.unlifted(random);
    const double errors = method.tries == 1 ? 0 : cost(graph, block, bits, progress);
    if (errors >= least) continue;
    least = errors;
    best.bits = std::move(bits);
  }
  return best;
}

}  // namespace ldgmrd
