#include "search/extra_cut.h"

namespace vsbt {

ExtraCut::ExtraCut(const Partition& partition, int index, int rivals)
    : window_(partition, index, index),
      regime_(partition[index].regime),
      left_(window_.statistics()),
      right_(window_.statistics()) {
  for (const int other : window_.labels_for(window_.statistics(), rivals)) {
    if (other == regime_) continue;
    // Continuing a neighbour would only move an existing cut.
    if (other != window_.regime_after()) {
      options_.push_back({other, false, window_.gain_of_labels({regime_, other})});
    }
    // Two regimes that occur nowhere else are the same pair either way round.
    if (other != window_.regime_before() && (other != kNewRegime || window_.recurs(regime_))) {
      options_.push_back({other, true, window_.gain_of_labels({other, regime_})});
    }
  }
}

template <typename Visit>
void ExtraCut::for_each_option(int cut, Visit visit) const {
  window_.objective().table.fill(window_.begin(), cut, left_);
  right_ = window_.statistics() - left_;
  const double log_prior = window_.objective().log_prior_at(cut);
  const double left_stays = log_prior + window_.gain_of_rows(regime_, left_);
  const double right_stays = log_prior + window_.gain_of_rows(regime_, right_);
  for (const Option& option : options_) {
    visit(option, option.labels_gain + (option.on_left ? right_stays : left_stays) +
                      window_.gain_of_rows(option.regime, option.on_left ? left_ : right_));
  }
}

Profile ExtraCut::profile(Detail detail) const {
  const auto log_odds = [this](int cut) {
    double sum = kImpossible;
    for_each_option(cut,
                    [&sum](const Option& /*option*/, double gain) { sum = log_add(sum, gain); });
    return sum;
  };
  const int lowest = window_.objective().lowest_cut(window_.begin());
  const int highest = window_.objective().highest_cut(window_.end());
  return {log_odds, lowest, highest, {lowest, highest}, detail};
}

ExtraCut::Choice ExtraCut::best_labels(int cut) const {
  Choice best{{{window_.begin(), cut, regime_}, {cut, window_.end(), regime_}}, kImpossible};
  for_each_option(cut, [&](const Option& option, double gain) {
    if (gain <= best.gain) return;
    best.gain = gain;
    best.pieces[0].regime = option.on_left ? option.regime : regime_;
    best.pieces[1].regime = option.on_left ? regime_ : option.regime;
  });
  return best;
}

}  // namespace vsbt
