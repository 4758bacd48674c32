#include "selection/joint/pooled_series.h"

#include <set>
#include <utility>

namespace vsbt {
namespace {

// A row with less than this share of the usual information has a wild estimate that says nothing.
constexpr double kLeastInformation = 0.01;
// Enough to see whether half of the values are repeats.
constexpr int kRowsForTies = 200;

struct RowEstimates {
  Column value;
  Column information;
  // For an information of 1: see `PooledSeries`.
  double fitted_variance = 0;
  double own_variance = 0;
  double freedom = 0;
};

// By least squares across the columns, whose `reach` is how far a shared change of 1 moves them.
RowEstimates shift_by_row(const Innovations& innovations, const Cells& reach) {
  const Column information = (innovations.present * reach.square()).colwise().sum();
  const Column score = (innovations.value * reach).colwise().sum();
  const Column estimate = (information > 0).select(score / information, 0);
  const double cells = innovations.present.sum();
  const double squares = innovations.value.square().sum();
  const double freedom = cells - static_cast<double>((information > 0).count());
  return {estimate, information, squares / cells, (squares - (estimate * score).sum()) / freedom,
          freedom};
}

// The cube root of a mean square is nearly Gaussian (Wilson and Hilferty, 1931). Its mean is
// 1 - 2 / (9 n) for n columns.
RowEstimates loudness_by_row(const Innovations& innovations) {
  const Column count = innovations.present.colwise().sum();
  const Column squares = innovations.value.square().colwise().sum();
  return {(squares / count).pow(1.0 / 3) / (1 - 2 / (9 * count)), count};
}

// Of the user's columns, in those of the view.
Cells in_view(Cells reach, const JointView& view, const Channels& channels) {
  if (!view.map) return reach;
  for (int j = 0; j < reach.rows(); ++j)
    reach.row(j) *= std::copysign(view.noise[j], channels.all[j].scale.unit);
  return view.map->matrix() * reach.matrix();
}

// Less what the lag carries over, as with the values.
Cells regressor_of(const UserColumns& user, int term, double lag) {
  Cells values(user.channels.informative, user.data.front()->input().rows());
  for (int j = 0; j < values.rows(); ++j) {
    const auto own = user.data[j]->input().regressors.col(term).array();
    values.row(j) = own.isNaN().select(0, own);
  }
  for (Eigen::Index t = values.cols() - 1; t > 0; --t) values.col(t) -= lag * values.col(t - 1);
  return values;
}

bool has_ties(const Column& values) {
  std::set<double> distinct;
  int count = 0;
  for (int t = 0; t < std::min(count_of(values), kRowsForTies); ++t) {
    if (std::isnan(values[t])) continue;
    distinct.insert(values[t]);
    ++count;
  }
  return 2 * count_of(distinct) <= count;
}

// Nothing if too few rows have an estimate, or if those do not vary.
std::optional<PooledSeries> as_series(int place, const RowEstimates& rows, const Task& task) {
  const Eigen::Array<bool, Eigen::Dynamic, 1> counts =
      rows.information > kLeastInformation * rows.information.mean() && rows.value.isFinite();
  const auto count = static_cast<double>(counts.count());
  if (count < 2 * task.settings.end_length) return std::nullopt;
  const double usual = std::exp(counts.select(rows.information.log(), 0).sum() / count);
  const Column weights = counts.select(rows.information / usual, 1);
  const Column kept = counts.select(weights, 0);
  const Column value = counts.select(rows.value, 0);
  const double centre = (kept * value).sum() / kept.sum();
  const double spread = std::sqrt((kept * (value - centre).square()).sum() / count);
  if (!std::isnormal(spread)) return std::nullopt;

  Input frame;
  new (&frame.values) Eigen::Map<const Matrix>(nullptr, task.input.rows(), 0);
  frame.position = task.input.position;
  frame.clock = task.input.clock;
  frame.regressors.resize(task.input.rows(), 0);
  if ((weights - 1).abs().maxCoeff() > 1e-9) frame.weights = weights;
  const Column values = counts.select((value - centre) / spread, kNotANumber);
  const double unit = usual * square(spread);
  return PooledSeries{place,
                      std::make_shared<const ColumnData>(frame, values, Scale(),
                                                         std::vector<std::string>{"continuous"}, 1),
                      count,
                      rows.fitted_variance / unit,
                      rows.own_variance / unit,
                      rows.own_variance > 0 ? rows.freedom : 0,
                      has_ties(values)};
}

}  // namespace

std::vector<PooledSeries> pooled_series(const JointView& view, const UserColumns& user,
                                        const Task& task) {
  const Settings& settings = task.settings;
  const Innovations innovations(view.columns);
  std::vector<PooledSeries> all;
  const auto add = [&](int place, const RowEstimates& rows) {
    task.monitor.tick(innovations.value.size());
    if (auto series = as_series(place, rows, task)) all.push_back(std::move(*series));
  };
  if (settings.varies("level") || settings.varies("slope")) {
    const Cells reach = in_view(Cells::Ones(innovations.value.rows(), 1), view, user.channels);
    add(0, shift_by_row(innovations, reach.replicate(1, task.input.rows())));
  }
  const auto terms = static_cast<int>(user.data.front()->input().regressors.cols());
  for (int term = 0; term < terms && settings.varies("regressors"); ++term) {
    const Cells reach = in_view(regressor_of(user, term, view.lag), view, user.channels);
    add(1 + term, shift_by_row(innovations, reach));
  }
  // A drift that is pooled already is still in the innovations, and would be counted again as
  // noise.
  const bool drifts = view.pooled.count(0) > 0 && view.pooled.at(0).could_hide_changes();
  if (settings.varies("noise") && !drifts) add(1 + terms, loudness_by_row(innovations));
  return all;
}

}  // namespace vsbt
