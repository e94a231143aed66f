#include "ldgmrd/syndromes/cosets.h"

#include <algorithm>

#include "ldgmrd/graph/decode.h"
#include "ldgmrd/graph/pacer.h"

namespace ldgmrd {

Cosets::Cosets(const Graph& graph, Progress progress)
    : graph_(graph), base_(graph, progress), redundant_(base_.other_checks(progress)) {
  if (base_.complete()) return;
  solver_.emplace(graph, std::vector<std::vector<uint32_t>>{redundant_}, base_.open_bits(),
                  progress);
  std::vector<uint8_t> in_basis(graph.source_bits());
  for (const uint32_t check : solver_->basis()) in_basis[check] = 1;
  const auto needed = [&](uint32_t check) { return in_basis[check] != 0; };
  redundant_.erase(std::remove_if(redundant_.begin(), redundant_.end(), needed), redundant_.end());
}

void Cosets::syndrome(const uint8_t* words, uint8_t* syndromes, size_t blocks,
                      Progress progress) const {
  const size_t width = graph_.source_bits();
  const size_t length = redundant_.size();
  Pacer pacer(progress);
  std::vector<uint8_t> word;
  for (size_t first = 0; first < blocks; first += 64) {
    const size_t count = std::min<size_t>(64, blocks - first);
    BitLanes values(solver_ ? width : 0);
    for (size_t lane = 0; lane < count; ++lane) {
      word.assign(words + (first + lane) * width, words + (first + lane + 1) * width);
      base_.cancel(word.data(), progress);
      for (size_t a = 0; a < values.size(); ++a) values[a] |= uint64_t{word[a]} << lane;
      uint8_t* out = syndromes + (first + lane) * length;
      const uint8_t* left = word.data();
      std::transform(redundant_.begin(), redundant_.end(), out,
                     [&](uint32_t a) { return left[a]; });
      pacer.after(width);
    }
    if (!solver_) continue;
    const BitLanes bits = solver_->solve(values, progress);
    BitLanes sums(length);
    for (size_t k = 0; k < length; ++k) {
      sums[k] = parity(graph_, redundant_[k], bits);
      pacer.after(graph_, redundant_[k]);
    }
    for (size_t lane = 0; lane < count; ++lane) {
      uint8_t* out = syndromes + (first + lane) * length;
      for (size_t k = 0; k < length; ++k) out[k] ^= (sums[k] >> lane) & 1;
      pacer.after(length);
    }
  }
}

void Cosets::add_leader(const uint8_t* syndrome, uint8_t* word) const {
  for (size_t k = 0; k < redundant_.size(); ++k) word[redundant_[k]] ^= syndrome[k];
}

Encoded Cosets::encode(const Block& block, const uint8_t* syndrome, const EncodeOptions& options,
                       Progress progress) const {
  std::vector<uint8_t> word(block.source, block.source + graph_.source_bits());
  add_leader(syndrome, word.data());
  Block shifted = block;
  shifted.source = word.data();
  return std::move(ldgmrd::encode(graph_, {shifted}, options, progress).front());
}

std::vector<uint8_t> Cosets::nearest(const Block& block, const uint8_t* syndrome,
                                     const EncodeOptions& options, Progress progress) const {
  std::vector<uint8_t> word(graph_.source_bits());
  decode(graph_, encode(block, syndrome, options, progress).bits.data(), word.data(), 1, progress);
  add_leader(syndrome, word.data());
  return word;
}

}  // namespace ldgmrd
