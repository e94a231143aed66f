#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "ldgmrd/base/random.h"
#include "ldgmrd/sources/fields/field_coder.h"
#include "ldgmrd/sources/fields/hole_filling.h"

using namespace ldgmrd;
using namespace ldgmrd::sources;
using namespace ldgmrd::sources::fields;

namespace {

double centred_uniform(Random& random) {
  return static_cast<double>(random.next() >> 11) * 0x1p-53 - 0.5;
}

// Waves along every axis, and a little noise.
std::vector<double> wavy(const Shape& shape) {
  std::vector<double> values(volume(shape));
  Random random(values.size());
  for (size_t k = 0; k < values.size(); ++k) {
    double phase = 0;
    for (size_t axis = 0; axis < shape.size(); ++axis) {
      phase += 0.2 * static_cast<double>(k / volume(shape, axis + 1) % shape[axis]);
    }
    values[k] = 280 + std::sin(phase) + 0.01 * centred_uniform(random);
  }
  return values;
}

struct Coded {
  std::vector<uint8_t> bytes;
  std::vector<double> values;
};

Coded coded(const Shape& shape, const std::vector<double>& values, double noise, int effort) {
  FieldCoder coder(
      shape, [&](double* out) { std::copy(values.begin(), values.end(), out); }, effort);
  Writer writer;
  PlaneWriter planes(writer, 1, effort, {});
  std::vector<double> reconstruction(values.size());
  coder.write(noise, writer, planes, reconstruction.data());
  return {writer.bytes(), reconstruction};
}

std::vector<double> decoded(const Shape& shape, const std::vector<uint8_t>& bytes) {
  Reader reader(bytes.data(), bytes.size());
  PlaneReader planes(reader, 1);
  std::vector<double> values(volume(shape));
  read_field(reader, planes, shape, values.data());
  return values;
}

double mean_square_between(const std::vector<double>& a, const std::vector<double>& b) {
  double sum = 0;
  for (size_t k = 0; k < a.size(); ++k) sum += (a[k] - b[k]) * (a[k] - b[k]);
  return sum / static_cast<double>(a.size());
}

}  // namespace

TEST_CASE("every filter is undone on every axis, however short, in floats and in doubles") {
  for (const Shape& shape : {Shape{2}, {3}, {1031}, {5, 2, 7}, {3, 37, 18}, {530, 3}, {21, 4}}) {
    Random random(1);
    std::vector<double> values(volume(shape));
    for (double& value : values) value = centred_uniform(random);
    for (uint32_t code = 0; code < 2 * kFilters * shape.size(); ++code) {
      SplitTree tree(shape);
      Split split{code / 2 / kFilters, code / 2 % kFilters, 21};
      split.wraps = code % 2 == 1 && can_wrap(shape, split);
      tree.add_split(0, split);
      std::vector<double> wide = values;
      std::vector<float> narrow(values.begin(), values.end());
      std::vector<double> wide_spare(values.size());
      std::vector<float> spare(values.size());
      tree.forward({wide.data(), true}, {wide_spare.data(), true}, {});
      tree.forward({narrow.data(), false}, {spare.data(), false}, {});
      CHECK(mean_square_between(wide, values) > 0.001);
      CHECK(mean_square_between(wide, {narrow.begin(), narrow.end()}) < 1e-13);
      tree.inverse({wide.data(), true}, {wide_spare.data(), true}, {});
      tree.inverse({narrow.data(), false}, {spare.data(), false}, {});
      CHECK(mean_square_between(wide, values) < 1e-30);
      CHECK(mean_square_between(values, {narrow.begin(), narrow.end()}) < 1e-13);
    }
  }
}

TEST_CASE("an orthogonal filter keeps the energy of a tone, and puts it in the half of its pitch") {
  const Shape shape{4096};
  for (uint32_t filter = kShortestOrthogonal; filter < kFilters; ++filter) {
    for (const double pitch : {0.3, 2.9}) {
      std::vector<double> tone(shape[0]);
      std::vector<double> spare(shape[0]);
      for (size_t k = 0; k < tone.size(); ++k) tone[k] = std::cos(pitch * static_cast<double>(k));
      SplitTree tree(shape);
      tree.add_split(0, {0, filter});
      tree.forward({tone.data(), true}, {spare.data(), true}, {});
      const auto middle = tone.begin() + shape[0] / 2;
      const std::vector<double> zeros(shape[0] / 2);
      const double low = mean_square_between({tone.begin(), middle}, zeros);
      const double high = mean_square_between({middle, tone.end()}, zeros);
      CHECK(low + high == doctest::Approx(1).epsilon(0.005));
      CHECK((pitch < 1 ? high : low) < 1e-3);
    }
  }
}

