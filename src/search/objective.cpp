#include "search/objective.h"

#include <map>
#include <utility>

namespace vsbt {
namespace {

std::vector<CutPrior> all_cut_priors(const Family& family, const Settings& settings,
                                     double invitation) {
  std::map<int, double> amounts;
  for (const CutPrior& cut_prior : family.cut_priors()) amounts[cut_prior.row] = cut_prior.amount;
  for (const int cut : settings.known) amounts[cut] += kKnownLogPrior;
  for (const int cut : settings.invited) amounts[cut] += invitation;
  std::vector<CutPrior> all;
  all.reserve(amounts.size());
  for (const auto& [row, amount] : amounts) all.push_back({row, amount});
  return all;
}

}  // namespace

Objective::Objective(std::shared_ptr<const Family> regimes, const Settings& settings,
                     Monitor& monitor)
    : settings(settings),
      monitor(monitor),
      shared_family(std::move(regimes)),
      family(*shared_family),
      table(family.table()),
      structure(rows(), settings),
      no_rows(Statistics::Zero(table.statistics_size())),
      cut_priors(all_cut_priors(family, settings, structure.invitation())) {}

double Objective::find_log_prior(int cut) const {
  const auto before = [](const CutPrior& cut_prior, int row) { return cut_prior.row < row; };
  const auto found = std::lower_bound(cut_priors.begin(), cut_priors.end(), cut, before);
  return found != cut_priors.end() && found->row == cut ? found->amount : 0;
}

}  // namespace vsbt
