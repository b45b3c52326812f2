#pragma once

#include <vector>

#include "table/state.hpp"

namespace boxwise {

// The stopping rules by name. stopping/catalogue.hpp makes them.
enum class Stopping { PRICED, INSPECTION, IDENTIFY, CLASSES };

// What Python hands over. Rows and boxes are in the kernel's order, except in `codes`.
struct Input {
  const void* codes;  // row by row in the user's order; borrowed, and read only while the grid is built
  size_t code_bytes;
  std::vector<uint32_t> row_order;  // the user's number of each row
  std::vector<uint32_t> box_order;  // the user's number of each box
  std::vector<Wide> masses;
  std::vector<Wide> costs;
  std::vector<Wide> prices;       // by level, ascending; the last is the price before any box is open
  std::vector<Level> levels;      // by code, ascending
  std::vector<uint32_t> classes;  // by row, numbered from 0; empty unless the stopping rule has classes
  Stopping stopping;
  bool may_stop_at_start;
  bool has_cap;  // whether states may have a cap on depth
  bool wide;     // whether totals need more than 64 bits

  uint32_t height() const { return row_order.size(); }
  uint32_t width() const { return box_order.size(); }
  Level start_level() const { return prices.size() - 1; }
};

}  // namespace boxwise
