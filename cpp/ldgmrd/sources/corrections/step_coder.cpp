#include "ldgmrd/sources/corrections/step_coder.h"

#include <algorithm>
#include <array>
#include <type_traits>

#include "ldgmrd/sources/entropy/learned_bit.h"

namespace ldgmrd::sources {
namespace {

constexpr uint32_t kUnarySteps = 14;
constexpr uint64_t kLargestStep = (uint64_t{1} << 62) - 1;
constexpr int64_t kLargestSeenStep = int64_t{1} << 48;
// The expected size of a step is in units of 2^−kSizeDigits.
constexpr uint32_t kSizeDigits = 9;
constexpr uint32_t kSizeLevels = 2 * (kSizeDigits + 2);
constexpr uint32_t kNearSigns = 27;

class StepModel {
 public:
  explicit StepModel(const TileGrid& grid)
      : count_(grid.count),
        up_(grid.row > 0 ? grid.row : 2),
        behind_(grid.plane > 0 ? grid.plane
                : grid.row > 0 ? 2 * grid.row
                               : 3) {}

  template <class Coder, class Step>
  void code(const Coder& coder, const uint8_t* skipped, Step* steps) {
    uint64_t lately = 0;  // 64 times the mean size of about as many steps, in the same units
    for (uint32_t k = 0; k < count_; ++k) {
      if (skipped != nullptr && skipped[k] != 0) continue;
      const auto at = [&](uint32_t back) { return back <= k ? steps[k - back] : 0; };
      const auto size = [](int64_t step) -> uint64_t {
        return std::min(step < 0 ? -step : step, kLargestSeenStep);
      };
      const auto sign = [](int64_t step) -> uint32_t { return (step > 0) + 2 * (step < 0); };
      const int64_t left = at(1);
      const int64_t up = at(up_);
      const int64_t behind = at(behind_);
      const int64_t up_left = at(up_ + 1);
      const int64_t up_right = at(up_ - 1);
      const int64_t far = at(2);
      const uint64_t near = size(left) + size(up) + size(behind) + size(up_left) + size(up_right) +
                            size(far) + size(at(behind_ - 1)) + size(at(behind_ + 1));
      const uint64_t expected = (near << (kSizeDigits - 4)) + (lately >> 7);
      const uint32_t signs = sign(left) + 3 * sign(up) + 9 * sign(behind);
      const int64_t step = code_step(coder, expected, signs,
                                     sign(up_left) + 3 * sign(up_right) + 9 * sign(far), steps[k]);
      if constexpr (!std::is_const_v<Step>) steps[k] = step;
      lately += (std::min<uint64_t>(size(step), 1ULL << 47) << kSizeDigits) - (lately >> 6);
    }
  }

 private:
  template <class Coder>
  int64_t code_step(const Coder& coder, uint64_t expected, uint32_t signs, uint32_t far_signs,
                    int64_t step) {
    // The low bits of large steps are as good as fair.
    const uint32_t shift = bit_length(expected >> (kSizeDigits + 2));
    expected >>= shift;
    const uint32_t length = bit_length(expected);
    const uint32_t level = length < 2 ? length : 2 * length - 2 + (expected >> (length - 2)) % 2;
    const uint64_t size = step < 0 ? -step : step;
    Sizes& sizes = sizes_[shift > 0 ? level + 2 : level];
    uint64_t high = 0;
    if (code_bit(coder, sizes.first[shift > 0 ? 0 : signs], sizes.more[0], size >> shift > 0)) {
      for (high = 1; high < kUnarySteps && code_bit(coder, sizes.more[high], size >> shift > high);)
        ++high;
      if (high == kUnarySteps) high += std::min(coder.number((size >> shift) - high), kLargestStep);
      if (high > kLargestStep >> shift) invalid("a correction is past its limit");
    }
    const auto found = static_cast<int64_t>(
        shift > 0 ? high << shift | coder.bits(size % (1ULL << shift), shift) : high);
    if (found == 0) return 0;
    const bool negative =
        code_bit(coder, signs_[signs * kNearSigns + far_signs], near_signs_[signs], step < 0);
    return negative ? -found : found;
  }

  struct Sizes {
    std::array<LearnedBit, kNearSigns> first;
    std::array<LearnedBit, kUnarySteps> more;
  };

  uint32_t count_;
  uint32_t up_;
  uint32_t behind_;
  std::array<Sizes, kSizeLevels + 2> sizes_{};
  std::array<LearnedBit, kNearSigns * kNearSigns> signs_{};
  std::array<LearnedBit, kNearSigns> near_signs_{};
};

}  // namespace

void write_steps(Writer& writer, const TileGrid& grid, const uint8_t* skipped,
                 const std::vector<int64_t>& steps) {
  writer.expect_symbols(kSymbolsForEachStep * steps.size());
  StepModel(grid).code(BitWriter{writer}, skipped, steps.data());
}

std::vector<int64_t> read_steps(Reader& reader, const TileGrid& grid, const uint8_t* skipped) {
  std::vector<int64_t> steps(grid.count);
  Reader local = reader;  // which the compiler can keep in registers
  StepModel(grid).code(BitReader{local}, skipped, steps.data());
  reader = local;
  return steps;
}

}  // namespace ldgmrd::sources
