#include "selection/joint/joint_kind.h"

#include <utility>

#include "background/joint/mixing.h"
#include "selection/count/count_screen.h"
#include "selection/joint/joint_search.h"
#include "selection/joint/joint_switching.h"
#include "selection/regression/log_scale.h"
#include "selection/switching/switching_screen.h"

namespace vsbt {
namespace {

// No growth spans a hundred orders of magnitude, and the mean of such noise would overflow.
constexpr double kWidestRatio = 1e100;

// The informative ones may be of `families`. The others need not fit those.
UserColumns read_columns(const Task& task, const Channels& plain,
                         const std::vector<std::string>& families) {
  const Input& input = task.input;
  const bool on_logs = families == std::vector<std::string>{"log"};
  UserColumns user{on_logs ? Channels(input, true, task.monitor) : plain, {}, {}};
  std::vector<Scale> scales(input.columns());
  for (const Channel& channel : plain.all) scales[channel.column] = channel.scale;
  for (const Channel& channel : user.channels.all) {
    const auto values = input.values.col(channel.column).array();
    const bool is_free = count_of(user.data) >= user.channels.informative &&
                         task.settings.offers("continuous") && (!on_logs || (values <= 0).any());
    user.data.push_back(std::make_shared<const ColumnData>(
        input.frame_of(channel.column), values, scales[channel.column],
        is_free ? std::vector<std::string>{"continuous"} : families, user.channels.informative));
  }
  return user;
}

// The families that are worth fitting to all columns, with their log priors.
std::vector<std::pair<std::string, double>> families_to_try(const UserColumns& user,
                                                            const Task& task) {
  const Settings& settings = task.settings;
  if (!settings.offers("continuous")) return {{settings.families.front(), 0}};
  std::vector<std::pair<std::string, double>> families{{"continuous", 0}};
  if (settings.keeps_values) return families;
  LogScreen logs{0, 0};
  int counted = 0;
  int plainly = 0;
  int binary = 0;
  for (int j = 0; j < user.channels.informative; ++j) {
    const Input& input = user.data[j]->input();
    const auto values = input.values.col(0).array();
    const double ratio = values.isNaN().select(0, values).maxCoeff() /
                         values.isNaN().select(kInfinity, values).minCoeff();
    const LogScreen own = ratio < kWidestRatio ? screen_log_scale(input) : LogScreen();
    logs.overall += own.overall;
    logs.local += own.local;
    const CountScreen screen = screen_counts({input, settings, task.monitor});
    counted += static_cast<int>(screen.verdict != Countedness::kNot);
    plainly += static_cast<int>(screen.verdict == Countedness::kPlainly);
    binary += static_cast<int>(screen.binomial);
  }
  if (counted == user.channels.informative) {
    const char* family = binary == counted && binary > 0 ? "binomial" : "count";
    if (plainly > 0) return {{family, 0}};
    families.emplace_back(family, 0);
  }
  if (settings.offers("log") && std::max(logs.overall, logs.local) > kLeastLogScreen)
    families.emplace_back("log", -kLogScaleCost);
  return families;
}

// What the regressors do to each unit of a panel. It is kept out of the mixtures, in which no
// unit's regressors could explain another's. Shared regressors need no such care.
Cells own_regressions(const UserColumns& user, const Input& input) {
  Cells effects = Cells::Zero(input.is_panel() ? user.channels.informative : 0, input.rows());
  for (int j = 0; j < effects.rows(); ++j)
    effects.row(j) = regression_on_moves(user.channels.all[j], user.data[j]->input().regressors);
  return effects;
}

Mixing unmixed(const UserColumns& user, const Input& input) {
  const Channels& channels = user.channels;
  const Cells empty(channels.informative, input.rows());
  Mixing mixing{empty, empty,
                empty, own_regressions(user, input),
                {},    Column::Ones(empty.rows()),
                0,     channels.log_jacobian};
  for (int j = 0; j < channels.informative; ++j) {
    const Channel& channel = channels.all[j];
    const Column predictions = user.fits[j].predictions();
    double last = 0;
    for (int t = 0; t < predictions.size(); ++t) {
      const double apart = input.is_panel() ? mixing.unmixed(j, t) : 0;
      const double expected = channel.standardised(predictions[t]) - apart;
      const bool is_present = channel.present[t] > 0;
      if (std::isfinite(expected) || is_present)
        last = std::isfinite(expected) ? expected : channel.value[t] - apart;
      mixing.expected(j, t) = last;
      mixing.value(j, t) = is_present ? channel.value[t] - apart : last;
    }
    mixing.present.row(j) = channel.present;
  }
  return mixing;
}

JointView view_of(const Mixing& mixing, const UserColumns& user, double log_prior,
                  const Task& task) {
  JointView view{{},
                 mixing.factors,
                 mixing.log_constant + log_prior,
                 1,
                 std::make_shared<const Cells>(mixing.map),
                 mixing.noise};
  const auto count = static_cast<int>(mixing.value.rows());
  view.columns = fit_each(count, task.monitor, [&](int j) {
    return ColumnFit(
        std::make_shared<const ColumnData>(user.data[j]->input(), mixing.column(j), Scale(),
                                           std::vector<std::string>{"continuous"}, count),
        abrupt(task.settings), task.monitor);
  });
  return view;
}

// The columns as they are; without their shared noise; and with what they share gathered in a few.
void search_views(const std::shared_ptr<const UserColumns>& user, double log_prior, bool can_mix,
                  const Task& task, Shortlist& shortlist) {
  JointSearch search(user, task);
  const JointView own{user->fits, 0, log_prior, repetition_in(user->fits, task.monitor), nullptr};
  std::vector<Mixing> mixings;
  if (can_mix) {
    Mixing mixing = unmixed(*user, task.input);
    if (mixing.whiten(task.monitor)) mixings.push_back(mixing);
    if (mixing.gather(task.monitor)) mixings.push_back(std::move(mixing));
  }
  search.start_from(1 + count_of(mixings), [&](int place) {
    return place == 0 ? own : view_of(mixings[place - 1], *user, log_prior, task);
  });
  search.try_alike();
  const JointSearch::Entry leader = search.best();
  if (task.settings.switching != true) {
    search.pool();
    search.hand_over(shortlist);
  }
  if (may_switch(task.settings)) offer_joint_switching(user, own, leader, task, shortlist);
}

}  // namespace

void offer_joint(const Task& task, Shortlist& shortlist) {
  const Channels plain(task.input, false, task.monitor);
  const auto given =
      std::make_shared<const UserColumns>(read_columns(task, plain, task.settings.families));
  if (given->channels.informative == 1) {
    const Shortlist own = given->data.front()->weigh(task.settings, task.monitor);
    for (const SharedCandidate& model : own.entries())
      shortlist.offer(std::make_shared<LoneCandidate>(given, model, task));
    return;
  }

  // All columns are of one family: that under which they do best, each alone.
  std::shared_ptr<const UserColumns> best;
  std::pair<std::string, double> chosen;
  double best_score = -kInfinity;
  for (const auto& family : families_to_try(*given, task)) {
    UserColumns user = read_columns(task, plain, {family.first});
    // A column that follows from others on one scale alone would leave scores of different data.
    if (user.channels.informative != given->channels.informative) continue;
    double score = family.second;
    user.fits = fit_each(user.channels.informative, task.monitor, [&](int j) {
      return ColumnFit(user.data[j], abrupt(task.settings), task.monitor);
    });
    for (const ColumnFit& fit : user.fits) score += fit.model->score();
    if (best && score <= best_score) continue;
    best = std::make_shared<const UserColumns>(std::move(user));
    chosen = family;
    best_score = score;
  }
  search_views(best, chosen.second, chosen.first == "continuous" || chosen.first == "log", task,
               shortlist);
}

}  // namespace vsbt
