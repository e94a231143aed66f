// The coder of fields as a model of a box's unmarked entries. Its forecasts are of what is left
// after rounding to the type, limits and corrections.
#pragma once

#include <cstdint>
#include <memory>

#include "ldgmrd/sources/fields/field_coder.h"
#include "ldgmrd/sources/marks/marked_tile.h"

namespace ldgmrd::sources {

class FieldModel : public Model {
 public:
  // The tile must outlive it. Errors are forecast only roughly unless it `minds_errors`.
  FieldModel(const MarkedTile& tile, int effort, bool minds_errors, const Progress& progress);

  // Measures, unless it has near this noise.
  std::unique_ptr<Design> design(double noise, int effort) const override;
  double noise_at_rate(double rate) const override;
  double noise_at_error(double error) const override;
  double coarsest_noise() const override { return coder_.coarsest_noise(); }
  double least_lossless_bits() const override;
  void thin() override;

  double finest_noise() const { return coder_.finest_noise(); }
  Forecast forecast(double noise) const;
  // Makes the forecast right at this noise.
  void measure(double noise) const;
  void write(double noise, Writer& writer, PlaneWriter& planes, uint8_t* results) const;

 private:
  Forecast modelled(const Forecast& coded, double noise) const;
  double within_reach(double noise) const;

  const MarkedTile& tile_;
  int effort_;
  bool rehearses_;
  Progress progress_;
  double usual_grain_;
  double grain_ = 0;  // if all values have the same

  // What has been learned of the tile.
  mutable fields::FieldCoder coder_;
  mutable int measurements_left_;
  mutable double measured_at_ = 0;
  mutable double added_bits_ = 0;
  mutable double error_factor_ = 1;
};

}  // namespace ldgmrd::sources
