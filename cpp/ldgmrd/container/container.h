// Lossy compression of arrays, into containers that every later release and Python can read:
//
//   std::vector<uint8_t> blob = ldgmrd::compress({floats, {200, 300}}, ldgmrd::at_rate(2));
//   std::vector<float> back = ldgmrd::decompress(blob).as<float>();
//
// Bad arguments and damaged containers throw std::invalid_argument. The bytes depend on neither the
// threads nor the processor. docs/format.md defines them.
#pragma once

#include <cstdint>
#include <cstring>
#include <limits>
#include <optional>
#include <stdexcept>
#include <type_traits>
#include <utility>
#include <vector>

#include "ldgmrd/base/monitor.h"
#include "ldgmrd/container/array_form.h"
#include "ldgmrd/container/byte_streams.h"

namespace ldgmrd {

// Someone else's array, contiguous and in C order.
struct ArrayView {
  ArrayView(const void* entries, Dtype type, Shape sides)
      : data(entries), dtype(type), shape(std::move(sides)) {}
  template <class T>
  ArrayView(const T* entries, Shape sides) : ArrayView(entries, dtype_of<T>(), std::move(sides)) {}
  template <class T>
  ArrayView(const std::vector<T>& entries) : ArrayView(entries.data(), {entries.size()}) {}
  template <class T>
  ArrayView(const std::vector<T>& entries, Shape sides)
      : ArrayView(entries.data(), std::move(sides)) {
    if (count_entries(shape) != entries.size()) {
      throw std::invalid_argument("the shape does not have as many entries as the vector");
    }
  }

  const void* data;
  Dtype dtype;
  Shape shape;
  // Null, or a byte for each entry. Entries where it is not 0 are left out, and come back as 0.
  const uint8_t* masked = nullptr;
};

// An integer or a float, with all its digits.
struct Number {
  template <class T, class = std::enable_if_t<std::is_arithmetic_v<T>>>
  Number(T number) : value(static_cast<double>(number)) {
    if constexpr (std::is_integral_v<T>) {
      size = value < 0 ? 0 - static_cast<uint64_t>(number) : static_cast<uint64_t>(number);
    }
  }

  double value;
  std::optional<uint64_t> size{};  // of an integer
};

// Sizes that the format leaves to the writer. Tests make them small.
struct Cuts {
  uint32_t block_values = 0;         // 0 follows from the effort
  uint32_t batch_values = 1U << 22;  // and twice that in boxes
  uint32_t box_values = 1U << 21;
  uint32_t slab_bytes = 1U << 27;
  // Of balanced bits. Longer blocks gain little, and lose speed as they leave the cache.
  uint32_t block_bits = 1U << 17;
  uint32_t segment_blocks = 64;
  // At low rates segments are joined into frames this large, so that headers stay a small share.
  uint32_t frame_code_bits = 1U << 19;
};

// As the arguments of Python's compress, which docs/values.md explains.
struct CompressSettings {
  std::optional<double> rate{};        // a budget in bits an entry, or else ...
  std::optional<double> distortion{};  // ... a ceiling on the mean squared error; 0 is lossless
  std::optional<double> max_error{};   // of any value: alone, or with one of those
  std::vector<Number> missing{};  // They come back exactly, and no other entry comes back as one.
  // Missing too, unless it is scattered among the values like one of them, or costs too much.
  std::optional<Number> fill{};
  int effort = 5;  // from 1, the fastest, to 9
  uint64_t seed = 0;
  unsigned threads = 0;                // 0 is one for each core
  std::optional<SourceKind> source{};  // none leaves it to the entries and the target
  bool records_dtype_of_bits = false;  // as the command does, to write the same .npy again
  Cuts cuts{};
};

CompressSettings at_rate(double rate);
CompressSettings at_distortion(double distortion);
CompressSettings at_max_error(double max_error);

// The entries or the target are not those of bits, and nothing says that they are values.
struct NotBits : std::invalid_argument {
  using std::invalid_argument::invalid_argument;
};

// The errors were measured when compressing, over the finite values.
struct ContainerInfo {
  ArrayForm form;
  SourceKind source = SourceKind::bits;
  uint32_t version = 0;  // of the format
  uint32_t edition = 0;  // of the tuned graphs
  uint64_t seed = 0;
  uint64_t entries = 0;
  uint64_t code_bits = 0;  // that stand for them: after version 1, all of the container's
  uint64_t container_bytes = 0;
  uint64_t changed = 0;  // entries
  double rms_error = 0;
  double max_error = 0;
  double signal_to_noise = std::numeric_limits<double>::infinity();  // of values, in dB
  bool masked = false;
  bool is_field = false;  // whether any tile uses the likeness of neighbours
  Shape tile_shape{};     // of the largest box, or empty if the flattened array was cut

  // Of what decompress() gives.
  Dtype dtype() const {
    const bool kept = source == SourceKind::values || (version > 2 && is_floating(form.dtype));
    return kept ? form.dtype : Dtype::uint8;
  }
};

// The indices start, start + step, ... below stop. As in Python, the ends may lie past the array.
struct IndexRange {
  uint64_t start = 0;
  uint64_t stop = UINT64_MAX;
  uint64_t step = 1;
};

struct DecompressSettings {
  // Only this part, for which only its own tiles are read: a range for each of the first axes, or
  // with `flat` one range of the flattened array.
  std::vector<IndexRange> at{};
  bool flat = false;
  unsigned threads = 0;             // 0 is one for each core
  uint64_t max_bytes = UINT64_MAX;  // A larger result is refused before it is allocated.
};

struct Decompressed {
  Dtype dtype;
  Shape shape;
  std::vector<uint8_t> bytes;
  std::vector<uint8_t> masked;  // a byte for each entry, if the array had a mask

  template <class T>
  std::vector<T> as() const {
    if (dtype_of<T>() != dtype) throw std::invalid_argument("the array is of " + to_string(dtype));
    std::vector<T> entries(bytes.size() / sizeof(T));
    if (!entries.empty()) std::memcpy(entries.data(), bytes.data(), bytes.size());
    return entries;
  }
};

std::vector<uint8_t> compress(const ArrayView& array, const CompressSettings& settings,
                              const Progress& progress = {});
Decompressed decompress(ByteSpan container, const DecompressSettings& settings = {},
                        const Progress& progress = {});
// With `verify` it checks every checksum and decodes every tile, and without it only the headers.
ContainerInfo container_info(ByteSpan container, bool verify = true);

// For arrays that do not fit in memory. `entries` may be gone through several times. If the form
// has no shape, the progress counts as if there were kMaxEntries.
ContainerInfo compress(ByteSource& entries, const ArrayForm& form, ByteSink& container,
                       const CompressSettings& settings, const Progress& progress = {});
// In one pass, so that `container` can be a pipe.
ContainerInfo decompress(ByteSource& container, ByteSink& entries, unsigned threads = 0,
                         const Progress& progress = {});

}  // namespace ldgmrd
