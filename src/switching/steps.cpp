#include "switching/steps.h"

#include <map>

namespace vsbt {
namespace {

constexpr int kStepsInChunk = 1024;
// So many numbers are kept, 64 MB. The statistics of later steps are summed anew at each pass.
constexpr int kMostKeptStatistics = 1 << 23;

}  // namespace

ChainSteps::ChainSteps(const Objective& objective)
    : objective_(objective), size_(objective.rows()) {
  if (objective.ties().any()) {
    for (int t = 0; t <= objective.rows(); ++t) {
      if (objective.ties().is_edge(t)) first_rows_.push_back(t);
    }
    size_ = count_of(first_rows_) - 1;
  }
  std::map<int, MarkedStep> marks;
  for (const auto& [row, amount] : objective.family.cut_priors())
    marks[step_of(row)] = {step_of(row), amount, false};
  for (const int cut : objective.settings.known) {
    marks[step_of(cut)].step = step_of(cut);
    marks[step_of(cut)].is_known = true;
  }
  for (const auto& [step, mark] : marks) {
    if (step > 0 && step < size_) marked_.push_back(mark);
  }
  chunks_.resize(
      std::min(size_, kMostKeptStatistics / objective.table.statistics_size()) / kStepsInChunk + 1);
}

int ChainSteps::step_of(int row) const {
  if (first_rows_.empty()) return row;
  const auto after = std::upper_bound(first_rows_.begin(), first_rows_.end(), row);
  return static_cast<int>(after - first_rows_.begin()) - 1;
}

bool ChainSteps::has_value(int step) const {
  for (int t = row_of(step); t < row_of(step + 1); ++t) {
    if (objective_.family.has_value(t)) return true;
  }
  return false;
}

Matrix ChainSteps::sum_by_step(Matrix rows) const {
  if (first_rows_.empty()) return rows;
  Matrix sums(size_, rows.cols());
  for (int i = 0; i < size_; ++i)
    sums.row(i) = rows.middleRows(row_of(i), row_of(i + 1) - row_of(i)).colwise().sum();
  return sums;
}

Matrix ChainSteps::spread_over_rows(const Matrix& steps) const {
  if (first_rows_.empty()) return steps;
  Matrix rows(objective_.rows(), steps.cols());
  for (int i = 0; i < size_; ++i) {
    for (int t = row_of(i); t < row_of(i + 1); ++t) rows.row(t) = steps.row(i);
  }
  return rows;
}

const Matrix& ChainSteps::chunk_from(int first) const {
  const int number = first / kStepsInChunk;
  Matrix& chunk = number < count_of(chunks_) ? chunks_[number] : spare_;
  if (&chunk != &spare_ && chunk.size() > 0) return chunk;
  Statistics own = objective_.no_rows;
  chunk.resize(std::min(kStepsInChunk, size_ - first), own.size());
  for (int i = 0; i < chunk.rows(); ++i) {
    own.setZero();
    objective_.table.source().accumulate(row_of(first + i), row_of(first + i + 1), own);
    chunk.row(i) = own;
  }
  return chunk;
}

std::vector<Statistics> ChainSteps::pool(const Matrix& membership) const {
  std::vector<Statistics> pools(membership.cols(), objective_.no_rows);
  for (int first = 0; first < size_; first += kStepsInChunk) {
    const Matrix& chunk = chunk_from(first);
    for (int k = 0; k < count_of(pools); ++k) {
      for (int j = 0; j < chunk.cols(); ++j)
        pools[k][j] += chunk.col(j).dot(membership.col(k).segment(first, chunk.rows()));
    }
    objective_.monitor.tick(chunk.size() * count_of(pools));
  }
  return pools;
}

Matrix ChainSteps::log_densities(const Regimes& regimes) const {
  if (objective_.family.reweighs()) {
    Matrix rows(objective_.rows(), regimes.size());
    for (int k = 0; k < count_of(regimes); ++k)
      rows.col(k) = regimes[k]->log_densities(0, objective_.rows());
    objective_.monitor.tick(20 * rows.size());
    return sum_by_step(std::move(rows));
  }
  std::vector<Statistics> forms;
  for (const auto& regime : regimes) forms.push_back(regime->expected_log_density());
  Matrix densities = Matrix::Zero(size_, count_of(regimes));
  for (int first = 0; first < size_; first += kStepsInChunk) {
    const Matrix& chunk = chunk_from(first);
    for (int k = 0; k < count_of(forms); ++k) {
      for (int j = 0; j < chunk.cols(); ++j)
        densities.col(k).segment(first, chunk.rows()) += forms[k][j] * chunk.col(j);
    }
    objective_.monitor.tick(chunk.size() * count_of(forms));
  }
  return densities;
}

}  // namespace vsbt
