#include "selection/unrounded_input.h"

#include "background/rounding/unround.h"
#include "selection/count/count_screen.h"

namespace vsbt {
namespace {

// Counts are exact. One column is offered to their models as it was recorded, but several are
// fitted as one family, so they all stay if each may be counts.
bool stay_counts(const Task& task) {
  const Input& input = task.input;
  if (input.columns() == 1) return counts_are_plain(task);
  for (int column = 0; column < input.columns(); ++column) {
    const Input own = input.frame_of(column).with_values(input.values.col(column).data(), 1);
    if (screen_counts({own, task.settings, task.monitor}).verdict == Countedness::kNot)
      return false;
  }
  return true;
}

}  // namespace

UnroundedInput::UnroundedInput(const Task& task) : recorded_(task.input) {
  if (stay_counts(task)) return;
  for (int column = 0; column < recorded_.columns(); ++column) {
    const Unrounded own =
        unrounded(recorded_.values.col(column).array(), recorded_.position, task.monitor);
    if (own.step == 0) continue;
    if (steps_.empty()) values_ = recorded_.values;
    steps_.resize(recorded_.columns());
    steps_[column] = own.step;
    values_.col(column) = own.values;
  }
  if (steps_.empty()) return;
  input_.emplace(recorded_.with_values(values_.data(), recorded_.columns()));
  input_->recorded = &recorded_;
}

}  // namespace vsbt
