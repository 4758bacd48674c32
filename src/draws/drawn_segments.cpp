#include "draws/drawn_segments.h"

namespace vsbt {
namespace {

// As in the prior of a regime: its noise is that of its source, on the word of so many rows.
constexpr double kPriorNoiseRows = 2;
// With fewer degrees of freedom, a level would have no variance.
constexpr double kLeastNoiseDf = 3;

// The place in `cuts`, which must not be empty, of the one that is nearest to `cut`.
int nearest_among(const std::vector<int>& cuts, int count, int cut) {
  const auto above =
      static_cast<int>(std::lower_bound(cuts.begin(), cuts.begin() + count, cut) - cuts.begin());
  const bool is_below = above == count || (above > 0 && cut - cuts[above - 1] <= cuts[above] - cut);
  return above - static_cast<int>(is_below);
}

// Between two cuts that are fitted ones, each segment takes the fitted one that it overlaps most.
void find_sources(const FittedSegments& fitted, DrawnSegments& segments) {
  const int added = count_of(fitted.end) - 1;
  for (int first = 0, last = 0; first < count_of(segments); first = last) {
    for (++last; last < count_of(segments) && segments[last].change == added;) ++last;
    int lowest = first > 0 ? segments[first].change + 1 : 0;
    const int highest = last < count_of(segments) ? segments[last].change : added;
    for (int i = first; i < last; ++i) {
      DrawnSegment& segment = segments[i];
      const auto overlap = [&](int k) {
        return std::min(segment.end, fitted.end[k]) - std::max(segment.begin, fitted.begin(k));
      };
      segment.source = lowest;
      for (int k = lowest + 1; k <= highest && fitted.begin(k) < segment.end; ++k) {
        if (overlap(k) > overlap(segment.source)) segment.source = k;
      }
      lowest = segment.source;
    }
  }
}

// The longest part of a fitted segment keeps its regime, and so do those beyond a pulse.
void assign_regimes(const WorkingModel& model, DrawnSegments& segments) {
  const auto length = [&](int i) { return segments[i].end - segments[i].begin; };
  int regimes = count_of(model.labels);
  for (int first = 0, last = 0; first < count_of(segments); first = last) {
    int longest = first;
    for (; last < count_of(segments) && segments[last].source == segments[first].source; ++last) {
      if (length(last) > length(longest)) longest = last;
    }
    for (int i = first; i < last; ++i) {
      const bool keeps = (i - longest) % 2 == 0;
      segments[i].regime = keeps ? model.segments.regime[segments[i].source] : regimes++;
      if (i > 0 && segments[i].regime == segments[i - 1].regime)
        segments[length(i) > length(i - 1) ? i - 1 : i].regime = regimes++;
    }
  }
}

void label_regimes(const WorkingModel& model, DrawnSegments& segments) {
  std::vector<int> labels = model.labels;
  int next = model.reported_regimes;
  for (DrawnSegment& segment : segments) {
    if (segment.regime >= count_of(labels)) labels.resize(segment.regime + 1);
    if (labels[segment.regime] == 0) labels[segment.regime] = ++next;
    segment.label = labels[segment.regime];
  }
}

}  // namespace

// A drawn cut is a fitted one, moved, if each is the other's nearest.
DrawnSegments segments_at(const WorkingModel& model, const std::vector<int>& cuts,
                          const std::vector<int>& regimes) {
  const std::vector<int>& fitted = model.segments.end;
  const int added = count_of(fitted) - 1;
  DrawnSegments segments{{0, model.rows(), added}};
  for (int i = 0; i < count_of(cuts); ++i) {
    const int twin = added > 0 ? nearest_among(fitted, added, cuts[i]) : added;
    const bool is_twin = added > 0 && nearest_among(cuts, count_of(cuts), fitted[twin]) == i;
    segments.back().end = cuts[i];
    segments.push_back({cuts[i], model.rows(), is_twin ? twin : added});
  }
  find_sources(model.segments, segments);
  if (model.chain) {
    for (int i = 0; i < count_of(segments); ++i) {
      // A path that never switches has no site to name its regime.
      segments[i].regime = regimes.empty() ? model.segments.regime[segments[i].source] : regimes[i];
      segments[i].source = model.chain->sources[segments[i].regime];
    }
  } else {
    assign_regimes(model, segments);
  }
  label_regimes(model, segments);
  for (DrawnSegment& segment : segments) {
    segment.noise = model.segments.noise[segment.source];
    segment.gate_slope = model.changes.gate_slope[segment.change];
  }
  return segments;
}

DrawnSegments fitted_segments(const WorkingModel& model) {
  return segments_at(model, {model.segments.end.begin(), model.segments.end.end() - 1},
                     model.segments.regime);
}

ScalePosterior::ScalePosterior(const WorkingModel& model)
    : model_(model), through_(Eigen::Array2Xd::Zero(2, model.squares.size() + 1)) {
  for (int t = 0; t < model.squares.size(); ++t) {
    through_.col(t + 1) = through_.col(t);
    if (!std::isnan(model.squares[t])) through_.col(t + 1) += Eigen::Array2d(1, model.squares[t]);
  }
}

void ScalePosterior::draw(DrawnSegments& segments, Random& random) const {
  const auto pool_of = [this](const DrawnSegment& one) {
    return model_.shares_noise ? 0 : one.regime;
  };
  int pools = 0;
  for (DrawnSegment& segment : segments) {
    pools = std::max(pools, pool_of(segment) + 1);
    segment.long_run_ratio = random.variance_ratio(model_.segments.long_run_df[segment.source]);
    if (segment.gate_slope > 0)
      segment.gate_slope *= std::exp(model_.changes.gate_error[segment.change] * random.normal());
  }
  if (model_.is_counted()) return;
  Eigen::Array2Xd sums = Eigen::Array2Xd::Zero(2, pools);
  for (const DrawnSegment& segment : segments) {
    auto own = sums.col(pool_of(segment));
    if (own[0] == 0) own << kPriorNoiseRows, kPriorNoiseRows * segment.noise;
    Eigen::Array2d errors = through_.col(segment.end) - through_.col(segment.begin);
    errors[1] += segment.misfit;
    own += errors.max(0.0);
  }
  Column noise(pools);
  for (int pool = 0; pool < pools; ++pool) {
    const double rows = sums(0, pool);
    if (rows == 0) continue;
    // Each coefficient uses up a row, but under its prior not all of them can.
    const double left = std::max(rows - model_.parameters, rows / 2);
    noise[pool] = sums(1, pool) / left *
                  random.variance_ratio(std::max(left * model_.noise_rows, kLeastNoiseDf));
  }
  for (DrawnSegment& segment : segments) {
    segment.long_run_ratio *= noise[pool_of(segment)] / segment.noise;
    segment.noise = noise[pool_of(segment)];
  }
}

}  // namespace vsbt