TEST_CASE(
    "a field decodes to what its writer said, near its noise, and alike at every SIMD level") {
  const SimdLevel before = simd_level();
  for (const Shape& shape :
       {Shape{1}, {17}, {3000}, {41, 75}, {9, 13, 35}, {40, 30, 3}, {3, 4, 5, 9}}) {
    const std::vector<double> values = wavy(shape);
    for (const double noise : {0.1, 0.001, 1e-11}) {
      for (const int effort : {1, 3}) {
        const Coded first = coded(shape, values, noise, effort);
        CHECK(mean_square_between(values, first.values) < 2.5 * noise * noise);
        for (const SimdLevel level : supported_simd_levels()) {
          set_simd_level(level);
          CHECK(decoded(shape, first.bytes) == first.values);
          if (level != before) CHECK(coded(shape, values, noise, effort).bytes == first.bytes);
        }
        set_simd_level(before);
      }
    }
  }
}

TEST_CASE("a wave that goes round costs much less than one that does not") {
  const Shape shape{24, 128};
  const auto size_of = [&](double turns) {
    std::vector<double> values;
    for (uint32_t row = 0; row < shape[0]; ++row) {
      for (uint32_t k = 0; k < shape[1]; ++k)
        values.push_back(std::sin(turns * 6.283185307179586 * k / shape[1] + row * row));
    }
    return static_cast<double>(coded(shape, values, 1e-4, 3).bytes.size());
  };
  CHECK(size_of(3) < 0.7 * size_of(3.3));
}

TEST_CASE("a band whose coefficients are all of middling size is not left out") {
  const Shape shape{4000};
  std::vector<double> values(shape[0]);
  for (size_t k = 0; k < values.size(); ++k) values[k] = k % 2 == 0 ? 2 : -2;
  CHECK(mean_square_between(values, coded(shape, values, 1, 3).values) < 1);
  Random random(2);
  for (double& value : values) value = 6 * centred_uniform(random);  // a variance of 3
  CHECK(mean_square_between(values, coded(shape, values, 1, 3).values) < 1.3);
}

TEST_CASE("scattered holes cost little in a field that is smooth far below their first filling") {
  const Shape shape{64, 64};
  std::vector<double> whole;
  for (uint32_t row = 0; row < shape[0]; ++row) {
    for (uint32_t k = 0; k < shape[1]; ++k) {
      whole.push_back(std::sin(row * 6.283185307179586 / 32) *
                      std::cos(k * 6.283185307179586 / 64));
    }
  }
  std::vector<double> holed = whole;
  Random random(3);
  for (int k = 0; k < 40; ++k) holed[random.next() % holed.size()] = NAN;
  CHECK(coded(shape, holed, 1e-7, 5).bytes.size() < 3 * coded(shape, whole, 1e-7, 5).bytes.size());
}

TEST_CASE("a measured forecast is within a percent of what is written") {
  const Shape shape{96, 200};
  const std::vector<double> values = wavy(shape);
  const double noise = 0.0005;
  for (const int effort : {1, 5}) {
    FieldCoder coder(
        shape, [&](double* out) { std::copy(values.begin(), values.end(), out); }, effort);
    coder.measure(noise);
    const Coded written = coded(shape, values, noise, effort);
    const Forecast forecast = coder.forecast(noise);
    CHECK(forecast.bits ==
          doctest::Approx(8.0 * static_cast<double>(written.bytes.size())).epsilon(0.01));
    const double error = mean_square_between(values, written.values) / noise / noise;
    CHECK(forecast.error ==
          doctest::Approx(error * static_cast<double>(values.size())).epsilon(0.04));
  }
}

TEST_CASE("a hole costs far less than a flat patch, and nothing outside it is changed") {
  const Shape shape{64, 80};
  const std::vector<double> whole = wavy(shape);
  std::vector<double> holed = whole;
  for (size_t row = 20; row < 40; ++row) std::fill_n(&holed[row * shape[1] + 30], 25, NAN);
  std::vector<double> patched = holed;
  std::replace_if(patched.begin(), patched.end(), [](double x) { return std::isnan(x); }, 280);
  CHECK(5 * coded(shape, holed, 0.002, 5).bytes.size() <
        4 * coded(shape, patched, 0.002, 5).bytes.size());

  std::vector<double> filled = holed;
  CHECK(fill_smoothly(shape, {filled.data(), true}).size() == 20 * 25);
  for (size_t k = 0; k < whole.size(); ++k) {
    CHECK((std::isnan(holed[k]) ? std::abs(filled[k] - 280) < 1.01 : filled[k] == whole[k]));
  }
}
