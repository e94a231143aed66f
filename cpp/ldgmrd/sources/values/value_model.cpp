#include "ldgmrd/sources/values/value_model.h"

#include <algorithm>
#include <utility>

#include "ldgmrd/base/portable_math.h"
#include "ldgmrd/sources/entropy/mask.h"
#include "ldgmrd/sources/values/value_block.h"

namespace ldgmrd::sources {
namespace {

constexpr size_t kThinSize = 512;
constexpr size_t kThinOddPatterns = 16;
constexpr double kMaskHeadBits = 40;
constexpr double kSmoothBits = 16;  // Values of less entropy would be seen to repeat.
constexpr double kDrowning = 1000;  // a noise, over the range of the values
// Sizes over this many times the 99th percentile's are outliers to the scales of rows.
constexpr double kOutlying = 30;

// Calls visit(value, repeats) for each distinct value.
template <class Visit>
void for_each_run(const Sample& sample, const Visit& visit) {
  for (const double *at = sample.first, *end = at; at != sample.last; at = end) {
    while (end != sample.last && *end == *at) ++end;
    visit(*at, static_cast<double>(end - at));
  }
}

class ValueDesign : public Design {
 public:
  // `fixed` is the forecast at `noise` of all but the codebooks.
  ValueDesign(ValueCode code, Forecast fixed, double noise)
      : code_(std::move(code)), fixed_(fixed), noise_(noise) {}

  Forecast forecast(double noise) const override {
    Forecast total = fixed_;
    if (total.error > 0) total.error *= (noise_ / noise) * (noise_ / noise);
    for (const auto& books : code_.books) {
      if (books) total += books->forecast(noise);
    }
    return total;
  }

  void write(const Stretch& stretch, double noise, Writer& writer, PlaneWriter& planes,
             uint8_t* reconstruction) const override {
    write_values(code_, stretch, noise, writer, planes, reconstruction);
  }

 private:
  ValueCode code_;
  Forecast fixed_;
  double noise_;
};

class ValueModel : public Model {
 public:
  explicit ValueModel(const Stretch& stretch) : type_(stretch.type), count_(stretch.count) {
    std::vector<double> values = type_.values(stretch.data, stretch.count);
    for (uint32_t place = 0; stretch.masked != nullptr && place < stretch.count; ++place) {
      if (stretch.masked[place] == 0) continue;
      values[place] = NAN;
      --count_;
    }
    all_ = SortedValues(values);
    if (static_cast<double>(all_.count) < count_) count_odd_patterns(stretch, values);
    if (all_.values.empty()) return;
    const double range = all_.sample().range() + type_.grain(all_.sample().largest_size());
    coarsest_ = std::clamp(kDrowning * range, 0x1p-1000, 0x1p1000);
    count_repeats();
    measure_clustering(stretch, values);
    find_groups(stretch, values);
  }

  // Atoms and groups are each kept only if they lower the cost.
  std::unique_ptr<Design> design(double noise, int effort) const override {
    std::vector<ExactRule> rules{ExactRule(type_, noise)};
    if (repeats_ && rules[0].size > 0) {
      ExactRule with_atoms = rules[0];
      with_atoms.find_atoms(all_.sample(), noise);
      if (!with_atoms.atoms.empty()) rules.push_back(std::move(with_atoms));
    }
    std::unique_ptr<Design> best;
    double least = HUGE_VAL;
    for (const ExactRule& rule : rules) {
      double rest = 0;
      const Forecast exact = exact_forecast(rule, noise, rest);
      for (const bool grouped : {false, true}) {
        if (grouped && (groups_.empty() || rest == 0)) continue;
        ValueCode code{rule, grouped ? &scales_ : &one_group_, {}};
        std::vector<double> room;
        for (size_t g = 0; g < code.scales->groups; ++g) {
          const Sample sample = rule.rest((grouped ? groups_[g] : all_).sample(), room);
          auto& books = code.books.emplace_back();
          if (!sample.empty())
            books = fit_codebooks(sample, type_, noise, effort, std::max(rest, sample.count()));
        }
        const Forecast fixed{exact.bits + (grouped ? scale_bits_ : 1), exact.error};
        auto tried = std::make_unique<ValueDesign>(std::move(code), fixed, noise);
        const double nats = tried->forecast(noise).nats();
        if (best && nats >= least) continue;
        least = nats;
        best = std::move(tried);
      }
    }
    return best;
  }

  // That of a Gaussian with the same quartiles, or else the same tails.
  double noise_at_rate(double rate) const override {
    const Sample all = all_.sample();
    if (all.empty()) return 0;
    constexpr double kQuartilesApart = 1.349;
    double spread = 0;
    for (uint32_t parts = 4; spread == 0 && parts < 10 * count_; parts *= 8) {
      const double tail = 1.0 / parts;
      spread = (all.quantile(1 - tail) - all.quantile(tail)) / kQuartilesApart;
    }
    return spread * portable::exp(-rate * kLn2);
  }

  double noise_at_error(double error) const override { return error; }
  double coarsest_noise() const override { return coarsest_; }
  double least_lossless_bits() const override { return entropy_; }

  void thin() override {
    const size_t weight = all_.count / kThinSize + 1;
    all_.thin(weight);
    for (SortedValues& group : groups_) group.thin(weight);
    scales_ = {scales_.groups};
    for (; odd_.size() > kThinOddPatterns; odd_.pop_back())
      odd_.end()[-2].count += odd_.back().count;
    odd_.shrink_to_fit();
  }

