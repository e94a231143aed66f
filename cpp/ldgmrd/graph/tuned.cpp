// People keep code bits with a seed, so neither the draws here nor their order may ever change.
#include "ldgmrd/graph/tuned.h"

#include <algorithm>
#include <bitset>
#include <numeric>
#include <utility>
#include <vector>

#include "ldgmrd/base/random.h"
#include "ldgmrd/base/require.h"
#include "ldgmrd/graph/tuned_design.h"

namespace ldgmrd {
namespace {

constexpr uint64_t kStream = 2;
constexpr uint8_t kCopy = 0;  // the class of a row that copies; class k + 1 has kTunedDegrees[k]

// Deals columns from one shuffled deck after another. Rows that draw in order of degree therefore
// give each column an even share of every degree.
class Dealer {
 public:
  Dealer(uint32_t first, uint32_t count) : deck_(count), next_(count) {
    std::iota(deck_.begin(), deck_.end(), first);
  }

  // Calls take(column) for `degree` different columns. There must be so many.
  template <class Take>
  void deal(uint32_t degree, Random& random, const Take& take) {
    const size_t rest = std::min<size_t>(degree, deck_.size() - next_);
    const uint32_t* first = deck_.data() + next_;
    for (size_t k = 0; k < rest; ++k) take(first[k]);
    next_ += rest;
    if (rest == degree) return;

    const std::vector<uint32_t> held(first, first + rest);
    random.shuffle(deck_.data(), deck_.size());
    for (next_ = 0; next_ < degree - rest; ++next_) {
      size_t at = next_;
      while (std::find(held.begin(), held.end(), deck_[at]) != held.end()) ++at;
      std::swap(deck_[at], deck_[next_]);
      take(deck_[next_]);
    }
  }

 private:
  std::vector<uint32_t> deck_;
  size_t next_;
};

// Classes are shuffled so that no stretch of the source is treated differently from another.
std::vector<uint8_t> draw_classes(uint32_t rows, uint32_t copies, bool last_is_partial,
                                  const DegreeShares& shares, Random& random) {
  const uint64_t total = std::accumulate(shares.begin(), shares.end(), uint64_t{0});
  require(total > 0, "the degree shares are all zero");
  std::vector<uint8_t> classes(copies, kCopy);
  uint64_t share = 0;
  for (size_t k = 0; k < shares.size(); ++k) {
    share += shares[k];
    classes.resize(copies + (share * (rows - copies) + total / 2) / total,
                   static_cast<uint8_t>(k + 1));
  }
  // A partial row keeps the highest degree, where its missing checks matter least.
  random.shuffle(classes.data(), rows - (last_is_partial ? 1 : 0));
  return classes;
}

// The base graph of a tuned code, as it is drawn.
class TunedDraw {
 public:
  TunedDraw(uint32_t source_bits, uint32_t code_bits, const DegreeShares& shares, uint64_t seed,
            const TunedDesign& design)
      : lift(design.lift),
        copies(in_rows(design.copies)),
        columns_(in_rows(code_bits) - copies),
        random_(combine(seed, kStream)),
        classes_(columns_ > 0 ? draw_classes(in_rows(source_bits), copies, source_bits % lift != 0,
                                             shares, random_)
                              : std::vector<uint8_t>(in_rows(source_bits), kCopy)) {}

  uint32_t rows() const { return static_cast<uint32_t>(classes_.size()); }
  uint32_t degree(uint32_t row) const { return degree_of(classes_[row]); }

  // Calls visit(row, k, column, shift) for edge k of each row, in the order of the draws.
  template <class Visit>
  void for_each_edge(const Progress& progress, const Visit& visit) const {
    std::array<uint32_t, kTunedDegrees.size() + 2> ends{};
    for (const uint8_t kind : classes_) ++ends[kind + 1];
    std::partial_sum(ends.begin(), ends.end(), ends.begin());
    std::vector<uint32_t> by_class(rows());
    for (uint32_t row = 0; row < rows(); ++row) by_class[ends[classes_[row]]++] = row;

    Random random = random_;
    Dealer dealer(copies, columns_);
    const bool lifted = lift > 1;
    uint32_t done = 0;
    for (; done < ends[kCopy]; ++done) visit(by_class[done], 0, done, 0);
    for (uint32_t kind = kCopy + 1; kind <= kTunedDegrees.size(); ++kind) {
      for (const uint32_t degree = degree_of(kind); done < ends[kind]; ++done) {
        uint32_t k = 0;
        dealer.deal(degree, random, [&, row = by_class[done]](uint32_t column) {
          visit(row, k++, column, lifted ? random.below(kLanes) : 0);
        });
        progress.poll_at(done);
      }
    }
  }

  uint32_t lift;
  uint32_t copies;  // in rows

 private:
  uint32_t in_rows(uint32_t bits) const { return (bits + lift - 1) / lift; }
  // A check of more than half of the code bits is no better than its complement.
  uint32_t degree_of(uint32_t kind) const {
    return kind == kCopy ? 1 : std::min(kTunedDegrees[kind - 1], std::max(1U, (columns_ + 1) / 2));
  }

