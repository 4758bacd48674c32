// Counts as the rest of the engine sees them. Near a guess of the link, each row's likelihood is
// that of a Gaussian working value with a weight, so seasons, regressors, drift and handovers need
// know nothing of counts. Each refit moves the guess, which is Fisher scoring, and scores take the
// true likelihood at the fit, which is Laplace's method.
#ifndef VSBT_BACKGROUND_COUNT_LINK_H_
#define VSBT_BACKGROUND_COUNT_LINK_H_

#include "background/count/dispersion.h"
#include "background/part.h"

namespace vsbt {

// What a `Link` is applied to: zeros, with the gaps of the counts.
Series series_for_link(const Input& input);

class Link final : public Part, public Observation {
 public:
  // About each row's own count. Those that stand out, given `offset`, start as outliers.
  Link(std::shared_ptr<const Counts> counts, const Column& offset);

  // About another link, to which so many parameters were fitted, with the dispersion and the
  // outlying rows that suit it.
  std::shared_ptr<const Link> about(Column link, int parameters, Monitor& monitor) const;
  // With a dispersion that changes hardly touch.
  std::shared_ptr<const Link> before_search() const;

  // Without the outliers.
  const Counts& counts() const { return *tame_; }
  double dispersion() const { return dispersion_.value; }
  // The link of a fit that leaves these residuals.
  Column fitted(const Column& residual) const;

  Column offset(const Series& series) const override;
  Column weight(const Series& series) const override;
  bool is_noise() const override { return true; }
  void annotate(Series& series) const override;
  double cost() const override;
  SharedPart refit(const Series& series, Residuals& residuals, Monitor& monitor) const override;
  void name(Record& terms) const override;
  void describe(const Series& series, Record& report) const override;

  double excess(const Column& residual, double noise) const override;
  double least_noise() const override { return 1 / typical_inflation(*tame_, dispersion()); }

 private:
  struct Working {
    double value;
    double weight;
  };

  Working working(int t) const;
  void set_outliers(std::vector<int> outliers);

  std::shared_ptr<const Counts> all_;
  std::shared_ptr<const Counts> tame_;
  std::vector<int> suspects_;
  std::vector<int> outliers_;
  Column link_;
  Dispersion dispersion_;
  int parameters_ = 1;
};

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_COUNT_LINK_H_
