#include "ldgmrd/sources/fields/field_format.h"

#include <algorithm>
#include <cmath>

#include "ldgmrd/sources/fields/context_model.h"
#include "ldgmrd/sources/fields/field_coder.h"
#include "ldgmrd/sources/fields/tune.h"

namespace ldgmrd::sources::fields {
namespace {

constexpr int kLargestFieldExponent = 1020;
constexpr int kCentreDigits = 53;
constexpr uint32_t kStepDigits = 10;  // after the leading one
constexpr uint32_t kShortSide = 8;
constexpr size_t kLongestPiece = size_t{1} << 17;
constexpr int64_t kFirstLevel = 36;

Binary binary_step(double step) {
  return Binary::near(step, std::ilogb(step) - static_cast<int>(kStepDigits));
}

int read_exponent(Reader& reader, int from) {
  const int64_t change = reader.signed_number();
  if (change < -kLargestFieldExponent - from || change > kLargestFieldExponent - from) {
    invalid("a field has an exponent past the limit");
  }
  return static_cast<int>(from + change);
}

void transpose(const double* from, size_t rows, size_t columns, double* to) {
  for (size_t row = 0; row < rows && rows >= columns; ++row) {
    for (size_t k = 0; k < columns; ++k) to[k * rows + row] = from[row * columns + k];
  }
  for (size_t k = 0; k < columns && rows < columns; ++k) {
    for (size_t row = 0; row < rows; ++row) to[k * rows + row] = from[row * columns + k];
  }
}

}  // namespace

Binary Binary::near(double value, int exponent) {
  if (value != 0) exponent = std::max(exponent, std::ilogb(value) + 1 - kCentreDigits);
  exponent = std::clamp(exponent, -kLargestFieldExponent, kLargestFieldExponent);
  return {static_cast<int64_t>(std::nearbyint(std::ldexp(value, -exponent))), exponent};
}

double Binary::value() const { return std::ldexp(static_cast<double>(digits), exponent); }

double storable_step(double step) { return binary_step(step).value(); }

FieldAxes::FieldAxes(const Shape& box) {
  std::copy_if(box.begin(), box.end(), std::back_inserter(shape_),
               [](uint32_t side) { return side > 1; });
  if (shape_.empty()) shape_ = {1};
  if (shape_.size() > 1 && shape_.back() < kShortSide) {
    moved_ = shape_.back();
    std::rotate(shape_.begin(), shape_.end() - 1, shape_.end());
  }
}

void FieldAxes::arrange(double* values, double* spare) const {
  if (moved_ == 1) return;
  transpose(values, volume(shape_, 1), moved_, spare);
  std::copy_n(spare, volume(shape_), values);
}

void FieldAxes::restore(double* values, double* spare) const {
  if (moved_ == 1) return;
  transpose(values, moved_, volume(shape_, 1), spare);
  std::copy_n(spare, volume(shape_), values);
}

void write_field_head(Writer& writer, const Binary& centre, const SplitTree& tree,
                      const BandCode& code) {
  writer.signed_number(centre.exponent);
  writer.signed_number(centre.digits);
  const Binary step = binary_step(code.step);
  writer.signed_number(step.exponent - centre.exponent);
  writer.bits(step.digits, kStepDigits);
  writer.bits(code.labels - 1, 1);
  tree.write(writer);
  int64_t level = kFirstLevel;
  for (const Band& band : code.bands) {
    writer.bits(band.level > 0 ? 1 : 0, 1);
    if (band.level == 0) continue;
    writer.signed_number(band.level - level);
    level = band.level;
  }
}

std::vector<uint32_t> plane_pieces(size_t labels) {
  const size_t longest = TUNE(piece, kLongestPiece);
  std::vector<uint32_t> lengths((labels + longest - 1) / longest);
  for (size_t k = 0; k < lengths.size(); ++k) {
    lengths[k] =
        static_cast<uint32_t>((k + 1) * labels / lengths.size() - k * labels / lengths.size());
  }
  return lengths;
}

void rebuild_field(const FieldAxes& axes, const Binary& centre, const SplitTree& tree,
                   const BandCode& code, double* points, double* spare, const Progress& progress) {
  for (const Band& band : code.bands) {
    if (band.level == 0) std::fill_n(points + band.offset, volume(band.shape), 0.0);
  }
  tree.inverse(points, spare, progress);
  axes.restore(points, spare);
  const double middle = centre.value();
  const size_t count = volume(axes.shape());
  for (size_t k = 0; k < count; ++k) points[k] += middle;
}

void read_field(Reader& reader, PlaneReader& planes, const Shape& shape, double* out,
                const Progress& progress) {
  const FieldAxes axes(shape);
  Binary centre;
  centre.exponent = read_exponent(reader, 0);
  centre.digits = reader.signed_number();
  Binary step;
  step.exponent = read_exponent(reader, centre.exponent);
  step.digits = static_cast<int64_t>((1U << kStepDigits) + reader.bits(kStepDigits));
  const auto labels_each = static_cast<uint32_t>(reader.bits(1) + 1);
  const SplitTree tree = SplitTree::read(reader, axes.shape());
  BandCode code{bands_of(tree), step.value(), labels_each};
  int64_t level = kFirstLevel;
  for (Band& band : code.bands) {
    if (reader.bits(1) == 0) continue;
    const int64_t change = reader.signed_number();
    if (change < 1 - level || change > kHighestLevel - level) {
      invalid("a band of a field has a level past the limit");
    }
    band.level = static_cast<uint32_t>(level += change);
  }
  find_guides(code.bands);

  std::vector<uint8_t> labels;
  for (const uint32_t length : plane_pieces(code.labels > 1 ? code.coded() : 0)) {
    progress.poll();
    const std::vector<uint8_t> piece = planes.read(length);
    labels.insert(labels.end(), piece.begin(), piece.end());
  }
  read_bands(code, labels.data(), reader, out, progress);
  rebuild_field(axes, centre, tree, code, out, Doubles(volume(shape)).data(), progress);
}

}  // namespace ldgmrd::sources::fields
