#include "ldgmrd/sources/planes.h"

#include <algorithm>

#include "ldgmrd/base/huge_pages.h"
#include "ldgmrd/base/portable_math.h"
#include "ldgmrd/base/random.h"
#include "ldgmrd/encoding/method.h"
#include "ldgmrd/encoding/soft/costs.h"
#include "ldgmrd/graph/decode.h"
#include "ldgmrd/graph/tuned_design.h"
#include "ldgmrd/sources/planes/plane_kernels.h"
#include "ldgmrd/sources/planes/plane_recipe.h"
#include "ldgmrd/sources/planes/plane_sizes.h"

namespace ldgmrd::sources {
namespace {

constexpr uint32_t kCheckBits = 8;
constexpr uint32_t kCheckModulus = 251;
constexpr double kRiskyPlaneRate = 0.85;
constexpr double kLongPlane = 1 << 15;

// Bits, 16 to an item and the first highest.
using PackedBits = std::vector<uint16_t>;

constexpr uint64_t kByteSpread = 0x8040201008040201U;

// A byte for each.
std::vector<uint8_t> unpacked(const PackedBits& bits, uint32_t count) {
  std::vector<uint8_t> bytes(kLanes * bits.size());
  uint8_t* out = bytes.data();
  for (const uint32_t item : bits) {
    for (const uint64_t half : {item >> 8, item & 255}) {
      const uint64_t eight = (half * kByteSpread >> 7) & 0x0101010101010101U;
      for (size_t k = 0; k < 8; ++k) out[k] = static_cast<uint8_t>(eight >> 8 * k);
      out += 8;
    }
  }
  bytes.resize(count);
  return bytes;
}

void write_code(Writer& writer, const std::vector<uint8_t>& bits) {
  size_t done = 0;
  for (; done + 8 <= bits.size(); done += 8) {
    const uint8_t* eight = &bits[done];
    uint64_t bytes = 0;
    for (size_t k = 0; k < 8; ++k) bytes |= uint64_t{eight[k]} << 8 * k;
    writer.bits(bytes * kByteSpread >> 56, 8);
  }
  for (; done < bits.size(); ++done) writer.bits(bits[done], 1);
}

PackedBits read_code(Reader& reader, uint32_t count) {
  PackedBits code(rows_for(count));
  Reader local = reader;  // which the compiler can keep in registers
  for (uint16_t& item : code) {
    const uint32_t some = std::min(kLanes, count);
    item = static_cast<uint16_t>(local.bits(some) << (kLanes - some));
    count -= some;
  }
  reader = local;
  return code;
}

// Every plane is a code word plus these bits. Without them the word of all zeros would be a
// special one, and a plane of no code bits would put every value in the same codebook.
PackedBits dither(uint32_t length, uint64_t seed) {
  PackedBits bits(size_t{4} * ((length + 63) / 64));
  Random random(seed);
  for (size_t first = 0; first < bits.size(); first += 4) {
    const uint64_t draw = random.next();
    for (size_t k = 0; k < 4; ++k) bits[first + k] = static_cast<uint16_t>(draw >> (48 - 16 * k));
  }
  return bits;
}

// Version 2 stores this before the code bits.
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

std::vector<uint8_t> word_of(const Graph& graph, const std::vector<uint8_t>& code) {
  std::vector<uint8_t> word(graph.source_bits());
  decode(graph, code.data(), word.data());
  return word;
}

std::vector<uint8_t> sum_of(std::vector<uint8_t> bits, const std::vector<uint8_t>& others) {
  std::transform(bits.begin(), bits.end(), others.begin(), bits.begin(), std::bit_xor<>());
  return bits;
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
  return {count * (spent + plane_head_bits(length) / length),
          2 * kLn2 * plane_loss(rate, length, effort) * count};
}

std::vector<uint8_t> PlaneWriter::write(const std::vector<float>& gaps, double share, bool brisk) {
  const auto length = static_cast<uint32_t>(gaps.size());
  const uint64_t seed = combine(seed_, written_++);
  std::vector<uint8_t> plane = unpacked(dither(length, seed), length);
  const GapSums sums = LDGMRD_KERNEL(sum_gaps)(gaps.data(), length);
  const PlaneSizes sizes(length, Version::three);
  const uint32_t code_bits = sizes.nearest(affordable(length - sums.entropy / kLn2, length));
  if (code_bits == 0) {
    sizes.write(writer_, 0);
    return plane;
  }

  // The measure is exp(−Σ |gap|) over the wrong bits, with weights of mean 1 as encoders want.
  const auto scale = static_cast<float>(length / sums.weight);
  std::vector<uint8_t> source(length);
  const Uncleared<double> weights(length);
  LDGMRD_KERNEL(split_gaps)(gaps.data(), plane.data(), length, scale, source.data(),
                            weights.data());
  const PlaneRecipe recipe(length, code_bits, sums.square / length, effort_, brisk);
  const Graph graph =
      tuned_with(length, code_bits, recipe.factors().shares(length, code_bits), seed);
  const Block block{source.data(), weights.data(), 0.5 / scale, seed};
  const Batch batch{graph, {block}, recipe.effort(), 1, progress_.part(share)};
  const std::vector<uint8_t> code = std::move(run_method(batch, recipe.method(graph)).front().bits);
  reported_ += share;

  // With few bits to drop, one heavy miss can cost more than they save.
  const bool whole = graph.rate() > kRiskyPlaneRate &&
                     cost_of(graph, block, code, {}) > (length - code_bits) * kLn2 * scale;
  sizes.write(writer_, whole ? length : code_bits);
  (whole ? DegreeFactors() : recipe.factors()).write(writer_, length);
  write_code(writer_, whole ? source : code);
  return sum_of(std::move(plane), whole ? source : word_of(graph, code));
}

std::vector<uint8_t> PlaneReader::read(uint32_t length) {
  const uint64_t seed = combine(seed_, read_++);
  PackedBits packed = dither(length, seed);
  const uint32_t code_bits = PlaneSizes(length, reader_.version()).read(reader_);
  if (code_bits == 0) return unpacked(packed, length);

  const bool checked = reader_.version() == Version::two;
  const uint64_t check = checked ? reader_.bits(kCheckBits) : 0;
  const DegreeFactors factors = checked ? DegreeFactors() : DegreeFactors::read(reader_, length);
  if (!factors.allowed(length, code_bits)) invalid("the graph of a plane is past its limits");
  const DegreeShares shares = factors.shares(length, code_bits);
  const PackedBits code = read_code(reader_, code_bits);
  if (!checked && TunedDesign(length, code_bits).lift == kLanes) {
    add_tuned_word(length, code_bits, shares, seed, code.data(), packed.data());
    return unpacked(packed, length);
  }
  const Graph graph = tuned_with(length, code_bits, shares, seed);
  if (checked && check_of(graph) != check) invalid("the graph of a plane was rebuilt wrongly");
  return sum_of(unpacked(packed, length), word_of(graph, unpacked(code, code_bits)));
}

}  // namespace ldgmrd::sources