  uint32_t columns_;  // that are no copies
  Random random_;
  std::vector<uint8_t> classes_;
};

// A small random code often has fewer than 2^M words, and can then lose to dropping bits outright.
// Elimination over the rows in order, with the lowest column as the pivot, finds the columns that
// have no pivot. The k-th of those is added to the k-th row that was dependent on earlier ones.
void complete_rank(GraphData& data, uint32_t first_column) {
  using Columns = std::bitset<kLeastLiftedBits>;
  const uint32_t count = data.code_bits - first_column;
  std::vector<Columns> basis(count);  // by pivot
  std::vector<uint32_t> dependent;
  for (uint32_t row = 0, rank = 0; row < data.source_bits; ++row) {
    if (rank == count) return;
    if (data.columns[data.offsets[row]] < first_column) continue;
    Columns rest;
    for (uint32_t e = data.offsets[row]; e < data.offsets[row + 1]; ++e) {
      rest.set(data.columns[e] - first_column);
    }
    uint32_t pivot = 0;
    for (; pivot < count && (!rest[pivot] || basis[pivot].any()); ++pivot) {
      if (rest[pivot]) rest ^= basis[pivot];
    }
    if (pivot == count) {
      dependent.push_back(row);
    } else {
      basis[pivot] = rest;
      ++rank;
    }
  }
  auto row = dependent.begin();
  for (uint32_t column = 0; column < count; ++column) {
    if (basis[column].any()) continue;
    data.columns.insert(data.columns.begin() + data.offsets[*row], first_column + column);
    for (size_t later = *row++ + 1; later < data.offsets.size(); ++later) ++data.offsets[later];
  }
}

void require_tuned(Family family, uint32_t source_bits, uint32_t code_bits) {
  require(is_tuned(family), "family ", static_cast<uint32_t>(family), " has no tuned graphs");
  require(source_bits >= 1 && source_bits <= kMaxTunedBits, "source_bits must be from 1 to ",
          kMaxTunedBits, ", got ", source_bits);
  require(code_bits >= 1 && code_bits <= source_bits, "code_bits must be from 1 to ", source_bits,
          ", got ", code_bits);
}

uint32_t code_bits_at(double rate, uint32_t source_bits, uint32_t edition) {
  require(rate > 0 && rate <= 1, "rate must be in (0, 1], got ", rate);
  require(source_bits >= 1, "source_bits must be at least 1, got 0");
  require(edition == kTunedEdition, "edition must be ", kTunedEdition, ", got ", edition,
          "; a later one needs a later release of ldgmrd");
  return std::max(1U, rounded_code_bits(rate, source_bits));
}

}  // namespace

Graph tuned_with(uint32_t source_bits, uint32_t code_bits, const DegreeShares& shares,
                 uint64_t seed, Progress progress, Family family) {
  require_tuned(family, source_bits, code_bits);
  const TunedDraw draw(source_bits, code_bits, shares, seed, {source_bits, code_bits, family});
  const bool lifted = draw.lift > 1;
  GraphData data{source_bits, code_bits, draw.lift, {}, {}, {}, {}, family};
  data.offsets.resize(draw.rows() + 1);
  uint64_t edges = 0;
  for (uint32_t row = 0; row < draw.rows(); ++row) {
    data.offsets[row + 1] = static_cast<uint32_t>(edges += draw.degree(row));
  }
  require_graph_size(source_bits, code_bits, edges * draw.lift);
  data.columns.resize(edges);
  if (lifted) data.shifts.resize(edges);
  draw.for_each_edge(progress, [lifted, offsets = data.offsets.data(),
                                columns = data.columns.data(), shifts = data.shifts.data()](
                                   uint32_t row, uint32_t k, uint32_t column, uint32_t shift) {
    const uint32_t edge = offsets[row] + k;
    columns[edge] = column;
    if (lifted) shifts[edge] = static_cast<uint8_t>(shift);
  });
  if (!lifted) complete_rank(data, draw.copies);
  return Graph(std::move(data), progress);
}

void add_tuned_word(uint32_t source_bits, uint32_t code_bits, const DegreeShares& shares,
                    uint64_t seed, const uint16_t* code, uint16_t* word) {
  require_tuned(Family::tuned, source_bits, code_bits);
  const TunedDraw draw(source_bits, code_bits, shares, seed, {source_bits, code_bits});
  require(draw.lift == kLanes, "a graph of these sizes has no lift");
  draw.for_each_edge({}, [=](uint32_t row, uint32_t /*k*/, uint32_t column, uint32_t shift) {
    word[row] ^= static_cast<uint16_t>(code[column] * 0x10001U << shift >> kLanes);
  });
}

Graph tuned_of(Family family, uint32_t source_bits, uint32_t code_bits, uint64_t seed,
               Progress progress) {
  require_tuned(family, source_bits, code_bits);
  return tuned_with(source_bits, code_bits, TunedDesign(source_bits, code_bits, family).shares(),
                    seed, progress, family);
}

Graph tuned(uint32_t source_bits, double rate, uint64_t seed, uint32_t edition, Progress progress) {
  return tuned_of(Family::tuned, source_bits, code_bits_at(rate, source_bits, edition), seed,
                  progress);
}

Graph tuned_uneven(uint32_t source_bits, double rate, uint64_t seed, uint32_t edition,
                   Progress progress) {
  return tuned_of(Family::uneven, source_bits, code_bits_at(rate, source_bits, edition), seed,
                  progress);
}

}  // namespace ldgmrd
