#include "ldgmrd/sources/fields/field_format.h"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "ldgmrd/sources/fields/context_model.h"
#include "ldgmrd/sources/fields/field_coder.h"

namespace ldgmrd::sources::fields {
namespace {

constexpr int kLargestFieldExponent = 1020;
constexpr int kCentreDigits = 53;
constexpr uint32_t kStepDigits = 10;  // after the leading one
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

void transpose(Reals values, size_t rows, size_t columns, Reals spare) {
  values.visit([&](const auto* from) {
    auto* to = spare.like(from);
    for (size_t row = 0; row < rows && rows >= columns; ++row) {
      for (size_t k = 0; k < columns; ++k) to[k * rows + row] = from[row * columns + k];
    }
    for (size_t k = 0; k < columns && rows < columns; ++k) {
      for (size_t row = 0; row < rows; ++row) to[k * rows + row] = from[row * columns + k];
    }
  });
  spare.copy_to(values, rows * columns);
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

void FieldAxes::arrange(Reals values, Reals spare) const {
  if (moved_ > 1) transpose(values, volume(shape_, 1), moved_, spare);
}

void FieldAxes::restore(Reals values, Reals spare) const {
  if (moved_ > 1) transpose(values, moved_, volume(shape_, 1), spare);
}

void write_field_head(Writer& writer, const FieldFrame& frame, const BandCode& code) {
  const Binary& centre = frame.centre;
  writer.signed_number(centre.exponent);
  writer.signed_number(centre.digits);
  const Binary step = binary_step(code.step);
  writer.signed_number(step.exponent - centre.exponent);
  writer.bits(step.digits, kStepDigits);
  writer.bits(code.labels - 1, 1);
  writer.bits(frame.wide ? 1 : 0, 1);
  frame.tree.write(writer);
  int64_t level = kFirstLevel;
  for (const Band& band : code.bands) {
    writer.bits(band.level > 0 ? 1 : 0, 1);
    if (band.level == 0) continue;
    writer.signed_number(band.level - level);
    level = band.level;
  }
}

std::vector<uint32_t> plane_pieces(size_t labels) {
  std::vector<uint32_t> lengths((labels + kLongestPiece - 1) / kLongestPiece);
  for (size_t k = 0; k < lengths.size(); ++k) {
    lengths[k] =
        static_cast<uint32_t>((k + 1) * labels / lengths.size() - k * labels / lengths.size());
  }
  return lengths;
}

void rebuild_field(const FieldFrame& frame, const BandCode& code, double* room,
                   const Progress& progress) {
  const size_t count = volume(frame.axes.shape());
  const Reals points{room, frame.wide};
  for (const Band& band : code.bands) {
    if (band.level > 0) continue;
    std::memset((points + band.offset).data, 0, points.bytes(volume(band.shape)));
  }
  const Doubles more(frame.wide ? count : 0);
  const Reals spare = frame.wide ? Reals{more.data(), true} : points + count;
  frame.tree.inverse(points, spare, progress);
  frame.axes.restore(points, spare);
  const double centre = frame.centre.value();
  const double step = code.step;
  // From the end, so that doubles overwrite only the floats that are done with.
  points.visit([&](auto* in_steps) {
    std::remove_pointer_t<decltype(in_steps)> some[256];
    for (size_t end = count; end > 0;) {
      const size_t taken = std::min(std::size(some), end);
      end -= taken;
      std::memcpy(some, in_steps + end, taken * sizeof *some);
      for (size_t k = 0; k < taken; ++k) room[end + k] = centre + step * some[k];
    }
  });
}

void read_field(Reader& reader, PlaneReader& planes, const Shape& shape, double* out,
                const Progress& progress) {
  FieldFrame frame(shape);
  Binary& centre = frame.centre;
  centre.exponent = read_exponent(reader, 0);
  centre.digits = reader.signed_number();
  Binary step;
  step.exponent = read_exponent(reader, centre.exponent);
  step.digits = static_cast<int64_t>((1U << kStepDigits) + reader.bits(kStepDigits));
  const auto labels_each = static_cast<uint32_t>(reader.bits(1) + 1);
  frame.wide = reader.bits(1) == 1;
  frame.tree = SplitTree::read(reader, frame.axes.shape());
  BandCode code{bands_of(frame.tree), step.value(), labels_each};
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
  labels.reserve(code.labelled());
  for (const uint32_t length : plane_pieces(code.labelled())) {
    progress.poll();
    const std::vector<uint8_t> piece = planes.read(length);
    labels.insert(labels.end(), piece.begin(), piece.end());
  }
  read_bands(code, labels.data(), reader, {out, frame.wide}, progress);
  rebuild_field(frame, code, out, progress);
}

}  // namespace ldgmrd::sources::fields
