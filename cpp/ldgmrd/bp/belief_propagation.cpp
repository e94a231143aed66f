#include "ldgmrd/bp/belief_propagation.h"

#include "ldgmrd/base/float_mode.h"
#include "ldgmrd/base/require.h"
#include "ldgmrd/bp/flooding.h"

namespace ldgmrd {

Beliefs belief_propagation(const Graph& graph, const Block& given, const BeliefOptions& options,
                           Progress progress) {
  const Block block = given.with_beta();
  if (graph.lifted()) return belief_propagation(graph.unlifted(progress), block, options, progress);
  block.validate(graph.source_bits());
  require(options.noise >= 0 && options.noise <= 1, "noise must be in [0, 1], got ", options.noise);
  const FloatMode mode;
  const Incidence incidence(graph, progress);
  const auto fixed = [&](uint32_t bit) { return options.fixed ? options.fixed[bit] : int8_t{-1}; };

  return with_flooding(graph, incidence, block, progress, [&](auto flooding) {
    for (uint32_t bit = 0; bit < graph.code_bits(); ++bit) {
      if (fixed(bit) >= 0) flooding.fix(bit, fixed(bit) != 0);
      progress.poll_at(bit);
    }
    Random random(block.seed);
    const auto noise = [&](uint32_t, uint32_t) {
      return options.noise * (2 * random.uniform() - 1);
    };
    if (options.noise > 0) flooding.load_messages(noise);

    Beliefs beliefs;
    while (!beliefs.converged && beliefs.iterations < options.max_iterations) {
      beliefs.converged = flooding.iterate() < options.tolerance;
      ++beliefs.iterations;
      progress.advance(1.0 / options.max_iterations);
    }
    beliefs.biases = flooding.biases(options.fixed, progress);
    return beliefs;
  });
}

}  // namespace ldgmrd
