#include "background/noise/modes.h"

#include "base/priors.h"

namespace vsbt {
namespace {

// Distinct modes leave little for EM to do.
constexpr int kRounds = 2;

}  // namespace

Modes::Modes(const Series& series, const Residuals& residuals, const Column& centres)
    : chances_(Matrix::Zero(series.size(), centres.size())) {
  for (int t = 0, mode = 0; t < series.size(); ++t) {
    (centres - residuals.value[t]).abs().minCoeff(&mode);
    chances_(t, mode) = static_cast<double>(residuals.precision[t] > 0);
  }
  update_modes(residuals);
  update_rows(series, residuals);
}

void Modes::update_modes(const Residuals& residuals) {
  const int count = static_cast<int>(chances_.cols());
  means_.resize(count);
  Column rows(count);
  Column squares(count);
  for (int k = 0; k < count; ++k) {
    const Column weight = chances_.col(k).array() * residuals.precision;
    rows[k] = chances_.col(k).sum();
    means_[k] = (weight * residuals.value).sum() / std::max(weight.sum(), 1e-300);
    squares[k] = (weight * (residuals.value - means_[k]).square()).sum();
  }
  shares_ = (rows + 0.5) / (rows + 0.5).sum();
  variances_ = (squares + kModePriorRows * std::max(squares.sum() / rows.sum(), 1e-12)) /
               (rows + kModePriorRows);
}

void Modes::update_chances(const Residuals& residuals) {
  Column odds(means_.size());
  for (const Residuals::Stretch& stretch : residuals.stretches) {
    const Column own =
        chances_.middleRows(stretch.begin, stretch.end - stretch.begin).colwise().sum().transpose();
    const Column peak = ((own + kModePriorRows * shares_) / variances_.sqrt()).log();
    for (int t = stretch.begin; t < stretch.end; ++t) {
      chances_.row(t).setZero();
      if (residuals.precision[t] == 0) continue;
      odds =
          peak - residuals.precision[t] / 2 * (residuals.value[t] - means_).square() / variances_;
      odds = (odds - odds.maxCoeff()).max(kNegligibleLog).exp();
      chances_.row(t) = odds / odds.sum();
    }
  }
}

// The bound sum_k r_k (ln share_k - ln r_k + ln N(e; mean_k, variance_k)), as one Gaussian in e, a
// spread about it and a constant.
void Modes::update_rows(const Series& series, const Residuals& residuals) {
  means_ -= (shares_ * means_).sum();
  variances_ /= std::exp((shares_ * variances_.log()).sum());
  const Column log_peaks = shares_.log() - variances_.log() / 2;
  offset_ = offset_variance_ = Column::Zero(series.size());
  weight_ = Column::Ones(series.size());
  double constant = 0;
  for (int t = 0; t < series.size(); ++t) {
    if (residuals.precision[t] == 0) continue;
    const auto chance = chances_.row(t).transpose().array();
    weight_[t] = (chance / variances_).sum();
    offset_[t] = (chance * means_ / variances_).sum() / weight_[t];
    offset_variance_[t] = (chance * (means_ - offset_[t]).square() / variances_).sum() / weight_[t];
    for (int k = 0; k < means_.size(); ++k) {
      if (chance[k] > 1e-12) constant += chance[k] * (log_peaks[k] - std::log(chance[k]));
    }
  }
  // Each further mode halves the prior, and has a mean, a spread and a share at Schwarz's penalty.
  const double each = kTermCost + 1.5 * std::log(series.usable_rows());
  cost_ = each * (count_of(means_) - 1) - constant + series.log_precision(weight_);
}

SharedPart Modes::refit(const Series& series, Residuals& residuals, Monitor& monitor) const {
  auto next = std::make_shared<Modes>(*this);
  if (means_.size() == 0) return next;
  residuals.value += offset_;
  residuals.precision /= weight_;
  for (int round = 0; round < kRounds; ++round) {
    next->update_modes(residuals);
    next->update_chances(residuals);
    monitor.tick(40 * chances_.size());
  }
  next->update_modes(residuals);
  next->update_rows(series, residuals);
  residuals.value -= next->offset_;
  residuals.precision *= next->weight_;
  return next;
}

void Modes::name(Record& terms) const {
  terms["noise"] = "mixture";
  terms["modes"] = std::max(count_of(means_), 1);
}

void Modes::describe(const Series& /*series*/, Record& report) const {
  if (means_.size() > 0) report["modes"] = Record::of({{"mean", means_}, {"variance", variances_}});
}

}  // namespace vsbt
