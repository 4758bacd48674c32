// What the engine reports: nested, named values. Each family and part describes itself in one, so
// the bindings need to know none of them.
#ifndef VSBT_BASE_RECORD_H_
#define VSBT_BASE_RECORD_H_

#include <limits>
#include <string>
#include <utility>
#include <vector>

#include "base/numerics.h"

namespace vsbt {

constexpr int kMissingInteger = std::numeric_limits<int>::min();

// Reports count from 1. A negative index is missing.
inline int from_one(int index) { return index < 0 ? kMissingInteger : index + 1; }

class Record {
 public:
  enum class Kind { kNothing, kFlags, kIntegers, kNumbers, kMatrix, kTexts, kList };

  Record() = default;
  Record(bool flag) : kind_(Kind::kFlags), integers_{static_cast<int>(flag)} {}
  Record(int integer) : Record(std::vector<int>{integer}) {}
  Record(double number) : Record(std::vector<double>{number}) {}
  Record(const char* text) : Record(std::string(text)) {}
  Record(const std::string& text) : Record(std::vector<std::string>{text}) {}
  Record(const std::vector<bool>& flags);
  Record(std::vector<int> integers);
  Record(const std::vector<double>& numbers);
  Record(Column numbers);
  Record(const Vector& numbers);
  Record(const Matrix& numbers);
  Record(std::vector<std::string> texts);
  Record(std::vector<Record> items);

  // Named values. They are copied, so long columns go in by operator[].
  static Record of(std::initializer_list<std::pair<const char*, Record>> fields);
  // What `get` makes of each item.
  template <typename Items, typename Get>
  static Record each(const Items& items, Get get) {
    std::vector<decltype(get(*items.begin()))> values;
    values.reserve(items.size());
    for (const auto& item : items) values.push_back(get(item));
    return {std::move(values)};
  }
  // The value of this name, added if there is none.
  Record& operator[](const std::string& name);

  bool operator==(const Record& other) const;

  Kind kind() const { return kind_; }
  const std::vector<int>& integers() const { return integers_; }
  const Column& numbers() const { return numbers_; }
  int matrix_rows() const { return matrix_rows_; }
  // The texts, or the names of a list's items.
  const std::vector<std::string>& texts() const { return texts_; }
  std::vector<Record>& items() { return items_; }

 private:
  Kind kind_ = Kind::kNothing;
  int matrix_rows_ = 0;
  std::vector<int> integers_;
  Column numbers_;
  std::vector<std::string> texts_;
  std::vector<Record> items_;
};

}  // namespace vsbt

#endif  // VSBT_BASE_RECORD_H_
