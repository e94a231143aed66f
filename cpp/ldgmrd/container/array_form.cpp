#include "ldgmrd/container/array_form.h"

#include <algorithm>

#include "ldgmrd/base/require.h"

namespace ldgmrd {
namespace {

constexpr size_t kMaxAxes = 64;

struct DtypeFacts {
  const char* name;
  size_t size;
};
constexpr DtypeFacts kDtypeFacts[] = {{"uint8", 1},
                                      {"bool", 1},
                                      {"int8", 1},
                                      {"uint16", 2},
                                      {"int16", 2},
                                      {"uint32", 4},
                                      {"int32", 4},
                                      {"uint64", 8},
                                      {"int64", 8},
                                      {"float16", 2},
                                      {"float32", 4},
                                      {"float64", 8},
                                      {"longdouble", sizeof(long double)},
                                      {"bfloat16", 2}};

}  // namespace

size_t size_of(Dtype dtype) { return kDtypeFacts[static_cast<size_t>(dtype)].size; }

bool is_floating(Dtype dtype) { return dtype >= Dtype::float16; }

std::string to_string(Dtype dtype) { return kDtypeFacts[static_cast<size_t>(dtype)].name; }

uint64_t count_entries(const Shape& shape) {
  require(shape.size() <= kMaxAxes, "a shape of ", shape.size(), " axes is past the limit of ",
          kMaxAxes);
  uint64_t count = 1;
  for (const uint64_t side : shape) {
    if (side > kMaxEntries / count) {
      refuse("the shape ", to_string(shape), " is past the limit of ", kMaxEntries, " entries");
    }
    count *= std::max<uint64_t>(side, 1);
  }
  return std::find(shape.begin(), shape.end(), 0) == shape.end() ? count : 0;
}

std::string to_string(const Shape& shape) {
  std::string sides;
  for (const uint64_t side : shape) sides += (sides.empty() ? "" : ", ") + std::to_string(side);
  return "(" + sides + (shape.size() == 1 ? ",)" : ")");
}

void ArrayForm::validate() const {
  require(dtype <= Dtype::bfloat16 && kind <= FileKind::text && separator <= 4,
          "there is no such dtype, kind or separator");
  require(kind == FileKind::npy || dtype == Dtype::uint8, "only an array has a dtype");
  require(shape || kind == FileKind::raw, "only raw bytes can do without a shape");
  const uint64_t count = shape ? count_entries(*shape) : 0;
  require(kind != FileKind::raw || count % 8 == 0, count, " bits are no whole number of raw bytes");
  require(width <= kMaxEntries, "lines of ", width, " bits are past the limit of ", kMaxEntries);
}

}  // namespace ldgmrd
