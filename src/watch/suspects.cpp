#include "watch/suspects.h"

#include <array>
#include <utility>

namespace vsbt {

namespace {

// Most changes are of level. A slope is named only when it is far likelier than a step, since the
// first rows of the two look alike.
constexpr std::array<double, kChangeKinds> kKindPriors{0.4, 0.4, 0.04, 0.12, 0.04};

bool is_less_likely(const Suspect& a, const Suspect& b) { return a.score < b.score; }

}  // namespace

Suspects::Suspects(const ColumnPlan& plan) {
  for (const ChangeKind kind : {kStep, kPull, kTurn, kStir, kUpset}) {
    const bool is_impossible = (kind == kPull && count_of(plan.lags) == 0) ||
                               (kind == kTurn && plan.drift.has_spells()) ||
                               (kind == kStir && !plan.has_noise);
    if (is_impossible) {
      priors_[0] += kKindPriors[kind];
      continue;
    }
    kinds_.push_back(kind);
    priors_.push_back(kKindPriors[kind]);
  }
}

void Suspects::open(const Track& normal, int after) {
  for (int k = 0; k < kinds(); ++k) {
    suspects_.push_back(
        {normal, normal.bearing, kinds_[k], after, 0, priors_[k], std::log(priors_[k])});
    suspects_.back().track.expect(kinds_[k]);
  }
}

void Suspects::merge(int span) {
  const auto older = suspects_.begin() + static_cast<std::ptrdiff_t>(span) * kinds();
  const auto newer = older + kinds();
  for (int k = 0; k < kinds(); ++k) {
    const double evidence = older[k].evidence + newer[k].evidence;
    if (is_less_likely(older[k], newer[k])) older[k] = std::move(newer[k]);
    older[k].evidence = evidence;
  }
  suspects_.erase(newer, newer + kinds());
}

void Suspects::drop_oldest() { suspects_.erase(suspects_.begin(), suspects_.begin() + kinds()); }

void Suspects::advance(const Scene& scene) {
  for (std::vector<Suspect>* group : {&suspects_, &rivals_}) {
    for (Suspect& suspect : *group) {
      suspect.track.advance(scene);
      suspect.age += scene.row.elapsed;
    }
  }
}

void Suspects::see(const Scene& scene, double density, double heed) {
  // A new change must do better than all accounts of the last one, weighed by their odds.
  double odds = 1;
  double mixed = density;
  for (Suspect& rival : rivals_) {
    const double own = rival.track.see(scene).density;
    const double weight = exp_or_zero(std::min(rival.score, 0.0));
    odds += weight;
    mixed += weight * own;
    rival.score += std::log(own / density);
  }
  mixed /= odds;
  const double most = std::exp(heed * kMostRowEvidence);
  for (Suspect& suspect : suspects_) {
    const double ratio = suspect.track.see(scene).density / mixed;
    suspect.score += std::log(ratio);
    suspect.evidence *= std::min(ratio, most);
  }
}

double Suspects::evidence(int span) const {
  double sum = 0;
  for (int k = 0; k < kinds(); ++k) sum += suspects_[span * kinds() + k].evidence;
  return sum;
}

const Suspect& Suspects::best() const {
  return *std::max_element(suspects_.begin(), suspects_.end(), is_less_likely);
}

void Suspects::close(double credit) {
  rivals_.assign(suspects_.begin(), suspects_.begin() + kinds());
  for (int i = kinds(); i < count_of(suspects_); ++i) {
    if (is_less_likely(rivals_[i % kinds()], suspects_[i])) rivals_[i % kinds()] = suspects_[i];
  }
  for (Suspect& rival : rivals_) rival.score -= credit;
  // The one that was accepted is no rival of itself.
  if (credit > 0) rivals_.erase(std::max_element(rivals_.begin(), rivals_.end(), is_less_likely));
  clear();
}

void Suspects::revise(Track& normal) {
  const auto best = std::max_element(rivals_.begin(), rivals_.end(), is_less_likely);
  if (best == rivals_.end() || best->score <= 0) return;
  const double credit = std::exchange(best->score, 0);
  std::swap(normal, best->track);
  for (Suspect& rival : rivals_) rival.score -= credit;
}

void Suspects::keep(Archive& archive, const Track& blank) {
  archive.varying(suspects_, Suspect{blank, {}}, kSpans * kinds());
  archive.varying(rivals_, Suspect{blank, {}}, kinds());
  Archive::require(count_of(suspects_) % kinds() == 0);
}

}  // namespace vsbt
