#include "ldgmrd/sources/planes.h"

#include <algorithm>

#include "ldgmrd/base/portable_math.h"
#include "ldgmrd/base/random.h"
#include "ldgmrd/encoding/method.h"
#include "ldgmrd/graph/decode.h"
#include "ldgmrd/graph/tuned_design.h"

namespace ldgmrd::sources {
namespace {

constexpr uint32_t kCheckBits = 8;
constexpr uint32_t kCheckModulus = 251;
constexpr double kLowPlaneRate = 0.12;
constexpr double kLongPlane = 1 << 15;
// Heavier weights change no decision, and would only skew their mean.
constexpr float kHeaviestGap = 24;
// A plane of rate R loses about √R (1 + 0.7 R) times this, in bits a value: a part for each effort,
// and a part over the root of its length.
constexpr double kLossByEffort[] = {.026, .013, .0066, .004, .0027, .0021, .0018, .0016, .0015};
constexpr double kShortLoss = 0.33;
constexpr double kHighRateLoss = 0.7;

// A plane of low rate loses little, so half of the sweeps serve it almost as well.
int effort_of_plane(double rate, int effort) {
  return rate < kLowPlaneRate && effort > 1 ? effort - 1 : effort;
}

// Writes a byte for each of the lowest `count` bits, highest first, and up to 7 bytes more.
void unpack(uint64_t word, uint32_t count, uint8_t* out) {
  word <<= 64 - count;
  for (uint32_t done = 0; done < count; done += 8, word <<= 8) {
    const uint64_t bytes = ((word >> 56) * 0x8040201008040201U >> 7) & 0x0101010101010101U;
    uint8_t* eight = out + done;
    for (size_t k = 0; k < 8; ++k) eight[k] = static_cast<uint8_t>(bytes >> 8 * k);
  }
}

// Every plane is a code word plus these bits. Without them the word of all zeros would be a
// special one, and a plane of no code bits would put every value in the same codebook.
std::vector<uint8_t> dither(uint32_t length, uint64_t seed) {
  std::vector<uint8_t> bits(length + 63);
  Random random(seed);
  for (uint32_t first = 0; first < length; first += 64) unpack(random.next(), 64, &bits[first]);
  bits.resize(length);
  return bits;
}

// Graph::fingerprint() would take an eighth of the decoder's time.
uint64_t check_of(const Graph& graph) {
  const GraphData& data = graph.data();
  uint32_t sum = 0;
  for (uint32_t e = 0; e < data.columns.size(); ++e) sum += (e + 1) * data.columns[e];
  for (uint32_t e = 0; e < data.shifts.size(); ++e) sum += (e + 1) * data.shifts[e];
  return sum % kCheckModulus;
}

// A long plane of few code bits would have no lift, and take ten times as long.
double affordable(double code_bits, double length) {
  if (length < kLongPlane || code_bits >= kLeastLiftedBits) return code_bits;
  return code_bits < kLeastLiftedBits / 3.0 ? 0 : kLeastLiftedBits;
}

void add_word(const Graph& graph, const std::vector<uint8_t>& code, std::vector<uint8_t>& plane) {
  std::vector<uint8_t> word(plane.size());
  decode(graph, code.data(), word.data());
  std::transform(word.begin(), word.end(), plane.begin(), plane.begin(), std::bit_xor<>());
}

}  // namespace

Choices::Choices() : steps_(static_cast<size_t>(kLastStep) + 2) {
  for (size_t k = 0; k + 2 < steps_.size(); ++k) {
    const double odds = portable::exp(-static_cast<double>(k) / kStepsPerNat);
    steps_[k] = {static_cast<float>(portable::log(1 + odds)),
                 static_cast<float>(odds / (1 + odds))};
  }
}

const Choices& Choices::table() {
  // Never destroyed, since other threads may still be at work when the program exits.
  static const Choices* const choices = new Choices;
  return *choices;
}

Forecast plane_forecast(double rate, double count, double length, int effort) {
  if (count <= 0) return {};
  rate = std::clamp(rate, 0.0, 1.0);
  // The groups that share a plane share its rounding too, so only a whole one can foresee it.
  const double spent = count == length ? affordable(rate * length, length) / length : rate;
  const double loss =
      (kLossByEffort[effort_of_plane(rate, effort) - 1] + kShortLoss / std::sqrt(length)) *
      std::sqrt(rate) * (1 + kHighRateLoss * rate);
  const double head = bit_length(static_cast<uint64_t>(length)) + kCheckBits;
  return {count * (spent + head / length), 2 * kLn2 * loss * count};
}

std::vector<uint8_t> PlaneWriter::write(const std::vector<float>& gaps, double share) {
  const auto length = static_cast<uint32_t>(gaps.size());
  const uint64_t seed = combine(seed_, written_++);
  std::vector<uint8_t> plane = dither(length, seed);
  const Choices& choices = Choices::table();
  std::vector<uint8_t> source(length);
  std::vector<double> weights(length);
  double entropy = 0;
  double total = 0;
  for (uint32_t k = 0; k < length; ++k) {
    const float weight = std::min(std::abs(gaps[k]), kHeaviestGap);
    entropy += choices(weight).entropy(weight);
    total += weights[k] = weight;
    source[k] = plane[k] ^ (gaps[k] < 0 ? 1 : 0);
  }
  const auto code_bits =
      static_cast<uint32_t>(affordable(std::max(0.0, length - entropy / kLn2 + 0.5), length));
  writer_.bits(code_bits, bit_length(length));
  if (code_bits == 0) return plane;

  // The measure is exp(−Σ |gap|) over the wrong bits, with weights of mean 1 as encoders want.
  const double scale = length / total;
  for (double& weight : weights) weight *= scale;
  const Graph graph = tuned_of(Family::tuned, length, code_bits, seed);
  const Block block{source.data(), weights.data(), 0.5 / scale, seed};
  const Batch batch{
      graph, {block}, effort_of_plane(graph.rate(), effort_), 1, progress_.part(share)};
  const std::vector<uint8_t> code = std::move(run_method(batch, Soft{}).front().bits);
  reported_ += share;

  writer_.bits(check_of(graph), kCheckBits);
  for (uint32_t first = 0; first < code_bits; first += 32) {
    const uint32_t count = std::min(32U, code_bits - first);
    uint64_t word = 0;
    for (uint32_t k = 0; k < count; ++k) word = 2 * word + code[first + k];
    writer_.bits(word, count);
  }
  add_word(graph, code, plane);
  return plane;
}

std::vector<uint8_t> PlaneReader::read(uint32_t length) {
  const uint64_t seed = combine(seed_, read_++);
  std::vector<uint8_t> plane = dither(length, seed);
  const auto code_bits = static_cast<uint32_t>(reader_.bits(bit_length(length)));
  if (code_bits == 0) return plane;
  if (code_bits > length) invalid("a plane has more code bits than values");

  const uint64_t check = reader_.bits(kCheckBits);
  std::vector<uint8_t> code(code_bits + 7);
  for (uint32_t first = 0; first < code_bits; first += 32) {
    const uint32_t count = std::min(32U, code_bits - first);
    unpack(reader_.bits(count), count, &code[first]);
  }
  const Graph graph = tuned_of(Family::tuned, length, code_bits, seed);
  if (check_of(graph) != check) {
    invalid("the graph of a plane was rebuilt wrongly");
  }
  add_word(graph, code, plane);
  return plane;
}

}  // namespace ldgmrd::sources
