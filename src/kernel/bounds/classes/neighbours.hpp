#pragma once

#include <vector>

#include "table/grid.hpp"

namespace boxwise {

constexpr size_t BOXES_A_WORD = 64;

// For each row, some rows of other classes that are nearly like it, nearest first. The *difference* of two rows is the
// set of boxes that tell them apart. Any choice of neighbours gives a true bound, and near ones give a high one.
struct Neighbours {
  // More neighbours leave more to choose from deep in the tree, but each is read for each row of each surveyed state.
  static constexpr size_t MOST_A_ROW = 24;
  // A larger difference takes longer to charge, and rarely leaves boxes for enough others to beat a probe.
  static constexpr uint32_t FARTHEST = 6;

  size_t words = 0;                   // in a difference
  std::vector<size_t> first;          // by row, the index of its first neighbour; and the end of the last row's
  std::vector<Row> rows;              // by index
  std::vector<uint64_t> differences;  // by index, a bit for each box

  bool is_empty() const { return rows.empty(); }
  size_t bytes() const { return rows.size() * sizeof(Row) + differences.size() * sizeof(uint64_t); }
  const uint64_t* difference(size_t index) const { return &differences[index * words]; }

  Box cheapest_box(size_t index) const {
    const uint64_t* boxes = difference(index);
    size_t word = 0;
    while (boxes[word] == 0)
      word++;
    return word * BOXES_A_WORD + __builtin_ctzll(boxes[word]);
  }
};

// It finds none in a table that is too large for them to repay their time and memory.
template <class Code>
Neighbours find_neighbours(const Grid<Code>& grid, const std::vector<uint32_t>& class_of);

}  // namespace boxwise
