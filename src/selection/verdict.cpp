#include "selection/verdict.h"

#include <utility>

#include "base/sizes.h"
#include "posterior/averaging.h"

namespace vsbt {
namespace {

// Close models that agree to the row on many cuts are as sure of them too. So are those that agree
// on more than this, if each is all but certain.
constexpr int kSeveralCuts = 4;

// Close models are described up to this many rows in all. A long series leaves few in doubt.
constexpr int kMostDescribedRows = 200000;

bool is_beyond_doubt(const Opinion& opinion) {
  const std::vector<ChangePosterior>& changes = opinion.uncertainty.changes;
  const auto is_sure = [](const ChangePosterior& change) { return change.existence > 0.999; };
  return are_many(count_of(changes)) ||
         (count_of(changes) > kSeveralCuts && std::all_of(changes.begin(), changes.end(), is_sure));
}

struct Voice {
  SharedCandidate candidate;
  double score;
  double odds;  // Against the best.
  std::shared_ptr<Opinion> opinion;
  bool echoes;  // It has the best's opinion.
  mutable bool is_finished = false;

  const Candidate& finished() const {
    if (!std::exchange(is_finished, true)) candidate->finish();
    return *candidate;
  }
};

std::vector<Voice> voices_on(const Shortlist& shortlist) {
  const double best = shortlist.best_score();
  const std::vector<int> best_cuts = cuts_of(shortlist.entries().front()->partition().segments());
  std::vector<Voice> voices;
  double total = 0;
  for (const SharedCandidate& candidate : shortlist.entries()) {
    Voice voice{candidate, candidate->score(), std::exp(candidate->score() - best), nullptr, false};
    if (voice.odds < kLeastShare * total) break;
    total += voice.odds;
    voice.echoes = !voices.empty() && is_beyond_doubt(*voices.front().opinion) &&
                   cuts_of(candidate->partition().segments()) == best_cuts;
    if (voice.echoes) {
      voice.opinion = voices.front().opinion;
    } else {
      const Candidate& own = voice.finished();
      voice.opinion = std::make_shared<Opinion>(
          Opinion{cuts_of(own.partition().segments()), own.uncertainty()});
    }
    voices.push_back(std::move(voice));
  }
  return voices;
}

// The changes of one voice, as all of them see those.
Uncertainty averaged(const std::vector<Voice>& voices, const Voice& own) {
  if (voices.size() == 1) return std::move(own.opinion->uncertainty);
  Opinion mixed = *own.opinion;
  double total = own.odds;
  for (const Voice& other : voices) {
    if (&other == &own) continue;
    total += other.odds;
    blend(mixed, *other.opinion, other.odds / total);
  }
  return std::move(mixed.uncertainty);
}

// The effects of the first voice, with the doubt that those on its scale add. Several columns have
// no one scale.
Effects effects_of(const std::vector<Voice>& voices, const Uncertainty& uncertainty,
                   const Task& task) {
  const Voice& own = voices.front();
  Effects effects = own.candidate->effects(uncertainty);
  if (effects.empty() || task.input.columns() > 1) return effects;
  std::vector<std::vector<Reading>> readings;
  readings.reserve(effects.size());
  for (std::vector<Contrast>& contrasts : effects)
    readings.push_back({{std::move(contrasts), own.odds}});
  for (const Voice& other : voices) {
    if (&other == &own || !(other.candidate->terms()["family"] == own.candidate->terms()["family"]))
      continue;
    // Among many cuts, a model that has the same ones reads them alike.
    if (other.echoes && are_many(count_of(effects))) continue;
    if (other.finished().partition().size() != count_of(other.opinion->cuts) + 1) continue;
    const Effects others = other.candidate->effects(other.opinion->uncertainty);
    for (int i = 0; i < count_of(effects); ++i) {
      // Effects are given that the change exists, so a model that lacks it has no say.
      const int twin = twin_of(*own.opinion, i, *other.opinion);
      if (twin >= 0) readings[i].push_back({others[twin], other.odds});
    }
  }
  std::transform(readings.begin(), readings.end(), effects.begin(), averaged_reading);
  return effects;
}

// For each change that was found, the probability that it is true less that it is false.
Column margins_of(const Voice& voice, const Uncertainty& uncertainty, const Settings& settings) {
  Column margins = Column::Zero(count_of(uncertainty.changes));
  for (int i = 0; i < margins.size(); ++i) {
    if (std::binary_search(settings.known.begin(), settings.known.end(), voice.opinion->cuts[i]))
      continue;
    margins[i] = 2 * uncertainty.changes[i].existence - 1;
  }
  return margins;
}

// What a forecast needs of a close model.
void add_result(const Candidate& candidate, Record& model) {
  const Partition& partition = candidate.partition();
  const Segments& segments = partition.segments();
  model["end"] = Record::each(segments, [](const Segment& one) { return one.end; });
  model["regime"] = Record::each(segments, [](const Segment& one) { return from_one(one.regime); });
  candidate.describe(segments, partition.posteriors(), model);
}

}  // namespace

Verdict reach_verdict(const Shortlist& shortlist, const Task& task) {
  const Settings& settings = task.settings;
  std::vector<Voice> voices = voices_on(shortlist);
  auto reported = voices.begin();
  Uncertainty uncertainty = averaged(voices, *reported);
  const Column margins = margins_of(*reported, uncertainty, settings);
  double most = margins.sum();
  for (auto voice = voices.begin() + 1; (margins < 0).any() && voice != voices.end(); ++voice) {
    if (voice->echoes || voice->opinion->cuts.size() >= reported->opinion->cuts.size()) continue;
    Uncertainty other = averaged(voices, *voice);
    const double sum = margins_of(*voice, other, settings).sum();
    if (sum <= most) continue;
    most = sum;
    reported = voice;
    uncertainty = std::move(other);
  }
  std::rotate(voices.begin(), reported, reported + 1);
  move_out_of_ties(uncertainty, voices.front().candidate->partition().objective().ties());
  Effects effects = effects_of(voices, uncertainty, task);
  Verdict verdict{voices.front().candidate, std::move(uncertainty), std::move(effects), {}};
  // A refit has only one model in mind.
  int room = settings.only_known ? 0 : kMostDescribedRows / task.input.rows();
  for (const Voice& voice : voices) {
    verdict.models.push_back(Record::of({{"terms", voice.candidate->terms()},
                                         {"cuts", voice.opinion->cuts},
                                         {"score", voice.score}}));
    // Several columns would each have to be fitted again.
    if (&voice != &voices.front() && voice.candidate->of_one_column() != nullptr && room-- > 0)
      add_result(*voice.finished().of_one_column(), verdict.models.back());
  }
  return verdict;
}

}  // namespace vsbt
