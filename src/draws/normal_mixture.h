// A mixture of normals, each on the link of its own model. Parts that are much alike are merged as
// they come, so it stays small however many are added.
#ifndef VSBT_DRAWS_NORMAL_MIXTURE_H_
#define VSBT_DRAWS_NORMAL_MIXTURE_H_

#include "background/wander/level.h"
#include "draws/working_model.h"

namespace vsbt {

class NormalMixture {
 public:
  // All have the same weight. Those of one scale must come together.
  void add(const Level& level, const UserScale& scale);

  // In the user's units, for the chance that a standard normal has of lying below `score`.
  double quantile(double score) const;

 private:
  struct Cluster {
    const UserScale* scale;
    Level first;
    double count;
    // Sums about the first mean.
    double shift;
    double squares;
  };

  std::vector<Cluster> clusters_;
};

}  // namespace vsbt

#endif  // VSBT_DRAWS_NORMAL_MIXTURE_H_
