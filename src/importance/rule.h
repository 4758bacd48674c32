// The five numbers that say what people mark. They are matters of fact, not of theory, so they are
// learnt from labelled series: R/model-main.R has their values.
#ifndef VSBT_IMPORTANCE_RULE_H_
#define VSBT_IMPORTANCE_RULE_H_

namespace vsbt {

struct MarkingRule {
  double step;         // A step of this many spreads is plain to see, however long the series.
  double evidence;     // So is any change with this much log evidence for each row of the series.
  double pattern;      // The F ratio from which two sides have different patterns.
  double oscillation;  // The range of the autocorrelations from which a series moves in waves.
  int marks;           // The most changes of one kind that a person would mark.
};

// A change is dwarfed by one that is this many times as large.
constexpr double kDwarfed = 5;
// An excursion has flanks this many times as long, and rises this many times as far as what it
// leaves behind. R/report-episodes.R has the same.
constexpr int kExcursionRatio = 3;

}  // namespace vsbt

#endif  // VSBT_IMPORTANCE_RULE_H_
