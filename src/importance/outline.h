// What a reader makes of a segmentation: which segments last, and which changes are the main ones.
#ifndef VSBT_IMPORTANCE_OUTLINE_H_
#define VSBT_IMPORTANCE_OUTLINE_H_

#include <vector>

namespace vsbt {

enum class Role {
  kLasting,
  kPassing,  // Brief, and with too few others like it beside it to last together.
  kSteady    // One of a run of brief or alternating segments that lasts as a whole.
};

enum class Grade {
  kMinor,
  kStep,    // Main, because its two sides differ.
  kPattern  // Main, because the series goes through its ups and downs in another way.
};

// Segments first to last.
struct SegmentRun {
  int first;
  int last;
};

// A change of pattern at row `cut`, which could as well be at any from `lowest` to `highest`.
struct PatternChange {
  int cut;
  int lowest;
  int highest;
  double log_odds;  // That it would be found in other data like these.
};

struct Outline {
  bool is_main(int cut) const { return grades[cut] != Grade::kMinor; }

  std::vector<Role> roles;    // Of each segment.
  std::vector<Grade> grades;  // Of each cut.
  // In order. One that is at none of the cuts proposes its own.
  std::vector<PatternChange> patterns;
};

}  // namespace vsbt

#endif  // VSBT_IMPORTANCE_OUTLINE_H_
