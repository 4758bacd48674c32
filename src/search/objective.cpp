#include "search/objective.h"

#include <map>
#include <utility>

namespace vsbt {
namespace {

std::vector<Stake> all_stakes(const Family& family, const Settings& settings, double invitation) {
  std::map<int, double> amounts;
  for (const Stake& stake : family.stakes()) amounts[stake.row] = stake.amount;
  for (const int cut : settings.known) amounts[cut] += kKnownStake;
  for (const int cut : settings.invited) amounts[cut] += invitation;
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
      stakes(all_stakes(family, settings, structure.invitation())) {}

double Objective::find_stake(int cut) const {
  const auto before = [](const Stake& stake, int row) { return stake.row < row; };
  const auto found = std::lower_bound(stakes.begin(), stakes.end(), cut, before);
  return found != stakes.end() && found->row == cut ? found->amount : 0;
}

}  // namespace vsbt
