#include "selection/switching/switching_candidate.h"

#include <utility>

#include "switching/paths.h"

namespace vsbt {

ChainedModel::ChainedModel(SharedCandidate model, MarkovFit fit)
    : model(std::move(model)),
      markov(std::make_shared<const MarkovModel>(this->model->partition())),
      constant(this->model->contribution().constant),
      fit(std::move(fit)) {}

SwitchingCandidate::SwitchingCandidate(ChainedModel chained, double score, bool is_shared)
    : chained_(std::move(chained)), score_(score), is_shared_(is_shared) {}

Record SwitchingCandidate::terms() const {
  Record terms = model().terms();
  terms["switching"] = chained_.fit.regimes();
  if (is_shared_) terms["shared"] = partition().objective().settings.shared;
  if (chained_.fit.is_afresh()) terms["afresh"] = true;
  return terms;
}

// Pins only keep a regime in use, and are no evidence that it was.
void SwitchingCandidate::finish() {
  const MarkovModel& markov = *chained_.markov;
  MarkovFit& fit = chained_.fit;
  chained_.model->pool_by(fit.counted());
  transitions_ = markov.transitions_of(fit);
  const bool is_pinned = !std::exchange(fit.pins, {}).empty();
  weights_.emplace(markov.weights_of(fit));
  if (!is_pinned) return;
  Smoothed free = smooth_paths(*weights_);
  fit.membership = std::move(free.membership);
  fit.is_free = std::move(free.is_free);
}

Chains SwitchingCandidate::posterior(const Scope& scope) const {
  return chains_of_paths(*weights_, chained_.fit, partition().segments(), scope.weight);
}

void SwitchingCandidate::describe_state(Record& result) const {
  Record& state = result["state"];
  const ChainSteps& steps = chained_.markov->steps();
  const int last = steps.step_of(state["row"].integers().front() - 1);
  state["regimes"] = result["regimes"];
  state["last"] = Vector(chained_.fit.membership.row(last));
  state["probability"] = regimes_ahead(chained_.fit, last + 1);
  state["dwell"] = chained_.fit.dwell;
  state["transitions"] = transitions_;
  state["afresh"] = chained_.fit.is_afresh();
  if (chained_.fit.is_afresh()) result["jumps"] = cuts_of(partition().segments());
}

void SwitchingCandidate::describe(const Segments& segments, const Regimes& /*regimes*/,
                                  Record& report) const {
  model().describe(segments, model().regimes(), report);
  std::vector<Record*> owners{&report};
  if (of_one_column() == nullptr) {
    owners.clear();
    for (Record& column : report["columns"].items()) owners.push_back(&column);
  }
  for (Record* owner : owners) describe_state((*owner)["result"]);
  (*owners.front())["result"]["rows"]["membership"] =
      chained_.markov->steps().spread_over_rows(chained_.fit.membership);
}

}  // namespace vsbt
