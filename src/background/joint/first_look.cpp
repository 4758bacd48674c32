#include "background/joint/first_look.h"

namespace vsbt {
namespace {

// The rows whose noise a row is compared with.
constexpr int kNeighbours = 25;

}  // namespace

Cells moves_between_rows(const Innovations& innovations) {
  const Cells& values = innovations.rows.value;
  const Cells& precision = innovations.precision;
  Cells moves = Cells::Zero(innovations.channels.informative, values.cols());
  for (int j = 0; j < moves.rows(); ++j) {
    for (int t = 0, last = -1; t < moves.cols(); ++t) {
      if (precision(j, t) == 0) continue;
      if (last >= 0)
        moves(j, t) =
            (values(j, t) - values(j, last)) / std::sqrt(1 + precision(j, t) / precision(j, last));
      last = t;
    }
  }
  return moves;
}

Column calm_weights(const Cells& squared_moves) {
  const Column size = squared_moves.colwise().sum().transpose() /
                      (squared_moves > 0).cast<double>().colwise().sum().transpose().max(1);
  const int rows = count_of(size);
  const double allowed = 1 + 3 * std::sqrt(2 / static_cast<double>(squared_moves.rows()));
  Column weights = Column::Ones(rows);
  std::vector<double> near;
  for (int begin = 0; begin < rows; begin += kNeighbours / 2) {
    const int first = std::clamp(begin - kNeighbours / 4, 0, std::max(rows - kNeighbours, 0));
    near.assign(size.data() + first, size.data() + std::min(first + kNeighbours, rows));
    const double usual = median_of(near);
    for (int t = begin; usual > 0 && t < std::min(begin + kNeighbours / 2, rows); ++t) {
      const double own = std::min(size[std::max(t, 1)], size[std::min(t + 1, rows - 1)]);
      if (own > allowed * usual) weights[t] = usual / (2 * own - usual);
    }
  }
  return weights;
}

}  // namespace vsbt
