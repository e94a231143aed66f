#include "ldgmrd/sources/values/value_block.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <numeric>

#include "ldgmrd/sources/entropy/integers.h"
#include "ldgmrd/sources/entropy/mask.h"

namespace ldgmrd::sources {
namespace {

enum class Kept : uint8_t { none, some, all };
constexpr uint32_t kKeptBits = 2;
constexpr uint64_t kNearIndices = 2048;

// The values of one group that are not kept exactly.
struct Members {
  std::vector<uint32_t> places;
  Lattice lattice;
  std::vector<int64_t> indices;  // At first they hold only the labels.
};

std::vector<Members> members_of(const Scales& scales, const std::vector<uint8_t>& mask) {
  const auto count = static_cast<uint32_t>(mask.size());
  std::vector<Members> members(scales.groups);
  if (scales.groups == 1 && std::memchr(mask.data(), 1, count) == nullptr) {
    members[0].places.resize(count);
    std::iota(members[0].places.begin(), members[0].places.end(), 0);
  } else {
    const std::vector<uint8_t> groups = scales.groups_of(count);
    for (uint32_t place = 0; place < count; ++place) {
      if (mask[place] == 0) members[groups[place]].places.push_back(place);
    }
  }
  for (Members& group : members) group.indices.resize(group.places.size());
  return members;
}

// A plane runs through the groups that have it, one after another.
uint32_t plane_length(const std::vector<Members>& members, uint32_t plane) {
  size_t length = 0;
  for (const Members& group : members)
    length += group.lattice.planes > plane ? group.places.size() : 0;
  return static_cast<uint32_t>(length);
}

void add_plane(std::vector<Members>& members, uint32_t plane, const std::vector<uint8_t>& bits) {
  const uint8_t* bit = bits.data();
  for (Members& group : members) {
    if (group.lattice.planes <= plane) continue;
    for (int64_t& index : group.indices) index |= int64_t{*bit++} << plane;
  }
}

void rebuild(const Members& group, NumberType type, uint8_t* out) {
  const Lattice& lattice = group.lattice;
  // Most indices are near the first one, and a table spares them the arithmetic.
  std::array<uint64_t, kNearIndices> near{};
  const bool tabled = group.indices.size() > kNearIndices;
  const uint64_t least = tabled ? static_cast<uint64_t>(group.indices[0]) - kNearIndices / 2 : 0;
  for (uint64_t k = 0; tabled && k < kNearIndices; ++k) {
    near[k] = type.nearest(lattice.point(static_cast<int64_t>(least + k)));
  }
  const uint32_t* place = group.places.data();
  for (const int64_t index : group.indices) {
    const uint64_t k = static_cast<uint64_t>(index) - least;
    const bool known = tabled && k < kNearIndices;
    type.store(out, *place++, known ? near[k] : type.nearest(lattice.point(index)));
  }
}

// Adds the skipped entries to a mask.
std::vector<uint8_t> with_skipped(std::vector<uint8_t> mask, const uint8_t* skipped) {
  if (skipped == nullptr) return mask;
  std::transform(mask.begin(), mask.end(), skipped, mask.begin(),
                 [](uint8_t kept, uint8_t skip) { return (kept | skip) != 0 ? 1 : 0; });
  return mask;
}

bool all_set(const std::vector<uint8_t>& mask) {
  return std::memchr(mask.data(), 0, mask.size()) == nullptr;
}

// This and read_exact() return a 1 for each entry that is not left to the codebooks.
std::vector<uint8_t> write_exact(const ExactRule& rule, const Stretch& stretch,
                                 const std::vector<double>& values, Writer& writer, uint8_t* out) {
  const NumberType& type = stretch.type;
  std::vector<uint8_t> mask(stretch.count);
  std::vector<uint64_t> patterns;
  for (uint32_t place = 0; place < stretch.count; ++place) {
    const Atom* atom = rule.atoms.empty() ? nullptr : rule.atom_of(values[place]);
    if (atom == nullptr && !rule.keeps(values[place])) continue;
    if (stretch.masked != nullptr && stretch.masked[place] != 0) continue;
    mask[place] = 1;
    // Adding 0 turns −0 into 0, so that an atom is one pattern.
    patterns.push_back(rule.keeps(values[place]) ? type.load(stretch.data, place)
                                                 : type.nearest(atom->value + 0.0));
    type.store(out, place, patterns.back());
  }
  std::vector<uint8_t> done = with_skipped(mask, stretch.masked);
  const Kept kept = patterns.empty() ? Kept::none : all_set(done) ? Kept::all : Kept::some;
  writer.bits(static_cast<uint64_t>(kept), kKeptBits);
  if (kept == Kept::some) write_mask(writer, mask, stretch.row_length);
  write_patterns(writer, type, patterns);
  return done;
}

std::vector<uint8_t> read_exact(Reader& reader, const NumberType& type, uint32_t count,
                                const uint8_t* skipped, uint8_t* out) {
  const auto kept = static_cast<Kept>(reader.bits(kKeptBits));
  if (kept > Kept::all) invalid("a block is of an unknown kind");
  std::vector<uint8_t> mask = kept == Kept::some ? read_mask(reader, count)
                                                 : std::vector<uint8_t>(count, kept == Kept::all);
  if (kept == Kept::none) return with_skipped(std::move(mask), skipped);
  for (uint32_t place = 0; skipped != nullptr && place < count; ++place) {
    if (skipped[place] != 0) mask[place] = 0;
  }
  const std::vector<uint64_t> patterns =
      read_patterns(reader, type, std::accumulate(mask.begin(), mask.end(), 0U));
  auto pattern = patterns.begin();
  for (uint32_t place = 0; place < count; ++place) {
    if (mask[place] != 0) type.store(out, place, *pattern++);
  }
  return with_skipped(std::move(mask), skipped);
}

void write_planes(std::vector<Members>& members,
                  const std::vector<std::optional<Quantizer>>& quantizers,
                  const std::vector<double>& values, PlaneWriter& planes) {
  std::vector<float> gaps(plane_length(members, 0));
  std::vector<std::array<float, 2>> later(plane_length(members, 1));
  const double work = static_cast<double>(gaps.size() + later.size());
  if (gaps.empty()) return;
  float* gap = gaps.data();
  auto* second = later.data();
  for (size_t g = 0; g < members.size(); ++g) {
    const uint32_t count = members[g].lattice.planes;
    const std::optional<Quantizer>& quantizer = quantizers[g];
    if (count == 0 || !quantizer) continue;
    for (const uint32_t place : members[g].places) {
      const Gaps found = quantizer->gaps(values[place]);
      *gap++ = found.first;
      if (count > 1) *second++ = found.second;
    }
  }
  add_plane(members, 0, planes.write(gaps, static_cast<double>(gaps.size()) / work));
  if (later.empty()) return;

  gaps.resize(later.size());
  size_t at = 0;
  for (const Members& group : members) {
    for (size_t k = 0; group.lattice.planes > 1 && k < group.indices.size(); ++k, ++at) {
      gaps[at] = later[at][group.indices[k]];
    }
  }
  add_plane(members, 1, planes.write(gaps, static_cast<double>(gaps.size()) / work));
}

}  // namespace

void write_values(const ValueCode& code, const Stretch& stretch, double noise, Writer& writer,
                  PlaneWriter& planes, uint8_t* reconstruction) {
  const std::vector<double> values = stretch.type.values(stretch.data, stretch.count);
  const std::vector<uint8_t> mask =
      write_exact(code.exact, stretch, values, writer, reconstruction);
  if (all_set(mask)) return;
  code.scales->write(writer);
  std::vector<Members> members = members_of(*code.scales, mask);
  std::vector<std::optional<Quantizer>> quantizers(members.size());
  for (size_t g = 0; g < members.size(); ++g) {
    const std::optional<Codebooks>& books = code.books[g];
    if (!books) continue;
    members[g].lattice = books->lattice;
    members[g].lattice.write(writer);
    quantizers[g].emplace(*books, noise);
  }
  write_planes(members, quantizers, values, planes);
  for (size_t g = 0; g < members.size(); ++g) {
    Members& group = members[g];
    const std::optional<Quantizer>& quantizer = quantizers[g];
    if (!quantizer) continue;
    for (size_t k = 0; k < group.places.size(); ++k) {
      group.indices[k] =
          quantizer->index(values[group.places[k]], static_cast<uint32_t>(group.indices[k]));
    }
    write_integers(writer, group.indices, group.lattice.planes);
    rebuild(group, stretch.type, reconstruction);
  }
}

void read_values(Reader& reader, PlaneReader& planes, const NumberType& type, uint32_t count,
                 uint8_t* out, const uint8_t* skipped) {
  const std::vector<uint8_t> mask = read_exact(reader, type, count, skipped, out);
  if (all_set(mask)) return;
  std::vector<Members> members = members_of(Scales::read(reader, count), mask);
  for (Members& group : members) {
    if (!group.places.empty()) group.lattice = Lattice::read(reader);
  }
  for (uint32_t plane = 0; plane_length(members, plane) > 0; ++plane) {
    add_plane(members, plane, planes.read(plane_length(members, plane)));
  }
  for (Members& group : members) {
    read_integers(reader, group.indices, group.lattice.planes);
    rebuild(group, type, out);
  }
}

}  // namespace ldgmrd::sources
