#include "ldgmrd/sources/values/quantizer.h"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "ldgmrd/base/random.h"

using namespace ldgmrd;
using namespace ldgmrd::sources;

namespace {

// Near a Gaussian of variance 1.
std::vector<double> summed_uniforms(size_t count, uint64_t seed) {
  Random random(seed);
  std::vector<double> values(count, -6);
  for (double& value : values) {
    for (int k = 0; k < 12; ++k) value += random.uniform();
  }
  return values;
}

// Of the point with this index, in nats.
double cost_at(const Codebooks& books, double noise, double value, int64_t index) {
  const double nats = std::pow((value - books.lattice.point(index)) / noise, 2) / 2;
  if (value < books.low || value > books.high) return nats;
  const auto entry = static_cast<size_t>(index - books.first_entry);
  return entry < books.entries.size() ? nats + books.entries[entry].nats : HUGE_VAL;
}

}  // namespace

TEST_CASE("many smooth values are summarized by their extremes and nearly their quantiles") {
  std::vector<double> values = summed_uniforms(30001, 1);
  values.insert(values.end(), {NAN, HUGE_VAL, -1e300});
  const SortedValues summary(values);
  values.resize(30001);
  std::sort(values.begin(), values.end());
  REQUIRE(!summary.whole());
  CHECK(summary.sample().count() == doctest::Approx(30001));
  CHECK(summary.values.front() == values.front());
  CHECK(summary.values.back() == values.back());
  for (const double share : {0.01, 0.2, 0.5, 0.93}) {
    CHECK(std::abs(summary.sample().quantile(share) - values[size_t(share * 30000)]) < 0.02);
  }
}

TEST_CASE("a spike, a grid, an outlier or a period is not summarized away") {
  std::vector<std::vector<double>> cases(4, summed_uniforms(16384, 2));
  std::fill_n(cases[0].begin() + 1, 200, 0.3);
  for (double& value : cases[1]) value = std::round(1000 * value);
  cases[2][5] = 1e6;
  for (size_t k = 0; k < 16384; ++k) cases[3][k] = static_cast<double>(k % 2001);
  for (std::vector<double>& values : cases) {
    const SortedValues sorted(values);
    std::sort(values.begin(), values.end());
    CHECK(sorted.values == values);
  }
}

TEST_CASE("the table of cells finds nearly the points and the gaps that a search finds") {
  std::vector<double> values = summed_uniforms(3000, 3);
  values.insert(values.end(), {-4000.3, 977.7, 1e9});
  const SortedValues sorted(values);
  const NumberType type(NumberType::Kind::floating, 8);
  for (const double noise : {0.7, 0.1, 0.001}) {
    const Codebooks books = fit_codebooks(sorted.sample(), type, noise, 1, 1e6);
    REQUIRE(books.lattice.planes == 1);
    const Quantizer quantizer(books, noise, values);
    std::vector<double> least[2];
    double lost = 0;
    for (const uint8_t label : {0, 1}) {
      std::vector<int64_t> indices(values.size());
      quantizer.indices(std::vector<uint8_t>(values.size(), label).data(), indices.data());
      for (size_t k = 0; k < values.size(); ++k) {
        const int64_t near = std::llround(values[k] / books.lattice.step / 2) * 2 + label;
        double best = HUGE_VAL;
        for (int64_t index = near - 8; index <= near + 8; index += 2) {
          best = std::min(best, cost_at(books, noise, values[k], index));
        }
        least[label].push_back(best);
        lost += (indices[k] & 1) == label ? cost_at(books, noise, values[k], indices[k]) - best : 9;
      }
    }
    CHECK(lost < 1e-3 * values.size());
    std::vector<float> gaps(values.size());
    quantizer.gaps(0, nullptr, gaps.data());
    double missed = 0;
    for (size_t k = 0; k < gaps.size(); ++k)
      missed += std::abs(least[1][k] - least[0][k] - gaps[k]);
    CHECK(missed < 0.06 * values.size());
  }
}
