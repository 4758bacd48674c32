#include "watch/suspects.h"

#include <array>
#include <utility>

namespace vsbt {

namespace {

// Most changes are of level. A slope is named only when it is far likelier than a step, since the
// first rows of the two look alike.
constexpr std::array<double, kChangeKinds> kKindPriors{0.4, 0.4, 0.05, 0.15};
// Lags that carry less than this make a pull the same as a step.
constexpr double kLeastPersistence = 0.15;

}  // namespace

void Suspects::open(const Scene& scene, const Track& normal, int after) {
  std::array<double, kChangeKinds> priors = kKindPriors;
  const auto leave_out = [&](ChangeKind kind) { priors[kStep] += std::exchange(priors[kind], 0); };
  if (std::abs(1 - scene.filters.reversion()) < kLeastPersistence) leave_out(kPull);
  if (scene.plan.drift.has_ar_state()) leave_out(kTurn);
  if (!scene.plan.has_noise) leave_out(kStir);
  for (const ChangeKind kind : {kStep, kPull, kTurn, kStir}) {
    suspects_.push_back(
        {normal, normal.bearing, kind, after, 0, priors[kind], std::log(priors[kind])});
    suspects_.back().track.expect(kind);
  }
}

void Suspects::merge(int span) {
  const auto older = suspects_.begin() + static_cast<std::ptrdiff_t>(span) * kChangeKinds;
  const auto newer = older + kChangeKinds;
  for (int k = 0; k < kChangeKinds; ++k) {
    const double evidence = older[k].evidence + newer[k].evidence;
    if (older[k].score < newer[k].score) older[k] = std::move(newer[k]);
    older[k].evidence = evidence;
  }
  suspects_.erase(newer, newer + kChangeKinds);
}

void Suspects::drop_oldest() {
  suspects_.erase(suspects_.begin(), suspects_.begin() + kChangeKinds);
}

void Suspects::advance(const Scene& scene) {
  for (Suspect& suspect : suspects_) {
    if (suspect.is_ruled_out()) continue;
    suspect.track.advance(scene);
    suspect.age += scene.row.elapsed;
  }
}

void Suspects::see(const Scene& scene, double density, double heed) {
  const double most = std::exp(heed * kMostRowEvidence);
  const double inverse = 1 / density;
  for (Suspect& suspect : suspects_) {
    if (suspect.is_ruled_out()) continue;
    const double own = suspect.track.see(scene).density * inverse;
    const double ratio = std::isfinite(own) ? own : 0;
    suspect.score += std::log(ratio);
    suspect.evidence *= std::min(ratio, most);
  }
}

void Suspects::keep(Archive& archive, const Track& blank) {
  archive.varying(suspects_, Suspect{blank, {}}, kSpans * kChangeKinds);
  Archive::require(count_of(suspects_) % kChangeKinds == 0);
}

double Suspects::evidence(int span) const {
  double sum = 0;
  for (int k = 0; k < kChangeKinds; ++k) sum += suspects_[span * kChangeKinds + k].evidence;
  return sum;
}

const Suspect& Suspects::best_among(int begin, int end, int stride) const {
  int best = begin;
  for (int i = begin; i < end; i += stride) {
    if (suspects_[i].score > suspects_[best].score) best = i;
  }
  return suspects_[best];
}

}  // namespace vsbt
