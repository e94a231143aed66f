// What encode() takes for a method and for a β that are left open.
#pragma once

#include "ldgmrd/encoding/method.h"

namespace ldgmrd {

// Windowed decimation on the paper's ensembles and on coupled chains, unless they are lifted, and
// soft on other graphs.
Method default_method(const Graph& graph);

// Shannon's β for these weights, which may be null or infinite, times a factor that was measured
// for the method on such graphs.
double default_beta(const Graph& graph, const Method& method, const double* weights = nullptr,
                    Progress progress = {});

}  // namespace ldgmrd
