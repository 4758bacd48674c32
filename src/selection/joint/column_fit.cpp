#include "selection/joint/column_fit.h"

#include <set>
#include <utility>

#include "search/number.h"
#include "selection/kinds.h"

namespace vsbt {

// A step and its return may be a swing of a drift that the column alone cannot see.
constexpr int kFewFirmCuts = 2;

ColumnData::ColumnData(const Input& all, Column values, Scale scale,
                       std::vector<std::string> families, int informative)
    : values_(std::move(values)),
      input_(all.with_values(values_.data(), 1)),
      families_(std::move(families)),
      informative_(informative) {
  input_.scale = {scale.centre, std::abs(scale.unit), false};
}

std::shared_ptr<const ColumnData> ColumnData::with_values(Column values) const {
  return std::make_shared<const ColumnData>(input_, std::move(values), input_.scale, families_,
                                            informative_);
}

Settings ColumnData::settings(Settings given) const {
  given.families = families_;
  given.log_columns = std::log(informative_);
  return given;
}

Shortlist ColumnData::weigh(const Settings& given, Monitor& monitor) const {
  return weigh_models({input_, settings(given), monitor});
}

// A given number of changes, or a chain, is that of all columns together.
ColumnFit::ColumnFit(std::shared_ptr<const ColumnData> data, Settings settings, Monitor& monitor)
    : data(std::move(data)) {
  if (std::exchange(settings.switching, false) == true) settings.bends = false;
  const Shortlist models = this->data->weigh(without_number(settings), monitor);
  model = models.entries().front();
  const auto has_changes = [&settings](const SharedCandidate& close) {
    return close->partition().size() > count_of(settings.known) + kFewFirmCuts;
  };
  is_firm = std::all_of(models.entries().begin(), models.entries().end(), has_changes);
}

ColumnFits fit_each(int count, Monitor& monitor, const std::function<ColumnFit(int)>& fit) {
  ColumnFits fits(count, {nullptr, nullptr});
  monitor.each_at_once(count, [&](int place) {
    const OwnBudget budget(kUnlimited, 0);
    fits[place] = fit(place);
  });
  return fits;
}

bool ColumnFit::could_hide_changes() const {
  Record terms = model->terms();
  return !(terms["order"] == Record(0)) || terms["trend"] == Record(true) || wanders() ||
         terms["season"].numbers().size() > 0 || terms["noise"] == Record("student") ||
         terms["noise"] == Record("mixture");
}

Column ColumnFit::predictions() const {
  Record report;
  model->describe(model->partition().segments(), model->partition().posteriors(), report);
  return report["result"]["rows"]["fitted"].numbers();
}

const Contribution& ColumnFit::contribution() const {
  if (!contribution_) contribution_ = std::make_shared<const Contribution>(model->contribution());
  return *contribution_;
}

Innovations::Innovations(const ColumnFits& columns)
    : value(count_of(columns), columns.front().data->input().rows()),
      present(value.rows(), value.cols()) {
  for (int j = 0; j < value.rows(); ++j) {
    const Partition& own = *columns[j].contribution().regimes;
    const Regimes regimes = own.posteriors();
    for (const auto& [begin, end, regime] : own.segments()) {
      const Eigen::ArrayX3f scores =
          scores_of(own.objective().family, *regimes[regime], begin, end);
      value.row(j).segment(begin, end - begin) = scores.col(0).cast<double>();
      present.row(j).segment(begin, end - begin) = scores.col(2).cast<double>();
    }
  }
}

// From the steps between rows, which a change of noise hardly touches.
double Innovations::inflation() const {
  double together = 0;
  double apart = 0;
  Column step(value.rows());
  for (int t = 1; t < value.cols(); ++t) {
    step =
        present.col(t) * present.col(t - 1) * (value.col(t).square() - value.col(t - 1).square());
    together += square(step.sum());
    apart += step.square().sum();
  }
  return together > apart ? together / apart : 1;
}

bool any_bends(const ColumnFits& columns) {
  return std::any_of(columns.begin(), columns.end(), std::mem_fn(&ColumnFit::bends));
}

int count_wanderers(const ColumnFits& columns) {
  return static_cast<int>(std::count_if(columns.begin(), columns.end(),
                                        [](const ColumnFit& column) { return column.wanders(); }));
}

Record terms_of(const ColumnFits& columns) {
  Record all = columns.front().model->terms();
  std::set<double> periods;
  for (const ColumnFit& column : columns) {
    Record own = column.model->terms();
    for (const char* name : {"order", "trend", "wander"}) {
      if (own[name].integers() > all[name].integers()) all[name] = own[name];
    }
    if (all["noise"] == Record("gaussian")) all["noise"] = own["noise"];
    if (!(own["bends"] == Record())) all["bends"] = own["bends"];
    const Column& season = own["season"].numbers();
    periods.insert(season.data(), season.data() + season.size());
  }
  Record terms = Record::of({{"family", all["family"]},
                             {"order", all["order"]},
                             {"trend", all["trend"]},
                             {"noise", all["noise"]},
                             {"wander", all["wander"]},
                             {"season", std::vector<double>(periods.begin(), periods.end())}});
  if (!(all["bends"] == Record())) terms["bends"] = all["bends"];
  return terms;
}

}  // namespace vsbt
