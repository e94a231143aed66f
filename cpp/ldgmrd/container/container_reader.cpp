#include "ldgmrd/container/container_reader.h"

#include <cmath>

#include "ldgmrd/base/cores.h"
#include "ldgmrd/container/balanced/frames.h"
#include "ldgmrd/container/tiles/tile_reader.h"

namespace ldgmrd::container {

ContainerInfo ContainerReader::check(bool thorough) {
  pass(nullptr, thorough);
  return conclude();
}

ContainerInfo ContainerReader::decode(Destination& destination) {
  destination.open(info_.dtype());
  pass(&destination, false);
  destination.close();
  return conclude();
}

ContainerInfo ContainerReader::conclude() {
  records_.expect_end();
  complete_info(info_, records_.offset());
  return info_;
}

std::unique_ptr<ContainerReader> open_container(ByteSource& source, unsigned threads,
                                                const Progress& progress) {
  ContainerReader::Start start{RecordReader(source), threads == 0 ? available_cores() : threads,
                               progress};
  return start.records.version() == 1 ? frame_reader(std::move(start))
                                      : tile_reader(std::move(start));
}

void complete_info(ContainerInfo& info, uint64_t container_bytes) {
  info.container_bytes = container_bytes;
  if (info.version > 1) info.code_bits = 8 * container_bytes;
  if (!info.form.shape) info.form.shape = Shape{info.entries};
  if (info.source == SourceKind::bits && info.changed > 0) {
    info.rms_error =
        std::sqrt(static_cast<double>(info.changed) / static_cast<double>(info.entries));
    info.max_error = 1;
  }
}

}  // namespace ldgmrd::container
