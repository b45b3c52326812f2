// Skipping a box when one that is already being tried is at least as good.
#pragma once

#include <cstring>

#include "facts.hpp"
#include "split.hpp"

namespace boxwise {

// The boxes admitted in one state. Only an admitted box can shut another out, so no two excuse each other.
template <class Table>
class Admitted {
  using Total = typename Table::Total;
  // Below this many rows, the bounds refute a dominated box for less than the comparison costs.
  static constexpr uint32_t RIVALS = 8, RIVAL_ROWS = 32;

 public:
  Admitted(const Facts<Table>& facts, const State& state, uint32_t candidates, Marks& marks, Scratch& scratch)
      : facts_(facts), table_(facts.table), state_(state), marks_(marks) {
    while (mask_ < std::min(2 * candidates, 4095u)) mask_ = 2 * mask_ + 1;
    by_effect_ = scratch.take<Twin>(mask_ + 1);
    std::memset(static_cast<void*>(by_effect_), 0, (mask_ + 1) * sizeof(Twin));
  }

  bool admit(Box box, const Split<Total>& split) {
    uint64_t effect = 0;
    for (const auto& child : split) effect += child.state.hash;
    Twin& twin = by_effect_[effect & mask_];
    uint32_t tag = effect >> 32 | 1;
    if (facts_.rules.twins && twin.tag == tag && dominates(twin.box, box, split)) return false;
    if (is_dominated(box, split)) return false;
    twin = {tag, box};
    if (rival_count_ < RIVALS) rivals_[rival_count_++] = box;
    return true;
  }

 private:
  struct Twin {
    uint32_t tag;
    Box box;
  };

  bool is_dominated(Box box, const Split<Total>& split) const {
    if (!facts_.rules.dominance || state_.size < RIVAL_ROWS) return false;
    for (uint32_t i = 0; i < rival_count_; i++) {
      if (dominates(rivals_[i], box, split)) return true;
    }
    return false;
  }

  // Whether `rival` is no dearer, leaves no row at a higher price, and keeps no rows together that `box` parts.
  bool dominates(Box rival, Box box, const Split<Total>& split) const {
    if (table_.cost[rival] > table_.cost[box]) return false;
    const auto* theirs = table_.column(rival);
    for (Row row : split.ended) {
      if (theirs[row * Table::TILE]) return false;
    }
    // Nearly all rivals fail, most of them on the first few rows of each child.
    return refines(rival, split, 4) && refines(rival, split, state_.size);
  }

  bool refines(Box rival, const Split<Total>& split, uint32_t rows_a_child) const {
    const auto* theirs = table_.column(rival);
    uint64_t first_stamp = marks_.now + 1;
    for (const auto& child : split) {
      marks_.now++;
      for (uint32_t i = 0; i < std::min(rows_a_child, child.state.size); i++) {
        auto outcome = theirs[child.state.rows[i] * Table::TILE];
        if (!outcome) continue;
        if (std::min(state_.level, table_.level(rival, outcome)) > child.state.level) return false;
        if (marks_.by_outcome[outcome] >= first_stamp && marks_.by_outcome[outcome] != marks_.now) return false;
        marks_.by_outcome[outcome] = marks_.now;
      }
    }
    return true;
  }

  const Facts<Table>& facts_;
  const Table& table_;
  const State& state_;
  Marks& marks_;
  uint32_t mask_ = 3, rival_count_ = 0;
  Twin* by_effect_;
  Box rivals_[RIVALS];
};

}  // namespace boxwise
