#include "ldgmrd/sources/values/scales.h"

#include <algorithm>
#include <cmath>

#include "ldgmrd/base/portable_math.h"
#include "ldgmrd/sources/entropy/integers.h"
#include "ldgmrd/sources/values/value_kernels.h"

namespace ldgmrd::sources {
namespace {

// Levels are a factor of 1.2 apart, which loses 0.004 bit a value, unless there would be too many.
constexpr double kLevelNats = 0.18;
constexpr double kMostLevels = 20;
constexpr double kLeastScale = 1e-9;  // of the mean, for rows that are all alike
constexpr double kLevelBits = 3;      // to store one, roughly
constexpr double kGroupBits = 250;    // to store its codebooks, likewise
constexpr double kLeastGroup = 200;   // Fewer values at either end join the next group.
constexpr size_t kLeastRowsForColumns = 16;

// Calls visit(place, length, row, column) for each row, with the place and column of its first
// value.
template <class Visit>
void for_each_row(const Scales& scales, uint32_t count, const Visit& visit) {
  uint32_t column = scales.first_column;
  for (uint32_t place = 0, row = 0; place < count; ++row, column = 0) {
    const uint32_t length = std::min(count - place, scales.row_length - column);
    visit(place, length, row, column);
    place += length;
  }
}

uint32_t rows_of(const Scales& scales, uint32_t count) {
  return (scales.first_column + count - 1) / scales.row_length + 1;
}

// The mean sizes along one axis.
struct Axis {
  std::vector<double> sums;
  std::vector<double> counts;

  explicit Axis(size_t lines) : sums(lines), counts(lines) {}

  double mean(size_t line) const { return sums[line] / std::max(counts[line], 1.0); }

  // The logarithms of the means over the mean of all, and the bits that knowing them would save.
  double logarithms(std::vector<double>& found) const {
    double sum = 0;
    double count = 0;
    for (size_t k = 0; k < sums.size(); ++k) {
      sum += sums[k];
      count += counts[k];
    }
    double nats = 0;
    found.assign(sums.size(), 0);
    for (size_t k = 0; k < sums.size() && sum > 0; ++k) {
      if (counts[k] > 0) found[k] = portable::log(std::max(mean(k) / (sum / count), kLeastScale));
      nats -= 2 * counts[k] * found[k];
    }
    return nats / kLn2 - kLevelBits * static_cast<double>(sums.size());
  }
};

double spread(const std::vector<double>& values) {
  if (values.empty()) return 0;
  const auto [least, most] = std::minmax_element(values.begin(), values.end());
  return *most - *least;
}

}  // namespace

Scales Scales::fit(const Stretch& stretch, const std::vector<double>& values, double centre,
                   double cap) {
  const uint32_t count = stretch.count;
  if (stretch.row_length >= count || !(cap > 0x1p-1000)) return {};
  Scales scales{1, stretch.row_length, static_cast<uint32_t>(stretch.first % stretch.row_length)};
  Axis rows(rows_of(scales, count));
  Axis columns(scales.row_length);
  // Values beyond the cap are outliers or fill values, and say nothing of their rows.
  std::vector<double> row_logs(rows.sums.size());
  const auto add_sizes = [&] {
    columns = Axis(scales.row_length);
    const auto add_row = LDGMRD_KERNEL(add_row_sizes);
    for_each_row(scales, count,
                 [&](uint32_t place, uint32_t length, uint32_t row, uint32_t column) {
                   const double factor = row_logs[row] == 0 ? 1 : portable::exp(-row_logs[row]);
                   const RowSize size =
                       add_row(&values[place], length, factor,
                               {centre, 1 / cap, &columns.sums[column], &columns.counts[column]});
                   rows.sums[row] = size.sum;
                   rows.counts[row] = size.count;
                 });
  };
  add_sizes();
  std::vector<double> column_logs;
  double saved = std::max(0.0, rows.logarithms(row_logs));
  if (saved == 0) row_logs.assign(row_logs.size(), 0);
  if (row_logs.size() >= kLeastRowsForColumns) {
    if (saved > 0) add_sizes();
    const double by_columns = columns.logarithms(column_logs);
    saved += std::max(0.0, by_columns);
    if (by_columns <= 0) column_logs.clear();
  }
  if (saved < 2 * kGroupBits) return {};

  const double level = std::max(kLevelNats, (spread(row_logs) + spread(column_logs)) / kMostLevels);
  for (const double log : row_logs) scales.rows.push_back(std::lround(log / level));
  for (const double log : column_logs) scales.columns.push_back(std::lround(log / level));
  const auto least = [](const std::vector<int64_t>& levels) {
    return levels.empty() ? 0 : *std::min_element(levels.begin(), levels.end());
  };
  const auto lower_rows = [&](int64_t by) {
    for (int64_t& row : scales.rows) row -= by;
  };
  lower_rows(least(scales.rows) + least(scales.columns));
  scales.groups = kMaxGroups;
  std::vector<double> sizes(kMaxGroups);
  for (const uint8_t group : scales.groups_of(count)) ++sizes[group];
  uint32_t first = 0;
  for (double taken = sizes[0]; taken < kLeastGroup && first + 1 < kMaxGroups;)
    taken += sizes[++first];
  uint32_t last = kMaxGroups - 1;
  for (double taken = sizes[last]; taken < kLeastGroup && last > first;) taken += sizes[--last];
  if (first == last) return {};
  lower_rows(first);
  scales.groups = last - first + 1;
  return scales;
}

std::vector<uint8_t> Scales::groups_of(uint32_t count) const {
  std::vector<uint8_t> found(count);
  if (groups == 1) return found;
  for_each_row(*this, count, [&](uint32_t place, uint32_t length, uint32_t row, uint32_t column) {
    for (uint32_t k = 0; k < length; ++k) {
      const int64_t level = rows[row] + (columns.empty() ? 0 : columns[column + k]);
      found[place + k] = static_cast<uint8_t>(std::clamp<int64_t>(level, 0, groups - 1));
    }
  });
  return found;
}

void Scales::write(Writer& writer) const {
  writer.number(groups - 1);
  if (groups == 1) return;
  writer.number(row_length - 1);
  writer.number(first_column);
  writer.bits(columns.empty() ? 0 : 1, 1);
  write_integers(writer, rows);
  write_integers(writer, columns);
}

Scales Scales::read(Reader& reader, uint32_t count) {
  Scales scales;
  scales.groups = static_cast<uint32_t>(reader.number(kMaxGroups - 1)) + 1;
  if (scales.groups == 1) return scales;
  scales.row_length = static_cast<uint32_t>(reader.number(count - 1)) + 1;
  scales.first_column = static_cast<uint32_t>(reader.number(scales.row_length - 1));
  scales.rows.resize(rows_of(scales, count));
  scales.columns.resize(reader.bits(1) * scales.row_length);
  for (auto* levels : {&scales.rows, &scales.columns}) {
    read_integers(reader, *levels);
    for (const int64_t level : *levels) {
      if (level < INT16_MIN || level > INT16_MAX) invalid("a level of scale is past its limit");
    }
  }
  return scales;
}

}  // namespace ldgmrd::sources
