#include "ldgmrd/container/first_opening.h"

#include "ldgmrd/sources/entropy/stream.h"

namespace ldgmrd::container {
namespace {

// Exponential-Golomb codes, in which even a shape of 64 axes takes few bytes.
Bytes pack_numbers(const std::vector<uint64_t>& numbers) {
  sources::Writer writer;
  for (const uint64_t number : numbers) {
    const uint32_t digits = bit_length(number + 1);
    writer.bits(0, digits - 1);
    writer.bits(number + 1, digits);
  }
  return writer.bytes();
}

// One that 64 bits cannot hold comes back as the largest, which is past every limit.
std::vector<uint64_t> unpack_numbers(const Bytes& bytes) {
  const size_t end = 8 * bytes.size();
  const auto bit = [&](size_t at) {
    return static_cast<uint64_t>(bytes[at / 8] >> (7 - at % 8) & 1);
  };
  std::vector<uint64_t> numbers;
  for (size_t at = 0, zeros = 0; at < end; zeros = 0) {
    for (; at < end && bit(at) == 0; ++at) ++zeros;
    if (at == end) break;
    if (at + zeros >= end) invalid("its description ends inside a number");
    uint64_t number = 0;
    for (size_t k = 0; k <= zeros; ++k) number = number << 1 | bit(at++);
    numbers.push_back(zeros < 64 ? number - 1 : UINT64_MAX);
  }
  return numbers;
}

// Returns whether the numbers make sense.
bool take_description(std::vector<uint64_t> numbers, ContainerInfo& info) {
  if (info.version == 1) numbers.insert(numbers.begin(), 0);
  if (numbers.size() < 2 || numbers[0] > 2 || numbers[1] > (numbers[0] == 0 ? 2U : 0U))
    return false;
  ArrayForm& form = info.form;
  info.source = numbers[0] == 0 ? SourceKind::bits : SourceKind::values;
  form.big_endian = numbers[0] == 2;
  form.kind = static_cast<FileKind>(numbers[1]);
  if (form.kind == FileKind::raw) {
    if (info.version == 1) return numbers.size() == 2;
    form.shape = Shape(numbers.begin() + 2, numbers.end());
    return numbers.size() == 3 && numbers[2] % 8 == 0;
  }
  if (form.kind == FileKind::text) {
    if (numbers.size() < 4 || numbers[2] > 4) return false;
    form.separator = static_cast<uint8_t>(numbers[2]);
    form.width = numbers[3];
    form.shape = Shape(numbers.begin() + 4, numbers.end());
    return true;
  }
  const Dtype last = info.source == SourceKind::bits ? Dtype::long_double : Dtype::float64;
  if (numbers.size() < 3 || numbers[2] > static_cast<uint64_t>(last)) return false;
  form.dtype = static_cast<Dtype>(numbers[2]);
  form.shape = Shape(numbers.begin() + 3, numbers.end());
  return true;
}

}  // namespace

void write_first_opening(RecordWriter& records, const ContainerInfo& info) {
  const ArrayForm& form = info.form;
  std::vector<uint64_t> numbers{static_cast<uint64_t>(form.kind)};
  if (form.kind == FileKind::npy) numbers.push_back(static_cast<uint64_t>(form.dtype));
  if (form.kind == FileKind::text) numbers.insert(numbers.end(), {form.separator, form.width});
  if (form.shape && form.kind != FileKind::raw) {
    numbers.insert(numbers.end(), form.shape->begin(), form.shape->end());
  }
  const Bytes description = pack_numbers(numbers);
  Bytes header = start_of_header(info.version);
  put_field(header, info.edition, 1);
  put_field(header, description.size(), 1);
  put_field(header, info.seed, 8);
  records.put(header);
  records.put(description);
}

ContainerInfo read_first_opening(RecordReader& records) {
  const Bytes& header = records.header();
  ContainerInfo info;
  info.version = records.version();
  info.edition = header[kHeaderFieldsAt];
  info.seed = field_at(header, kHeaderFieldsAt + 2, 8);
  require_edition(info.edition);
  if (info.edition > 1) invalid("its version has only graphs of edition 1");
  const Bytes description = records.take(header[kHeaderFieldsAt + 1], "description");
  if (!take_description(unpack_numbers(description), info)) invalid("its kind of input is unknown");
  info.form.validate();
  return info;
}

}  // namespace ldgmrd::container
