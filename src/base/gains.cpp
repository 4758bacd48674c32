#include "base/gains.h"

namespace vsbt {

// Rounding error breaks no tie.
int Gains::best() const {
  const auto lower = [](double a, double b) { return a < b - 1e-9; };
  const double* values = gain.data();
  return first + static_cast<int>(std::max_element(values, values + gain.size(), lower) - values);
}

double Gains::log_total() const {
  const double top = highest();
  double sum = 0;
  for (int i = 0; i < gain.size(); ++i)
    sum += gain[i] > top - kFaintPlace ? std::exp(gain[i] - top) : 0;
  return top + std::log(std::max(sum, 1.0));
}

std::vector<int> Gains::peaks(double least) const {
  std::vector<int> cuts;
  for (int cut = first; cut < end(); ++cut) {
    const double own = gain[cut - first];
    if (own > least && own > gain_at(cut - 1) && own >= gain_at(cut + 1)) cuts.push_back(cut);
  }
  return cuts;
}

}  // namespace vsbt
