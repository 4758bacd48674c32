// One choice of terms and weights on one series, with everything needed to score segmentations.
#ifndef VSBT_MODEL_H_
#define VSBT_MODEL_H_

#include <memory>
#include <utility>

#include "regime_model.h"
#include "structure_prior.h"

namespace vsbt {

struct Model {
  Model(Design rows, const Settings& settings, Monitor& monitor)
      : settings(settings),
        monitor(monitor),
        design(std::move(rows)),
        table(design, monitor),
        regime(design, measure_scale(design, table), settings.regime_prior, monitor),
        structure(design.rows(), settings),
        no_rows(Statistics::Zero(design.statistics_size())) {}
  // The members refer to each other.
  Model(const Model&) = delete;
  Model& operator=(const Model&) = delete;

  int rows() const { return design.rows(); }
  // What a cut gains by its position alone.
  double stake_at(int cut) const {
    return design.series().jumps.empty() ? 0 : design.series().stake_at(cut);
  }

  const Settings settings;
  Monitor& monitor;
  const Design design;
  const StatisticsTable table;
  const RegimeModel regime;
  const StructurePrior structure;
  const Statistics no_rows;
};

using SharedModel = std::shared_ptr<const Model>;

}  // namespace vsbt

#endif  // VSBT_MODEL_H_
