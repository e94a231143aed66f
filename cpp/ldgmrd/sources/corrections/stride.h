// How far the steps of a correction move a result.
#pragma once

#include <cmath>
#include <cstdint>

#include "ldgmrd/sources/entropy/stream.h"
#include "ldgmrd/sources/number_type.h"

namespace ldgmrd::sources {

constexpr double kBoundInDeviations = 1.7320508075688772;  // of a uniform error: √3

// A bound on every error, in the numbers of one type.
class ErrorBound {
 public:
  // A bound that the type cannot tell from 0 asks for the very pattern.
  ErrorBound(const NumberType& type, double bound);

  // Errors below it are allowed. It is a number of the type, so they stay so when rounded to that.
  double size() const { return size_; }
  // The largest error that becomes an allowed one when a result is rounded to the type.
  double reach() const { return type_.kind() == NumberType::Kind::floating ? size_ : size_ + 0.5; }
  bool allows(uint64_t pattern, uint64_t result) const;

 private:
  NumberType type_;
  double size_;
};

// Steps count ranks if the type is about as coarse as they are, and else have a size. The first one
// may be shorter, as most errors that need it are only just past the bound.
class Stride {
 public:
  static constexpr uint32_t kWholeStep = 16;

  // The longest that keeps values from `least` to `greatest` within the bound. `first` is
  // the share of a step that the first one should have.
  Stride(const NumberType& type, const ErrorBound& bound, double least, double greatest,
         double first = 1);

  // From this size on, the type is coarser than a step.
  double coarse_size() const { return coarse_size_; }

  // The steps that bring `result` nearest to `pattern`, or 0 if they would be too many.
  int64_t steps(uint64_t result, uint64_t pattern) const;
  // `steps` is not 0.
  uint64_t moved(uint64_t result, int64_t steps, Ranks limits) const;

  void write(Writer& writer) const;
  static Stride read(Reader& reader, const NumberType& type);

 private:
  explicit Stride(const NumberType& type) : type_(type) {}

  void set_size(double size);
  double size_at(double value) const;
  uint64_t first_ranks() const;

  NumberType type_;
  uint64_t ranks_ = 0;
  double size_ = 0;
  double coarse_size_ = HUGE_VAL;
  uint32_t cut_ = 0;  // the sixteenths that the first step lacks, fewer than half
};

}  // namespace ldgmrd::sources
