#include "ldgmrd/sources/tiles/tile_model.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "ldgmrd/sources/biased_bits.h"
#include "ldgmrd/sources/corrections/gaussian_forecast.h"
#include "ldgmrd/sources/tiles/patch_coder.h"
#include "ldgmrd/sources/tiles/sample_costs.h"
#include "ldgmrd/sources/values/value_model.h"

namespace ldgmrd::sources {
namespace {

// From about this noise on, over the bound, corrections cost what the coder saves.
constexpr double kCoarsestForABound = 0.65;
constexpr double kTileFlagBits = 2;
constexpr double kSampleDoubt = 0.85;

std::unique_ptr<Model> model_of_block(const Stretch& stretch) {
  return stretch.type.kind() == NumberType::Kind::bit ? model_of_bits(stretch)
                                                      : model_of_values(stretch);
}

class TileDesign : public Design {
 public:
  TileDesign(const TileModel& model, std::unique_ptr<Design> body)
      : model_(model), body_(std::move(body)) {}

  Forecast forecast(double noise) const override {
    const MarkedTile& tile = model_.tile();
    Forecast total = body_ ? body_->forecast(noise) : Forecast{};
    if (body_ && tile.bound && model_.way() == Way::values && noise > 0) {
      total = after_corrections(total, tile.rest.count, tile.bound->reach() / noise);
    }
    total.bits += tile.marks.bits() + kTileFlagBits;
    return total;
  }

  void write(const Stretch& stretch, double noise, Writer& writer, PlaneWriter& planes,
             uint8_t* results) const override {
    body_->write(stretch, noise, writer, planes, results);
  }

 private:
  const TileModel& model_;
  std::unique_ptr<Design> body_;
};

}  // namespace

TileModel::TileModel(std::shared_ptr<MarkedTile> tile, Way way, std::unique_ptr<Model> body,
                     double finest)
    : tile_(std::move(tile)), way_(way), body_(std::move(body)), finest_(finest) {}

TileModel::TileModel(const std::shared_ptr<MarkedTile>& tile)
    : TileModel(tile, Way::values,
                tile->rest.count > 0 ? model_of_block(tile->unmarked()) : nullptr) {}

std::unique_ptr<Design> TileModel::design(double noise, int effort) const {
  return std::make_unique<TileDesign>(*this, body_ ? body_->design(noise, effort) : nullptr);
}

double TileModel::noise_at_rate(double rate) const {
  const double left = std::max(0.0, rate * tile_->stretch.count - tile_->marks.bits());
  return body_ ? body_->noise_at_rate(left / tile_->rest.count) : 0;
}

double TileModel::noise_at_error(double error) const {
  const double share = static_cast<double>(tile_->rest.count) / tile_->stretch.count;
  return body_ ? body_->noise_at_error(error / std::sqrt(share)) : 0;
}

double TileModel::coarsest_noise() const {
  if (!body_) return 0;
  const double most = tile_->bound ? kCoarsestForABound * tile_->bound->reach() : HUGE_VAL;
  return std::min(body_->coarsest_noise(), most);
}

double TileModel::least_lossless_bits() const {
  const MarkedTile& tile = *tile_;
  double bits = body_ ? body_->least_lossless_bits() : 0;
  if (body_ && way_ != Way::values) {
    bits = std::min(bits, kSampleDoubt * memoryless_bits(tile));
  }
  if (body_ && !tile.stretch.shape.empty()) {
    bits = std::min(bits, kSampleDoubt * patch_bits(tile));
  }
  // A mask may cost a lossless code less, as it marks less.
  return bits + kSampleDoubt * tile.marks.bits();
}

void TileModel::thin() {
  if (body_) body_->thin();
  tile_->marks.thin();
  tile_->sample = std::vector<uint64_t>();
}

CodedBlock TileModel::encode(const Design& design, double noise, const Coding& coding) const {
  const auto body = [&](Writer& writer, PlaneWriter& planes, uint8_t* results) {
    design.write(tile_->unmarked(), noise, writer, planes, results);
  };
  if (noise >= finest_)
    return write_tile(*tile_, way_, way_ == Way::rounded ? 0 : noise, coding, body);
  MarkedTile bounded = *tile_;
  const double bound = tile_->bound ? tile_->bound->size() : HUGE_VAL;
  bounded.bound.emplace(tile_->stretch.type, std::min(bound, kBoundInDeviations * noise));
  return write_tile(bounded, way_, finest_, coding, body);
}

CodedBlock TileModel::encode_in_two(uint32_t cut, BlockNoise head, BlockNoise tail,
                                    const Coding& coding) const {
  Stretch run = tile_->unmarked();
  run.shape.clear();
  const auto body = [&](Writer& writer, PlaneWriter& planes, uint8_t* results) {
    const auto write_block = [&](uint32_t first, uint32_t end, BlockNoise noise) {
      const Stretch part = run.part(first, end - first);
      model_of_block(part)
          ->design(noise.fitted, coding.effort)
          ->write(part, noise.used, writer, planes, results + size_t{first} * run.type.bytes());
    };
    writer.number(cut);
    write_block(0, cut, head);
    write_block(cut, run.count, tail);
  };
  return write_tile(*tile_, Way::two_blocks, std::max(head.used, tail.used), coding, body);
}

}  // namespace ldgmrd::sources
