// What the fit of codebooks needs to know of a sample. Lengths are in the codebooks' unit.
#pragma once

#include <utility>
#include <vector>

#include "ldgmrd/sources/values/codebooks.h"

namespace ldgmrd::sources {

// The middle of the narrowest stretch that holds a 16th of the sample, and its width.
std::pair<double, double> densest(const Sample& sample);

// A few bins for each unit, which have the first three moments of the values that they stand for.
std::vector<Bin> bins_of(const Sample& core, const Codebooks& books);

// The entropy of the indices of the values after `first` up to `last`, from their spacings.
double index_bits(const double* first, const double* last, double weight, const Codebooks& books);

// What indices on a grid of one unit would take under a bell, with the bell itself. It is infinite
// if no bell covers them.
double bits_under_bell(const Sample& sample, const Codebooks& books);

}  // namespace ldgmrd::sources
