#include "base/record.h"

namespace vsbt {

Record::Record(const std::vector<bool>& flags)
    : kind_(Kind::kFlags), integers_(flags.begin(), flags.end()) {}

Record::Record(std::vector<int> integers)
    : kind_(Kind::kIntegers), integers_(std::move(integers)) {}

Record::Record(const std::vector<double>& numbers)
    : Record(Column(Eigen::Map<const Column>(numbers.data(), count_of(numbers)))) {}

Record::Record(Column numbers) : kind_(Kind::kNumbers), numbers_(std::move(numbers)) {}

Record::Record(const Vector& numbers) : Record(Column(numbers)) {}

Record::Record(const Matrix& numbers)
    : kind_(Kind::kMatrix),
      matrix_rows_(static_cast<int>(numbers.rows())),
      numbers_(Eigen::Map<const Column>(numbers.data(), numbers.size())) {}

Record::Record(std::vector<std::string> texts) : kind_(Kind::kTexts), texts_(std::move(texts)) {}

Record::Record(std::vector<Record> items) : kind_(Kind::kList), items_(std::move(items)) {}

Record Record::of(std::initializer_list<std::pair<const char*, Record>> fields) {
  Record record;
  for (const auto& [name, value] : fields) record[name] = value;
  return record;
}

bool Record::operator==(const Record& other) const {
  return kind_ == other.kind_ && integers_ == other.integers_ && texts_ == other.texts_ &&
         items_ == other.items_ && numbers_.size() == other.numbers_.size() &&
         (numbers_ == other.numbers_).all();
}

Record& Record::operator[](const std::string& name) {
  kind_ = Kind::kList;
  const auto found = std::find(texts_.begin(), texts_.end(), name);
  if (found != texts_.end()) return items_[found - texts_.begin()];
  texts_.push_back(name);
  return items_.emplace_back();
}

}  // namespace vsbt
