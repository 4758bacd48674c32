#include "search/pulse.h"

#include "search/odd_stretch.h"

namespace vsbt {

Pulse::Pulse(const Partition& partition, int index, double margin)
    : window_(partition, index, index),
      regime_(partition[index].regime),
      min_length_(partition.objective().settings.min_length),
      rows_(window_.statistics()) {
  const Segment& segment = partition[index];
  if (segment.length() / 3 < min_length_) return;
  const Stretch stretch = oddest_stretch(partition, segment);
  // The grid can miss a third of a pulse.
  const double hope = 1.5 * stretch.log_ratio +
                      2 * partition.objective().structure.log_cut_odds(partition.size() + 1);
  if (stretch.end == 0 || hope < -margin) return;

  inside_.begin =
      std::clamp(stretch.begin, segment.begin + min_length_, segment.end - 2 * min_length_);
  inside_.end = std::clamp(stretch.end, inside_.begin + min_length_, segment.end - min_length_);
  choose_label();
  for (int round = 0; round < 2 && gain_ > kImpossible / 2; ++round) {
    const Segment before = inside_;
    inside_.begin = begin_profile(kFindMode).best().position;
    inside_.end = end_profile(kFindMode).best().position;
    if (inside_ == before) break;
    choose_label();
  }
}

void Pulse::choose_label() {
  const Statistics rows = window_.objective().table.range(inside_.begin, inside_.end);
  double best = -kInfinity;
  for (const int label : window_.labels_for(rows)) {
    if (label == regime_) continue;
    const double labels_gain = window_.gain_of_labels({regime_, label, regime_});
    const double gain = labels_gain + window_.gain_of_rows(label, rows);
    if (gain <= best) continue;
    best = gain;
    inside_.regime = label;
    labels_gain_ = labels_gain;
  }
  gain_ = gain_at(inside_.begin, inside_.end);
}

double Pulse::gain_at(int begin, int end) const {
  window_.objective().table.fill(begin, end, rows_);
  const double inside_gain = window_.gain_of_rows(inside_.regime, rows_);
  rows_ = window_.statistics() - rows_;
  const double position_prior =
      window_.objective().log_prior_at(begin) + window_.objective().log_prior_at(end);
  return labels_gain_ + position_prior + inside_gain + window_.gain_of_rows(regime_, rows_);
}

Profile Pulse::begin_profile(Detail detail) const {
  const auto gain = [this](int begin) { return gain_at(begin, inside_.end); };
  return {gain, window_.begin() + min_length_, inside_.end - min_length_, {inside_.begin}, detail};
}

Profile Pulse::end_profile(Detail detail) const {
  const auto gain = [this](int end) { return gain_at(inside_.begin, end); };
  return {gain, inside_.begin + min_length_, window_.end() - min_length_, {inside_.end}, detail};
}

Segments Pulse::pieces() const {
  return {
      {window_.begin(), inside_.begin, regime_}, inside_, {inside_.end, window_.end(), regime_}};
}

}  // namespace vsbt
