// Reads a container of any version, in one pass: call check() or decode(), once.
#pragma once

#include <memory>
#include <utility>

#include "ldgmrd/container/container.h"
#include "ldgmrd/container/destination.h"
#include "ldgmrd/container/records.h"

namespace ldgmrd::container {

class ContainerReader {
 public:
  struct Start {
    RecordReader records;
    unsigned threads;  // at least 1
    Progress progress;
  };

  virtual ~ContainerReader() = default;

  // Before the pass, only what the opening says.
  const ContainerInfo& info() const { return info_; }
  // Without `thorough`, all but the payloads.
  ContainerInfo check(bool thorough);
  // Reads only the payloads that hold a selected entry.
  ContainerInfo decode(Destination& destination);

 protected:
  explicit ContainerReader(Start start)
      : records_(std::move(start.records)), threads_(start.threads), progress_(start.progress) {}

  // Goes to the end of the container, and completes info_. With no destination, `thorough` says
  // whether to verify the payloads.
  virtual void pass(Destination* destination, bool thorough) = 0;

  RecordReader records_;
  unsigned threads_;
  Progress progress_;
  ContainerInfo info_;

 private:
  ContainerInfo conclude();
};

// Reads the opening. 0 threads is one for each core.
std::unique_ptr<ContainerReader> open_container(ByteSource& source, unsigned threads,
                                                const Progress& progress);

// Adds what follows from the rest, once the errors are counted.
void complete_info(ContainerInfo& info, uint64_t container_bytes);

}  // namespace ldgmrd::container
