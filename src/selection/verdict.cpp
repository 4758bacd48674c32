#include "selection/verdict.h"

#include <map>
#include <set>
#include <utility>

#include "base/sizes.h"
#include "posterior/averaging.h"
#include "selection/pattern_cuts.h"

namespace vsbt {
namespace {

// Close models that agree to the row on many cuts are as sure of them too. So are those that agree
// on more than this, if each is all but certain.
constexpr int kSeveralCuts = 4;

// Close models are described up to this many rows in all. A long series leaves few in doubt.
constexpr int kMostDescribedRows = 200000;

// An edge that is less probable than this is left out. Those of a short series add up to under a
// hundredth.
constexpr double kLeastEdge = 1e-5;

// Odds of 3 to 1 against are, by the usual scale for Bayes factors, more than a bare mention.
constexpr double kRefuted = 0.25;

bool is_beyond_doubt(const Opinion& opinion) {
  const std::vector<ChangePosterior>& changes = opinion.uncertainty.changes;
  const auto is_sure = [](const ChangePosterior& change) { return change.existence > 0.999; };
  return are_many(count_of(changes)) ||
         (count_of(changes) > kSeveralCuts && std::all_of(changes.begin(), changes.end(), is_sure));
}

// One model's posterior, and what that says of its own cuts.
struct View {
  Chains chains;
  Opinion opinion;
};

struct Voice {
  const Opinion& opinion() const { return view->opinion; }
  const Candidate& finished() const {
    if (!std::exchange(is_finished, true)) candidate->finish();
    return *candidate;
  }

