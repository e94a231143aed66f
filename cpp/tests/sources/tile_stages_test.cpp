#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <stdexcept>
#include <vector>

#include "ldgmrd/base/random.h"
#include "ldgmrd/sources/control/cheapest_noise.h"
#include "ldgmrd/sources/control/smallest_tile.h"
#include "ldgmrd/sources/corrections/corrections.h"
#include "ldgmrd/sources/corrections/gaussian_forecast.h"
#include "ldgmrd/sources/corrections/step_coder.h"
#include "ldgmrd/sources/marks/mask_coder.h"
#include "ldgmrd/sources/palettes/grid_fit.h"
#include "ldgmrd/sources/tiles/patch_coder.h"
#include "ldgmrd/sources/tiles/result_limits.h"
#include "ldgmrd/sources/tiles/tile_format.h"

using namespace ldgmrd;
using namespace ldgmrd::sources;

namespace {

using Kind = NumberType::Kind;

template <class Number>
uint8_t* bytes_in(std::vector<Number>& numbers) {
  return reinterpret_cast<uint8_t*>(numbers.data());
}

template <class Number>
Stretch run_of(std::vector<Number>& numbers, Kind kind, const Rules* rules = nullptr) {
  const auto count = static_cast<uint32_t>(numbers.size());
  return {{kind, sizeof(Number)}, bytes_in(numbers), count, 0, 1, {}, nullptr, rules};
}

}  // namespace

TEST_CASE("a mask comes back in every code, beside the labels before and after it") {
  Random random(1);
  for (const std::vector<uint32_t>& shape :
       std::vector<std::vector<uint32_t>>{{900}, {450, 2}, {9, 100}, {5, 3, 60}}) {
    const TileGrid grid(900, shape, 0);
    std::vector<uint8_t> labels(900);
    for (size_t k = 1; k < labels.size(); ++k) {
      labels[k] = random.below(40) == 0 ? random.below(4) : labels[k - 1];
    }
    for (const MaskCode code : {MaskCode::gaps, MaskCode::scattered, MaskCode::regions}) {
      Writer writer;
      write_mask(writer, {grid, labels.data(), 2}, code);
      const std::vector<uint8_t> bytes = writer.bytes();
      std::vector<uint8_t> wanted = labels;
      std::replace(wanted.begin(), wanted.end(), 3, 0);
      std::vector<uint8_t> back = wanted;
      std::replace(back.begin(), back.end(), 2, 0);
      Reader reader(bytes.data(), bytes.size());
      CHECK(read_mask(reader, grid, 2, back.data()) == std::count(labels.begin(), labels.end(), 2));
      CHECK(back == wanted);
    }
  }
}

TEST_CASE("only a value that stands far from all others is marked unasked") {
  std::vector<float> values(1000);
  for (size_t k = 0; k < values.size(); ++k) values[k] = static_cast<float>(k % 301);
  values[7] = NAN;
  values[8] = 302;
  CHECK(MarkedTile(run_of(values, Kind::floating)).marks.count() == 1);
  values[9] = -999;
  const MarkedTile tile(run_of(values, Kind::floating));
  CHECK(tile.marks.count() == 2);
  CHECK(tile.counted == 999);
  CHECK(tile.least() == 0);
  CHECK(tile.greatest() == 302);
}

TEST_CASE("limits hold results within the range and off a missing value") {
  std::vector<int16_t> values{-5, 9, 1, 1, -1, 4};
  std::vector<int16_t> results{-8, 20, 0, 0, 0, 3};
  std::vector<int16_t> decoded = results;
  const Stretch run = run_of(values, Kind::signed_integer);
  const Ranks range{run.type.rank(run.type.nearest(-5)), run.type.rank(9)};
  const std::vector<Ranks> missing{run.type.ranks_of(0)};
  Writer writer;
  ResultLimits(run, nullptr, {range, missing, 0, false}, bytes_in(results)).write(writer);
  CHECK(results == std::vector<int16_t>{-5, 9, 1, 1, 1, 3});
  const std::vector<uint8_t> bytes = writer.bytes();
  Reader reader(bytes.data(), bytes.size());
  ResultLimits::read(reader, run.type).apply(bytes_in(decoded), run.count);
  CHECK(decoded == results);
}

TEST_CASE("corrections bring any float16 within the bound of any other") {
  Random random(2);
  std::vector<uint16_t> values(3000);
  for (const double bound : {0.0, 1e-7, 0.003, 1.0, 47.0, 3e4}) {
    std::vector<uint16_t> results(values.size());
    for (uint16_t& pattern : values) pattern = random.below(0x7C00) + 0x8000 * random.below(2);
    for (uint16_t& pattern : results) pattern = random.below(0x7C00) + 0x8000 * random.below(2);
    std::vector<uint16_t> decoded = results;
    const Rules rules{bound, {}, {}, false};
    const MarkedTile tile(run_of(values, Kind::floating, &rules));
    const NumberType& type = tile.stretch.type;
    Writer writer;
    write_corrections(writer, tile, Stride(type, ErrorBound(type, bound), -65504, 65504, 0.75),
                      type.finite_ranks(), bytes_in(results));
    double largest = 0;
    for (size_t k = 0; k < values.size(); ++k) {
      largest = std::max(largest, std::abs(type.value(values[k]) - type.value(results[k])));
    }
    CHECK(largest <= bound);
    const std::vector<uint8_t> bytes = writer.bytes();
    Reader reader(bytes.data(), bytes.size());
    read_corrections(reader, type, 3000, {}, nullptr, type.finite_ranks(), bytes_in(decoded));
    CHECK(decoded == results);
  }
}

