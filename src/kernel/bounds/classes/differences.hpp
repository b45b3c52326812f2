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
    const Total owed =
        neighbours_.words == 1 ? charge_rows<1>(state, cheapest) : charge_rows<ANY_WORDS>(state, cheapest);
    for (Row row : state)
      is_in_state_[row] = false;

    for (Box box = 0; box < table_.width; box++) {
      const bool is_in_time = (in_time_[box / BOXES_A_WORD] >> (box % BOXES_A_WORD)) & 1;
      lows[box] = is_in_time ? lows[box] + owed - reliefs_[box] : table_.infinite;
    }
  }

 private:
  // Most tables have one word of boxes, and the loops below are several times quicker if the compiler knows that.
  static constexpr size_t ANY_WORDS = 0;

  // Fills `reliefs_` and `in_time_`, and returns what the rows owe beyond one box of the cheapest cost.
  template <size_t Words>
  Total charge_rows(const State& state, Total cheapest) {
    const size_t words = Words == ANY_WORDS ? neighbours_.words : Words;
    uint64_t one_word;
    uint64_t* taken = Words == 1 ? &one_word : taken_.data();
    Total owed = 0;
    for (Row row : state) {
      const uint32_t count = pick_disjoint(row, words, taken);
      if (count > state.room) {
        std::fill(in_time_.begin(), in_time_.end(), 0);
        break;
      }
      for (size_t word = 0; count == state.room && word < words; word++)
        in_time_[word] &= taken[word];
      if (count > 1)
        owed += charge_picked(table_.mass[row], count, words) - table_.mass[row] * cheapest;
    }
    return owed;
  }

  // Picks each difference, smallest first, that shares no box with those before. `taken` gets all their boxes.
  [[gnu::always_inline]] uint32_t pick_disjoint(Row row, size_t words, uint64_t* __restrict taken) {
    const size_t end = neighbours_.first[row + 1];
    const uint64_t* differences = neighbours_.differences.data();
    const Row* others = neighbours_.rows.data();
    const uint8_t* is_in_state = is_in_state_.data();
    std::fill_n(taken, words, 0);
    uint32_t count = 0;
    for (size_t index = neighbours_.first[row]; index < end; index++) {
      const uint64_t* difference = differences + index * words;
      uint64_t clashes = is_in_state[others[index]] ^ 1;
      for (size_t word = 0; word < words; word++)
        clashes |= difference[word] & taken[word];
      // Every difference is written, and kept only by moving on, so that the loop has no branch.
      const uint64_t kept_boxes = -uint64_t(clashes == 0);
      for (size_t word = 0; word < words; word++)
        taken[word] |= difference[word] & kept_boxes;
      picked_[count] = index;
      count += clashes == 0;
    }
    return count;
  }

  // The total for the cheapest box of each picked difference. Opening any box of a difference relieves of that one.
  [[gnu::always_inline]] Total charge_picked(Total mass, uint32_t count, size_t words) {
    Total* __restrict reliefs = reliefs_.data();
    Total total = 0;
    for (uint32_t i = 0; i < count; i++) {
      const uint64_t* difference = neighbours_.difference(picked_[i]);
      const Total charge = mass * table_.cost[neighbours_.cheapest_box(picked_[i])];
      total += charge;
      for (size_t word = 0; word < words; word++) {
        for (uint64_t boxes = difference[word]; boxes != 0; boxes &= boxes - 1)
          reliefs[word * BOXES_A_WORD + __builtin_ctzll(boxes)] += charge;
      }
    }
    return total;
  }

  const Table& table_;
  const Neighbours& neighbours_;
  std::vector<uint8_t> is_in_state_;  // by row; all false between calls
  std::array<uint32_t, Neighbours::MOST_A_ROW> picked_;
  std::vector<uint64_t> taken_;    // working space
  std::vector<uint64_t> in_time_;  // the boxes that leave every row enough room
  std::vector<Total> reliefs_;     // by box
};

}  // namespace boxwise
