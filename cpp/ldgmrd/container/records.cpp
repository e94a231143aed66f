#include "ldgmrd/container/records.h"

#include <algorithm>
#include <string>

#include "ldgmrd/container/crc32.h"
#include "ldgmrd/graph/tuned.h"

namespace ldgmrd::container {
namespace {

constexpr uint8_t kMagicNumber[] = {0x89, 'L', 'D', 'G', 'M'};
constexpr const char* kUpgrade = "; upgrade ldgmrd to read it";

#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
constexpr bool kChecksRecords = false;
#else
constexpr bool kChecksRecords = true;
#endif

// Starting from the offset makes a record wrong in any place but its own.
uint32_t checksum_of(ByteSpan record, uint64_t offset, ByteSpan after) {
  return crc32(record, after.size > 0 ? crc32(after, 0) : static_cast<uint32_t>(offset));
}

// Whether the last bytes are the checksum of the others.
bool is_sealed(const Bytes& record, uint64_t offset, ByteSpan after = {}) {
  const size_t size = record.size() - kChecksumBytes;
  return !kChecksRecords || field_at(record, size, kChecksumBytes) ==
                                checksum_of({record.data(), size}, offset, after);
}

// Every version of the format starts with a magic number, version and checksum like these.
void check_header(Bytes header) {
  require(!header.empty(), "the container is empty: it was truncated, or never written");
  const bool whole = header.size() == kHeaderBytes + kChecksumBytes;
  if (std::memcmp(header.data(), kMagicNumber, std::min(header.size(), sizeof kMagicNumber)) != 0) {
    if (whole) std::memcpy(header.data(), kMagicNumber, sizeof kMagicNumber);
    require(!whole || !is_sealed(header, 0),
            "the container is damaged: its magic number has changed");
    refuse("not an ldgmrd container: it does not start with the magic number");
  }
  require(whole, "the container is truncated: it ends inside its header");
  const uint32_t version = header[sizeof kMagicNumber];
  const std::string newer = version <= kLastVersion ? ""
                                                    : "format version " + std::to_string(version) +
                                                          ", and this release reads up to " +
                                                          std::to_string(kLastVersion) + kUpgrade;
  require(is_sealed(header, 0), "the container is damaged: wrong checksum of the header",
          newer.empty() ? newer : "; or else it has " + newer);
  require(newer.empty(), "the container has ", newer);
  if (version == 0) invalid("there is no format version 0");
}

}  // namespace

void put_field(Bytes& record, uint64_t value, size_t bytes) {
  for (; bytes > 0; --bytes, value >>= 8) record.push_back(static_cast<uint8_t>(value));
}

uint64_t field_at(const Bytes& record, size_t offset, size_t bytes) {
  uint64_t value = 0;
  while (bytes-- > 0) value = value << 8 | record[offset + bytes];
  return value;
}

void require_edition(uint64_t edition) {
  require(edition <= kTunedEdition, "the container has graphs of edition ", edition, kUpgrade);
  if (edition == 0) invalid("there are no graphs of edition 0");
}

Bytes start_of_header(uint32_t version) {
  Bytes header(std::begin(kMagicNumber), std::end(kMagicNumber));
  put_field(header, version, 1);
  return header;
}

void RecordWriter::put(ByteSpan record, ByteSpan after) {
  Bytes sealed;
  sealed.reserve(record.size + kChecksumBytes);
  sealed.assign(record.data, record.data + record.size);
  put_field(sealed, checksum_of(record, offset_, after), kChecksumBytes);
  sink_.write(sealed);
  offset_ += sealed.size();
}

RecordReader::RecordReader(ByteSource& source)
    : source_(&source), header_(read(kHeaderBytes + kChecksumBytes)) {
  check_header(header_);
  header_.resize(kHeaderBytes);
}

Bytes RecordReader::read(size_t size) {
  Bytes bytes;
  const ByteSpan found = source_->read_all(size, bytes);
  if (found.data != bytes.data()) bytes.assign(found.data, found.data + found.size);
  offset_ += found.size;
  return bytes;
}

Bytes RecordReader::take(size_t size, const char* name, ByteSpan after) {
  const uint64_t start = offset_;
  Bytes record = read(size + kChecksumBytes);
  require(record.size() == size + kChecksumBytes, "the container is truncated: it needs at least ",
          start + size + kChecksumBytes, " bytes");
  require(is_sealed(record, start, after), "the container is damaged: wrong checksum of the ", name,
          " at byte ", start);
  record.resize(size);
  return record;
}

void RecordReader::skip_to(uint64_t offset) {
  if (offset > offset_) source_->skip(offset - offset_);
  offset_ = offset;
}

void RecordReader::expect_end() {
  if (source_->read(1).size > 0) invalid("more data follows its end at byte ", offset_);
}

}  // namespace ldgmrd::container
