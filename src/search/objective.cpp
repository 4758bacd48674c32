#include "search/objective.h"

#include <utility>

namespace vsbt {

Objective::Objective(std::shared_ptr<const Family> regimes, const Settings& settings,
                     Monitor& monitor)
    : settings(settings),
      monitor(monitor),
      shared_family(std::move(regimes)),
      family(*shared_family),
      table(family.table()),
      structure(rows(), settings),
      no_rows(Statistics::Zero(table.statistics_size())),
      stakes(family.stakes()) {}

double Objective::find_stake(int cut) const {
  const auto before = [](const Stake& stake, int row) { return stake.row < row; };
  const auto found = std::lower_bound(stakes.begin(), stakes.end(), cut, before);
  return found != stakes.end() && found->row == cut ? found->amount : 0;
}

}  // namespace vsbt
