// A plane is one bit of the label of each value's codebook, and a word of an LDGM code.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "ldgmrd/base/monitor.h"
#include "ldgmrd/sources/entropy/stream.h"
#include "ldgmrd/sources/source_model.h"

namespace ldgmrd::sources {

// A choice between 0 and 1, whose costs in nats differ by `gap`: the cost of 1 less that of 0.
struct Choice {
  float relief;  // ln(1 + exp(−|gap|)): how far the cost of having both is below the lower one
  float upset;   // the probability of the dearer

  float entropy(float gap) const { return relief + std::abs(gap) * upset; }
  float zero(float gap) const { return gap >= 0 ? 1 - upset : upset; }
};

// Choices by table, as each value needs several.
class Choices {
 public:
  static const Choices& table();

  Choice operator()(float gap) const {
    const float place = std::min(std::abs(gap) * kStepsPerNat, kLastStep);
    const auto step = static_cast<int>(place);
    const float part = place - static_cast<float>(step);
    const Choice* at = &steps_[step];
    return {at[0].relief + part * (at[1].relief - at[0].relief),
            at[0].upset + part * (at[1].upset - at[0].upset)};
  }

 private:
  static constexpr float kStepsPerNat = 32;
  static constexpr float kLastStep = 20 * kStepsPerNat;

  Choices();

  std::vector<Choice> steps_;
};

// The bits of a plane of this rate for `count` of its `length` values, and the error that the
// encoder adds to that of an ideal one.
Forecast plane_forecast(double rate, double count, double length, int effort);

class PlaneWriter {
 public:
  PlaneWriter(Writer& writer, uint64_t seed, int effort, Progress progress)
      : writer_(writer), seed_(seed), effort_(effort), progress_(progress) {}

  // Writes a plane whose bits follow these gaps as well as its rate allows, and returns them.
  // `share` is its part of the block's work. A `brisk` plane has the gaps of values at a high
  // rate. Its graph is fitted to just those, so fewer sweeps serve it.
  std::vector<uint8_t> write(const std::vector<float>& gaps, double share, bool brisk = false);
  // For the planes that follow.
  void limit_effort(int most) { effort_ = std::min(effort_, most); }
  // Reports the work as done, if no plane has.
  void finish() const { progress_.advance(std::max(0.0, 1 - reported_)); }

 private:
  Writer& writer_;
  uint64_t seed_;
  int effort_;
  Progress progress_;
  uint32_t written_ = 0;
  double reported_ = 0;
};

class PlaneReader {
 public:
  PlaneReader(Reader& reader, uint64_t seed) : reader_(reader), seed_(seed) {}

  std::vector<uint8_t> read(uint32_t length);

 private:
  Reader& reader_;
  uint64_t seed_;
  uint32_t read_ = 0;
};

}  // namespace ldgmrd::sources
