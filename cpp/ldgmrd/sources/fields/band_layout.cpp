#include "ldgmrd/sources/fields/band_layout.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ldgmrd::sources::fields {
namespace {

constexpr size_t kScannedAxes = 3;
constexpr uint32_t kFarthestGuide = 256;  // in the order of the bands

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
    along = {whole.splits + 1, 2 * whole.part + (half ^ (whole.part & 1)), whole.width / 2};
    collect_bands(tree, tree.nodes()[node.low + half], frequencies, bands);
  }
}

double pitch_of(const Band& band) {
  double sum = 0;
  for (const Frequencies& along : band.frequencies) sum += along.middle() * along.middle();
  return sum;
}

// Gives up once it has reached `most`.
double distance_between(const Band& band, const Band& other, double most) {
  double sum = 0;
  for (size_t axis = 0; axis < band.shape.size() && sum < most; ++axis) {
    const Frequencies& a = band.frequencies[axis];
    const Frequencies& b = other.frequencies[axis];
    sum += std::abs(a.middle() - b.middle()) / (a.width + b.width) +
           0.125 * std::abs(static_cast<double>(a.splits) - b.splits);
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
    const auto side = [&](uint32_t axis) { return std::min(band.shape[axis], kShortSide); };
    std::stable_sort(band.axes.begin(), band.axes.end(),
                     [&](uint32_t a, uint32_t b) { return side(a) < side(b); });
  }
  return bands;
}

void find_guides(std::vector<Band>& bands) {
  for (uint32_t index = 0; index < bands.size(); ++index) {
    Band& band = bands[index];
    if (band.level == 0) continue;
    double distances[kGuides + 1];
    uint32_t nearest[kGuides + 1];
    uint32_t found = 0;
    for (uint32_t k = index; k-- > index - std::min(index, kFarthestGuide);) {
      // The lowest band holds means, whose sizes say nothing.
      if (bands[k].level == 0 || bands[k].offset == 0) continue;
      const double distance =
          distance_between(band, bands[k], found == kGuides ? distances[kGuides - 1] : HUGE_VAL);
      uint32_t place = found;
      for (; place > 0 && distance < distances[place - 1]; --place) {
        distances[place] = distances[place - 1];
        nearest[place] = nearest[place - 1];
      }
      distances[place] = distance;
      nearest[place] = k;
      found = std::min(found + 1, kGuides);
    }
    band.guides.assign(nearest, nearest + found);
  }
}

Places own_places(const Band& band) {
  std::vector<size_t> steps(band.shape.size());
  for (size_t axis = 0; axis < steps.size(); ++axis) steps[axis] = volume(band.shape, axis + 1);
  return places_in(band, band.shape, steps, band.offset);
}

Places guide_places(const Band& band, const Band& guide, size_t start) {
  std::vector<size_t> steps(guide.shape.size());
  size_t step = 1;
  for (size_t k = steps.size(); k-- > 0; step *= guide.shape[guide.axes[k]]) {
    steps[guide.axes[k]] = step;
  }
  return places_in(band, guide.shape, steps, start);
}

}  // namespace ldgmrd::sources::fields
