#include "ldgmrd/sources/values/value_block.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <numeric>
#include <utility>

#include "ldgmrd/sources/entropy/integers.h"
#include "ldgmrd/sources/entropy/mask.h"
#include "ldgmrd/sources/values/quantizer.h"

namespace ldgmrd::sources {
namespace {

enum class Kept : uint8_t { none, some, all };
constexpr uint32_t kKeptBits = 2;

// The values of one group that are left to its codebooks.
struct Members {
  std::vector<uint32_t> places;  // none if it has the whole block
  std::vector<uint8_t> labels;
  Lattice lattice;
};

std::vector<Members> members_of(const Scales& scales, const std::vector<uint8_t>& mask) {
  const auto count = static_cast<uint32_t>(mask.size());
  std::vector<Members> members(scales.groups);
  if (scales.groups > 1) {
    const std::vector<uint8_t> groups = scales.groups_of(count);
    for (uint32_t place = 0; place < count; ++place) {
      if (mask[place] == 0) members[groups[place]].places.push_back(place);
    }
  } else if (std::memchr(mask.data(), 1, count) != nullptr) {
    std::vector<uint32_t>& places = members[0].places;
    places.resize(count);
    uint32_t* next = places.data();
    for (uint32_t place = 0; place < count; next += 1 - mask[place++]) *next = place;
    places.resize(next - places.data());
  } else {
    members[0].labels.resize(count);
    return members;
  }
  for (Members& group : members) group.labels.resize(group.places.size());
  return members;
}

// A plane runs through the groups that have it, one after another.
uint32_t plane_length(const std::vector<Members>& members, uint32_t plane) {
  size_t length = 0;
  for (const Members& group : members)
    length += group.lattice.planes > plane ? group.labels.size() : 0;
  return static_cast<uint32_t>(length);
}

void add_plane(std::vector<Members>& members, uint32_t plane, const std::vector<uint8_t>& bits) {
  const uint8_t* bit = bits.data();
  for (Members& group : members) {
    if (group.lattice.planes <= plane) continue;
    for (uint8_t& label : group.labels) label |= *bit++ << plane;
  }
}

void rebuild(const Members& group, const std::vector<int64_t>& indices, NumberType type,
             uint8_t* out) {
  const Lattice lattice = group.lattice;  // Stores cannot touch a copy, so it stays in registers.
  const uint32_t* places = group.places.empty() ? nullptr : group.places.data();
  // Most indices are near any one of them, so a table holds the patterns around the first.
  constexpr size_t kMostTabled = 2048;
  const size_t tabled = std::min(kMostTabled, indices.size() / 16);
  const uint64_t start = tabled == 0 ? 0 : static_cast<uint64_t>(indices[0]) - tabled / 2;
  std::array<uint64_t, kMostTabled> patterns;
  const auto pattern_of = [&](int64_t index) { return type.nearest(lattice.point(index)); };
  for (size_t k = 0; k < tabled; ++k) patterns[k] = pattern_of(static_cast<int64_t>(start + k));
  const auto look_up = [&](int64_t index) {
    const uint64_t row = static_cast<uint64_t>(index) - start;
    return row < tabled ? patterns[row] : pattern_of(index);
  };
  if (places == nullptr && type.bytes() == sizeof(uint32_t)) {  // the commonest case
    for (const int64_t index : indices) {
      const auto pattern = static_cast<uint32_t>(look_up(index));
      std::memcpy(std::exchange(out, out + sizeof pattern), &pattern, sizeof pattern);
    }
    return;
  }
  size_t k = 0;
  for (const int64_t index : indices) {
    type.store(out, places == nullptr ? k : places[k], look_up(index));
    ++k;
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
std::vector<uint8_t> write_exact(const ValueCode& code, const Stretch& stretch,
                                 const std::vector<double>& values, Writer& writer, uint8_t* out) {
  const NumberType& type = stretch.type;
  const ExactRule& rule = code.exact;
  // A group whose sample the rule took whole has no codebooks, though it may have other values.
  std::vector<uint8_t> groups;
  if (std::find(code.books.begin(), code.books.end(), std::nullopt) != code.books.end()) {
    groups = code.scales->groups_of(stretch.count);
  }
  const double plain = rule.atoms.empty() && groups.empty() ? rule.size : 0;
  const auto is_special = [plain](double value) { return !(std::abs(value) < plain); };
  std::vector<uint8_t> mask(stretch.count);
  std::vector<uint64_t> patterns;
  for (auto at = values.begin(); (at = std::find_if(at, values.end(), is_special)) != values.end();
       ++at) {
    const auto place = static_cast<size_t>(at - values.begin());
    if (stretch.masked != nullptr && stretch.masked[place] != 0) continue;
    const Atom* atom = rule.keeps(*at) ? nullptr : rule.atom_of(*at);
    if (atom == nullptr && !rule.keeps(*at) && (groups.empty() || code.books[groups[place]]))
      continue;
    mask[place] = 1;
    // Adding 0 turns −0 into 0, so that an atom is one pattern.
    patterns.push_back(atom == nullptr ? type.load(stretch.data, place)
                                       : type.nearest(atom->value + 0.0));
    type.store(out, place, patterns.back());
  }
  std::vector<uint8_t> done = with_skipped(mask, stretch.masked);
  const Kept kept = patterns.empty() ? Kept::none : all_set(done) ? Kept::all : Kept::some;
  writer.bits(static_cast<uint64_t>(kept), kKeptBits);
  if (kept == Kept::all) writer.keep_one_state();  // Its size is all that a lossless block has.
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

// The values of a group, which it takes if it has them all.
std::vector<double> values_of(const Members& group, std::vector<double>& all) {
  if (group.places.empty()) return std::move(all);
  std::vector<double> values(group.places.size());
  for (size_t k = 0; k < values.size(); ++k) values[k] = all[group.places[k]];
  return values;
}

void write_planes(std::vector<Members>& members,
                  const std::vector<std::optional<Quantizer>>& quantizers, PlaneWriter& planes) {
  const double work = plane_length(members, 0) + plane_length(members, 1);
  const bool brisk = std::all_of(quantizers.begin(), quantizers.end(), [](const auto& quantizer) {
    return !quantizer || quantizer->at_high_rate();
  });
  for (uint32_t plane = 0; plane_length(members, plane) > 0; ++plane) {
    std::vector<float> gaps(plane_length(members, plane));
    float* next = gaps.data();
    for (size_t g = 0; g < members.size(); ++g) {
      const std::optional<Quantizer>& quantizer = quantizers[g];
      if (members[g].lattice.planes <= plane || !quantizer) continue;
      quantizer->gaps(plane, members[g].labels.data(), next);
      next += members[g].labels.size();
    }
    add_plane(members, plane, planes.write(gaps, static_cast<double>(gaps.size()) / work, brisk));
  }
}

}  // namespace

void write_values(const ValueCode& code, const Stretch& stretch, double noise, Writer& writer,
                  PlaneWriter& planes, uint8_t* reconstruction) {
  std::vector<double> values = stretch.type.values(stretch.data, stretch.count);
  const std::vector<uint8_t> mask = write_exact(code, stretch, values, writer, reconstruction);
  if (all_set(mask)) return;
  code.scales->write(writer);
  std::vector<Members> members = members_of(*code.scales, mask);
  std::vector<std::optional<Quantizer>> quantizers(members.size());
  for (size_t g = 0; g < members.size(); ++g) {
    const std::optional<Codebooks>& books = code.books[g];
    if (!books || members[g].labels.empty()) continue;
    members[g].lattice = books->lattice;
    members[g].lattice.write(writer);
    quantizers[g].emplace(*books, noise, values_of(members[g], values));
  }
  write_planes(members, quantizers, planes);
  for (size_t g = 0; g < members.size(); ++g) {
    std::optional<Quantizer>& quantizer = quantizers[g];
    if (!quantizer) continue;
    std::vector<int64_t> indices(members[g].labels.size());
    quantizer->indices(members[g].labels.data(), indices.data());
    quantizer.reset();
    write_integers(writer, indices, members[g].lattice.planes);
    rebuild(members[g], indices, stretch.type, reconstruction);
  }
}

void read_values(Reader& reader, PlaneReader& planes, const NumberType& type, uint32_t count,
                 uint8_t* out, const uint8_t* skipped) {
  const std::vector<uint8_t> mask = read_exact(reader, type, count, skipped, out);
  if (all_set(mask)) return;
  std::vector<Members> members = members_of(Scales::read(reader, count), mask);
  for (Members& group : members) {
    if (!group.labels.empty()) group.lattice = Lattice::read(reader);
  }
  for (uint32_t plane = 0; plane_length(members, plane) > 0; ++plane) {
    add_plane(members, plane, planes.read(plane_length(members, plane)));
  }
  for (const Members& group : members) {
    std::vector<int64_t> indices(group.labels.begin(), group.labels.end());
    read_integers(reader, indices, group.lattice.planes);
    rebuild(group, indices, type, out);
  }
}

}  // namespace ldgmrd::sources
