#include "search/partition.h"

namespace vsbt {
namespace {

// One segment in this many moves a regime's evidence from its tangent by about a thousandth.
constexpr int kManyUses = 500;

// Another number of changes than the user's costs more than any series could gain from it. The
// gains of a Window leave this out, so they still say what each cut is worth.
constexpr double kLogOtherNumber = -1e12;

Segments tidy_segments(const Segments& segments, const Ties& ties) {
  Segments joined;
  joined.reserve(segments.size());
  for (Segment segment : segments) {
    segment.begin = ties.edge_before(segment.begin);
    segment.end = ties.edge_before(segment.end);
    if (ties.any() && segment.length() == 0) continue;
    if (!joined.empty() && joined.back().regime == segment.regime) {
      joined.back().end = segment.end;
    } else {
      joined.push_back(segment);
    }
  }
  return joined;
}

}  // namespace

Segments segments_between(const std::vector<int>& cuts, int rows) {
  Segments segments{{0, rows, 0}};
  for (const int cut : cuts) {
    segments.back().end = cut;
    segments.push_back({cut, rows, count_of(segments)});
  }
  return segments;
}

std::vector<int> cuts_of(const Segments& segments) {
  std::vector<int> cuts;
  for (int i = 1; i < count_of(segments); ++i) cuts.push_back(segments[i].begin);
  return cuts;
}

int count_regimes(const Segments& segments) {
  int count = 0;
  for (const Segment& segment : segments) count = std::max(count, segment.regime + 1);
  return count;
}

Partition::Partition(const Objective& objective, const Segments& segments)
    : objective_(&objective), segments_(tidy_segments(segments, objective.ties())) {
  std::vector<int> number;
  for (Segment& segment : segments_) {
    if (segment.regime >= count_of(number)) number.resize(segment.regime + 1, -1);
    if (number[segment.regime] < 0) {
      number[segment.regime] = count_of(pools_);
      pools_.push_back({objective.no_rows});
    }
    segment.regime = number[segment.regime];
    count_segment(segment, 1);
  }
  for (int k = 0; k < count_of(pools_); ++k) {
    pools_[k].evidence = objective.family.evidence(pools_[k].statistics);
    levels_.add(objective.family.level(pools_[k].statistics), k);
    if (pools_[k].uses < kManyUses) continue;
    tangents_.resize(k + 1);
    tangents_[k] = objective.family.posterior(pools_[k].statistics)->expected_log_density();
  }
  log_prior_ = objective.structure.log_probability(counts_);
}

void Partition::count_segment(const Segment& segment, int sign) {
  Pool& pool = pools_[segment.regime];
  objective_->structure.change_uses(counts_, pool.uses, pool.uses + sign);
  pool.uses += sign;
  if (pool.uses == 0) {
    pool.statistics.setZero();
  } else {
    pool.statistics += sign * objective_->table.range(segment.begin, segment.end);
  }
}

double Partition::score() const {
  double position_prior = -kKnownLogPrior * count_of(objective_->settings.known);
  for (const Segment& segment : segments_)
    position_prior += objective_->log_prior_at(segment.begin);
  double sum = log_prior_ + position_prior;
  for (const Pool& pool : pools_) sum += pool.evidence;
  const std::optional<int>& number = objective_->settings.n_changes;
  return number && size() != *number + 1 ? sum + kLogOtherNumber : sum;
}

Regimes Partition::posteriors() const {
  Regimes regimes;
  regimes.reserve(pools_.size());
  for (const Pool& pool : pools_) regimes.push_back(objective_->family.posterior(pool.statistics));
  return regimes;
}

void Partition::set_pools(const std::vector<Statistics>& statistics) {
  for (int k = 0; k < count_of(pools_); ++k) pools_[k].statistics = statistics[k];
  has_set_pools_ = true;
}

void Partition::replace(int first, int last, Segments pieces) {
  for (Segment& piece : pieces) {
    if (piece.regime >= 0) continue;
    piece.regime = count_of(pools_);
    pools_.push_back({objective_->no_rows});
    levels_.add(objective_->family.level(objective_->table.range(piece.begin, piece.end)),
                piece.regime);
  }
  // A piece may continue its neighbour.
  if (first > 0) pieces.insert(pieces.begin(), segments_[--first]);
  if (last + 1 < size()) pieces.push_back(segments_[++last]);
  pieces = tidy_segments(pieces, objective_->ties());

  Segments touched(segments_.begin() + first, segments_.begin() + last + 1);
  for (const Segment& segment : touched) count_segment(segment, -1);
  for (const Segment& piece : pieces) count_segment(piece, 1);
  const int surplus = count_of(pieces) - count_of(touched);
  if (surplus > 0) segments_.insert(segments_.begin() + first, surplus, Segment{});
  if (surplus < 0) segments_.erase(segments_.begin() + first, segments_.begin() + first - surplus);
  std::copy(pieces.begin(), pieces.end(), segments_.begin() + first);

  touched.insert(touched.end(), pieces.begin(), pieces.end());
  for (const Segment& segment : touched) {
    Pool& pool = pools_[segment.regime];
    pool.evidence = objective_->family.evidence(pool.statistics);
  }
  log_prior_ = objective_->structure.log_probability(counts_);
}

}  // namespace vsbt
