#include "regimes/joint/joint_family.h"

#include <Eigen/Cholesky>
#include <utility>

namespace vsbt {
namespace {

class JointRegime final : public Regime {
 public:
  JointRegime(const JointRows& rows, const JointEvidence& evidence, const Statistics& statistics)
      : rows_(rows), evidence_(evidence), own_(rows.columns()) {
    evidence.weigh(statistics, &belief_);
    for (int j = 0; j < rows.columns(); ++j) {
      if (belief_.moved[j] > 0.5)
        own_[j] = rows.member(j).family->posterior(rows.own(statistics, j));
    }
  }

  Statistics expected_log_density() const override {
    Statistics form = Statistics::Zero(rows_.statistics_size());
    const double precision = 1 / belief_.loudness;
    for (int j = 0; j < rows_.columns(); ++j) {
      rows_.own(form, j) = own_[j] ? own_[j]->expected_log_density() : evidence_.typical(j);
      if (own_[j]) continue;
      rows_.total(form)[j] = belief_.shift[j];
      rows_.excess(form)[j] = (1 - precision) / 2;
      rows_.count(form)[j] = (1 - precision + std::log(precision) - square(belief_.shift[j])) / 2;
    }
    if (belief_.correlation.size() > 0) add_correlation(form);
    return form;
  }

  // A shift in any columns shows as agreement between neighbouring rows. Both scores are scaled to
  // the variances that they have for one column.
  void score_rows(int begin, RowScores out) const override {
    const int count = static_cast<int>(out.rows());
    out.setZero();
    for (int j = 0; j < rows_.columns(); ++j) {
      const Member& member = rows_.member(j);
      Eigen::ArrayX3f scores =
          scores_of(*member.family, own_[j] ? *own_[j] : *member.typical, begin, begin + count);
      if (!own_[j]) {
        scores.col(0) -= static_cast<float>(belief_.shift[j]) * scores.col(2);
        scores.col(1) =
            (scores.col(1) + scores.col(2)) / static_cast<float>(belief_.loudness) - scores.col(2);
      }
      out.col(0).tail(count - 1) += scores.col(0).tail(count - 1) * scores.col(0).head(count - 1);
      out.rightCols(2) += scores.rightCols(2);
    }
    for (int k = 0; k < 2; ++k)
      out.col(k) = (out.col(k) / out.col(2).max(1).sqrt()).min(1e12F).max(-1e12F);
    out.col(2) = out.col(2).min(1);
  }

  Record describe() const override { return Record::of({{"moved", belief_.moved}}); }

 private:
  void add_correlation(Statistics& form) const {
    const Eigen::LLT<Matrix> factor(belief_.correlation);
    if (factor.info() != Eigen::Success) return;
    const int columns = rows_.columns();
    const Matrix identity = Matrix::Identity(columns, columns);
    const Matrix excess = factor.solve(identity) - identity;
    form[0] -= factor.matrixLLT().diagonal().array().log().sum();
    for (int i = 0, place = columns; i < columns; ++i) {
      for (int j = 0; j <= i; ++j)
        rows_.products(form)[place++] = excess(i, j) / (i == j ? -2 : -1);
    }
  }

  const JointRows& rows_;
  const JointEvidence& evidence_;
  JointBelief belief_;
  Regimes own_;  // Null for a column that does not move.
};

}  // namespace

JointFamily::JointFamily(JointData data, Monitor& monitor)
    : rows_(std::move(data.members), std::move(data.innovations)),
      evidence_(rows_, data.noise_varies, data.inflation),
      table_(rows_, monitor),
      cut_priors_(std::move(data.cut_priors)),
      log_constant_(data.log_constant),
      monitor_(monitor) {}

double JointFamily::evidence(const Statistics& statistics) const {
  monitor_.tick(20 * statistics.size());
  return evidence_.weigh(statistics);
}

double JointFamily::level(const Statistics& statistics) const {
  const auto count = rows_.count(statistics).max(1);
  const Column mean = rows_.total(statistics) / count;
  const double variance = (rows_.excess(statistics) / count + 1 - mean.square()).max(1e-3).mean();
  return mean.sum() / std::sqrt(rows_.columns()) + std::log(variance);
}

std::unique_ptr<const Regime> JointFamily::posterior(const Statistics& statistics) const {
  return std::make_unique<JointRegime>(rows_, evidence_, statistics);
}

}  // namespace vsbt
