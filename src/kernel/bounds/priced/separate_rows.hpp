#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "table/state.hpp"

namespace boxwise {

// Under a cap, for a state in which every scenario must be ended and no box gives feedback. A policy is then one order
// of the boxes, so rows that share no ending box take up room for a box each.
template <class Table>
class SeparateRows {
 public:
  SeparateRows(const Table& table, size_t stride) : table_(table), stride_(stride) {}

  // As `Bounds::mark_misfits`.
  const uint16_t* mark_misfits(const State& state) {
    if (state.size < state.room)
      return nullptr;
    misfits_.assign(stride_, 1);
    Room needed = 0;
    sort_by_ending_boxes(state);
    for (const auto& [ending_boxes, row] : rows_)
      needed += take_if_separate(row);
    if (needed < state.room)
      return nullptr;
    if (needed > state.room)
      std::fill(misfits_.begin(), misfits_.end(), 1);
    return misfits_.data();
  }

 private:
  // A row with few ending boxes shuts out few others.
  void sort_by_ending_boxes(const State& state) {
    rows_.clear();
    for (Row row : state) {
      uint32_t ending_boxes = 0;
      for (Box box = 0; box < table_.width; box++)
        ending_boxes += table_.outcome(row, box) == 0;
      rows_.emplace_back(ending_boxes, row);
    }
    std::sort(rows_.begin(), rows_.end());
  }

  // Clears the marks of the row's ending boxes, unless an earlier row has cleared one. Returns whether it did.
  bool take_if_separate(Row row) {
    for (Box box = 0; box < table_.width; box++) {
      if (table_.outcome(row, box) == 0 && misfits_[box] == 0)
        return false;
    }
    for (Box box = 0; box < table_.width; box++) {
      if (table_.outcome(row, box) == 0)
        misfits_[box] = 0;
    }
    return true;
  }

  const Table& table_;
  const size_t stride_;
  std::vector<std::pair<uint32_t, Row>> rows_;  // each with its number of ending boxes
  std::vector<uint16_t> misfits_;               // by box
};

}  // namespace boxwise
