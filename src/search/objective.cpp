#include "search/objective.h"

#include <map>
#include <utility>

namespace vsbt {
namespace {

std::vector<Stake> with_known(const std::vector<Stake>& stakes, const std::vector<int>& known) {
  std::map<int, double> amounts;
  for (const Stake& stake : stakes) amounts[stake.row] = stake.amount;
  for (const int cut : known) amounts[cut] += kKnownStake;
  std::vector<Stake> all;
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
      stakes(with_known(family.stakes(), settings.known)) {}

double Objective::find_stake(int cut) const {
  const auto before = [](const Stake& stake, int row) { return stake.row < row; };
  const auto found = std::lower_bound(stakes.begin(), stakes.end(), cut, before);
  return found != stakes.end() && found->row == cut ? found->amount : 0;
}

}  // namespace vsbt