 private:
  void count_odd_patterns(const Stretch& stretch, const std::vector<double>& values) {
    std::vector<int64_t> odd;
    for (uint32_t place = 0; place < stretch.count; ++place) {
      if (is_ordinary(values[place]) || (stretch.masked != nullptr && stretch.masked[place] != 0))
        continue;
      odd.push_back(static_cast<int64_t>(type_.load(stretch.data, place)));
    }
    for (const auto [pattern, count] : counts_of(odd))
      odd_.push_back({static_cast<uint64_t>(pattern), count});
  }

  void count_repeats() {
    if (!all_.whole()) {
      entropy_ = static_cast<double>(all_.count) * std::min(surprise_bits(1, count_), kSmoothBits);
      return;
    }
    double singles = 0;
    for_each_run(all_.sample(), [&](double value, double repeats) {
      if (repeats == 1) return void(++singles);
      entropy_ += surprise_bits(repeats, count_);
      if (repeats > commonest_.second) commonest_ = {value, repeats};
    });
    entropy_ += singles * surprise_bits(1, count_);
    repeats_ = commonest_.second >= 4;
  }

  // The values that are kept exactly are most often the missing ones and the commonest, and a
  // mask of those costs less than its entropy where they lie together.
  void measure_clustering(const Stretch& stretch, const std::vector<double>& values) {
    const bool common = commonest_.second > count_ / 256;
    marked_ = count_ - static_cast<double>(all_.count) + (common ? commonest_.second : 0);
    if (marked_ == 0 || marked_ == count_) return;
    std::vector<uint8_t> mask(values.size());
    const double frequent = common ? commonest_.first : NAN;
    std::transform(values.begin(), values.end(), mask.begin(), [frequent](double value) {
      return static_cast<int>(!is_ordinary(value)) + static_cast<int>(value == frequent);
    });
    for (size_t k = 0; stretch.masked != nullptr && k < mask.size(); ++k) {
      if (stretch.masked[k] != 0) mask[k] = 0;
    }
    mask_saving_ = std::max(
        0.0, entropy_bits(marked_, count_ - marked_) - bits_of_mask(mask, stretch.row_length));
  }

  void find_groups(const Stretch& stretch, const std::vector<double>& values) {
    // A fill value may be any share of the data, so the commonest is left out of its spread.
    const Sample all = all_.sample();
    Sample usual = all;
    if (repeats_ && commonest_.first == *all.first) usual = all.above(*all.first);
    if (repeats_ && commonest_.first == all.last[-1]) usual = all.below(all.last[-1]);
    if (usual.empty()) return;
    const double centre = usual.quantile(0.5);
    const double cap =
        kOutlying * std::max(centre - usual.quantile(0.01), usual.quantile(0.99) - centre);
    scales_ = Scales::fit(stretch, values, centre, cap);
    if (scales_.groups == 1) return;
    Writer writer;
    scales_.write(writer);
    scale_bits_ = 8 * static_cast<double>(writer.bytes().size());
    std::vector<std::vector<double>> members(scales_.groups);
    const std::vector<uint8_t> groups = scales_.groups_of(stretch.count);
    for (size_t k = 0; k < values.size(); ++k) members[groups[k]].push_back(values[k]);
    for (const std::vector<double>& group : members) groups_.emplace_back(group);
  }

  // Also gives the number of values that the rule leaves to the codebooks.
  Forecast exact_forecast(const ExactRule& rule, double noise, double& rest) const {
    const Sample all = all_.sample();
    const Sample ordinary = all.below(rule.size).above(-rule.size);
    std::vector<PatternCount> counts;
    const auto add = [&](double value, double repeats) {
      counts.push_back({type_.nearest(value), repeats});
    };
    Forecast total;
    size_t left = ordinary.size();
    for_each_run({all.first, ordinary.first, all.weight}, add);
    for (const Atom& atom : rule.atoms) {
      const Sample taken = ordinary.within(atom.low, atom.high);
      add(atom.value + 0.0, static_cast<double>(taken.size()));
      left -= taken.size();
      for (const double value : taken) {
        total.error += all.weight * ((value - atom.value) / noise) * ((value - atom.value) / noise);
      }
    }
    for_each_run({ordinary.last, all.last, all.weight}, add);
    for (const auto [pattern, count] : odd_) counts.push_back({pattern, count / all.weight});
    total.bits = pattern_bits(type_, counts, all.weight);
    rest = static_cast<double>(left) * all.weight;
    if (left == 0 || counts.empty()) return total;
    const double mask = entropy_bits(rest, count_ - rest);
    const bool marked = count_ - rest > 0.9 * marked_;
    total.bits += kMaskHeadBits + std::max(0.0, mask - (marked ? mask_saving_ : 0));
    return total;
  }

  NumberType type_;
  double count_;
  SortedValues all_;                           // the ordinary ones
  std::vector<PatternCount> odd_;              // NaN, the infinities and the largest
  std::pair<double, double> commonest_{0, 0};  // value and repeats
  bool repeats_ = false;
  double coarsest_ = 0;
  double entropy_ = 0;
  double marked_ = 0;
  double mask_saving_ = 0;
  Scales one_group_;
  Scales scales_;
  double scale_bits_ = 0;
  std::vector<SortedValues> groups_;
};

}  // namespace

std::unique_ptr<Model> model_of_values(const Stretch& stretch) {
  return std::make_unique<ValueModel>(stretch);
}

}  // namespace ldgmrd::sources
