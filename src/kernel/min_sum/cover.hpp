#pragma once

#include <algorithm>
#include <vector>

#include "table/input.hpp"

namespace boxwise::min_sum {

// A mass that is covered, for a cost above 0.
template <class Total>
struct Pace {
  Total gain;
  Total cost;

  bool operator<(const Pace& other) const { return gain * other.cost < other.gain * cost; }
};

// Which boxes cover which rows. Giving up, where it is allowed, is one more box that covers all. Boxes that cost
// nothing are opened first, so the rows that they cover are left out.
template <class Total>
struct Cover {
  std::vector<Total> costs;
  std::vector<Total> masses;
  std::vector<std::vector<Box>> boxes_of;  // by row
  std::vector<std::vector<Row>> rows_of;   // by box
  std::vector<Total> least_costs;          // by row, among the boxes that cover it
  std::vector<Total> own_gains;            // by box, the mass that no other box covers
  Total all_costs = 0;
  size_t cells = 0;  // those that cover

  explicit Cover(const Input& input) : costs(input.costs.begin(), input.costs.end()) {
    if (input.may_stop_at_start)
      costs.push_back(input.prices.back());
    rows_of.resize(width());
    own_gains.resize(width());
    for (Total cost : costs)
      all_costs += cost;

    std::vector<Box> boxes;
    for (Row row = 0; row < input.height(); row++) {
      boxes.clear();
      for (Box box = 0; box < width(); box++) {
        if (box == input.width() || input.levels[code_at(input, row, box)] == 0)
          boxes.push_back(box);
      }
      add_row(input.masses[row], boxes);
    }
  }

  uint32_t width() const { return costs.size(); }

  uint32_t height() const { return masses.size(); }

  // With the lists' spare room, and what the other parts keep for each row and box.
  size_t bytes() const { return 12 * cells + 160 * (size_t(height()) + width()); }

 private:
  static uint32_t code_at(const Input& input, Row row, Box box) {
    const size_t cell = size_t(input.row_order[row]) * input.width() + input.box_order[box];
    if (input.code_bytes == 1)
      return static_cast<const uint8_t*>(input.codes)[cell];
    if (input.code_bytes == 2)
      return static_cast<const uint16_t*>(input.codes)[cell];
    return static_cast<const uint32_t*>(input.codes)[cell];
  }

  void add_row(Total mass, const std::vector<Box>& boxes) {
    Total least_cost = all_costs;
    for (Box box : boxes)
      least_cost = std::min(least_cost, costs[box]);
    if (least_cost == 0)
      return;
    for (Box box : boxes)
      rows_of[box].push_back(height());
    if (boxes.size() == 1)
      own_gains[boxes[0]] += mass;
    masses.push_back(mass);
    boxes_of.push_back(boxes);
    least_costs.push_back(least_cost);
    cells += boxes.size();
  }
};

}  // namespace boxwise::min_sum
