#include "selection/count/count_fit.h"

#include <utility>

#include "background/count/wild_rows.h"
#include "posterior/cut_location.h"
#include "search/known_cuts.h"
#include "search/search.h"
#include "selection/regression/term_search.h"

namespace vsbt {
namespace {

constexpr int kMostRounds = 8;
// A rise in log evidence that decides nothing.
constexpr double kLeastRise = 0.1;

}  // namespace

CountFit::CountFit(const Task& task, std::shared_ptr<const Counts> counts, Multiplier multiplier)
    : task_(&task),
      all_(std::move(counts)),
      tame_(all_),
      multiplier_(std::move(multiplier)),
      links_{Column::Constant(all_->rows(), all_->overall_link()), Column::Zero(all_->rows())} {
  // Spikes would bend the first season, and a sharp season looks like spikes until it is fitted.
  for (int pass = 0; pass < 2; ++pass) {
    suspects_ = suspect_rows(*all_, links_);
    set_wild(suspects_);
    dispersion_.value = first_dispersion(*tame_, links_);
    if (pass > 0) break;
    links_.level.fill(tame_->overall_link());
    multiplier_.choose_waves(*tame_, segments_between({}, all_->rows()), dispersion(), links_,
                             task.monitor);
    if (multiplier_.empty()) break;
  }
}

void CountFit::set_wild(std::vector<int> wild) {
  if (wild == wild_) return;
  wild_ = std::move(wild);
  const auto tame = std::make_shared<Counts>(*all_);
  for (const int t : wild_) tame->leave_out(t);
  tame_ = tame;
}

void CountFit::build(const Segments& segments, double persistence) {
  family_ = tally(*tame_, links_, dispersion(), persistence, task_->monitor);
  objective_ = std::make_shared<const Objective>(family_, task_->settings, task_->monitor);
  partition_.emplace(*objective_, segments);
}

void CountFit::set_levels(const Segments& segments) {
  const Partition partition(*objective_, segments);
  for (const Segment& segment : partition.segments()) {
    links_.level.segment(segment.begin, segment.length())
        .fill(family_->regime(partition.pools()[segment.regime].statistics).level());
  }
}

void CountFit::search() {
  const Segments whole = segments_between({}, all_->rows());
  if (objective_) {
    set_levels(whole);
    multiplier_.fit(*tame_, whole, dispersion(), links_, task_->monitor);
    dispersion_.value = first_dispersion(*tame_, links_);
  }
  build(whole);
  settle(vsbt::search(*objective_, default_cell(all_->rows())).segments());
}

void CountFit::settle(Segments segments) {
  // In a long series neither a cut nor a trend passes for a wave, so one more choice of them is
  // enough.
  const bool is_short = all_->rows() <= kShortSeries;
  hold(segments, is_short || (score_ == -kInfinity && !multiplier_.periods().empty()));
  for (int round = 0; round < kMostRounds; ++round) {
    const Partition moved = refine(*objective_, partition_->segments());
    if (moved.segments() == partition_->segments()) break;
    const double before = score_;
    hold(moved.segments(), is_short && round == 0);
    if (score_ < before + kLeastRise) break;
  }
  // The background was fitted to suit the cuts, so doing without them needs a trial of its own.
  segments = fewest_segments(*objective_);
  if (partition_->size() <= count_of(segments) || !is_short) return;
  CountFit rival = *this;
  rival.hold(segments);
  if (rival.score_ > score_) *this = std::move(rival);
}

void CountFit::hold(const Segments& segments, bool chooses_waves) {
  Monitor& monitor = task_->monitor;
  // The multiplier needs the regimes numbered with no gaps.
  const Segments numbered = Partition(*objective_, segments).segments();
  const int regimes = Partition(*objective_, segments).counts().regimes;
  set_levels(segments);
  for (int pass = 0; pass < kMostRounds; ++pass) {
    // The first choice of waves is made under a dispersion that the season itself inflated.
    const bool chooses = chooses_waves && pass < 2;
    if (chooses) {
      multiplier_.choose_waves(*tame_, numbered, dispersion(), links_, monitor);
    } else {
      multiplier_.fit(*tame_, numbered, dispersion(), links_, monitor);
    }
    const Dispersion last = dispersion_;

    dispersion_ = learn_dispersion(*tame_, links_, regimes + multiplier_.parameters(), monitor);
    const std::vector<int> last_wild = wild_;
    set_wild(wild_among(suspects_, *all_, links_, dispersion()));
    build(segments);
    if (multiplier_.empty()) set_levels(segments);
    // The Occam factor of the multiplier hardly notices a quarter more variance, but a choice of
    // waves does.
    const bool rests = multiplier_.empty() ||
                       std::abs(dispersion() - last.value) <= last.value / (chooses ? 20 : 4);
    if (wild_ == last_wild && rests) break;
  }
  // The family's evidence, with its likelihood at the fitted levels replaced by the exact one.
  score_ = partition_->score() + sum_over_positions(*partition_) + background_score() +
           dispersion_.log_occam + log_mass_of(*tame_, links_, dispersion());
  std::vector<bool> counted(partition_->pools().size());
  for (const Segment& segment : partition_->segments()) {
    if (counted[segment.regime]) continue;
    counted[segment.regime] = true;
    score_ -= family_->log_likelihood(partition_->pools()[segment.regime].statistics,
                                      links_.level[segment.begin]);
  }
}

// A trend that the evidence may add halves the prior probability. A bend is one more parameter,
// which pays by Schwarz's criterion.
double CountFit::background_score() const {
  const bool added = multiplier_.has_trend() && !task_->settings.trend;
  return multiplier_.log_occam() + log_wild_mass(wild_, *all_) - (added ? std::log(2) : 0) -
         (multiplier_.bend() != 0 ? std::log(all_->rows()) / 2 : 0);
}

void CountFit::temper(const Segments& segments, double dispersion, double persistence) {
  dispersion_.value = dispersion;
  build(segments, persistence);
}

void CountFit::centre_season() {
  if (!all_->binomial) multiplier_.centre_season(task_->monitor);
}

}  // namespace vsbt
