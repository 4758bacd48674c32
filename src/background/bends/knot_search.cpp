#include "background/bends/knot_search.h"

#include "base/priors.h"

namespace vsbt {

namespace {

std::vector<int> times_before_each_row(const Series& series) {
  std::vector<int> seen(series.size() + 1);
  double last = -kInfinity;
  for (int t = 0; t < series.size(); ++t) {
    const bool is_new = series.is_usable(t) && series.time[t] > last;
    seen[t + 1] = seen[t] + static_cast<int>(is_new);
    if (is_new) last = series.time[t];
  }
  return seen;
}

}  // namespace

KnotSearch::KnotSearch(const Series& series, const Settings& settings, Monitor& monitor)
    : settings_(settings),
      monitor_(monitor),
      time_(series.time),
      seen_(times_before_each_row(series)),
      structure_(seen_.back(), settings) {}

// A line needs two times, whatever the user allows.
bool KnotSearch::leaves_room(int begin, int cut, int end) const {
  const auto least = [this](bool is_end) {
    return std::max(is_end ? settings_.end_length : settings_.min_length, 2);
  };
  return seen_[cut] - seen_[begin] >= least(begin == 0) &&
         seen_[end] - seen_[cut] >= least(end == time_.size());
}

Knot KnotSearch::knot_at(int first, double share, Turn turn) const {
  if (turn != Turn::kBend) share = 0;
  const double* times = time_.data();
  const auto is_later = [&](double time) { return time > time_[first]; };
  const double* cut = times + first;
  if (share > 0.5) cut = std::find_if(cut, times + time_.size(), is_later);
  return {static_cast<int>(cut - times), first,
          time_[first - 1] + share * (time_[first] - time_[first - 1]), turn};
}

// Whoever names a date wants to know what the level did there. A refit asks only the evidence.
std::vector<Knot> KnotSearch::imposed() const {
  std::vector<Knot> knots;
  knots.reserve(settings_.known.size());
  for (const int cut : settings_.known) knots.push_back(knot_at(cut, 0, Turn::kBoth));
  return knots;
}

KnotPosterior KnotSearch::between(const JoinedLines& lines, const std::vector<KnotOffer>& offers,
                                  int from, int begin, int end, int only) const {
  KnotPosterior result{{}, Gains::none(begin, end), {}, 0};
  result.totals.fill(kImpossible);
  std::array<double, 3> peaks = result.totals;
  std::array<Knot, 3> bests{};
  std::vector<std::pair<Knot, double>> knots;  // With what each explains, and then gains.
  for (int turn = 0; turn < (settings_.varies("level") ? 3 : 1); ++turn) {
    knots.clear();
    double most = 0;
    for (int first = begin + 1; first < end; ++first) {
      const KnotOffer& offer = offers[first - from];
      const double explained = offer.explained[turn];
      if (!(explained >= 0) || lines.is_negligible(explained, most)) continue;
      const Knot knot = knot_at(first, offer.share, static_cast<Turn>(turn));
      if (only > 0 ? knot.cut != only : !leaves_room(begin, knot.cut, end)) continue;
      knots.emplace_back(knot, explained);
      most = std::max(most, explained);
    }
    for (auto& [knot, gain] : knots) {
      gain = lines.is_negligible(gain, most) ? kImpossible
                                             : lines.gain_of(offers[knot.first - from], turn);
      if (gain > peaks[turn]) std::tie(peaks[turn], bests[turn]) = std::pair(gain, knot);
    }
    double total = 0;
    for (const auto& [knot, gain] : knots) {
      if (!(gain > std::max(peaks[turn] + kNegligibleLog, kImpossible))) continue;
      result.places.set(knot.cut, log_add(result.places.gain_at(knot.cut), gain));
      total += std::exp(gain - peaks[turn]);
    }
    if (total > 0) result.totals[turn] = peaks[turn] + std::log(total);
  }
  const auto turn =
      std::max_element(result.totals.begin(), result.totals.end()) - result.totals.begin();
  result.best = bests[turn];
  if (peaks[turn] == kImpossible) return result;
  // The score has the best place of a bend, but no sum over where it lies between the rows.
  result.log_width = result.log_odds() - peaks[turn];
  if (result.best.turn == Turn::kBend)
    result.log_width -= std::log(offers[result.best.first - from].sharpness);
  return result;
}

std::optional<Knot> KnotSearch::another(const LineRows& rows,
                                        const std::vector<Knot>& knots) const {
  const int size = count_of(time_);
  const int most = std::min(settings_.max_segments(), settings_.max_regimes) - 1;
  if (settings_.only_known || count_of(knots) >= most) return std::nullopt;
  const JoinedLines lines(rows, knots);
  const std::vector<KnotOffer> offers = lines.offers(1, size);
  monitor_.tick(static_cast<std::int64_t>(size) * (100 + 10 * count_of(knots)));
  std::optional<Knot> best;
  double highest = kImpossible / 2;
  for (int i = 0; i <= count_of(knots); ++i) {
    const KnotPosterior own = between(lines, offers, 1, i > 0 ? knots[i - 1].cut : 0,
                                      i < count_of(knots) ? knots[i].cut : size, 0);
    if (own.log_odds() > highest) std::tie(highest, best) = std::pair(own.log_odds(), own.best);
  }
  return best;
}

KnotPosterior KnotSearch::around(const LineRows& rows, std::vector<Knot> knots, int index) const {
  const Knot own = knots[index];
  const int begin = index > 0 ? knots[index - 1].cut : 0;
  const int end = index + 1 < count_of(knots) ? knots[index + 1].cut : count_of(time_);
  knots.erase(knots.begin() + index);
  monitor_.tick(time_.size() * (50 + 10 * count_of(knots)));
  const bool is_fixed = is_known(own.cut);
  const JoinedLines lines(rows, knots);
  KnotPosterior result =
      between(lines, lines.offers(begin + 1, end), begin + 1, begin, end, is_fixed ? own.cut : 0);
  const bool is_placed = result.log_odds() > kImpossible / 2;
  if (!is_placed || (is_fixed && !settings_.only_known)) {
    result.best = own;
    result.log_width = 0;
    const auto total = [&result](Turn turn) { return result.totals[static_cast<int>(turn)]; };
    if (is_placed && settings_.varies("level"))
      result.best.turn = total(Turn::kJump) > total(Turn::kBoth) ? Turn::kJump : Turn::kBoth;
  }
  if (is_fixed && settings_.only_known && result.log_odds() < 0) {
    result.best = knot_at(own.cut, 0, Turn::kNothing);
    result.log_width = 0;
  }
  return result;
}

double KnotSearch::log_prior(const std::vector<Knot>& knots) const {
  double sum = 0;
  int found = 0;
  for (const Knot& knot : knots) {
    if (knot.turn != Turn::kNothing) sum += kLogTurns[static_cast<int>(knot.turn)];
    if (!is_known(knot.cut)) sum += structure_.log_cut_odds(++found);
  }
  return sum;
}

}  // namespace vsbt
