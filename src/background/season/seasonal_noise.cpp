#include "background/season/seasonal_noise.h"

#include "background/season/phases.h"
#include "base/priors.h"

namespace vsbt {
namespace {

// A Gaussian residual passes 5 deviations less than once in a million rows.
constexpr double kLargestSquare = 25;
// Fisher scoring lowers a log variance by at most 1 a step, and it can fall by ln(1000).
constexpr int kMostSteps = 8;
// In the log of a variance. Smaller moves leave the residuals' weights all but unchanged.
constexpr double kLeastMove = 0.1;

}  // namespace

Column relative_squares(const Series& series, const Residuals& residuals, const Column& weight) {
  Column scored = (residuals.precision > 0).cast<double>();
  const double rows = std::max(scored.sum(), 1.0);
  Column squares = residuals.precision * (residuals.value.square() + series.variance_floor);
  const double mean = squares.sum() / rows;
  if (!(mean > 0)) return scored;
  squares = squares / mean + kQuietestPhase * weight.inverse().mean() * weight * scored;
  squares = squares.min(kLargestSquare);
  return squares * (rows / squares.sum());
}

SeasonalNoise::SeasonalNoise(const Series& series, const Periods& periods)
    : waves_(series, periods, false), span_(span_of(series)) {}

Column SeasonalNoise::weight(const Series& series) const {
  return waves_.kept().empty() ? Column() : Column((-waves_.sum(series)).exp());
}

// Fisher scoring. With v the variance of the relative squares, a row tells v / 4 about the log
// variance if the noise is as modelled, and no more than 1 / v if its tails are heavier.
SharedPart SeasonalNoise::refit(const Series& series, Residuals& residuals,
                                Monitor& monitor) const {
  auto noise = std::make_shared<SeasonalNoise>(*this);
  const Column scored = (residuals.precision > 0).cast<double>();
  Column weight = this->weight(series);
  if (weight.size() == 0) weight = Column::Ones(series.size());
  for (int step = 0; step < kMostSteps; ++step) {
    Residuals working{
        {{0, series.size(), Vector()}}, relative_squares(series, residuals, weight) - scored, {}};
    const double spread = working.value.square().sum() / scored.sum();
    if (!(spread > 0)) break;
    working.precision = scored * std::min(spread / 4, 1 / spread);
    const Column before = working.value;
    noise->waves_.fit(series, working, monitor);
    const double move = (working.value - before).abs().maxCoeff();
    if (move == 0) break;
    const Column factor = (working.value - before).exp();
    weight *= factor;
    residuals.precision *= factor;
    if (move < kLeastMove) break;
  }
  return noise;
}

void SeasonalNoise::name(Record& terms) const {
  if (waves_.kept().empty()) return;
  for (const double period : waves_.periods()) {
    // The waves of the level may have tuned a period that was found.
    const Column drift = (terms["season"].numbers().inverse() - 1 / period).abs() * span_;
    if ((drift > 1).all()) name_periods({period}, terms);
  }
  terms["seasonal_noise"] = true;
}

void SeasonalNoise::describe(const Series& /*series*/, Record& report) const {
  if (!waves_.kept().empty()) report["season"]["noise"] = waves_.describe();
}

}  // namespace vsbt
