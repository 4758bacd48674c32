#include "posterior/portmanteau.h"

#include <map>
#include <unsupported/Eigen/FFT>

namespace vsbt {
namespace {

// The lags of a run: the usual few dozen, and fewer where they would be mostly noise.
constexpr int kMostTestedLags = 32;
constexpr int kRowsPerTestedLag = 16;
// Enough rows make any flaw certain, however slight. So the test sees no more than a few thousand.
constexpr int kTestedPieces = 2;
constexpr int kTestedPieceRows = 4096;
// Products of larger scores would leave nothing of the others after rounding.
constexpr float kLargestTestedScore = 1e3;

// The products of scores that are some rows apart, with a column for each kind of score.
class LagProducts {
 public:
  explicit LagProducts(int lags)
      : sums_(Eigen::ArrayX2d::Zero(lags, 2)), squares_(sums_), slack_(sums_) {}

  // Rows [begin, end).
  void add(const Partition& partition, const Regimes& regimes, int begin, int end) {
    Segments pieces;
    for (const Segment& segment : partition.segments()) {
      const int first = std::max(segment.begin, begin);
      const int last = std::min(segment.end, end);
      if (first < last) pieces.push_back({first - begin, last - begin, segment.regime});
    }
    Eigen::ArrayX3f scores(end - begin, 3);
    for (const Segment& piece : pieces) {
      regimes[piece.regime]->score_rows(begin + piece.begin,
                                        scores.middleRows(piece.begin, piece.length()));
    }
    scores = scores.min(kLargestTestedScore).max(-kLargestTestedScore);
    centre(pieces, scores);
    rows_ += scores.col(2).sum();
    for (int k = 0; k < 2; ++k) {
      const Column own = scores.col(k).cast<double>();
      variance_[k] += own.square().sum();
      sums_.col(k) += products(own);
      squares_.col(k) += products(own.square());
    }
  }

  // For each lag. A sum is measured by the largest of the variances that the model, independent
  // rows and its own terms give it. So neither a flat stretch nor a few outliers count.
  Column chi_squares() const {
    const Eigen::ArrayX2d excess = sums_.max(0.0) + (sums_ + slack_).min(0.0);
    Column sum = Column::Zero(sums_.rows());
    for (int k = 0; k < 2; ++k) {
      const double least = std::max({rows_, square(variance_[k]) / std::max(rows_, 1.0), 1.0});
      sum += excess.col(k).square() / squares_.col(k).max(least);
    }
    return sum;
  }

 private:
  // Rows that share a fitted level and slope are slightly opposed, which is no flaw.
  void centre(const Segments& pieces, Eigen::ArrayX3f& scores) {
    std::map<int, Eigen::Array<float, 1, 3>> totals;
    for (const Segment& piece : pieces) {
      totals.try_emplace(piece.regime, Eigen::Array<float, 1, 3>::Zero()).first->second +=
          scores.middleRows(piece.begin, piece.length()).colwise().sum();
    }
    for (const Segment& piece : pieces) {
      auto own = scores.middleRows(piece.begin, piece.length());
      const auto& total = totals[piece.regime];
      const float rows = std::max(total[2], 1.0F);
      const int lags = std::min(piece.length(), static_cast<int>(sums_.rows()));
      for (int k = 0; k < 2; ++k) {
        own.col(k) -= total[k] / rows * own.col(2);
        slack_.col(k).head(lags) += 2 * own.col(k).square().sum() / rows *
                                    (1 - Column::LinSpaced(lags, 1, lags) / piece.length());
      }
    }
  }

  Column products(const Column& values) {
    int padded = 4;
    while (padded < values.size() + sums_.rows()) padded *= 2;
    Vector wave = Vector::Zero(padded);
    wave.head(values.size()) = values;
    Eigen::VectorXcd spectrum(padded);
    fft_.fwd(spectrum.data(), wave.data(), padded);
    spectrum = spectrum.cwiseAbs2();
    fft_.inv(wave.data(), spectrum.data(), padded);
    return wave.segment(1, sums_.rows());
  }

  Eigen::ArrayX2d sums_;
  Eigen::ArrayX2d squares_;
  Eigen::ArrayX2d slack_;  // How far below 0 fitting alone may take the sums.
  Eigen::Array2d variance_ = Eigen::Array2d::Zero();
  double rows_ = 0;
  Eigen::FFT<double> fft_;
};

}  // namespace

Portmanteau test_fit(const Partition& partition) {
  const int first = partition.objective().family.first_scored();
  const int rows = partition.objective().rows() - first;
  const int lags = std::min(rows / kRowsPerTestedLag, kMostTestedLags);
  if (lags < 3) return {};
  const int pieces = rows > kTestedPieces * kTestedPieceRows ? kTestedPieces : 1;
  const int length = pieces > 1 ? kTestedPieceRows : rows;
  // Beyond a quarter of the rows, as Box and Jenkins advise, too few pairs are left.
  const int runs = length / 4 / lags;
  const Regimes regimes = partition.posteriors();
  LagProducts products(runs * lags);
  for (int piece = 0; piece < pieces; ++piece) {
    const int begin = first + rows / pieces * piece + (rows / pieces - length) / 2;
    products.add(partition, regimes, begin, begin + length);
  }
  const Column each = products.chi_squares();
  return {Eigen::Map<const Matrix>(each.data(), lags, runs).colwise().sum().maxCoeff(), 2 * lags,
          runs};
}

}  // namespace vsbt
