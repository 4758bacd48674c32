// Where the knots of joined lines may go, and how probable each place is.
#ifndef VSBT_BACKGROUND_BENDS_KNOT_SEARCH_H_
#define VSBT_BACKGROUND_BENDS_KNOT_SEARCH_H_

#include "background/bends/joined_lines.h"
#include "base/gains.h"
#include "base/monitor.h"
#include "base/settings.h"
#include "search/structure_prior.h"

namespace vsbt {

// One knot, given the others.
struct KnotPosterior {
  // The log odds of the knot against none, before the cost of a cut.
  double log_odds() const { return log_add(log_add(totals[0], totals[1]), totals[2]); }

  Knot best;
  Gains places;
  std::array<double, 3> totals;  // Their logarithmic sum, for each `Turn`.
  double log_width;              // What that sum adds to the best place.
};

class KnotSearch {
 public:
  KnotSearch(const Series& series, const Settings& settings, Monitor& monitor);

  // Those at the known cuts.
  std::vector<Knot> imposed() const;
  // The best place for one more, if there is room.
  std::optional<Knot> another(const LineRows& rows, const std::vector<Knot>& knots) const;
  // Knot `index`, as it moves between its neighbours.
  KnotPosterior around(const LineRows& rows, std::vector<Knot> knots, int index) const;
  // The log prior of the number of knots and of their turns, against none.
  double log_prior(const std::vector<Knot>& knots) const;
  bool is_known(int cut) const {
    return std::binary_search(settings_.known.begin(), settings_.known.end(), cut);
  }
  const Settings& settings() const { return settings_; }

 private:
  // Between the cuts `begin` and `end`, and at `only` if that is not 0. `offers` start at `from`.
  KnotPosterior between(const JoinedLines& lines, const std::vector<KnotOffer>& offers, int from,
                        int begin, int end, int only) const;
  Knot knot_at(int first, double share, Turn turn) const;
  bool leaves_room(int begin, int cut, int end) const;

  const Settings settings_;
  Monitor& monitor_;

  Column time_;
  std::vector<int> seen_;  // How many times with a value lie before each row.
  StructurePrior structure_;
};

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_BENDS_KNOT_SEARCH_H_
