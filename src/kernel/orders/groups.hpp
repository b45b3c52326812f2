#pragma once

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "table/grid.hpp"

namespace boxwise::orders {

// Scenarios that a set of boxes does not tell apart: a run of `Groups::rows`, and the lowest price that they have seen.
struct Group {
  uint32_t begin;
  uint32_t end;
  Level level;
};

// The groups that a set of boxes leaves, but for those that stop for free. They do not depend on the boxes' order.
struct Groups {
  std::vector<Row> rows;  // ascending in each group
  std::vector<Group> list;
};

// Splits groups by boxes. It holds no totals, so it is compiled once.
class Grouper {
 public:
  const Grid<uint32_t> grid;
  const bool seeks_answer;

  explicit Grouper(const Input& input)
      : grid(input),
        seeks_answer(input.stopping == Stopping::IDENTIFY || input.stopping == Stopping::CLASSES),
        classes_(input.classes),
        places_(grid.arity),
        is_class_seen_(classes_.size()) {}

  void start(Groups& groups) {
    groups.rows.resize(grid.height);
    std::iota(groups.rows.begin(), groups.rows.end(), 0);
    groups.list.clear();
    keep_unless_free({0, grid.height, grid.start_level}, groups);
  }

  void split(const Groups& before, Box box, Groups& after) {
    after.rows.resize(grid.height);
    after.list.clear();
    for (const Group& group : before.list) {
      if (group.end - group.begin > 1) {
        split_group(before, group, box, after);
        continue;
      }
      const Row row = before.rows[group.begin];
      after.rows[group.begin] = row;
      keep_unless_free({group.begin, group.end, std::min(group.level, level(row, box))}, after);
    }
  }

  Level level(Row row, Box box) const { return grid.level(box, grid.outcome(row, box)); }

  uint32_t count_answers(const Groups& groups, const Group& group) {
    if (classes_.empty())
      return group.end - group.begin;
    uint32_t count = 0;
    for (uint32_t place = group.begin; place < group.end; place++)
      count += !std::exchange(is_class_seen_[classes_[groups.rows[place]]], true);
    for (uint32_t place = group.begin; place < group.end; place++)
      is_class_seen_[classes_[groups.rows[place]]] = false;
    return count;
  }

 private:
  // A counting sort that touches only the outcomes that occur.
  void split_group(const Groups& before, const Group& group, Box box, Groups& after) {
    outcomes_.clear();
    for (uint32_t place = group.begin; place < group.end; place++) {
      const uint32_t outcome = grid.outcome(before.rows[place], box);
      if (places_[outcome]++ == 0)
        outcomes_.push_back(outcome);
    }
    uint32_t begin = group.begin;
    for (uint32_t outcome : outcomes_)
      begin += std::exchange(places_[outcome], begin);
    for (uint32_t place = group.begin; place < group.end; place++) {
      const Row row = before.rows[place];
      after.rows[places_[grid.outcome(row, box)]++] = row;
    }
    begin = group.begin;
    for (uint32_t outcome : outcomes_) {
      const uint32_t end = std::exchange(places_[outcome], 0);
      keep_unless_free({begin, end, std::min(group.level, grid.level(box, outcome))}, after);
      begin = end;
    }
  }

  void keep_unless_free(const Group& group, Groups& groups) {
    const bool is_free = seeks_answer ? count_answers(groups, group) == 1 : group.level == 0;
    if (!is_free)
      groups.list.push_back(group);
  }

  const std::vector<uint32_t> classes_;
  std::vector<uint32_t> places_;  // by outcome; all 0 between calls
  std::vector<uint32_t> outcomes_;
  std::vector<uint8_t> is_class_seen_;
};

}  // namespace boxwise::orders
