// The state of a watch as a list of numbers. Each part names its members once, in `keep()`, which
// serves for both writing and reading. A change to any `keep()` is a new format: see
// R/watch-saved.R.
#ifndef VSBT_WATCH_ARCHIVE_H_
#define VSBT_WATCH_ARCHIVE_H_

#include <stdexcept>
#include <type_traits>
#include <vector>

#include "background/wander/level.h"

namespace vsbt {

class Archive {
 public:
  Archive() = default;
  explicit Archive(const Column& numbers)
      : numbers_(numbers.data(), numbers.data() + numbers.size()), is_reading_(true) {}

  template <typename... Items>
  void operator()(Items&... items) {
    (keep(items), ...);
  }

  // For a sequence whose length varies. Whatever is added to it is a copy of `blank`.
  template <typename Items, typename Item>
  void varying(Items& items, const Item& blank, int most) {
    int count = count_of(items);
    keep(count);
    require(count >= 0 && count <= most);
    items.resize(count, blank);
    for (Item& item : items) keep(item);
  }

  // For items that may hold what is not a number.
  template <typename... Items>
  void unchecked(Items&... items) {
    const bool was_sound = is_sound_;
    (keep(items), ...);
    is_sound_ = was_sound;
  }

  // For an item that may hold anything once it is ruled out.
  template <typename Item, typename... Items>
  void unless_ruled_out(const Item& whole, Items&... items) {
    const bool was_sound = is_sound_;
    (keep(items), ...);
    if (whole.is_ruled_out()) is_sound_ = was_sound;
  }

  static void require(bool holds) {
    if (!holds) throw std::out_of_range("the state is damaged");
  }
  bool is_done() const { return read_ == count_of(numbers_); }
  // Whether all that was read was finite, where it should be.
  bool is_sound() const { return is_sound_; }
  const std::vector<double>& numbers() const { return numbers_; }

 private:
  void keep(double& number) {
    if (!is_reading_) {
      numbers_.push_back(number);
      return;
    }
    require(!is_done());
    number = numbers_[read_++];
    is_sound_ = is_sound_ && std::isfinite(number);
  }
  void keep(DriftState& state) {
    (*this)(state.mean, state.variance, state.slope, state.covariance, state.slope_variance);
  }
  void keep(Column& column) {
    for (int i = 0; i < count_of(column); ++i) keep(column(i));
  }
  void keep(Matrix& matrix) {
    for (int i = 0; i < count_of(matrix); ++i) keep(matrix(i));
  }
  template <typename Item>
  void keep(std::vector<Item>& items) {
    for (Item& item : items) keep(item);
  }
  template <typename Item>
  void keep(Item& item) {
    if constexpr (std::is_integral_v<Item>) {
      auto number = static_cast<double>(item);
      keep(number);
      require(std::abs(number) <= std::numeric_limits<int>::max());
      item = static_cast<Item>(number);
    } else {
      item.keep(*this);
    }
  }

  std::vector<double> numbers_;
  int read_ = 0;
  bool is_reading_ = false;
  bool is_sound_ = true;
};

}  // namespace vsbt

#endif  // VSBT_WATCH_ARCHIVE_H_
