#include "ldgmrd/container/container_writer.h"

#include "ldgmrd/base/float_mode.h"
#include "ldgmrd/container/balanced/frames.h"
#include "ldgmrd/container/bit_entries.h"
#include "ldgmrd/container/source_choice.h"
#include "ldgmrd/container/tiles/tile_writer.h"

namespace ldgmrd::container {

ContainerInfo write_container(const Input& input, ByteSink& sink, const CompressSettings& settings,
                              const Progress& progress) {
  const FloatMode mode(FloatMode::Denormals::keep);
  input.form.validate();
  ContainerInfo info;
  info.form = input.form;
  info.seed = settings.seed;
  info.source = choose_source(input, settings, progress);
  info.form.big_endian = input.form.big_endian && size_of(input.form.dtype) > 1;
  BitEntries bits(input.entries, input.form, progress);
  if (info.source == SourceKind::values) {
    info.masked = input.masked != nullptr;
    return write_tiles(info.form.dtype == Dtype::boolean ? bits : input.entries, input.masked, info,
                       sink, settings, progress);
  }

  // Floats that only happen to be zeros and ones come back as floats, which version 1 cannot say.
  if (settings.source || !is_floating(info.form.dtype)) {
    if (input.in_memory) bits.count_all();  // A wrong entry should not wait for all before it.
    info.form.big_endian = false;
    if (!settings.records_dtype_of_bits || info.form.dtype == Dtype::bfloat16) {
      info.form.dtype = Dtype::uint8;
    }
    if (!is_biased(bits)) return write_frames(bits, info, sink, settings, progress);
  }
  if (info.form.shape) return write_tiles(bits, nullptr, info, sink, settings, progress);
  const uint64_t count = bits.count_all();
  info.form.shape = Shape{count};
  return write_tiles(bits, nullptr, info, sink, settings,
                     progress.part(static_cast<double>(count) / kMaxEntries));
}

}  // namespace ldgmrd::container
