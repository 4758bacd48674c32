#include "selection/main_effects.h"

#include <map>
#include <utility>

#include "regimes/change_odds.h"
#include "selection/joint/joint_effects.h"
#include "selection/stretch_measures.h"

namespace vsbt {
namespace {

// A difference of a million standard errors is as certain as any, and its square stays finite.
constexpr double kFarthestDistance = 1e12;

// How a row of the table was measured.
enum class Basis {
  kNeighbours,  // By the model, between the segments that touch the change.
  kRescaled,    // The same, with Student's scales turned into deviations.
  kLasting,     // By the model, past the segments that pass.
  kStretches,   // From the errors of prediction between main changes.
  kAverages     // From the values between main changes.
};

struct Measured {
  Contrast contrast;
  Basis basis = Basis::kNeighbours;
};

// One side of a main change.
struct MainSide {
  SegmentRun stretch;  // As far as the next main change.
  int nearest;         // The nearest of those segments that does not pass.
  int lasting;         // How many do not.
};

MainSide side_from(const Outline& outline, int segment, int direction) {
  MainSide side{{segment, segment}, segment, 0};
  for (int i = segment;; i += direction) {
    if (side.lasting == 0) side.nearest = i;
    side.lasting += static_cast<int>(outline.roles[i] != Role::kPassing);
    side.stretch = {std::min(i, segment), std::max(i, segment)};
    const int cut = direction > 0 ? i : i - 1;
    if (cut < 0 || cut == count_of(outline.grades) || outline.is_main(cut)) return side;
  }
}

const Contrast& same_aspect(const std::vector<Contrast>& others, const Contrast& own, int place) {
  if (place >= count_of(others)) return own;
  const Contrast& other = others[place];
  const bool is_same =
      other.aspect == own.aspect && other.term == own.term && other.column == own.column;
  return is_same ? other : own;
}

// From before `first` to after `last`, whose errors are unrelated.
void span(Measured& row, const Contrast& first, const Contrast& last) {
  Contrast& own = row.contrast;
  own.before = first.before;
  own.variance_before = first.variance_before;
  own.after = last.after;
  own.variance_after = last.variance_after;
  own.variance = own.variance_before + own.variance_after;
  own.df = std::min(first.df, last.df);
  row.basis = Basis::kLasting;
}

// A rate of 0 or a constant stretch has no logarithm, and only the model's prior can speak of it.
void compare(Measured& row, const BatchEstimate& before, const BatchEstimate& after, Basis basis) {
  if (!before.is_known() || !after.is_known()) return;
  Contrast& own = row.contrast;
  own.before = before.value;
  own.variance_before = before.variance;
  own.after = after.value;
  own.variance_after = after.variance;
  own.variance = before.variance + after.variance;
  // Welch and Satterthwaite's.
  const double share = own.variance > 0 ? before.variance / own.variance : 1;
  own.df = (kBatches - 1) / (square(share) + square(1 - share));
  row.basis = basis;
}

// The scales compare best, so both keep their ratio and are multiplied by one factor.
void rescale(Measured& row, const StretchMeasures& column, int before, int after) {
  Contrast& own = row.contrast;
  std::vector<double> errors = column.error_sizes({before, before}, std::exp(own.before));
  const std::vector<double> later = column.error_sizes({after, after}, std::exp(own.after));
  errors.insert(errors.end(), later.begin(), later.end());
  const BatchEstimate factor = log_deviation(errors);
  if (!factor.is_known()) return;
  own.before += factor.value;
  own.after += factor.value;
  own.variance_before += factor.variance;
  own.variance_after += factor.variance;
  row.basis = std::max(row.basis, Basis::kRescaled);
}

// The rows that one question is asked of: the waves of a season, or else a single row.
struct Question {
  std::vector<Contrast*> rows;
  double distance = 0;
};

std::pair<std::string, int> question_of(const Contrast& row) {
  return {row.aspect, row.aspect == "season" ? 0 : row.term};
}

// Gives a probability to each row that is no longer between neighbours. `length` is that of a side.
void weigh_anew(std::vector<Measured>& rows, double length) {
  std::map<std::pair<std::string, int>, std::map<int, Question>> aspects;
  for (auto& [own, basis] : rows) {
    if (basis < Basis::kLasting) continue;
    Question& question = aspects[question_of(own)][own.column];
    question.rows.push_back(&own);
    const double distance = square(own.after - own.before) / own.variance;
    if (distance > 0) question.distance += std::min(distance, kFarthestDistance);
  }
  for (const auto& [name, columns] : aspects) {
    Column log_factors(count_of(columns));
    int j = 0;
    for (const auto& [column, question] : columns) {
      log_factors[j++] = log_factor_of_change(question.distance, count_of(question.rows),
                                              question.rows.front()->df, length);
    }
    const Column probability = j > 1 ? probability_of_moving(log_factors)
                                     : Column(1 / (1 + (-log_factors).exp() / kAspectOdds));
    j = 0;
    for (const auto& [column, question] : columns) {
      for (Contrast* row : question.rows) row->probability = probability[j];
      ++j;
    }
  }
}

// As between neighbours, the probabilities are given that something changed.
void assume_a_change(std::vector<Measured>& rows) {
  std::map<std::pair<std::string, int>, double> questions;
  for (const auto& [own, basis] : rows) questions[question_of(own)] = own.probability;
  double any = 0;
  for (const auto& [name, probability] : questions) any += (1 - any) * probability;
  for (auto& [own, basis] : rows) {
    if (basis >= Basis::kLasting && any > 0) own.probability = std::min(own.probability / any, 1.0);
  }
}

std::vector<Measured> measure_main(const Effects& effects, int cut, const Segments& segments,
                                   const Outline& outline,
                                   const std::vector<StretchMeasures>& columns) {
  const MainSide left = side_from(outline, cut, -1);
  const MainSide right = side_from(outline, cut + 1, 1);
  const bool is_steady =
      outline.roles[left.nearest] == Role::kSteady || outline.roles[right.nearest] == Role::kSteady;
  const bool is_averaged = is_steady || outline.grades[cut] == Grade::kPattern;
  std::vector<Measured> rows;
  for (int k = 0; k < count_of(effects[cut]); ++k) {
    const Contrast& own = effects[cut][k];
    const bool is_level = own.aspect == "level";
    const bool is_noise = own.aspect == "noise";
    // The rest describe one turn of a cycle.
    if (is_steady && !is_level && !is_noise) continue;
    Measured& row = rows.emplace_back(Measured{own});
    if (right.nearest - left.nearest > 1) {
      span(row, same_aspect(effects[left.nearest], own, k),
           same_aspect(effects[right.nearest - 1], own, k));
    }
    if (!is_level && !is_noise) continue;
    const StretchMeasures& column = columns[own.column];
    if (is_level && is_averaged)
      compare(row, column.average(left.stretch), column.average(right.stretch), Basis::kAverages);
    if (is_level || column.is_counted()) continue;
    if (is_averaged) {
      compare(row, column.log_spread(left.stretch), column.log_spread(right.stretch),
              Basis::kAverages);
    } else if (left.lasting > 1 || right.lasting > 1) {
      compare(row, log_deviation(column.error_sizes(left.stretch)),
              log_deviation(column.error_sizes(right.stretch)), Basis::kStretches);
    }
    if (row.basis < Basis::kStretches && column.has_student_noise())
      rescale(row, column, left.nearest, right.nearest);
  }
  const auto length = [&](const MainSide& side) -> double {
    return segments[side.stretch.last].end - segments[side.stretch.first].begin;
  };
  weigh_anew(rows, 2 / (1 / length(left) + 1 / length(right)));
  // A new pattern may keep its averages, and each of several columns may stay.
  if (!is_averaged && columns.size() == 1) assume_a_change(rows);
  return rows;
}

}  // namespace

Record finished_effects(const Effects& effects, const Segments& segments, const Outline& outline,
                        const Input& input, Record& report) {
  std::vector<StretchMeasures> columns;
  columns.reserve(input.columns());
  Effects finished = effects;
  std::vector<bool> is_restated;
  std::vector<bool> is_average;
  for (int cut = 0; cut < count_of(effects); ++cut) {
    if (cut < count_of(outline.grades) && outline.is_main(cut)) {
      for (int j = count_of(columns); j < input.columns(); ++j) {
        columns.emplace_back(input, j, input.columns() > 1 ? report["columns"].items()[j] : report,
                             segments, outline);
      }
      finished[cut].clear();
      for (Measured& row : measure_main(effects, cut, segments, outline, columns)) {
        finished[cut].push_back(std::move(row.contrast));
        is_restated.push_back(row.basis != Basis::kNeighbours);
        is_average.push_back(row.basis == Basis::kAverages);
      }
    } else {
      is_restated.resize(is_restated.size() + effects[cut].size());
      is_average.resize(is_restated.size());
    }
  }
  Record table = describe(finished);
  table["is_restated"] = is_restated;
  table["is_average"] = is_average;
  return table;
}

}  // namespace vsbt
