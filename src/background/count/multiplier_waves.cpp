// Chooses the waves of the multiplier.
#include <Eigen/Cholesky>

#include "background/count/multiplier.h"

namespace vsbt {
namespace {

// A joint fit of more products than this is worth a screen of the waves first.
constexpr double kMostWaveProducts = 3e8;
// Twice the gain in log likelihood of a wave on its own. It then pays more than that to be kept.
constexpr double kLeastScore = 8;
// A wave may show only once the larger ones are fitted.
constexpr int kScreenings = 2;

}  // namespace

// Drops the wave with the least evidence, given the others, until each is favoured. The evidence is
// the ratio of the prior to the posterior density at 0.
void Multiplier::drop_idle_waves() {
  std::vector<int> first{outside_columns()};
  for (const Overtone& wave : waves_) first.push_back(first.back() + wave.columns());
  std::vector<bool> kept(waves_.size(), true);
  double total = 0;
  while (true) {
    total = 0;
    int weakest = -1;
    double least = 0;
    for (int i = 0; i < count_of(waves_); ++i) {
      if (!kept[i] || (keeps_periods_ && waves_[i].number == 1)) continue;
      const int size = waves_[i].columns();
      const Eigen::LLT<Matrix> own(covariance_.block(first[i], first[i], size, size));
      const Vector mean = coefficients_.segment(first[i], size);
      const double evidence = (mean.dot(own.solve(mean)) + size * std::log(waves_[i].number)) / 2 +
                              own.matrixLLT().diagonal().array().log().sum();
      total += evidence;
      if (evidence >= least) continue;
      least = evidence;
      weakest = i;
    }
    if (weakest < 0) break;
    kept[weakest] = false;
    for (int j = first[weakest]; j < first[weakest + 1]; ++j) {
      const Vector link = covariance_.col(j);
      coefficients_ -= link * (coefficients_[j] / link[j]);
      covariance_ -= link * (link.transpose() / link[j]);
    }
  }
  if (!keeps_periods_ && total < season_cost()) kept.assign(kept.size(), false);
  std::vector<Overtone> waves;
  int size = outside_columns();
  for (int i = 0; i < count_of(waves_); ++i) {
    if (!kept[i]) continue;
    waves.push_back(waves_[i]);
    for (int j = first[i]; j < first[i + 1]; ++j) coefficients_[size++] = coefficients_[j];
  }
  set_waves(waves);
  coefficients_.conservativeResize(size);
}

// Adds these of the waves on offer to those that it holds.
void Multiplier::hold_waves(const std::vector<bool>& wanted) {
  std::vector<double> coefficients(coefficients_.data(), coefficients_.data() + outside_columns());
  std::vector<Overtone> waves;
  auto wave = waves_.begin();
  int column = outside_columns();
  for (int i = 0; i < count_of(offered_); ++i) {
    const Overtone& offer = offered_[i];
    const bool held =
        wave != waves_.end() && wave->period == offer.period && wave->number == offer.number;
    if (!held && !wanted[i]) continue;
    waves.push_back(offer);
    for (int j = 0; j < offer.columns(); ++j)
      coefficients.push_back(held ? coefficients_[column++] : 0);
    if (held) ++wave;
  }
  set_waves(waves);
  coefficients_ = Eigen::Map<Vector>(coefficients.data(), count_of(coefficients));
}

// By a score test of each wave on offer.
std::vector<bool> Multiplier::promising_waves(const Counts& counts, double dispersion,
                                              const Links& links, Monitor& monitor) const {
  Multiplier all = *this;
  all.hold_waves(std::vector<bool>(offered_.size(), true));
  Vector row(all.parameters());
  Vector slope = Vector::Zero(all.parameters());
  double weight = 0;
  for (int t = 0; t < counts.rows(); ++t) {
    const double rate = counts.rate(links.at(t));
    const double inflation = 1 + dispersion * counts.reach(t, rate);
    all.fill_row(t, row.data());
    slope += (counts.value[t] - counts.size[t] * rate) / inflation * row;
    weight += counts.plain_variance(t, rate) / inflation;
    monitor.tick(row.size());
  }
  std::vector<bool> promising;
  int column = outside_columns();
  for (const Overtone& wave : offered_) {
    const double score =
        slope.segment(column, wave.columns()).squaredNorm() * wave.columns() / weight;
    promising.push_back(score > kLeastScore || (keeps_periods_ && wave.number == 1));
    column += wave.columns();
  }
  return promising;
}

void Multiplier::choose_waves(const Counts& counts, const Segments& segments, double dispersion,
                              Links& links, Monitor& monitor) {
  const bool screens = square(2 * count_of(offered_)) * counts.rows() > kMostWaveProducts;
  for (int round = 0; !offered_.empty() && round < (screens ? kScreenings : 1); ++round) {
    hold_waves(screens ? promising_waves(counts, dispersion, links, monitor)
                       : std::vector<bool>(offered_.size(), true));
    fit(counts, segments, dispersion, links, monitor);
  }
  if (!waves_.empty()) {
    drop_idle_waves();
    links.offset = combine(coefficients_, monitor);
  }
  fit(counts, segments, dispersion, links, monitor);
}

}  // namespace vsbt
