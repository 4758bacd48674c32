#include "watch/shiryaev_roberts.h"

#include <tuple>
#include <utility>

namespace vsbt {

namespace {

// Where rows say little, as among rare events or in a random walk, changes that nothing speaks
// for would add up to the bar. So only the odds beyond these count.
constexpr double kIdleOdds = 2;
// A change must be larger than `min_size` with a probability of 95%.
constexpr double kSureErrors = 1.645;
// The prior odds that a series which has left its regimes goes back to them, and not further on.
constexpr double kReturnOdds = 3;
// A change that has lasted so many rows is no burst, and is known well enough to show its own end.
constexpr int kHomeRows = 40;
// Chance raises a false change on rows that then return too. It seldom gives this much more log
// evidence than the bar asks, so only such a burst has an end to tell.
constexpr double kClearBurst = 3;
// That of each row at about 1.5 deviations. The end of a fainter one would be a guess.
constexpr double kBurstRowEvidence = 1;
// Where only one side is told, a step that was taken for noise is looked at in many rows.
constexpr double kClearErrors = 3;

}  // namespace

// Half of the false changes fall on a side that is not told.
ShiryaevRoberts::ShiryaevRoberts(const WatchPlan& plan)
    : plan_(plan), bar_(plan.side == 0 ? plan.arl : plan.arl / 2) {
  columns_.reserve(plan.columns.size());
  for (const ColumnPlan& column : plan.columns) columns_.emplace_back(column);
  if (plan.chain) chain_.emplace(plan);
}

void ShiryaevRoberts::see(const std::vector<Column>& terms, int after) {
  double support = 0;
  bool has_value = false;
  for (int c = 0; c < count_of(columns_); ++c) {
    const bool is_weighed = chain_ && columns_[c].has_value();
    const double explained = is_weighed ? chain_->density(c) : 1;
    const double own =
        columns_[c].see(terms[c], is_in_chain() ? std::optional(explained) : std::nullopt);
    if (is_weighed) support += std::log(explained / own) / plan_.redundancy;
    support += columns_[c].home_support() / plan_.redundancy;
    has_value = has_value || columns_[c].has_value();
  }
  if (chain_) chain_->see(after, !is_away_ && !last_.is_held);
  if (!(chain_ ? is_away_ : has_home_) || !has_value) return;
  if (return_evidence_ < 1) return_after_ = after;
  return_evidence_ = (return_evidence_ + 1) * std::exp(std::min(support, kMostRowEvidence));
  if (!has_home_ || return_evidence_ >= 1) return;
  burst_score_ -= support;
  for (ColumnWatch& column : columns_) column.follow_burst(false);
}

// A change that is about to be told may be just this.
bool ShiryaevRoberts::has_returned(int rows) const {
  return return_evidence_ >= (alert(rows) >= 1 ? evidence(rows) / kReturnOdds : bar_.height());
}

void ShiryaevRoberts::go_home(int rows, bool is_replay) {
  std::vector<Bearing> from;
  std::vector<Bearing> to;
  for (ColumnWatch& column : columns_) {
    const Excursion ended = column.go_home(rows - left_home_);
    from.push_back(ended.away);
    to.push_back(ended.home);
  }
  if (!is_replay) alarms_.push_back(alarm_between(rows, return_after_, from, to));
  // A change that came back was not borne out, so a series that keeps bursting needs more each
  // time.
  bar_.note_change();
  spans_.clear();
  last_ = {};
}

void ShiryaevRoberts::follow_chain(int rows, bool has_value, bool tells) {
  if (!chain_) return;
  if (is_away_ && has_returned(rows)) {
    const int regime = chain_->likeliest();
    if (tells && regime != chain_->present())
      tell_switch(rows, regime, std::max(return_after_, chain_->after(regime)));
    chain_->enter(regime);
    for (ColumnWatch& column : columns_) {
      column.suspects().clear();
      column.close_case();
    }
    spans_.clear();
    last_ = {};
    is_away_ = false;
  }
  if (is_away_) return;
  if (const int regime = chain_->arrival(); has_value && regime != kOutOfChain) {
    if (tells) tell_switch(rows, regime, chain_->after(regime));
    chain_->enter(regime);
  }
  for (int c = 0; c < count_of(columns_); ++c)
    columns_[c].follow(chain_->bearing(c, chain_->likeliest(), columns_[c].bearing()));
}

void ShiryaevRoberts::tell_switch(int rows, int regime, int after) {
  const int present = chain_->present();
  std::vector<Bearing> from;
  std::vector<Bearing> to;
  for (int c = 0; c < count_of(columns_); ++c) {
    const Bearing& own = columns_[c].bearing();
    from.push_back(present == kOutOfChain ? own : chain_->bearing(c, present, own));
    to.push_back(chain_->bearing(c, regime, own));
  }
  alarms_.emplace_back(alarm_between(rows, after, from, to)).regime = regime;
}

// It is of the aspect and the column in which the two differ most, by the divergence of one normal
// law from another.
Alarm ShiryaevRoberts::alarm_between(int rows, int after, const std::vector<Bearing>& all_from,
                                     const std::vector<Bearing>& all_to) const {
  Alarm alarm{rows, after, 0, "level", 0, {}, {}, kOutOfChain, false};
  double most = -1;
  for (int c = 0; c < count_of(columns_); ++c) {
    const ColumnWatch& column = columns_[c];
    const Bearing& from = all_from[c];
    const Bearing& to = all_to[c];
    const Stance before = alarm.before.emplace_back(column.stance(from, from));
    const Stance now = alarm.now.emplace_back(column.stance(to, to));
    const auto weigh = [&](const char* aspect, double size, double divergence) {
      const bool is_large = std::abs(size) >= plan_.columns[c].least_size;
      if (std::pair(is_large, divergence) <= std::pair(alarm.is_told, most)) return;
      std::tie(alarm.column, alarm.aspect, alarm.size, alarm.is_told, most) =
          std::tuple(c, aspect, size, is_large, divergence);
    };
    const double rise = now.level - before.level;
    weigh("level", rise, square(rise) / (square(now.spread) + square(before.spread)));
    if (plan_.tells_noise && plan_.columns[c].has_noise)
      weigh("noise", column.stance(to, from).spread - before.spread,
            square(std::log(to.noise / from.noise) / 2));
  }
  alarm.is_told = alarm.is_told && is_on_side(alarm.size);
  return alarm;
}

void ShiryaevRoberts::open_span(int after) {
  if (count_of(spans_) == kSpans) merge_spans(after);
  spans_.push_back(after);
  for (ColumnWatch& column : columns_) column.open_span(after);
}

// Joins the two that are shortest for their age.
void ShiryaevRoberts::merge_spans(int rows) {
  const auto cost = [&](int span) {
    const int end = span_end(span + 1, rows);
    return (end - spans_[span]) / (rows - end + 1.0);
  };
  int best = 0;
  for (int span = 1; span + 1 < count_of(spans_); ++span) {
    if (cost(span) < cost(best)) best = span;
  }
  spans_.erase(spans_.begin() + best + 1);
  for (ColumnWatch& column : columns_) column.suspects().merge(best);
}

// A change is in one column, or in any number. The first holds whatever their correlation, and the
// second counts no more of them than are independent.
double ShiryaevRoberts::evidence(int rows) const {
  const int width = count_of(columns_);
  double sum = 0;
  for (int span = 0; span < count_of(spans_); ++span) {
    const double length = span_end(span, rows) - spans_[span];
    double odds = 0;
    LogProduct together;
    for (const ColumnWatch& column : columns_) {
      const double own = column.suspects().evidence(span) / length;
      odds += own / width;
      together.multiply((1 + own) / 2);
    }
    if (width > 1) odds = (odds + std::exp(together.log() / plan_.redundancy)) / 2;
    sum += length * std::max(odds - kIdleOdds, 0.0);
  }
  return sum;
}

// The span whose changes are likeliest, if any of the columns may have one.
int ShiryaevRoberts::likeliest_span() const {
  std::vector<double> scores(spans_.size());
  for (int span = 0; span < count_of(spans_); ++span) {
    for (const ColumnWatch& column : columns_)
      scores[span] += log_add(0, column.suspects().best_in(span).score);
  }
  return static_cast<int>(std::max_element(scores.begin(), scores.end()) - scores.begin());
}

void ShiryaevRoberts::settle(int rows, bool is_replay) {
  review();
  if (has_home_ && has_returned(rows)) {
    if (burst_score_ > std::max(kClearBurst, kBurstRowEvidence * (return_after_ - left_home_)))
      go_home(rows, is_replay);
    has_home_ = false;
  }
  if (alert(rows) >= 1) judge(rows, is_replay);
  if (last_.is_untold) tell(rows);
  forget(rows);
}

void ShiryaevRoberts::review() {
  bar_.note_row();
  double support = 0;
  for (const ColumnWatch& column : columns_) support += column.support();
  if (!bar_.bears_out(support)) return;
  for (ColumnWatch& column : columns_) column.end_trial();
}

void ShiryaevRoberts::judge(int rows, bool is_replay) {
  const int span = likeliest_span();
  const auto lead = std::max_element(
      columns_.begin(), columns_.end(), [&](const ColumnWatch& a, const ColumnWatch& b) {
        return a.suspects().best_in(span).score < b.suspects().best_in(span).score;
      });
  const Suspect& best = lead->suspects().best_in(span);
  const bool is_news = best.after >= plan_.told;
  if (best.is_ruled_out() || (is_news && is_replay)) return;

  const bool tells = is_news && (best.kind == kStir ? plan_.tells_noise : plan_.tells_level);
  const Change change{tells, tells, best.after, static_cast<int>(lead - columns_.begin()),
                      best.kind};
  if (!has_home_) burst_score_ = -std::log(bar_.height());
  for (ColumnWatch& column : columns_) {
    const Suspect& own = column.suspects().best_in(span);
    burst_score_ += std::max(own.score, 0.0) / (&column == &*lead ? 1 : plan_.redundancy);
    if (!last_.is_held) column.hold_reference(own);
    column.accept(own, &column == &*lead || own.score > 0, rows);
  }
  // A change that is not taken as the new normal cannot be borne out.
  if (plan_.rebases) bar_.note_change();
  last_ = change;
  is_away_ = true;
  return_evidence_ = 0;
  spans_.clear();
}

// The aspect and the size that a column's part in the last change is told by, if it is surely large
// enough and on the side that is told.
std::optional<std::pair<const char*, double>> ShiryaevRoberts::news_of(int c) const {
  const ColumnWatch& column = columns_[c];
  if (!column.has_changed()) return std::nullopt;
  const double least = plan_.columns[c].least_size;
  const Stance now = column.now();
  const double rise = now.level - column.reference().level;
  const double error = std::hypot(now.error, column.reference().error);
  const auto is_large = [&](double size, double own_error) {
    return is_on_side(size) && (least == 0 || std::abs(size) - kSureErrors * own_error >= least);
  };
  if (last_.kind != kStir) {
    if (is_large(rise, error)) return std::pair(last_.kind == kTurn ? "slope" : "level", rise);
    return std::nullopt;
  }
  // The first rows of a step look like noise that has grown.
  const double growth = column.spread_change();
  if (is_large(growth, now.spread / std::sqrt(2 * now.rows)) && (growth < 0 || is_on_side(rise)))
    return std::pair("noise", growth);
  if (plan_.side * rise > kClearErrors * error && is_large(rise, error))
    return std::pair("level", rise);
  return std::nullopt;
}

// Raises the alarm for the last change, once some column has news of it.
void ShiryaevRoberts::tell(int rows) {
  int c = last_.column;
  for (int other = 0; c < count_of(columns_) && !news_of(c);) c = other++;
  const bool is_news = c < count_of(columns_);
  const ColumnWatch& lead = columns_[is_news ? c : last_.column];
  const double rise = lead.now().level - lead.reference().level;
  // A step to the other side is the new normal all the same.
  if (!is_news && (last_.kind == kStir || is_on_side(rise))) return;
  const auto [aspect, size] =
      news_of(is_news ? c : last_.column).value_or(std::pair("level", rise));
  alarms_.push_back({rows, last_.after, is_news ? c : last_.column, aspect, size,
                     stances(&ColumnWatch::reference), stances(&ColumnWatch::now), kOutOfChain,
                     is_news});
  // Other accounts of a faint change that was not told must not explain away one that would be.
  for (ColumnWatch& column : columns_) {
    if (!is_news && burst_score_ <= kClearBurst) column.drop_rivals();
  }
  last_.is_untold = false;
  last_.is_held = !plan_.rebases;
  if (plan_.rebases) {
    if (chain_) {
      chain_->enter(kOutOfChain);
    } else {
      for (ColumnWatch& column : columns_) {
        if (!has_home_) column.leave_home();
        column.follow_burst(true);
      }
      if (!std::exchange(has_home_, true)) left_home_ = last_.after;
      return_evidence_ = 0;
    }
    return;
  }
  is_away_ = false;
  for (ColumnWatch& column : columns_) column.restore_reference(rows - last_.after);
  spans_.clear();
}

void ShiryaevRoberts::forget(int rows) {
  const bool is_over = rows - last_.after > kHorizon;
  has_home_ = has_home_ && rows - last_.after <= kHomeRows;
  if (is_over) last_ = {};
  const bool is_old = !spans_.empty() && rows - spans_[0] >= kHorizon;
  if (is_old) spans_.erase(spans_.begin());
  for (ColumnWatch& column : columns_) {
    column.pause_learning(last_.is_held && !last_.is_untold);
    if (is_old) column.suspects().drop_oldest();
    if (is_over) column.close_case();
    if (!has_home_) column.forget_home();
  }
}

std::vector<Stance> ShiryaevRoberts::stances(Stance (ColumnWatch::*of)() const) const {
  std::vector<Stance> all;
  all.reserve(columns_.size());
  for (const ColumnWatch& column : columns_) all.push_back((column.*of)());
  return all;
}

std::vector<Stance> ShiryaevRoberts::stances_now() const {
  std::vector<Stance> all = stances(&ColumnWatch::now);
  if (!is_in_chain() || chain_->present() == kOutOfChain) return all;
  for (int c = 0; c < count_of(columns_); ++c) {
    const Bearing present = chain_->bearing(c, chain_->present(), columns_[c].bearing());
    all[c] = columns_[c].stance(present, present);
  }
  return all;
}

void ShiryaevRoberts::keep(Archive& archive) {
  archive.varying(spans_, 0, kSpans);
  archive(bar_, last_.is_untold, last_.is_held, last_.after, last_.column, last_.kind, columns_);
  Archive::require(last_.column >= 0 && last_.column < count_of(columns_));
  for (const ColumnWatch& column : columns_)
    Archive::require(column.suspects().spans() == count_of(spans_));
  if (chain_) archive(*chain_, is_away_);
  archive(has_home_, left_home_, burst_score_, return_evidence_, return_after_);
  for (ColumnWatch& column : columns_) {
    if (has_home_) column.keep_home(archive);
  }
}

}  // namespace vsbt
