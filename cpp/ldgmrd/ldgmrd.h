// The public interface. These headers, and those that they include, are the ones that are
// installed.
#pragma once

#include "ldgmrd/base/random.h"
#include "ldgmrd/bp/belief_propagation.h"
#include "ldgmrd/cavity/cavity.h"
#include "ldgmrd/container/container.h"
#include "ldgmrd/encoding/encode.h"
#include "ldgmrd/encoding/shannon_bound.h"
#include "ldgmrd/graph/decode.h"
#include "ldgmrd/graph/sample_graph.h"
#include "ldgmrd/graph/tuned.h"
#include "ldgmrd/syndromes/cosets.h"
#include "ldgmrd/syndromes/embed.h"
#include "ldgmrd/syndromes/wet.h"