  SharedCandidate candidate;
  double score;
  double weight = 0;
  std::shared_ptr<View> view{};
  bool echoes = false;  // It has the best's view.
  mutable bool is_finished = false;
};

View view_of(Chains chains, std::vector<int> cuts, const Settings& settings) {
  View view{std::move(chains), {std::move(cuts), {}}};
  view.opinion.uncertainty = summarise({{&view.chains, 1}}, view.opinion.cuts, settings.known);
  return view;
}

// Each in proportion to its evidence, whose logarithm counts less by the factor `misfit`.
void weigh_voices(std::vector<Voice>& voices, double misfit) {
  double best = -kInfinity;
  for (const Voice& voice : voices) best = std::max(best, voice.score);
  double total = 0;
  for (Voice& voice : voices) {
    voice.weight = voice.score < best ? std::exp((voice.score - best) / misfit) : 1;
    total += voice.weight;
  }
  for (Voice& voice : voices) voice.weight /= total;
}

// Their weights and chains take the models at their word, so far.
std::vector<Voice> voices_on(const Shortlist& shortlist, const Misfit& misfit,
                             const Settings& settings) {
  const std::vector<int> best_cuts = cuts_of(shortlist.entries().front()->partition().segments());
  std::vector<Voice> voices;
  double total = 0;
  for (const SharedCandidate& candidate : shortlist.entries()) {
    const double odds = std::exp((candidate->score() - shortlist.best_score()) / misfit.shown);
    if (odds < kLeastShare * total) break;
    total += odds;
    voices.push_back({candidate, candidate->score()});
  }
  weigh_voices(voices, 1);
  for (Voice& voice : voices) {
    voice.echoes = &voice != &voices.front() && is_beyond_doubt(voices.front().opinion()) &&
                   !voice.candidate->switches() && !voices.front().candidate->switches() &&
                   cuts_of(voice.candidate->partition().segments()) == best_cuts;
    if (voice.echoes) {
      voice.view = voices.front().view;
      continue;
    }
    const Partition& partition = voice.finished().partition();
    Chains chains =
        voice.candidate->posterior({voice.weight, settings.n_changes.has_value(), misfit});
    for (Chain& chain : chains) {
      if (settings.n_changes)
        chain.set_counts(Vector::Unit(chain.edges.back().count + 1, chain.count_listed()));
      chain.move_out_of(partition.objective().ties());
    }
    voice.view =
        std::make_shared<View>(view_of(std::move(chains), cuts_of(partition.segments()), settings));
  }
  return voices;
}

void temper_voices(std::vector<Voice>& voices, const Misfit& misfit,
                   const std::vector<int>& known) {
  weigh_voices(voices, misfit.shown);
  std::set<const View*> tempered;
  for (const Voice& voice : voices) {
    if (!tempered.insert(voice.view.get()).second) continue;
    for (Chain& chain : voice.view->chains) {
      const bool is_known = chain.sites.size() == 1 &&
                            std::binary_search(known.begin(), known.end(), chain.sites.front().cut);
      // A Markov chain has learnt how often it switches, and so what its flaws are worth.
      const bool is_sought = !is_known && !voice.candidate->switches();
      allow_for_misfit(chain, is_sought ? misfit : misfit.unsought());
      chain.trim(kLeastEdge / std::max(voice.weight, 0.01));
    }
  }
}

Mixture mixture_of(const std::vector<Voice>& voices) {
  Mixture mixture;
  mixture.reserve(voices.size());
  for (const Voice& voice : voices) mixture.push_back({&voice.view->chains, voice.weight});
  return mixture;
}

// A change is measured where its model puts it. Rows of the other side would only blur it.
Uncertainty untempered(Uncertainty uncertainty, double misfit) {
  for (ChangePosterior& change : uncertainty.changes) {
    if (misfit == 1) break;
    change.mass = (change.mass / change.mass.maxCoeff()).pow(misfit);
    change.mass /= change.mass.sum();
  }
  return uncertainty;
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
    readings.push_back({{std::move(contrasts), own.weight}});
  for (const Voice& other : voices) {
    if (&other == &own || !(other.candidate->terms()["family"] == own.candidate->terms()["family"]))
      continue;
    // Among many cuts, a model that has the same ones reads them alike.
    if (other.echoes && are_many(count_of(effects))) continue;
    if (other.finished().partition().size() != count_of(other.opinion().cuts) + 1) continue;
    const Effects others = other.candidate->effects(other.opinion().uncertainty);
    for (int i = 0; i < count_of(effects); ++i) {
      // Effects are given that the change exists, so a model that lacks it has no say.
      const int twin = twin_of(own.opinion(), i, other.opinion());
      if (twin >= 0) readings[i].push_back({others[twin], other.weight});
    }
  }
  std::transform(readings.begin(), readings.end(), effects.begin(), averaged_reading);
  return effects;
}

// What listing these cuts is worth: for each that was found, the probability that it is true less
// that it is false; and the probability that their number is right.
double worth_of_listing(const Opinion& own, const Mixture& mixture, const Settings& settings) {
  const std::vector<int>& cuts = own.cuts;
  const Uncertainty uncertainty = summarise(mixture, cuts, settings.known, &own.uncertainty);
  double worth = 0;
  for (int i = 0; i < count_of(cuts); ++i) {
    if (!std::binary_search(settings.known.begin(), settings.known.end(), cuts[i]))
      worth += 2 * uncertainty.changes[i].existence - 1;
  }
  return worth + count_probabilities(mixture, count_of(cuts))[count_of(cuts)];
}

// Puts first the voice whose list is worth most. Beside the best, that may be the best of those
// with a smaller number of cuts, or with any if it has none and that is refuted. Among many, the
// sums differ by chance.
void choose_voice(std::vector<Voice>& voices, const Settings& settings) {
  const std::size_t own = voices.front().opinion().cuts.size();
  const bool is_refuted = own == 0 && count_probabilities(mixture_of(voices), 0)[0] < kRefuted;
  std::map<std::size_t, int> best_by_count;
  for (int i = 0; i < count_of(voices); ++i) {
    const std::size_t count = voices[i].opinion().cuts.size();
    if (count <= own || is_refuted) best_by_count.try_emplace(count, i);
  }
  if (best_by_count.size() == 1 || are_several(count_of(voices.front().opinion().cuts))) return;
  std::pair<double, int> chosen{-kInfinity, 0};
  for (const auto& [count, i] : best_by_count)
    chosen =
        std::max(chosen, {worth_of_listing(voices[i].opinion(), mixture_of(voices), settings), i});
  std::rotate(voices.begin(), voices.begin() + chosen.second, voices.begin() + chosen.second + 1);
}

// A change of pattern is there whichever model is true. `found` are those of the first voice.
void add_patterns(std::vector<Voice>& voices, const std::vector<PatternChange>& found,
                  const Settings& settings) {
  if (found.empty()) return;
  const std::vector<int> first_cuts = voices.front().opinion().cuts;
  for (Voice& voice : voices) {
    const std::vector<int> searched = voice.opinion().cuts;
    const bool is_first = &voice == &voices.front();
    std::vector<PatternChange> patterns =
        is_first ? found : patterns_among(searched, found, first_cuts);
    const Ties& ties = voice.finished().partition().objective().ties();
    const SharedCandidate held = with_pattern_cuts(voice.candidate, patterns);
    Chains chains = voice.view->chains;
    allow_for_patterns(chains, patterns, searched, ties);
    const bool is_new = std::exchange(voice.candidate, held) != held;
    voice.view = std::make_shared<View>(view_of(
        std::move(chains), is_new ? cuts_of(held->partition().segments()) : searched, settings));
  }
}

// What a forecast needs of a close model.
void add_result(const Candidate& candidate, Record& model) {
  const Partition& partition = candidate.partition();
  const Segments& segments = partition.segments();
  model["end"] = Record::each(segments, [](const Segment& one) { return one.end; });
  model["regime"] = Record::each(segments, [](const Segment& one) { return from_one(one.regime); });
  candidate.describe(segments, candidate.regimes(), model);
}

}  // namespace

Record describe_posterior(const Mixture& mixture, const Uncertainty& uncertainty, int rows) {
  const auto of_changes = [&uncertainty](auto get) {
    return Record::each(uncertainty.changes, get);
  };
  Record record;
  record["posterior"] = describe(mixture);
  record["changes"] =
      Record::of({{"probability", of_changes([](const auto& one) { return one.existence; })},
                  {"first", of_changes([](const auto& one) { return one.first; })},
                  {"mass", of_changes([](const auto& one) { return Record(one.mass); })},
                  {"width", of_changes([](const auto& one) { return one.width; })}});
  record["probability"] = change_probabilities(mixture, rows);
  record["no_change_probability"] = count_probabilities(mixture, 0)[0];
  return record;
}

Verdict reach_verdict(const Shortlist& shortlist, const Task& task,
                      const PatternFinder& patterns_of) {
  const Settings& settings = task.settings;
  const Misfit misfit = misfit_of(shortlist.entries().front()->partition());
  std::vector<Voice> voices = voices_on(shortlist, misfit, settings);
  // Misfit lowers the probability of a change, and takes none off the list.
  choose_voice(voices, settings);
  add_patterns(voices, patterns_of(voices.front().finished(), misfit), settings);
  temper_voices(voices, misfit, settings.known);
  const Mixture mixture = mixture_of(voices);
  const Opinion& own = voices.front().opinion();
  const Uncertainty uncertainty = summarise(mixture, own.cuts, settings.known, &own.uncertainty);
  Verdict verdict{voices.front().candidate,
                  describe_posterior(mixture, uncertainty, task.input.rows()),
                  effects_of(voices, untempered(uncertainty, misfit.shown), task),
                  {}};
  verdict.posterior["misfit"] = misfit.shown;
  // A refit has only one model in mind.
  int room = settings.only_known ? 0 : kMostDescribedRows / task.input.rows();
  for (const Voice& voice : voices) {
    verdict.models.push_back(Record::of({{"terms", voice.candidate->terms()},
                                         {"cuts", voice.opinion().cuts},
                                         {"score", voice.score}}));
    // Several columns would each have to be fitted again.
    if (&voice != &voices.front() && voice.candidate->of_one_column() != nullptr && room-- > 0)
      add_result(*voice.finished().of_one_column(), verdict.models.back());
  }
  return verdict;
}

}  // namespace vsbt
