#include "choice.h"

#include "period_guess.h"
#include "selection.h"

namespace vsbt {
namespace {

constexpr int kMostBackfits = 8;
// A rise in log evidence that decides nothing.
constexpr double kLeastRise = 0.5;
// Two cycles on each side of a change are the least that show two seasons.
constexpr int kCyclesToDiffer = 4;

Fitter without_season(const Series& series, const Season& season, const Settings& settings,
                      Monitor& monitor) {
  return {std::make_shared<const Series>(series.minus(season.offset(series.size()))), settings,
          monitor};
}

// Fits the season and the regimes in turn.
void backfit(const Series& series, const Settings& settings, Monitor& monitor, Choice& choice) {
  for (int round = 0; round < kMostBackfits; ++round) {
    const double before = choice.score();
    choice.season.refit(choice.candidate.partition);
    const Fitter fitter = without_season(series, choice.season, settings, monitor);
    choice.candidate = fitter.refit(choice.candidate);
    if (round > 0 && choice.score() < before + kLeastRise) return;
  }
}

Choice with_shared_season(const Series& series, const std::vector<double>& periods,
                          const Settings& settings, Monitor& monitor) {
  Season season(series, periods, settings.keep_periods, monitor);
  Choice choice{choose_terms(without_season(series, season, settings, monitor)), season, {}};
  backfit(series, settings, monitor, choice);
  if (series.size() <= kShortSeries && !choice.season.kept().empty()) {
    keep_better(choice.candidate,
                choose_terms(without_season(series, choice.season, settings, monitor)));
  }
  return choice;
}

// Lets each regime have its own fundamental wave of `period`, if the evidence favours that.
void try_regime_season(const Series& series, double period, const Settings& settings,
                       Monitor& monitor, Choice& best) {
  Choice rival = best;
  rival.regime_periods.push_back(period);
  std::vector<double> frequencies;
  for (const double each : rival.regime_periods) frequencies.push_back(1 / each);
  Series wider = series;
  wider.regressors.conservativeResize(Eigen::NoChange,
                                      series.regressors.cols() + 2 * count_of(frequencies));
  wider.regressors.rightCols(2 * count_of(frequencies)) = wave_columns(frequencies, series.size());

  const Fitter fitter = without_season(wider, best.season, settings, monitor);
  // Lags can mimic a wave, so the order that was best without the waves may be too high.
  Terms terms = best.candidate.terms();
  terms.order = settings.order.value_or(std::min(terms.order, 1));
  rival.candidate = fitter.search(terms, default_cell(series.size()));
  if (rival.candidate.partition.size() == 1) return;
  if (series.size() <= kShortSeries || terms.order != best.candidate.terms().order) {
    keep_better(rival.candidate, choose_terms(fitter));
  }
  if (rival.candidate.partition.size() > 1 && rival.score() > best.score()) best = std::move(rival);
}

}  // namespace

Choice choose_model(const std::shared_ptr<const Series>& series, const Settings& settings,
                    Monitor& monitor) {
  const auto plain = [&] { return Choice{choose_terms({series, settings, monitor}), {}, {}}; };
  const std::vector<double> periods =
      settings.guess_periods ? guess_periods(*series) : settings.periods;
  if (periods.empty()) return plain();
  Choice best = with_shared_season(*series, periods, settings, monitor);
  if (best.season.kept().empty()) {
    best = plain();
  } else if (!settings.keep_periods && series->size() <= kShortSeries) {
    // Over a few cycles, a step can pass for part of a season.
    Choice rival = plain();
    if (rival.score() > best.score()) best = std::move(rival);
  }
  // The user's prior on the coefficients has no entries for more columns.
  const RegimePrior& prior = settings.regime_prior;
  if (prior.mean.size() > 0 || prior.precision.size() > 0) return best;
  for (const double period : periods) {
    if (series->size() >= kCyclesToDiffer * period) {
      try_regime_season(*series, period, settings, monitor, best);
    }
  }
  return best;
}

}  // namespace vsbt
