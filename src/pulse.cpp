#include "pulse.h"

namespace vsbt {
namespace {

struct Stretch {
  int begin = 0;
  int end = 0;
  double log_ratio = 0;
};

// Sums of standardised residuals, of their squares and of scored rows over blocks of equal length.
struct Blocks {
  Eigen::ArrayXf sum;
  Eigen::ArrayXf squares;
  Eigen::ArrayXf rows;
  int count;
  int length;

  void double_length() {
    count /= 2;
    length *= 2;
    for (Eigen::ArrayXf* values : {&sum, &squares, &rows}) {
      float* data = values->data();
      for (Eigen::Index i = 0; i < count; ++i) data[i] = data[2 * i] + data[2 * i + 1];
    }
  }
};

Blocks residual_blocks(const Partition& partition, const Segment& segment) {
  const Model& model = partition.model();
  const GaussGamma regime = model.regime.posterior(partition.pools()[segment.regime].statistics);
  const int size = segment.length();
  Blocks blocks{Eigen::ArrayXf::Zero(size), Eigen::ArrayXf::Zero(size), Eigen::ArrayXf::Zero(size),
                size, 1};
  const double scale = std::sqrt(regime.noise_precision());
  for (int i = 0; i < size; ++i) {
    const double weight = model.design.weight(segment.begin + i);
    if (weight == 0) continue;
    const double residual = scale * model.design.residual(segment.begin + i, regime.mean);
    blocks.sum[i] = static_cast<float>(weight * residual);
    blocks.squares[i] = static_cast<float>(weight * residual * residual);
    blocks.rows[i] = 1;
    model.monitor.tick(model.design.coefficients());
  }
  return blocks;
}

// Improves `best` with runs of `span` blocks, by the likelihood ratio of a mean and a variance of
// their own. Only the runs with the most extreme sums need the logarithm.
template <int span>
void try_runs(const Blocks& blocks, Stretch& best) {
  const auto run = [](const Eigen::ArrayXf& values, int i) {
    return values.segment<span>(i).sum();
  };
  std::array<int, 3> where{};
  std::array<float, 3> record{};
  for (int i = 0; i + span <= blocks.count; ++i) {
    const float excess = run(blocks.squares, i) - run(blocks.rows, i);
    const std::array<float, 3> extreme{std::abs(run(blocks.sum, i)), excess, -excess};
    for (int kind = 0; kind < 3; ++kind) {
      if (extreme[kind] <= record[kind]) continue;
      record[kind] = extreme[kind];
      where[kind] = i;
    }
  }
  for (const int i : where) {
    const double rows = run(blocks.rows, i);
    if (rows < 1) continue;
    const double squares = run(blocks.squares, i);
    const double scatter = std::max(squares - square(run(blocks.sum, i)) / rows, 0.0);
    // Two imaginary rows of ordinary noise, as in the prior.
    const double log_ratio =
        (squares - rows - (rows + 2) * std::log((scatter + 2) / (rows + 2))) / 2;
    if (log_ratio > best.log_ratio) {
      best = {i * blocks.length, (i + span) * blocks.length, log_ratio};
    }
  }
}

// Tries lengths 3, 4, 6, 8, 12, ..., each in steps of at most a third of itself: linear time.
Stretch oddest_stretch(Blocks blocks, int min_length) {
  Stretch best;
  for (; blocks.count >= 4; blocks.double_length()) {
    if (4 * blocks.length < min_length) continue;
    try_runs<3>(blocks, best);
    try_runs<4>(blocks, best);
  }
  return best;
}

}  // namespace

Pulse::Pulse(const Partition& partition, int index, double margin)
    : window_(partition, index, index),
      regime_(partition[index].regime),
      min_length_(partition.model().settings.min_length),
      rows_(window_.statistics()) {
  const Segment& segment = partition[index];
  if (segment.length() / 3 < min_length_) return;
  const Stretch stretch = oddest_stretch(residual_blocks(partition, segment), min_length_);
  // The grid can miss a third of a pulse.
  const double hope =
      1.5 * stretch.log_ratio + 2 * partition.model().structure.log_cut_odds(partition.size() + 1);
  if (stretch.end == 0 || hope < -margin) return;

  inside_.begin = std::clamp(segment.begin + stretch.begin, segment.begin + min_length_,
                             segment.end - 2 * min_length_);
  inside_.end = std::clamp(segment.begin + stretch.end, inside_.begin + min_length_,
                           segment.end - min_length_);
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
  const Statistics rows = window_.model().table.range(inside_.begin, inside_.end);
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
  window_.model().table.fill(begin, end, rows_);
  const double inside_gain = window_.gain_of_rows(inside_.regime, rows_);
  rows_ = window_.statistics() - rows_;
  const double stakes = window_.model().stake_at(begin) + window_.model().stake_at(end);
  return labels_gain_ + stakes + inside_gain + window_.gain_of_rows(regime_, rows_);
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
