// The input, with each column whose rounding would mislead replaced as unround.h says.
#ifndef VSBT_SELECTION_UNROUNDED_INPUT_H_
#define VSBT_SELECTION_UNROUNDED_INPUT_H_

#include <optional>

#include "selection/candidate.h"

namespace vsbt {

class UnroundedInput {
 public:
  explicit UnroundedInput(const Task& task);
  UnroundedInput(const UnroundedInput&) = delete;
  UnroundedInput& operator=(const UnroundedInput&) = delete;

  const Input& input() const { return input_ ? *input_ : recorded_; }
  // The step of each column, or 0 where it stays as it was. Empty if all do.
  const std::vector<double>& steps() const { return steps_; }

 private:
  const Input& recorded_;
  Matrix values_;
  std::optional<Input> input_;
  std::vector<double> steps_;
};

}  // namespace vsbt

#endif  // VSBT_SELECTION_UNROUNDED_INPUT_H_
