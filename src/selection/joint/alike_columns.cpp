#include "selection/joint/alike_columns.h"

#include "base/priors.h"

namespace vsbt {
namespace {

struct CommonLag {
  double weight;
  double pairs;  // Of neighbouring values.
};

// About each row's mean, which has whatever changes the columns share. Each column's own mean
// biases it by -(1 + weight) / rows (Nickell, 1981).
CommonLag common_lag(const Innovations& innovations) {
  const Cells& present = innovations.present;
  const Cells apart = present * (innovations.value.rowwise() - innovations.value.colwise().sum() /
                                                                   present.colwise().sum().max(1));
  const Eigen::Index steps = apart.cols() - 1;
  const Cells both = present.leftCols(steps) * present.rightCols(steps);
  const double weight = (apart.leftCols(steps) * apart.rightCols(steps)).sum() /
                        (both * apart.leftCols(steps).square()).sum();
  const double rows = both.sum() / static_cast<double>(both.rows());
  return {std::clamp(weight + (1 + weight) / rows, -kLinePersistence, kLinePersistence),
          both.sum()};
}

}  // namespace

Settings with_fewest_terms(Settings settings) {
  settings.order = settings.order.value_or(0);
  for (auto* term : {&settings.trend, &settings.wander, &settings.mixture})
    *term = term->value_or(false);
  // Without its drift, a column would find cycles in it.
  settings.bends = settings.find_periods = false;
  return settings;
}

std::optional<JointView> without_common_lag(JointView view, const Settings& settings,
                                            Monitor& monitor) {
  const Record family = view.columns.front().model->terms()["family"];
  const bool on_logs = family == Record("log");
  if (!on_logs && !(family == Record("continuous"))) return std::nullopt;
  const auto [weight, pairs] = common_lag(Innovations(view.columns));
  const double cost = kTermCost + std::log(pairs * kLagVariance) / 2;
  if (!(pairs * square(weight) / 2 > cost)) return std::nullopt;
  view.log_constant -= cost;
  view.lag = weight;
  for (ColumnFit& column : view.columns) {
    Column values = column.data->input().values.col(0);
    const Column predictions = column.predictions();
    const Column residuals = on_logs ? Column((values / predictions).log()) : values - predictions;
    double carried = 0;
    for (int t = 0; t < values.size(); ++t) {
      carried *= weight;
      values[t] = on_logs ? values[t] * std::exp(-carried) : values[t] - carried;
      if (!std::isfinite(residuals[t])) continue;
      if (on_logs) view.log_constant -= carried;
      carried = residuals[t];
    }
    column = {column.data->with_values(std::move(values)), settings, monitor};
  }
  return view;
}

}  // namespace vsbt
