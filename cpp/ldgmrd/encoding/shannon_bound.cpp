#include "ldgmrd/encoding/shannon_bound.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "ldgmrd/base/biased_coin.h"
#include "ldgmrd/base/float_mode.h"
#include "ldgmrd/base/portable_math.h"
#include "ldgmrd/base/water_level.h"

namespace ldgmrd {
namespace {

// Beyond this βw, the entropy of a bit is under 1e-24.
constexpr double kSettledField = 30;
// More weights than this are condensed, into so many bins for each power of two.
constexpr size_t kMostSingleWeights = 8192;
constexpr int kBinsInOctave = 512;

// ln 2 − entropy = β tanh β − ln cosh β. Precise where it is small.
double capacity_at_field(double field) {
  if (field > 1) return kLn2 - BiasedCoin(2 * field).entropy;
  const double bias = portable::tanh(field);
  return field * bias + portable::log1p(-bias * bias) / 2;
}

}  // namespace

ShannonBound::ShannonBound(const double* weights, size_t count, const Progress& progress)
    : count_(static_cast<double>(count)) {
  const FloatMode mode(FloatMode::Denormals::keep);
  for (size_t a = 0; a < count; ++a) paying_ += weights[a] > 0 ? 1 : 0;
  if (paying_ > kMostSingleWeights) {
    condense(weights, count, progress);
    return;
  }
  for (size_t a = 0; a < count; ++a) {
    if (weights[a] > 0) groups_.push_back({portable::log(weights[a]), 1});
  }
}

// Each narrow bin becomes two points with its mean and variance, which keeps the mean of a smooth
// function to about ten digits.
void ShannonBound::condense(const double* weights, size_t count, const Progress& progress) {
  double lightest = std::numeric_limits<double>::max();
  double heaviest = 0;
  for (size_t a = 0; a < count; ++a) {
    if (weights[a] > 0) lightest = std::min(lightest, weights[a]);
    heaviest = std::max(heaviest, weights[a]);
  }
  struct Bin {
    double count, sum, squares;  // of places within the bin, from 0 to 1
  };
  const int lowest = std::ilogb(lightest);
  std::vector<Bin> bins(static_cast<size_t>(std::ilogb(heaviest) - lowest + 1) * kBinsInOctave);
  for (size_t a = 0; a < count; ++a) {
    progress.poll_at(a);
    if (weights[a] == 0) continue;
    int twos = 0;
    const double place = (2 * std::frexp(weights[a], &twos) - 1) * kBinsInOctave;
    const double within = place - static_cast<int>(place);
    Bin& bin = bins[(twos - 1 - lowest) * kBinsInOctave + static_cast<int>(place)];
    bin = {bin.count + 1, bin.sum + within, bin.squares + within * within};
  }
  for (int k = 0; k < static_cast<int>(bins.size()); ++k) {
    const Bin& bin = bins[k];
    if (bin.count == 0) continue;
    const double mean = bin.sum / bin.count;
    const double spread = std::sqrt(std::max(bin.squares / bin.count - mean * mean, 0.0));
    const int twos = lowest + k / kBinsInOctave;
    const auto add = [&](double within, double members) {
      const double mantissa = 1 + (k % kBinsInOctave + within) / kBinsInOctave;
      groups_.push_back({portable::log(mantissa) + twos * kLn2, members});
    };
    add(mean - spread, spread > 0 ? bin.count / 2 : bin.count);
    if (spread > 0) add(mean + spread, bin.count / 2);
  }
}

// `rate` is in (0, 1), and counts only the bits that pay.
double ShannonBound::log_beta(double rate, const Progress& progress) const {
  double lightest = groups_.front().log_weight;
  double heaviest = lightest;
  double typical = 0;
  for (const Group& group : groups_) {
    lightest = std::min(lightest, group.log_weight);
    heaviest = std::max(heaviest, group.log_weight);
    typical += group.log_weight * group.count / paying_;
  }
  // The capacity of a bit is at most half the square of its field.
  const double least_field = (portable::log(rate) + portable::log(2 * kLn2)) / 2;
  const LevelSearch search{least_field - 1 - heaviest, portable::log(kSettledField) - lightest,
                           least_field + rate / 2 - typical};
  const bool low = rate <= 0.5;
  return find_water_level(search, [&](double level) {
    double sum = 0;
    for (size_t k = 0; k < groups_.size(); ++k) {
      const double field = std::min(portable::exp(level + groups_[k].log_weight), kSettledField);
      sum += groups_[k].count * (low ? capacity_at_field(field) : BiasedCoin(2 * field).entropy);
      progress.poll_at(k);
    }
    const double bits = sum / (paying_ * kLn2);
    return low ? portable::log(rate / bits) / 2 : portable::log(bits / (1 - rate));
  });
}

ShannonBound::Point ShannonBound::at(double rate, const Progress& progress) const {
  constexpr double kEndless = std::numeric_limits<double>::infinity();
  const FloatMode mode(FloatMode::Denormals::keep);
  progress.poll();
  if (rate >= paying_ / count_) return {kEndless, 0};
  const double level = rate == 0 ? -kEndless : log_beta(rate / (paying_ / count_), progress);
  double distortion = 0;
  for (const Group& group : groups_) {
    // In logarithms, since the weight may be huge where the chance is tiny.
    const double odds = 2 * portable::exp(level + group.log_weight);
    const double loss = portable::exp(group.log_weight - odds) / (1 + portable::exp(-odds));
    distortion += loss * (group.count / count_);
  }
  return {portable::exp(level), distortion};
}

double least_cost(std::vector<double> weights, double code_bits, double source_bits,
                  const Progress& progress) {
  const auto all = static_cast<double>(weights.size());
  const auto wet = [](double weight) { return std::isinf(weight); };
  weights.erase(std::remove_if(weights.begin(), weights.end(), wet), weights.end());
  const auto dry = static_cast<double>(weights.size());
  const double left = std::max(code_bits - (all - dry), 0.0);
  if (left >= dry) return 0;
  const ShannonBound bound(weights.data(), weights.size(), progress);
  return bound.at(left / dry, progress).distortion * (dry / source_bits);
}

}  // namespace ldgmrd
