#include "regimes/joint/joint_evidence.h"

#include <array>

#include "base/priors.h"
#include "regimes/joint/correlation.h"
#include "regimes/joint/sparsity.h"

namespace vsbt {

JointEvidence::JointEvidence(const JointRows& rows, bool noise_varies, double inflation)
    : rows_(rows), noise_varies_(noise_varies), inflation_(inflation), has_level_(rows.columns()) {
  for (int j = 0; j < rows.columns(); ++j) {
    has_level_[j] = static_cast<double>(rows.member(j).has_level);
    typical_.push_back(rows.member(j).typical->expected_log_density());
  }
}

double JointEvidence::weigh(const Statistics& sums, JointBelief* belief) const {
  if (row_count(sums) < 0.5 && belief == nullptr) return 0;
  const int columns = rows_.columns();
  Column own(columns);
  Column typical(columns);
  for (int j = 0; j < columns; ++j) {
    part_ = rows_.own(sums, j);
    own[j] = rows_.member(j).family->evidence(part_);
    typical[j] = typical_[j].dot(part_);
  }

  double evidence = kImpossible;
  double best = -kInfinity;
  const auto add = [&](double log_prior, const Column& stays, const auto& shift, double loudness) {
    Movers movers = weigh_movers(own, stays, belief != nullptr);
    const double weight = log_prior + movers.log_odds;
    evidence = log_add(evidence, weight);
    if (belief == nullptr || weight <= best) return;
    best = weight;
    *belief = {std::move(movers.probability), shift, loudness, {}};
  };
  const auto count = rows_.count(sums).max(0);
  const auto total = rows_.total(sums);
  add(kLogJustTypical, typical, Column::Zero(columns), 1);
  for (const double variance : kSharedShifts) {
    const Column widening = 1 + variance * has_level_ * count;
    const auto shift = variance * has_level_ * total / widening;
    add(kLogOtherWay, typical + (shift * total - widening.log()) / 2, shift, 1);
  }
  if (noise_varies_) {
    const Column squares = count + rows_.excess(sums);
    const double cells = count.sum();
    const double loudness = std::clamp((squares.sum() + 2) / (cells + 2), 1 / kLoudest, kLoudest);
    const double log_loudness = std::log(loudness);
    const double cost = (std::log1p(kLoudnessVariance * cells / (2 * inflation_)) +
                         square(log_loudness) / kLoudnessVariance) /
                        2;
    const auto gain = (squares * (1 - 1 / loudness) - count * log_loudness) / (2 * inflation_);
    add(kLogOtherWay - cost, typical + gain, Column::Zero(columns), loudness);
  }
  if (!rows_.has_products()) return evidence;

  const Correlation correlation(rows_.products(sums), count, row_count(sums),
                                pair_inflation(inflation_, columns));
  const double log_either =
      log_add(0, correlation.log_odds() + std::log(kCorrelatedShare / (1 - kCorrelatedShare)));
  if (belief != nullptr) {
    belief->correlation = -std::expm1(-log_either) * correlation.shrunk();
    belief->correlation.diagonal().setOnes();
  }
  return evidence + log_either + std::log(1 - kCorrelatedShare);
}

}  // namespace vsbt
