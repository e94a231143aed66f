#include "ldgmrd/graph/graph.h"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "ldgmrd/base/float_mode.h"
#include "ldgmrd/base/random.h"
#include "ldgmrd/base/require.h"

namespace ldgmrd {
namespace {

void check_rows(const GraphData& data) {
  require(data.lift == 1 || data.lift == kLanes, "lift must be 1 or 16, got ", data.lift);
  require_graph_size(data.source_bits, data.code_bits, data.columns.size() * data.lift);
  const uint32_t rows = (data.source_bits + data.lift - 1) / data.lift;
  const uint32_t columns = (data.code_bits + data.lift - 1) / data.lift;
  require(data.offsets.size() == size_t{rows} + 1, "offsets must have ", rows + 1, " entries, got ",
          data.offsets.size());
  require(data.offsets.front() == 0 && data.offsets.back() == data.columns.size() &&
              std::is_sorted(data.offsets.begin(), data.offsets.end()),
          "offsets must rise from 0 to the number of edges, ", data.columns.size());
  for (const uint32_t column : data.columns) {
    require(column < columns, "an edge goes to column ", column, " of only ", columns);
  }
  const size_t shifts = data.lift == 1 ? 0 : data.columns.size();
  require(data.shifts.size() == shifts, "shifts must have ", shifts, " entries, got ",
          data.shifts.size());
  for (const uint32_t shift : data.shifts) {
    require(shift < kLanes, "shifts must be below 16, got ", shift);
  }
}

// The encoders with a window rely on each check staying within its w positions.
void check_chain(const GraphData& data, const Progress& progress) {
  const Chain& chain = data.chain;
  require(chain.positions >= 1 && chain.positions <= kMaxBits && chain.coupling >= 1 &&
              chain.coupling <= (chain.ring ? chain.positions : kMaxBits),
          "no chain has ", chain.positions, " positions with coupling ", chain.coupling);
  require(data.source_bits % chain.positions == 0 && data.code_bits % chain.bit_positions() == 0,
          "the bits do not divide evenly over the positions");
  if (chain.bit_positions() == 1) return;
  const uint32_t checks = data.source_bits / chain.positions;
  const uint32_t bits = data.code_bits / chain.bit_positions();
  require(checks % data.lift == 0 && bits % data.lift == 0, "a position of a lifted chain has ",
          checks, " checks and ", bits, " code bits, which must be multiples of ", data.lift);
  for (uint32_t row = 0, check = 0; check < data.source_bits; ++row, check += data.lift) {
    const uint32_t first = check / checks * bits;
    for (uint32_t e = data.offsets[row]; e < data.offsets[row + 1]; ++e) {
      const uint32_t bit = data.columns[e] * data.lift;
      const uint32_t ahead = bit >= first ? bit - first : bit + data.code_bits - first;
      require(ahead < chain.coupling * bits, "check ", check, " reaches code bit ", bit,
              ", outside its coupling window");
      progress.poll_at(e);
    }
  }
}

void cancel_double_edges(GraphData& data, const Progress& progress) {
  uint32_t* columns = data.columns.data();
  uint32_t begin = 0;
  uint32_t kept = 0;
  for (uint32_t row = 0; row < data.source_bits; ++row) {
    const uint32_t end = data.offsets[row + 1];
    std::sort(columns + begin, columns + end);
    for (uint32_t e = begin; e < end; ++e) {
      if (kept > data.offsets[row] && columns[kept - 1] == columns[e]) {
        --kept;
      } else {
        columns[kept++] = columns[e];
      }
      progress.poll_at(e);
    }
    begin = end;
    data.offsets[row + 1] = kept;
  }
  data.columns.resize(kept);
}

// Also refuses a repeated column, which the lifted kernel would update twice at once.
size_t count_lifted_edges(const GraphData& data) {
  std::vector<uint32_t> last_row(rows_for(data.code_bits), UINT32_MAX);
  size_t edges = 0;
  for (uint32_t row = 0; row + 1 < data.offsets.size(); ++row) {
    const uint32_t checks = std::min(kLanes, data.source_bits - row * kLanes);
    for (uint32_t e = data.offsets[row]; e < data.offsets[row + 1]; ++e) {
      const uint32_t column = data.columns[e];
      require(std::exchange(last_row[column], row) != row, "row ", row, " repeats column ", column);
      const uint32_t bits = data.code_bits - column * kLanes;
      edges += checks;
      for (uint32_t k = 0; bits < kLanes && k < checks; ++k) {
        edges -= (k + data.shifts[e]) % kLanes >= bits ? 1 : 0;
      }
    }
  }
  return edges;
}

auto fields(const GraphData& d) {
  return std::tie(d.source_bits, d.code_bits, d.lift, d.family, d.chain.positions, d.chain.coupling,
                  d.chain.ring, d.offsets, d.columns, d.shifts);
}

}  // namespace

Graph::Graph(GraphData data, Progress progress) : data_(std::move(data)) {
  require(data_.family <= Family::uneven, "unknown family ", static_cast<uint32_t>(data_.family));
  check_rows(data_);
  check_chain(data_, progress);
  if (!lifted()) cancel_double_edges(data_, progress);
  edges_ = lifted() ? count_lifted_edges(data_) : data_.columns.size();
}

Graph Graph::unlifted(Progress progress) const {
  GraphData flat{source_bits(), code_bits(), 1, {0}, {}, {}, chain(), data_.family};
  flat.offsets.reserve(size_t{source_bits()} + 1);
  flat.columns.reserve(edges());
  for (uint32_t check = 0; check < source_bits(); ++check) {
    for_each_bit(check, [&](uint32_t bit) { flat.columns.push_back(bit); });
    flat.offsets.push_back(static_cast<uint32_t>(flat.columns.size()));
    progress.poll_at(check);
  }
  return Graph(std::move(flat), progress);
}

uint64_t Graph::fingerprint() const {
  uint64_t hash = combine(combine(source_bits(), code_bits()), data_.lift);
  for (const uint32_t offset : data_.offsets) hash = combine(hash, offset);
  for (const uint32_t column : data_.columns) hash = combine(hash, column);
  for (const uint8_t shift : data_.shifts) hash = combine(hash, shift);
  return hash;
}

bool Graph::operator==(const Graph& other) const { return fields(data_) == fields(other.data_); }

void require_graph_size(uint64_t source_bits, uint64_t code_bits, uint64_t edges) {
  require(source_bits >= 1 && code_bits >= 1,
          "a graph needs at least one source bit and one code bit, got ", source_bits, " and ",
          code_bits);
  require(source_bits <= kMaxBits, source_bits, " source bits are past the limit of ", kMaxBits);
  require(code_bits <= kMaxBits, code_bits, " code bits are past the limit of ", kMaxBits);
  require(edges <= kMaxEdges, edges, " edges are past the limit of ", kMaxEdges);
}

uint32_t rounded_code_bits(double rate, uint32_t checks) {
  const FloatMode nearest;
  const volatile double product = rate * checks;  // volatile: computed under `nearest`
  const volatile double rounded = std::nearbyint(product);
  return static_cast<uint32_t>(rounded);
}

}  // namespace ldgmrd
