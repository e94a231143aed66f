#include "ldgmrd/container/balanced/segment_coder.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "ldgmrd/container/balanced/frames.h"
#include "ldgmrd/encoding/encode.h"
#include "ldgmrd/graph/decode.h"
#include "ldgmrd/sources/entropy/counts.h"

namespace ldgmrd::container {
namespace {

constexpr int64_t kPilotBlocks = 4;    // encoded first, to spare a long first segment a second pass
constexpr double kWorthAPass = 0.004;  // as a share of the code bits
constexpr double kFrameCost = 200;     // bits that a change of graph adds to the container
constexpr int kRefinements = 5;

double share_of(int64_t part, int64_t whole) {
  return static_cast<double>(part) / static_cast<double>(whole);
}

double least_rate(double distortion) {
  return distortion < 0.5 ? 1 - sources::entropy_bits(distortion, 1 - distortion) : 0;
}

// ⌊distortion × count⌋, with no rounding of the product.
int64_t most_errors(double distortion, int64_t count) {
  const double most = std::floor(distortion * static_cast<double>(count));
  const bool over = std::fma(distortion, static_cast<double>(count), -most) < 0;
  return static_cast<int64_t>(most) - (over ? 1 : 0);
}

}  // namespace

int64_t SegmentCoder::blocks_in(int64_t source_bits) const {
  return std::max<int64_t>(1, std::llrint(share_of(source_bits, settings_.cuts.block_bits)));
}

int64_t SegmentCoder::block_bits(int64_t source_bits) const {
  return static_cast<int64_t>(ceil_div(source_bits, blocks_in(source_bits)));
}

const CodedSegment& SegmentCoder::code(ByteSpan bits, const Progress& progress) {
  const auto count = static_cast<int64_t>(bits.size);
  if (settings_.rate) {
    const double code_bits = *settings_.rate * static_cast<double>(block_bits(count));
    return last_.emplace(encode(bits, std::max<int64_t>(1, std::llrint(code_bits)), progress));
  }
  ++segments_;
  source_bits_ += count;
  const int64_t allowed = most_errors(settings_.distortion.value_or(0), source_bits_) - errors_;
  const CodedSegment& coded =
      last_.emplace(search(bits, allowed, first_guess(bits, allowed, progress.part(0)), progress));
  errors_ += coded.errors;
  return coded;
}

CodedSegment SegmentCoder::encode(ByteSpan bits, int64_t code_bits, const Progress& progress) {
  const auto count = static_cast<int64_t>(bits.size);
  const int64_t size = block_bits(count);
  if (!graph_ || graph_->source_bits() != size || graph_->code_bits() != code_bits) {
    graph_ = std::make_shared<Graph>(frame_graph(size, code_bits, settings_.seed, progress));
  }
  CodedSegment coded{graph_, blocks_in(count), count, 0, {}};
  std::vector<uint8_t> filled(bits.data + (coded.blocks - 1) * size, bits.data + count);
  filled.resize(size);
  Block last{filled.data()};
  last.seed = settings_.seed;
  std::vector<Block> blocks(coded.blocks, last);
  for (int64_t k = 0; k + 1 < coded.blocks; ++k) blocks[k].source = bits.data + k * size;
  const EncodeOptions options{Soft{}, settings_.effort, settings_.threads};
  for (const Encoded& block : ldgmrd::encode(*graph_, blocks, options, progress)) {
    coded.code.insert(coded.code.end(), block.bits.begin(), block.bits.end());
  }
  std::vector<uint8_t> back(coded.blocks * size);
  decode(*graph_, coded.code.data(), back.data(), coded.blocks, progress.part(0));
  uint32_t errors = 0;
  for (size_t k = 0; k < bits.size; ++k) errors += back[k] ^ bits.data[k];
  coded.errors = errors;
  return coded;
}

int64_t SegmentCoder::first_guess(ByteSpan bits, int64_t allowed, const Progress& progress) {
  const auto count = static_cast<int64_t>(bits.size);
  const int64_t size = block_bits(count);
  if (!last_) {
    const double ideal = least_rate(share_of(allowed, count));
    const double rate = ideal + 0.03 * std::sqrt(ideal * (1 - ideal));
    const int64_t guess =
        std::min(size, static_cast<int64_t>(std::ceil(static_cast<double>(size) * rate)));
    if (blocks_in(count) < 3 * kPilotBlocks) return guess;
    const ByteSpan pilot(bits.data, kPilotBlocks * size);
    last_ = encode(pilot, std::max<int64_t>(1, guess), progress);
  }
  const int64_t guess = predict(*last_, count, allowed);
  const Graph& graph = *last_->graph;
  return graph.source_bits() == size && close_enough(*last_, guess) ? graph.code_bits() : guess;
}

CodedSegment SegmentCoder::search(ByteSpan bits, int64_t allowed, int64_t guess,
                                  const Progress& progress) {
  const auto count = static_cast<int64_t>(bits.size);
  const int64_t size = block_bits(count);
  std::optional<CodedSegment> best;
  int64_t failed = 0;  // These two numbers of code bits bracket the answer.
  int64_t passed = size + 1;
  for (int failures = 0, refinements = 0; passed - failed > 1 && refinements < kRefinements;) {
    if (!best) {
      guess = std::min(std::max(guess, failed + 1), size);
    } else if (guess <= failed || guess >= passed) {
      guess = (failed + passed) / 2;
    }
    CodedSegment coded = encode(bits, guess, progress.part(best || failures > 0 ? 0 : 1));
    const int64_t predicted = predict(coded, count, allowed);
    refinements += best ? 1 : 0;
    if (coded.errors <= allowed) {
      passed = guess;
      if (close_enough(best.emplace(std::move(coded)), std::min(predicted, guess))) break;
      guess = predicted;
    } else {
      // Ever longer steps reach rate 1, which is exact, however poor the predictions.
      failed = guess;
      guess += std::max<int64_t>(1, predicted - guess) << failures++;
    }
  }
  if (!best) throw std::runtime_error("the encoder made errors at rate 1, where it copies bits");
  return std::move(*best);
}

// The code bits for each block that should keep a segment within `allowed` errors.
int64_t SegmentCoder::predict(const CodedSegment& known, int64_t source_bits,
                              int64_t allowed) const {
  const double target = share_of(allowed, source_bits);
  // About two standard deviations of the distortion that was measured, and of the next.
  const double margin =
      0.4 * std::sqrt(target * (share_of(1, known.source_bits) + share_of(1, source_bits)));
  const double gap = known.graph->rate() - least_rate(share_of(known.errors, known.source_bits));
  const double rate = least_rate(std::max(target - margin, 0.0)) + gap;
  return static_cast<int64_t>(std::ceil(static_cast<double>(block_bits(source_bits)) * rate));
}

// Whether the code bits of `known` are at least those wanted, and not wastefully more. What could
// be spared has built up over all segments so far, and is weighed against them all. So the rate
// settles, and a long input needs neither second passes nor many frames.
bool SegmentCoder::close_enough(const CodedSegment& known, int64_t wanted) const {
  const double code_bits = known.graph->code_bits();
  const double frame = known.blocks > 1 ? kFrameCost / settings_.cuts.segment_blocks : 0;
  const double spare = code_bits - static_cast<double>(wanted);
  return spare >= 0 && spare <= static_cast<double>(segments_) * (kWorthAPass * code_bits + frame);
}

}  // namespace ldgmrd::container
