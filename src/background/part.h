// The second seam: what all regimes share, as an offset or a weight for each row. The regimes see
// the series with its parts applied, and each part is then fitted again given the regimes.
#ifndef VSBT_BACKGROUND_PART_H_
#define VSBT_BACKGROUND_PART_H_

#include <memory>
#include <string>
#include <vector>

#include "base/monitor.h"
#include "base/record.h"
#include "base/series.h"

namespace vsbt {

// What the regimes and the parts leave unexplained, on the scale of the offsets.
struct Residuals {
  // Rows of one regime, whose residuals come through one AR filter.
  struct Stretch {
    int begin;
    int end;
    Vector ar;
  };

  std::vector<Stretch> stretches;
  Column value;
  Column precision;  // Of each residual, with every weight. 0 in a row that is not scored.
  // Before the AR filter, each row lost an exponential average of the rows before it, in which the
  // latest has this share: see wander.h.
  double smoothing = 0;
  double slope_smoothing = 0;  // Under a curve, that average also follows a slope.
  // If so, and the series has an `Observation`: the residuals about the baseline given all rows,
  // and the variance of their noise.
  Column smoothed{};
  double noise = 1;
};

struct RowRange {
  int begin;
  int end;
};

class Part;
using SharedPart = std::shared_ptr<const Part>;

class Part : public std::enable_shared_from_this<Part> {
 public:
  virtual ~Part() = default;
  // Each has an entry for every row of `series`, or none.
  virtual Column offset(const Series& /*series*/) const { return {}; }
  virtual Column weight(const Series& /*series*/) const { return {}; }
  // Whether the offset is a part of the noise, and so no part of a prediction.
  virtual bool is_noise() const { return false; }
  virtual bool is_seasonal() const { return false; }
  // Adds to the rows whatever else the regimes need to know of it.
  virtual void annotate(Series& /*series*/) const {}
  // What its parameters cost, in log evidence.
  virtual double cost() const = 0;
  // The part that best explains `residuals`, which it updates. `series` has no part applied.
  // One that was settled when it was made stays as it is.
  virtual SharedPart refit(const Series& /*series*/, Residuals& /*residuals*/,
                           Monitor& /*monitor*/) const {
    return shared_from_this();
  }
  // Adds to what a fit reports. What goes under "terms" also tells models apart, and what goes
  // under "rows" has an entry for each row.
  virtual void name(Record& terms) const = 0;
  virtual void describe(const Series& series, Record& report) const = 0;
};

struct Background {
  Series applied_to(Series series) const;
  Column expected_offset(const Series& series) const;
  void refit(const Series& series, Residuals residuals, Monitor& monitor);
  // Those of its seasons, in order.
  std::vector<double> periods() const;

  // The part of this type, or null.
  template <typename Type>
  const Type* find() const {
    for (const SharedPart& part : parts) {
      if (const auto* found = dynamic_cast<const Type*>(part.get())) return found;
    }
    return nullptr;
  }

  std::vector<SharedPart> parts;
  std::vector<RowRange> stuck{};  // Where no seasonal part acts: see stuck_runs.h.
};

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_PART_H_
