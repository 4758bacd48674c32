// A season with sharp edges, such as office hours: each slot of the cycle is in one of a few
// states, and each state has its level and its noise. Waves would need a term for every slot.
#ifndef VSBT_BACKGROUND_SEASON_TIMETABLE_H_
#define VSBT_BACKGROUND_SEASON_TIMETABLE_H_

#include "background/part.h"

namespace vsbt {

class Timetable final : public Part {
 public:
  // The best with 2 to `most_states` states that `rest`, the series less its running mean,
  // suggests. Only those whose edges are sharp are returned.
  static std::vector<Timetable> propose(const Series& series, const Column& rest, double period,
                                        int most_states, Monitor& monitor);

  Column offset(const Series& series) const override;
  Column weight(const Series& series) const override;
  bool is_seasonal() const override { return true; }
  double cost() const override { return edges_cost_ + values_cost_; }
  // The slots keep their states.
  SharedPart refit(const Series& series, Residuals& residuals, Monitor& monitor) const override;
  void name(Record& terms) const override;
  void describe(const Series& series, Record& report) const override;

  int states() const { return count_of(level_); }
  // Whether each stay in a state looked flat, and lasts so many steps.
  bool has_flat_stays(double steps) const;

 private:
  Timetable(double period, std::vector<int> state, Column level, Column variance);

  std::vector<int> states_of(const Series& series) const;
  // Centres the levels and the variances, drops the latter unless they gain enough, and sets the
  // cost. `rows` counts each state's, and `precision` is their mean precision.
  void settle(const Column& rows, double precision);

  double period_;
  std::vector<int> state_;  // Of each slot.
  Column level_;
  Column variance_;  // The factor on the variance of the noise.
  bool is_flat_ = true;
  double edges_cost_ = 0;
  double values_cost_ = 0;
};

}  // namespace vsbt

#endif  // VSBT_BACKGROUND_SEASON_TIMETABLE_H_
