#include "ldgmrd/bp/layered/check_bundles.h"

#include <algorithm>

#include "ldgmrd/base/portable_math.h"
#include "ldgmrd/bp/layered/bundle_kernels.h"

namespace ldgmrd {

void CheckBundles::add(float coupling, const Edges& edges, bool weak) {
  const auto [numbers, degree, bits, messages] = edges;
  Group& group = group_for(degree, weak);
  const size_t bundle = group.checks / kLanes;
  const uint32_t lane = group.checks++ % kLanes;
  if (bundle == group.couplings.size()) group.grow();
  group.couplings[bundle].lane[lane] = coupling;
  for (size_t k = 0, row = bundle * degree; k < degree; ++k, ++row) {
    group.bits[row].lane[lane] = bits[numbers[k]];
    group.edges[row].lane[lane] = numbers[k];
    group.messages[row].lane[lane] = messages[numbers[k]];
  }
}

void CheckBundles::close(uint32_t spare_bit, uint32_t spare_edge) {
  for (Group& group : groups_) {
    const uint32_t degree = group.degree;
    for (uint32_t lane = group.checks % kLanes; lane != 0 && lane < kLanes; ++lane) {
      const size_t bundle = group.checks / kLanes;
      group.couplings[bundle].lane[lane] = 0;
      for (size_t row = bundle * degree; row < (bundle + 1) * degree; ++row) {
        group.bits[row].lane[lane] = spare_bit;
        group.edges[row].lane[lane] = spare_edge;
        group.messages[row].lane[lane] = 0;
      }
    }
  }
}

void CheckBundles::unpack(float* messages, const Progress& progress) {
  for (Group& group : groups_) {
    const uint32_t degree = group.degree;
    for (size_t row = 0; row < size_t{rows_for(group.checks)} * degree; ++row) {
      for (uint32_t k = 0; k < kLanes; ++k) {
        messages[group.edges[row].lane[k]] = group.messages[row].lane[k];
      }
      progress.poll_at(row);
    }
    // Checks drift to lower degrees. Hand back the room that they leave, to bound the memory.
    if (size_t{rows_for(group.checks)} * 5 / 4 + 256 < group.couplings.size())
      group = {degree, group.weak};
    group.checks = 0;
  }
}

CheckBundles::Group& CheckBundles::group_for(uint32_t degree, bool weak) {
  const size_t kind = size_t{2} * degree + (weak ? 1 : 0);
  if (kind >= group_of_kind_.size()) {
    group_of_kind_.resize(kind + 1, UINT32_MAX);
    scratch_.resize(size_t{2} * degree);
  }
  if (group_of_kind_[kind] == UINT32_MAX) {
    group_of_kind_[kind] = static_cast<uint32_t>(groups_.size());
    groups_.push_back({degree, weak});
  }
  return groups_[group_of_kind_[kind]];
}

void CheckBundles::Group::grow() {
  const size_t bundles = couplings.size() + couplings.size() / 8 + 1;
  const auto resize = [](auto& rows, size_t size) {
    rows.reserve(size);  // exactly, where resize() alone may double
    rows.resize(size);
  };
  resize(couplings, bundles);
  resize(bits, bundles * degree);
  resize(edges, bundles * degree);
  resize(messages, bundles * degree);
}

double CheckBundles::sweep(FloatRow* ratios, float sharpening, const Progress& progress) {
  constexpr uint32_t kWeakTurns = 4;
  const auto kernel = LDGMRD_KERNEL(sweep_bundles);
  double change = 0;
  for (Group& group : groups_) {
    const uint64_t bundles = rows_for(group.checks);
    const uint32_t turns = group.weak ? kWeakTurns : 1;
    const uint32_t turn = sweeps_ % turns;
    const auto end = static_cast<uint32_t>(bundles * (turn + 1) / turns);
    const uint32_t step = kRowsBetweenPolls / group.degree + 1;
    for (auto b = static_cast<uint32_t>(bundles * turn / turns); b < end; b += step) {
      const size_t row = size_t{b} * group.degree;
      change += kernel({group.degree, std::min(step, end - b), &group.couplings[b],
                        &group.bits[row], &group.messages[row], scratch_.data(), sharpening},
                       reinterpret_cast<float*>(ratios));
      if (b + step < end) progress.poll();
    }
  }
  ++sweeps_;
  return change;
}

float sharpening_for(double beta, double factor) {
  const double usable = std::clamp(beta, 1e-3, 3.0);
  const double coupling = portable::tanh(usable);
  const double wanted = portable::tanh(factor * usable) - coupling;
  return static_cast<float>(std::clamp(wanted / (coupling * (1 - coupling * coupling)), -1.0, 0.5));
}

}  // namespace ldgmrd
