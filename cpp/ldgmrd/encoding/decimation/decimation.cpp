#include "ldgmrd/encoding/decimation/decimation.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "ldgmrd/base/float_mode.h"
#include "ldgmrd/base/require.h"

namespace ldgmrd {

Decimation::Instance::Instance(const Graph& code, const Block& block, const Progress& progress)
    : graph(code.lifted() ? code.unlifted(progress) : code),
      incidence(graph, progress),
      source(block.source, block.source + graph.source_bits()) {
  if (block.weights != nullptr) weights.assign(block.weights, block.weights + source.size());
}

Decimation::Decimation(const Graph& graph, const Block& block, Progress progress)
    : instance_(std::make_shared<Instance>(graph, block, progress)),
      bits_(graph.code_bits(), kFree),
      engine_(start(block.with_beta().beta, progress)) {}

Decimation::Engine Decimation::start(double beta, const Progress& progress) const {
  const FloatMode mode;
  Block block;
  block.source = instance_->source.data();
  block.weights = instance_->weights.empty() ? nullptr : instance_->weights.data();
  block.beta = beta;
  block.validate(graph().source_bits());
  return with_flooding(graph(), instance_->incidence, block, progress, [&](auto flooding) {
    for (uint32_t bit = 0; bit < bits_.size(); ++bit) {
      if (bits_[bit] != kFree) flooding.fix(bit, bits_[bit] != 0);
      progress.poll_at(bit);
    }
    return Engine(std::move(flooding));
  });
}

size_t Decimation::edge(uint32_t check, uint32_t bit) const {
  const GraphData& data = graph().data();
  const uint32_t* columns = data.columns.data();
  return std::lower_bound(columns + data.offsets[check], columns + data.offsets[check + 1], bit) -
         columns;
}

double Decimation::iterate(uint32_t count, double tolerance, Progress progress) {
  const FloatMode mode;
  const auto run = [&](auto& flooding) {
    double change = HUGE_VAL;
    flooding.watch(progress);
    try {
      for (uint32_t done = 0; done < count && change >= tolerance; ++done) {
        change = flooding.iterate();
        progress.advance(1.0 / count);
      }
    } catch (...) {
      // Only some checks may have sent new messages. The biases must be their sums all the same.
      flooding.watch({});
      flooding.total_messages();
      throw;
    }
    return change;
  };
  return std::visit(run, engine_);
}

void Decimation::fix(const std::vector<uint32_t>& bits, const std::vector<uint8_t>& values,
                     Progress progress) {
  require(bits.size() == values.size(), "there are ", bits.size(), " code bits to fix, but ",
          values.size(), " values");
  for (const uint32_t bit : bits) {
    require(bit < bits_.size(), "there is no code bit ", bit);
    require(bits_[bit] == kFree, "code bit ", bit, " is already fixed");
  }
  std::vector<uint32_t> sorted = bits;
  std::sort(sorted.begin(), sorted.end());
  const auto twice = std::adjacent_find(sorted.begin(), sorted.end());
  if (twice != sorted.end()) refuse("code bit ", *twice, " is named twice");

  for (size_t k = 0; k < bits.size(); ++k) {
    std::visit([&](auto& flooding) { flooding.fix(bits[k], values[k] != 0); }, engine_);
    bits_[bits[k]] = values[k] != 0 ? 1 : 0;
    progress.poll_at(k);
  }
}

void Decimation::restart(double beta, const std::vector<double>& messages, Progress progress) {
  const FloatMode mode;
  require(messages.size() == graph().edges(), "there are ", graph().edges(), " edges, but ",
          messages.size(), " messages");
  // By (20) a check sends at most its weight, and the number format relies on that.
  const auto message = [&](uint32_t check, uint32_t bit) {
    const double most = instance_->weights.empty() ? 1 : instance_->weights[check];
    return std::clamp(messages[edge(check, bit)], -most, most);
  };
  Engine next = start(beta, progress);
  std::visit([&](auto& flooding) { flooding.load_messages(message); }, next);
  engine_ = std::move(next);
}

std::vector<double> Decimation::biases(Progress progress) const {
  const FloatMode mode;
  return std::visit([&](const auto& flooding) { return flooding.biases(bits_.data(), progress); },
                    engine_);
}

std::vector<double> Decimation::messages(Progress progress) const {
  const FloatMode mode;
  std::vector<double> found(graph().edges());
  const auto read = [&](const auto& flooding) {
    for (uint32_t check = 0; check < graph().source_bits(); ++check) {
      flooding.for_each_message(
          check, [&](uint32_t bit, double message) { found[edge(check, bit)] = message; });
      progress.poll_at(check);
    }
  };
  std::visit(read, engine_);
  return found;
}

}  // namespace ldgmrd
