// The sizes from which a fit leaves out what only a close call would need.
#ifndef VSBT_BASE_SIZES_H_
#define VSBT_BASE_SIZES_H_

namespace vsbt {

// So many rows settle the family and the terms of a model, whatever its cuts.
inline bool is_long(int rows) { return rows > 16384; }

// Among so many segments, a move at one changes the regimes and the rate of change too little to
// matter at the others.
inline bool are_several(int segments) { return segments > 12; }

// So many are more than a few bends or handovers are cut into, and no one of them sways a choice
// between models.
inline bool are_many(int segments) { return segments > 24; }

// Whether a problem is small enough for each step that has a dear way and a cheap one to take the
// dear. That passes over the rows some hundreds of times, and as often again for every 16 segments,
// so this holds it to about a fifth of a second: 7,000 rows without a change, or 1,000 with 100.
inline bool affords_thorough(int rows, int segments) { return rows * (16.0 + segments) <= 120000; }

// A long series is judged by a few stretches, the pilots, which together take an eighth of it.
constexpr int kPilots = 3;

inline int pilot_length(int rows) { return rows / (8 * kPilots); }

// Each lies in the middle of its share of the rows.
inline int pilot_begin(int rows, int length, int pilot) {
  return rows / (2 * kPilots) * (2 * pilot + 1) - length / 2;
}

}  // namespace vsbt

#endif  // VSBT_BASE_SIZES_H_
