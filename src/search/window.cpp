#include "search/window.h"

namespace vsbt {
namespace {

constexpr int kNoRegime = -3;

// In log evidence, so 2% of any odds.
constexpr double kTangentError = 0.02;

}  // namespace

Window::Window(const Partition& partition, int first, int last)
    : partition_(partition),
      first_(first),
      last_(last),
      statistics_(objective().no_rows),
      unused_{objective().no_rows},
      counts_(partition.counts()),
      lifted_score_(partition.log_prior()) {
  Statistics rows(statistics_.size());
  for (int index = first; index <= last; ++index) {
    const Segment& segment = partition[index];
    int slot = 0;
    while (slot < lifted_count_ && lifted_regime_[slot] != segment.regime) ++slot;
    Pool& pool = lifted_[slot];
    if (slot == lifted_count_) {
      lifted_regime_[lifted_count_++] = segment.regime;
      pool = partition.pools()[segment.regime];
    }
    objective().table.fill(segment.begin, segment.end, rows);
    statistics_ += rows;
    if (index > first) lifted_score_ += objective().log_prior_at(segment.begin);
    pool.statistics -= rows;
    objective().structure.change_uses(counts_, pool.uses, pool.uses - 1);
    if (--pool.uses == 0) pool.statistics.setZero();
  }
  double error = 0;
  for (int slot = 0; slot < lifted_count_; ++slot) {
    Pool& pool = lifted_[slot];
    const double rest = objective().family.evidence(pool.statistics);
    lifted_score_ += pool.evidence - rest;
    if (const Statistics* tangent = partition.tangent(lifted_regime_[slot])) {
      const Statistics& whole = partition.pools()[lifted_regime_[slot]].statistics;
      error += tangent->dot(whole - pool.statistics) - (pool.evidence - rest);
      follows_tangents_ = true;
    }
    pool.evidence = rest;
  }
  follows_tangents_ = follows_tangents_ && std::abs(error) < kTangentError;
  if (follows_tangents_) lifted_score_ += error;
}

int Window::regime_before() const { return first_ > 0 ? partition_[first_ - 1].regime : kNoRegime; }

int Window::regime_after() const {
  return last_ + 1 < partition_.size() ? partition_[last_ + 1].regime : kNoRegime;
}

std::vector<int> Window::labels_for(const Statistics& rows, int most) const {
  std::vector<int> labels = partition_.levels().nearest(objective().family.level(rows), most);
  for (const int neighbour : {regime_before(), regime_after()}) {
    const bool listed = std::find(labels.begin(), labels.end(), neighbour) != labels.end();
    if (neighbour != kNoRegime && !listed) labels.push_back(neighbour);
  }
  const auto gone = [this](int regime) { return !recurs(regime); };
  labels.erase(std::remove_if(labels.begin(), labels.end(), gone), labels.end());
  labels.push_back(kNewRegime);
  return labels;
}

double Window::gain_of_labels(std::initializer_list<int> labels) const {
  LabelCounts counts = counts_;
  std::array<int, 4> changed{};
  std::array<int, 4> step{};
  int changes = 0;
  const auto change = [&](int regime, int by) {
    int uses = outside(regime).uses;
    for (int i = 0; i < changes; ++i) uses += changed[i] == regime ? step[i] : 0;
    objective().structure.change_uses(counts, uses, uses + by);
    changed[changes] = regime;
    step[changes++] = by;
  };
  // A label that continues its neighbour adds no segment.
  int previous = regime_before();
  for (const int label : labels) {
    if (label != previous) change(label, 1);
    previous = label;
  }
  if (previous == regime_after()) change(previous, -1);
  const double position_prior =
      (*labels.begin() == regime_before() ? objective().log_prior_at(begin()) : 0) +
      (previous == regime_after() ? objective().log_prior_at(end()) : 0);
  return objective().structure.log_probability(counts) - lifted_score_ - position_prior;
}

}  // namespace vsbt
