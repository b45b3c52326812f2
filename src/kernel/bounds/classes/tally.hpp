#pragma once

#include <algorithm>
#include <vector>

#include "bounds/classes/facts.hpp"

namespace boxwise {

// The classes that occur in a state, with their rows and masses. It holds the tally of one state, until the next.
template <class Table>
class ClassTally {
  using Total = typename Table::Total;

 public:
  struct Class {
    uint32_t number;
    uint32_t size;
    Total mass;
  };

  explicit ClassTally(const ClassFacts<Table>& facts)
      : facts_(facts),
        place_(facts.class_count, NONE),
        classes_(facts.class_count),
        next_row_(facts.class_count),
        grouped_(facts.table.height) {}

  void take(const State& state) {
    for (const Class& earlier : *this)
      place_[earlier.number] = NONE;
    uint32_t count = 0;
    for (Row row : state) {
      const uint32_t number = facts_.class_of[row];
      if (place_[number] == NONE) {
        place_[number] = count;
        classes_[count] = {number, 0, 0};
        count++;
      }
      Class& own = classes_[place_[number]];
      own.size++;
      own.mass += facts_.table.mass[row];
    }
    count_ = count;
  }

  uint32_t count() const { return count_; }
  const Class* begin() const { return classes_.data(); }
  const Class* end() const { return classes_.data() + count_; }

  // The rows of the state that was taken, class by class in the order of the tally.
  const Row* group_rows(const State& state) {
    Row* free_rows = grouped_.data();
    for (const Class& one : *this) {
      next_row_[one.number] = free_rows;
      free_rows += one.size;
    }
    for (Row row : state) {
      Row*& next_row = next_row_[facts_.class_of[row]];
      *next_row = row;
      next_row++;
    }
    return grouped_.data();
  }

 private:
  const ClassFacts<Table>& facts_;
  std::vector<uint32_t> place_;  // by class, in `classes_`
  std::vector<Class> classes_;
  uint32_t count_ = 0;
  std::vector<Row*> next_row_;  // by class
  std::vector<Row> grouped_;
};

}  // namespace boxwise
