#include "ldgmrd/container/container.h"

#include "ldgmrd/base/require.h"
#include "ldgmrd/container/container_reader.h"
#include "ldgmrd/container/container_writer.h"

namespace ldgmrd {

CompressSettings at_rate(double rate) {
  CompressSettings settings;
  settings.rate = rate;
  return settings;
}

CompressSettings at_distortion(double distortion) {
  CompressSettings settings;
  settings.distortion = distortion;
  return settings;
}

CompressSettings at_max_error(double max_error) {
  CompressSettings settings;
  settings.max_error = max_error;
  return settings;
}

std::vector<uint8_t> compress(const ArrayView& array, const CompressSettings& settings,
                              const Progress& progress) {
  const ArrayForm form{array.dtype, array.shape};
  form.validate();
  MemorySource entries({array.data, count_entries(array.shape) * size_of(array.dtype)});
  MemorySink sink;
  container::write_container({entries, form, true, array.masked}, sink, settings, progress);
  return std::move(sink.bytes);
}

ContainerInfo compress(ByteSource& entries, const ArrayForm& form, ByteSink& container,
                       const CompressSettings& settings, const Progress& progress) {
  return container::write_container({entries, form, false}, container, settings, progress);
}

Decompressed decompress(ByteSpan container, const DecompressSettings& settings,
                        const Progress& progress) {
  // The sizes that a container claims must be real before they get any memory.
  const ContainerInfo info = container_info(container, false);
  const container::Selection selection(
      settings.flat ? Shape{info.entries} : info.form.shape.value_or(Shape{}), settings.at);
  const uint64_t bytes = selection.count() * size_of(info.dtype());
  require(bytes <= settings.max_bytes, "the result takes ", bytes, " bytes, past the limit of ",
          settings.max_bytes);
  Decompressed array{info.dtype(), selection.shape(), std::vector<uint8_t>(bytes),
                     std::vector<uint8_t>(info.masked ? selection.count() : 0)};
  container::Destination destination(selection, array.bytes.data(), bytes,
                                     info.masked ? array.masked.data() : nullptr);
  MemorySource source(container);
  container::open_container(source, settings.threads, progress)->decode(destination);
  return array;
}

ContainerInfo decompress(ByteSource& container, ByteSink& entries, unsigned threads,
                         const Progress& progress) {
  container::Destination destination({{kMaxEntries}, {}}, entries);
  return container::open_container(container, threads, progress)->decode(destination);
}

ContainerInfo container_info(ByteSpan container, bool verify) {
  MemorySource source(container);
  return container::open_container(source, 0, {})->check(verify);
}

}  // namespace ldgmrd
