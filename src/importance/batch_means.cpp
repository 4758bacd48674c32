#include "importance/batch_means.h"

namespace vsbt {

BatchEstimate batch_estimate(const std::vector<double>& values,
                             const std::function<double(double, double)>& statistic) {
  const std::int64_t count = count_of(values);
  if (count < kBatches) return {};
  Column sizes(kBatches);
  Column means(kBatches);
  Column squares(kBatches);
  for (int k = 0; k < kBatches; ++k) {
    const std::int64_t begin = k * count / kBatches;
    const Eigen::Map<const Column> batch(values.data() + begin, (k + 1) * count / kBatches - begin);
    sizes[k] = static_cast<double>(batch.size());
    means[k] = batch.mean();
    squares[k] = (batch - means[k]).square().sum();
  }
  const auto from_batches = [&](const Column& is_used) {
    const double rows = (is_used * sizes).sum();
    const double mean = (is_used * sizes * means).sum() / rows;
    const double scatter = (is_used * (squares + sizes * (means - mean).square())).sum();
    return statistic(mean, scatter / (rows - 1));
  };
  Column without(kBatches);
  for (int k = 0; k < kBatches; ++k)
    without[k] = from_batches(1 - Vector::Unit(kBatches, k).array());
  return {from_batches(Column::Ones(kBatches)),
          (kBatches - 1) * (without - without.mean()).square().mean()};
}

}  // namespace vsbt
