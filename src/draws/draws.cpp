#include "draws/draws.h"

#include <memory>
#include <numeric>

#include "draws/chain_posterior.h"
#include "draws/drift_posterior.h"
#include "draws/line_posterior.h"
#include "draws/normal_mixture.h"

namespace vsbt {
namespace {

// The band of a longer series is solved at about so many rows, and on both sides of each cut.
constexpr int kSolvedRows = 2000;

std::unique_ptr<BaselinePosterior> posterior_of(const WorkingModel& model) {
  if (model.chain) return std::make_unique<ChainPosterior>(model, *model.chain);
  if (model.drift) return std::make_unique<DriftPosterior>(model, *model.drift);
  return std::make_unique<LinePosterior>(model);
}

// Calls visit(draw, segments) for the draws of one model. Those with the same cuts come together.
template <typename Visit>
void each_draw_of(int place, DrawTask& task, BaselinePosterior& posterior, Visit visit) {
  const WorkingModel& model = task.models[place];
  std::vector<int> own;
  for (int draw = 0; draw < count_of(task.draws); ++draw) {
    if (task.draws[draw].model == place) own.push_back(draw);
  }
  std::stable_sort(own.begin(), own.end(),
                   [&](int a, int b) { return task.draws[a].cuts < task.draws[b].cuts; });
  const ScalePosterior scales(model);
  for (const int draw : own) {
    DrawnSegments segments = segments_at(model, task.draws[draw].cuts, task.draws[draw].regimes);
    posterior.measure_misfits(segments);
    scales.draw(segments, task.random);
    visit(draw, segments);
    task.monitor.tick(20L * model.rows());
  }
}

// Calls visit(draw, segments, path) with each whole draw.
template <typename Visit>
void each_whole_draw(DrawTask& task, bool wants_path, Visit visit) {
  for (int place = 0; place < count_of(task.models); ++place) {
    const auto posterior = posterior_of(task.models[place]);
    Column path(task.models[place].rows());
    each_draw_of(place, task, *posterior, [&](int draw, DrawnSegments& segments) {
      posterior->draw(segments, task.random, wants_path, path);
      visit(draw, segments, path);
    });
  }
}

std::vector<int> solved_rows(const DrawTask& task) {
  const int count = task.models.front().rows();
  std::vector<bool> is_solved(count);
  for (int t = 0; t < count; t += std::max(count / kSolvedRows, 1)) is_solved[t] = true;
  const auto mark = [&](const std::vector<int>& cuts) {
    for (const int cut : cuts) is_solved[cut - 1] = is_solved[std::min(cut, count - 1)] = true;
  };
  mark(task.models.front().segments.end);
  for (const DrawnCuts& draw : task.draws) mark(draw.cuts);
  std::vector<int> rows;
  for (int t = 0; t < count; ++t) {
    if (is_solved[t]) rows.push_back(t);
  }
  return rows;
}

// Between the solved rows a bound keeps its distance from the reported baseline, in deviations of
// that, so it follows a drift and widens in a gap.
Column bound_between(const std::vector<int>& rows, const std::vector<NormalMixture>& mixtures,
                     double score, const std::vector<Level>& reported, const UserScale& scale) {
  const auto deviation = [&](int t) { return std::sqrt(std::max(reported[t].variance, 1e-200)); };
  Column bound(reported.size());
  double before = 0;
  for (int k = 0; k < count_of(rows); ++k) {
    const int row = rows[k];
    bound[row] = mixtures[k].quantile(score);
    const double after = (scale.to_link(bound[row]) - reported[row].mean) / deviation(row);
    for (int t = k > 0 ? rows[k - 1] + 1 : row; t < row; ++t) {
      // Weighed so that a bound that has overflowed stays infinite.
      const double share = 1.0 * (row - t) / (row - rows[k - 1]);
      const double distance = share * before + (1 - share) * after;
      bound[t] = scale.to_user(reported[t].mean + distance * deviation(t));
    }
    before = after;
  }
  return bound;
}

}  // namespace

Record draw_parameters(DrawTask& task) {
  std::vector<int> first{0};
  for (const DrawnCuts& draw : task.draws) first.push_back(first.back() + count_of(draw.cuts) + 1);
  std::vector<int> regime(first.back());
  Column level(first.back());
  Column slope(first.back());
  Column noise(first.back());
  each_whole_draw(task, false,
                  [&](int draw, const DrawnSegments& segments, const Column& /*path*/) {
                    for (int i = 0, row = first[draw]; i < count_of(segments); ++i, ++row) {
                      regime[row] = segments[i].label;
                      level[row] = segments[i].level;
                      slope[row] = segments[i].slope;
                      noise[row] = std::sqrt(segments[i].noise);
                    }
                  });
  Record table;
  table["regime"] = std::move(regime);
  table["level"] = std::move(level);
  table["slope"] = std::move(slope);
  table["noise"] = std::move(noise);
  return table;
}

void draw_baseline_rows(DrawTask& task, Eigen::Ref<Matrix> baselines) {
  each_whole_draw(task, true, [&](int draw, const DrawnSegments& /*segments*/, const Column& path) {
    const UserScale& scale = task.models[task.draws[draw].model].scale;
    for (int t = 0; t < path.size(); ++t) baselines(draw, t) = scale.to_user(path[t]);
  });
}

Record credible_band(DrawTask& task, double score) {
  const std::vector<int> rows = solved_rows(task);
  std::vector<NormalMixture> mixtures(rows.size());
  std::vector<Level> reported;
  for (int place = 0; place < count_of(task.models); ++place) {
    const WorkingModel& model = task.models[place];
    const auto posterior = posterior_of(model);
    if (place == 0) {
      std::vector<int> all(model.rows());
      std::iota(all.begin(), all.end(), 0);
      reported = posterior->marginals(fitted_segments(model), all);
    }
    each_draw_of(place, task, *posterior, [&](int /*draw*/, const DrawnSegments& segments) {
      const std::vector<Level> levels = posterior->marginals(segments, rows);
      for (int k = 0; k < count_of(rows); ++k) mixtures[k].add(levels[k], model.scale);
    });
  }
  const UserScale& scale = task.models.front().scale;
  Record band;
  band["lower"] = bound_between(rows, mixtures, -score, reported, scale);
  band["upper"] = bound_between(rows, mixtures, score, reported, scale);
  return band;
}

}  // namespace vsbt
