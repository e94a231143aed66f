// Compression of any source, to a rate or to a mean squared error. An array is cut into blocks, and
// only a batch of them is needed in memory at a time:
//
//   Compressor compressor(type, count, options);
//   if (compressor.surveys()) for each of batches(): compressor.survey(its data);
//   for each of batches(): store compressor.encode(its data);
//
// decode_block() in coded_block.h gives the values back. The bytes depend on neither the threads
// nor the SIMD level.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "ldgmrd/sources/coded_block.h"
#include "ldgmrd/sources/control/job.h"

namespace ldgmrd::sources {

struct CompressOptions {
  std::optional<double> rate{};        // a budget in bits a value, or else ...
  std::optional<double> distortion{};  // ... a ceiling on the mean squared error of finite values
  int effort = 5;
  uint64_t seed = 0;
  unsigned threads = 0;
  uint32_t row_length = 256;  // for rows and columns that differ in scale, and for masks
  // The blocks take at most their budget, 0.1 % more, and these bytes ...
  uint32_t spare_bytes = 64;
  uint32_t frame_bytes = 0;   // ... when each counts as this much larger than it is.
  uint32_t block_values = 0;  // 0 follows from the effort
  uint32_t batch_values = 1U << 22;
};

class Compressor {
 public:
  Compressor(const NumberType& type, uint64_t count, const CompressOptions& options);

  const NumberType& type() const { return type_; }
  uint64_t batches() const { return (count_ + batch_values_ - 1) / batch_values_; }
  // Of every batch but the last, which has the rest.
  uint64_t batch_values() const { return batch_values_; }
  // Whether all batches must be seen before the first is encoded, to give them one slope.
  bool surveys() const { return batches() > 1 && !lossless_; }

  // Each takes the next batch, of `count` values.
  void survey(const uint8_t* data, uint64_t count, const Progress& progress = {});
  std::vector<CodedBlock> encode(const uint8_t* data, uint64_t count,
                                 const Progress& progress = {});

  // Of all that has been encoded.
  const Errors& errors() const { return errors_; }
  // Whether the blocks so far are within the target. Only a budget can be out of reach, as when it
  // cannot say where the NaNs are.
  bool on_target() const { return spent_ <= whole_window().high; }

 private:
  std::vector<Stretch> cut(const uint8_t* data, uint64_t count, uint64_t& done) const;
  Window whole_window() const;
  Window batch_window(uint64_t batch) const;
  void share_out(const Progress& progress);

  NumberType type_;
  uint64_t count_;
  CompressOptions options_;
  Job job_;
  bool lossless_;
  uint64_t block_values_;
  uint64_t batch_values_;

  uint64_t surveyed_ = 0;
  uint64_t finite_ = 0;
  std::vector<std::unique_ptr<Model>> sketches_;
  std::vector<double> still_to_come_;  // the forecast amount of each batch and all later ones

  uint64_t encoded_ = 0;
  double spent_ = 0;
  Errors errors_;
};

// All of an array that is in memory. Throws std::invalid_argument if the budget is out of reach.
std::vector<CodedBlock> compress(const NumberType& type, const void* data, uint64_t count,
                                 const CompressOptions& options);

}  // namespace ldgmrd::sources
