#include "ldgmrd/sources/coded_block.h"

#include "ldgmrd/base/float_mode.h"
#include "ldgmrd/sources/biased_bits.h"
#include "ldgmrd/sources/values/value_block.h"
#include "ldgmrd/sources/values/value_model.h"

namespace ldgmrd::sources {

std::unique_ptr<Model> model_of(const Stretch& stretch) {
  return stretch.type.kind() == NumberType::Kind::bit ? model_of_bits(stretch)
                                                      : model_of_values(stretch);
}

CodedBlock encode_block(const Stretch& stretch, const Design& design, double noise, uint64_t seed,
                        int effort, const Progress& progress) {
  Writer writer;
  PlaneWriter planes(writer, seed, effort, progress);
  std::vector<uint8_t> reconstruction(size_t{stretch.count} * stretch.type.bytes());
  design.write(stretch, noise, writer, planes, reconstruction.data());
  planes.finish();
  return {stretch.count, writer.bytes(), Errors(stretch, reconstruction.data())};
}

void decode_block(const uint8_t* bytes, size_t size, const NumberType& type, uint32_t count,
                  uint64_t seed, uint8_t* out) {
  if (count == 0 || count > kMaxBlockValues) invalid("a block has too many values, or none");
  const FloatMode mode(FloatMode::Denormals::keep);
  Reader reader(bytes, size, Version::two);
  PlaneReader planes(reader, seed);
  if (type.kind() == NumberType::Kind::bit) {
    read_bits(reader, planes, count, out);
  } else {
    read_values(reader, planes, type, count, out);
  }
}

void decode_tile(const uint8_t* bytes, size_t size, const NumberType& type, uint32_t count,
                 const std::vector<uint32_t>& /*shape*/, uint64_t seed, uint8_t* out,
                 uint8_t* masked) {
  if (count == 0 || count > kMaxTileValues) invalid("a tile has too many values, or none");
  if (masked != nullptr) std::fill_n(masked, count, 0);
  const FloatMode mode(FloatMode::Denormals::keep);
  Reader reader(bytes, size);
  PlaneReader planes(reader, seed);
  if (type.kind() == NumberType::Kind::bit) {
    read_bits(reader, planes, count, out);
  } else {
    read_values(reader, planes, type, count, out);
  }
}

}  // namespace ldgmrd::sources
