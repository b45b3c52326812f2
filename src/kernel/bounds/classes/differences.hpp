// The clairvoyant bound with classes. Even a policy that knew the scenario would have to rule out every other class.
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "bounds/classes/neighbours.hpp"

namespace boxwise {

// A row's path opens a box of its difference from each neighbour that is still possible. Differences that share no
// box need a box each.
template <class Table>
class DifferenceBound {
  using Total = typename Table::Total;

 public:
  DifferenceBound(const Table& table, const Neighbours& neighbours)
      : table_(table),
        neighbours_(neighbours),
        is_in_state_(neighbours.is_empty() ? 0 : table.height),
        taken_(neighbours.words),
        in_time_(neighbours.words),
        reliefs_(neighbours.is_empty() ? 0 : table.width) {}

  // Adds to each box's bound what the rows must still pay after it, beyond one more box of the cheapest cost. A box
  // after which some row needs more boxes than there is room for gets an infinite bound.
  void add_after_each_box(const State& state, Total cheapest, Total* lows) {
    if (neighbours_.is_empty())
      return;
    std::fill(reliefs_.begin(), reliefs_.end(), 0);
    std::fill(in_time_.begin(), in_time_.end(), ~uint64_t{0});
    for (Row row : state)
      is_in_state_[row] = true;
    Total owed = 0;
    for (Row row : state) {
      const uint32_t count = pick_disjoint(row);
      if (count > state.room) {
        std::fill(in_time_.begin(), in_time_.end(), 0);
        break;
      }
      for (size_t word = 0; count == state.room && word < neighbours_.words; word++)
        in_time_[word] &= taken_[word];
      if (count > 1)
        owed += charge_picked(table_.mass[row], count) - table_.mass[row] * cheapest;
    }
    for (Row row : state)
      is_in_state_[row] = false;

    for (Box box = 0; box < table_.width; box++) {
      const bool is_in_time = (in_time_[box / BOXES_A_WORD] >> (box % BOXES_A_WORD)) & 1;
      lows[box] = is_in_time ? lows[box] + owed - reliefs_[box] : table_.infinite;
    }
  }

 private:
  // Takes each difference, smallest first, that shares no box with those before. Fills `picked_` and `taken_`.
  uint32_t pick_disjoint(Row row) {
    const size_t words = neighbours_.words;
    const size_t end = neighbours_.first[row + 1];
    uint64_t* taken = taken_.data();
    std::fill_n(taken, words, 0);
    uint32_t count = 0;
    for (size_t index = neighbours_.first[row]; index < end; index++) {
      const uint64_t* difference = neighbours_.difference(index);
      uint64_t clashes = !is_in_state_[neighbours_.rows[index]];
      for (size_t word = 0; word < words; word++)
        clashes |= difference[word] & taken[word];
      if (clashes)
        continue;
      for (size_t word = 0; word < words; word++)
        taken[word] |= difference[word];
      picked_[count] = index;
      count++;
    }
    return count;
  }

  // The total for the cheapest box of each picked difference. Opening any box of a difference relieves of that one.
  Total charge_picked(Total mass, uint32_t count) {
    Total total = 0;
    for (uint32_t i = 0; i < count; i++) {
      const uint64_t* difference = neighbours_.difference(picked_[i]);
      const Total charge = mass * table_.cost[neighbours_.cheapest_box(picked_[i])];
      total += charge;
      for (size_t word = 0; word < neighbours_.words; word++) {
        for (uint64_t boxes = difference[word]; boxes != 0; boxes &= boxes - 1)
          reliefs_[word * BOXES_A_WORD + __builtin_ctzll(boxes)] += charge;
      }
    }
    return total;
  }

  const Table& table_;
  const Neighbours& neighbours_;
  std::vector<uint8_t> is_in_state_;  // by row; all false between calls
  std::array<size_t, Neighbours::MOST_A_ROW> picked_;
  std::vector<uint64_t> taken_;    // the boxes of the picked differences
  std::vector<uint64_t> in_time_;  // the boxes that leave every row enough room
  std::vector<Total> reliefs_;     // by box
};

}  // namespace boxwise
