#include "ldgmrd/encoding/weights/any_weights.h"

#include <algorithm>
#include <cmath>

#include "ldgmrd/base/float_mode.h"
#include "ldgmrd/base/parallel.h"
#include "ldgmrd/base/require.h"
#include "ldgmrd/encoding/defaults.h"
#include "ldgmrd/encoding/weights/heavy_weights.h"
#include "ldgmrd/encoding/weights/weight_rows.h"
#include "ldgmrd/encoding/weights/weight_scale.h"

namespace ldgmrd {

std::vector<Encoded> encode_any_weights(const Batch& batch, const Method& method) {
  const FloatMode mode(FloatMode::Denormals::keep);
  const Graph& graph = batch.graph;
  bool any_open = false;
  for (const Block& block : batch.blocks) {
    any_open |= block.beta == kOpenBeta;
    require(block.beta == kOpenBeta || (block.beta >= 0 && std::isfinite(block.beta)),
            "beta must be finite and not negative, got ", block.beta);
  }
  const WeightRows rows(batch.blocks);
  std::vector<ScaledWeights> scaled(rows.weights.size());
  std::vector<double> defaults(rows.weights.size());
  parallel_for(scaled.size(), batch.threads, batch.progress, [&](size_t row) {
    scaled[row] = scale_weights(graph, rows.weights[row], batch.progress);
    if (any_open) defaults[row] = default_beta(graph, method, scaled[row].data(), batch.progress);
  });

  Batch near_one = batch;
  for (size_t b = 0; b < batch.blocks.size(); ++b) {
    Block& block = near_one.blocks[b];
    const size_t row = rows.of_block[b];
    block.weights = scaled[row].data();
    block.beta = std::min(block.beta == kOpenBeta ? defaults[row] : block.beta * scaled[row].scale,
                          kLargestFactor);
  }
  std::vector<Encoded> results = encode_heavy_weights(near_one, method);
  for (size_t b = 0; b < results.size(); ++b) {
    const double given = batch.blocks[b].beta;
    results[b].beta =
        given == kOpenBeta ? near_one.blocks[b].beta / scaled[rows.of_block[b]].scale : given;
  }
  return results;
}

}  // namespace ldgmrd
