#include "ldgmrd/sources/fields/band_layout.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "ldgmrd/sources/fields/tune.h"

namespace ldgmrd::sources::fields {
namespace {

constexpr size_t kScannedAxes = 3;
constexpr size_t kFarthestGuide = 256;  // in the order of the bands

void collect_bands(const SplitTree& tree, const Node& node, std::vector<Frequencies> frequencies,
                   std::vector<Band>& bands) {
  const size_t added = frequencies.size() - node.shape.size();
  if (node.low == 0) {
    Shape shape = node.shape;
    shape.insert(shape.begin(), added, 1);
    bands.push_back({std::move(shape), node.offset, std::move(frequencies)});
    return;
  }
  Frequencies& along = frequencies[added + node.split.axis];
  const Frequencies whole = along;
  for (uint32_t half = 0; half < 2; ++half) {
    // A high half has its frequencies in mirror order, and so has every odd part.
    along = {whole.splits + 1, 2 * whole.part + (half ^ (whole.part & 1))};
    collect_bands(tree, tree.nodes()[node.low + half], frequencies, bands);
  }
}

double pitch_of(const Band& band) {
  double sum = 0;
  for (const Frequencies& along : band.frequencies) sum += along.middle() * along.middle();
  return sum;
}

double distance_between(const Band& band, const Band& other) {
  double sum = 0;
  for (size_t axis = 0; axis < band.shape.size(); ++axis) {
    const Frequencies& a = band.frequencies[axis];
    const Frequencies& b = other.frequencies[axis];
    sum += std::abs(a.middle() - b.middle()) / (TUNE(dmid, 0) * (a.middle() + b.middle()) +
                                                (1 - TUNE(dmid, 0)) * (a.width() + b.width())) +
           TUNE(dlev, 0.2) * std::abs(static_cast<double>(a.splits) - b.splits);
  }
  return sum;
}

// In a box of this shape whose neighbours along an axis are steps[axis] apart.
Places places_in(const Band& band, const Shape& shape, const std::vector<size_t>& steps,
                 size_t offset) {
  const auto along = [&](uint32_t axis) {
    std::vector<uint32_t> places(band.shape[axis]);
    const bool same = shape[axis] == places.size();
    for (size_t k = 0; k < places.size(); ++k) {
      const size_t over = same ? k : (2 * k + 1) * shape[axis] / (2 * places.size());
      places[k] = static_cast<uint32_t>(over * steps[axis]);
    }
    return places;
  };
  Places places{
      {static_cast<uint32_t>(offset)}, along(band.axes.end()[-2]), along(band.axes.back())};
  for (size_t k = 0; k + 2 < band.axes.size(); ++k) {
    const std::vector<uint32_t> inner = along(band.axes[k]);
    std::vector<uint32_t> sheets;
    for (const uint32_t outer : places.sheets) {
      for (const uint32_t place : inner) sheets.push_back(outer + place);
    }
    places.sheets = std::move(sheets);
  }
  return places;
}

}  // namespace

std::vector<Band> bands_of(const SplitTree& tree) {
  const Node& root = tree.nodes()[0];
  std::vector<Band> bands;
  collect_bands(tree, root, std::vector<Frequencies>(std::max(root.shape.size(), kScannedAxes)),
                bands);
  std::stable_sort(bands.begin(), bands.end(),
                   [](const Band& a, const Band& b) { return pitch_of(a) < pitch_of(b); });
  for (Band& band : bands) {
    band.axes.resize(band.shape.size());
    std::iota(band.axes.begin(), band.axes.end(), 0);
    std::stable_sort(band.axes.begin(), band.axes.end(),
                     [&](uint32_t a, uint32_t b) { return band.shape[a] < band.shape[b]; });
  }
  return bands;
}

void find_guides(std::vector<Band>& bands) {
  std::vector<std::pair<double, uint32_t>> near;
  for (size_t index = 0; index < bands.size(); ++index) {
    Band& band = bands[index];
    band.guides.clear();
    if (band.level == 0) continue;
    near.clear();
    // The lowest band holds means, whose sizes say nothing.
    for (size_t k = index - std::min(index, kFarthestGuide); k < index; ++k) {
      if (bands[k].level > 0 && bands[k].offset > 0) {
        near.emplace_back(distance_between(band, bands[k]), index - k);
      }
    }
    const auto kept = near.begin() + static_cast<ptrdiff_t>(std::min(kGuides, near.size()));
    std::partial_sort(near.begin(), kept, near.end());
    for (auto at = near.begin(); at != kept; ++at) {
      band.guides.push_back(static_cast<uint32_t>(index - at->second));
    }
  }
}

Places own_places(const Band& band) {
  std::vector<size_t> steps(band.shape.size());
  for (size_t axis = 0; axis < steps.size(); ++axis) steps[axis] = volume(band.shape, axis + 1);
  return places_in(band, band.shape, steps, band.offset);
}

Places guide_places(const Band& band, const Band& guide) {
  std::vector<size_t> steps(guide.shape.size());
  size_t step = 1;
  for (size_t k = steps.size(); k-- > 0; step *= guide.shape[guide.axes[k]]) {
    steps[guide.axes[k]] = step;
  }
  return places_in(band, guide.shape, steps, guide.offset);
}

}  // namespace ldgmrd::sources::fields
