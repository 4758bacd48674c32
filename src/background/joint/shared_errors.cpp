#include "background/joint/shared_errors.h"

#include <Eigen/Cholesky>

namespace vsbt {

Column SharedErrors::explain(const Column& doubt, Column& shift) const {
  const Column own = uniqueness + doubt;
  const Matrix scaled = loadings.array().colwise() / own;
  const Eigen::LLT<Matrix> factors(Matrix::Identity(loadings.cols(), loadings.cols()) +
                                   loadings.transpose() * scaled);
  const Matrix solved = factors.solve(scaled.transpose()).transpose();
  const Column diagonal = 1 / own - (solved.array() * scaled.array()).rowwise().sum();
  shift = (shift / own - (solved * (scaled.transpose() * shift.matrix())).array()) / diagonal;
  return (1 / diagonal - doubt).max(uniqueness);
}

}  // namespace vsbt
