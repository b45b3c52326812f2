// Work stands in for time when the search shares out its effort. It is counted and not clocked, so that one thread
// makes the same choices in every run and on every machine. A unit is roughly a nanosecond.
//
// Only the ratios matter. A step that is charged too little lets the passes that use it most run over their slices.
#pragma once

#include <cstdint>

namespace boxwise::work {

constexpr uint64_t UNLIMITED = ~uint64_t{0};

// Asking the memo is mostly a wait for memory.
constexpr uint64_t MEMO_LOOK_UP = 40;

// A glance reads all rows for about one box a row.
inline uint64_t glance(uint64_t rows) {
  constexpr uint64_t A_CELL = 2;
  return A_CELL * rows * rows;
}

// A survey has a fixed cost, and then reads cells many at a time.
inline uint64_t survey(uint64_t rows, uint64_t boxes) {
  constexpr uint64_t SETTING_UP = 200;
  constexpr uint64_t CELLS_A_UNIT = 4;
  return SETTING_UP + rows * boxes / CELLS_A_UNIT;
}

// Each listed box is copied and takes part in a sort.
inline uint64_t listing(uint64_t boxes) {
  constexpr uint64_t A_BOX = 5;
  return A_BOX * boxes;
}

// Splitting by a box and bounding its children take a few passes over the rows, one row at a time.
inline uint64_t split(uint64_t rows) {
  constexpr uint64_t SETTING_UP = 50;
  constexpr uint64_t A_ROW = 8;
  return SETTING_UP + A_ROW * rows;
}

}  // namespace boxwise::work
