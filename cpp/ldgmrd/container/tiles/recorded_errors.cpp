#include "ldgmrd/container/tiles/recorded_errors.h"

namespace ldgmrd::container {
namespace {

// Of a float64.
constexpr uint32_t kErrorFractionBits = 52;
constexpr uint64_t kLargestErrorExponent = 2047;
constexpr uint32_t kCutErrorBits = 21;

uint32_t ratio_pattern(const ContainerInfo& info) {
  return with_same_bits<uint32_t>(static_cast<float>(info.signal_to_noise));
}

void take_ratio_pattern(uint64_t pattern, ContainerInfo& info) {
  info.signal_to_noise = with_same_bits<float>(static_cast<uint32_t>(pattern));
}

void check_errors(const ContainerInfo& info) {
  if (info.changed > info.entries) {
    invalid("it counts ", info.changed, " errors in ", info.entries, " values");
  }
  if (!(info.rms_error >= 0 && info.max_error >= 0)) {
    invalid("its errors are negative or not numbers");
  }
}

}  // namespace

void write_short_errors(sources::Writer& out, ContainerInfo& info, bool exact) {
  out.bits(info.is_field ? 1 : 0, 1);
  const bool most = 2 * info.changed > info.entries;
  out.bits(most ? 1 : 0, 1);
  out.number(most ? info.entries - info.changed : info.changed);
  if (info.source == SourceKind::bits || info.changed == 0) return;

  const auto root = with_same_bits<uint64_t>(info.rms_error);
  const uint32_t cut = exact || root >> kErrorFractionBits == 0 ? 0 : kCutErrorBits;
  out.bits(cut == 0 ? 1 : 0, 1);
  out.bits(root >> cut, 63 - cut);
  info.rms_error = with_same_bits<double>(root >> cut << cut);

  // The largest error is near that, and its fraction ends in zeros unless the values are float64.
  const auto largest = with_same_bits<uint64_t>(info.max_error);
  out.signed_number(static_cast<int64_t>(largest >> kErrorFractionBits) -
                    static_cast<int64_t>(root >> kErrorFractionBits));
  const uint32_t zeros = __builtin_ctzll(largest | uint64_t{1} << kErrorFractionBits);
  out.bits(zeros, 6);
  out.bits(largest >> zeros, kErrorFractionBits - zeros);
  out.bits(ratio_pattern(info), 32);
}

void read_short_errors(DescriptionReader& in, ContainerInfo& info) {
  info.is_field = in.flag();
  const bool most = in.flag();
  const uint64_t counted = in.number(info.entries);
  info.changed = most ? info.entries - counted : counted;
  if (info.source == SourceKind::bits || info.changed == 0) return;

  const uint32_t cut = in.flag() ? 0 : kCutErrorBits;
  const uint64_t root = in.bits(63 - cut) << cut;
  const uint64_t exponent =
      (root >> kErrorFractionBits) + static_cast<uint64_t>(in.signed_number());
  const auto zeros = static_cast<uint32_t>(in.bits(6));
  if (exponent > kLargestErrorExponent || zeros > kErrorFractionBits) {
    invalid("its errors are negative or not numbers");
  }
  info.rms_error = with_same_bits<double>(root);
  info.max_error = with_same_bits<double>(exponent << kErrorFractionBits |
                                          in.bits(kErrorFractionBits - zeros) << zeros);
  take_ratio_pattern(in.bits(32), info);
  check_errors(info);
}

void write_tile_end(RecordWriter& records, const ContainerInfo& info) {
  Bytes record;
  put_field(record, info.changed, 6);
  put_field(record, with_same_bits<uint64_t>(info.rms_error), 8);
  put_field(record, with_same_bits<uint64_t>(info.max_error), 8);
  put_field(record, ratio_pattern(info), 4);
  put_field(record, info.is_field ? 1 : 0, 1);
  records.put(record);
}

void read_tile_end(RecordReader& records, ContainerInfo& info) {
  const bool has_way = records.version() > 2;
  const Bytes record = records.take(kTileEndBytes - (has_way ? 0 : 1), "end record");
  info.changed = field_at(record, 0, 6);
  info.rms_error = with_same_bits<double>(field_at(record, 6, 8));
  info.max_error = with_same_bits<double>(field_at(record, 14, 8));
  take_ratio_pattern(field_at(record, 22, 4), info);
  info.is_field = has_way && record.back() != 0;
  check_errors(info);
}

}  // namespace ldgmrd::container
