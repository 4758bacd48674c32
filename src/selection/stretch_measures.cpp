#include "selection/stretch_measures.h"

namespace vsbt {
namespace {

// A row is a glitch if it is this many times the 90% quantile of the errors of the noisiest lasting
// segment: ten Gaussian deviations. Student noise with 5 df goes so far once in 10,000 rows.
constexpr double kGlitchQuantiles = 6;

double ninth_decile(std::vector<double> sizes) {
  if (sizes.empty()) return 0;
  const auto place = sizes.begin() + static_cast<int>(0.9 * count_of(sizes));
  std::nth_element(sizes.begin(), place, sizes.end());
  return *place;
}

}  // namespace

StretchMeasures::StretchMeasures(const Input& input, int column, Record& report,
                                 const Segments& segments, const Outline& outline)
    : input_(input),
      column_(column),
      segments_(segments),
      outline_(outline),
      fitted_(report["result"]["rows"]["fitted"].numbers()),
      scale_{report["result"]["scale"]["centre"].numbers()[0],
             report["result"]["scale"]["unit"].numbers()[0],
             report["result"]["scale"]["log"] == Record(true)},
      family_(report["terms"]["family"].texts().front()),
      has_student_noise_(report["terms"]["noise"] == Record("student")) {}

// Halves, because the difference of two finite numbers can overflow.
double StretchMeasures::standardised(double given) const {
  return ((scale_.log ? std::log(given) : given) / 2 - scale_.centre / 2) / scale_.unit * 2;
}

std::vector<double> StretchMeasures::lasting_values(SegmentRun run) const {
  const Input& own = input_.frame_of(column_);
  const Column& size = own.trials.size() > 0 ? own.trials : own.exposure;
  std::vector<double> values;
  for (int i = run.first; i <= run.last; ++i) {
    if (outline_.roles[i] == Role::kPassing) continue;
    for (int t = segments_[i].begin; t < segments_[i].end; ++t) {
      const double value =
          input_.as_recorded().values(t, column_) / (size.size() > 0 ? size[t] : 1);
      if (std::isfinite(value)) values.push_back(is_counted() ? value : standardised(value));
    }
  }
  return values;
}

BatchEstimate StretchMeasures::average(SegmentRun run) const {
  return batch_estimate(lasting_values(run), [this](double mean, double /*variance*/) {
    if (!is_counted()) return mean;
    return standardised(std::log(family_ == "count" ? mean : mean / (1 - mean)));
  });
}

BatchEstimate StretchMeasures::log_spread(SegmentRun run) const {
  return batch_estimate(lasting_values(run),
                        [](double /*mean*/, double variance) { return std::log(variance) / 2; });
}

std::vector<double> StretchMeasures::error_sizes(SegmentRun run, double unit) const {
  const Column& weights = input_.frame_of(column_).weights;
  std::vector<double> sizes;
  double bound = 0;
  for (int i = run.first; i <= run.last; ++i) {
    const int earlier = count_of(sizes);
    for (int t = segments_[i].begin; t < segments_[i].end; ++t) {
      const double error = standardised(input_.values(t, column_)) - standardised(fitted_[t]);
      const double weight = weights.size() > 0 ? weights[t] : 1;
      if (std::isfinite(error) && weight > 0)
        sizes.push_back(std::abs(error) * std::sqrt(weight) / unit);
    }
    if (outline_.roles[i] == Role::kPassing) continue;
    bound =
        std::max(bound, kGlitchQuantiles * ninth_decile({sizes.begin() + earlier, sizes.end()}));
  }
  const auto is_glitch = [bound](double size) { return size > bound; };
  sizes.erase(std::remove_if(sizes.begin(), sizes.end(), is_glitch), sizes.end());
  return sizes;
}

BatchEstimate log_deviation(const std::vector<double>& errors) {
  return batch_estimate(
      errors, [](double mean, double variance) { return std::log(square(mean) + variance) / 2; });
}

}  // namespace vsbt
