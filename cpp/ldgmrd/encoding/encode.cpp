#include "ldgmrd/encoding/encode.h"

#include <utility>

#include "ldgmrd/encoding/better_of_two.h"
#include "ldgmrd/encoding/weights/any_weights.h"

namespace ldgmrd {

std::vector<Encoded> encode(const Graph& graph, std::vector<Block> blocks,
                            const EncodeOptions& options, Progress progress) {
  bool all_open = !options.method;
  for (const Block& block : blocks) all_open &= block.beta == kOpenBeta;
  const Batch batch{graph, std::move(blocks), options.effort, options.threads, progress};
  const Method method = options.method ? *options.method : default_method(graph);
  if (all_open && graph.data().family == Family::matrix) return better_of_two(batch, method);
  return encode_any_weights(batch, method);
}

Encoded encode(const Graph& graph, const Block& block, const EncodeOptions& options) {
  return std::move(encode(graph, {block}, options, Progress{}).front());
}

}  // namespace ldgmrd