TEST_CASE("steps of any size come back") {
  Random random(3);
  const TileGrid grid(600, {5, 10, 12}, 0);
  for (uint32_t width = 1; width <= 62; ++width) {
    std::vector<int64_t> steps(grid.count);
    for (int64_t& step : steps) {
      step = static_cast<int64_t>(random.next()) >> (63 - random.below(width));
    }
    Writer writer;
    write_steps(writer, grid, nullptr, steps);
    const std::vector<uint8_t> bytes = writer.bytes();
    Reader reader(bytes.data(), bytes.size());
    CHECK(read_steps(reader, grid, nullptr) == steps);
  }
}

TEST_CASE("patches come back, in far fewer bytes than they have entries") {
  std::vector<uint32_t> labels(6000);
  for (uint32_t k = 0; k < labels.size(); ++k) labels[k] = (k / 1000 * 7 + k % 100 / 15) * 99991;
  Stretch box = run_of(labels, Kind::unsigned_integer);
  box.shape = {60, 100};
  std::vector<uint32_t> back(labels.size());
  Writer writer;
  write_patches(writer, box, bytes_in(back));
  const std::vector<uint8_t> bytes = writer.bytes();
  CHECK(bytes.size() < 300);
  back.assign(back.size(), 1);
  Reader reader(bytes.data(), bytes.size());
  read_patches(reader, box.type, box.count, box.shape, nullptr, bytes_in(back));
  CHECK(back == labels);
}

TEST_CASE("the forecasts for Gaussian errors are those of a sum over the density") {
  for (const double step : {0.3, 1.0, 2.5, 4.0, 6.0}) {
    std::vector<double> cells(101);
    double rounded = 0;
    double corrected = 0;
    for (int k = -8000; k < 8000; ++k) {
      const double x = (k + 0.5) / 1000;
      const double mass = std::exp(-x * x / 2) / std::sqrt(2 * M_PI) / 1000;
      const double point = std::round(x / step);
      cells[static_cast<size_t>(point + 50)] += mass;
      rounded += mass * std::pow(point * step, 2);
      corrected += mass * std::pow(x - point * step, 2);
    }
    double entropy = 0;
    for (const double mass : cells) entropy -= mass > 0 ? mass * std::log2(mass) : 0;
    CHECK(after_rounding({0, 1}, 1, step).error == doctest::Approx(rounded).epsilon(1e-3));
    const Forecast forecast = after_corrections({0, 1}, 1, step / 2);
    CHECK(forecast.error == doctest::Approx(corrected).epsilon(1e-3));
    CHECK(std::abs(forecast.bits - entropy) < 0.01);
  }
}

TEST_CASE("the search for a bound's noise finds the lower valley, in few tries") {
  for (const double lowest : {0.0, 0.2, 0.6, 1.1, 1.7}) {
    const CheapestNoise search(lowest < 1 ? 0.5 : 3, 5);
    int tries = 0;
    const auto bits = [&](double noise) {
      const double at = std::log(noise / search.start());
      ++tries;
      return std::min(std::pow(at - lowest, 2), 1.5 + at * at);
    };
    const double found = search.find(bits(search.start()), bits);
    CHECK(std::abs(std::log(found / search.start()) - lowest) < 1e-6);
    CHECK(tries <= (lowest < 0.5 ? 3 : 5));
  }
}

TEST_CASE("a grid is found through rounding, and through long gaps at its ends") {
  std::vector<uint64_t> places{0, 3000};
  for (Random random(3); places.size() < 2000;)
    places.push_back(places.back() + 1 + random.below(3));
  places.push_back(places.back() + 5000);
  std::vector<double> values(places.size());
  for (size_t k = 0; k < values.size(); ++k) {
    values[k] = static_cast<float>(270.5 + 0.0007 * static_cast<double>(places[k]));
  }
  const GridFit fit = fit_grid(values);
  REQUIRE(fit.places == places);
  CHECK(std::abs(fit.grids.back().step / 0.0007 - 1) < 1e-6);
  values[1] += 0.00035;
  CHECK(fit_grid(values).places.empty());
}

TEST_CASE("inner tiles cannot nest without end, nor ask for a huge palette") {
  const auto decoded = [](const CodedBlock& tile) {
    std::vector<uint32_t> out(1);
    decode_tile(tile.bytes.data(), tile.bytes.size(), index_type(), 1, {}, 0, bytes_in(out),
                nullptr);
    return out[0];
  };
  const auto wrapped = [](const CodedBlock& inner, Way way) {
    Writer writer = around(inner, way);
    if (way == Way::indexed) Palette{{}, {}, {}, {7}}.write(writer, index_type());
    writer.bits(0, 1);
    return CodedBlock{1, writer.bytes(), {}};
  };
  const auto only = [](uint32_t index) {
    std::vector<uint32_t> entries{index};
    return smallest_tile({false, 0, 0, 0, 1, 1, 0}, run_of(entries, Kind::unsigned_integer), true,
                         {});
  };
  const CodedBlock indexed = wrapped(only(index_limit(1) - 1), Way::indexed);
  const CodedBlock refined = wrapped(indexed, Way::refined);
  CHECK(decoded(refined) == 7);
  CHECK_THROWS_AS(decoded(wrapped(indexed, Way::indexed)), std::invalid_argument);
  CHECK_THROWS_AS(decoded(wrapped(refined, Way::refined)), std::invalid_argument);
  CHECK_THROWS_AS(decoded(wrapped(only(index_limit(1)), Way::indexed)), std::invalid_argument);
}
