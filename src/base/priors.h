// The priors that the user cannot set, each with its reason. A cost is minus a log prior odds.
// The prior of cuts and of regimes that recur is in structure_prior.h, since the user sets it.
#ifndef VSBT_BASE_PRIORS_H_
#define VSBT_BASE_PRIORS_H_

#include <array>

namespace vsbt {

// Which model

// Simpler models first: each lag, trend, heavy tail, mode or shared form halves the probability.
constexpr double kTermCost = 0.6931471805599453;
// Results are easiest to read on the user's own scale, so the logarithms need what Kass and Raftery
// (1995) call strong evidence: odds of 20 to 1.
constexpr double kLogScaleCost = 3;
// Noise that follows the level needs the same, and pays for the choice among its six laws.
constexpr double kLevelNoiseCost = 5;

// Changes

// Under lags, a change is as likely to be a jump as to draw the series to its level gradually.
constexpr double kJumpShare = 0.5;
// Most changes are abrupt: one handover is a quarter as likely as none, and each further one halves
// that.
constexpr double kFirstHandoverOdds = 0.25;
constexpr double kFurtherHandoverOdds = 0.5;
// Regimes mostly come back at the usual rate, so one fitted to the series has odds of 1 to 4.
constexpr double kOwnConcentrationCost = 1.386;
// Most changes alter one aspect of the three or four that they could.
constexpr double kAspectOdds = 0.5;
// Where the lags carry the baseline and the search saw no jump, a large step is most often just the
// row that drew the cut to itself.
constexpr double kUnseenJumpOdds = 0.1;
// Steps at even intervals are rarer than a season on a trend, and need strong evidence: 20 to 1.
constexpr double kStairsCost = 3;

// Where lines are joined, half of the knots are bends. The rest jump, and half of those bend too.
constexpr std::array<double, 3> kLogTurns{-kTermCost, -2 * kTermCost, -2 * kTermCost};
// Errors whose lags add up to more would take ten rows to come back to their line. That is a drift,
// beside which lines mean nothing.
constexpr double kLinePersistence = 0.9;

// Regimes that take turns

// A few changes that come back are told more simply as changes, and what persists as lags. So a
// chain needs strong evidence: 20 to 1. Each regime halves that.
constexpr double kSwitchingCost = 3;
// Each regime is credited with one spell, of five rows. That rules out no duration, so a chain
// gains on changes that are each a surprise only after a dozen switches or so.
constexpr double kPriorLeaves = 1;
constexpr double kPriorStays = 4;
// Real spells seldom end at once, as a plain chain's most often do. So they may all last at least
// one of these numbers of rows, from the default `min_length` on. Together these are as likely as
// none.
constexpr std::array<int, 5> kDwells{3, 4, 6, 8, 12};

// A regime: see evidence.h

// Before any data, an AR coefficient has deviation 1/2, which covers the stationary range.
constexpr double kLagVariance = 0.25;
// The first coefficient's prior is wider than the others', since random walks are common.
constexpr double kFirstLagVariance = 1;
// How much a regime's AR coefficients differ from those typical of the series: by half as much, in
// variance, as series differ.
constexpr double kOwnLagVariance = kLagVariance / 2;
// The variance of ln(noise variance) among regimes that are alike in noise. It is about the error
// of the typical noise itself in a series of a hundred rows.
constexpr double kAlikeNoise = 0.04;
// Every regime is credited with two rows at this share of the typical variance, a tenth of the
// deviation. Without it, a few equal values in a row would pass for a noiseless regime.
constexpr double kQuietest = 1e-2;

// The noise

// Student's degrees of freedom. The least has a finite variance, which forecasts need. The greatest
// is Gaussian even to ten million rows, and serves for noise that is Gaussian but for outliers.
constexpr std::array<double, 7> kStudentDegrees{3, 4, 6, 10, 20, 50, 1e4};
// The mass near each of them under the customary Gamma(2, 0.1) prior of Juarez and Steel (2010),
// with the breaks 2, 3.5, 5, 8, 15 and 30. The last two share what lies beyond.
constexpr std::array<double, 7> kDegreesPrior{0.032, 0.042, 0.103, 0.256, 0.365, 0.101, 0.101};
// The squared width of outliers: five deviations, which Gaussian noise passes once in two
// million rows.
constexpr double kOutlierSquare = 25;
// Calling an outlier a spike, which later rows ignore, rather than a shock, which they carry on,
// needs what is customarily called positive evidence.
constexpr double kSpikeCost = 2;
// Each mode is credited with this many rows of the pooled spread, and each segment with as many
// of the usual shares, so that no handful of rows can have a mode to itself.
constexpr double kModePriorRows = 2;
// A phase of a season with no noise at all, such as the night of a solar panel, would get an
// endless weight. It is credited with this share of the mean variance: a thirtieth of the
// deviation.
constexpr double kQuietestPhase = 1e-3;

// A baseline that wanders

// A curve can imitate any few bends, which people want to hear of. So it needs positive evidence,
// in Kass and Raftery's words: about 7 to 1.
constexpr double kCurveCost = 2;

// A wandering rate can imitate any run of small steps, and comes in three motions. So each needs
// positive evidence: about 7 to 1.
constexpr double kWanderingRateCost = 2;
// The scale of the Cauchy prior of a jump, in deviations of a prediction. A much smaller jump
// cannot be told from the walk, and the heavy tail allows any larger.
constexpr double kJumpScale = 4;
// Fewer jumps cannot show that they are alike, and none are taken to agree to more than a tenth.
constexpr int kFewestAlike = 3;
constexpr double kLeastUnlikeness = 0.1;
// The shares of an AR(1) state that may be left one row later. One that fades faster is dispersion,
// and slower ones a walk.
constexpr std::array<double, 4> kKeptShares{0.5, 0.72, 0.85, 0.93};

// Counts

// Small whole numbers whose variance is their mean are counts unless there is strong evidence
// against it: odds of 20 to 1. Others need the same evidence for it, unless they come so near to 0,
// and never cross it, that they are as often counts as not.
constexpr double kLogOddsOfCounts = 3;
constexpr double kNearZero = 5;
// A regime's rate is near the overall one or, one time in four, from a far wider prior.
constexpr double kFarShare = 0.25;
// With this shape, a level a hundred times further off is only three times less likely.
constexpr double kFarShape = 0.25;
// A Poisson rate has no upper end, so the far part needs one: this many times the overall rate.
constexpr double kFarReach = 1000;
// The log of the excess variance of counts is logistic about 0 with this scale: nine in ten lie
// from 1/400 to 400.
constexpr double kExcessScale = 2;

// Several columns: see sparsity.h for how many of them move

// The variances of shifts that only many columns together can show: a seventh of a deviation, and
// half of one. A larger shift pays for a regime of its own in each column.
constexpr std::array<double, 2> kSharedShifts{0.02, 0.25};
// The variance of the logarithm of a factor on the noise of all columns, which is for the same
// reason at most 4.
constexpr double kLoudnessVariance = 0.5;
constexpr double kLoudest = 4;
// Most often the columns that do not move are just typical: 0.7. The other ways have 0.1 each.
constexpr double kLogJustTypical = -0.357;
constexpr double kLogOtherWay = -2.303;
// Correlation is the rarest thing to change.
constexpr double kCorrelatedShare = 0.25;
// Whoever fits columns together expects them to change together, at odds of 3 to 1.
constexpr double kLogOwnChanges = -1.099;
// Columns that are fitted together are usually alike. That all have a term, or none, is four times
// as likely as any other number.
constexpr double kLogUnlike = -1.386;
// That all columns wander, or none, is each half as likely as that each goes its own way.
constexpr double kLogAlike = -0.693;
// The squared width, in standard errors, of a jump in a baseline that wanders: it is judged from
// the few rows beside it, however long the segments are.
constexpr double kJumpWidth = 9;

}  // namespace vsbt

#endif  // VSBT_BASE_PRIORS_H_
