// The rules `twins` and `dominance`: skipping a box when one that is already being tried is at least as good.
#pragma once

#include <algorithm>
#include <array>

#include "stopping/stopping_rule.hpp"
#include "table/marks.hpp"
#include "table/split.hpp"
#include "threads/scratch.hpp"

namespace boxwise {

// The boxes admitted in one state. Only an admitted box can shut another out, so no two excuse each other.
template <class Table>
class Admitted {
  using Total = typename Table::Total;
  using Code = typename Table::Code;

 public:
  Admitted(const Table& table, const StoppingRule<Table>& stopping, const State& state, uint32_t candidates,
           Marks& marks, Scratch& scratch)
      : table_(table), stopping_(stopping), state_(state), marks_(marks) {
    // A box replaces whatever is in its slot, so more than two slots a box keep most twins findable.
    uint32_t slots = LEAST_TWIN_SLOTS;
    while (slots <= 2 * candidates && slots < MOST_TWIN_SLOTS)
      slots *= 2;
    twin_mask_ = slots - 1;
    twins_ = scratch.take<Twin>(slots);
    std::fill_n(twins_, slots, Twin{0, 0});
  }

  // Adds the box unless an admitted one dominates it, and returns whether it did.
  bool admit(Box box, const Split<Total>& split) {
    uint64_t effect = 0;
    for (const Child<Total>& child : split)
      effect += child.state.hash;
    Twin& twin = twins_[effect & twin_mask_];
    const uint32_t tag = (effect >> 32) | 1;  // never 0, which is the tag of an empty slot
    if (stopping_.pruning.twins && twin.tag == tag && dominates(twin.box, box, split))
      return false;
    if (is_dominated_by_rival(box, split))
      return false;
    twin = {tag, box};
    if (rival_count_ < MOST_RIVALS) {
      rivals_[rival_count_] = box;
      rival_count_++;
    }
    return true;
  }

 private:
  // More slots find more twins, but they are cleared in each state, and every state on the path holds its own.
  static constexpr uint32_t LEAST_TWIN_SLOTS = 4;
  static constexpr uint32_t MOST_TWIN_SLOTS = 4096;

  // Each box is compared with each rival. The first boxes have the least bounds, and so are the likeliest to dominate.
  static constexpr uint32_t MOST_RIVALS = 8;
  // Below this many rows, the bounds refute a dominated box for less than the comparison costs.
  static constexpr uint32_t LEAST_ROWS_FOR_RIVALS = 32;
  // Nearly all rivals fail, and most of them on the first few rows of each child.
  static constexpr uint32_t QUICK_TEST_ROWS = 4;

  // An admitted box, found by the hash of its children.
  struct Twin {
    uint32_t tag;
    Box box;
  };

  bool is_dominated_by_rival(Box box, const Split<Total>& split) const {
    if (!stopping_.pruning.dominance || state_.size < LEAST_ROWS_FOR_RIVALS)
      return false;
    for (uint32_t i = 0; i < rival_count_; i++) {
      if (dominates(rivals_[i], box, split))
        return true;
    }
    return false;
  }

  // Whether `rival` is no dearer, leaves no row at a higher level, and keeps no rows together that `box` parts.
  bool dominates(Box rival, Box box, const Split<Total>& split) const {
    if (table_.cost[rival] > table_.cost[box])
      return false;
    const Code* column = table_.column(rival);
    for (Row row : split.ended) {
      if (column[row * Table::TILE] != 0)
        return false;
    }
    return keeps_children_apart(column, split, QUICK_TEST_ROWS) && keeps_children_apart(column, split, state_.size) &&
           stopping_.leaves_no_higher_level(rival, state_, split);
  }

  // Whether no outcome of this column, but 0, occurs among the first rows of two different children.
  bool keeps_children_apart(const Code* column, const Split<Total>& split, uint32_t rows_a_child) const {
    uint64_t* last_met = marks_.by_outcome.data();
    const uint64_t first_child = marks_.now + 1;
    marks_.now += split.count;
    uint64_t this_child = first_child;
    for (const Child<Total>& child : split) {
      const uint32_t rows = std::min(rows_a_child, child.state.size);
      for (uint32_t i = 0; i < rows; i++) {
        const Code outcome = column[child.state.rows[i] * Table::TILE];
        if (outcome == 0)
          continue;
        if (last_met[outcome] >= first_child && last_met[outcome] != this_child)
          return false;
        last_met[outcome] = this_child;
      }
      this_child++;
    }
    return true;
  }

  const Table& table_;
  const StoppingRule<Table>& stopping_;
  const State& state_;
  Marks& marks_;
  Twin* twins_;
  uint32_t twin_mask_;
  uint32_t rival_count_ = 0;
  std::array<Box, MOST_RIVALS> rivals_;
};

}  // namespace boxwise
