#include "selection/joint/pooled_series.h"

#include <utility>

namespace vsbt {
namespace {

// A row with less than this share of the usual information has a wild estimate that says nothing.
constexpr double kLeastInformation = 0.01;

struct RowEstimates {
  Column value;
  Column information;
};

// By least squares across the columns, whose `reach` is how far a shared change of 1 moves them.
RowEstimates shift_by_row(const Innovations& innovations, const Cells& reach) {
  const Column information = (innovations.present * reach.square()).colwise().sum();
  const Column score = (innovations.value * reach).colwise().sum();
  return {score / information, information};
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

Cells regressor_of(const UserColumns& user, int term) {
  Cells values(user.channels.informative, user.data.front()->input().rows());
  for (int j = 0; j < values.rows(); ++j) {
    const auto own = user.data[j]->input().regressors.col(term).array();
    values.row(j) = own.isNaN().select(0, own);
  }
  return values;
}

// Null if too few rows have an estimate, or if those do not vary.
std::shared_ptr<const ColumnData> as_column(const RowEstimates& rows, const Task& task) {
  const Eigen::Array<bool, Eigen::Dynamic, 1> counts =
      rows.information > kLeastInformation * rows.information.mean() && rows.value.isFinite();
  const auto count = static_cast<double>(counts.count());
  if (count < 2 * task.settings.end_length) return nullptr;
  const double usual = std::exp(counts.select(rows.information.log(), 0).sum() / count);
  const Column weights = counts.select(rows.information / usual, 1);
  const Column kept = counts.select(weights, 0);
  const Column value = counts.select(rows.value, 0);
  const double centre = (kept * value).sum() / kept.sum();
  const double spread = std::sqrt((kept * (value - centre).square()).sum() / count);
  if (!std::isnormal(spread)) return nullptr;

  Input frame;
  new (&frame.values) Eigen::Map<const Matrix>(nullptr, task.input.rows(), 0);
  frame.position = task.input.position;
  frame.clock = task.input.clock;
  frame.regressors.resize(task.input.rows(), 0);
  if ((weights - 1).abs().maxCoeff() > 1e-9) frame.weights = weights;
  return std::make_shared<const ColumnData>(frame,
                                            counts.select((value - centre) / spread, kNotANumber),
                                            Scale(), std::vector<std::string>{"continuous"}, 1);
}

}  // namespace

std::vector<PooledSeries> pooled_series(const JointView& view, const UserColumns& user,
                                        const Task& task) {
  const Settings& settings = task.settings;
  const Innovations innovations(view.columns);
  std::vector<PooledSeries> all;
  const auto add = [&](const char* aspect, const RowEstimates& rows) {
    task.monitor.tick(innovations.value.size());
    if (auto data = as_column(rows, task)) all.push_back({aspect, std::move(data)});
  };
  if (settings.varies("level") || settings.varies("slope")) {
    const Cells reach = in_view(Cells::Ones(innovations.value.rows(), 1), view, user.channels);
    add("level", shift_by_row(innovations, reach.replicate(1, task.input.rows())));
  }
  const auto terms = static_cast<int>(user.data.front()->input().regressors.cols());
  for (int term = 0; term < terms && settings.varies("regressors"); ++term) {
    const Cells reach = in_view(regressor_of(user, term), view, user.channels);
    add("regressors", shift_by_row(innovations, reach));
  }
  if (settings.varies("noise")) add("noise", loudness_by_row(innovations));
  return all;
}

}  // namespace vsbt
