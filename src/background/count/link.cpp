#include "background/count/link.h"

#include <utility>

#include "background/count/outliers.h"

namespace vsbt {
namespace {

// The quadratic approximation is not trusted over a longer move of any row's link.
constexpr double kLongestMove = 3;

// Of a row that is set aside: nothing beside a single event, and its logarithm is finite.
constexpr double kNoWeight = 1e-9;

}  // namespace

Series series_for_link(const Input& input) {
  Series series = input.series(0 * input.values.col(0).array());
  series.known_noise = 1;
  return series;
}

Link::Link(std::shared_ptr<const Counts> counts, const Column& offset)
    : all_(std::move(counts)),
      tame_(all_),
      suspects_(suspect_rows(*all_, offset)),
      link_(all_->rows()) {
  set_outliers(suspects_);
  const double overall = tame_->overall_link();
  for (int t = 0; t < link_.size(); ++t)
    link_[t] = tame_->has_value(t) ? tame_->link_of(tame_->value[t], tame_->size[t]) : overall;
  dispersion_.value = first_dispersion(*tame_, overall + offset);
}

void Link::set_outliers(std::vector<int> outliers) {
  if (outliers == outliers_) return;
  outliers_ = std::move(outliers);
  const auto tame = std::make_shared<Counts>(*all_);
  for (const int t : outliers_) tame->leave_out(t);
  tame_ = tame;
}

std::shared_ptr<const Link> Link::about(Column link, int parameters, Monitor& monitor) const {
  auto next = std::make_shared<Link>(*this);
  next->link_ = std::move(link);
  next->parameters_ = parameters;
  next->dispersion_ = learn_dispersion(*tame_, next->link_, parameters, dispersion(), monitor);
  next->set_outliers(outliers_among(suspects_, *all_, next->link_, next->dispersion()));
  if (next->outliers_ != outliers_)
    next->dispersion_ =
        learn_dispersion(*next->tame_, next->link_, parameters, next->dispersion(), monitor);
  return next;
}

std::shared_ptr<const Link> Link::before_search() const {
  auto next = std::make_shared<Link>(*this);
  next->dispersion_.value = first_dispersion(*tame_, link_);
  return next;
}

Link::Working Link::working(int t) const {
  if (!tame_->has_value(t)) return {link_[t], kNoWeight};
  const double rate = tame_->rate(link_[t]);
  const double variance = std::max(tame_->plain_variance(t, rate), kNoWeight);
  return {link_[t] + (tame_->value[t] - tame_->size[t] * rate) / variance,
          variance / (1 + dispersion() * tame_->reach(t, rate))};
}

Column Link::offset(const Series& series) const {
  return Column::NullaryExpr(series.size(), [this](int t) { return -working(t).value; });
}

Column Link::weight(const Series& series) const {
  return Column::NullaryExpr(series.size(), [this](int t) { return working(t).weight; });
}

Column Link::fitted(const Column& residual) const {
  return Column::NullaryExpr(link_.size(), [&](int t) {
    return all_->has_value(t) ? working(t).value - residual[t] : link_[t];
  });
}

void Link::annotate(Series& series) const {
  series.observation = std::static_pointer_cast<const Link>(shared_from_this());
}

double Link::cost() const { return -dispersion_.log_occam - log_outlier_mass(outliers_, *all_); }

double Link::excess(const Column& residual, double noise) const {
  const double dispersion =
      noise == 1 ? dispersion_.value : scaled_dispersion(*tame_, dispersion_.value, noise);
  double sum = 0;
  LogProduct precisions;
  for (int t = 0; t < link_.size(); ++t) {
    if (!all_->has_value(t)) continue;
    const auto [value, weight] = working(t);
    precisions.multiply(weight / noise);
    sum += tame_->log_mass(t, tame_->rate(value - residual[t]), dispersion) +
           (kLogTwoPi + weight / noise * square(residual[t])) / 2;
  }
  return sum - precisions.log() / 2;
}

// Beneath a wandering baseline, the dispersion is what its filter left of the noise: the residuals
// about a baseline that follows them would understate it.
SharedPart Link::refit(const Series& series, Residuals& residuals, Monitor& monitor) const {
  const bool wanders = residuals.smoothed.size() > 0;
  const Column target = fitted(wanders ? residuals.smoothed : residuals.value);
  Column link = link_ + (target - link_).min(kLongestMove).max(-kLongestMove);
  if (wanders) {
    auto next = std::make_shared<Link>(*this);
    next->link_ = std::move(link);
    next->dispersion_ = rescale_dispersion(*tame_, dispersion(), residuals.noise);
    next->set_outliers(outliers_among(suspects_, *all_, next->link_, next->dispersion()));
    return next;
  }
  const auto next = about(std::move(link), parameters_, monitor);
  residuals.value = -next->offset(series) - target;
  residuals.precision = (residuals.precision > 0).select(next->weight(series), 0);
  return next;
}

void Link::name(Record& terms) const {
  const char* plain = all_->binomial ? "binomial" : "poisson";
  const char* dispersed = all_->binomial ? "beta-binomial" : "negative binomial";
  terms["family"] = all_->binomial ? "binomial" : "count";
  terms["noise"] = dispersion() > 0 ? dispersed : plain;
}

void Link::describe(const Series& series, Record& report) const {
  report["dispersion"] = dispersion();
  if (outliers_.empty()) return;
  Column weights = Column::Ones(series.size());
  for (const int t : outliers_) weights[t] = 0;
  report["rows"]["weights"] = std::move(weights);
}

}  // namespace vsbt
