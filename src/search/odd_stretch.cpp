#include "search/odd_stretch.h"

namespace vsbt {
namespace {

// A long segment is scanned in tiles that fit the processor's cache. What is left of each tile,
// once its blocks are kCoarseBlock rows long, is kept and scanned as one.
constexpr int kTileRows = 4096;
constexpr int kCoarseBlock = 32;
// Tiles overlap by the longest run that is tried inside them.
constexpr int kOverlap = 2 * kCoarseBlock;

// Sums over blocks of rows: of standardised residuals, of their squares less 1, and of scored rows.
struct Blocks {
  explicit Blocks(int capacity) : sums(capacity, 3), scratch(capacity) {}

  void double_length() {
    count /= 2;
    length *= 2;
    for (int kind = 0; kind < 3; ++kind) {
      float* data = sums.col(kind).data();
      for (Eigen::Index i = 0; i < count; ++i) data[i] = data[2 * i] + data[2 * i + 1];
    }
  }

  Eigen::ArrayX3f sums;
  Eigen::ArrayXf scratch;
  int first_row = 0;
  int count = 0;
  int length = 1;
};

double log_ratio_of(double sum, double excess, double rows) {
  const double scatter = std::max(excess + rows - square(sum) / rows, 0.0);
  // Two imaginary rows of ordinary noise, as in the prior.
  return (excess - (rows + 2) * std::log((scatter + 2) / (rows + 2))) / 2;
}

// Improves `best` with runs of `span` blocks. Only those with the most extreme sums need the ratio.
void try_runs(Blocks& blocks, int span, Stretch& best) {
  const int runs = blocks.count - span + 1;
  auto totals = blocks.scratch.head(runs);
  for (int kind = 0; kind < 2; ++kind) {
    const auto part = [&](int shift) { return blocks.sums.col(kind).segment(shift, runs); };
    totals = part(0) + part(1) + part(2);
    if (span == 4) totals += part(3);
    for (const float extreme : {totals.minCoeff(), totals.maxCoeff()}) {
      const int i = std::min(
          static_cast<int>(std::find(totals.data(), totals.data() + runs, extreme) - totals.data()),
          runs - 1);
      const Eigen::Array3f run = blocks.sums.middleRows(i, span).colwise().sum();
      const double log_ratio = run[2] < 1 ? 0 : log_ratio_of(run[0], run[1], run[2]);
      if (log_ratio <= best.log_ratio) continue;
      const int begin = blocks.first_row + i * blocks.length;
      best = {begin, begin + span * blocks.length, log_ratio};
    }
  }
}

void scan(Blocks& blocks, int longest_block, int min_length, Stretch& best) {
  for (; blocks.length < longest_block; blocks.double_length()) {
    if (blocks.count < 4 || 4 * blocks.length < min_length) continue;
    try_runs(blocks, 3, best);
    try_runs(blocks, 4, best);
  }
}

void load_rows(const Regime& regime, int begin, int count, Blocks& tile) {
  tile.first_row = begin;
  tile.count = count;
  tile.length = 1;
  regime.score_rows(begin, tile.sums.topRows(count));
}

}  // namespace

Stretch oddest_stretch(const Partition& partition, const Segment& segment) {
  const Objective& objective = partition.objective();
  const auto regime = objective.family.posterior(partition.pools()[segment.regime].statistics);
  const int begin = std::max(segment.begin, objective.family.first_scored());
  const int rows = std::max(segment.end - begin, 0);
  Blocks tile(std::min(rows, kTileRows + kOverlap));
  Blocks coarse(rows / kCoarseBlock);
  coarse.first_row = begin;
  coarse.length = kCoarseBlock;
  Stretch best;
  for (int t = begin; t < segment.end; t += kTileRows) {
    load_rows(*regime, t, std::min(kTileRows + kOverlap, segment.end - t), tile);
    scan(tile, kCoarseBlock, objective.settings.min_length, best);
    const int kept = std::min(tile.count, kTileRows / kCoarseBlock);
    coarse.sums.middleRows(coarse.count, kept) = tile.sums.topRows(kept);
    coarse.count += kept;
    objective.monitor.tick(tile.scratch.size() * (objective.table.statistics_size() + 5));
  }
  scan(coarse, rows / 3, objective.settings.min_length, best);
  return best;
}

}  // namespace vsbt
